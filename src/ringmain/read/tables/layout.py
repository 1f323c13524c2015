"""Finds the table in a sheet: its header row, its kind, its key column and its other columns."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ringmain.core.words import shorten
from ringmain.read.limits import MAX_TITLE_ROWS
from ringmain.read.log import Log
from ringmain.read.tables.headers import CUSTOMER_FIELDS, SECONDARY_FIELDS
from ringmain.read.tables.secondary_columns import (
    choose_secondary_columns,
    customer_name_column,
    without_counts_in_words,
)
from ringmain.read.tables.sheet import Row, Sheet
from ringmain.read.tables.spelling import report_typos
from ringmain.read.tables.table_kinds import (
    CRITICAL_CUSTOMERS,
    DAMAGE,
    HEADERS_BY_SHEET_NAME,
    NODES,
    PIPE_CLASSES,
    VALVES,
    TableKind,
    kind_by_primary_fields,
    recognise_kind,
)
from ringmain.read.tables.vocabulary import (
    COLUMN_NAMES,
    MAX_HEADER_COLUMNS,
    Header,
    compact,
    count_fields,
)

_NUMBER = re.compile(r"\s*[0-9.,]+\s*")
# Columns whose headers start like this are for people to read, and get no notice.
_REMARK_HEADERS = ("model", "note", "unnamed")


class Column(NamedTuple):
    """A column that is read."""

    position: int  # counted from 0
    header: Header


class Table(NamedTuple):
    """Where a table's parts lie in its sheet. Rows are counted from 1, and columns from 0."""

    sheet: Sheet
    kind: TableKind
    header_row: int
    last_heading_row: int  # a row of units may follow the header
    key: Column  # the column that names each row
    columns: dict[str, Column]  # by field
    unit_columns: frozenset[int]  # those headed "Unit"
    headless_columns: tuple[int, ...]  # those right of the key that have values and no header

    def body(self) -> Iterator[Row]:
        """Yield the rows under the heading, without any that repeats the header."""
        header = next(cells for number, cells in self.sheet.rows if number == self.header_row)
        for number, cells in self.sheet.rows:
            if number > self.last_heading_row and cells != header:
                yield number, cells

    def used_columns(self) -> set[int]:
        """Return the positions of the key and of the columns that are read."""
        return {self.key.position} | {column.position for column in self.columns.values()}


def find_table(
    sheet: Sheet,
    log: Log,
    *,
    expected: bool,
    extra_fields: tuple[str, ...] = (),
    is_damage_list: bool = False,
) -> Table | None:
    """Return the table of a sheet, or None if it holds no table of ours.

    To hold none is an error if one is `expected`, or if the sheet's name promises one.
    `extra_fields` are read besides those of the table's kind.
    """
    if not sheet.rows:
        return None
    header_row, cells = _find_header_row(sheet)
    texts = {
        column: cell
        for column, cell in cells.items()
        if isinstance(cell, str) and column < MAX_HEADER_COLUMNS
    }
    headers = _recognise_headers(texts)
    fields = {header.field for header in headers.values()}
    if is_damage_list:
        kind = None if fields.isdisjoint(DAMAGE.keys) else DAMAGE
    else:
        kind = recognise_kind(sheet.name, list(headers.values()))

    is_missing = kind is None and (expected or compact(sheet.name) in HEADERS_BY_SHEET_NAME)
    stands_alone = is_damage_list or kind_by_primary_fields(sheet.name, fields) is kind
    has_typo = report_typos(
        sheet,
        header_row,
        texts,
        headers,
        log,
        table_is_missing=is_missing,
        needed_fields=kind.values if kind and not stands_alone else (),
    )
    if is_missing and not has_typo:
        advice = "Asset ID" if is_damage_list else _headers_to_suggest(sheet)
        place = sheet.place(header_row, min(cells))
        log.error(place, f"no header row was recognised. Head the table {advice}.")
    if kind is None:
        return None

    secondary = choose_secondary_columns(kind, headers)
    if stands_alone:
        secondary = without_counts_in_words(sheet, header_row, secondary)
    headers = {
        column: header for column, header in headers.items() if header.field not in SECONDARY_FIELDS
    }
    key = _choose_key(kind, headers)
    last_heading_row, with_units = _read_unit_row(sheet, header_row, key, headers)
    headers |= with_units
    columns = _choose_columns(sheet, header_row, kind.values + extra_fields, headers, log)
    if kind is VALVES:
        columns |= _valve_name_column(key, headers)
    if kind is CRITICAL_CUSTOMERS or "critical" in columns:
        secondary |= customer_name_column(key, texts)
    columns |= {header.field: Column(column, header) for column, header in secondary.items()}

    filled = {column for number, row in sheet.rows if number > header_row for column in row}
    table = Table(
        sheet=sheet,
        kind=kind,
        header_row=header_row,
        last_heading_row=last_heading_row,
        key=Column(key, headers[key]),
        columns=columns,
        unit_columns=frozenset(column for column in headers if headers[column].field == "unit"),
        headless_columns=tuple(sorted(column for column in filled - cells.keys() if column > key)),
    )
    _note_unused_columns(table, texts, log)
    return table


def _find_header_row(sheet: Sheet) -> Row:
    """Return the first row that names two fields. Whatever stands above it is a title."""
    top = sheet.rows[:MAX_TITLE_ROWS]
    naming_one_field = []
    for number, cells in top:
        field_count = count_fields(cells.values())
        if field_count > 1:
            return number, cells
        if field_count == 1:
            naming_one_field.append((number, cells))
    if naming_one_field:
        return max(naming_one_field, key=_likeness_to_header)

    # No row names a field. This is the row in which to look for mistyped headers.
    for number, cells in top:
        if len(cells) > 1:
            return number, cells
    return top[0]


def _likeness_to_header(row: Row) -> tuple[bool, bool]:
    """A title such as "Sources" names a field too, but a header says ID, or has more cells."""
    _, cells = row
    says_id = any(compact(str(cell)).endswith("id") for cell in cells.values())
    return says_id, len(cells) > 1


def _recognise_headers(texts: dict[int, str]) -> dict[int, Header]:
    headers = {}
    for column, text in texts.items():
        header = COLUMN_NAMES.read(text)
        if header:
            headers[column] = header
    return headers


def _headers_to_suggest(sheet: Sheet) -> str:
    usual = "Link ID and Probability, or another pair from the manual"
    return HEADERS_BY_SHEET_NAME.get(compact(sheet.name), usual)


def _choose_key(kind: TableKind, headers: dict[int, Header]) -> int:
    """Return the column that says what each row is about."""
    candidates = []
    for field in kind.keys:
        candidates += [column for column, header in headers.items() if header.field == field]
    if kind is PIPE_CLASSES:
        return candidates[0]
    if kind is NODES:  # beside any header of nodes, "ID" is a row number
        of_nodes = [column for column in candidates if headers[column].field == "node"]
        candidates = of_nodes or candidates
    if kind is DAMAGE:  # a node beside an asset only says where the damage is
        of_assets = [column for column in candidates if headers[column].field != "node"]
        candidates = of_assets or candidates
    return min(candidates, key=lambda column: _rank_as_key(headers[column]))


def _rank_as_key(header: Header) -> int:
    """Rank a header by how likely its column is to hold the model's IDs, the likeliest first.

    "Link ID" is 0, "Asset ID" and "Link name" are 1, "Pipe" is 2, and "Pipe name" and "ID" are 3.
    """
    text = compact(header.text)
    is_name = text.endswith("name")
    if header.field in ("source", "customer", "parameter") or text.startswith(("link", "node")):
        return 1 if is_name else 0
    if is_name or header.field == "id" or text.startswith("valve"):
        return 3
    return 1 if text.endswith("id") else 2


def _read_unit_row(
    sheet: Sheet, header_row: int, key: int, headers: dict[int, Header]
) -> tuple[int, dict[int, Header]]:
    """Return the last row of the heading, and the headers that a row of units under them completes.

    The row under the header is a row of units only if it has no number, names no asset, and has
    a unit that suits each known column in which it has anything.
    """
    no_unit_row: tuple[int, dict[int, Header]] = (header_row, {})
    top = dict(sheet.rows[: MAX_TITLE_ROWS + 1])
    next_row = next((number for number in top if number > header_row), None)
    if next_row is None:
        return no_unit_row

    with_units = {}
    for column, cell in top[next_row].items():
        if cell == top[header_row].get(column):  # a header that is merged over both rows
            continue
        if not isinstance(cell, str) or _NUMBER.fullmatch(cell):
            return no_unit_row
        if column not in headers:
            continue
        if column == key and not headers[key].field.endswith("diameter"):
            if compact(cell):  # an ID, and not only a dash
                return no_unit_row
            continue
        header = COLUMN_NAMES.with_unit(headers[column], cell)
        if header is None:
            return no_unit_row
        with_units[column] = header
    return (next_row, with_units) if with_units else no_unit_row


def _choose_columns(
    sheet: Sheet, header_row: int, fields: tuple[str, ...], headers: dict[int, Header], log: Log
) -> dict[str, Column]:
    """Return the column of each of these fields that the table has. A second one is an error."""
    columns: dict[str, Column] = {}
    for position, header in headers.items():
        if header.field in columns:
            first = columns[header.field].header
            log.error(
                sheet.place(header_row, position),
                f'"{header.text}" repeats the column "{first.text}". Remove one.',
            )
        elif header.field in fields:
            columns[header.field] = Column(position, header)
    return columns


def _valve_name_column(key: int, headers: dict[int, Header]) -> dict[str, Column]:
    """In a table of isolation valves, "Valve ID" beside the key is the valve's own name."""
    columns = {}
    for position, header in headers.items():
        if position != key and compact(header.text).startswith("valve"):
            columns["name"] = Column(position, header)
    return columns


def _note_unused_columns(table: Table, texts: dict[int, str], log: Log) -> None:
    used = table.used_columns()
    for field, (position, header) in table.columns.items():
        takes_unit = field not in ("material", *CUSTOMER_FIELDS) and not header.unit
        if takes_unit and position + 1 in table.unit_columns:
            used.add(position + 1)
    for position, text in texts.items():
        if position not in used and not compact(text).startswith(_REMARK_HEADERS):
            log.note(f"{table.sheet}: columns that were not used", shorten(text.strip()))
