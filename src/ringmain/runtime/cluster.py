"""Runs the items of a parallel map on the workers of a Dask cluster.

The work of a map, and each object that `travels_once`, is a parcel. A parcel is a worker plugin, since the scheduler
hands those exactly once to every worker, also to one that joins or restarts later.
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
from typing import Any

import cloudpickle
from distributed import Client, KilledWorker, WorkerPlugin, get_worker
from numba.core.dispatcher import Dispatcher

from ringmain.core.errors import InputError, RingmainError
from ringmain.core.version import __version__
from ringmain.runtime.progress import reporter

_MOST_ITEMS = 16  # in one task
_unpacking = threading.RLock()


class Parcel(WorkerPlugin):  # type: ignore[misc]
    def __init__(self, content: bytes) -> None:
        self.content, self.version, self.unpacked = content, __version__, None


class _Packer(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, stream: io.BytesIO, root: object, share: Callable[[object], str]) -> None:
        super().__init__(stream, 5)
        self._root, self._share = root, share

    def persistent_id(self, part: Any) -> Any:
        if isinstance(part, Dispatcher):  # by value, it would be compiled again
            return part.py_func.__module__, part.py_func.__name__
        return (
            self._share(part)
            if part is not self._root and getattr(type(part), "travels_once", False)
            else None
        )


class _Unpacker(pickle.Unpickler):
    def persistent_load(self, name: Any) -> Any:
        return (
            _unpacked(name) if isinstance(name, str) else getattr(import_module(name[0]), name[1])
        )


def _unpacked(name: str) -> Any:
    parcel: Any = get_worker().plugins[name]
    if parcel.version != __version__:
        raise RingmainError(
            f"A worker has Ringmain {__version__}, not {parcel.version}. Install the same everywhere."
        )
    with _unpacking:
        if parcel.unpacked is None:
            parcel.unpacked, parcel.content = _Unpacker(io.BytesIO(parcel.content)).load(), b""
    return parcel.unpacked


def _work_on(name: str, items: bytes) -> list[Any]:
    return list(map(_unpacked(name), pickle.loads(items)))


class Cluster:
    def __init__(self, client: Any, parcels: ExitStack) -> None:
        self._client, self._parcels, self._shared = client, parcels, dict[int, tuple[str, object]]()

    def map(self, work: Callable[[Any], Any], items: Sequence[Any]) -> Generator[Any]:
        """Dask runs a lost worker's tasks again on the others."""
        pending: deque[Any] = deque()
        with ExitStack() as stack:
            try:
                name, sent, threads = self._send(work, stack), 0, self._threads()
                stack.callback(
                    lambda: (
                        pending
                        and self._client.status == "running"
                        and self._client.cancel(list(pending))
                    )
                )
                while sent < len(items) or pending:
                    while sent < len(items) and len(pending) < 4 * threads:
                        some = items[
                            sent : sent + min(max(len(items) // (8 * threads), 1), _MOST_ITEMS)
                        ]
                        pending.append(
                            self._client.submit(_work_on, name, pickle.dumps(some), pure=False)
                        )
                        sent += len(some)
                    try:
                        outcomes = pending[0].result(timeout=5)
                    except TimeoutError:
                        threads = self._threads()
                        continue
                    pending.popleft()
                    yield from outcomes
            except KilledWorker:
                raise RingmainError(
                    "One task killed several workers. Give them more memory, and add --resume."
                ) from None
            except Exception as error:  # a client that has lost its scheduler fails in many ways
                if self._client.status == "running" and not isinstance(
                    error, CancelledError | OSError
                ):
                    raise
                raise RingmainError(
                    "The scheduler was lost. Start it again, and add --resume."
                ) from None

    def _threads(self) -> int:
        if not sum(self._client.nthreads().values()):
            reporter().say("Waiting for a worker to join the scheduler.")
            self._client.wait_for_workers(1)
        return max(int(sum(self._client.nthreads().values())), 1)

    def _share(self, part: object) -> str:
        if id(part) not in self._shared:
            self._shared[id(part)] = self._send(part, self._parcels), part
        return self._shared[id(part)][0]

    def _send(self, content: object, until: ExitStack) -> str:
        stream, name = (
            io.BytesIO(),
            f"ringmain {self._client.id} {type(content).__name__} {uuid.uuid4().hex}",
        )
        _Packer(stream, content, self._share).dump(content)
        until.callback(_withdraw, self._client, name)
        try:
            self._client.register_plugin(Parcel(stream.getvalue()), name=name)
        except ImportError:
            raise RingmainError(
                'A worker lacks Ringmain. Install "ringmain[cluster]" on every machine.'
            ) from None
        return name


def _withdraw(client: Any, name: str) -> None:
    with suppress(Exception):  # the scheduler may be gone, and a worker may never have had it
        if client.status == "running":
            client.unregister_worker_plugin(name)


@contextmanager
def connected(scheduler: Any) -> Iterator[Cluster]:
    """A client of the user's stays open."""

    def orphans(dask_scheduler: Any) -> list[str]:
        """The parcels of runs that were killed."""
        names = [name for name in dask_scheduler.worker_plugins if name.startswith("ringmain ")]
        return [name for name in names if name.split()[1] not in dask_scheduler.clients]

    with ExitStack() as stack:
        client: Any = scheduler
        if isinstance(scheduler, str):
            logger = logging.getLogger("distributed")  # it logs a traceback for what is then raised
            stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL)
            try:
                client = stack.enter_context(Client(scheduler, timeout=10, set_as_default=False))
            except (OSError, ValueError, TypeError, RuntimeError):
                raise InputError(
                    f"--scheduler: no Dask scheduler answers at {scheduler}. Give the address that `dask scheduler` "
                    "printed, such as tcp://HOST:8786."
                ) from None
        elif (
            not isinstance(scheduler, Client)
            or scheduler.status != "running"
            or scheduler.asynchronous
        ):
            raise InputError(
                "scheduler: give an address, or a Dask Client that is open and not asynchronous."
            )
        for name in client.run_on_scheduler(orphans):
            _withdraw(client, name)
        yield Cluster(client, stack)
