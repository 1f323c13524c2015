"""Runs the items of a parallel map on the workers of a Dask cluster.

Large objects are sent to the workers apart from the tasks, as payloads: the function of each map,
and each object whose class is marked `travels_once`. A task carries only its items and the name of
its function's payload.

A payload is a worker plugin, because the scheduler hands a plugin exactly once to every worker,
also to one that joins or restarts later. Its name is `ringmain CLIENT TYPE UUID`.
"""

from __future__ import annotations

import io
import logging
import pickle
import threading
import uuid
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from typing import Any, NamedTuple, TypeVar

import cloudpickle
from distributed import Client, Future, KilledWorker, WorkerPlugin, get_worker
from numba.core.dispatcher import Dispatcher

from ringmain.core.errors import InputError, RingmainError
from ringmain.core.version import __version__
from ringmain.runtime.progress import reporter

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
# What stands in a pickle for an object: a payload's name, or a kernel's module and name.
_Reference = str | tuple[str, str]

_TASKS_PER_THREAD = 8  # a map is cut into at least this many tasks a thread, if it has the items
_MAX_ITEMS_PER_TASK = 16
_PENDING_PER_THREAD = 4  # tasks that are submitted ahead
_POLL_SECONDS = 5  # the workers are counted again when a task takes longer than this
_CONNECT_SECONDS = 10

# Reentrant, since unpickling one payload may need another.
_unpickling_lock = threading.RLock()


class Payload(WorkerPlugin):  # type: ignore[misc]
    """A pickled object that every worker holds, and unpickles when a task first needs it."""

    def __init__(self, content: bytes) -> None:
        self.content = content
        self.version = __version__  # of the client
        self.unpickled: object = None


class _PayloadPickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Pickles `root`, with references in place of kernels and of objects that travel once.

    `share` sends such an object as a payload of its own, and returns the payload's name.
    """

    def __init__(self, stream: io.BytesIO, root: object, share: Callable[[object], str]) -> None:
        super().__init__(stream, protocol=5)
        self._root = root
        self._share = share

    def persistent_id(self, part: Any) -> _Reference | None:
        if isinstance(part, Dispatcher):  # a kernel sent by value would be compiled again
            return part.py_func.__module__, part.py_func.__name__
        if part is not self._root and getattr(type(part), "travels_once", False):
            return self._share(part)
        return None


class _PayloadUnpickler(pickle.Unpickler):
    """Resolves, on a worker, the references that `_PayloadPickler` wrote."""

    def persistent_load(self, reference: _Reference) -> Any:
        if isinstance(reference, str):
            return _load_payload(reference)
        module, kernel_name = reference
        return getattr(import_module(module), kernel_name)


def _load_payload(name: str) -> Any:
    """Return the object in one of this worker's payloads."""
    payload = get_worker().plugins[name]
    if payload.version != __version__:
        raise RingmainError(
            f"A worker has Ringmain {__version__}, not {payload.version}. "
            "Install the same everywhere."
        )
    with _unpickling_lock:
        if payload.unpickled is None:
            payload.unpickled = _PayloadUnpickler(io.BytesIO(payload.content)).load()
            payload.content = b""
    return payload.unpickled


def _run_task(work_name: str, pickled_items: bytes) -> list[Any]:
    """On a worker, apply the function in the named payload to each item."""
    work = _load_payload(work_name)
    return [work(item) for item in pickle.loads(pickled_items)]


class _SharedObject(NamedTuple):
    payload_name: str
    original: object  # kept alive, so that no other object takes its `id`


class Cluster:
    """A connection to a Dask scheduler, which `connected` opens.

    Objects that travel once stay on the workers until `cleanup` is closed.
    """

    def __init__(self, client: Client, cleanup: ExitStack) -> None:
        self._client = client
        self._cleanup = cleanup
        self._shared: dict[int, _SharedObject] = {}  # by `id`

    def map(self, work: Callable[[Item], Outcome], items: Sequence[Item]) -> Generator[Outcome]:
        """Yield `work(item)` for every item, in order.

        If a worker is lost, Dask runs its tasks again on the others. Raises RingmainError if the
        scheduler is lost, or if one task kills several workers.
        """
        with ExitStack() as cleanup:
            try:
                yield from self._run_tasks(work, items, cleanup)
            except KilledWorker:
                raise RingmainError(
                    "One task killed several workers. Give them more memory, and add --resume."
                ) from None
            except Exception as error:  # a client that has lost its scheduler fails in many ways
                is_connection_error = isinstance(error, CancelledError | OSError)
                if self._client.status == "running" and not is_connection_error:
                    raise
                raise RingmainError(
                    "The scheduler was lost. Start it again, and add --resume."
                ) from None

    def _run_tasks(
        self, work: Callable[[Item], Outcome], items: Sequence[Item], cleanup: ExitStack
    ) -> Iterator[Outcome]:
        """Submit the items in tasks, a few ahead for each thread, and yield outcomes in order."""
        work_name = self._send(work, cleanup)
        threads = self._wait_for_threads()
        pending: deque[Future] = deque()
        cleanup.callback(self._cancel, pending)

        submitted = 0
        while submitted < len(items) or pending:
            while submitted < len(items) and len(pending) < _PENDING_PER_THREAD * threads:
                batch = items[submitted : submitted + _items_per_task(len(items), threads)]
                task = self._client.submit(_run_task, work_name, pickle.dumps(batch), pure=False)
                pending.append(task)
                submitted += len(batch)
            try:
                outcomes = pending[0].result(timeout=_POLL_SECONDS)
            except TimeoutError:
                threads = self._wait_for_threads()
                continue
            pending.popleft()
            yield from outcomes

    def _cancel(self, pending: deque[Future]) -> None:
        if pending and self._client.status == "running":
            self._client.cancel(list(pending))

    def _wait_for_threads(self) -> int:
        """Return the number of threads of all workers, after waiting for one if there is none."""
        if self._count_threads() == 0:
            reporter().say("Waiting for a worker to join the scheduler.")
            self._client.wait_for_workers(1)
        return max(self._count_threads(), 1)

    def _count_threads(self) -> int:
        return int(sum(self._client.nthreads().values()))

    def _share(self, part: object) -> str:
        """Send an object that travels once, unless it was sent, and return its payload's name."""
        if id(part) not in self._shared:
            name = self._send(part, self._cleanup)
            self._shared[id(part)] = _SharedObject(name, part)
        return self._shared[id(part)].payload_name

    def _send(self, content: object, cleanup: ExitStack) -> str:
        """Put an object on every worker until `cleanup` closes, and return its payload's name."""
        name = f"ringmain {self._client.id} {type(content).__name__} {uuid.uuid4().hex}"
        stream = io.BytesIO()
        _PayloadPickler(stream, content, self._share).dump(content)
        cleanup.callback(_remove_payload, self._client, name)
        try:
            self._client.register_plugin(Payload(stream.getvalue()), name=name)
        except ImportError:
            raise RingmainError(
                'A worker lacks Ringmain. Install "ringmain[cluster]" on every machine.'
            ) from None
        return name


@contextmanager
def connected(scheduler: object) -> Iterator[Cluster]:
    """Yield the cluster of a scheduler, which is given by its address or by a Dask client.

    At the end every payload is removed from the workers. A client of the user's stays open.
    """
    with ExitStack() as cleanup:
        if isinstance(scheduler, str):
            client = _open_client(scheduler, cleanup)
        elif _is_usable_client(scheduler):
            client = scheduler
        else:
            raise InputError(
                "scheduler: give an address, or a Dask Client that is open and not asynchronous."
            )
        _remove_orphaned_payloads(client)
        yield Cluster(client, cleanup)


def _open_client(address: str, cleanup: ExitStack) -> Client:
    """Connect to a scheduler until `cleanup` closes."""
    # Dask logs a traceback for each error that it then raises.
    logger = logging.getLogger("distributed")
    cleanup.callback(logger.setLevel, logger.level)
    logger.setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        return cleanup.enter_context(client)
    except (OSError, ValueError, TypeError, RuntimeError):
        raise InputError(
            f"--scheduler: no Dask scheduler answers at {address}. "
            "Give the address that `dask scheduler` printed, such as tcp://HOST:8786."
        ) from None


def _is_usable_client(client: object) -> bool:
    return isinstance(client, Client) and client.status == "running" and not client.asynchronous


def _items_per_task(item_count: int, threads: int) -> int:
    even_share = item_count // (_TASKS_PER_THREAD * threads)
    return min(max(even_share, 1), _MAX_ITEMS_PER_TASK)


def _remove_orphaned_payloads(client: Client) -> None:
    """Remove the payloads of runs that were killed, whose clients are no longer connected."""

    # A nested function is pickled by value, so the scheduler can run it without Ringmain.
    def find_orphans(dask_scheduler: Any) -> list[str]:
        orphans = []
        for name in dask_scheduler.worker_plugins:
            if name.startswith("ringmain "):
                client_id = name.split()[1]
                if client_id not in dask_scheduler.clients:
                    orphans.append(name)
        return orphans

    for name in client.run_on_scheduler(find_orphans):
        _remove_payload(client, name)


def _remove_payload(client: Client, name: str) -> None:
    with suppress(Exception):  # the scheduler may be gone, and a worker may never have had it
        if client.status == "running":
            client.unregister_worker_plugin(name)
