"""Colours and their scales, shared by the figures and the report."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.results.content import ResultContent
from ringmain.results.presentation import MapLayer

CLASSES = 24
NEUTRAL = "#b9c2c9"
SERIES = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
)  # Okabe and Ito's, for colour-blind readers
GRADE_COLOURS = ("#f6a50f", "#cf4446", "#2b0b57")
SPAN_COLOURS = ("#8cc4e6", "#c3e0f2")
OUT_OF_SERVICE, _ADDED, _REMOVED = "#00a0e8", "#00b877", "#1b2830"


class Scale(NamedTuple):
    label: str
    colours: list[str]
    classes: Ints  # by row: an index into `colours`, or -1 for none or zero
    ticks: list[tuple[float, str]]  # position from 0 to 1, and text
    values: Floats  # sizes, whatever their sign
    weights: list[float]  # by colour, from 0 to 1: how bold to draw it, and in which order


def scale(result: ResultContent, layer: MapLayer) -> Scale:
    """Lightness falls steadily along the scale, so worse is darker to every eye and in grey print."""
    from matplotlib import colormaps
    from matplotlib.colors import to_hex

    column = result.presentation.table(layer.table).column(layer.column)
    size = 0.01 if column.kind == "share" else result.shown_units.size(column.kind)
    values = result.tables[layer.table][layer.column].to_numpy(float, na_value=np.nan) / size
    signs, values = np.sign(values) * layer.change, np.abs(values) if layer.change else values
    coloured = values > 0
    spanned = values[coloured & (values != layer.certain)]
    low, high = (float(spanned.min()), float(spanned.max())) if len(spanned) else (1.0, 1.0)
    clipped, high = False, 1.0 if layer.is_group else high
    if layer.log:
        # A few very safe elements would otherwise take most of the colours.
        floor = max(
            float(np.quantile(spanned, 0.03)) if len(spanned) else low, high / 10**layer.decades
        )
        clipped, low = floor > low * 1.001, floor
        low, clipped = (
            (high / 10, False)
            if low > high / 1.001 and not clipped
            else (min(low, high / 1.5), clipped)
        )
    elif not ((layer.from_least or layer.is_order) and high > low * 1.001):
        low = 0.0

    def position(value: Floats) -> Floats:
        within = np.clip(value, low, high)
        return np.asarray(
            np.log(within / low) / np.log(high / low)
            if layer.log
            else (within - low) / (high - low)
        )

    classes = np.minimum(np.nan_to_num(position(values)) * CLASSES, CLASSES - 1).astype(np.int64)
    inner, digits = np.array(_round_values(low, high, layer.log)), 2 + (high < 2 * low)
    inner = np.unique(inner.round()) if column.kind == "count" else inner
    ticks = [
        (at, words.number(v))
        for at, v in zip(position(inner).tolist(), inner, strict=True)
        if 0.13 < at < 0.87
    ]
    ticks = [
        (0.0, "≤ " * clipped + words.number(low, digits)),
        *ticks,
        (1.0, words.number(high, digits)),
    ]
    label = (
        column.heading(result.shown_units)
        + " (%)" * (column.kind == "share")
        + ", log scale" * layer.log
    )
    ticks, weights = ticks if len(spanned) else ticks[-1:], np.arange(CLASSES) / CLASSES
    shades = colormaps["inferno"](np.linspace(0.88, 0.08, CLASSES))
    if layer.is_group:
        label, ticks = (
            "Group; the lower, the likelier to fail",
            [(1 - group / 10, str(group)) for group in range(10)],
        )
    if layer.is_order:
        shades, weights = shades[::-1], 1.5 - weights
    if layer.change:
        classes, weights = (
            np.where(signs > 0, CLASSES + classes, CLASSES - 1 - classes),
            np.r_[weights[::-1], weights],
        )
        shades = np.vstack(
            [
                colormaps["Blues"](np.linspace(0.95, 0.3, CLASSES)),
                colormaps["OrRd"](np.linspace(0.3, 1, CLASSES)),
            ]
        )
        most = words.number(high, 2) if len(spanned) else ""
        ticks = [
            (0.0, f"{most} better"),
            (0.5, ticks[0][1] if len(spanned) else "No change"),
            (1.0, f"{most} worse"),
        ]
    return Scale(
        label,
        [to_hex(shade) for shade in shades],
        np.where(coloured, classes, -1),
        ticks,
        values,
        weights.tolist(),
    )


def marks(layer: MapLayer) -> list[tuple[str, str, tuple[int, ...]]]:
    """The links that are drawn over the others, with a label and a colour for each group."""
    groups = (
        ("Out of service", OUT_OF_SERVICE, layer.out_of_service),
        ("Added", _ADDED, layer.added),
        ("Removed", _REMOVED, layer.removed),
    )
    return [group for group in groups if group[2]]


def _round_values(low: float, high: float, log: bool) -> list[float]:
    from matplotlib.ticker import MaxNLocator

    if not log or high < 5 * low:
        return list(MaxNLocator(4).tick_values(low, high))
    steps = (1,) if high > 300 * low else (1, 3) if high > 20 * low else (1, 2, 5)
    return [
        step * 10.0**power
        for power in range(int(np.log10(low)) - 1, int(np.log10(high)) + 1)
        for step in steps
    ]


def labels(result: ResultContent, layer: MapLayer, colours: Scale) -> list[tuple[int, str]]:
    """The rows to name on the map: the first of an order, or else the worst."""
    sizes = np.nan_to_num(colours.values)
    if layer.is_order:
        return [
            (row, f"{sizes[row]:.0f}")
            for row in np.flatnonzero((sizes > 0) & (sizes <= 15)).tolist()
        ]
    worst = int(sizes.argmax())
    if layer.is_group:
        return []
    name = words.shorten(words.printable(result.tables[layer.table]["id"].iloc[worst]), 30)
    return (
        [(worst, name)]
        if sizes[worst] > np.min(sizes[sizes > 0], initial=np.inf) or np.sum(sizes > 0) == 1
        else []
    )
