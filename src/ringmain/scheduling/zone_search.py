"""A local search for a better order, where the functionality is a graph of zones.

It is stochastic hill climbing. A move takes a block of consecutive jobs elsewhere in the order, or
swaps two jobs, and is kept if it lowers the loss. Moving a block keeps together jobs that pay only
together, such as two breaks in series.
"""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.kernels import kernel, step
from ringmain.runtime.progress import reporter
from ringmain.scheduling.crews import MIN_IMPROVEMENT, Schedule, Work, assign
from ringmain.scheduling.zones import Zones, disconnect_all, open_edges

_SLICES = 20  # the kernel returns this often, so that progress is shown and Ctrl-C acts
_LONGEST_BLOCK = 5
_MAX_MOVES_PER_PAIR_OF_JOBS = 30
_DRAWS_PER_MOVE = 3


def improve_order(zones: Zones, work: Work, order: Ints, steps: int, seed: int) -> Ints:
    """Return an order that loses no more than `order`.

    `steps` limits the work. Each move that is tried costs a step for each pair of a job and a crew,
    for each edge, and for each zone.
    """
    job_count = len(order)
    steps_per_move = job_count * work.crews + len(zones.ends) + len(zones.weight)
    moves = min(steps // steps_per_move, _MAX_MOVES_PER_PAIR_OF_JOBS * job_count**2)
    moves_per_slice = moves // _SLICES + 1

    order = order.copy()
    random = np.random.default_rng(seed)
    with reporter().task("Improving the order") as advance:
        for done in range(1, _SLICES + 1):
            draws = random.random((moves_per_slice, _DRAWS_PER_MOVE))
            _try_moves(zones, work, order, draws, Schedule.empty(work))
            advance(done / _SLICES)
    return order


@kernel
def _try_moves(zones: Zones, work: Work, order: Ints, draws: Floats, schedule: Schedule) -> None:
    """Try one move for each row of `draws`, and change `order` whenever a move lowers the loss.

    A row's three uniform numbers choose the length of the block, its old position and its new one.
    They are squared, which favours short blocks and early jobs, since those matter most. A length
    of 0 swaps the jobs at the two positions. `schedule` is working space. Each move costs one call
    of `_loss`.
    """
    job_count = len(order)
    parent = np.empty(len(zones.weight), np.int64)
    group_weight = zones.weight.copy()
    candidate = order.copy()
    best_loss = _loss(zones, work, order, schedule, parent, group_weight)

    for move in range(len(draws)):
        length = min(int(draws[move, 0] ** 2 * (_LONGEST_BLOCK + 1)), job_count - 1)
        positions = job_count - max(length, 1) + 1
        old_start = int(draws[move, 1] ** 2 * positions)
        new_start = int(draws[move, 2] ** 2 * positions)

        for position in range(job_count):
            within_block = position - new_start
            if 0 <= within_block < length:
                source = old_start + within_block
            else:
                # The other jobs keep their order: step over the block's new place, then its old.
                source = position
                if position >= new_start:
                    source -= length
                if source >= old_start:
                    source += length
            candidate[position] = order[source]
        if length == 0:
            candidate[old_start] = order[new_start]
            candidate[new_start] = order[old_start]

        loss = _loss(zones, work, candidate, schedule, parent, group_weight)
        if loss < best_loss - MIN_IMPROVEMENT * abs(best_loss):
            best_loss = loss
            for position in range(job_count):
                order[position] = candidate[position]


@step
def _loss(
    zones: Zones, work: Work, order: Ints, schedule: Schedule, parent: Ints, group_weight: Floats
) -> float:
    """Return the loss of an order: the sum of each zone's weight times its wait for a connection.

    The last three arguments are working space. The cost is close to linear in jobs * crews, edges
    and zones.
    """
    assign(work, order, schedule)
    disconnect_all(zones, parent, group_weight)
    loss = 0.0
    for job in schedule.sequence:
        gain = open_edges(zones, job, parent, group_weight)
        loss += gain * schedule.finish[job]
    return loss
