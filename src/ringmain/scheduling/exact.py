"""The best order of a few jobs, from the functionality of every set of them."""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.kernels import kernel, step
from ringmain.scheduling.crews import Functionality, Schedule, Work, assign

_MOST_FOR_ONE_CREW, _MOST_FOR_SEVERAL = 16, 10
_GAIN = 1e-12  # the least share by which an order must be better


def is_small(work: Work) -> bool:
    return len(work.time) <= (
        _MOST_FOR_ONE_CREW if work.crews == 1 else max(_MOST_FOR_SEVERAL, work.crews)
    )


def best_order(functionality: Functionality, work: Work, preferred: Ints) -> Ints:
    """Of equally good orders, the one that is most like `preferred`."""
    size = len(preferred)
    if work.crews >= size:
        return preferred
    steps = np.arange(2**size)
    gray = steps ^ (steps >> 1)  # each set differs from the last by one job
    sets = ((gray[:, None] >> np.arange(size)) & 1) @ (1 << preferred)
    levels = np.empty(2**size)
    levels[gray] = functionality.of(sets.tolist())
    work, deficit = Work(work.time[preferred], work.crews), levels[-1] - levels
    return preferred[
        _by_sets(work.time, deficit)
        if work.crews == 1
        else _by_orders(work, deficit, Schedule.empty(work))
    ]


@kernel
def _by_sets(time: Floats, deficit: Floats) -> Ints:
    """Dynamic programming: the least loss still to come depends only on the set that is done."""
    ahead, choice = np.zeros(len(deficit)), np.full(len(deficit), -1)
    for done in range(len(deficit) - 2, -1, -1):
        for job in range(len(time)):
            if not done >> job & 1:
                loss = deficit[done] * time[job] + ahead[done | 1 << job]
                if choice[done] < 0 or _is_less(loss, ahead[done]):
                    ahead[done], choice[done] = loss, job
    order, done = np.empty(len(time), np.int64), 0
    for k in range(len(time)):
        order[k] = choice[done]
        done |= 1 << choice[done]
    return order


@kernel
def _by_orders(work: Work, deficit: Floats, schedule: Schedule) -> Ints:
    order, best, least, more = np.arange(len(work.time)), np.arange(len(work.time)), np.nan, True
    while more:
        assign(work, order, schedule)
        done, now, loss = 0, 0.0, 0.0
        for job in schedule.sequence:
            if schedule.finish[job] > now:
                loss += deficit[done] * (schedule.finish[job] - now)
            done, now = done | 1 << job, schedule.finish[job]
        if _is_less(loss, least):
            least = loss
            for k in range(len(order)):
                best[k] = order[k]
        more = _next_permutation(order)
    return best


@step
def _is_less(loss: float, least: float) -> bool:
    return bool(loss < least - _GAIN * abs(least) or (np.isnan(least) and not np.isnan(loss)))


@step
def _next_permutation(order: Ints) -> bool:
    pivot, other = len(order) - 2, len(order) - 1
    while pivot >= 0 and order[pivot] > order[pivot + 1]:
        pivot -= 1
    if pivot < 0:
        return False
    while order[other] < order[pivot]:
        other -= 1
    order[pivot], order[other] = order[other], order[pivot]
    for k in range((len(order) - pivot - 1) // 2):
        order[pivot + 1 + k], order[len(order) - 1 - k] = (
            order[len(order) - 1 - k],
            order[pivot + 1 + k],
        )
    return True
