"""Keeps a solved state physical, where EPANET's equations would let it be impossible.

    Limit                                   What is changed where it is broken
    An emitter draws no water in            Its flow gets a lower bound of zero
    A pressure-breaker valve adds no head   It loses its setting in the direction of flow
    Water passes no point under -10 m       The links into that point spill: see `crests`
    A constant-power pump has a ceiling     It holds the ceiling, as a reducing valve would
    Still water is no higher than its feed  Its head is lowered: see `standing_water`
    A well with no way out is throttled     It holds its working head

The method is lazy constraint generation. A state is first solved without the limits. The laws
that break one are changed, and the state is solved again, until none does. So a state that breaks
no limit costs one more pass over the junctions, and keeps every digit.

The first three are not enforced in the intact network, where they would hide a fault of the model.
The places that break them there are recorded, and stay exempt in damaged states.
"""

from __future__ import annotations

from ringmain.hydraulics.crests import limit_crests
from ringmain.hydraulics.laws import (
    BREAKER_LINEAR_BELOW,
    MAX_HEAD,
    NO_REGULATOR,
    PASSIVE_BREAKER,
    PRESSURE_BREAKER,
    REDUCING,
)
from ringmain.hydraulics.linearisation import (
    AT_MIN_FLOW,
    MASS_TOLERANCE,
    OFF,
    System,
    adopt_new_law,
)
from ringmain.hydraulics.records import ENFORCE, RECORD, Limits, SolverState, StaticModel
from ringmain.hydraulics.standing_water import lower_standing_water
from ringmain.runtime.kernels import Records, inlined, step


@inlined
def apply_limits(model: StaticModel, state: SolverState, now: int, rounds_so_far: int) -> bool:
    """Change the laws that a solved state shows to break a limit, and return whether any did.

    The crests come after the changes that often relieve them. Connectivity stays valid.
    """
    limits = model.limits
    system = state.system
    sparsity = model.sparsity
    scratch = state.scratch
    changed = _limit_emitters(limits, system, now)
    changed |= _limit_breakers(limits, system, state.search_tree.parent_branch, now)
    changed |= _limit_pumps(limits, system)
    changed |= _limit_wells(limits, system)
    if changed or limit_crests(limits, system, sparsity, scratch, now, rounds_so_far):
        return True
    return lower_standing_water(system, sparsity, state.factors, scratch, limits.drained_head)


@step
def release_wells(limits: Limits, nodes: Records, system: System) -> None:
    """Let every well that was throttled try its full rate again, after the network has changed."""
    for place in range(len(limits.wells)):
        branch = limits.wells[place]
        law = system.laws[branch]
        if law.min_flow < 0 and law.offset == limits.working_head[place]:
            law.offset = nodes[system.branches[branch].start].elevation + MAX_HEAD
            adopt_new_law(system, branch)


@step
def _must_enforce(limits: Limits, branch: int, now: int) -> bool:
    """Return whether a branch that breaks a limit must be changed. If not, record any breach."""
    if limits.policy == RECORD:
        limits.branch_breach[branch] = min(limits.branch_breach[branch], now)
    return bool(limits.policy == ENFORCE and not limits.is_exempt[branch])


@step
def _limit_emitters(limits: Limits, system: System, now: int) -> bool:
    changed = False
    for branch in limits.emitters:
        if system.flow[branch] < -MASS_TOLERANCE and _must_enforce(limits, branch, now):
            system.laws[branch].min_flow = 0.0
            adopt_new_law(system, branch)
            changed = True
    return changed


@step
def _limit_breakers(limits: Limits, system: System, parent_branch: Records, now: int) -> bool:
    """EPANET's valve keeps its start above its end, even if the water comes from the end.

    Only a backflow whose minor loss exceeds the setting is passive there too.
    """
    changed = False
    for link in limits.breakers:
        law = system.laws[link]
        if law.shape != PRESSURE_BREAKER or system.linearisations[link].mode == OFF:
            continue
        flow = system.flow[link]
        if flow > BREAKER_LINEAR_BELOW:
            continue
        is_fed_backwards = parent_branch[system.branches[link].start] == link
        if flow >= -BREAKER_LINEAR_BELOW and not is_fed_backwards:
            continue
        if law.minor * flow**2 > law.offset or _must_enforce(limits, link, now):
            law.shape = PASSIVE_BREAKER
            adopt_new_law(system, link)
            changed = True
    return changed


@step
def _limit_pumps(limits: Limits, system: System) -> bool:
    changed = False
    for link in limits.power_pumps:
        law = system.laws[link]
        is_running = system.linearisations[link].mode != OFF
        is_too_high = system.head[system.branches[link].end] > limits.ceiling
        if is_running and is_too_high and law.regulator == NO_REGULATOR:
            law.regulator = REDUCING
            law.target_head = limits.ceiling
            adopt_new_law(system, link)
            changed = True
    return changed


@step
def _limit_wells(limits: Limits, system: System) -> bool:
    """A well that cannot give its full rate under the ceiling falls back to its working head."""
    changed = False
    for place in range(len(limits.wells)):
        branch = limits.wells[place]
        law = system.laws[branch]
        working_head = limits.working_head[place]
        if law.min_flow == 0 or law.offset == working_head:
            continue
        is_throttled = system.linearisations[branch].mode != AT_MIN_FLOW
        if is_throttled or system.head[system.branches[branch].start] > limits.ceiling:
            law.offset = working_head
            adopt_new_law(system, branch)
            changed = True
    return changed
