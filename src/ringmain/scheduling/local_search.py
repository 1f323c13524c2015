"""Searches for a good order where every look at the functionality costs a hydraulic solution."""

from __future__ import annotations

import heapq
from collections.abc import Callable
from itertools import accumulate

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.progress import reporter
from ringmain.scheduling.crews import Recovery, Work, least_loss, recovery
from ringmain.scheduling.zones import members

_SHARE_OF_ROUND, _BATCH, _REACH, _HEAT = 0.25, 32, 16, 12.0
_COOLED = 0.9  # the share of the work after which only gains on the best are taken


class Remembered:
    """A `Functionality` that works out each set once, from a row of flags."""

    def __init__(
        self, evaluate: Callable[[np.typing.NDArray[np.uint8]], Floats], jobs: int
    ) -> None:
        self._evaluate, self._jobs = evaluate, jobs
        self.known: dict[int, float] = {}

    def of(self, sets: list[int]) -> Floats:
        new = [bits for bits in dict.fromkeys(sets) if bits not in self.known]
        for first in range(0, len(new), _BATCH):
            some = new[first : first + _BATCH]
            self.known.update(
                zip(some, self._evaluate(members(some, self._jobs)).tolist(), strict=True)
            )
        return np.array([self.known[bits] for bits in sets])

    def along(self, sequence: Ints, counts: Ints) -> Floats:
        sets = [0, *accumulate(1 << job for job in sequence.tolist())]
        return self.of([sets[count] for count in counts.tolist()])


def from_the_end(functionality: Remembered, work: Work, preferred: Ints) -> Ints:
    """Leave to the last the job whose lack costs least for its time, and so on backward.

    Seen from the end, each of two breaks in series costs all that lies behind them. Costs are renewed in rounds, and a
    job's own once more before it is placed.
    """
    left, place, order = preferred.tolist(), np.argsort(preferred).tolist(), list[int]()
    done = (1 << len(left)) - 1

    def costs(jobs: list[int]) -> list[tuple[float, int, int, int]]:
        level, *without = functionality.of([done, *(done ^ 1 << job for job in jobs)])
        rates = np.nan_to_num(np.round(level - np.array(without), 7), nan=1.0) / np.maximum(
            work.time[jobs], 1e-9
        )
        return [
            (rate, -place[job], job, len(order))
            for rate, job in zip(rates.tolist(), jobs, strict=True)
        ]

    with reporter().task("Ordering the repairs") as advance:
        while left:
            heap, goal = sorted(costs(left)), len(order) + max(1, int(_SHARE_OF_ROUND * len(left)))
            while len(order) < goal:
                *_, job, stamp = heapq.heappop(heap)
                if stamp < len(order):
                    heapq.heappush(heap, costs([job])[0])
                else:
                    order.append(job)
                    done ^= 1 << job
            left = [job for *_, job, _ in heap]
            advance(len(order) / len(place))
    return np.array(order[::-1], np.int64)


def polish(
    functionality: Remembered, work: Work, best: Recovery, solutions: int, seed: int
) -> Recovery:
    """Move runs of jobs a short way, mostly while much is still lost, until that many more sets have been solved.

    A move for the worse is taken now and then, less often as the work runs out and the more jobs there are.
    """
    random, size, start = np.random.default_rng(seed), len(best.order), len(functionality.known)
    moves, now = 3 * solutions, best
    with reporter().task("Improving the order") as advance:
        for move in range(moves):
            if (spent := len(functionality.known) - start) >= solutions:
                break
            begun = now.schedule.finish[now.order] - work.time[now.order]
            deficit = (
                now.levels[-1] - now.levels[np.searchsorted(now.times, begun + 1e-6, "right") - 1]
            )
            chances = np.cumsum(np.nan_to_num(deficit, nan=1.0).clip(0) + 1e-12)
            one = int(np.searchsorted(chances, random.random() * chances[-1]))
            other = min(one + 1 + int(random.random() ** 2 * (_REACH + work.crews)), size - 1)
            order, run = now.order.copy(), int(random.choice([0, 1, 1, -1, -1, 2, -2, 3, -3]))
            order[one : other + 1] = np.roll(order[one : other + 1], run)
            if not run:
                order[[one, other]] = order[[other, one]]
            tried, done = recovery(functionality, work, order), max(spent / solutions, move / moves)
            if not tried.loss > now.loss * (
                1 + random.exponential(_HEAT * max(1 - done / _COOLED, 0) / size**2)
            ) and not np.isnan(tried.loss):
                now, best = tried, least_loss([best, tried])
            now = best if done > _COOLED else now
            advance(done)
    return best


def through_known(functionality: Remembered, work: Work) -> Ints:
    """One crew's best order among those that pass only through sets which are solved already."""
    size, known, times = len(work.time), functionality.known, work.time.tolist()
    everything = (1 << size) - 1
    ahead, choice = {everything: 0.0}, {}
    for done in sorted(known, reverse=True)[1:]:
        deficit = np.nan_to_num(known[everything] - known[done], nan=1e9)
        steps = ((job, done | 1 << job) for job in range(size) if not done >> job & 1)
        if ways := [
            (deficit * times[job] + ahead[after], job) for job, after in steps if after in ahead
        ]:
            ahead[done], choice[done] = min(ways)
    order, done = [], 0
    while done in choice:
        order.append(choice[done])
        done |= 1 << choice[done]
    return np.array(order, np.int64)
