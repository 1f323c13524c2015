"""Reduces the time steps of an outage to one row, so that it can be scored like a snapshot."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.analyses.outages.tally import NOISE, NOTICEABLE
from ringmain.core.arrays import Floats, Ints
from ringmain.study.hydraulics import INTACT, HydraulicStudy


class Course(NamedTuple):
    """One outage over the period."""

    solved: bool
    head: Floats  # by node: the lowest; NaN if it was ever cut off
    outflow: Floats  # by node: the mean that customers got
    lost: Floats  # by node: the mean of what they got less than in the intact run, at the moments when it was less
    first_shortfall: float  # seconds from the start; NaN if there is none
    times: Ints  # from the start
    served: Floats  # the share of demand, by time
    levels: Floats  # by time and tank


class Period:
    def __init__(self, study: HydraulicStudy, duration: int) -> None:
        self._study, self.duration = study, duration
        self.tanks = np.array([tank.node for tank in study.physics.tanks], dtype=np.int64)
        self._customers = customers = np.unique(
            study.network.demands.node[study.network.demands.base != 0]
        )
        parts = []
        for states in map(study.require, study.engine.history(INTACT, duration)):
            required = np.array(
                [study.network.demand_at(time)[customers] for time in states.time.tolist()]
            ).clip(0)
            parts.append(
                (states.time, required, states.outflow[:, customers].clip(0).astype(np.float32))
            )
        self._times, self._required, self._delivered = map(np.concatenate, zip(*parts, strict=True))
        self._totals = self._required.sum(axis=1)
        self.required = self._by_node(np.diff(self._times) @ self._required[:-1] / duration)
        self.intact = self.follow(INTACT)

    def follow(self, outage: Ints) -> Course:
        study, end, first = self._study, self._study.at + self.duration, np.nan
        lowest, (volume, lost, last) = (
            np.full(len(self.required), np.inf),
            np.zeros((3, len(self._customers))),
        )
        since, times, served, levels = study.at, [], [], []
        for states in study.engine.history(outage, self.duration):
            if not states.solved.all():
                return Course(
                    False,
                    lowest,
                    lowest,
                    lowest,
                    np.nan,
                    np.zeros(0, np.int64),
                    np.zeros(0),
                    np.zeros(0),
                )
            delivered = states.outflow[:, self._customers].clip(0)
            # The two runs take different steps, and each holds its flows through a step.
            shared = self._times[slice(*np.searchsorted(self._times, [since, states.time[-1]]))]
            moments = np.union1d(np.append(since, states.time), shared)
            spans, step = np.diff(moments) * 1.0, self._step(moments[:-1])
            held = np.vstack([last, delivered])[
                np.searchsorted(states.time, moments[:-1], side="right")
            ]
            missing, required = self._delivered[step] - held, self._required[step]
            volume += np.einsum("i,ij", spans, held)
            lost += np.einsum("i,ij", spans, missing * (missing > NOISE * required))
            if np.isnan(first) and (short := (missing > NOTICEABLE * required).any(axis=1)).any():
                first = float(moments[short.argmax()] - study.at)
            since, last, totals = (
                states.time[-1],
                delivered[-1],
                self._totals[self._step(states.time)],
            )
            lowest = np.minimum(lowest, states.head[states.time < end].min(axis=0, initial=np.inf))
            times.append(states.time - study.at)
            served.append(
                np.divide(delivered.sum(axis=1), totals, out=np.ones(len(totals)), where=totals > 0)
            )
            levels.append(states.head[:, self.tanks] - study.network.nodes.elevation[self.tanks])
        means = self._by_node(volume / self.duration), self._by_node(lost / self.duration)
        shares = np.concatenate(served).clip(0, 1)
        return Course(
            True, lowest, *means, first, np.concatenate(times), shares, np.concatenate(levels)
        )

    def _step(self, times: Ints) -> Ints:
        return np.searchsorted(self._times, times, side="right") - 1

    def _by_node(self, values: Floats) -> Floats:
        spread = np.zeros(len(self._study.network.nodes))
        spread[self._customers] = values
        return spread
