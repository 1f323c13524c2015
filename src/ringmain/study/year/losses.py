"""Evaluates the outages of a year, and adds up their losses by asset, by pair and by node."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.study.events.checking import Check
from ringmain.study.events.evaluation import evaluate
from ringmain.study.events.losses import KEPT_BY_POINT, Loss, Outage, losing_points
from ringmain.study.events.scoring import TALLY_COLUMNS, VOLUME, WITHOUT_WATER
from ringmain.study.events.timeline import Timeline
from ringmain.study.year.pairs import Pair
from ringmain.study.year.rates import Rates
from ringmain.study.year.singles import Courses, Singles

_LEAST_EXCESS = 0.05  # of a pair's loss, under which it does no more harm than its two members


class Events(NamedTuple):
    """The solved events of one asset, a row for each."""

    outage: Ints
    start: Ints  # a place among the starts
    duration: Ints
    chance: Floats  # given that the asset fails
    totals: Floats


class Year(NamedTuple):
    """The losses of a year. Totals have the columns that `events.losses` describes."""

    singles: Singles
    single_losses: list[Loss]  # by outage
    per_failure: Floats  # the totals by component; NaN if it never fails, or was not solved
    per_year: Floats
    pairs: list[Pair]  # those that harm more together than apart
    pair_losses: list[Loss]  # what they cost beyond their two members
    pairs_tried: int
    unsolved: int  # events
    unsolved_pairs: list[Pair]
    check: Check

    @property
    def outages(self) -> list[Outage]:
        """The outages of single failures, and then those of pairs."""
        return self.singles.outages + [pair.together for pair in self.pairs]

    @property
    def losses(self) -> list[Loss]:
        """The loss of each of the `outages`."""
        return self.single_losses + self.pair_losses

    @property
    def by_pair(self) -> Floats:
        """The yearly totals of each pair."""
        both = zip(self.pairs, self.pair_losses, strict=True)
        rows = [loss.per_year(pair.together) for pair, loss in both]
        return np.reshape(rows, (len(rows), TALLY_COLUMNS))

    @property
    def totals(self) -> Floats:
        """The yearly totals of all single failures and pairs."""
        return np.asarray(np.nansum(self.per_year, axis=0) + self.by_pair.sum(axis=0))

    @property
    def unsolved_assets(self) -> Ints:
        """The components that have an event without a solution."""
        has_unsolved = np.array([loss.unsolved > 0 for loss in self.single_losses])
        courses = self.singles.courses
        return np.unique(courses.component[has_unsolved[courses.outage]])

    def events_of(self, component: int) -> Events:
        """List the events of an asset that has some."""
        courses = self.singles.courses
        first, last = np.searchsorted(courses.component, [component, component + 1])
        parts = []
        for _, outage, column, chance in zip(
            *(field[first:last] for field in courses), strict=True
        ):
            totals = self.single_losses[outage].totals[:, column]
            starts = np.flatnonzero(~np.isnan(totals[:, 0]) & (chance > 0))
            duration = self.singles.outages[outage].durations[column]
            alike = np.ones(len(starts), np.int64)
            each = alike * chance / max(len(starts), 1)
            parts.append(Events(alike * outage, starts, alike * duration, each, totals[starts]))
        events = Events._make(np.concatenate(field) for field in zip(*parts, strict=True))
        return events._replace(chance=events.chance / events.chance.sum())

    def by_point(self, points: int) -> Floats:
        """Return the yearly tally of each demand point."""
        tallies = np.zeros((points, KEPT_BY_POINT))
        for loss in self.losses:
            tallies[loss.points] += loss.by_point
        return tallies


def evaluate_year(
    timeline: Timeline,
    rates: Rates,
    singles: Singles,
    pairs: list[Pair],
    tolerance: float,
    seed: int,
) -> Year:
    """Find the losses of all single failures and pairs, within a `tolerance` of their sum."""
    of_pairs = [outage for pair in pairs for outage in (pair.together, *pair.alone)]
    losses, check = evaluate(timeline, singles.outages + of_pairs, tolerance, seed)
    single_losses = losses[: len(singles.outages)]

    per_failure = _per_failure(singles.courses, single_losses, len(rates.per_year))

    harmful = []
    excesses = []
    unsolved_pairs = []
    unsolved = sum(loss.unsolved for loss in single_losses)
    for index, pair in enumerate(pairs):
        first = len(singles.outages) + 3 * index
        together, one, other = losses[first : first + 3]
        excess = _excess(timeline, together, one, other)
        if excess.unsolved:
            unsolved += excess.unsolved
            unsolved_pairs.append(pair)
        judged = [WITHOUT_WATER, VOLUME]
        least = _LEAST_EXCESS * together.per_year(pair.together)[judged]
        if np.any(excess.per_year(pair.together)[judged] > least):
            harmful.append(pair)
            excesses.append(excess)
    return Year(
        singles=singles,
        single_losses=single_losses,
        per_failure=per_failure,
        per_year=per_failure * rates.per_year[:, np.newaxis],
        pairs=harmful,
        pair_losses=excesses,
        pairs_tried=len(pairs),
        unsolved=unsolved,
        unsolved_pairs=unsolved_pairs,
        check=check,
    )


def _per_failure(courses: Courses, losses: list[Loss], components: int) -> Floats:
    """Add up the courses of each asset that were solved; NaN if it has none."""
    totals = courses.totals(losses)
    is_solved = ~np.isnan(totals[:, 0])
    per_failure = np.zeros((components, TALLY_COLUMNS))
    weighted = courses.chance[:, np.newaxis] * totals
    np.add.at(per_failure, courses.component[is_solved], weighted[is_solved])
    per_failure[np.bincount(courses.component, courses.chance * is_solved, components) == 0] = (
        np.nan
    )
    return per_failure


def _excess(timeline: Timeline, together: Loss, one: Loss, other: Loss) -> Loss:
    """Take from the loss of an overlap what the two single failures have counted for that time."""
    totals = (together.totals - one.totals - other.totals).clip(0)
    points = np.arange(len(timeline.standards.nodes))
    by_point = np.zeros((len(points), KEPT_BY_POINT))
    by_point[together.points] = together.by_point
    by_point[one.points] -= one.by_point
    by_point[other.points] -= other.by_point
    return Loss(
        together.method, totals, *losing_points(points, by_point.clip(0)), together.doubt, 0.0
    )
