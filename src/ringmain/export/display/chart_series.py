"""The points of a chart in two dimensions, in the reader's units."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from ringmain.core import words
from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.export.display import palette
from ringmain.export.display.columns import as_floats
from ringmain.results.content import ResultContent
from ringmain.results.presentation import Chart

# A chart with many points keeps one for each cell of a grid. These are the cells along each side.
_SCATTER_GRID = 400
_FINE_MATRIX_GRID = 1000
_COARSE_MATRIX_GRID = 140
_MANY_MATRIX_ENTRIES = 20_000


class Series(NamedTuple):
    """The points that are drawn in one colour."""

    x: Floats
    y: Floats  # NaN where a point cannot be drawn
    rows: Ints  # the row of the table that each point comes from


class ChartData(NamedTuple):
    """What a chart shows.

    Attributes:
        x_label: The label of the horizontal axis.
        series: The series, by their names in the legend.
        marker: The value of x that is marked as "This run".
        names: The name of each row of the table, if the chart names them.
        lanes: For a chart of spans, the lane of each row of the table.
    """

    x_label: str
    series: dict[str, Series]
    marker: float | None
    names: list[str]
    lanes: list[str]


def chart_data(result: ResultContent, chart: Chart) -> ChartData:
    """Return the series of a chart, without the points that others would hide."""
    if chart.style == "matrix":
        dots = _matrix_dots(*matrix_entries(result, chart))
        return ChartData(chart.x_label, {"Failed": dots}, marker=None, names=[], lanes=[])

    table = result.tables[chart.table]
    view = result.presentation.table(chart.table)
    units = result.shown_units
    x_column = view.column(chart.x)
    x_unit = units.size(x_column.kind)
    x = as_floats(table, chart.x) / x_unit

    series = {}
    for y_column in map(view.column, chart.y):
        y = as_floats(table, y_column.name) / units.size(y_column.kind)
        is_known = ~np.isnan(x + y)
        y = _within_limits(y, chart)  # such a row stays in its series, as a gap in the line
        if chart.style == "spans":
            series[y_column.label] = Series(x, y, np.arange(len(x)))
            continue
        for group, in_group in _groups(table, chart.by).items():
            rows = np.flatnonzero(is_known & in_group)
            if chart.style == "points":
                rows = _visible_points(x, y, rows, chart)
            else:
                rows = rows[np.argsort(x[rows], kind="stable")]
            name = words.printable(group) or y_column.label
            series[name] = Series(x[rows], y[rows], rows)

    return ChartData(
        x_label=chart.x_label or x_column.heading(units),
        series=series,
        marker=None if chart.marker is None else chart.marker / x_unit,
        names=_texts(table, chart.names) if chart.names else [],
        lanes=_texts(table, chart.by) if chart.by and chart.style == "spans" else [],
    )


def matrix_entries(result: ResultContent, chart: Chart) -> tuple[Ints, Ints]:
    """Return the rows and the columns of the entries of a chart of the style "matrix"."""
    names_by_row = result.tables[chart.table][chart.x].tolist()
    column_of = {name: column for column, name in enumerate(chart.categories)}
    counts = [len(names) for names in names_by_row]
    rows = np.repeat(np.arange(len(names_by_row)), counts)
    columns = [column_of[name] for names in names_by_row for name in names]
    return rows, np.array(columns, np.int64)


def _within_limits(y: Floats, chart: Chart) -> Floats:
    """Return y with NaN for what lies outside the chart's limits, or off a logarithmic axis."""
    if chart.y_limits:
        low, high = chart.y_limits
    elif "y" in chart.log:
        low, high = float(np.finfo(float).tiny), np.inf
    else:
        low, high = -np.inf, np.inf
    return np.where((low <= y) & (y <= high), y, np.nan)


def _groups(table: pd.DataFrame, by: str) -> dict[str, Bools]:
    """Return which rows have each of a column's first values, for as many as there are colours.

    Without a column, or without rows, there is one group that has no name.
    """
    if not by or len(table) == 0:
        return {"": np.ones(len(table), bool)}
    names = table[by].astype(str).to_numpy()
    distinct = list(dict.fromkeys(names.tolist()))
    return {name: names == name for name in distinct[: len(palette.SERIES)]}


def _visible_points(x: Floats, y: Floats, rows: Ints, chart: Chart) -> Ints:
    """Leave out the points that others would hide, so that a chart of every link stays light.

    The first point in each cell of a grid is kept, and so are the points that show their names.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        across = np.log(x[rows]) if "x" in chart.log else x[rows]
        up = np.log(y[rows]) if "y" in chart.log else y[rows]
    points = np.column_stack([across, up])
    is_finite = np.isfinite(points).all(axis=1)
    points = points[is_finite]
    rows = rows[is_finite]
    if len(rows) == 0:
        return rows

    extent = np.maximum(np.ptp(points, axis=0), 1e-300)  # never 0, since it divides
    cells = np.round(_SCATTER_GRID * (points - points.min(axis=0)) / extent)
    _, first_in_cell = np.unique(cells, axis=0, return_index=True)
    named_rows = rows[rows < chart.named]
    return np.union1d(rows[first_in_cell], named_rows)


def _matrix_dots(rows: Ints, columns: Ints) -> Series:
    """Return a matrix's entries as dots, counted from 1, with one at most in each grid cell."""
    grid = _FINE_MATRIX_GRID if len(rows) < _MANY_MATRIX_ENTRIES else _COARSE_MATRIX_GRID
    cell_row = rows * grid // (rows.max(initial=0) + 1)
    cell_column = columns * grid // (columns.max(initial=0) + 1)
    _, kept = np.unique(cell_row * grid + cell_column, return_index=True)
    return Series(
        x=columns[kept].astype(float) + 1, y=rows[kept].astype(float) + 1, rows=rows[kept]
    )


def _texts(table: pd.DataFrame, column: str) -> list[str]:
    return [words.printable(str(value)) for value in table[column]]
