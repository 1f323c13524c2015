"""Turns an order of jobs into a schedule, a recovery curve and a loss.

The rule is list scheduling: whichever crew is free takes the next job in the order, and works on it
alone until it is done.
"""

from __future__ import annotations

from typing import NamedTuple, Protocol

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.kernels import kernel, step

# An order counts as better only if it lowers the loss by this share, which is more than rounding.
MIN_IMPROVEMENT = 1e-12
# Seconds. It stands in for a time of 0 wherever a time is divided by, or must not be 0.
MIN_TIME = 1e-9

_NO_JOB = -1


class Functionality(Protocol):
    """How well the system works with some of the jobs done. It is NaN where it is not known."""

    def of(self, sets: list[int]) -> Floats:
        """Return the functionality with each set of jobs done. A set has bit j for job j."""

    def along(self, sequence: Ints, counts: Ints) -> Floats:
        """Return the functionality with the jobs `sequence[:count]` done, for each count."""


class Work(NamedTuple):
    """The jobs to be done, and the number of crews that share them."""

    time: Floats  # by job: the seconds that it takes
    crews: int


class Schedule(NamedTuple):
    """Which crew does each job, and when. `assign` fills it in."""

    crew: Ints  # by job
    finish: Floats  # by job: the time at which it is done
    sequence: Ints  # the jobs in the order in which they finish
    current_job: Ints  # by crew, or -1 if it is idle; working space for `assign`

    @classmethod
    def empty(cls, work: Work) -> Schedule:
        """Return a schedule of the right size for the work, which is yet to be filled in."""
        job_count = len(work.time)
        return cls(
            crew=np.zeros(job_count, np.int64),
            finish=np.zeros(job_count),
            sequence=np.zeros(job_count, np.int64),
            current_job=np.zeros(work.crews, np.int64),
        )


class Recovery(NamedTuple):
    """An order, its schedule, and the curve of functionality that they give.

    The curve is a step function: the functionality is `levels[k]` from `times[k]` on.
    """

    order: Ints
    schedule: Schedule
    times: Floats
    levels: Floats

    @property
    def loss(self) -> float:
        """The area between the curve and its final level. It is NaN if a level is not known."""
        durations = np.diff(self.times)
        deficits = self.levels[-1] - self.levels[:-1]
        return float(durations @ deficits)


def recovery(functionality: Functionality, work: Work, order: Ints) -> Recovery:
    """Schedule the jobs in the given order, and find the functionality each time that it changes.

    Jobs that finish together make one step of the curve.
    """
    schedule = _schedule_of(work, order)
    time_of_count = np.append(0.0, schedule.finish[schedule.sequence])  # by the number of jobs done
    durations = np.diff(time_of_count, append=np.inf)
    lasting_counts = np.flatnonzero(durations > 0)
    levels = functionality.along(schedule.sequence, lasting_counts)
    return Recovery(order, schedule, time_of_count[lasting_counts], levels)


def start_times(work: Work, found: Recovery) -> Floats:
    """Return the time at which each job of a recovery begins, by its position in the order."""
    return found.schedule.finish[found.order] - work.time[found.order]


def time_to_finish(work: Work) -> float:
    """Return the time until all jobs are done, if the crews take the longest jobs first."""
    longest_first = np.argsort(-work.time)
    schedule = _schedule_of(work, longest_first)
    return float(schedule.finish.max(initial=0))


def least_loss(recoveries: list[Recovery]) -> Recovery:
    """Return the recovery with the least loss, or the first of those that tie to 11 digits.

    One that passes through an unknown state is chosen only if all do.
    """
    return min(recoveries, key=_comparable_loss)


def _comparable_loss(candidate: Recovery) -> float:
    loss = np.nan_to_num(candidate.loss, nan=np.inf)
    return float(f"{loss:.11g}")


def _schedule_of(work: Work, order: Ints) -> Schedule:
    schedule = Schedule.empty(work)
    _assign_from_python(work, order, schedule)
    return schedule


@kernel
def _assign_from_python(work: Work, order: Ints, schedule: Schedule) -> None:
    """Run `assign`, which is a step and so cannot be called from Python."""
    assign(work, order, schedule)


@step
def assign(work: Work, order: Ints, schedule: Schedule) -> None:
    """Fill in `schedule` for `order`, which holds every job once. What it held does not matter.

    If several crews finish together, the one with the lowest number takes the next job. The cost is
    O(jobs * crews).
    """
    job_count = len(order)
    crew_count = min(work.crews, job_count)
    current_job = schedule.current_job
    finish = schedule.finish

    for crew in range(crew_count):
        job = order[crew]
        current_job[crew] = job
        schedule.crew[job] = crew
        finish[job] = work.time[job]

    for done in range(job_count):
        # Find the crew that finishes first.
        free_crew = -1
        for crew in range(crew_count):
            job = current_job[crew]
            if job >= 0 and (free_crew < 0 or finish[job] < finish[current_job[free_crew]]):
                free_crew = crew
        finished_job = current_job[free_crew]
        schedule.sequence[done] = finished_job

        begun = done + crew_count
        if begun < job_count:
            job = order[begun]
            current_job[free_crew] = job
            schedule.crew[job] = free_crew
            finish[job] = finish[finished_job] + work.time[job]
        else:
            current_job[free_crew] = _NO_JOB
