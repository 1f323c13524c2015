"""A lower bound on the loss, where the functionality comes from hydraulics.

No zone gets water without a path, so the bound for the zones is a start. It is raised by two floors
under the deficit, both of which assume that a repair never lowers the service:

- While a job is not done, the deficit is at least that with only this job left.
- Until a time t, the deficit is at least that with every job done that takes less than t.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.scheduling.crews import Functionality, Work
from ringmain.scheduling.job_sets import NO_JOBS, all_jobs, without_job
from ringmain.scheduling.zones import Zones

_MAX_JOB_TIMES = 40  # at which the second floor is evaluated


class _Floor(NamedTuple):
    """In any order, the deficit is at least `deficit[k]` before the time `until[k]`."""

    deficit: Floats
    until: Floats


def hydraulic_bound(
    functionality: Functionality, zones: Zones, work: Work, zone_bound: float
) -> float:
    """Return a loss that no order can beat, if no repair lowers the service.

    The functionality of `zones` must never be below the hydraulic one, and `zone_bound` is a lower
    bound on the loss by them. The cost is one hydraulic solution for each job, and some 40 more.
    """
    job_count = len(work.time)
    all_done = all_jobs(job_count)
    all_but_one = [without_job(all_done, job) for job in range(job_count)]
    levels = functionality.of([all_done, *all_but_one])
    final_level = levels[0]
    deficit_without_job = np.nan_to_num(final_level - levels[1:])

    floor = _highest_of(
        _floor_from_single_jobs(work, deficit_without_job),
        _floor_from_short_jobs(functionality, work, final_level),
    )
    durations = np.diff(floor.until, prepend=0)
    floor_bound = durations @ floor.deficit

    # The zones never explain more of the deficit than at the start. What the floor has beyond that
    # adds to their bound.
    initial_zone_level, final_zone_level = zones.of([NO_JOBS, all_done])
    explained_by_zones = max(final_level - initial_zone_level, 0)
    beyond_zones = durations @ (floor.deficit - explained_by_zones).clip(min=0)

    # The zones count their deficit from their own final level, which may be higher. That excess is
    # taken off for as long as any order can last.
    excess_level = max(final_zone_level - final_level, 0)
    latest_finish = (work.time.sum() + (work.crews - 1) * work.time.max()) / work.crews
    correction = beyond_zones - excess_level * latest_finish

    return float(max(zone_bound + correction, floor_bound))


def _floor_from_single_jobs(work: Work, deficit_without_job: Floats) -> _Floor:
    """Until the k most missed jobs can all be done, the deficit is at least that of the k-th."""
    most_missed_first = np.argsort(-deficit_without_job)
    time = work.time[most_missed_first]
    if_evenly_shared = np.cumsum(time) / work.crews
    longest_so_far = np.maximum.accumulate(time)
    earliest_finish = np.maximum(if_evenly_shared, longest_so_far)
    return _Floor(deficit_without_job[most_missed_first], earliest_finish)


def _floor_from_short_jobs(functionality: Functionality, work: Work, final_level: float) -> _Floor:
    """Until a job's time has passed, only jobs that are shorter than it can be done."""
    shortest_first = np.argsort(work.time)
    sorted_times = work.time[shortest_first]
    _, shorter_counts = np.unique(sorted_times, return_index=True)  # by distinct time
    stride = len(shorter_counts) // _MAX_JOB_TIMES + 1
    shorter_counts = shorter_counts[::stride]

    levels = functionality.along(shortest_first, shorter_counts)
    return _Floor(np.nan_to_num(final_level - levels), sorted_times[shorter_counts])


def _highest_of(one: _Floor, other: _Floor) -> _Floor:
    """Merge two floors into a step function, whose times rise and whose deficits fall toward 0."""
    deficit = np.append(one.deficit, other.deficit).clip(min=0)
    until = np.append(one.until, other.until)
    by_time = np.argsort(until)
    # A floor that holds until a later time also holds before an earlier one.
    latest_first = deficit[by_time][::-1]
    highest = np.maximum.accumulate(latest_first)[::-1]
    return _Floor(highest, until[by_time])
