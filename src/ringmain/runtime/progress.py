"""How long work tells the user that it is alive. The front end chooses what is shown."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

Advance = Callable[[float], None]


class Reporter:
    """Prints the rare message and shows no bars, which suits a script or a notebook."""

    def say(self, message: str) -> None:
        print(message, file=sys.stderr, flush=True)

    def task(self, label: str) -> AbstractContextManager[Advance]:
        """Open a piece of work. The function that it yields takes the share done so far."""
        return nullcontext(lambda _share: None)


_current: ContextVar[Reporter | None] = ContextVar("reporter", default=None)


def reporter() -> Reporter:
    return _current.get() or Reporter()


@contextmanager
def reporting_to(chosen: Reporter) -> Iterator[None]:
    token = _current.set(chosen)
    try:
        yield
    finally:
        _current.reset(token)
