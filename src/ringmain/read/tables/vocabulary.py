"""Recognises the text of a header, in any case and spacing, as a field and its unit."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from ringmain.model.assets import ANY_KIND
from ringmain.model.attack_scores import SCORES
from ringmain.read.tables.header_units import is_same_unit, parse_rate_unit, unit_of
from ringmain.read.tables.headers import COLUMNS, COUNT_NAMES, PARAMETERS, SECONDARY_FIELDS
from ringmain.read.tables.sheet import Cell

MAX_HEADER_COLUMNS = 2000  # headers further to the right are not looked at
_MAX_HEADER_LENGTH = 200

_SPACES_AND_PUNCTUATION = re.compile(r"[^\w%‰‱]|_")
_START_OF_UNIT = re.compile(r"[(\[/]|[ _]per[ _]")
# "S5" or "Score S5". Any words may follow the number.
_SCORE_HEADER = re.compile(
    r"\s*(?:score[\s_]*)?s[\s_]?(?P<number>1[0-3]|[0-9])(?![0-9a-z]|[.,/-][0-9])", re.IGNORECASE
)
_ASSET_KINDS = {
    "pipe": "pipe",
    "pump": "pump",
    "pumpingstation": "pump",
    "valve": "valve",
    "tank": "tank",
    "reservoir": "reservoir",
    "source": "reservoir",
    "junction": "junction",
    "all": ANY_KIND,
    "any": ANY_KIND,
    "default": ANY_KIND,
    "asset": ANY_KIND,
}


def compact(text: str) -> str:
    """Return text in lower case, without spaces or punctuation, and with "per" for a slash.

    >>> compact("Break rate (1/km/yr)")
    'breakrate1perkmperyr'
    """
    normal = unicodedata.normalize("NFKC", text[:_MAX_HEADER_LENGTH]).casefold()
    return _SPACES_AND_PUNCTUATION.sub("", normal.replace("/", "per"))


def asset_kind(text: str) -> str | None:
    """Return the kind that text such as "pump" or "All pumps" names, or None if it names none.

    "All assets" is `ANY_KIND`, which is empty.
    """
    singular = compact(text).removesuffix("s")
    if singular in _ASSET_KINDS:
        return _ASSET_KINDS[singular]
    return _ASSET_KINDS.get(singular.removeprefix("all"))


COMPACT_COUNT_NAMES = frozenset(map(compact, COUNT_NAMES))


class Header(NamedTuple):
    """A recognised column header, or the name of a parameter."""

    field: str
    unit: str = ""  # as `SPELLINGS` has it, or %, or a currency, or the compact unit of a rate
    text: str = ""  # as typed


class Spelling(NamedTuple):
    """One known way to write a field."""

    field: str
    text: str


class Vocabulary:
    """The spellings of a set of fields."""

    def __init__(self, fields: dict[str, list[str]]) -> None:
        self._has_break_counts = "breaks" in fields
        self._spellings: dict[str, Spelling] = {}  # by compact text
        for field, texts in fields.items():
            for text in texts:
                self._spellings[compact(text)] = Spelling(field, text)
        self._longest_first = sorted(self._spellings, key=len, reverse=True)

    def read(self, text: str) -> Header | None:
        """Return the field and unit that a header names, or None if it is not known.

        A header is a spelling, which may be followed by a unit that suits the field and by
        nothing else. If several spellings fit, the longest wins.
        """
        score = _SCORE_HEADER.match(unicodedata.normalize("NFKC", text[:_MAX_HEADER_LENGTH]))
        if score:
            return Header(f"s{score['number']}", "%" if "%" in text else "", text.strip())

        typed = compact(text)
        if self._has_break_counts and typed in COMPACT_COUNT_NAMES:
            return Header("breaks", "", text.strip())

        for name in filter(typed.startswith, self._longest_first):
            field = self._spellings[name].field
            unit = unit_of(field, name, ending=typed.removeprefix(name))
            if unit is None:
                continue
            if field == "rate" and _counts_by_length(unit):
                field = "length_rate"
            return Header(field, unit, text.strip())
        return None

    def with_unit(self, header: Header, unit: str) -> Header | None:
        """Return the header with a unit that stands in a cell of its own.

        None means that this is no unit of the field, or that the header has a different one.
        """
        if not compact(unit):
            return header
        if not header.unit:
            return self.read(f"{header.text} ({unit.strip()})")
        if is_same_unit(header.field, header.unit, compact(unit)):
            return header
        return None

    def nearest(self, text: str, similarity: float) -> Spelling | None:
        """Return the spelling that a header most resembles, with or without its unit.

        `similarity` is the least that counts, from 0 to 1. It is measured by the optimal string
        alignment distance, in which swapping two neighbouring letters is one edit.
        """
        without_unit = _START_OF_UNIT.split(text)[0]
        for typed in (text, without_unit):
            match = process.extractOne(
                compact(typed),
                self._longest_first,
                scorer=OSA.normalized_similarity,
                score_cutoff=similarity,
            )
            if match:
                name, _, _ = match
                return self._spellings[name]
        return None


def _counts_by_length(unit: str) -> bool:
    rate_unit = parse_rate_unit(unit)
    return rate_unit is not None and bool(rate_unit.length)


COLUMN_NAMES = Vocabulary(COLUMNS)
PARAMETER_NAMES = Vocabulary(PARAMETERS)


def count_fields(cells: Iterable[Cell]) -> int:
    """Count the different fields that a row names, which shows how much it looks like a header.

    Scores do not count, since S1 and S2 are common IDs too. Nor do secondary fields alone.
    """
    fields = set()
    for cell in islice(cells, MAX_HEADER_COLUMNS):
        header = COLUMN_NAMES.read(cell) if isinstance(cell, str) else None
        if header and header.field not in SCORES:
            fields.add(header.field)
    return 0 if fields <= SECONDARY_FIELDS else len(fields)
