"""Lets water pass a high point only while the pressure there is above that of its vapour.

Each junction has a floor: its elevation, less the 10 m that the atmosphere can lift water. If its
head would fall below the floor, the water column breaks there. Water then spills into the junction
as over a weir: a link that feeds it works against the floor, however low the head beyond. The links
that leave it share what arrives. The solver's head at such a junction is the one that drives them,
which is the level of the water in the pipes beyond; the head that is recorded is the floor.

With H the solver's head and F the floor, a link from a to b thus loses H[a] - max(H[b], F[b]). Its
flow rises with H[a] and does not rise with H[b], so the matrix keeps the signs that the
factorisation needs.

A link that spills passes water one way. The set of those links is found as an active set, around
Newton's method: a link joins when it carries water into a junction below its floor, and leaves
when water would come back through it.

A junction below its floor that no water enters is dry. So is all that lies only behind it.
"""

from __future__ import annotations

from ringmain.core.arrays import Bools
from ringmain.hydraulics.connectivity import can_carry
from ringmain.hydraulics.laws import BACKWARDS, FORWARDS, NO_SPILL
from ringmain.hydraulics.linearisation import FREE, MASS_TOLERANCE, OFF, System, adopt_new_law
from ringmain.hydraulics.records import ENFORCE, Limits, Scratch
from ringmain.hydraulics.sparsity import Sparsity
from ringmain.runtime.kernels import step

_TRICKLE = 2 * MASS_TOLERANCE  # m³/s, which counts as no flow

# After this many rounds only one link leaves in each, which breaks a cycle of the active set.
_ROUNDS_BEFORE_CAUTION = 12


@step
def limit_crests(
    limits: Limits,
    system: System,
    sparsity: Sparsity,
    scratch: Scratch,
    rounds_so_far: int,
) -> bool:
    """Update the set of links that spill in a solved state, and return whether it changed.

    If it did not, and the status says that some node may be dry, `scratch.is_wet` is up to date.
    The cost is a pass over the junctions, and a search of the network if one is below its floor.
    """
    junctions = len(sparsity.columns)
    status = scratch.crests[0]
    status.may_be_dry = False
    if limits.policy != ENFORCE:
        return False
    below_floor = 0
    for node in range(junctions):  # with no early exit, the compiler vectorises this
        below_floor += _is_below_floor(limits, system, node)
    if below_floor == 0 and not status.may_spill:
        return False

    # Once the summits hold the water back, most junctions on their slopes need no spill.
    for only_summits in (True, False):
        changed = False
        for node in range(junctions):
            if changed and status.one_at_a_time:
                break
            if not _is_below_floor(limits, system, node):
                continue
            if not only_summits or _is_summit(limits, system, sparsity, node):
                changed |= _spill_into(system, sparsity, node, limits.floor[node])
        if changed:
            status.may_spill = True
            return True

    status.may_be_dry = True
    _find_wet_nodes(limits, system, sparsity, scratch)
    only_one = rounds_so_far >= _ROUNDS_BEFORE_CAUTION
    return bool(status.may_spill and _release_reversed(limits, system, scratch.is_wet, only_one))


@step
def _is_below_floor(limits: Limits, system: System, node: int) -> bool:
    return bool((system.head[node] < limits.floor[node]) & (system.supplied[node] != 0))


@step
def has_water(system: System, scratch: Scratch, node: int) -> bool:
    """Return whether a node of a solved state is neither cut off nor dry."""
    is_dry = scratch.crests[0].may_be_dry and not scratch.is_wet[node]
    return bool(system.supplied[node] and not is_dry)


@step
def _is_summit(limits: Limits, system: System, sparsity: Sparsity, node: int) -> bool:
    """Return whether no water passes between a junction and a higher one below its floor."""
    for index in range(sparsity.first_incidence[node], sparsity.first_incidence[node + 1]):
        incidence = sparsity.incidences[index]
        neighbour = incidence.neighbour
        if neighbour >= len(sparsity.columns) or abs(system.flow[incidence.branch]) <= _TRICKLE:
            continue
        is_higher = limits.floor[neighbour] > limits.floor[node]
        if is_higher and _is_below_floor(limits, system, neighbour):
            return False
    return True


@step
def _spill_into(system: System, sparsity: Sparsity, node: int, floor: float) -> bool:
    """Make each link that carries water into a junction spill, and return whether any is new."""
    ground = len(system.head) - 1
    changed = False
    for index in range(sparsity.first_incidence[node], sparsity.first_incidence[node + 1]):
        incidence = sparsity.incidences[index]
        law = system.laws[incidence.branch]
        flow = system.flow[incidence.branch]
        inflow = -flow if incidence.outward else flow
        if incidence.neighbour == ground or inflow <= _TRICKLE or law.spill != NO_SPILL:
            continue
        law.spill_head = floor
        if incidence.outward:
            law.spill = BACKWARDS
            law.suspended_bound = law.max_flow
            law.max_flow = min(law.max_flow, 0.0)
        else:
            law.spill = FORWARDS
            law.suspended_bound = law.min_flow
            law.min_flow = 0.0
        adopt_new_law(system, incidence.branch)
        changed = True
    return changed


@step
def _release_reversed(limits: Limits, system: System, is_wet: Bools, only_one: bool) -> bool:
    """Give back its other direction to each link that stands still and is drawn that way."""
    changed = False
    for link in range(len(system.laws)):
        law = system.laws[link]
        if law.spill == NO_SPILL or law.suspended_bound == 0:
            continue
        mode = system.linearisations[link].mode
        if mode in (FREE, OFF):
            continue
        branch = system.branches[link]
        feed = branch.start if law.spill == FORWARDS else branch.end
        crest = branch.end if law.spill == FORWARDS else branch.start
        back_pressure = max(system.head[feed], limits.floor[feed])
        if not is_wet[crest] or system.head[crest] - back_pressure <= system.tolerance:
            continue
        _release(system, link)
        changed = True
        if only_one:
            break
    return changed


@step
def release_spills_at(system: System, sparsity: Sparsity, node: int) -> None:
    """Let no link at a junction spill, after a change in its floor."""
    for index in range(sparsity.first_incidence[node], sparsity.first_incidence[node + 1]):
        link = sparsity.incidences[index].branch
        if system.laws[link].spill != NO_SPILL:
            _release(system, link)


@step
def release_all_spills(system: System) -> bool:
    """Let no link spill, and return whether any did."""
    changed = False
    for link in range(len(system.laws)):
        if system.laws[link].spill != NO_SPILL:
            _release(system, link)
            changed = True
    return changed


@step
def _release(system: System, link: int) -> None:
    law = system.laws[link]
    if law.spill == FORWARDS:
        law.min_flow = law.suspended_bound
    else:
        law.max_flow = law.suspended_bound
    law.spill = NO_SPILL
    adopt_new_law(system, link)


@step
def _find_wet_nodes(limits: Limits, system: System, sparsity: Sparsity, scratch: Scratch) -> None:
    """Mark in `scratch.is_wet` the nodes that water reaches in a solved state.

    It is a breadth-first search from the fixed heads and the inflows, over the whole network.
    """
    is_wet = scratch.is_wet
    queue = scratch.queue
    ground = len(system.head) - 1
    queued = 0
    for node in range(ground):
        is_wet[node] = node >= len(sparsity.columns)
        if is_wet[node]:
            queue[queued] = node
            queued += 1
    for outlets in (limits.wells, limits.emitters):
        for outlet in outlets:
            node = system.branches[outlet].start
            is_well = system.laws[outlet].min_flow < 0 and system.laws[outlet].max_flow == 0
            if (is_well or system.flow[outlet] < -_TRICKLE) and not is_wet[node]:
                is_wet[node] = True
                queue[queued] = node
                queued += 1

    done = 0
    while done < queued:
        node = queue[done]
        done += 1
        for index in range(sparsity.first_incidence[node], sparsity.first_incidence[node + 1]):
            incidence = sparsity.incidences[index]
            neighbour = incidence.neighbour
            if neighbour == ground or is_wet[neighbour]:
                continue
            law = system.laws[incidence.branch]
            flow = system.flow[incidence.branch]
            flows_there = (flow if incidence.outward else -flow) > _TRICKLE
            level = system.head[neighbour]
            if law.spill != NO_SPILL:  # it stands still, so the heads at its ends can differ
                level = min(level, system.head[node])
            stands_there = level >= limits.floor[neighbour] and can_carry(law, incidence.outward)
            if flows_there or stands_there:
                is_wet[neighbour] = True
                queue[queued] = neighbour
                queued += 1
