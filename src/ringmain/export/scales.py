"""Colours and their scales, shared by the figures and the report."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.core.presentation import Chart, MapLayer
from ringmain.core.result import Result

CLASSES = 24
NEUTRAL = "#b9c2c9"
SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")  # Okabe and Ito's, for colour-blind readers
GRADE_COLOURS = ("#f6a50f", "#cf4446", "#2b0b57")
OUT_OF_SERVICE = "#00a0e8"
_DECADES = 6


class Scale(NamedTuple):
    label: str
    colours: list[str]
    classes: Ints  # by row: an index into `colours`, or -1 for none or zero
    ticks: list[tuple[float, str]]  # position from 0 to 1, and text
    values: Floats


def scale(result: Result, layer: MapLayer) -> Scale:
    """Lightness falls steadily along the scale, so worse is darker to every eye and in grey print."""
    from matplotlib import colormaps
    from matplotlib.colors import to_hex

    column = result.presentation.table(layer.table).column(layer.column)
    size = 0.01 if column.kind == "share" else result.shown_units.size(column.kind)
    values = result.tables[layer.table][layer.column].to_numpy(float, na_value=np.nan) / size
    coloured = values > 0
    spanned = values[coloured & (values != layer.certain)]
    low, high = (float(spanned.min()), float(spanned.max())) if len(spanned) else (1.0, 1.0)
    clipped = False
    if layer.log:
        # A few very safe elements would otherwise take most of the colours.
        floor = max(float(np.quantile(spanned, 0.03)) if len(spanned) else low, high / 10**_DECADES)
        clipped, low = floor > low * 1.001, floor
        low, clipped = (high / 10, False) if low > high / 1.001 and not clipped else (min(low, high / 1.5), clipped)
    else:
        low = 0.0

    def position(value: Floats) -> Floats:
        within = np.clip(value, low, high)
        return np.asarray(np.log(within / low) / np.log(high / low) if layer.log else within / high)

    classes = np.minimum(np.nan_to_num(position(values)) * CLASSES, CLASSES - 1).astype(np.int64)
    inner = np.array(_round_values(low, high, layer.log))
    ticks = [(at, words.number(v)) for at, v in zip(position(inner).tolist(), inner, strict=True) if 0.13 < at < 0.87]
    ticks = [(0.0, "≤ " * clipped + words.number(low, 2)), *ticks, (1.0, words.number(high, 2))]
    colours = [to_hex(colour) for colour in colormaps["inferno"](np.linspace(0.88, 0.08, CLASSES))]
    label = column.heading(result.shown_units) + " (%)" * (column.kind == "share") + ", log scale" * layer.log
    return Scale(label, colours, np.where(coloured, classes, -1), ticks if len(spanned) else ticks[-1:], values)


def _round_values(low: float, high: float, log: bool) -> list[float]:
    from matplotlib.ticker import MaxNLocator

    if not log or high < 5 * low:
        return list(MaxNLocator(4).tick_values(low, high))
    steps = (1,) if high > 300 * low else (1, 3) if high > 20 * low else (1, 2, 5)
    return [step * 10.0**power for power in range(int(np.log10(low)) - 1, int(np.log10(high)) + 1) for step in steps]


class Curves(NamedTuple):
    x_label: str
    series: dict[str, tuple[Floats, Floats]]
    marker: float | None


def curves(result: Result, chart: Chart) -> Curves:
    """A chart's data in the reader's units, with NaN where a point cannot be drawn."""
    table, view, units = result.tables[chart.table], result.presentation.table(chart.table), result.shown_units
    low, high = chart.y_limits or (np.finfo(float).tiny if chart.log else -np.inf, np.inf)
    across = view.column(chart.x)
    x, series = table[across.name].to_numpy(float) / units.size(across.kind), {}
    for column in map(view.column, chart.y):
        y = table[column.name].to_numpy(float) / units.size(column.kind)
        y = np.where((low <= y) & (y <= high), y, np.nan)
        if chart.by:
            for name in table[chart.by].unique()[: len(SERIES)]:
                rows = (table[chart.by] == name).to_numpy()
                series[words.printable(name)] = x[rows], y[rows]
        else:
            series[column.label] = _distinct(x, y) if chart.style == "points" else (x, y)
    return Curves(
        across.heading(units), series, None if chart.marker is None else chart.marker / units.size(across.kind)
    )


def _distinct(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Leave out points that others would hide, so that a chart of every link stays light."""
    points = np.column_stack([x, y])[np.isfinite(x + y)]
    if len(points):
        cells = np.round(400 * points / np.maximum(np.ptp(points, axis=0), 1e-300))
        points = points[np.unique(cells, axis=0, return_index=True)[1]]
    return points[:, 0], points[:, 1]
