"""The kernels that compare an event with the intact run, demand point by demand point.

A *tally* has a row for each demand point, and the columns below. Each moment is compared with the
same moment of the intact run. A point that is short even there can gain, for instance when a pump
starts earlier. Within one event its gains are set against its own losses, so that a shortage which
only moves in time costs nothing. One point's gain never makes up for another's loss.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.kernels import kernel, step

# The columns of a tally
WITHOUT_WATER = 0  # seconds
IN_LONG_INTERRUPTIONS = 1  # those of them that lie in long interruptions
LOW_PRESSURE = 2  # seconds
VOLUME = 3
INTERRUPTED = 4  # 1 if the point was without water at any time
AT_ONCE = 5  # 1 if that began with the failure
DELAY = 6  # else the seconds until it began
_STREAK = 7  # seconds of the present interruption
TALLY_COLUMNS = 8

_PRESSURE_MARGIN = 0.01  # m by which a pressure must fall under the service pressure to count


class Standards(NamedTuple):
    """What counts as a loss at each demand point."""

    nodes: Ints
    elevation: Floats
    service_pressure: Floats
    enough_pressure: Floats  # from which a point loses nothing
    no_water_pressure: float
    long_interruption: float
    noise: float  # the share of a demand that is within the solver's tolerance


class IntactService(NamedTuple):
    """What the intact run gives, by time step and demand point. `times` has one more entry."""

    times: Ints
    required: Floats
    delivered: Floats
    pressure: Floats


class Changes(NamedTuple):
    """What an outage does to some demand points, by kept moment and point."""

    points: Ints
    lost_share: Floats  # of the demand
    pressure: Floats  # -inf where it is cut off; NaN where it is graded as in the intact run


@kernel
def score_steps(
    standards: Standards,
    intact: IntactService,
    failed_at: int,
    times: Ints,
    head: Floats,
    outflow: Floats,
    tally: Floats,
) -> None:
    """Add some time steps of an event to its tally. Step k holds from `times[k]` to the next.

    The two runs take different steps, so the time is cut at those of both. The cost is a pass over
    the demand points for each piece.
    """
    intact_step = np.searchsorted(intact.times, times[0], side="right") - 1
    for row in range(len(times) - 1):
        now = times[row]
        while now < times[row + 1]:
            until = min(times[row + 1], intact.times[intact_step + 1])
            for point in range(len(standards.nodes)):
                node = standards.nodes[point]
                pressure = head[row, node] - standards.elevation[point]
                intact_pressure = intact.pressure[intact_step, point]
                enough = standards.enough_pressure[point]
                if pressure >= enough and intact_pressure >= enough:
                    tally[point, _STREAK] = 0.0
                    continue
                lost = intact.delivered[intact_step, point] - max(outflow[row, node], 0.0)
                if abs(lost) > standards.noise * intact.required[intact_step, point]:
                    tally[point, VOLUME] += lost * (until - now)
                _score_pressure(
                    standards,
                    point,
                    pressure,
                    intact_pressure,
                    now - failed_at,
                    until - now,
                    tally[point],
                )
            now = until
            if now == intact.times[intact_step + 1]:
                intact_step += 1


@kernel
def score_windows(
    standards: Standards,
    intact: IntactService,
    moment_of_step: Ints,
    changes: Changes,
    failed_at: int,
    durations: Ints,
) -> Floats:
    """Return a tally of the changed points for each of some rising durations, as a moving sum.

    In each intact time step, the outage does what it does at the moment that stands for that step.
    """
    tallies = np.zeros((len(durations), len(changes.points), TALLY_COLUMNS))
    intact_step = np.searchsorted(intact.times, failed_at, side="right") - 1
    now = failed_at
    for index in range(len(durations)):
        if index > 0:
            for place in range(len(changes.points)):
                for column in range(TALLY_COLUMNS):
                    tallies[index, place, column] = tallies[index - 1, place, column]
        end = failed_at + durations[index]
        while now < end:
            until = min(end, intact.times[intact_step + 1])
            moment = moment_of_step[intact_step]
            for place in range(len(changes.points)):
                point = changes.points[place]
                lost = changes.lost_share[moment, place] * intact.required[intact_step, point]
                delivered = intact.delivered[intact_step, point]
                lost = min(max(lost, delivered - intact.required[intact_step, point]), delivered)
                intact_pressure = intact.pressure[intact_step, point]
                pressure = changes.pressure[moment, place]
                tallies[index, place, VOLUME] += lost * (until - now)
                _score_pressure(
                    standards,
                    point,
                    intact_pressure if np.isnan(pressure) else pressure,
                    intact_pressure,
                    now - failed_at,
                    until - now,
                    tallies[index, place],
                )
            now = until
            if now == intact.times[intact_step + 1]:
                intact_step += 1
    for index in range(len(durations)):
        settle(tallies[index])
    return tallies


@kernel
def settle(tally: Floats) -> None:
    """Finish the tally of an event: a point that has gained on balance has lost nothing."""
    for row in tally:
        row[VOLUME] = max(row[VOLUME], 0.0)
        row[LOW_PRESSURE] = max(row[LOW_PRESSURE], 0.0)
        row[WITHOUT_WATER] = max(row[WITHOUT_WATER], 0.0)
        row[IN_LONG_INTERRUPTIONS] = min(row[IN_LONG_INTERRUPTIONS], row[WITHOUT_WATER])
        if row[WITHOUT_WATER] == 0:
            row[INTERRUPTED] = 0.0
            row[AT_ONCE] = 0.0
            row[DELAY] = 0.0


@step
def _score_pressure(
    standards: Standards,
    point: int,
    pressure: float,
    intact_pressure: float,
    elapsed: int,
    seconds: int,
    row: Floats,
) -> None:
    """Add a stretch of time at one pressure to a point's row of a tally. NaN means cut off."""
    if pressure >= standards.no_water_pressure:
        row[_STREAK] = 0.0
        service_pressure = standards.service_pressure[point]
        if intact_pressure < standards.no_water_pressure:
            row[WITHOUT_WATER] -= seconds
        elif intact_pressure >= service_pressure > pressure + _PRESSURE_MARGIN:
            row[LOW_PRESSURE] += seconds
        elif pressure >= service_pressure > intact_pressure + _PRESSURE_MARGIN:
            row[LOW_PRESSURE] -= seconds
        return
    if intact_pressure < standards.no_water_pressure:
        return

    if row[INTERRUPTED] == 0:
        row[INTERRUPTED] = 1.0
        row[AT_ONCE] = elapsed == 0
        row[DELAY] = elapsed
    was_long = row[_STREAK] >= standards.long_interruption
    row[_STREAK] += seconds
    row[WITHOUT_WATER] += seconds
    if was_long:
        row[IN_LONG_INTERRUPTIONS] += seconds
    elif row[_STREAK] >= standards.long_interruption:
        row[IN_LONG_INTERRUPTIONS] += row[_STREAK]
