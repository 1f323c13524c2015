"""The loss of every start and duration as a moving sum of snapshots.

That is exact while the tanks keep to their intact course, and no control answers the outage.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.study.events.exposure import DOUBTED
from ringmain.study.events.layout import Layout
from ringmain.study.events.losses import SUMMED, Loss, Outage, losing_points
from ringmain.study.events.scoring import TALLY_COLUMNS, WITHOUT_WATER, Changes, score_windows
from ringmain.study.events.timeline import Timeline

# The share of a loss by low pressure that is in doubt: where moments are thinned out, and for each
# share of its volume by which a tank drifts.
_DOUBT_OF_THINNING = 0.1
_DOUBT_OF_DRIFT = 3.0


class _Shortfalls(NamedTuple):
    """A sparse table of the points that are short in some snapshots, or in the intact run."""

    outage: Ints
    moment: Ints
    point: Ints
    lost_share: Floats
    pressure: Floats


class WindowSums(NamedTuple):
    """The first fields of a `Loss`, after its method."""

    totals: Floats
    points: Ints
    by_point: Floats


def sum_cut_off(timeline: Timeline, outage: Outage, points: Ints) -> WindowSums:
    """Return the loss of the points that have no path: all that the intact run gives them."""
    changes = Changes(points, np.ones((1, len(points))), np.full((1, len(points)), -np.inf))
    one_moment = np.zeros(len(timeline.moment_of_step), np.int64)
    return _sum_windows(timeline, outage, one_moment, changes)


def sum_snapshots(timeline: Timeline, layout: Layout, outages: Sequence[Outage]) -> list[Loss]:
    """Solve some outages at every kept moment that their events pass through, and sum those."""
    cut_off = [layout.effect_of(outage.links).cut_off for outage in outages]
    has_path = np.ones((len(outages), len(timeline.standards.nodes)), bool)
    for row, points in enumerate(cut_off):
        has_path[row, points] = False

    needed = np.array([timeline.moments_within(outage.durations[-1]) for outage in outages])
    tank_losses = np.zeros((len(outages), needed.max(), len(timeline.storage.nodes)))
    is_solved = np.ones(len(outages), bool)
    found = []
    for moment in range(needed.max()):
        rows = np.flatnonzero(needed > moment)
        states = timeline.moment(moment).snapshots([outages[row].links for row in rows.tolist()])
        is_solved[rows] &= states.solved
        step = timeline.kept_steps[moment]
        inflow = states.outflow[:, timeline.storage.nodes]
        tank_losses[rows, moment] = timeline.intact.tank_inflow[step] - inflow

        pressure = timeline.pressure_at_points(states.head)
        is_short = pressure < timeline.standards.enough_pressure
        is_short |= timeline.intact.pressure[step] < timeline.standards.enough_pressure
        place, point = np.nonzero(is_short & has_path[rows])
        delivered = states.outflow[place, timeline.standards.nodes[point]]
        lost_share = _lost_share(timeline, step, point, delivered)
        moments = np.full(len(point), moment)
        found.append(_Shortfalls(rows[place], moments, point, lost_share, pressure[place, point]))

    shortfalls = _Shortfalls._make(np.concatenate(column) for column in zip(*found, strict=True))
    losses = []
    for row, outage in enumerate(outages):
        certain = sum_cut_off(timeline, outage, cut_off[row])
        if is_solved[row]:
            changes = _changes(shortfalls, row, needed[row])
            losses.append(
                _summed_loss(timeline, layout, outage, certain, changes, tank_losses[row])
            )
        else:
            losses.append(Loss(SUMMED, *certain, doubt=np.full(3, np.inf), drift=1.0))
    return losses


def _lost_share(timeline: Timeline, step: int, points: Ints, delivered: Floats) -> Floats:
    required = timeline.intact.required[step, points]
    lost = timeline.intact.delivered[step, points] - delivered.clip(0)
    is_real = (np.abs(lost) > timeline.standards.noise * required) & (required > 0)
    return np.asarray(np.divide(lost, required, out=np.zeros(len(points)), where=is_real))


def _changes(shortfalls: _Shortfalls, outage: int, moments: int) -> Changes:
    """Spread one outage's part of the sparse table over its moments and points."""
    own = np.flatnonzero(shortfalls.outage == outage)
    points, place = np.unique(shortfalls.point[own], return_inverse=True)
    lost_share = np.zeros((moments, len(points)))
    pressure = np.full((moments, len(points)), np.nan)
    lost_share[shortfalls.moment[own], place] = shortfalls.lost_share[own]
    pressure[shortfalls.moment[own], place] = shortfalls.pressure[own]
    return Changes(points, lost_share, pressure)


def _summed_loss(
    timeline: Timeline,
    layout: Layout,
    outage: Outage,
    certain: WindowSums,
    changes: Changes,
    tank_losses: Floats,
) -> Loss:
    """Add the loss by low pressure to that of the points without a path, and judge the doubt."""
    # A point that the intact run leaves as short at a kept moment has lost nothing there.
    intact_pressure = timeline.intact.pressure[timeline.kept_steps[: len(changes.pressure)]]
    intact_grade = timeline.grade(intact_pressure[:, changes.points], changes.points)
    changes.pressure[timeline.grade(changes.pressure, changes.points) == intact_grade] = np.nan
    short = _sum_windows(timeline, outage, timeline.moment_of_step, changes)

    doubt, drift = _doubt_of_storage(timeline, outage, tank_losses)
    share_in_doubt = _DOUBT_OF_DRIFT * drift
    if not timeline.keeps_every_step:
        share_in_doubt += _DOUBT_OF_THINNING
    if layout.has_reactions:
        share_in_doubt = 1.0
    yearly = outage.per_year @ short.totals.mean(axis=0)
    yearly[WITHOUT_WATER] = timeline.margins.stakes[short.points] @ short.by_point[:, WITHOUT_WATER]
    return Loss(
        method=SUMMED,
        totals=certain.totals + short.totals,
        points=np.append(certain.points, short.points),
        by_point=np.vstack([certain.by_point, short.by_point]),
        doubt=doubt + min(share_in_doubt, 1.0) * yearly[DOUBTED],
        drift=drift,
    )


def _doubt_of_storage(
    timeline: Timeline, outage: Outage, tank_losses: Floats
) -> tuple[Floats, float]:
    """Return the yearly doubt from the tanks' deficits, and their largest drift."""
    if not len(timeline.storage.nodes):
        return np.zeros(3), 0.0
    schedule = timeline.schedule
    times = timeline.intact.times
    steps = timeline.intact.step_at(schedule.starts[-1:] + outage.durations[-1])[0] + 1
    moments = np.minimum(timeline.moment_of_step[:steps], len(tank_losses) - 1)
    lost_by_step = tank_losses[moments] * np.diff(times[: steps + 1])[:, np.newaxis]
    lost_so_far = np.vstack([np.zeros(lost_by_step.shape[1]), lost_by_step.cumsum(axis=0)])

    doubt = np.zeros(3)
    drift = 0.0
    for start in schedule.starts.tolist():
        first = np.searchsorted(times, start, side="right") - 1
        for duration, per_year in zip(outage.durations.tolist(), outage.per_year, strict=True):
            last = np.searchsorted(times, start + duration)
            course = lost_so_far[first : last + 1] - lost_so_far[first]
            seconds = (duration + schedule.recovery) / 2
            doubt += per_year * timeline.storage.doubt(course.max(axis=0), seconds)
            drift = max(drift, timeline.storage.drift(course[-1]))
    return doubt / len(schedule.starts), drift


def _sum_windows(
    timeline: Timeline, outage: Outage, moment_of_step: Ints, changes: Changes
) -> WindowSums:
    starts = timeline.schedule.starts
    totals = np.zeros((len(starts), len(outage.durations), TALLY_COLUMNS))
    by_point = np.zeros((len(changes.points), TALLY_COLUMNS))
    if len(changes.points):
        weights = timeline.weights.of(changes.points)
        for row, start in enumerate(starts.tolist()):
            tallies = score_windows(
                timeline.standards,
                timeline.service,
                moment_of_step,
                changes,
                start,
                outage.durations,
            )
            totals[row] = weights.totals(tallies)
            by_point += np.einsum("d,dpc->pc", outage.per_year, tallies)
    return WindowSums(totals, *losing_points(changes.points, by_point / len(starts)))
