"""Follows an outage through time, and reduces it to one row that is scored like a snapshot.

The intact run and the damaged one take different time steps, and each holds its flows through a
step. So they are compared over the intervals between the step times of both.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.core.units import Quantity
from ringmain.study.hydraulics import INTACT, Hydraulics
from ringmain.study.impacts import NOISE, NOTICEABLE
from ringmain.study.inputs import Inputs
from ringmain.study.notes import Notes
from ringmain.study.snapshot import seconds


class Course(NamedTuple):
    """One outage over the period. Unless it is `solved`, the other fields mean nothing."""

    solved: bool
    lowest_head: Floats
    """By node; NaN if it was ever cut off."""

    delivered: Floats
    """By node: the mean flow that its customers got."""

    lost: Floats
    """By node: the mean of what they got less than when intact. A gain makes up for no loss."""

    first_shortfall: float
    """Seconds from the start until some node loses noticeably; NaN if none does."""

    times: Ints
    """Of the time steps, in seconds from the start."""

    served: Floats
    """By time step: the share of demand that is delivered."""

    levels: Floats
    """By time step and tank."""


class _Intervals(NamedTuple):
    """Stretches of time in which neither run changes."""

    start: Ints
    length: Floats
    intact_step: Ints
    delivered: Floats
    """In the damaged run, by interval and customer."""


def outage_duration(
    inputs: Inputs, hydraulics: Hydraulics, given: Quantity | None, notes: Notes
) -> int:
    """Settle how many seconds each outage is followed for; 0 to solve it as it begins."""
    network = inputs.network
    duration = 0
    if given is not None:
        duration = seconds(given, network)
        notes.options_in_si["duration"] = duration
    if given is None or duration == 0:
        notes.assumptions.append(
            "Each outage is solved at the moment it begins, with tanks at their levels then."
        )
        if hydraulics.physics.rules:
            notes.notices.append(
                "Rules act only between time steps, so none answers an outage at the snapshot, "
                "by starting a standby pump for instance. Add --duration to let them."
            )
        return 0

    shown = inputs.show(duration, "time")
    notes.assumptions.append(
        f"Each outage lasts {shown}, through which patterns, controls and rules act. "
        "Flows are means over that time, and a node counts if it is affected at any moment."
    )
    if not given.unit:
        notes.notices.append(f"The duration was read as {shown}.")
    end = hydraulics.time + duration
    if end > network.duration:
        notes.notices.append(
            f"The model's duration is {words.clock(network.duration)}; it was run on to "
            f"{words.clock(end)}, with its patterns repeating."
        )
    return duration


class Period:
    """The time from the snapshot for a `duration`, with the intact run kept to compare with.

    Attributes:
        tanks: The node of each tank.
        required: The mean demand of each node.
        intact: The course with nothing failed.
    """

    def __init__(self, hydraulics: Hydraulics, duration: int) -> None:
        network = hydraulics.network
        self.duration = duration
        self.tanks = np.array([tank.node for tank in hydraulics.physics.tanks], dtype=np.int64)
        self._hydraulics = hydraulics
        self._customers = np.unique(network.demands.node[network.demands.base != 0])

        self._intact_times, self._intact_delivered = self._run_intact()
        self._required_by_step = np.empty(self._intact_delivered.shape)
        for step, time in enumerate(self._intact_times.tolist()):
            self._required_by_step[step] = network.demand_at(time)[self._customers].clip(0)
        self._total_by_step = self._required_by_step.sum(axis=1)

        required_volume = np.diff(self._intact_times) @ self._required_by_step[:-1]
        self.required = self._by_node(required_volume / duration)
        self.intact = self.follow(INTACT)

    def follow(self, outage: Ints) -> Course:
        """Simulate an outage to the end of the period, a few time steps at a time."""
        hydraulics = self._hydraulics
        start = hydraulics.time
        end = start + self.duration
        tank_bottoms = hydraulics.network.nodes.elevation[self.tanks]

        lowest_head = np.full(len(self.required), np.inf)
        delivered_volume = np.zeros(len(self._customers))
        lost_volume = np.zeros(len(self._customers))
        first_shortfall = np.nan
        times = []
        served = []
        levels = []
        last_time = start
        last_delivered = np.zeros(len(self._customers))
        for states in hydraulics.engine.history(outage, self.duration):
            if not states.solved.all():
                return self._unsolved()
            delivered = states.outflow[:, self._customers].clip(0)
            intervals = self._intervals(last_time, last_delivered, states.time, delivered)
            required = self._required_by_step[intervals.intact_step]
            missing = self._intact_delivered[intervals.intact_step] - intervals.delivered
            lost = missing * (missing > NOISE * required)
            delivered_volume += np.einsum("i,ij", intervals.length, intervals.delivered)
            lost_volume += np.einsum("i,ij", intervals.length, lost)
            if np.isnan(first_shortfall):
                is_short = (missing > NOTICEABLE * required).any(axis=1)
                if is_short.any():
                    first_shortfall = float(intervals.start[is_short.argmax()] - start)

            heads = states.head[states.time < end]  # the state at the very end lasts no time
            lowest_head = np.minimum(lowest_head, heads.min(axis=0, initial=np.inf))
            times.append(states.time - start)
            served.append(self._share_served(states.time, delivered))
            levels.append(states.head[:, self.tanks] - tank_bottoms)
            last_time = states.time[-1]
            last_delivered = delivered[-1]

        return Course(
            solved=True,
            lowest_head=lowest_head,
            delivered=self._by_node(delivered_volume / self.duration),
            lost=self._by_node(lost_volume / self.duration),
            first_shortfall=first_shortfall,
            times=np.concatenate(times),
            served=np.concatenate(served).clip(0, 1),
            levels=np.concatenate(levels),
        )

    def _run_intact(self) -> tuple[Ints, Floats]:
        """Return the times of the intact run's steps, and what each customer gets in each."""
        times = []
        delivered = []
        for states in self._hydraulics.engine.history(INTACT, self.duration):
            self._hydraulics.require_solved(states)
            times.append(states.time)
            # Single precision halves the memory, and is far finer than a loss that counts.
            delivered.append(states.outflow[:, self._customers].clip(0).astype(np.float32))
        return np.concatenate(times), np.concatenate(delivered)

    def _intervals(
        self, last_time: int, last_delivered: Floats, times: Ints, delivered: Floats
    ) -> _Intervals:
        """Cut the time from the last step before `times` to their end at the steps of both runs."""
        first, last = np.searchsorted(self._intact_times, [last_time, times[-1]])
        moments = np.union1d(np.append(last_time, times), self._intact_times[first:last])
        starts = moments[:-1]
        step = np.searchsorted(times, starts, side="right")  # 0 for the last step before `times`
        return _Intervals(
            start=starts,
            length=np.diff(moments).astype(float),
            intact_step=self._intact_step(starts),
            delivered=np.vstack([last_delivered, delivered])[step],
        )

    def _share_served(self, times: Ints, delivered: Floats) -> Floats:
        required = self._total_by_step[self._intact_step(times)]
        served = np.ones(len(times))  # where there is no demand
        np.divide(delivered.sum(axis=1), required, out=served, where=required > 0)
        return served

    def _intact_step(self, times: Ints) -> Ints:
        return np.searchsorted(self._intact_times, times, side="right") - 1

    def _by_node(self, of_customers: Floats) -> Floats:
        values = np.zeros(len(self._hydraulics.network.nodes))
        values[self._customers] = of_customers
        return values

    def _unsolved(self) -> Course:
        unknown = np.full(len(self.required), np.nan)
        return Course(
            solved=False,
            lowest_head=unknown,
            delivered=unknown,
            lost=unknown,
            first_shortfall=np.nan,
            times=np.zeros(0, np.int64),
            served=np.zeros(0),
            levels=np.zeros(0),
        )
