"""What [OPTIONS] and [TIMES] share: rows that start with a key of one or two words.

Each has a table from its keys to their spellings, whose words are matched as in `keywords`.
"""

from __future__ import annotations

from typing import TypeVar

from rapidfuzz.distance import OSA

from ringmain.core.words import shorten
from ringmain.read.inp.draft import Draft
from ringmain.read.inp.keywords import is_keyword
from ringmain.read.inp.sections import Row
from ringmain.read.log import Fault

Value = TypeVar("Value")


def match_key(tokens: list[str], keys: dict[str, str]) -> str | None:
    """Return the first key whose spelling starts the row, or None if there is no such key."""
    for key, spelling in keys.items():
        key_words = spelling.split()
        if len(tokens) >= len(key_words) and all(map(is_keyword, tokens, key_words)):
            return key
    return None


def store_setting(
    draft: Draft, row: Row, settings: dict[str, Value], key: str, value: Value
) -> None:
    """Put a value in `settings`, with a notice if it replaces a different one."""
    if key in settings and settings[key] != value:
        what = "used the last value of settings that are given twice, as EPANET does"
        draft.note(what, row, key.title())
    settings[key] = value


def skip_unknown_setting(draft: Draft, row: Row, keys: dict[str, str]) -> None:
    """Skip another program's setting with a notice, but raise a `Fault` for a misspelled key.

    To skip a misspelled key would change the result. A key counts as misspelled if it is wrong in
    one letter, or in up to one letter in four.
    """
    for key in keys:
        word_count = len(key.split())
        typed = shorten(" ".join(row.tokens[:word_count]))
        if OSA.distance(typed.upper(), key) <= max(1, len(key) // 4):
            raise Fault(f"{typed} is not a setting. Did you mean {key.title()}?")
    note_skipped_setting(draft, row)


def note_skipped_setting(draft: Draft, row: Row) -> None:
    """Record that a row was left out because EPANET has no such setting."""
    what = f"skipped settings in [{row.section}] that EPANET lacks"
    draft.note(what, row, " ".join(row.tokens[:4]))
