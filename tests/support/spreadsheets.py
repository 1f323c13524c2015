"""Writes sheets of rows as xlsx, xls or ods, with libraries other than those that read them."""

import io

import xlsxwriter
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P


class Percent(float):
    """A number to be formatted as a percentage."""


def _cells(rows):
    return [
        (r, c, value)
        for r, row in enumerate(rows)
        for c, value in enumerate(row)
        if value is not None
    ]


def xlsx(sheets):
    """A tuple is a formula with its cached value."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "default_date_format": "d-mmm"}) as book:
        percent = book.add_format({"num_format": "0.00%"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, c, value in _cells(rows):
                if isinstance(value, tuple):
                    sheet.write_formula(r, c, value[0], None, value[1])
                else:
                    sheet.write(r, c, value, percent if isinstance(value, Percent) else None)
    return stream.getvalue()


def xls(sheets):
    stream, book = io.BytesIO(), xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, c, value in _cells(rows):
            sheet.write(
                r,
                c,
                value,
                xlwt.easyxf(num_format_str="0.00%" if isinstance(value, Percent) else "General"),
            )
    book.save(stream)
    return stream.getvalue()


def ods(sheets):
    stream, book = io.BytesIO(), OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(table := Table(name=name))
        for values in rows:
            table.addElement(row := TableRow())
            for value in values:
                if isinstance(value, str):
                    row.addElement(cell := TableCell(valuetype="string"))
                    cell.addElement(P(text=value))
                else:
                    kind = "percentage" if isinstance(value, Percent) else "float"
                    row.addElement(
                        TableCell() if value is None else TableCell(valuetype=kind, value=value)
                    )
            row.addElement(TableCell(numbercolumnsrepeated=16000))
        table.addElement(padding := TableRow(numberrowsrepeated=1_000_000))  # as LibreOffice writes
        padding.addElement(TableCell(numbercolumnsrepeated=16384))
    book.write(stream)
    return stream.getvalue()


WRITERS = {"xlsx": xlsx, "xls": xls, "ods": ods}
