"""Keeps a solved state physical, where EPANET's equations would let it be impossible.

    Limit                                   What is changed where it is broken
    An emitter draws no water in            Its flow gets a lower bound of zero
    A pressure-breaker valve adds no head   It loses its setting in the direction of flow
    Water passes no point under -10 m       The links into that point spill: see `crests`
    A constant-power pump has a ceiling     It holds the ceiling, as a reducing valve would
    Still water is no higher than its feed  Its head is lowered: see `standing_water`
    A well with no way out is throttled     It holds a head: see `wells`

The method is lazy constraint generation. A state is first solved without the limits. The laws
that break one are changed, and the state is solved again, until none does. So a state that breaks
no limit costs one more pass over the junctions, and keeps every digit.

The first three are not enforced in the intact network, where they would hide a fault of the model.
The places that break them there are recorded, and are exempt in damaged states from then on.
"""

from __future__ import annotations

import math

from ringmain.hydraulics.crests import limit_crests, release_spills_at
from ringmain.hydraulics.downstream import look_downstream
from ringmain.hydraulics.laws import (
    BREAKER_LINEAR_BELOW,
    NO_REGULATOR,
    PASSIVE_BREAKER,
    PRESSURE_BREAKER,
    REDUCING,
)
from ringmain.hydraulics.linearisation import (
    MASS_TOLERANCE,
    OFF,
    System,
    adopt_new_law,
)
from ringmain.hydraulics.records import (
    DRAINED_MARGIN,
    ENFORCE,
    NEVER,
    Limits,
    Scratch,
    SolverState,
    StaticModel,
)
from ringmain.hydraulics.sparsity import Sparsity
from ringmain.hydraulics.standing_water import lower_standing_water
from ringmain.hydraulics.wells import limit_wells
from ringmain.model.physics import MOST_FRICTION, NEAR_CEILING
from ringmain.runtime.kernels import Records, inlined, step


@inlined
def apply_limits(model: StaticModel, state: SolverState, rounds_so_far: int) -> bool:
    """Change the laws that a solved state shows to break a limit, and return whether any did.

    The crests come after the changes that often relieve them. Connectivity stays valid.
    """
    limits = model.limits
    system = state.system
    sparsity = model.sparsity
    scratch = state.scratch
    changed = _limit_emitters(limits, system)
    changed |= _limit_breakers(limits, system, state.search_tree.parent_branch)
    changed |= _limit_pumps(limits, system, sparsity, scratch)
    changed |= limit_wells(limits, system, sparsity, scratch)
    if changed or limit_crests(limits, system, sparsity, scratch, rounds_so_far):
        return True
    return lower_standing_water(system, sparsity, state.factors, scratch, limits.drained_head)


@step
def record_breaches(limits: Limits, system: System, parent_branch: Records, now: int) -> None:
    """Mark the places that break a limit in an accepted state of the intact network."""
    for branch in limits.emitters:
        if _draws_in(system, branch):
            limits.branch_breach[branch] = min(limits.branch_breach[branch], now)
    for link in limits.breakers:
        if _adds_head(system, link, parent_branch):
            limits.branch_breach[link] = min(limits.branch_breach[link], now)
    for node in range(len(limits.floor)):
        head = system.head[node]
        has_water = system.supplied[node] and head > limits.drained_head + DRAINED_MARGIN
        if has_water and head < limits.floor[node]:
            limits.node_breach[node] = min(limits.node_breach[node], now)
            limits.lowest_head[node] = min(limits.lowest_head[node], head)


@step
def grant_exemptions(limits: Limits, system: System, sparsity: Sparsity, now: int) -> None:
    """Exempt the places whose time has come, and take back what was enforced there.

    This changes `limits`, so a run with exemptions to come needs a copy of its own.
    """
    for index in range(len(limits.exemptions)):
        exemption = limits.exemptions[index]
        if exemption.time > now:
            continue
        exemption.time = NEVER
        place = exemption.place
        if exemption.is_node:
            limits.floor[place] = exemption.floor
            release_spills_at(system, sparsity, place)
        else:
            limits.is_exempt[place] = True
            is_emitter = system.branches[place].end == len(system.head) - 1
            if is_emitter:
                system.laws[place].min_flow = -math.inf
                adopt_new_law(system, place)


@step
def _is_enforced(limits: Limits, branch: int) -> bool:
    return bool(limits.policy == ENFORCE and not limits.is_exempt[branch])


@step
def _draws_in(system: System, emitter: int) -> bool:
    return bool(system.flow[emitter] < -MASS_TOLERANCE)


@step
def _adds_head(system: System, breaker: int, parent_branch: Records) -> bool:
    """EPANET's valve keeps its start above its end, even if the water comes from the end."""
    if system.laws[breaker].shape != PRESSURE_BREAKER or system.linearisations[breaker].mode == OFF:
        return False
    flow = system.flow[breaker]
    if abs(flow) > BREAKER_LINEAR_BELOW:
        return bool(flow < 0)
    return bool(parent_branch[system.branches[breaker].start] == breaker)


@step
def _limit_emitters(limits: Limits, system: System) -> bool:
    changed = False
    for branch in limits.emitters:
        if _draws_in(system, branch) and _is_enforced(limits, branch):
            system.laws[branch].min_flow = 0.0
            adopt_new_law(system, branch)
            changed = True
    return changed


@step
def _limit_breakers(limits: Limits, system: System, parent_branch: Records) -> bool:
    """A backflow whose minor loss exceeds the setting is passive in EPANET too."""
    changed = False
    for link in limits.breakers:
        if not _adds_head(system, link, parent_branch):
            continue
        law = system.laws[link]
        if law.minor * system.flow[link] ** 2 > law.offset or _is_enforced(limits, link):
            law.shape = PASSIVE_BREAKER
            adopt_new_law(system, link)
            changed = True
    return changed


@step
def _limit_pumps(limits: Limits, system: System, sparsity: Sparsity, scratch: Scratch) -> bool:
    """A pump may pass the ceiling by as much as a long main can lose, if it does lose that."""
    changed = False
    for link in limits.power_pumps:
        law = system.laws[link]
        is_running = system.linearisations[link].mode != OFF
        outlet = system.branches[link].end
        excess = system.head[outlet] - limits.ceiling
        if not is_running or excess <= 0 or law.regulator != NO_REGULATOR:
            continue
        if excess <= MOST_FRICTION:
            arrives_at = look_downstream(limits, system, sparsity, scratch, outlet).lowest_head
            if arrives_at < limits.ceiling - NEAR_CEILING:
                continue
        law.regulator = REDUCING
        law.target_head = limits.ceiling
        adopt_new_law(system, link)
        changed = True
    return changed
