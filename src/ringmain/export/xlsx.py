"""Writes Excel workbooks in which text stays text.

XlsxWriter makes the workbook with its headers, formats and rules. The rows are then spliced into its sheets as XML,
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
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

MOST_ROWS = 1_048_575  # that Excel holds under a header
_LONGEST = 32_767  # units of UTF-16 that a cell holds
_SPECIAL = re.compile(r"[&<>\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}


@contextmanager
def new_workbook(path: Path) -> Iterator[Any]:
    import xlsxwriter

    frame, whole = (
        io.BytesIO(),
        io.BytesIO(),
    )  # on a full disk, an archive left open on a file complains later
    book = xlsxwriter.Workbook(frame, {"in_memory": True})
    yield book
    book.close()
    bodies = {
        f"xl/worksheets/sheet{sheet.index + 1}.xml": sheet.body for sheet in book.worksheets()
    }
    with ZipFile(frame) as source, ZipFile(whole, "w", ZIP_DEFLATED, compresslevel=1) as target:
        for name in source.namelist():
            with target.open(name, "w") as stream:
                for part in (
                    _filled(source.read(name).decode(), bodies[name])
                    if name in bodies
                    else [source.read(name)]
                ):
                    stream.write(part)
    path.write_bytes(whole.getbuffer())


def add_sheet(
    book: Any, name: str, headers: Sequence[str], rows: Iterable[Sequence[Any]], *,
    widths: Sequence[float] = (), formats: Sequence[dict[str, Any]] = (),
) -> Any:  # fmt: skip
    """Add a table under a frozen header. `formats` apply by column; None and NaN stay empty."""
    sheet = book.add_worksheet(name[:31])
    for column, header in enumerate(headers):
        width = widths[column] if column < len(widths) else max(12, len(header) + 3)
        sheet.set_column(
            column,
            column,
            width,
            book.add_format(formats[column]) if column < len(formats) else None,
        )
    heading = book.add_format({"bold": True, "font_color": "#FFFFFF", "bg_color": "#17405C"})
    for column, header in enumerate(headers):
        sheet.write_string(0, column, header, heading)
    sheet.freeze_panes(1, 0)
    sheet.body = list(islice(rows, MOST_ROWS))
    return sheet


def _filled(sheet: str, rows: list[Sequence[Any]]) -> Iterator[bytes]:
    from xlsxwriter.utility import xl_col_to_name

    styles: list[str] = []
    for first, last, rest in re.findall(r'<col min="(\d+)" max="(\d+)"([^>]*)>', sheet):
        found = re.search(r'style=("\d+")', rest)
        styles += [f" s={found[1]}" if found else ""] * (int(last) - int(first) + 1)
    columns = [(xl_col_to_name(k), style) for k, style in enumerate(styles)]
    head, end, tail = sheet.partition("</sheetData>")
    yield re.sub(
        r'<dimension ref="[^"]*"', f'<dimension ref="A1:{columns[-1][0]}{len(rows) + 1}"', head
    ).encode()
    for first in range(0, len(rows), 1000):
        parts = []
        for number, row in enumerate(rows[first : first + 1000], start=first + 2):
            parts.append(f'<row r="{(line := str(number))}">')
            for (letter, style), value in zip(columns, row, strict=False):
                if isinstance(value, str):
                    if value:
                        parts.append(
                            f'<c r="{letter}{line}"{style} t="inlineStr"><is>{_text(value)}</is></c>'
                        )
                elif isinstance(value, bool):
                    parts.append(f'<c r="{letter}{line}"{style} t="b"><v>{value:d}</v></c>')
                elif value is not None and math.isfinite(value):
                    parts.append(f'<c r="{letter}{line}"{style}><v>{value:.16G}</v></c>')
            parts.append("</row>")
        yield "".join(parts).encode()
    yield (end + tail).encode()


def _text(text: str) -> str:
    if (
        len(text) > _LONGEST // 2
        and len(units := text.encode("utf-16-le", "replace")) > 2 * _LONGEST
    ):
        text = f"{units[: 2 * _LONGEST - 200].decode('utf-16-le', 'ignore')} ... cut short here; the CSV file has all"
    if text.isalnum():
        return f"<t>{text}</t>"
    escaped = _SPECIAL.sub(lambda found: _ENTITIES.get(found[0]) or f"_x{ord(found[0]):04X}_", text)
    return f'<t xml:space="preserve">{escaped}</t>'
