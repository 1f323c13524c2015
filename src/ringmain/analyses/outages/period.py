"""Reduces the time steps of an outage to one row, so that it can be scored like a snapshot."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.analyses.hydraulic_study import INTACT, HydraulicStudy
from ringmain.analyses.outages.tally import NOTICEABLE
from ringmain.core.arrays import Floats, Ints


class Course(NamedTuple):
    """One outage over the period."""

    solved: bool
    head: Floats  # by node: the lowest; NaN if it was ever cut off
    outflow: Floats  # by node: the mean that customers got
    first_shortfall: float  # seconds from the start; NaN if there is none
    times: Ints  # from the start
    served: Floats  # the share of demand, by time
    levels: Floats  # by time and tank


class Period:
    def __init__(self, study: HydraulicStudy, duration: int) -> None:
        self._study, self.duration = study, duration
        self.tanks = np.array([tank.node for tank in study.physics.tanks], dtype=np.int64)
        self._junction = study.network.nodes.kind == "junction"
        self.required, since, last = np.zeros(len(self._junction)), study.at, np.zeros(len(self._junction))
        parts = []
        for states in map(study.require, study.engine.history(INTACT, duration)):
            required = np.array([np.maximum(study.network.demand_at(time), 0) for time in states.time.tolist()])
            self.required += _volume(since, last, states.time, required) / duration
            since, last = states.time[-1], required[-1]
            # What a node must get, at each step of the intact run, not to count as short
            enough = np.where(required > 0, states.outflow - NOTICEABLE * required, -np.inf).astype(np.float32)
            parts.append((states.time, required.sum(axis=1), enough))
        self._times, self._totals, self._enough = map(np.concatenate, zip(*parts, strict=True))
        self.intact = self.follow(INTACT)

    def follow(self, outage: Ints) -> Course:
        study, size = self._study, len(self.required)
        end, lowest, volume, first = study.at + self.duration, np.full(size, np.inf), np.zeros(size), np.nan
        since, last = study.at, np.zeros(size)
        times, served, levels = [], [], []
        for states in study.engine.history(outage, self.duration):
            if not states.solved.all():
                return Course(False, lowest, volume, np.nan, np.zeros(0, np.int64), np.zeros(0), np.zeros(0))
            step = np.searchsorted(self._times, states.time, side="right") - 1
            delivered = np.maximum(states.outflow, 0) * self._junction
            volume += _volume(since, last, states.time, delivered)
            since, last, within = states.time[-1], delivered[-1], states.time < end
            lowest = np.minimum(lowest, states.head[within].min(axis=0, initial=np.inf))
            if np.isnan(first) and (short := (delivered < self._enough[step]).any(axis=1) & within).any():
                first = float(states.time[short][0] - study.at)
            totals = self._totals[step]
            times.append(states.time - study.at)
            served.append(np.divide(delivered.sum(axis=1), totals, out=np.ones(len(step)), where=totals > 0).clip(0, 1))
            levels.append(states.head[:, self.tanks] - study.network.nodes.elevation[self.tanks])
        return Course(True, lowest, volume / self.duration, first, *map(np.concatenate, (times, served, levels)))


def _volume(since: int, last: Floats, times: Ints, flows: Floats) -> Floats:
    """What flows from `since` to the last of `times`. The flow `last` holds until the first."""
    return np.asarray((times[0] - since) * last + np.einsum("i,ij", np.diff(times) * 1.0, flows[:-1]))
