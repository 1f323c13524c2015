"""Messages and progress bars for long work.

The work talks to `reporter()`. A front end chooses what is shown, by passing its own subclass of
`Reporter` to `reporting_to`.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

# Takes the share of a task that is done so far, from 0 to 1.
Advance = Callable[[float], None]


class Reporter:
    """The default reporter. It prints messages and shows no bars, as suits a script or notebook."""

    def say(self, message: str) -> None:
        """Tell the user something while the work goes on."""
        print(message, file=sys.stderr, flush=True)

    def task(self, label: str) -> AbstractContextManager[Advance]:
        """Open a piece of work. The function that it yields takes the share done so far."""
        return nullcontext(lambda _share: None)


_current: ContextVar[Reporter | None] = ContextVar("reporter", default=None)


def reporter() -> Reporter:
    """Return the reporter of the enclosing `reporting_to` block, or else the default one."""
    return _current.get() or Reporter()


@contextmanager
def reporting_to(chosen: Reporter) -> Iterator[None]:
    """Send the messages and progress of all work within the block to the chosen reporter."""
    token = _current.set(chosen)
    try:
        yield
    finally:
        _current.reset(token)
