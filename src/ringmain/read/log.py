"""Gathers a reader's errors, to list them all at once, and its repairs, to report each kind once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from ringmain.core import words
from ringmain.core.errors import InputError, did_you_mean

_MOST_ERRORS = 200
_MOST_EXAMPLES = 10
_GIVE_UP = 100_000


class Fault(Exception):
    """What is wrong with one row or cell. Whoever catches it knows the place."""


class Log:
    def __init__(self) -> None:
        self._errors: list[tuple[float, str]] = []
        self._error_count = 0
        self._examples: dict[str, list[str]] = {}
        self._counts: Counter[str] = Counter()

    def error(self, place: str, message: str, order: float = 0) -> None:
        self._error_count += 1
        if self._error_count <= _MOST_ERRORS:
            self._errors.append((order, words.printable(f"{place}: {message}")))
        elif self._error_count >= _GIVE_UP:
            self.raise_errors()

    def include(self, error: InputError) -> None:
        self._error_count += len(error.problems)
        self._errors += [(0, problem) for problem in error.problems]

    def hint(self, typed: str, known: Iterable[str]) -> str:
        """The nearest known text. The search is skipped for errors that will not be shown."""
        return did_you_mean(typed, known) if self._error_count < _MOST_ERRORS else ""

    def note(self, what: str, example: str = "") -> None:
        """Record a repair or an assumption. Those with the same `what` become one notice."""
        examples = self._examples.setdefault(what, [])
        if example:
            self._counts[what] += 1
            if len(examples) < _MOST_EXAMPLES:
                examples.append(example)

    @property
    def failed(self) -> bool:
        return self._error_count > 0

    def raise_errors(self) -> None:
        if self.failed:
            problems = [text for _, text in sorted(self._errors, key=lambda error: error[0])]
            if unlisted := self._error_count - len(problems):
                more = "More than " if self._error_count >= _GIVE_UP else ""
                problems.append(f"{more}{words.count(unlisted, 'further error')} not listed.")
            raise InputError(*problems)

    def notices(self) -> tuple[str, ...]:
        notices = []
        for what, examples in self._examples.items():
            more = self._counts[what] - len(examples)
            listed = words.listing(
                [*examples, f"{more:,} more"] if more else examples, _MOST_EXAMPLES + 1
            )
            notices.append(words.printable(f"{what}: {listed}." if examples else f"{what}."))
        return tuple(notices)
