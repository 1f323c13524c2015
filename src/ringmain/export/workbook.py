"""The whole result as an Excel workbook, in the reader's units."""

from __future__ import annotations

from pathlib import Path

from ringmain.core.units import SI_UNIT
from ringmain.export.display.columns import shown_values
from ringmain.export.xlsx import MAX_ROWS, Workbook, add_sheet, new_workbook
from ringmain.results.content import ResultContent
from ringmain.results.presentation import TableView


def write_workbook(result: ResultContent, path: Path) -> None:
    """Write the summary, a sheet for each table, the notes, and the meaning of every column."""
    with new_workbook(path) as book:
        _add_summary(book, result)
        for view in result.presentation.tables:
            _add_table(book, result, view)
        _add_notes(book, result)
        _add_column_meanings(book, result)


def _add_summary(book: Workbook, result: ResultContent) -> None:
    units = result.shown_units
    rows = []
    for measure in result.presentation.summary:
        value = result.summary[measure.name]
        if measure.kind in SI_UNIT and value is not None:
            value /= units.size(measure.kind)
        if isinstance(value, list):
            value = ", ".join(value)
        rows.append((measure.heading(units), value, measure.meaning))
    headers = ["Figure", "Value", "Meaning"]
    add_sheet(book, "Summary", headers, rows, widths=[36, 18, 80], formats=[{}, {"align": "right"}])


def _add_table(book: Workbook, result: ResultContent, view: TableView) -> None:
    headers = [column.heading(result.shown_units) for column in view.columns]
    columns = [shown_values(result, view, column) for column in view.columns]
    formats = [{"num_format": "0.00%"} if column.kind == "share" else {} for column in view.columns]
    rows = zip(*columns, strict=True)
    sheet = add_sheet(book, view.title, headers, rows, formats=formats)

    last_row = min(len(result.tables[view.name]), MAX_ROWS)
    last_column = len(view.columns) - 1
    sheet.autofilter(0, 0, last_row, last_column)


def _add_notes(book: Workbook, result: ResultContent) -> None:
    presentation = result.presentation
    notices = list(result.notices)
    for view in presentation.tables:
        if len(result.tables[view.name]) > MAX_ROWS:
            notices.append(
                f"The sheet {view.title} holds only the first {MAX_ROWS:,} rows. "
                f"{view.name}.csv has all."
            )

    rows = [("Subject", presentation.subject)]
    rows += [("Finding", text) for text in presentation.findings]
    rows += [("Notice", text) for text in notices]
    rows += [("Assumption", text) for text in presentation.assumptions]
    rows += [("Input", f"{file.name}, SHA-256 {file.sha256}") for file in result.inputs]
    rows.append(("Made by", f"Ringmain {result.version}"))
    add_sheet(
        book,
        "Notes",
        ["Kind", "Note"],
        rows,
        widths=[14, 120],
        formats=[{"valign": "top"}, {"text_wrap": True}],
    )


def _add_column_meanings(book: Workbook, result: ResultContent) -> None:
    rows = []
    for view in result.presentation.tables:
        for column in view.columns:
            rows.append((view.title, column.heading(result.shown_units), column.meaning))
    add_sheet(book, "Columns", ["Sheet", "Column", "Meaning"], rows, widths=[22, 34, 90])
