"""Writes every file of a result into a folder, so that all of them appear or none."""

from __future__ import annotations

import pickle
from collections import deque
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from threading import Thread

from ringmain.core.files import staged
from ringmain.export.file_writers import Writer, file_writers
from ringmain.export.writer_processes import WriterProcess
from ringmain.results.content import ResultContent
from ringmain.runtime.progress import Advance, reporter


def save(result: ResultContent, folder: Path, helpers: Sequence[WriterProcess] = ()) -> list[Path]:
    """Write the files of a result, and return their paths with the report first.

    The files wait in one queue. This process takes them from its front, and the helper processes
    take them from its back, where the figures are. A helper that fails puts its file back.
    """
    writers = file_writers(result)
    pickled_result = pickle.dumps(result, protocol=5) if helpers else b""
    queue = deque(writers)
    input_paths = [file.path for file in result.inputs]

    with (
        staged(folder, input_paths) as stage,
        reporter().task("Writing files") as advance,
        ExitStack() as cleanup,
    ):
        threads = []
        for helper in helpers:
            arguments = (helper, pickled_result, queue, stage)
            thread = Thread(target=_feed_helper, args=arguments, daemon=True)
            thread.start()
            threads.append(thread)
            # These run in reverse order: stopping the helper frees the thread that waits for it.
            cleanup.callback(thread.join)
            cleanup.callback(helper.stop)

        _write_queued(writers, queue, stage, advance)
        for thread in threads:
            thread.join()
        _write_queued(writers, queue, stage, advance)  # the files that helpers put back
        written = {path.name for path in stage.iterdir()}

    listed_files = [name for name in writers if name in written]
    figure_files = sorted(written - set(writers))
    return [folder / name for name in listed_files + figure_files]


def _write_queued(
    writers: dict[str, Writer], queue: deque[str], stage: Path, advance: Advance
) -> None:
    """Write files from the front of the queue in this process, until it is empty."""
    while True:
        try:
            name = queue.popleft()
        except IndexError:  # a test for emptiness would race with the other threads
            return
        writers[name](stage / name)
        advance(1 - len(queue) / len(writers))


def _feed_helper(
    helper: WriterProcess, pickled_result: bytes, queue: deque[str], stage: Path
) -> None:
    """Hand a helper files from the back of the queue, until it is empty or the helper fails."""
    if not helper.send_result(pickled_result):
        return
    while True:
        try:
            name = queue.pop()
        except IndexError:
            return
        if not helper.write(name, stage):
            queue.append(name)
            return
