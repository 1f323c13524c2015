"""A process of its own for the work, so that a crash or a cancel leaves the server standing.

The server sends the name of a function of `web.tasks`, with its arguments, down a pipe. The worker
answers with any number of `_Progress` messages, and then with one `_Done` or `_Failed`. To cancel,
the server kills the worker and starts another.
"""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

from ringmain.core.errors import InputError, RingmainError
from ringmain.runtime.progress import Advance, Reporter, reporting_to

# Takes what the worker is doing, and the share of that which is done, if it is known.
ProgressCallback = Callable[[str, float | None], None]

_SECONDS_BETWEEN_CANCEL_CHECKS = 0.1
_SECONDS_BETWEEN_PROGRESS_MESSAGES = 0.1


class _Progress(NamedTuple):
    label: str
    share: float | None


class _Done(NamedTuple):
    value: Any


class _Failed(NamedTuple):
    error: RingmainError


_Message = _Progress | _Done | _Failed


class Worker:
    """Runs the functions of `web.tasks`, one at a time. It starts again after it has died."""

    def __init__(self) -> None:
        self._one_call_at_a_time = threading.Lock()
        self._closed = False
        self._start()

    def call(
        self,
        function: str,
        *arguments: object,
        on_progress: ProgressCallback | None = None,
        cancel: threading.Event | None = None,
    ) -> Any:
        """Call a function of `web.tasks` in the worker, and return what it returns.

        Raises RingmainError if the function fails, the worker dies, or `cancel` is set.
        """
        with self._one_call_at_a_time:
            if not self.process.is_alive() and not self._closed:
                self._start()
            with suppress(EOFError, OSError):  # the worker has died
                self._pipe.send((function, arguments))
                while cancel is None or not cancel.is_set():
                    if not self._pipe.poll(_SECONDS_BETWEEN_CANCEL_CHECKS):
                        continue
                    message: _Message = self._pipe.recv()
                    if isinstance(message, _Done):
                        return message.value
                    if isinstance(message, _Failed):
                        raise message.error
                    if on_progress:
                        on_progress(message.label, message.share)

            # The worker has died, or the call was cancelled.
            self._kill()
            if not self._closed:
                self._start()
            raise RingmainError(
                "The computation stopped without a result. "
                "It may have run out of memory; try it again."
            )

    def close(self) -> None:
        """End the process for good. A call that is under way raises RingmainError."""
        self._closed = True
        self._kill()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, workers_end = context.Pipe()
        self.process = context.Process(target=_serve_calls, args=(workers_end,), daemon=True)
        self.process.start()
        workers_end.close()  # so that the worker's death closes the pipe

    def _kill(self) -> None:
        self.process.kill()
        self.process.join()


# The rest of this module runs in the worker process.


def _serve_calls(pipe: Connection) -> None:
    """Answer one call after another, until the pipe closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server handles Ctrl-C
    threading.Thread(target=_exit_with_the_server, daemon=True).start()
    from ringmain.web import tasks  # slow to import, and the server itself does not need it

    send_lock = threading.Lock()  # an analysis may report progress from several threads

    def send(message: _Message) -> None:
        with send_lock:
            pipe.send(message)

    while True:
        try:
            function, arguments = pipe.recv()
        except (EOFError, OSError):
            return
        try:
            with reporting_to(_PipeReporter(send)):
                value = getattr(tasks, function)(*arguments)
                send(_Done(value))
        except Exception as error:
            if not isinstance(error, RingmainError | MemoryError):
                traceback.print_exc()
            send(_Failed(_plain_error(error)))


def _plain_error(error: Exception) -> RingmainError:
    """Return an error that holds only text for the user, and so can always be pickled."""
    if isinstance(error, InputError):
        return InputError(*error.problems)
    if isinstance(error, RingmainError):
        return RingmainError(str(error))
    return RingmainError(f"The computation failed: {error!r}.")


def _exit_with_the_server() -> None:
    """Wait for the server's process to end, even by a kill, and then end this one."""
    server = multiprocessing.parent_process()
    if server is not None:
        server.join()
        os._exit(1)


class _PipeReporter(Reporter):
    """Passes an analysis's messages and progress to the server."""

    def __init__(self, send: Callable[[_Message], None]) -> None:
        self._send = send
        self._last_sent = 0.0

    def say(self, message: str) -> None:
        self._send(_Progress(message, None))

    @contextmanager
    def task(self, label: str) -> Iterator[Advance]:
        def advance(share: float) -> None:
            now = time.monotonic()
            if now > self._last_sent + _SECONDS_BETWEEN_PROGRESS_MESSAGES:
                self._last_sent = now
                self._send(_Progress(label, share))

        advance(0.0)
        yield advance
