"""The head of a well that is modelled as a negative demand.

Such a well has a rate, but no curve. While its water has a way out, it gives its full rate at
whatever head that takes, as in EPANET. Otherwise it is throttled: it holds its working head, or as
much more as its customers need, and gives what they take.
"""

from __future__ import annotations

import math

from ringmain.hydraulics.connectivity import can_carry
from ringmain.hydraulics.laws import REDUCING
from ringmain.hydraulics.linearisation import (
    AT_MAX_FLOW,
    AT_MIN_FLOW,
    MASS_TOLERANCE,
    OFF,
    System,
    adopt_new_law,
)
from ringmain.hydraulics.records import ENFORCE, Limits, Scratch
from ringmain.hydraulics.sparsity import Sparsity
from ringmain.runtime.kernels import Record, step

_LEAST_RISE = 2.0  # m in one round
_MOST_EXCESS = 30.0  # m over its working head, which a well gives only to fill storage


@step
def limit_wells(limits: Limits, system: System, sparsity: Sparsity, scratch: Scratch) -> bool:
    """Throttle the wells of a solved state, or raise their heads, and return whether any changed.

    A well that gives its full rate near its working head costs nothing. Any other costs a search
    of the network downstream.
    """
    changed = False
    for place in range(len(limits.wells)):
        branch = limits.wells[place]
        law = system.laws[branch]
        if law.min_flow == 0:
            continue
        node = system.branches[branch].start
        head = system.head[node]
        working_head = limits.working_head[place]
        gives_all = system.linearisations[branch].mode == AT_MIN_FLOW
        held_head = law.offset
        if held_head == limits.unthrottled_head[place]:
            if not gives_all or head > limits.ceiling:
                held_head = working_head
            elif limits.policy == ENFORCE and head > working_head + _MOST_EXCESS:
                _, fills_storage = _look_downstream(limits, system, sparsity, scratch, node)
                if not fills_storage:
                    held_head = working_head
        elif not gives_all:
            lacking, _ = _look_downstream(limits, system, sparsity, scratch, node)
            highest = min(limits.ceiling, limits.unthrottled_head[place] - _LEAST_RISE)
            if lacking > system.tolerance and held_head < highest:
                held_head = min(held_head + max(lacking, _LEAST_RISE), highest)
        if held_head != law.offset:
            law.offset = held_head
            adopt_new_law(system, branch)
            changed = True
    return changed


@step
def release_wells(limits: Limits, system: System) -> None:
    """Let every well that was throttled try its full rate again, after the network has changed."""
    for place in range(len(limits.wells)):
        branch = limits.wells[place]
        law = system.laws[branch]
        if law.min_flow < 0 and law.offset != limits.unthrottled_head[place]:
            law.offset = limits.unthrottled_head[place]
            adopt_new_law(system, branch)


@step
def _look_downstream(
    limits: Limits, system: System, sparsity: Sparsity, scratch: Scratch, well: int
) -> tuple[float, bool]:
    """Search the junctions whose heads would rise with a well's.

    Returns the most head that a customer or a crest there lacks, and whether the water reaches a
    tank or reservoir.
    """
    ground = len(system.head) - 1
    seen = scratch.in_zone
    queue = scratch.queue
    seen[well] = True
    queue[0] = well
    queued = 1
    done = 0
    lacking = 0.0
    fills_storage = False
    while done < queued:
        node = queue[done]
        done += 1
        for index in range(sparsity.first_incidence[node], sparsity.first_incidence[node + 1]):
            incidence = sparsity.incidences[index]
            neighbour = incidence.neighbour
            flow = system.flow[incidence.branch]
            flows_there = (flow if incidence.outward else -flow) > MASS_TOLERANCE
            if flows_there:
                lacking = max(lacking, limits.floor[node] - system.head[node])
            if neighbour == ground:
                if 0 < system.laws[incidence.branch].max_flow < math.inf:  # a demand
                    lacking = max(lacking, limits.service_head[node] - system.head[node])
            elif neighbour >= len(sparsity.columns):
                fills_storage |= flows_there
            elif not seen[neighbour] and _passes_a_rise(system, incidence):
                seen[neighbour] = True
                queue[queued] = neighbour
                queued += 1
    for place in range(queued):
        seen[queue[place]] = False
    return lacking, fills_storage


@step
def _passes_a_rise(system: System, incidence: Record) -> bool:
    """Return whether more head at this end of a link would raise that at the other."""
    law = system.laws[incidence.branch]
    linearisation = system.linearisations[incidence.branch]
    if linearisation.mode == OFF or not can_carry(law, incidence.outward):
        return False
    if linearisation.mode == AT_MAX_FLOW and linearisation.flow > 0:
        return False
    is_at_target = system.head[incidence.neighbour] >= law.target_head - 10 * system.tolerance
    return not (law.regulator == REDUCING and is_at_target)
