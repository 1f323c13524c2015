"""Writes Excel workbooks in which text stays text, and never becomes a formula.

An xlsx file is a zip archive with one XML file for each sheet. XlsxWriter makes a skeleton: the
workbook with its headers, formats and rules. The rows are then spliced into its sheets as XML,
which is several times faster than passing it each cell.
"""

from __future__ import annotations

import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias
from zipfile import ZIP_DEFLATED, ZipFile

# XlsxWriter's classes, which have no type annotations.
Workbook: TypeAlias = Any
Worksheet: TypeAlias = Any

Row = Sequence[Any]

# Excel's limits
MAX_ROWS = 1_048_575  # under a header
_MAX_CELL_LENGTH = 32_767  # in units of UTF-16, which have two bytes each
_MAX_SHEET_NAME_LENGTH = 31

_HEADER_FORMAT = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#17405C"}
_FIRST_DATA_ROW = 2  # Excel counts from 1, and the header comes first
_ROWS_PER_CHUNK = 1000

# What XML cannot hold as it is, and an underscore that Excel would read as the start of an escape.
_NEEDS_ESCAPE = re.compile(
    r"[&<>\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)"
)
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}


class _Column(NamedTuple):
    letter: str
    style: str  # the XML attribute that gives a cell the column's format, or nothing


@contextmanager
def new_workbook(path: Path) -> Iterator[Workbook]:
    """Yield an empty workbook, and write it at the end of the block.

    Every sheet must be made by `add_sheet`.
    """
    import xlsxwriter

    # Both archives are built in memory. On a full disk, one that was left open on a file would
    # complain later.
    skeleton = io.BytesIO()
    book = xlsxwriter.Workbook(skeleton, {"in_memory": True})
    yield book
    book.close()

    rows_by_member = {}
    for sheet in book.worksheets():
        rows_by_member[f"xl/worksheets/sheet{sheet.index + 1}.xml"] = sheet.rows_to_splice
    complete = _splice_rows(skeleton, rows_by_member)
    path.write_bytes(complete.getbuffer())


def add_sheet(
    book: Workbook,
    name: str,
    headers: Sequence[str],
    rows: Iterable[Row],
    *,
    widths: Sequence[float] = (),
    formats: Sequence[dict[str, Any]] = (),
) -> Worksheet:
    """Add a table under a frozen header, and return its sheet.

    `widths` and XlsxWriter's `formats` apply to the columns in order, and may be fewer than the
    columns. None and NaN become empty cells. Rows past `MAX_ROWS` are left out.
    """
    sheet = book.add_worksheet(name[:_MAX_SHEET_NAME_LENGTH])
    for column, header in enumerate(headers):
        width = widths[column] if column < len(widths) else max(12, len(header) + 3)
        cell_format = book.add_format(formats[column]) if column < len(formats) else None
        sheet.set_column(column, column, width, cell_format)

    header_format = book.add_format(_HEADER_FORMAT)
    for column, header in enumerate(headers):
        sheet.write_string(0, column, header, header_format)
    sheet.freeze_panes(1, 0)

    # This attribute is ours, not XlsxWriter's. `new_workbook` reads it.
    sheet.rows_to_splice = list(islice(rows, MAX_ROWS))
    return sheet


def _splice_rows(skeleton: io.BytesIO, rows_by_member: dict[str, list[Row]]) -> io.BytesIO:
    """Return a copy of the archive in which the sheets have their rows."""
    complete = io.BytesIO()
    with (
        ZipFile(skeleton) as source,
        ZipFile(complete, "w", ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for member in source.namelist():
            content = source.read(member)
            with target.open(member, "w") as stream:
                if member in rows_by_member:
                    for chunk in _sheet_xml(content.decode(), rows_by_member[member]):
                        stream.write(chunk.encode())
                else:
                    stream.write(content)
    return complete


def _sheet_xml(skeleton: str, rows: list[Row]) -> Iterator[str]:
    """Yield a sheet's XML in chunks, with the rows added under its header."""
    columns = _columns(skeleton)
    head, closing_tag, tail = skeleton.partition("</sheetData>")
    last_cell = f"{columns[-1].letter}{len(rows) + 1}"
    yield re.sub(r'<dimension ref="[^"]*"', f'<dimension ref="A1:{last_cell}"', head)
    for first in range(0, len(rows), _ROWS_PER_CHUNK):
        chunk = rows[first : first + _ROWS_PER_CHUNK]
        yield _rows_xml(chunk, columns, first + _FIRST_DATA_ROW)
    yield closing_tag + tail


def _columns(skeleton: str) -> list[_Column]:
    """Read a sheet's columns from its XML, where one element stands for a range of like ones."""
    from xlsxwriter.utility import xl_col_to_name

    columns: list[_Column] = []
    for first, last, attributes in re.findall(r'<col min="(\d+)" max="(\d+)"([^>]*)>', skeleton):
        found = re.search(r'style=("\d+")', attributes)
        style = f" s={found[1]}" if found else ""
        for _ in range(int(first), int(last) + 1):
            columns.append(_Column(xl_col_to_name(len(columns)), style))
    return columns


def _rows_xml(rows: list[Row], columns: list[_Column], first_number: int) -> str:
    """Return the XML of some rows. This visits every cell, so numbers cost no call of ours."""
    parts = []
    for number, row in enumerate(rows, start=first_number):
        line = str(number)
        parts.append(f'<row r="{line}">')
        for (letter, style), value in zip(columns, row, strict=False):
            if isinstance(value, str):
                if value:
                    text = _text_xml(value)
                    parts.append(f'<c r="{letter}{line}"{style} t="inlineStr"><is>{text}</is></c>')
            elif isinstance(value, bool):
                parts.append(f'<c r="{letter}{line}"{style} t="b"><v>{value:d}</v></c>')
            elif value is not None and math.isfinite(value):
                parts.append(f'<c r="{letter}{line}"{style}><v>{value:.16G}</v></c>')
        parts.append("</row>")
    return "".join(parts)


def _text_xml(text: str) -> str:
    if len(text) > _MAX_CELL_LENGTH // 2:  # a character takes one unit of UTF-16, or two
        text = _fit_in_cell(text)
    if text.isalnum():
        return f"<t>{text}</t>"
    escaped = _NEEDS_ESCAPE.sub(_escape, text)
    return f'<t xml:space="preserve">{escaped}</t>'


def _fit_in_cell(text: str) -> str:
    """Cut a text that is longer than a cell can hold, and say so at its end."""
    encoded = text.encode("utf-16-le", "replace")
    max_bytes = 2 * _MAX_CELL_LENGTH
    if len(encoded) <= max_bytes:
        return text
    room_for_note = 200
    kept = encoded[: max_bytes - room_for_note].decode("utf-16-le", "ignore")
    return f"{kept} ... cut short here; the CSV file has all"


def _escape(found: re.Match[str]) -> str:
    """Return an XML entity for a character, or else Excel's own form, `_xHHHH_`."""
    character = found[0]
    if character in _ENTITIES:
        return _ENTITIES[character]
    return f"_x{ord(character):04X}_"
