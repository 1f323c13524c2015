"""Sets of jobs. A set is an integer of any size, in which bit j is 1 if job j is in the set."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

# A row for each set and a column for each job, with 1 where the job is in the set.
Flags = NDArray[np.uint8]

NO_JOBS = 0


def all_jobs(job_count: int) -> int:
    """Return the set of every job."""
    return (1 << job_count) - 1


def with_job(jobs: int, job: int) -> int:
    """Return a set with one job added."""
    return jobs | (1 << job)


def without_job(jobs: int, job: int) -> int:
    """Return a set with one job taken out."""
    return jobs & ~(1 << job)


def as_flags(sets: list[int], job_count: int) -> Flags:
    """Return a row of flags for each set."""
    bytes_per_set = job_count // 8 + 1
    content = b"".join(jobs.to_bytes(bytes_per_set, "little") for jobs in sets)
    packed = np.frombuffer(content, np.uint8).reshape(-1, bytes_per_set)
    return np.unpackbits(packed, axis=1, count=job_count, bitorder="little")
