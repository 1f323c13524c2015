"""Helper processes that write some of a result's files.

They start early, and import what they need while the analysis runs. Threads cannot share this
work, because writing holds the interpreter lock. `multiprocessing` is not used, because it would
run the user's script again.

A helper reads pickles from its standard input: first the result, and then the name and folder of
one file after another. It answers each with one byte. On any error it ends, without a word.

`ringmain --help` imports this module, so it must import nothing heavy at the top.
"""

from __future__ import annotations

import pickle
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_DONE = b"!"

# Its arguments are the parent's `sys.path`, so that both run the same code.
_HELPER_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[1:]; "
    "from ringmain.export.writer_processes import serve; serve()"
)


class WriterProcess:
    """A running helper process, as its parent sees it."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-c", _HELPER_PROGRAM, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        assert self._process.stdin is not None
        assert self._process.stdout is not None
        self._requests = self._process.stdin
        self._answers = self._process.stdout

    def send_result(self, pickled_result: bytes) -> bool:
        """Give the helper its result, and return whether it is ready to write the files."""
        return self._request(pickled_result)

    def write(self, name: str, folder: Path) -> bool:
        """Have the helper write one file, and return whether it did.

        If it did not, the caller should write the file itself, and so meet the error.
        """
        return self._request(pickle.dumps((name, folder)))

    def stop(self) -> None:
        """End the process. A request that is waiting then returns False."""
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        """End the process, and close its pipes."""
        self.stop()
        for pipe in (self._requests, self._answers):
            with suppress(OSError):
                pipe.close()

    def _request(self, message: bytes) -> bool:
        try:
            self._requests.write(message)
            self._requests.flush()
            return self._answers.read(1) == _DONE
        except OSError:
            return False


@contextmanager
def start_writers(count: int) -> Iterator[list[WriterProcess]]:
    """Start up to `count` helpers, and close them at the end of the block."""
    with ExitStack() as cleanup:
        helpers = []
        with suppress(OSError):  # the files are then written with less help, or none
            for _ in range(count):
                helper = WriterProcess()
                cleanup.callback(helper.close)
                helpers.append(helper)
        yield helpers


def serve() -> None:
    """Be a helper process: write the files that the parent asks for, until the pipe closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent handles Ctrl-C
    requests = sys.stdin.buffer
    answers = sys.stdout.buffer
    sys.stdout = sys.stderr  # so that nothing printed is taken for an answer

    from ringmain.export.figures import warm_up
    from ringmain.export.file_writers import file_writers

    warm_up()
    result = pickle.load(requests)
    writers = file_writers(result)
    while True:
        answers.write(_DONE)
        answers.flush()
        name, folder = pickle.load(requests)
        writers[name](folder / name)
