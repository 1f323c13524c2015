"""Excel workbooks, old and new. Errors and uncalculated formulas are kept apart from empty cells."""

from __future__ import annotations

import datetime
import io
import re
import warnings
import zipfile
from typing import Any

from ringmain.core.errors import InputError
from ringmain.core.units import DAY
from ringmain.read.limits import MAX_UNPACKED_BYTES
from ringmain.read.tables.opendocument import read_ods
from ringmain.read.tables.sheet import (
    DATE,
    UNCALCULATED,
    Cell,
    Duration,
    Percentage,
    Sheet,
    spreadsheet_error,
)

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LITERAL = re.compile(r'"[^"]*"|\\.')  # parts of a number format that only print
_MERGED = re.compile(
    rb"""[<:]mergeCell\s+ref=["']([A-Z]{1,3})([0-9]{1,7}):[A-Z]{1,3}([0-9]{1,7})"""
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


def read_workbook(data: bytes, file: str) -> list[Sheet]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that we do not read
            return (
                _read_xls(data, file) if data.startswith(_COMPOUND) else _read_package(data, file)
            )
    except InputError:
        raise
    except Exception as error:  # the parsers raise whatever a damaged file leads them to
        raise InputError(
            f"{file}: the workbook cannot be read; it may be damaged or have a password ({str(error)[:100]}). "
            "Save it again as .xlsx without one, or as CSV."
        ) from None


def _read_package(data: bytes, file: str) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        if sum(member.file_size for member in package.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{file}: unpacked, the workbook is larger than the limit of {MAX_UNPACKED_BYTES // 2**20} MB. "
                "Remove the sheets that are not needed, or save the table as CSV."
            )
        names = package.namelist()
        if "content.xml" in names:
            with package.open("content.xml") as content:
                return read_ods(content, file)
        formulas = any(
            re.search(rb"[<:]f[ >/]", package.read(name)) for name in names if "sheets/" in name
        )
        stale = (
            b'fullCalcOnLoad="1"' in package.read("xl/workbook.xml")
            if "xl/workbook.xml" in names
            else False
        )
    return _read_xlsx(data, file, formulas, stale)


def _read_xlsx(data: bytes, file: str, has_formulas: bool, never_calculated: bool) -> list[Sheet]:
    from openpyxl import load_workbook
    from openpyxl.utils import column_index_from_string

    # A workbook opens with either its values or its formulas, so one with formulas is read twice, in step.
    books = [
        load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)
        for values in ((True, False) if has_formulas else (True,))
    ]
    sheets = []
    for versions in zip(*(book.worksheets for book in books), strict=True):
        sheet = Sheet(file, versions[0].title)
        for version in versions:
            version.reset_dimensions()  # some programs state them wrongly
        for number, rows in enumerate(
            zip(*(version.rows for version in versions), strict=True), start=1
        ):
            cells: dict[int, Cell] = {}
            for column, (cell, written) in enumerate(zip(rows[0], rows[-1], strict=True)):
                # Libraries that write formulas store nothing, or 0, as their value.
                blank = cell.data_type == "n" and (
                    cell.value is None or (never_calculated and cell.value == 0)
                )
                if written.data_type == "f" and blank:
                    cells[column] = UNCALCULATED
                elif cell.value is not None:
                    cells[column] = _xlsx_cell(cell)
            sheet.add(number, cells, scanned=len(rows[0]))
        with versions[0]._get_source() as source:  # the streaming reader does not list merged cells
            for merged in _MERGED.finditer(source.read()):
                sheet.fill_down(
                    column_index_from_string(merged[1].decode()) - 1, int(merged[2]), int(merged[3])
                )
        sheets.append(sheet)
    return sheets


def _xlsx_cell(cell: Any) -> Cell:
    value = cell.value
    if cell.data_type == "e":
        return spreadsheet_error(value)
    if isinstance(value, str | bool):
        return value if isinstance(value, str) else str(value).upper()
    if isinstance(value, datetime.timedelta):
        return Duration(value.total_seconds())
    if isinstance(value, datetime.time):
        return Duration(value.hour * 3600 + value.minute * 60 + value.second)
    if isinstance(value, datetime.date):
        return DATE
    return _number(value, cell.number_format)


def _number(value: float, number_format: str) -> float:
    percent = "%" in number_format and "%" in _LITERAL.sub("", number_format)
    return Percentage(value) if percent else float(value)


def _read_xls(data: bytes, file: str) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def convert(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return spreadsheet_error(xlrd.error_text_from_code.get(cell.value, ""))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value)).upper()
        if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return str(cell.value)
        number_format = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
        if cell.ctype == xlrd.XL_CELL_DATE:
            return DATE if re.search("[dy]", number_format.lower()) else Duration(cell.value * DAY)
        return _number(cell.value, number_format)

    sheets = []
    for source in book.sheets():
        sheet = Sheet(file, source.name)
        for row in range(source.nrows):
            sheet.add(row + 1, dict(enumerate(map(convert, source.row(row)))))
        for top, bottom, left, _ in source.merged_cells:
            sheet.fill_down(left, top + 1, bottom)
        sheets.append(sheet)
    return sheets
