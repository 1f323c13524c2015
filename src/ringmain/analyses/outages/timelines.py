"""The tables that follow one outage through time."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.analyses.outages.period import Course, Period
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats
from ringmain.study.hydraulics import HydraulicStudy


def timelines(study: HydraulicStudy, period: Period, course: Course) -> dict[str, dict[str, Any]]:
    """Both runs on one list of times. Flows hold through a step, so levels move in straight lines."""
    times = np.union1d(course.times, period.intact.times)
    runs = {"": course, "intact_": period.intact}
    served = {
        f"{name}served_fraction": run.served[np.searchsorted(run.times, times, "right") - 1]
        for name, run in runs.items()
    }
    tables: dict[str, dict[str, Any]] = {"timeline": {"time": times, **served}}
    if not len(period.tanks):
        return tables
    levels = {
        name: np.array([np.interp(times, run.times, tank) for tank in run.levels.T])
        for name, run in runs.items()
    }
    floors = (
        np.array([tank.low for tank in study.physics.tanks])
        - study.network.nodes.elevation[period.tanks]
    )
    order = np.argsort(-(levels["intact_"] - levels[""]).max(axis=1).round(3), kind="stable")
    ids = np.array(study.network.nodes.ids, dtype=object)[period.tanks]
    if swinging := ids[_swings(study, course) | _swings(study, period.intact)].tolist():
        study.notices.append(
            f"The level of tank {words.listing(swinging)} swings up and down from one step to the next, so the figures "
            "over time are unreliable. Shorten the model's hydraulic time step, or merge tanks that stand side by side."
        )

    def time_to_empty(run: Course) -> Floats:
        empty = run.levels <= floors + 1e-6
        return np.where(empty.any(axis=0), run.times[empty.argmax(axis=0)], np.nan)[order]

    tables["tanks"] = {
        "id": ids[order].tolist(),
        "level": course.levels[0, order],
        "lowest_level": course.levels.min(axis=0)[order],
        "intact_lowest_level": period.intact.levels.min(axis=0)[order],
        "time_to_empty": time_to_empty(course),
        "intact_time_to_empty": time_to_empty(period.intact),
    }
    tables["tank_levels"] = {
        "id": np.repeat(ids[order], len(times)).tolist(),
        "time": np.tile(times, len(order)),
        **{f"{name}level": values[order].ravel() for name, values in levels.items()},
    }
    return tables


def _swings(study: HydraulicStudy, course: Course) -> Bools:
    """By tank: whether its level turned in six steps running, each time by a tenth of its range."""
    moves = np.diff(course.levels, axis=0) / [
        max(tank.high - tank.low, 1e-9) for tank in study.physics.tanks
    ]
    turns = np.cumsum((moves[1:] * moves[:-1] < 0) & (np.abs(moves[1:]) > 0.1), axis=0)
    return np.asarray((turns[6:] - turns[:-6] == 6).any(axis=0))
