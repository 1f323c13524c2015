"""The errors that Ringmain raises."""

from __future__ import annotations

from collections.abc import Iterable


class RingmainError(Exception):
    """Base of every error that Ringmain raises on purpose."""


class InputError(RingmainError, ValueError):
    """A model, table or option is wrong. `problems` holds one sentence for each fault, with its place."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class OutputError(RingmainError):
    """Results could not be written. Files from earlier runs are unchanged."""


def did_you_mean(typed: str, known: Iterable[str]) -> str:
    """Return " Did you mean X?" for the known text nearest to `typed`, or "" if none is near."""
    from rapidfuzz import process
    from rapidfuzz.distance import OSA, Prefix

    near = process.extract(
        typed[:200],
        list(known),
        scorer=OSA.normalized_similarity,
        processor=str.casefold,
        score_cutoff=0.5,
        limit=50,
    )
    best = max(near, key=lambda match: (match[1], Prefix.similarity(typed, match[0])), default=None)
    return f" Did you mean {best[0][:200]}?" if best else ""
