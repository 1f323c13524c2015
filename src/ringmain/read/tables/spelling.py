"""Reports headers that look mistyped, since a slip in a header would drop its column unnoticed."""

from __future__ import annotations

import re

from ringmain.core.words import shorten
from ringmain.model.attack_scores import SCORES
from ringmain.read.log import Log
from ringmain.read.tables.attributes import ATTRIBUTES
from ringmain.read.tables.headers import DIAMETER_FIELDS, FAILURE_FIELDS, SECONDARY_FIELDS
from ringmain.read.tables.sheet import Sheet
from ringmain.read.tables.vocabulary import COLUMN_NAMES, COMPACT_COUNT_NAMES, Header, compact

# How near a header must be to a spelling to be taken for a slip.
_SIMILARITY = 0.8
_SIMILARITY_IF_TABLE_IS_MISSING = 0.6

_LIKE_A_SCORE = re.compile(r"\s*s[0-9]{2}\b", re.IGNORECASE)


def report_typos(
    sheet: Sheet,
    row: int,
    texts: dict[int, str],
    headers: dict[int, Header],
    log: Log,
    *,
    table_is_missing: bool,
    needed_fields: tuple[str, ...],
) -> bool:
    """Log an error for each unknown header that nearly spells a field that the table lacks.

    `texts` are the cells of the header row, and `headers` those that were recognised, both by
    column. If a table was expected and none was recognised, looser likenesses count, and for any
    field. A slip in a secondary field matters only if it is among the `needed_fields`, for the
    table has nothing else to say. Returns whether a spelling was suggested.
    """
    present = {header.field.removeprefix("length_") for header in headers.values()}
    if present <= SECONDARY_FIELDS and not table_is_missing:
        return False
    if "link" in present:
        present.add("node")  # Node1 and Node2 are the link's ends, and no slips
    has_scores = not present.isdisjoint(SCORES)
    similarity = _SIMILARITY_IF_TABLE_IS_MISSING if table_is_missing else _SIMILARITY

    has_typo = False
    for column, text in texts.items():
        if column in headers:
            continue
        place = sheet.place(row, column)
        typed = shorten(text.strip())
        if has_scores and _LIKE_A_SCORE.match(text):
            log.error(place, f'"{typed}" is no score. They run from S0 to S13.')
        meant = COLUMN_NAMES.nearest(text, similarity)
        if meant is None or meant.field in present or compact(text) in COMPACT_COUNT_NAMES:
            continue
        is_needed = meant.field in SECONDARY_FIELDS and meant.field in needed_fields
        if table_is_missing or is_needed or _would_be_missed(meant.field, present):
            log.error(place, f'the header "{typed}" is not known. Did you mean {meant.text}?')
            has_typo = True
    return has_typo


def _would_be_missed(field: str, present: set[str]) -> bool:
    """Say whether losing a field matters to a table that has the `present` ones."""
    if field in ATTRIBUTES:
        return ATTRIBUTES[field].typo_is_error
    if field in DIAMETER_FIELDS:  # they define a class, but say nothing about a named link
        return present.isdisjoint(("link", "id"))
    if field in ("link", "node", "material"):  # failure data needs them as its key
        return not present.isdisjoint(FAILURE_FIELDS)
    return field in (*FAILURE_FIELDS, "value", "capacity", "breaks")
