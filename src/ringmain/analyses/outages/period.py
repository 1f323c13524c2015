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
        steps = [study.require(states) for states in study.engine.history(INTACT, duration)]
        self._times = np.concatenate([states.time for states in steps])
        required = np.array([np.maximum(study.network.demand_at(time), 0) for time in self._times.tolist()])
        self._totals = required.sum(axis=1)
        self.required = np.diff(self._times) @ required[:-1] / duration
        # What a node must get, at each step of the intact run, not to count as short
        delivered = np.concatenate([states.outflow for states in steps])
        self._enough = np.where(required > 0, delivered - NOTICEABLE * required, -np.inf)
        self._junction = study.network.nodes.kind == "junction"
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
            volume += (states.time[0] - since) * last + np.einsum("i,ij", np.diff(states.time) * 1.0, delivered[:-1])
            since, last, within = states.time[-1], delivered[-1], states.time < end
            lowest = np.minimum(lowest, states.head[within].min(axis=0, initial=np.inf))
            if np.isnan(first) and (short := (delivered < self._enough[step]).any(axis=1) & within).any():
                first = float(states.time[short][0] - study.at)
            totals = self._totals[step]
            times.append(states.time - study.at)
            served.append(np.divide(delivered.sum(axis=1), totals, out=np.ones(len(step)), where=totals > 0).clip(0, 1))
            levels.append(states.head[:, self.tanks] - study.network.nodes.elevation[self.tanks])
        return Course(True, lowest, volume / self.duration, first, *map(np.concatenate, (times, served, levels)))
