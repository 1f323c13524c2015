"""Finds the loss of many outages to within a tolerance, with as little simulation as will do."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.parallel import parallel_map
from ringmain.study.events.checking import Check, check, disturbance
from ringmain.study.events.exposure import DOUBTED
from ringmain.study.events.layout import Layout
from ringmain.study.events.losses import (
    SCREENED,
    SIMULATED_IN_FULL,
    SIMULATED_UNTIL_SAFE,
    SUMMED,
    Loss,
    Outage,
    no_loss,
)
from ringmain.study.events.moving_sums import sum_snapshots
from ringmain.study.events.scoring import VOLUME, WITHOUT_WATER
from ringmain.study.events.screening import screen, telling_moments
from ringmain.study.events.simulation import simulate
from ringmain.study.events.timeline import LONGEST_SUMMED, Timeline

# Shares of the tolerance
_DOUBT_ALLOWED = 0.5
_BOUND_ACCEPTED = 0.7  # under 1, since a check can miss a rare error
_ERROR_AIMED_AT = 0.3  # after a check that was not accepted

_LOW_PRESSURE_WEIGHT = 0.1  # time at low pressure may be so much less exact than the other losses
_LEAST_DRAWS = 48
_MOST_DRAWS = 400
_LEADERS = 25  # the worst outages, whose order should be right too
_SMALLEST_ROUND = 64  # outages

# Work is counted in time steps, or in those times the links of the network.
_SNAPSHOT_WORK = 0.2
_LINKS_OF_OVERHEAD = 150
_WORK_TO_SIMULATE_ALL = 3e7
_WORK_OF_A_CHECK = 3e7
_HEADS_IN_A_BATCH = 1_000_000
_LARGEST_BATCH = 128

_LABELS = {
    SCREENED: "Screening outages",
    SUMMED: "Solving outages through the day",
    SIMULATED_UNTIL_SAFE: "Simulating events",
    SIMULATED_IN_FULL: "Simulating events and their recovery",
}


class Evaluation(NamedTuple):
    """The loss of each outage, and how good those are."""

    losses: list[Loss]
    check: Check


def evaluate(
    timeline: Timeline, outages: Sequence[Outage], tolerance: float, seed: int
) -> Evaluation:
    """Find the losses, so that their errors add up to under a share `tolerance` of their sum.

    That holds for customers' time without water, and for volume. With a tolerance of 0, or in a
    small network, every event is simulated in full. An outage that never occurs loses nothing.
    """
    occurring = [outage for outage in outages if outage.seconds_per_year > 0]
    found, checked = _evaluate(timeline, occurring, tolerance, seed)
    starts = len(timeline.schedule.starts)
    in_order = iter(found)
    losses = [
        next(in_order) if outage.seconds_per_year > 0 else no_loss(outage, starts)
        for outage in outages
    ]
    return Evaluation(losses, checked)


def _evaluate(
    timeline: Timeline, outages: Sequence[Outage], tolerance: float, seed: int
) -> Evaluation:
    if not outages:
        return Evaluation([], Check.exact())
    refiner = _Refiner(timeline, outages)
    everything = np.arange(len(outages))
    work = refiner.work[SIMULATED_IN_FULL].sum() * (
        len(timeline.network.links) + _LINKS_OF_OVERHEAD
    )
    if tolerance == 0 or work < _WORK_TO_SIMULATE_ALL:
        refiner.apply(SIMULATED_IN_FULL, everything)
        return Evaluation(refiner.losses, Check.exact())

    refiner.apply(SCREENED, everything)
    refiner.reduce_doubt(_DOUBT_ALLOWED * tolerance)
    refiner.settle_leaders()
    random = np.random.default_rng(seed)
    work_of_a_draw = work / len(outages) / len(timeline.schedule.starts)
    draws = int(np.clip(_WORK_OF_A_CHECK / work_of_a_draw, _LEAST_DRAWS, _MOST_DRAWS))
    accepted = _BOUND_ACCEPTED * tolerance
    while True:
        checked = check(timeline, outages, refiner.losses, refiner.doubts(), draws, random)
        if refiner.share_of_totals(checked.bound, low_pressure_weight=0.0) <= accepted:
            return Evaluation(refiner.losses, checked)
        refiner.reduce_error(checked, _ERROR_AIMED_AT * tolerance)


class _Refiner:
    """The present estimate of each outage, and the choice of those to improve.

    Attributes:
        work: By method and outage: about how many time steps it takes.
    """

    def __init__(self, timeline: Timeline, outages: Sequence[Outage]) -> None:
        self._timeline = timeline
        self._layout = Layout(timeline)
        self._outages = outages
        self._found: dict[int, Loss] = {}
        self._methods = np.full(len(outages), SCREENED)
        self._yearly = np.zeros((len(outages), 3))
        self._doubt = np.zeros((len(outages), 3))
        self._emphasis = np.array([outage.emphasis for outage in outages])
        self.work = _work_by_method(timeline, outages)

    @property
    def losses(self) -> list[Loss]:
        """The present estimates, in the order of the outages."""
        return [self._found[index] for index in range(len(self._outages))]

    def share_of_totals(
        self, amounts: Floats, low_pressure_weight: float = _LOW_PRESSURE_WEIGHT
    ) -> Floats:
        """Express yearly amounts of the `DOUBTED` losses as one share of the present totals.

        Time at low pressure is measured against all time with less than full service.
        """
        without_water, volume, low_pressure = self._yearly.sum(axis=0)
        totals = np.maximum([without_water, volume, without_water + low_pressure], 1e-9)
        shares = np.minimum(amounts / totals, 1e6)
        return np.asarray((shares * [1.0, 1.0, low_pressure_weight]).max(axis=-1))

    def doubts(self) -> Floats:
        """Return the doubt of each outage as a share of the totals."""
        return self.share_of_totals(self._doubt)

    def apply(self, method: int, chosen: Ints) -> None:
        """Replace the estimates of the chosen outages by those of a method."""
        timeline = self._timeline
        indices = chosen.tolist()
        if method == SCREENED:
            indices.sort(key=lambda index: telling_moments(timeline, self._outages[index]))
        solve, size = self._solver_of(method)
        outages = [self._outages[index] for index in indices]
        batches = [outages[first : first + size] for first in range(0, len(outages), size)]
        if not batches:
            return
        solved = parallel_map(solve, batches, workers=timeline.workers, label=_LABELS[method])
        losses = (loss for batch in solved for loss in batch)
        for index, loss in zip(indices, losses, strict=True):
            self._found[index] = loss
            self._methods[index] = loss.method
            self._yearly[index] = loss.per_year(self._outages[index])[DOUBTED]
            self._doubt[index] = loss.doubt

    def reduce_doubt(self, allowed: float) -> None:
        """Improve the estimates that remove most doubt for their work, until little is left.

        That goes in rounds, since the totals grow as losses are found.
        """
        while True:
            better = self._next_methods()
            work = self.work[better, np.arange(len(better))]
            needed = _beyond(self.doubts() * self._emphasis, work, allowed)
            if not len(needed):
                return
            work_so_far = work[needed].cumsum()
            half = np.searchsorted(work_so_far, work_so_far[-1] / 2)
            chosen = needed[: max(half, _SMALLEST_ROUND)]
            for method in (SUMMED, SIMULATED_UNTIL_SAFE, SIMULATED_IN_FULL):
                self.apply(method, chosen[better[chosen] == method])

    def settle_leaders(self) -> None:
        """Simulate those of the worst outages whose doubt could change their place."""
        for column in (DOUBTED.index(WITHOUT_WATER), DOUBTED.index(VOLUME)):
            yearly = self._yearly[:, column]
            least = np.sort(yearly)[-_LEADERS:][0]
            doubt = self._doubt[:, column]
            could_move = (yearly + doubt > least) & (doubt > 0.02 * least) & (least > 0)
            chosen = could_move & (self._methods < SIMULATED_UNTIL_SAFE)
            self.apply(SIMULATED_UNTIL_SAFE, np.flatnonzero(chosen))

    def reduce_error(self, checked: Check, aim: float) -> None:
        """Simulate in full the outages that seem to hold the error that a check has found."""
        is_estimate = self._methods != SIMULATED_IN_FULL
        suspicion = np.zeros(len(self._outages))
        downtime = np.array([outage.seconds_per_year for outage in self._outages])
        disturbed = disturbance(self._outages, self.losses)
        for size, weight in ((disturbed, 0.8), (self.doubts(), 0.19), (downtime, 0.01)):
            if size[is_estimate].any():
                suspicion += weight * size * is_estimate / size[is_estimate].sum()

        error = self.share_of_totals(checked.estimate, low_pressure_weight=0.0)
        allowed = suspicion.sum() * min(aim / error, 0.7)
        suspects = _beyond(suspicion, self.work[SIMULATED_IN_FULL], allowed)
        caught = self.share_of_totals(checked.found, low_pressure_weight=0.0) > aim / _LEAST_DRAWS
        self.apply(SIMULATED_IN_FULL, np.union1d(suspects, checked.drawn[caught]))

    def _next_methods(self) -> Ints:
        """Choose the method that would come next for each outage."""
        better = np.minimum(self._methods + 1, SIMULATED_IN_FULL)
        saves_little = self.work[SUMMED] > self.work[SIMULATED_UNTIL_SAFE] / 2
        is_unknown = np.isinf(self._doubt).any(axis=1)
        better[(better == SUMMED) & (saves_little | is_unknown)] = SIMULATED_UNTIL_SAFE
        return np.asarray(better)

    def _solver_of(self, method: int) -> tuple[Callable[[Sequence[Outage]], list[Loss]], int]:
        """Return the function of a method, and how many outages to give it at once."""
        timeline = self._timeline
        size = min(max(_HEADS_IN_A_BATCH // len(timeline.network.nodes), 1), _LARGEST_BATCH)
        if method == SCREENED:
            return partial(screen, timeline, self._layout), size
        if method == SUMMED:
            return partial(sum_snapshots, timeline, self._layout), max(size // 4, 1)
        return partial(simulate, timeline, in_full=method == SIMULATED_IN_FULL), 1


def _beyond(amounts: Floats, work: Floats, allowed: float) -> Ints:
    """Choose items, the best value for work first, until the rest add up to `allowed` at most."""
    order = np.argsort(-amounts / work, kind="stable")
    left_with_it = amounts[order][::-1].cumsum()[::-1]
    return np.asarray(order[left_with_it > allowed])


def _work_by_method(timeline: Timeline, outages: Sequence[Outage]) -> Floats:
    schedule = timeline.schedule
    times = timeline.intact.times
    steps_a_second = (len(times) - 1) / (times[-1] - times[0])
    longest = np.array([outage.durations[-1] for outage in outages])
    repairs = np.array([len(outage.durations) for outage in outages])
    moments = np.array([timeline.moments_within(duration) for duration in longest.tolist()])

    starts = len(schedule.starts)
    work = np.ones((SIMULATED_IN_FULL + 1, len(outages)))
    work[SUMMED] = np.where(longest <= LONGEST_SUMMED, _SNAPSHOT_WORK * moments, np.inf)
    work[SIMULATED_UNTIL_SAFE] = starts * (steps_a_second * longest + repairs)
    recovery = schedule.recovery if len(timeline.storage.nodes) else 0
    work[SIMULATED_IN_FULL] = (
        work[SIMULATED_UNTIL_SAFE] + starts * repairs * steps_a_second * recovery
    )
    return work
