"""What [OPTIONS] and [TIMES] share: rows that start with a key of one or two words."""

from __future__ import annotations

from typing import TypeVar

from rapidfuzz.distance import OSA

from ringmain.core.words import shorten
from ringmain.read.inp.draft import Draft, keyword
from ringmain.read.inp.sections import Row
from ringmain.read.log import Fault

Value = TypeVar("Value")


def match_key(tokens: list[str], keys: dict[str, str]) -> str | None:
    """The first key whose spelling, in the form that `keyword` takes, starts the row."""
    for key, spelling in keys.items():
        parts = spelling.split()
        if len(tokens) >= len(parts) and all(map(keyword, tokens, parts)):
            return key
    return None


def remember(draft: Draft, row: Row, settings: dict[str, Value], key: str, value: Value) -> None:
    if settings.get(key, value) != value:
        draft.note(
            "used the last value of settings that are given twice, as EPANET does", row, key.title()
        )
    settings[key] = value


def unknown_key(draft: Draft, row: Row, keys: dict[str, str]) -> None:
    """Another program's setting is skipped, but a slip in one of EPANET's would change the result."""
    for key in keys:
        typed = shorten(" ".join(row.tokens[: len(key.split())]))
        if OSA.distance(typed.upper(), key) <= max(1, len(key) // 4):
            raise Fault(f"{typed} is not a setting. Did you mean {key.title()}?")
    draft.note(
        f"skipped settings in [{row.section}] that EPANET lacks", row, " ".join(row.tokens[:4])
    )
