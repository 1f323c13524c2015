"""Progress bars on standard error."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from ringmain.runtime.progress import Advance, Reporter

_PATIENCE = 0.4  # seconds before work earns a bar


class TerminalReporter(Reporter):
    """Shows messages, and a bar for work that takes a while, unless it is `quiet`."""

    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._busy = threading.Lock()

    def say(self, message: str) -> None:
        """Print a message."""
        if not self._quiet:
            super().say(message)

    @contextmanager
    def task(self, label: str) -> Iterator[Advance]:
        """Show a bar on a terminal, but only for the outermost piece of work."""
        if self._quiet or not sys.stderr.isatty() or not self._busy.acquire(blocking=False):
            yield lambda _share: None
            return
        columns = TextColumn(label), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
        bar = Progress(*columns, console=Console(stderr=True), transient=True)
        task = bar.add_task(label, total=1.0)
        began = time.monotonic()

        def advance(share: float) -> None:
            bar.update(task, completed=share)
            if time.monotonic() - began > _PATIENCE:
                bar.start()

        try:
            yield advance
        finally:
            bar.stop()
            self._busy.release()
