"""Writes Excel workbooks in which text stays text."""

from __future__ import annotations

import io
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

_LONGEST = 32_767  # characters that a cell holds


@contextmanager
def new_workbook(path: Path) -> Iterator[Any]:
    """An XlsxWriter workbook that takes its rows in order and keeps none in memory."""
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    stream = io.BytesIO()  # on a full disk, an archive that is left open on a file complains when it is collected
    with TemporaryDirectory(dir=path.parent, ignore_cleanup_errors=True) as scratch:
        book = xlsxwriter.Workbook(stream, {"constant_memory": True, "tmpdir": scratch})
        yield book
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
    path.write_bytes(stream.getbuffer())


def add_sheet(
    book: Any, name: str, headers: Sequence[str], rows: Iterable[Sequence[Any]], *,
    widths: Sequence[float] = (), formats: Sequence[dict[str, Any]] = (),
) -> Any:  # fmt: skip
    """Add a table under a frozen header. `formats` apply by column; None and NaN stay empty."""
    sheet = book.add_worksheet(name[:31])
    for column, header in enumerate(headers):
        width = widths[column] if column < len(widths) else max(12, len(header) + 3)
        sheet.set_column(column, column, width, book.add_format(formats[column]) if column < len(formats) else None)
    heading = book.add_format({"bold": True, "font_color": "#FFFFFF", "bg_color": "#17405C"})
    for column, header in enumerate(headers):
        sheet.write_string(0, column, header, heading)
    sheet.freeze_panes(1, 0)
    for number, row in enumerate(rows, start=1):
        for column, value in enumerate(row):
            if isinstance(value, str):
                _write_text(sheet, number, column, value)
            elif isinstance(value, bool):
                sheet.write_boolean(number, column, value)
            elif value is not None and math.isfinite(value):
                sheet.write_number(number, column, value)
    return sheet


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    if len(text) > _LONGEST:
        text = f"{text[: _LONGEST - 100]} ... cut short here; the CSV file has all"
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would pass this through as XML
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    elif text:
        sheet.write_string(row, column, text)
