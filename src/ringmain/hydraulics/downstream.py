"""Finds what a well or a pump works against, to tell a head that is needed from one that is not."""

from __future__ import annotations

import math
from typing import NamedTuple

from ringmain.hydraulics.connectivity import can_carry
from ringmain.hydraulics.laws import REDUCING
from ringmain.hydraulics.linearisation import AT_MAX_FLOW, MASS_TOLERANCE, OFF, System
from ringmain.hydraulics.records import Limits, Scratch
from ringmain.hydraulics.sparsity import Sparsity
from ringmain.runtime.kernels import Record, step


class Downstream(NamedTuple):
    """What lies downstream of a junction."""

    lacking: float  # the most head that a customer or a crest lacks
    fills_storage: bool  # whether the water reaches a tank or reservoir
    lowest_head: float  # at a customer, or at storage that it fills; infinite if there is neither


@step
def look_downstream(
    limits: Limits, system: System, sparsity: Sparsity, scratch: Scratch, root: int
) -> Downstream:
    """Search the junctions of a solved state whose heads would rise with that of `root`."""
    ground = len(system.head) - 1
    seen = scratch.in_zone
    queue = scratch.queue
    seen[root] = True
    queue[0] = root
    queued = 1
    done = 0
    lacking = 0.0
    fills_storage = False
    lowest_head = math.inf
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
                    lowest_head = min(lowest_head, system.head[node])
            elif neighbour >= len(sparsity.columns):
                if flows_there:
                    fills_storage = True
                    lowest_head = min(lowest_head, system.head[neighbour])
            elif not seen[neighbour] and _passes_a_rise(system, incidence):
                seen[neighbour] = True
                queue[queued] = neighbour
                queued += 1
    for place in range(queued):
        seen[queue[place]] = False
    return Downstream(lacking, fills_storage, lowest_head)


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
