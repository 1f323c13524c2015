"""The tables that follow the outage shown through time, beside the intact run.

Both runs are put on one list of times. Flows hold through a step, so levels move in straight lines.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ringmain.analyses.outages.period import Course
from ringmain.core.arrays import Floats, Ints
from ringmain.model.network import Network
from ringmain.model.physics import Tank
from ringmain.results.tables import table

_EMPTY = 1e-6  # m over the minimum level


def timelines(
    network: Network, tanks: Sequence[Tank], course: Course, intact: Course
) -> dict[str, pd.DataFrame]:
    """Make the tables over time. Tanks come in the order of how far the outage lowers them."""
    times = np.union1d(course.times, intact.times)
    tables = {"timeline": _timeline(times, course, intact)}
    if not tanks:
        return tables

    nodes = [tank.node for tank in tanks]
    ids = np.array(network.nodes.ids, dtype=object)[nodes]
    min_levels = np.array([tank.low for tank in tanks]) - network.nodes.elevation[nodes]
    levels = _levels_at(times, course)
    intact_levels = _levels_at(times, intact)
    deepest_fall = (intact_levels - levels).max(axis=1).round(3)
    order = np.argsort(-deepest_fall, kind="stable")
    tables["tanks"] = table(
        id=ids[order].tolist(),
        level=course.levels[0, order],
        lowest_level=course.levels.min(axis=0)[order],
        intact_lowest_level=intact.levels.min(axis=0)[order],
        time_to_empty=_time_to_empty(course, min_levels)[order],
        intact_time_to_empty=_time_to_empty(intact, min_levels)[order],
    )
    tables["tank_levels"] = table(
        id=np.repeat(ids[order], len(times)).tolist(),
        time=np.tile(times, len(order)),
        level=levels[order].ravel(),
        intact_level=intact_levels[order].ravel(),
    )
    return tables


def _timeline(times: Ints, course: Course, intact: Course) -> pd.DataFrame:
    return table(
        time=times,
        served_fraction=_served_at(times, course),
        intact_served_fraction=_served_at(times, intact),
    )


def _served_at(times: Ints, course: Course) -> Floats:
    step = np.searchsorted(course.times, times, side="right") - 1
    return course.served[step]


def _levels_at(times: Ints, course: Course) -> Floats:
    """Interpolate the levels, with a row for each tank."""
    return np.array([np.interp(times, course.times, of_tank) for of_tank in course.levels.T])


def _time_to_empty(course: Course, min_levels: Floats) -> Floats:
    """Find when each tank first reaches its minimum level; NaN if it never does.

    One that starts there and fills at once does not count.
    """
    is_empty = course.levels <= min_levels + _EMPTY
    is_empty[0] &= is_empty[1]
    return np.where(is_empty.any(axis=0), course.times[is_empty.argmax(axis=0)], np.nan)
