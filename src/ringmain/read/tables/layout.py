"""Finds a sheet's header row, and from it what kind of table the sheet is."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ringmain.core.words import shorten
from ringmain.read.limits import MAX_TITLE_ROWS
from ringmain.read.log import Log
from ringmain.read.tables.headers import COLUMN_NAMES, COLUMNS, Header, compact
from ringmain.read.tables.sheet import Cell, Sheet

FAILURE = ("probability", "availability", "rate", "length_rate", "downtime")
DIAMETERS = ("diameter", "min_diameter", "max_diameter")
# Kind of table -> (the fields that can say what a row is about, the fields that hold its values)
_KINDS = {
    "defaults": (("parameter",), ("value", "unit")),
    "links": (("link", "id"), (*FAILURE, "material")),
    "nodes": (("node",), FAILURE),
    "sources": (("source",), FAILURE),
    "classes": (("material", *DIAMETERS), (*FAILURE, "material", *DIAMETERS)),
}
_SHEET_NAMES = {
    "defaults": "Parameter and Value",
    "elementsprobabilities": "Link ID and Probability",
    "sources": "Sources ID",
}
_MOST_COLUMNS = 2000


class Table(NamedTuple):
    sheet: Sheet
    kind: str
    header_row: int
    key: int  # the column that names each row
    columns: dict[str, tuple[int, Header]]  # by field
    unnamed: tuple[int, ...]  # columns to the right of the key that have values and no header

    def body(self) -> Iterator[tuple[int, dict[int, Cell]]]:
        header = next(cells for number, cells in self.sheet.rows if number == self.header_row)
        return ((n, cells) for n, cells in self.sheet.rows if n > self.header_row and cells != header)


def header_score(cells: Iterable[Cell]) -> int:
    """How many different fields a row names."""
    texts = [cell for cell, _ in zip(cells, range(_MOST_COLUMNS), strict=False) if isinstance(cell, str)]
    return len({header.field for header in map(COLUMN_NAMES.read, texts) if header})


def find_table(sheet: Sheet, log: Log, *, expected: bool) -> Table | None:
    """Returns None for a sheet that holds no table of ours. That is an error if one was `expected`."""
    if not sheet.rows:
        return None
    number, cells = _header_row(sheet)
    texts = {column: cell for column, cell in cells.items() if isinstance(cell, str) and column < _MOST_COLUMNS}
    headers = {column: header for column, text in texts.items() if (header := COLUMN_NAMES.read(text))}
    kind = _kind(sheet, {header.field for header in headers.values()})
    expected = expected or compact(sheet.name) in _SHEET_NAMES
    mistyped = _check_spelling(sheet, number, texts, headers, log, lenient=expected and not kind)
    if kind is None:
        if expected and not mistyped:
            wanted = _SHEET_NAMES.get(compact(sheet.name), "Link ID and Probability, or another pair from the manual")
            log.error(sheet.place(number, min(cells)), f"no header row was recognised. Head the table {wanted}.")
        return None

    keys, values = _KINDS[kind]
    keys = ("source", "node", "id") if kind == "sources" else keys
    key = next(column for field in keys for column, header in headers.items() if header.field == field)
    columns: dict[str, tuple[int, Header]] = {}
    for column, header in headers.items():
        if header.field in values and columns.setdefault(header.field, (column, header))[0] != column:
            twin = columns[header.field][1].text
            log.error(sheet.place(number, column), f'"{header.text}" repeats the column "{twin}". Remove one.')
    used = {key, *(column for column, _ in columns.values())}
    for column, text in texts.items():
        if column not in used and not compact(text).startswith(("model", "note", "unnamed")):
            log.note(f"{sheet}: columns that were not used", shorten(text.strip()))
    filled = {column for n, row in sheet.rows if n > number for column in row}
    return Table(sheet, kind, number, key, columns, tuple(sorted(c for c in filled - set(cells) if c > key)))


def _header_row(sheet: Sheet) -> tuple[int, dict[int, Cell]]:
    """The first row that names two fields; whatever stands above it is a title."""
    top = sheet.rows[:MAX_TITLE_ROWS]
    scores = [header_score(cells.values()) for _, cells in top]
    if max(scores) > 1:
        return next(row for row, score in zip(top, scores, strict=True) if score > 1)
    named = [row for row, score in zip(top, scores, strict=True) if score]
    # A title such as "Sources" names a field too, but the header under it says ID, or has more cells.
    return max(
        named or [row for row in top if len(row[1]) > 1][:1] or top[:1],
        key=lambda row: (any(compact(str(cell)).endswith("id") for cell in row[1].values()), len(row[1]) > 1),
    )


def _kind(sheet: Sheet, fields: set[str]) -> str | None:
    if compact(sheet.name) in ("sources", "source") and fields & {"source", "node", "id"}:
        return "sources"
    for kind, (keys, values) in _KINDS.items():
        needed = {"defaults": {"value"}, "classes": set(FAILURE), "sources": {"source"}}.get(kind, set(values))
        if fields & set(keys):
            return kind if fields & needed else None
    return None


def _check_spelling(
    sheet: Sheet, row: int, texts: dict[int, str], headers: dict[int, Header], log: Log, *, lenient: bool
) -> bool:
    """A slip in a header would drop its column unnoticed, so a near miss of a missing field is an error."""
    present = {header.field.removeprefix("length_") for header in headers.values()}
    if not (present or lenient):
        return False
    found = False
    for column, text in texts.items():
        near = None if column in headers else COLUMN_NAMES.nearest(text, 0.6 if lenient else 0.8)
        if not near or near[0] in present or compact(text) in map(compact, COLUMNS["rate"][3:]):
            continue
        if lenient or near[0] in (*FAILURE, "value") or (near[0] in DIAMETERS and not present & {"link", "id"}) or (
            near[0] in ("link", "node", "material") and present & set(FAILURE)
        ):  # fmt: skip
            message = f'the header "{shorten(text.strip())}" is not known. Did you mean {near[1]}?'
            log.error(sheet.place(row, column), message)
            found = True
    return found
