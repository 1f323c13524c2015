"""Reads a workbook or delimited text. The content decides which, as extensions are often wrong."""

from __future__ import annotations

from ringmain.core.errors import InputError
from ringmain.read.decoding import check_encoding, decode, table_encoding
from ringmain.read.log import Log
from ringmain.read.tables.formats.delimited import read_delimited
from ringmain.read.tables.formats.workbooks import is_workbook, read_workbook
from ringmain.read.tables.sheet import Sheet

_STARTS_OF_OTHER_FORMATS = ("<!doctype", "<html", "<?xml", "%pdf")


def read_sheets(
    data: bytes, file: str, ids: tuple[str, ...], encoding: str | None, log: Log
) -> list[Sheet]:
    """Return the sheets of a file that have any content.

    `ids` are the model's, which help to detect the encoding of text if none is stated.
    """
    if is_workbook(data):
        sheets = read_workbook(data, file)
    else:
        sheets = [read_delimited(_decode_table(data, file, ids, encoding, log), file)]
    return [sheet for sheet in sheets if sheet.rows]


def _decode_table(
    data: bytes, file: str, ids: tuple[str, ...], encoding: str | None, log: Log
) -> str:
    if encoding:
        encoding = check_encoding(encoding)
    text = decode(data, file, log, table_encoding(data, ids, encoding)).text
    is_binary = "\x00" in text[:10_000]
    start = text[:2000].lstrip().lower()
    if is_binary or start.startswith(_STARTS_OF_OTHER_FORMATS):
        raise InputError(
            f"{file}: this is neither a workbook nor delimited text. Save it as .xlsx or CSV."
        )
    return text
