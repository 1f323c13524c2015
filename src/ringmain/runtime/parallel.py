"""The parallel map, through which every long loop goes.

It runs on threads, since kernels release the interpreter lock, or on a Dask cluster. Outcomes are
always taken in the order of their items. So the number of workers, a cluster and a resumed run
change no result.
"""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from contextvars import ContextVar, copy_context
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from ringmain.core.errors import InputError
from ringmain.runtime.checkpoint import Checkpoint, Sweep
from ringmain.runtime.progress import reporter

if TYPE_CHECKING:
    from ringmain.runtime.cluster import Cluster

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
State = TypeVar("State")

_PENDING_PER_THREAD = 4  # items that are submitted ahead, which bounds the outcomes in memory


class _Execution(NamedTuple):
    """Where the maps of an analysis run, and where they save their progress."""

    cluster: Cluster | None = None
    checkpoint: Checkpoint | None = None


_LOCAL_AND_UNSAVED = _Execution()
_execution = ContextVar("execution", default=_LOCAL_AND_UNSAVED)


def available_cores() -> int:
    """Return the number of processor cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):  # not on Windows or macOS
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def current_checkpoint() -> Checkpoint | None:
    """Return the checkpoint of the enclosing `running` block, or None if nothing is saved."""
    return _execution.get().checkpoint


@contextmanager
def running(
    scheduler: object = None, checkpoint: str | PathLike[str] | None = None, resume: bool = False
) -> Iterator[None]:
    """Choose where the parallel maps within the block run, and where they save their progress.

    `scheduler` is the address of a Dask scheduler, or a Dask client. `checkpoint` is a folder, and
    with `resume` the maps go on from the progress in it. What is not given stays as in the
    enclosing block. The progress is removed if the block ends without an error.
    """
    if resume and checkpoint is None:
        raise InputError("resume: name the folder that holds the progress, as `checkpoint`.")
    execution = _execution.get()
    with ExitStack() as cleanup:
        if scheduler is not None:
            cluster = cleanup.enter_context(_connect(scheduler))
            execution = execution._replace(cluster=cluster)
        own_checkpoint = None
        if checkpoint is not None:
            own_checkpoint = Checkpoint(Path(checkpoint), resume)
            execution = execution._replace(checkpoint=own_checkpoint)

        token = _execution.set(execution)
        cleanup.callback(_execution.reset, token)
        yield
        if own_checkpoint is not None:
            own_checkpoint.remove()


def _connect(scheduler: object) -> AbstractContextManager[Cluster]:
    # Imported late, because Dask is optional and slow to load.
    try:
        from ringmain.runtime.cluster import connected
    except ImportError:
        raise InputError(
            '--scheduler needs the cluster extra. Install it with: pip install "ringmain[cluster]"'
        ) from None
    return connected(scheduler)


def parallel_map(
    work: Callable[[Item], Outcome], items: Sequence[Item], *, workers: int | None, label: str
) -> list[Outcome]:
    """Return `work(item)` for every item, in order. The rules of `parallel_fold` apply."""
    outcomes: list[Outcome] = []
    return parallel_fold(work, items, outcomes, list.append, workers=workers, label=label)


def parallel_fold(
    work: Callable[[Item], Outcome],
    items: Sequence[Item],
    state: State,
    add: Callable[[State, Outcome], None],
    *,
    workers: int | None,
    label: str,
) -> State:
    """Call `add(state, work(item))` for every item, in order, and return the state.

    `workers` is the number of local threads, or None for one on each core. `label` names the work
    on its progress bar.

    - Use the state that is returned, which may be a saved one and not the one that was given.
    - The state may hold only arrays, plain values and named tuples, so that it can be saved.
    - `work` may run on another machine, so it must change nothing.
    - Keep items short, since Ctrl-C waits for those that have begun.
    """
    execution = _execution.get()
    if execution.checkpoint is None:
        sweep = Sweep(0, state)
    else:
        sweep = execution.checkpoint.sweep(label, len(items), state)

    remaining = items[sweep.done :]
    if execution.cluster is not None and len(remaining) > 1:
        outcomes = execution.cluster.map(work, remaining)
    else:
        outcomes = _map_on_threads(work, remaining, workers)

    with closing(outcomes), reporter().task(label) as advance:
        done = sweep.done
        for outcome in outcomes:
            add(sweep.state, outcome)
            done += 1
            advance(done / len(items))
            if sweep.save is not None:
                sweep.save(done, sweep.state)
    return sweep.state


def _map_on_threads(
    work: Callable[[Item], Outcome], items: Sequence[Item], workers: int | None
) -> Generator[Outcome]:
    """Yield `work(item)` for every item, in order. Closing it cancels the items not yet begun."""
    threads = min(workers or available_cores(), max(1, len(items)))
    # Each item sees the caller's context variables, such as its reporter. But a map within an item
    # is part of that item, so it neither goes to the cluster nor saves progress of its own.
    context = copy_context()
    context.run(_execution.set, _LOCAL_AND_UNSAVED)

    pending: deque[Future[Outcome]] = deque()
    pool = ThreadPoolExecutor(threads)
    try:
        for done in range(len(items)):
            submitted = done + len(pending)
            for item in items[submitted : done + _PENDING_PER_THREAD * threads]:
                pending.append(pool.submit(context.copy().run, work, item))
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
