"""The probability of resilience (Gay's Eq. 18 and 19), and the assets that take from it."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ringmain.analyses.resilience.estimates import Bills
from ringmain.analyses.resilience.options import ResilienceOptions
from ringmain.analyses.resilience.performance import Performance
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats
from ringmain.core.units import DAY
from ringmain.graph.sampling import share_error
from ringmain.study.study import Study

_SHORT = 0.99  # of its normal supply, under which a critical customer goes short


class Outcomes(NamedTuple):
    """By scenario."""

    performance: Floats  # NaN if it was not solved
    time: Floats
    cost: Floats

    @property
    def solved(self) -> Bools:
        return ~np.isnan(self.performance)

    def chance(self, passed: Bools) -> tuple[float, float]:
        """The share of the solved scenarios, and the reach of its 95 % interval, widened by those that are not."""
        solved, hits = int(self.solved.sum()), float(np.sum(passed & self.solved))
        if not solved:
            return np.nan, np.nan
        return hits / solved, float(share_error(np.array(hits), solved)) + 1 - solved / len(passed)


class Limits(NamedTuple):
    performance: float
    time: float
    cost: float

    def broken(self, outcomes: Outcomes) -> Bools:
        """A row for each limit."""
        return np.array(
            [
                outcomes.performance < self.performance,
                outcomes.time > self.time,
                outcomes.cost > self.cost,
            ]
        )

    def kept(self, outcomes: Outcomes) -> Bools:
        return np.asarray(~self.broken(outcomes).any(axis=0) & outcomes.solved)


def settle_limits(study: Study, options: ResilienceOptions) -> tuple[Limits, Limits]:
    """For the network, and for a critical customer."""
    times = {}
    for name in ("max_time", "critical_time"):
        if (given := getattr(options, name)) is not None:
            times[name] = study.settings[name] = study.seconds(given)
            if not given.unit:
                study.notices.append(
                    f"--{name.replace('_', '-')} was read as {given.value:g} hours."
                )
    stated = options.min_performance, times.get("max_time"), options.max_cost
    limits = Limits(
        *(
            usual if own is None else own
            for own, usual in zip(stated, (0.8, 10 * DAY, 100_000.0), strict=True)
        )
    )
    texts = "--min-performance 0.8", "--max-time 10d", "--max-cost 100000"
    if lacking := [text for own, text in zip(stated, texts, strict=True) if own is None]:
        study.notices.append(
            f"Limits that were not given are the thesis's examples: {words.listing(lacking)}."
        )
    least = (
        limits.performance if options.critical_performance is None else options.critical_performance
    )
    return limits, Limits(least, times.get("critical_time", limits.time), np.inf)


def of_customer(outcomes: Outcomes, share: Floats) -> Outcomes:
    """A customer that goes short does so until the whole recovery ends."""
    return Outcomes(share, outcomes.time * (share < _SHORT), outcomes.cost)


def grids(outcomes: Outcomes, limits: Limits) -> dict[str, dict[str, Any]]:
    """Up to twice the limits of time and cost, and through every limit of performance."""
    times, costs = (
        np.linspace(0, 2 * (limit or values.max() / 2), 11)
        for limit, values in zip(limits[1:], outcomes[1:], strict=True)
    )
    points = {
        "surface": [
            limits._replace(time=time, cost=cost)
            for time in np.unique(times)
            for cost in np.unique(costs)
        ],
        "performance_limits": [
            limits._replace(performance=least)
            for least in np.union1d(np.arange(21) / 20, limits.performance)
        ],
    }
    names = "min_performance", "max_time", "max_cost", "resilience", "resilience_error"
    return {
        table: dict(
            zip(
                names,
                np.array([(*point, *outcomes.chance(point.kept(outcomes))) for point in grid]).T,
                strict=True,
            )
        )
        for table, grid in points.items()
    }


def blame(
    performance: Performance, matrix: csr_array, bills: Bills, outcomes: Outcomes, limits: Limits
) -> Floats:
    """By component and limit, its part of the scenarios that are not resilient.

    A scenario is shared equally among the limits that it breaks. Each is shared among the failed assets by their
    loss of performance alone, their time, or their cost; equally where none has any.
    """
    broken = limits.broken(outcomes) & outcomes.solved
    parts, loss = (
        broken / np.maximum(broken.sum(axis=0), 1) / max(outcomes.solved.sum(), 1),
        np.zeros(matrix.shape[1]),
    )
    suspects = np.flatnonzero(broken[0] @ matrix)
    stakes = (parts[0] / np.maximum(matrix.sum(axis=1), 1)) @ matrix
    suspects = performance.worth_trying(suspects, stakes)
    loss[suspects] = np.nan_to_num(performance.undamaged - performance.alone(suspects)).clip(0)
    found = []
    for part, amounts in zip(
        parts, (csr_array(matrix * loss), bills.times, bills.costs), strict=True
    ):
        whole, count = amounts.sum(axis=1), np.maximum(matrix.sum(axis=1), 1)
        found.append(
            (part / np.where(whole > 0, whole, np.inf)) @ amounts
            + (part * (whole == 0) / count) @ matrix
        )
    return np.array(found)
