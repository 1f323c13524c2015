"""The errors that Ringmain raises, and spelling suggestions for their messages."""

from __future__ import annotations

from collections.abc import Iterable

_MAX_TEXT_LENGTH = 200  # characters of a user's text that are compared or shown
_MIN_SIMILARITY = 0.5  # on a scale from 0 to 1
_MAX_CANDIDATES = 50


class RingmainError(Exception):
    """Base of every error that Ringmain raises on purpose."""


class InputError(RingmainError, ValueError):
    """A model, table or option is wrong.

    `problems` holds one sentence for each fault, with its place.
    """

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class OutputError(RingmainError):
    """Results could not be written. Files from earlier runs are unchanged."""


def did_you_mean(typed: str, known: Iterable[str]) -> str:
    """Return " Did you mean X?" for the known text nearest to `typed`, or "" if none is near.

    Nearness is the optimal string alignment distance, which counts insertions, deletions,
    substitutions and swaps of neighbouring characters, here without regard to case. If several
    texts tie, the one with the longest common prefix is chosen.
    """
    # Imported late, so that `ringmain --help` does not load RapidFuzz.
    from rapidfuzz import process
    from rapidfuzz.distance import OSA, Prefix

    matches = process.extract(
        typed[:_MAX_TEXT_LENGTH],
        list(known),
        scorer=OSA.normalized_similarity,
        processor=str.casefold,
        score_cutoff=_MIN_SIMILARITY,
        limit=_MAX_CANDIDATES,
    )
    if not matches:
        return ""
    similarity = {text: score for text, score, _ in matches}
    nearest = max(similarity, key=lambda text: (similarity[text], Prefix.similarity(typed, text)))
    return f" Did you mean {nearest[:_MAX_TEXT_LENGTH]}?"
