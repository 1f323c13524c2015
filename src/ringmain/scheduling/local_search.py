"""Searches for a good order, where each new set of jobs costs a hydraulic solution.

`CachedFunctionality` keeps every set that is solved, so the three searches share their work:
`backward_greedy_order` builds an order, `anneal` improves one, and `best_order_through_known_sets`
combines the best parts of all that were tried.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.progress import reporter
from ringmain.scheduling.crews import MIN_TIME, Recovery, Work, least_loss, recovery, start_times
from ringmain.scheduling.job_sets import NO_JOBS, Flags, all_jobs, as_flags, with_job, without_job

_SETS_PER_BATCH = 32

# The backward greedy order
_SHARE_PLACED_PER_ROUND = 0.25  # of the jobs that are not yet placed
_SIGNIFICANT_DECIMALS = 7  # of a change in functionality; the rest is the solver's noise

# Simulated annealing
_MOVES_PER_SOLUTION = 3  # ends the search if its moves meet few new sets
_WINDOW_LENGTH = 16  # a move spans up to this many positions, and one more for each crew
_SWAP = 0
_SHIFTS = (_SWAP, 1, 1, -1, -1, 2, -2, 3, -3)  # by which a move rotates its window; equally likely
_INITIAL_TEMPERATURE = 12.0  # over the square of the number of jobs, as a share of the loss
_COOLING_ENDS = 0.9  # the share of the search after which only gains on the best order are taken
_TIME_TOLERANCE = 1e-6  # seconds; a job that ends as another begins is done by then
_MIN_CHANCE = 1e-12  # so that a move can start anywhere, even if nothing is lost

# The deficit of a state that could not be solved
_UNSOLVED_DEFICIT = 1.0  # in choosing jobs and moves, it counts as a total loss
_PROHIBITIVE_DEFICIT = 1e9  # in choosing a path, it is avoided if at all possible


class CachedFunctionality:
    """A `Functionality` that evaluates each set of jobs only once.

    `evaluate` takes a row of flags for each set, with 1 for each job that is done, and returns the
    functionality of each. `jobs` is the number of jobs. `known` holds every result so far, by set.
    """

    def __init__(self, evaluate: Callable[[Flags], Floats], jobs: int) -> None:
        self._evaluate = evaluate
        self._job_count = jobs
        self.known: dict[int, float] = {}

    def of(self, sets: list[int]) -> Floats:
        """Return the functionality with each set of jobs done. New sets are evaluated in order."""
        without_repeats = dict.fromkeys(sets)
        new_sets = [jobs for jobs in without_repeats if jobs not in self.known]
        for first in range(0, len(new_sets), _SETS_PER_BATCH):
            batch = new_sets[first : first + _SETS_PER_BATCH]
            levels = self._evaluate(as_flags(batch, self._job_count))
            self.known.update(zip(batch, levels.tolist(), strict=True))
        return np.array([self.known[jobs] for jobs in sets])

    def along(self, sequence: Ints, counts: Ints) -> Floats:
        """Return the functionality with the jobs `sequence[:count]` done, for each count."""
        done = NO_JOBS
        set_of_count = [done]
        for job in sequence.tolist():
            done |= 1 << job
            set_of_count.append(done)
        return self.of([set_of_count[count] for count in counts.tolist()])


class _Candidate(NamedTuple):
    """A job that may be placed next. The least candidate, field by field, is the one to place."""

    cost_rate: float  # the functionality that is lost without the job, over its time
    tie_break: int  # lowest for the job that the preferred order has last
    job: int
    placed_count: int  # how many jobs had been placed when the cost was found


def backward_greedy_order(functionality: CachedFunctionality, work: Work, preferred: Ints) -> Ints:
    """Build an order from its end, by leaving until last the job that is missed least for its time.

    Seen from the start, each of two breaks in series gains nothing. Seen from the end, each costs
    all that lies behind them, so neither is put off. Ties follow `preferred`.

    The costs are evaluated lazily. All are renewed at the start of a round, which places a quarter
    of the jobs that are left, and a job's own is renewed once more before it is placed. So it takes
    several solutions for each job, and not one for each pair of jobs.
    """
    job_count = len(preferred)
    preference_rank = np.argsort(preferred).tolist()
    unplaced = preferred.tolist()
    unplaced_set = all_jobs(job_count)  # these are done before any job that is placed
    reversed_order: list[int] = []

    def evaluate(jobs: list[int]) -> list[_Candidate]:
        sets_without = [without_job(unplaced_set, job) for job in jobs]
        levels = functionality.of([unplaced_set, *sets_without])
        costs = np.round(levels[0] - levels[1:], _SIGNIFICANT_DECIMALS)
        costs = np.nan_to_num(costs, nan=_UNSOLVED_DEFICIT)
        rates = costs / np.maximum(work.time[jobs], MIN_TIME)
        return [
            _Candidate(rate, -preference_rank[job], job, len(reversed_order))
            for rate, job in zip(rates.tolist(), jobs, strict=True)
        ]

    with reporter().task("Ordering the repairs") as advance:
        while unplaced:
            heap = sorted(evaluate(unplaced))
            round_size = max(1, int(_SHARE_PLACED_PER_ROUND * len(unplaced)))
            end_of_round = len(reversed_order) + round_size
            while len(reversed_order) < end_of_round:
                candidate = heapq.heappop(heap)
                is_outdated = candidate.placed_count < len(reversed_order)
                if is_outdated:
                    (renewed,) = evaluate([candidate.job])
                    heapq.heappush(heap, renewed)
                else:
                    reversed_order.append(candidate.job)
                    unplaced_set = without_job(unplaced_set, candidate.job)
            unplaced = [candidate.job for candidate in heap]
            advance(len(reversed_order) / job_count)
    return np.array(reversed_order[::-1], np.int64)


def anneal(
    functionality: CachedFunctionality, work: Work, start: Recovery, solutions: int, seed: int
) -> Recovery:
    """Improve a recovery by simulated annealing, until `solutions` more sets have been solved.

    A move for the worse is taken now and then: less often as the search goes on, and the more jobs
    there are. The result is the best recovery that was seen, so it is never worse than `start`.
    """
    random = np.random.default_rng(seed)
    job_count = len(start.order)
    known_at_start = len(functionality.known)
    max_moves = _MOVES_PER_SOLUTION * solutions
    best = start
    current = start

    with reporter().task("Improving the order") as advance:
        for move in range(max_moves):
            solved = len(functionality.known) - known_at_start
            if solved >= solutions:
                break
            progress = max(solved / solutions, move / max_moves)
            candidate = recovery(functionality, work, _random_move(work, current, random))

            cooling = max(1 - progress / _COOLING_ENDS, 0)
            temperature = _INITIAL_TEMPERATURE * cooling / job_count**2
            acceptable_loss = current.loss * (1 + random.exponential(temperature))
            # If the current loss is NaN, any known loss is accepted.
            is_rejected = candidate.loss > acceptable_loss or np.isnan(candidate.loss)
            if not is_rejected:
                current = candidate
                best = least_loss([best, candidate])
            if progress > _COOLING_ENDS:
                current = best
            advance(progress)
    return best


def _random_move(work: Work, current: Recovery, random: np.random.Generator) -> Ints:
    """Return the order with one short window of it rotated, or with that window's ends swapped.

    A short window changes few of the sets that the order passes through, so it costs few solutions.
    """
    first = _random_position(work, current, random)
    extra_length = int(random.random() ** 2 * (_WINDOW_LENGTH + work.crews))
    last = min(first + 1 + extra_length, len(current.order) - 1)
    shift = int(random.choice(_SHIFTS))

    order = current.order.copy()
    if shift == _SWAP:
        order[first], order[last] = order[last], order[first]
    else:
        order[first : last + 1] = np.roll(order[first : last + 1], shift)
    return order


def _random_position(work: Work, current: Recovery, random: np.random.Generator) -> int:
    """Draw a position in the order, with a chance in proportion to the deficit as its job begins.

    So most moves are made while much is still lost.
    """
    starts = start_times(work, current)
    step_of_curve = np.searchsorted(current.times, starts + _TIME_TOLERANCE, "right") - 1
    deficit = current.levels[-1] - current.levels[step_of_curve]
    chance = np.nan_to_num(deficit, nan=_UNSOLVED_DEFICIT).clip(min=0) + _MIN_CHANCE
    cumulative = np.cumsum(chance)
    return int(np.searchsorted(cumulative, random.random() * cumulative[-1]))


def best_order_through_known_sets(functionality: CachedFunctionality, work: Work) -> Ints:
    """Return one crew's best order among those that pass only through sets that are solved already.

    It is the dynamic programming of `exact`, limited to the known sets. Those must include every
    set along at least one order. The cost is O(jobs * known sets), and no solution.
    """
    known = functionality.known
    times = work.time.tolist()
    all_done = all_jobs(len(times))
    loss_to_come = {all_done: 0.0}
    next_job: dict[int, int] = {}

    for done in sorted(known, reverse=True):  # so each set comes after all that contain it
        deficit = np.nan_to_num(known[all_done] - known[done], nan=_PROHIBITIVE_DEFICIT)
        options = []
        for job, time in enumerate(times):
            after = done | (1 << job)
            if after != done and after in loss_to_come:
                options.append((deficit * time + loss_to_come[after], job))
        if options:
            loss_to_come[done], next_job[done] = min(options)

    order = []
    done = NO_JOBS
    while done in next_job:
        order.append(next_job[done])
        done = with_job(done, next_job[done])
    return np.array(order, np.int64)
