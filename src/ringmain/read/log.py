"""Gathers a reader's errors, to list them all at once, and its repairs, to report each kind once.

A reader goes on after a faulty row, and calls `Log.raise_errors` before it uses what it has read.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from ringmain.core import words
from ringmain.core.errors import InputError, did_you_mean

_MOST_LISTED_ERRORS = 200
_MOST_COUNTED_ERRORS = 100_000  # reading stops here
_MOST_EXAMPLES = 10  # in one notice


class Fault(Exception):
    """What is wrong with one row or cell. The code that catches it adds the place."""


class _Error(NamedTuple):
    order: float
    text: str


class Log:
    """The errors and notices that arise while one input is read."""

    def __init__(self) -> None:
        self._errors: list[_Error] = []
        self._error_count = 0  # also counts those that are not listed
        self._examples: dict[str, list[str]] = {}  # by notice, in order of first occurrence
        self._example_counts: Counter[str] = Counter()

    def error(self, place: str, message: str, order: float = 0) -> None:
        """Record an error. Errors are listed by `order`, such as their line, and then as they came.

        Past a limit they are only counted, and past a second limit this raises `InputError`.
        """
        self._error_count += 1
        if self._error_count <= _MOST_LISTED_ERRORS:
            self._errors.append(_Error(order, words.printable(f"{place}: {message}")))
        elif self._error_count >= _MOST_COUNTED_ERRORS:
            self.raise_errors()

    def include(self, error: InputError) -> None:
        """Record the problems of an error that another reader raised, as they are worded."""
        self._error_count += len(error.problems)
        for problem in error.problems:
            self._errors.append(_Error(order=0, text=problem))

    def hint(self, typed: str, known: Iterable[str]) -> str:
        """Return " Did you mean X?" for the nearest known text, or "" if none is near.

        The search is skipped for an error that will not be listed.
        """
        if self._error_count >= _MOST_LISTED_ERRORS:
            return ""
        return did_you_mean(typed, known)

    def note(self, what: str, example: str = "") -> None:
        """Record a repair or an assumption. Those with the same `what` become one notice."""
        examples = self._examples.setdefault(what, [])
        if example:
            self._example_counts[what] += 1
            if len(examples) < _MOST_EXAMPLES:
                examples.append(example)

    @property
    def failed(self) -> bool:
        """Whether any error has been recorded."""
        return self._error_count > 0

    def raise_errors(self) -> None:
        """Raise one `InputError` with the recorded errors, if there are any."""
        if not self.failed:
            return
        errors = sorted(self._errors, key=lambda error: error.order)
        problems = [error.text for error in errors]
        unlisted = self._error_count - len(problems)
        if unlisted:
            further = words.count(unlisted, "further error")
            if self._error_count >= _MOST_COUNTED_ERRORS:
                further = f"More than {further}"
            problems.append(f"{further} not listed.")
        raise InputError(*problems)

    def notices(self) -> tuple[str, ...]:
        """Return one sentence for each kind of repair or assumption, with its first examples."""
        return tuple(words.printable(self._notice(what)) for what in self._examples)

    def _notice(self, what: str) -> str:
        examples = list(self._examples[what])
        if not examples:
            return f"{what}."
        unlisted = self._example_counts[what] - len(examples)
        if unlisted:
            examples.append(f"{unlisted:,} more")
        return f"{what}: {words.listing(examples, len(examples))}."
