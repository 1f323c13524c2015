"""Opens a workbook or delimited text as the sheets that have content."""

from __future__ import annotations

from ringmain.core.errors import InputError
from ringmain.read.decoding import check_encoding, decode, table_encoding
from ringmain.read.log import Log
from ringmain.read.tables.delimited import read_delimited
from ringmain.read.tables.sheet import Sheet
from ringmain.read.tables.workbooks import is_workbook, read_workbook


def sheets_of(
    data: bytes, file: str, ids: tuple[str, ...], encoding: str | None, log: Log
) -> list[Sheet]:
    """The content decides how a file is read, since extensions are often wrong."""
    if is_workbook(data):
        return [sheet for sheet in read_workbook(data, file) if sheet.rows]
    text = decode(
        data, file, log, table_encoding(data, ids, encoding and check_encoding(encoding))
    ).text
    if "\x00" in text[:10_000] or text[:2000].lstrip().lower().startswith(
        ("<!doctype", "<html", "<?xml", "%pdf")
    ):
        raise InputError(
            f"{file}: this is neither a workbook nor delimited text. Save it as .xlsx or CSV."
        )
    return [sheet] if (sheet := read_delimited(text, file)).rows else []
