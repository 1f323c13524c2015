"""A chart's data in the reader's units, shared by the figures and the report."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.export.scales import SERIES
from ringmain.results.content import ResultContent
from ringmain.results.presentation import Chart


class Series(NamedTuple):
    x: Floats
    y: Floats  # NaN where a point cannot be drawn
    rows: Ints


class Curves(NamedTuple):
    x_label: str
    series: dict[str, Series]
    marker: float | None
    names: list[str]  # by row of the table, if its rows have names
    lanes: list[str]  # by row: the line on which a span lies


def curves(result: ResultContent, chart: Chart) -> Curves:
    table, view, units = (
        result.tables[chart.table],
        result.presentation.table(chart.table),
        result.shown_units,
    )
    if chart.style == "matrix":
        return Curves(chart.x_label, {"Failed": _dots(*members(result, chart))}, None, [], [])
    low, high = chart.y_limits or (np.finfo(float).tiny if "y" in chart.log else -np.inf, np.inf)
    across, series = view.column(chart.x), {}
    x = table[across.name].to_numpy(float, na_value=np.nan) / units.size(across.kind)
    groups = table[chart.by].astype(str).to_numpy() if chart.by else np.zeros(len(table), str)
    for column in map(view.column, chart.y):
        y = table[column.name].to_numpy(float, na_value=np.nan) / units.size(column.kind)
        known, y = ~np.isnan(x + y), np.where((low <= y) & (y <= high), y, np.nan)
        if chart.style == "spans":
            series[column.label] = Series(x, y, np.arange(len(x)))
            continue
        for name in list(dict.fromkeys(groups.tolist()))[: len(SERIES)] or [""]:
            rows = np.flatnonzero(known & (groups == name))
            rows = (
                _distinct(x, y, rows, chart)
                if chart.style == "points"
                else rows[np.argsort(x[rows], kind="stable")]
            )
            series[words.printable(name) or column.label] = Series(x[rows], y[rows], rows)
    names, lanes = (
        [words.printable(str(name)) for name in table[column]] if column else []
        for column in (chart.names, chart.by * (chart.style == "spans"))
    )
    marker = None if chart.marker is None else chart.marker / units.size(across.kind)
    return Curves(chart.x_label or across.heading(units), series, marker, names, lanes)


def _distinct(x: Floats, y: Floats, rows: Ints, chart: Chart) -> Ints:
    """Leave out points that others would hide, so that a chart of every link stays light."""
    with np.errstate(divide="ignore", invalid="ignore"):
        points = np.column_stack(
            [np.log(v[rows]) if axis in chart.log else v[rows] for axis, v in (("x", x), ("y", y))]
        )
    finite = np.isfinite(points).all(axis=1)
    if not finite.any():
        return rows[:0]
    points, rows = points[finite], rows[finite]
    cells = np.round(
        400 * (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-300)
    )
    return np.union1d(
        rows[np.unique(cells, axis=0, return_index=True)[1]], rows[rows < chart.named]
    )


def members(result: ResultContent, chart: Chart) -> tuple[Ints, Ints]:
    """The row and column of each entry of a matrix."""
    lists, place = (
        result.tables[chart.table][chart.x].tolist(),
        {name: k for k, name in enumerate(chart.categories)},
    )
    rows = np.repeat(np.arange(len(lists)), list(map(len, lists)))
    return rows, np.array([place[name] for names in lists for name in names], np.int64)


def _dots(rows: Ints, columns: Ints) -> Series:
    """No more than one for each cell of a coarse grid."""
    fine = 1000 if len(rows) < 20_000 else 140
    cells = rows * fine // (rows.max(initial=0) + 1) * fine + columns * fine // (
        columns.max(initial=0) + 1
    )
    kept = np.unique(cells, return_index=True)[1]
    return Series(columns[kept].astype(float) + 1, rows[kept].astype(float) + 1, rows[kept])
