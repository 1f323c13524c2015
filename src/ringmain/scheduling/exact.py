"""The best order of a few jobs, from the functionality of every set of them.

One crew's order comes from dynamic programming over the sets of jobs. For several crews every order
is tried. In the kernels, `deficit` has an entry for each set of jobs done, and the set is its index
(see `job_sets`).
"""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.kernels import kernel, step
from ringmain.scheduling.crews import MIN_IMPROVEMENT, Functionality, Schedule, Work, assign

_MAX_JOBS_FOR_ONE_CREW = 16
_MAX_JOBS_FOR_SEVERAL_CREWS = 10


def is_small(work: Work) -> bool:
    """Return whether there are few enough jobs for `best_order`."""
    job_count = len(work.time)
    if work.crews == 1:
        return job_count <= _MAX_JOBS_FOR_ONE_CREW
    return job_count <= _MAX_JOBS_FOR_SEVERAL_CREWS or job_count <= work.crews


def best_order(functionality: Functionality, work: Work, preferred: Ints) -> Ints:
    """Return the order with the least loss. If several tie, the one most like `preferred`.

    It evaluates the functionality of all 2**n sets of the n jobs, unless each job has a crew.
    """
    if work.crews >= len(preferred):
        return preferred  # all jobs begin at once

    # The kernels break ties in favour of low numbers, so jobs are renumbered as in `preferred`.
    levels = _levels_of_all_sets(functionality, preferred)
    deficit = levels[-1] - levels
    renumbered = Work(work.time[preferred], work.crews)
    if work.crews == 1:
        order = _best_by_dynamic_programming(renumbered.time, deficit)
    else:
        order = _best_of_all_orders(renumbered, deficit, Schedule.empty(renumbered))
    return preferred[order]


def _levels_of_all_sets(functionality: Functionality, jobs: Ints) -> Floats:
    """Return the functionality of every set, by an index in which bit k stands for `jobs[k]`.

    The sets are evaluated in the order of a Gray code, so that each differs from the last by one
    job.
    """
    set_count = 2 ** len(jobs)
    counter = np.arange(set_count)
    gray_code = counter ^ (counter >> 1)
    bits = (gray_code[:, None] >> np.arange(len(jobs))) & 1
    sets = bits @ (1 << jobs)

    levels = np.empty(set_count)
    levels[gray_code] = functionality.of(sets.tolist())
    return levels


@kernel
def _best_by_dynamic_programming(time: Floats, deficit: Floats) -> Ints:
    """Return one crew's best order.

    The least loss that is still to come depends only on the set of jobs that is done. Adding a job
    gives a set with a higher index, so the sets are solved from the highest down. The cost is
    O(n * 2**n) for n jobs.
    """
    job_count = len(time)
    all_done = len(deficit) - 1
    loss_to_come = np.zeros(len(deficit))
    next_job = np.full(len(deficit), -1)
    for done in range(all_done - 1, -1, -1):
        for job in range(job_count):
            bit = 1 << job
            if done & bit:
                continue
            loss = deficit[done] * time[job] + loss_to_come[done | bit]
            if next_job[done] < 0 or _is_improvement(loss, loss_to_come[done]):
                loss_to_come[done] = loss
                next_job[done] = job

    order = np.empty(job_count, np.int64)
    done = 0
    for position in range(job_count):
        order[position] = next_job[done]
        done |= 1 << next_job[done]
    return order


@kernel
def _best_of_all_orders(work: Work, deficit: Floats, schedule: Schedule) -> Ints:
    """Try every order, in lexicographic order, and return the first of the best.

    `schedule` is working space. The cost is O(n! * n * crews) for n jobs.
    """
    job_count = len(work.time)
    order = np.arange(job_count)
    best = np.arange(job_count)
    best_loss = np.nan
    has_next = True
    while has_next:
        assign(work, order, schedule)
        done = 0
        now = 0.0
        loss = 0.0
        for job in schedule.sequence:
            finish = schedule.finish[job]
            if finish > now:  # an unknown state does no harm if it lasts no time
                loss += deficit[done] * (finish - now)
            done |= 1 << job
            now = finish

        if _is_improvement(loss, best_loss):
            best_loss = loss
            for position in range(job_count):
                best[position] = order[position]
        has_next = _next_permutation(order)
    return best


@step
def _is_improvement(loss: float, best_loss: float) -> bool:
    """Return whether `loss` is clearly less than `best_loss`. Any number is better than NaN."""
    if np.isnan(best_loss):
        return not np.isnan(loss)
    return loss < best_loss - MIN_IMPROVEMENT * abs(best_loss)


@step
def _next_permutation(order: Ints) -> bool:
    """Change `order` to the next in lexicographic order, or return False if it is the last."""
    last = len(order) - 1

    # The pivot is the entry just before the longest descending tail.
    pivot = last - 1
    while pivot >= 0 and order[pivot] > order[pivot + 1]:
        pivot -= 1
    if pivot < 0:
        return False

    # Swap it with the smallest larger entry of the tail.
    successor = last
    while order[successor] < order[pivot]:
        successor -= 1
    order[pivot], order[successor] = order[successor], order[pivot]

    # Reverse the tail, so that it ascends.
    left = pivot + 1
    right = last
    while left < right:
        order[left], order[right] = order[right], order[left]
        left += 1
        right -= 1
    return True
