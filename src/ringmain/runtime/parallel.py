"""The parallel map: on threads, since kernels release the interpreter lock, or on a cluster."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from contextvars import ContextVar, copy_context
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from ringmain.core.errors import InputError
from ringmain.runtime.checkpoint import Checkpoint
from ringmain.runtime.progress import reporter

if TYPE_CHECKING:
    from ringmain.runtime.cluster import Cluster

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
State = TypeVar("State")


class Running(NamedTuple):
    """Where the maps of an analysis run, and where they save their progress. Neither changes a result."""

    cluster: Cluster | None = None
    checkpoint: Checkpoint | None = None


_LOCAL = Running()
_running = ContextVar("running", default=_LOCAL)


def available_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def current_checkpoint() -> Checkpoint | None:
    return _running.get().checkpoint


@contextmanager
def running(
    scheduler: Any = None, checkpoint: str | PathLike[str] | None = None, resume: bool = False
) -> Iterator[None]:
    """What is not given stays as it was. The progress is removed if the block ends without an error."""
    if resume and checkpoint is None:
        raise InputError("resume: name the folder that holds the progress, as `checkpoint`.")
    cluster, saved = _running.get()
    with ExitStack() as stack:
        if scheduler is not None:
            try:
                from ringmain.runtime.cluster import connected
            except ImportError:
                raise InputError(
                    '--scheduler needs the cluster extra. Install it with: pip install "ringmain[cluster]"'
                ) from None
            cluster = stack.enter_context(connected(scheduler))
        own = None if checkpoint is None else Checkpoint(Path(checkpoint), resume)
        stack.callback(_running.reset, _running.set(Running(cluster, own or saved)))
        yield
        if own:
            own.remove()


def parallel_map(
    work: Callable[[Item], Outcome], items: Sequence[Item], *, workers: int | None, label: str
) -> list[Outcome]:
    """`work(item)` for every item, in order."""
    return parallel_fold(work, items, list[Outcome](), list.append, workers=workers, label=label)


def parallel_fold(
    work: Callable[[Item], Outcome], items: Sequence[Item], state: State, add: Callable[[State, Outcome], None], *,
    workers: int | None, label: str,
) -> State:  # fmt: skip
    """Add `work(item)` to the state for every item, in order, whatever the number of workers.

    Use the state that is returned, which may be a saved one; it holds only arrays, plain values and named tuples.
    `work` may run on another machine, so it must change nothing. Keep items short: Ctrl-C waits for those begun.
    """
    (cluster, checkpoint), done, save = _running.get(), 0, None
    if checkpoint:
        done, state, save = checkpoint.sweep(label, len(items), state)
    left = items[done:]
    outcomes = (
        cluster.map(work, left) if cluster and len(left) > 1 else _on_threads(work, left, workers)
    )
    with closing(outcomes), reporter().task(label) as advance:
        for outcome in outcomes:
            add(state, outcome)
            advance((done := done + 1) / len(items))
            if save:
                save(done, state)
    return state


def _on_threads(
    work: Callable[[Item], Outcome], items: Sequence[Item], workers: int | None
) -> Generator[Outcome]:
    workers = min(workers or available_cores(), max(1, len(items)))
    pending: deque[Future[Outcome]] = deque()
    pool, context = ThreadPoolExecutor(workers), copy_context()
    context.run(_running.set, _LOCAL)  # a map within an item is part of that item
    try:
        for done in range(len(items)):
            for item in items[done + len(pending) : done + 4 * workers]:
                pending.append(pool.submit(context.copy().run, work, item))
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
