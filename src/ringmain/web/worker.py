"""A process of its own for the work, so that a crash or a cancel leaves the server standing."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ringmain.core.errors import InputError, RingmainError
from ringmain.runtime.progress import Advance, Reporter, reporting_to

Watch = Callable[[str, float | None], None]


class Worker:
    """Runs the functions of `web.tasks`, one at a time. It starts again after it has died."""

    def __init__(self) -> None:
        self._turn, self._closed = threading.Lock(), False
        self._start()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end,), daemon=True)
        self.process.start()
        far_end.close()

    def call(
        self,
        task: str,
        *arguments: Any,
        watch: Watch | None = None,
        stop: threading.Event | None = None,
    ) -> Any:
        with self._turn:
            if not (self.process.is_alive() or self._closed):
                self._start()
            try:
                self._pipe.send((task, arguments))
                while not (stop and stop.is_set()):
                    if not self._pipe.poll(0.1):
                        continue
                    kind, content = self._pipe.recv()
                    if kind == "done":
                        return content
                    if kind == "error":
                        raise content
                    if kind == "progress" and watch:
                        watch(*content)
            except (EOFError, OSError):
                pass
            self._end()
            if not self._closed:
                self._start()
            raise RingmainError(
                "The computation stopped without a result. It may have run out of memory; try it again."
            )

    def close(self) -> None:
        self._closed = True
        self._end()

    def _end(self) -> None:
        self.process.kill()
        self.process.join()


class _Relay(Reporter):
    def __init__(self, send: Callable[[Any], None]) -> None:
        self._send, self._sent = send, 0.0

    def say(self, message: str) -> None:
        self._send(("progress", (message, None)))

    @contextmanager
    def task(self, label: str) -> Iterator[Advance]:
        def advance(share: float) -> None:
            if (now := time.monotonic()) > self._sent + 0.1:
                self._sent = now
                self._send(("progress", (label, share)))

        advance(0.0)
        yield advance


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to handle
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    from ringmain.web import tasks

    sending = threading.Lock()

    def send(message: Any) -> None:
        with sending:
            pipe.send(message)

    while True:
        try:
            task, arguments = pipe.recv()
        except (EOFError, OSError):
            return
        try:
            with reporting_to(_Relay(send)):
                send(("done", getattr(tasks, task)(*arguments)))
        except InputError as error:
            send(("error", InputError(*error.problems)))
        except Exception as error:
            if not isinstance(error, RingmainError | MemoryError):
                traceback.print_exc()
            known = (
                str(error)
                if isinstance(error, RingmainError)
                else f"The computation failed: {error!r}."
            )
            send(("error", RingmainError(known)))


def _end_with_the_server() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
