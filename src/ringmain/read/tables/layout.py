"""Finds a sheet's header row, and from it what kind of table the sheet is."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ringmain.core.words import shorten
from ringmain.model.attack_scores import SCORES
from ringmain.model.costs import ESTIMATES, PipeCosts
from ringmain.read.limits import MAX_TITLE_ROWS
from ringmain.read.log import Log
from ringmain.read.tables.headers import (
    ATTRIBUTES,
    COLUMN_NAMES,
    COUNTS,
    OF_CLASSES,
    Header,
    compact,
)
from ringmain.read.tables.sheet import Cell, Sheet

FAILURE = ("probability", "availability", "rate", "length_rate", "downtime")
DIAMETERS = ("diameter", "min_diameter", "max_diameter")
# Kind of table -> (the fields that can say what a row is about, the fields that hold its values)
_KINDS = {
    "defaults": (("parameter",), ("value", "unit")),
    "links": (("link", "id"), (*FAILURE, "material", "capacity", "kind", *ATTRIBUTES)),
    "valves": (("link",), ("node",)),
    "critical customers": (("customer",), ("weight",)),
    "nodes": (("node",), (*FAILURE, "critical", "weight", *ATTRIBUTES)),
    "sources": (("source",), (*FAILURE, *ATTRIBUTES)),
    "classes": (("material", *DIAMETERS), (*FAILURE, "material", *DIAMETERS, *OF_CLASSES)),
    "pipe costs": (("max_diameter",), ("max_diameter", *PipeCosts._fields[1:])),
    "kinds": (("kind",), (*FAILURE, *ATTRIBUTES)),
}
DAMAGE = "damage"
_DAMAGE = ("link", "id", "node"), ("kind", "breaks", "downtime", "importance")
_SHEET_NAMES = {
    "defaults": "Parameter and Value",
    "elementsprobabilities": "Link ID and Probability",
    "sources": "Sources ID",
    "criticalcustomers": "Critical customer ID",
    "pipecosts": "as `ringmain template` does",
    "scores": "Asset ID, and S0 to S13",
    "endusers": "End user ID",
    "isolationvalves": "Link ID and Node ID",
}
_LISTS = {
    "sources": "source",
    "critical customers": "customer",
}  # tables that need nothing but their IDs
_MOST_COLUMNS = 2000
_NUMBER = re.compile(r"\s*[0-9.,]+\s*")


class Table(NamedTuple):
    sheet: Sheet
    kind: str
    header_row: int
    last_heading_row: int  # a row of units may follow the header
    key: int  # the column that names each row
    columns: dict[str, tuple[int, Header]]  # by field
    unnamed: tuple[int, ...]  # columns to the right of the key that have values and no header
    unit_columns: frozenset[int]
    key_header: Header

    def body(self) -> Iterator[tuple[int, dict[int, Cell]]]:
        header = next(cells for number, cells in self.sheet.rows if number == self.header_row)
        return (
            (n, cells)
            for n, cells in self.sheet.rows
            if n > self.last_heading_row and cells != header
        )


def header_score(cells: Iterable[Cell]) -> int:
    """How many different fields a row names. Scores do not count, since S1 and S2 are common IDs too."""
    texts = [
        cell for cell, _ in zip(cells, range(_MOST_COLUMNS), strict=False) if isinstance(cell, str)
    ]
    return len({header.field for header in map(COLUMN_NAMES.read, texts) if header} - SCORES.keys())


def find_table(
    sheet: Sheet, log: Log, *, expected: bool, also: tuple[str, ...] = (), kind: str | None = None
) -> Table | None:
    """Returns None for a sheet that holds no table of ours. That is an error if one was `expected`.

    `also` names further fields to read. A table is a list of damage only if that is given as its `kind`.
    """
    if not sheet.rows:
        return None
    number, cells = _header_row(sheet)
    texts = {
        column: cell
        for column, cell in cells.items()
        if isinstance(cell, str) and column < _MOST_COLUMNS
    }
    headers = {
        column: header for column, text in texts.items() if (header := COLUMN_NAMES.read(text))
    }
    fields, wanted = {header.field for header in headers.values()}, "Asset ID" if kind else ""
    kind = (kind if fields & set(_DAMAGE[0]) else None) if kind else _kind(sheet, fields)
    expected = expected or compact(sheet.name) in _SHEET_NAMES
    mistyped = _check_spelling(sheet, number, texts, headers, log, lenient=expected and not kind)
    if kind is None:
        if expected and not mistyped:
            wanted = wanted or _SHEET_NAMES.get(
                compact(sheet.name), "Link ID and Probability, or another pair from the manual"
            )
            log.error(
                sheet.place(number, min(cells)),
                f"no header row was recognised. Head the table {wanted}.",
            )
        return None

    keys, values = _KINDS.get(kind, _DAMAGE)
    keys = (_LISTS[kind], "node", "id") if kind in _LISTS else keys
    named = [
        column for field in keys for column, header in headers.items() if header.field == field
    ]
    key = (
        min(named, key=lambda column: _vagueness(headers[column]))
        if kind != "classes"
        else named[0]
    )
    if kind == DAMAGE and fields & {"link", "id"}:  # a node beside it says where the damage is
        key = min(
            (c for c in named if headers[c].field != "node"),
            key=lambda column: _vagueness(headers[column]),
        )
    last = _take_units(sheet, number, key, headers)
    columns: dict[str, tuple[int, Header]] = {}
    for column, header in headers.items():
        if (
            header.field in values + also
            and columns.setdefault(header.field, (column, header))[0] != column
        ):
            twin = columns[header.field][1].text
            log.error(
                sheet.place(number, column),
                f'"{header.text}" repeats the column "{twin}". Remove one.',
            )
        elif kind == "valves" and column != key and compact(header.text).startswith("valve"):
            columns["name"] = column, header
    used = {key, *(column for column, _ in columns.values())}
    units = frozenset(column for column, header in headers.items() if header.field == "unit")
    used |= {
        c + 1
        for field, (c, header) in columns.items()
        if c + 1 in units and field != "material" and not header.unit
    }
    for column, text in texts.items():
        if column not in used and not compact(text).startswith(("model", "note", "unnamed")):
            log.note(f"{sheet}: columns that were not used", shorten(text.strip()))
    filled = {column for n, row in sheet.rows if n > number for column in row}
    unnamed = tuple(sorted(c for c in filled - set(cells) if c > key))
    return Table(sheet, kind, number, last, key, columns, unnamed, units, headers[key])


def _vagueness(header: Header) -> int:
    """Of "Link ID", "Asset ID" and "Pipe name", the first is the likeliest to hold the model's IDs."""
    text = compact(header.text)
    if header.field in ("source", "customer", "parameter") or text.startswith(("link", "node")):
        return text.endswith("name")
    return (
        3
        if text.endswith("name") or header.field == "id" or text.startswith("valve")
        else 2 - text.endswith("id")
    )


def _take_units(sheet: Sheet, number: int, key: int, headers: dict[int, Header]) -> int:
    """Add to the headers the units that stand in a row under them. Returns the last row of the heading."""
    top = dict(sheet.rows[: MAX_TITLE_ROWS + 1])
    below = next((n for n in top if n > number), number)
    cells = {column: cell for column, cell in top[below].items() if cell != top[number].get(column)}
    if not cells or not all(
        isinstance(cell, str) and not _NUMBER.fullmatch(cell) for cell in cells.values()
    ):
        return number
    texts = {column: str(cell) for column, cell in cells.items() if column in headers}
    if key in texts and not headers[key].field.endswith("diameter") and compact(texts.pop(key)):
        return number
    found = {
        column: COLUMN_NAMES.with_unit(headers[column], text) for column, text in texts.items()
    }
    if not found or not all(found.values()):
        return number
    headers |= {column: header for column, header in found.items() if header}
    return below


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
        key=lambda row: (
            any(compact(str(cell)).endswith("id") for cell in row[1].values()),
            len(row[1]) > 1,
        ),
    )


def _kind(sheet: Sheet, fields: set[str]) -> str | None:
    if compact(sheet.name) == "endusers" and fields & {"node", "id"}:
        return "critical customers"
    for kind, key in _LISTS.items():
        if compact(sheet.name).removesuffix("s") == compact(kind).removesuffix("s") and fields & {
            key,
            "node",
            "id",
        }:
            return kind
    if {"link", "node"} <= fields and not (fields - {"kind"}) & set(_KINDS["links"][1]):
        return "valves"
    if "max_diameter" in fields and fields & set(PipeCosts._fields[1:]):
        return "pipe costs"
    if "customer" in fields:
        return "critical customers"
    for kind, (keys, values) in _KINDS.items():
        needed = {
            "defaults": {"value"},
            "classes": {*FAILURE, *OF_CLASSES},
            "sources": {"source"},
        }.get(kind, set(values))
        if fields & set(keys) and kind != "pipe costs":
            return kind if (fields - {"kind"}) & needed else None
    return None


def _check_spelling(
    sheet: Sheet,
    row: int,
    texts: dict[int, str],
    headers: dict[int, Header],
    log: Log,
    *,
    lenient: bool,
) -> bool:
    """A slip in a header would drop its column unnoticed, so a near miss of a missing field is an error."""
    present = {header.field.removeprefix("length_") for header in headers.values()}
    if not (present or lenient):
        return False
    if "link" in present:  # Node1 and Node2 are the link's ends
        present.add("node")
    found = False
    for column, text in texts.items():
        if (
            column not in headers
            and present & SCORES.keys()
            and re.match(r"\s*s[0-9]{2}\b", text, re.IGNORECASE)
        ):
            log.error(
                sheet.place(row, column),
                f'"{shorten(text.strip())}" is no score. They run from S0 to S13.',
            )
        near = None if column in headers else COLUMN_NAMES.nearest(text, 0.6 if lenient else 0.8)
        if not near or near[0] in present or compact(text) in map(compact, COUNTS):
            continue
        is_value = near[0] in (
            *FAILURE,
            "value",
            "capacity",
            "importance",
            "median_pgv",
            "breaks",
            "condition",
            *ESTIMATES,
        ) or (near[0] in DIAMETERS and not present & {"link", "id"})
        if (
            lenient
            or is_value
            or (near[0] in ("link", "node", "material") and present & set(FAILURE))
        ):
            message = f'the header "{shorten(text.strip())}" is not known. Did you mean {near[1]}?'
            log.error(sheet.place(row, column), message)
            found = True
    return found
