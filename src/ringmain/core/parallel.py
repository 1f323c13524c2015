"""The parallel map. Kernels release the interpreter lock, so threads are enough."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

from ringmain.core.progress import reporter

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def available_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def parallel_map(
    work: Callable[[Item], Outcome], items: Sequence[Item], *, workers: int | None, label: str
) -> Iterator[Outcome]:
    """Yield `work(item)` for every item, in order, whatever the number of workers.

    Keep items short: Ctrl-C waits for those that have begun.
    """
    workers = min(workers or available_cores(), max(1, len(items)))
    pending: deque[Future[Outcome]] = deque()
    pool = ThreadPoolExecutor(workers)
    try:
        with reporter().task(label) as advance:
            for done in range(len(items)):
                for item in items[done + len(pending) : done + 2 * workers]:
                    pending.append(pool.submit(copy_context().run, work, item))
                yield pending.popleft().result()
                advance((done + 1) / len(items))
    finally:
        pool.shutdown(cancel_futures=True)
