"""Reads Excel workbooks: xlsx through openpyxl, and the older xls through xlrd.

Errors, dates and formulas that were never calculated become `Unusable` cells, so that they are
not taken for empty ones. Each library is slow to import, and is imported only when it is needed.
Neither has type annotations, so their objects are `Any`.
"""

from __future__ import annotations

import datetime
import io
import re
from collections.abc import Iterable
from typing import Any
from zipfile import ZipFile

from ringmain.core.units import DAY, HOUR
from ringmain.read.tables.sheet import (
    DATE,
    UNCALCULATED,
    Cell,
    Duration,
    Percentage,
    Sheet,
    spreadsheet_error,
)

# The parts of a number format that are only printed, such as "%" in quotes.
_FORMAT_LITERAL = re.compile(r'"[^"]*"|\\.')
_FORMULA_TAG = re.compile(rb"[<:]f[ >/]")
_MERGED_RANGE = re.compile(
    rb"""[<:]mergeCell\s+ref=["']"""
    rb"(?P<column>[A-Z]{1,3})(?P<first_row>[0-9]{1,7}):[A-Z]{1,3}(?P<last_row>[0-9]{1,7})"
)

# openpyxl's codes for the type of a cell.
_NUMBER_TYPE = "n"
_FORMULA_TYPE = "f"
_ERROR_TYPE = "e"


def read_xlsx(data: bytes, package: ZipFile, file: str) -> list[Sheet]:
    """Return the sheets of an xlsx file. `package` is the same file, open as a zip archive.

    openpyxl gives either the values or the formulas of a workbook. So one that has formulas is
    read twice, in step, to find those that have no value.
    """
    from openpyxl import load_workbook

    names = package.namelist()
    sheet_names = [name for name in names if "sheets/" in name]
    has_formulas = any(_FORMULA_TAG.search(package.read(name)) for name in sheet_names)
    settings = package.read("xl/workbook.xml") if "xl/workbook.xml" in names else b""
    never_calculated = b'fullCalcOnLoad="1"' in settings

    def load(*, values: bool) -> Any:
        return load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)

    of_values = load(values=True).worksheets
    of_formulas = load(values=False).worksheets if has_formulas else [None] * len(of_values)
    return [
        _read_xlsx_sheet(values, formulas, file, never_calculated)
        for values, formulas in zip(of_values, of_formulas, strict=True)
    ]


def _read_xlsx_sheet(values: Any, formulas: Any | None, file: str, never_calculated: bool) -> Sheet:
    """Read a worksheet from its view of values and, if the workbook has any, of formulas."""
    sheet = Sheet(file, values.title)
    values.reset_dimensions()  # some programs state them wrongly
    row_pairs: Iterable[tuple[Any, Any]]
    if formulas is None:
        row_pairs = ((row, row) for row in values.rows)
    else:
        formulas.reset_dimensions()
        row_pairs = zip(values.rows, formulas.rows, strict=True)

    for number, (value_row, formula_row) in enumerate(row_pairs, start=1):
        cells: dict[int, Cell] = {}
        for column, (cell, written) in enumerate(zip(value_row, formula_row, strict=True)):
            if written.data_type == _FORMULA_TYPE and _lacks_result(cell, never_calculated):
                cells[column] = UNCALCULATED
            elif cell.value is not None:
                cells[column] = _xlsx_cell(cell)
        sheet.add_row(number, cells, scanned=len(value_row))
    _fill_merged_cells(sheet, values)
    return sheet


def _lacks_result(cell: Any, never_calculated: bool) -> bool:
    """Libraries that write formulas store nothing, or 0, as their value."""
    if cell.data_type != _NUMBER_TYPE:
        return False
    return cell.value is None or (never_calculated and cell.value == 0)


def _fill_merged_cells(sheet: Sheet, worksheet: Any) -> None:
    """The streaming reader does not list merged cells, so they are found in the sheet's XML."""
    from openpyxl.utils import column_index_from_string

    with worksheet._get_source() as source:
        for merged in _MERGED_RANGE.finditer(source.read()):
            column = column_index_from_string(merged["column"].decode()) - 1
            sheet.fill_down(column, int(merged["first_row"]), int(merged["last_row"]))


def _xlsx_cell(cell: Any) -> Cell:
    value = cell.value
    if cell.data_type == _ERROR_TYPE:
        return spreadsheet_error(value)
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, datetime.timedelta):
        return Duration(value.total_seconds())
    if isinstance(value, datetime.time):
        return Duration(value.hour * HOUR + value.minute * 60 + value.second)
    if isinstance(value, datetime.date):
        return DATE
    return _number_cell(value, cell.number_format)


def _number_cell(value: float, number_format: str) -> float:
    # The first test only spares most cells the cost of the second.
    if "%" in number_format and "%" in _FORMAT_LITERAL.sub("", number_format):
        return Percentage(value)
    return float(value)


def read_xls(data: bytes, file: str) -> list[Sheet]:
    """Return the sheets of an xls file."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def convert(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return spreadsheet_error(xlrd.error_text_from_code.get(cell.value, ""))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if cell.value else "FALSE"
        if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return str(cell.value)
        format_key = book.xf_list[cell.xf_index].format_key
        number_format = book.format_map[format_key].format_str or ""
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return _number_cell(cell.value, number_format)
        shows_day_or_year = re.search("[dy]", number_format.lower())
        return DATE if shows_day_or_year else Duration(cell.value * DAY)

    sheets = []
    for worksheet in book.sheets():
        sheet = Sheet(file, worksheet.name)
        for row in range(worksheet.nrows):
            cells = map(convert, worksheet.row(row))
            sheet.add_row(row + 1, dict(enumerate(cells)))
        # xlrd counts rows from 0, and its ranges leave out their end.
        for top, bottom, left, _ in worksheet.merged_cells:
            sheet.fill_down(left, top + 1, bottom)
        sheets.append(sheet)
    return sheets
