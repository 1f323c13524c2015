"""The records of an outage, and of what it costs."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.study.events.scoring import INTERRUPTED, TALLY_COLUMNS, VOLUME, WITHOUT_WATER

# The totals of an event are the columns of its tally, summed over customers. The last is replaced:
PEOPLE_WITHOUT_WATER = TALLY_COLUMNS - 1  # seconds, summed over people

KEPT_BY_POINT = INTERRUPTED + 1
"""How many columns of a tally are kept for each demand point."""

# The methods, from the quickest to the best
SCREENED = 0
SUMMED = 1
SIMULATED_UNTIL_SAFE = 2
SIMULATED_IN_FULL = 3


class Outage(NamedTuple):
    """Some links that are closed together, and how often that lasts how long."""

    links: Ints
    durations: Ints  # seconds, rising
    per_year: Floats  # by duration
    emphasis: float = 1.0  # a factor on its doubt, for one whose own figure is wanted

    @property
    def seconds_per_year(self) -> float:
        """For how long the links are closed in a year."""
        return float(self.per_year @ self.durations)


class Loss(NamedTuple):
    """What the events of one outage cost, as far as is known."""

    method: int
    totals: Floats  # by start, duration and column; NaN for a start that was not solved
    points: Ints  # the demand points that lose anything
    by_point: Floats  # the first columns of their tallies, summed over a year
    doubt: Floats  # in a year: customer seconds without water, volume, and those at low pressure
    drift: float  # the share of its volume by which some tank leaves its intact course

    @property
    def unsolved(self) -> int:
        """How many of the events have no figures."""
        return int(np.isnan(self.totals[:, :, 0]).sum())

    @property
    def per_failure(self) -> Floats:
        """The totals by duration and column, as a mean over the starts that were solved."""
        is_solved = ~np.isnan(self.totals[:, 0, 0])
        if not is_solved.any():
            return np.full(self.totals.shape[1:], np.nan)
        return np.asarray(self.totals[is_solved].mean(axis=0))

    def per_year(self, outage: Outage) -> Floats:
        """Return the totals of a year, by column. What was not solved counts as nothing."""
        return np.nan_to_num(outage.per_year @ self.per_failure)


class Weights(NamedTuple):
    """Who lives at each demand point."""

    customers: Floats
    population: Floats

    def of(self, points: Ints) -> Weights:
        """Select some of the points."""
        return Weights(self.customers[points], self.population[points])

    def totals(self, tallies: Floats) -> Floats:
        """Sum tallies over their demand points, which are the last axis but one."""
        totals = np.einsum("p,...pc->...c", self.customers, tallies)
        totals[..., VOLUME] = tallies[..., VOLUME].sum(axis=-1)
        without_water = tallies[..., WITHOUT_WATER]
        totals[..., PEOPLE_WITHOUT_WATER] = np.einsum("p,...p->...", self.population, without_water)
        return np.asarray(totals)


def no_loss(outage: Outage, starts: int) -> Loss:
    """Return the loss of an outage that costs nothing."""
    totals = np.zeros((starts, len(outage.durations), TALLY_COLUMNS))
    nobody = losing_points(np.zeros(0, np.int64), np.zeros((0, TALLY_COLUMNS)))
    return Loss(SIMULATED_IN_FULL, totals, *nobody, doubt=np.zeros(3), drift=0.0)


def losing_points(points: Ints, by_point: Floats) -> tuple[Ints, Floats]:
    """Keep the points that lose anything, and the columns that a `Loss` holds of them."""
    kept = by_point[:, :KEPT_BY_POINT]
    loses = kept.any(axis=1)
    return points[loses].astype(np.int32), kept[loses]
