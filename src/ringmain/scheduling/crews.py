"""What an order of jobs means: whichever crew is free takes the next."""

from __future__ import annotations

from typing import NamedTuple, Protocol

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.kernels import kernel, step


class Functionality(Protocol):
    """How well the system works with some jobs done. A set of jobs is a number, with bit j for job j."""

    def of(self, sets: list[int]) -> Floats:
        """NaN where it is not known."""

    def along(self, sequence: Ints, counts: Ints) -> Floats:
        """With the first so many jobs of the sequence done, for each of the counts."""


class Work(NamedTuple):
    time: Floats  # by job
    crews: int


class Schedule(NamedTuple):
    crew: Ints  # by job
    finish: Floats  # by job
    sequence: Ints  # the jobs as they finish
    busy: Ints  # by crew: its present job, or -1

    @classmethod
    def empty(cls, work: Work) -> Schedule:
        size = len(work.time)
        return cls(
            np.zeros(size, np.int64),
            np.zeros(size),
            np.zeros(size, np.int64),
            np.zeros(work.crews, np.int64),
        )


class Recovery(NamedTuple):
    """Functionality is `levels[k]` from `times[k]` on."""

    order: Ints
    schedule: Schedule
    times: Floats
    levels: Floats

    @property
    def loss(self) -> float:
        """The area between the curve and its final level."""
        return float(np.diff(self.times) @ (self.levels[-1] - self.levels[:-1]))


def recovery(functionality: Functionality, work: Work, order: Ints) -> Recovery:
    schedule = Schedule.empty(work)
    _assign(work, order, schedule)
    times = np.append(0.0, schedule.finish[schedule.sequence])
    counts = np.flatnonzero(np.diff(times, append=np.inf) > 0)
    return Recovery(order, schedule, times[counts], functionality.along(schedule.sequence, counts))


def time_to_finish(work: Work) -> float:
    """With the longest jobs first."""
    schedule = Schedule.empty(work)
    _assign(work, np.argsort(-work.time), schedule)
    return float(schedule.finish.max(initial=0))


def least_loss(recoveries: list[Recovery]) -> Recovery:
    """The first of the best. One that passes through an unknown state comes last."""
    return min(recoveries, key=lambda found: float(f"{np.nan_to_num(found.loss, nan=np.inf):.11g}"))


@kernel
def _assign(work: Work, order: Ints, schedule: Schedule) -> None:
    assign(work, order, schedule)


@step
def assign(work: Work, order: Ints, schedule: Schedule) -> None:
    crews, busy, finish = min(work.crews, len(order)), schedule.busy, schedule.finish
    for crew in range(crews):
        busy[crew], schedule.crew[order[crew]], finish[order[crew]] = (
            order[crew],
            crew,
            work.time[order[crew]],
        )
    for done in range(len(order)):
        first = -1
        for crew in range(crews):
            if busy[crew] >= 0 and (first < 0 or finish[busy[crew]] < finish[busy[first]]):
                first = crew
        ended = schedule.sequence[done] = busy[first]
        job = busy[first] = order[done + crews] if done + crews < len(order) else -1
        if job >= 0:
            schedule.crew[job], finish[job] = first, finish[ended] + work.time[job]
