"""Processes that write some of a result's files. They start early, and import what they need while the work goes on.

Writing holds the interpreter lock, so threads cannot share it. `multiprocessing` would run the user's script again.
"""

from __future__ import annotations

import pickle
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_START = "import sys; sys.path[:] = sys.argv[1:]; from ringmain.export.writer_processes import serve; serve()"


class Helper:
    def __init__(self) -> None:
        command, pipe = [sys.executable, "-c", _START, *sys.path], subprocess.PIPE
        self._process = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL
        )

    def take(self, pickled_result: bytes) -> bool:
        return self._ask(pickled_result)

    def write(self, name: str, folder: Path) -> bool:
        """False if it could not. The caller then tries, and meets the error itself."""
        return self._ask(pickle.dumps((name, folder)))

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self.stop()
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                assert pipe
                pipe.close()

    def _ask(self, message: bytes) -> bool:
        there, back = self._process.stdin, self._process.stdout
        assert there and back  # noqa: PT018
        try:
            there.write(message)
            there.flush()
            return back.read(1) == b"!"
        except OSError:
            return False


@contextmanager
def started(count: int) -> Iterator[list[Helper]]:
    with ExitStack() as stack:
        helpers = []
        with suppress(OSError):  # then the files are written without help
            for _ in range(count):
                helpers.append(Helper())
                stack.callback(helpers[-1].close)
        yield helpers


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    there, back, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    from ringmain.export.figures import warm_up
    from ringmain.export.folder import writers_of

    warm_up()
    writers = writers_of(pickle.load(there))
    while True:  # until the pipe closes
        back.write(b"!")
        back.flush()
        name, folder = pickle.load(there)
        writers[name](folder / name)
