"""Tables as CSV files in the reader's units, safe to open in a spreadsheet."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from ringmain.core.units import NUMBER, Units
from ringmain.export.display.chart_series import matrix_entries
from ringmain.export.display.columns import shown_values
from ringmain.results.content import ResultContent
from ringmain.results.presentation import Chart, Measure, TableView

_MAX_MATRIX_CELLS = 10_000_000

# The start of a text that a spreadsheet would run as a formula. A signed number is harmless.
_FORMULA = re.compile(rf"(?!{NUMBER}$)\s*[=+\-@]|[\t\r]")


def write_table(result: ResultContent, view: TableView, path: Path) -> None:
    """Write one table, with the name and unit of each column in its header."""
    columns = []
    for column in view.columns:
        cells = shown_values(result, view, column)
        if column.kind == "text":
            cells = [_escape_formula(cell) for cell in cells]
        columns.append([_header(column, result.shown_units), *cells])
    rows = zip(*columns, strict=True)
    _write_rows(rows, path)


def write_matrix(result: ResultContent, chart: Chart, path: Path) -> None:
    """Write a chart of the style "matrix" as a table of 0 and 1.

    Nothing is written if the file would be too large to read back. The chart's own table always
    holds the same content, as lists.
    """
    ids = result.tables[chart.table]["id"].tolist()
    if len(ids) * (len(chart.categories) + 1) >= _MAX_MATRIX_CELLS:
        return
    matrix = np.zeros((len(ids), len(chart.categories)), np.uint8)
    matrix[matrix_entries(result, chart)] = 1

    header = [chart.y_label, *map(_escape_formula, chart.categories)]
    rows: list[Sequence[object]] = [header]
    for name, flags in zip(ids, matrix.tolist(), strict=True):
        rows.append([_escape_formula(name), *flags])
    _write_rows(rows, path)


def _header(column: Measure, units: Units) -> str:
    unit = units.label(column.kind).replace("³", "3")
    return f"{column.name} ({unit})" if unit else column.name


def _escape_formula(cell: str | None) -> str | None:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if cell and _FORMULA.match(cell):
        return f"'{cell}"
    return cell


def _write_rows(rows: Iterable[Sequence[object]], path: Path) -> None:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    content = text.getvalue()
    # Excel reads UTF-8 only after a byte order mark.
    encoding = "ascii" if content.isascii() else "utf-8-sig"
    path.write_bytes(content.encode(encoding))
