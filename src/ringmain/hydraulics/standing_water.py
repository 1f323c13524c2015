"""Gives a zone in which nothing flows the head to which its feeds would fill it.

Behind a shut check valve or an idle pump, the equations allow any head that is high enough, and
the solver stops at whichever it comes to. But a real zone leaks a little. So its head sinks until
some link is about to feed it. If none ever would, it drains.
"""

from __future__ import annotations

import numpy as np

from ringmain.hydraulics.factorisation import END_OF_LIST, Factors
from ringmain.hydraulics.laws import head_residual
from ringmain.hydraulics.linearisation import FREE, MASS_TOLERANCE, OFF, System
from ringmain.hydraulics.records import Scratch
from ringmain.hydraulics.sparsity import Sparsity
from ringmain.runtime.kernels import Record, step

_LEAST_FALL = 1e-3  # m


@step
def lower_standing_water(
    system: System, sparsity: Sparsity, factors: Factors, scratch: Scratch, drained_head: float
) -> bool:
    """Lower the pinned head of each floating zone of a solved state; return whether any fell.

    The cost is a pass over those zones.
    """
    changed = False
    for rank in factors.floating:
        if rank == END_OF_LIST:
            break
        node = sparsity.columns[rank].node
        if scratch.crests[0].may_be_dry and not scratch.is_wet[node]:
            continue
        fall = _fall_to_first_feed(system, sparsity, scratch, node, drained_head)
        fall = min(fall, system.head[node] - drained_head)
        if fall > _LEAST_FALL:
            system.head[node] -= fall
            changed = True
    return changed


@step
def _fall_to_first_feed(
    system: System, sparsity: Sparsity, scratch: Scratch, root: int, drained_head: float
) -> float:
    """Search the zone of a node, and return how far it can sink; 0 if water passes through it."""
    in_zone = scratch.in_zone
    queue = scratch.queue
    in_zone[root] = True
    queue[0] = root
    queued = 1
    done = 0
    while done < queued:
        node = queue[done]
        done += 1
        for index in range(sparsity.first_incidence[node], sparsity.first_incidence[node + 1]):
            incidence = sparsity.incidences[index]
            linearisation = system.linearisations[incidence.branch]
            moves_along = linearisation.start_conductance * linearisation.end_conductance > 0
            is_junction = incidence.neighbour < len(sparsity.columns)
            if moves_along and is_junction and not in_zone[incidence.neighbour]:
                in_zone[incidence.neighbour] = True
                queue[queued] = incidence.neighbour
                queued += 1

    fall = np.inf
    for place in range(queued):
        node = queue[place]
        for index in range(sparsity.first_incidence[node], sparsity.first_incidence[node + 1]):
            incidence = sparsity.incidences[index]
            if not in_zone[incidence.neighbour]:
                fall = min(fall, _fall_to_feed(system, incidence, node, drained_head))
    for place in range(queued):
        in_zone[queue[place]] = False
    return fall


@step
def _fall_to_feed(system: System, incidence: Record, node: int, drained_head: float) -> float:
    """Return how far a node's head must sink before a branch begins to feed it."""
    law = system.laws[incidence.branch]
    mode = system.linearisations[incidence.branch].mode
    if mode == OFF:
        return np.inf
    if abs(system.flow[incidence.branch]) > MASS_TOLERANCE:
        return 0.0
    can_feed = law.min_flow < 0 if incidence.outward else law.max_flow > 0
    if not can_feed:
        return np.inf
    if mode == FREE:
        return 0.0

    outside = system.head[incidence.neighbour]
    inside = system.head[node]
    if incidence.outward:
        drive = -head_residual(law, 0.0, inside, outside, system.points)
        drive_if_drained = -head_residual(law, 0.0, drained_head, outside, system.points)
    else:
        drive = head_residual(law, 0.0, outside, inside, system.points)
        drive_if_drained = head_residual(law, 0.0, outside, drained_head, system.points)
    return -drive if drive_if_drained > system.tolerance else np.inf
