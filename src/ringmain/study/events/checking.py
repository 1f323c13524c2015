"""Measures the error of the estimates, by simulating in full some events drawn at random.

An outage is drawn the more often the more error it may hold, and each error that is found is
divided by that chance. This is the estimator of Hansen and Hurwitz, and it has no bias.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.parallel import parallel_map
from ringmain.study.events.exposure import DOUBTED
from ringmain.study.events.losses import SIMULATED_IN_FULL, Loss, Outage
from ringmain.study.events.simulation import simulate_start
from ringmain.study.events.timeline import Timeline

_STANDARD_ERRORS = 1.645  # to the upper end of a one-sided interval of 95 %
_MOST_DRIFT = 0.2  # beyond which the pumps are out of step with the intact run in any case


class Check(NamedTuple):
    """The sum of the errors of all events in a year, without their signs, for each `DOUBTED`."""

    estimate: Floats
    bound: Floats  # which holds with a confidence of about 95 %
    drawn: Ints  # the outage of each draw
    found: Floats  # by draw: the yearly error of that outage, if its other starts were as wrong

    @classmethod
    def exact(cls) -> Check:
        """Return the check of estimates that were all simulated in full."""
        return cls(np.zeros(3), np.zeros(3), np.zeros(0, np.int64), np.zeros((0, 3)))


def disturbance(outages: Sequence[Outage], losses: Sequence[Loss]) -> Floats:
    """Weigh each estimate by how often and how far it leaves the tanks off their course.

    That shifts the times at which pumps switch, which no doubt covers.
    """
    drift = np.array([min(loss.drift, _MOST_DRIFT) for loss in losses])
    return np.asarray(drift * [outage.per_year.sum() for outage in outages])


def check(
    timeline: Timeline,
    outages: Sequence[Outage],
    losses: Sequence[Loss],
    doubts: Floats,
    draws: int,
    random: np.random.Generator,
) -> Check:
    """Draw outages and starts, and simulate them. `doubts` has one number for each outage."""
    is_estimate = np.array([loss.method != SIMULATED_IN_FULL for loss in losses])
    downtime = np.array([outage.seconds_per_year for outage in outages]) * is_estimate
    if not downtime.any():
        return Check.exact()
    sizes = (downtime, doubts * is_estimate, disturbance(outages, losses) * is_estimate)
    chance = np.mean([size / size.sum() for size in sizes if size.any()], axis=0)

    drawn = random.choice(len(outages), draws, p=chance)
    rows = random.integers(len(timeline.schedule.starts), size=draws)
    items = [
        (outages[index], int(timeline.schedule.starts[row]), losses[index].totals[row])
        for index, row in zip(drawn.tolist(), rows.tolist(), strict=True)
    ]
    work = partial(_yearly_error, timeline)
    found = np.array(parallel_map(work, items, workers=timeline.workers, label="Checking events"))
    sums = found / chance[drawn, np.newaxis]
    estimate = sums.mean(axis=0)
    spread = sums.std(axis=0, ddof=1) / np.sqrt(draws)
    return Check(estimate, estimate + _STANDARD_ERRORS * spread, drawn, found)


def _yearly_error(timeline: Timeline, item: tuple[Outage, int, Floats]) -> Floats:
    """If the simulation finds no solution, the whole estimate counts as error."""
    outage, start, estimated = item
    events = simulate_start(timeline, outage, start, in_full=True)
    simulated = np.zeros(estimated.shape)
    if events is not None:
        simulated = np.array([timeline.weights.totals(event.tally) for event in events])
    error = outage.per_year @ (simulated - np.nan_to_num(estimated))
    return np.abs(error[DOUBTED])
