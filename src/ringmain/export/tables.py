"""Whole tables in the reader's units, as CSV and as the workbook."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ringmain.core.units import NUMBER, SI_UNIT
from ringmain.export.curves import members
from ringmain.export.json_document import values
from ringmain.export.xlsx import MOST_ROWS, add_sheet, new_workbook
from ringmain.results.content import ResultContent
from ringmain.results.presentation import Chart, Measure, TableView

_MOST_CELLS = 10_000_000
_FORMULA = re.compile(rf"(?!{NUMBER}$)\s*[=+\-@]|[\t\r]")


def shown_values(result: ResultContent, view: TableView, column: Measure) -> list[Any]:
    """A column in the reader's units, without the noise of the conversion."""
    series = result.tables[view.name][column.name]
    if column.kind == "text":
        return [", ".join(value) if isinstance(value, list) else value for value in values(series)]
    if column.kind not in SI_UNIT:
        return values(series)
    return [
        value and float(f"{value:.12g}")
        for value in values(series / result.shown_units.size(column.kind))
    ]


def write_csv(result: ResultContent, view: TableView, path: Path) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    columns = []
    for column in view.columns:
        cells, unit = (
            shown_values(result, view, column),
            result.shown_units.label(column.kind).replace("³", "3"),
        )
        if column.kind == "text":
            cells = list(map(_guarded, cells))
        columns.append([f"{column.name} ({unit})" if unit else column.name, *cells])
    _write_rows(zip(*columns, strict=True), path)


def write_matrix(result: ResultContent, chart: Chart, path: Path) -> None:
    """As 0 and 1, unless that would be too large to read back; its table always holds the same as lists."""
    ids = result.tables[chart.table]["id"].tolist()
    if len(ids) * (len(chart.categories) + 1) < _MOST_CELLS:
        flags = np.zeros((len(ids), len(chart.categories)), np.uint8)
        flags[members(result, chart)] = 1
        header = [chart.y_label, *map(_guarded, chart.categories)]
        _write_rows(
            [
                header,
                *([_guarded(name), *row] for name, row in zip(ids, flags.tolist(), strict=True)),
            ],
            path,
        )


def _guarded(cell: str | None) -> str | None:
    return f"'{cell}" if cell and _FORMULA.match(cell) else cell


def _write_rows(rows: Iterable[Sequence[Any]], path: Path) -> None:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    content = text.getvalue()
    path.write_bytes(
        content.encode("ascii" if content.isascii() else "utf-8-sig")
    )  # Excel needs the mark


def write_workbook(result: ResultContent, path: Path) -> None:
    view, units = result.presentation, result.shown_units

    def summary_row(measure: Measure) -> list[Any]:
        value = result.summary[measure.name]
        if measure.kind in SI_UNIT and value is not None:
            value /= units.size(measure.kind)
        return [
            measure.heading(units),
            ", ".join(value) if isinstance(value, list) else value,
            measure.meaning,
        ]

    notes = [
        ("Subject", view.subject),
        *(("Finding", text) for text in view.findings),
        *(("Notice", text) for text in result.notices),
        *(
            (
                "Notice",
                f"The sheet {table.title} holds only the first {MOST_ROWS:,} rows. {table.name}.csv has all.",
            )
            for table in view.tables
            if len(result.tables[table.name]) > MOST_ROWS
        ),
        *(("Assumption", text) for text in view.assumptions),
        *(("Input", f"{file.name}, SHA-256 {file.sha256}") for file in result.inputs),
        ("Made by", f"Ringmain {result.version}"),
    ]
    meanings = [
        (table.title, c.heading(units), c.meaning) for table in view.tables for c in table.columns
    ]
    with new_workbook(path) as book:
        add_sheet(book, "Summary", ["Figure", "Value", "Meaning"], map(summary_row, view.summary),
                  widths=[36, 18, 80], formats=[{}, {"align": "right"}])  # fmt: skip
        for table in view.tables:
            rows = zip(
                *(shown_values(result, table, column) for column in table.columns), strict=True
            )
            formats = [
                {"num_format": "0.00%"} if column.kind == "share" else {}
                for column in table.columns
            ]
            sheet = add_sheet(
                book, table.title, [c.heading(units) for c in table.columns], rows, formats=formats
            )
            sheet.autofilter(
                0, 0, min(len(result.tables[table.name]), MOST_ROWS), len(table.columns) - 1
            )
        add_sheet(
            book,
            "Notes",
            ["Kind", "Note"],
            notes,
            widths=[14, 120],
            formats=[{"valign": "top"}, {"text_wrap": True}],
        )
        add_sheet(book, "Columns", ["Sheet", "Column", "Meaning"], meanings, widths=[22, 34, 90])
