"""Gives each row of a map layer its colour, and the layer its legend.

The range of the values is cut into equal classes, on a linear or a logarithmic scale. Lightness
falls steadily from class to class, so worse is darker to every eye and in grey print. A change
between two results gets a diverging scale: blue for better, and red for worse.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.export.display.columns import scale_heading, scale_values
from ringmain.results.content import ResultContent
from ringmain.results.presentation import MapLayer

CLASS_COUNT = 24
NO_CLASS = -1

# Two values whose ratio is below this count as the same.
_SAME_RATIO = 1.001
# A logarithmic scale starts at this quantile. A few very safe elements would otherwise take most
# of the colours.
_LOG_START_QUANTILE = 0.03


class Tick(NamedTuple):
    """A number on a legend or an axis."""

    position: float  # from 0 to 1
    text: str


class ColourScale(NamedTuple):
    """The colours of a map layer.

    Attributes:
        label: The legend's heading.
        colours: The colour of each class, from the left of the legend to its right.
        classes: The class of each row, or `NO_CLASS` if its value is missing or zero.
        ticks: The numbers under the legend.
        values: The value of each row in the reader's units; for a change, without its sign.
        weights: How bold to draw each class, from 0 to 1, or to 1.5 for an order. Bolder classes
            are drawn later, and so lie on top.
    """

    label: str
    colours: list[str]
    classes: Ints
    ticks: list[Tick]
    values: Floats
    weights: list[float]


class _Range(NamedTuple):
    """The values that the colours span."""

    low: float
    high: float
    log: bool
    clipped: bool = False  # whether some values lie below `low`

    def position(self, values: Floats) -> Floats:
        """Return where each value lies, from 0 at the low end to 1 at the high end."""
        within = np.clip(values, self.low, self.high)
        if self.log:
            return np.asarray(np.log(within / self.low) / np.log(self.high / self.low))
        return np.asarray((within - self.low) / (self.high - self.low))


def colour_scale(result: ResultContent, layer: MapLayer) -> ColourScale:
    """Return the colours and the legend of a layer."""
    column = result.presentation.table(layer.table).column(layer.column)
    signed_values = scale_values(result.tables[layer.table], column, result.shown_units)
    values = np.abs(signed_values) if layer.change else signed_values
    has_colour = values > 0
    spanned = values[has_colour & (values != layer.certain)]
    is_empty = len(spanned) == 0

    span = _range_of(spanned, layer)
    positions = np.nan_to_num(span.position(values))
    classes = np.minimum(positions * CLASS_COUNT, CLASS_COUNT - 1).astype(np.int64)
    colours = _sample_colour_map("inferno", 0.88, 0.08)
    weights = np.arange(CLASS_COUNT) / CLASS_COUNT

    label = scale_heading(column, result.shown_units)
    if layer.log:
        label += ", log scale"
    ticks = _ticks(span, whole_numbers=column.kind == "count")
    if is_empty:
        ticks = ticks[-1:]

    if layer.is_group:
        label = "Group; the lower, the likelier to fail"
        ticks = [Tick(1 - group / 10, str(group)) for group in range(10)]
    if layer.is_order:
        colours = colours[::-1]
        weights = 1.5 - weights
    if layer.change:
        # Twice the classes, which run outwards from the middle of the legend.
        is_worse = signed_values * layer.change > 0
        classes = np.where(is_worse, CLASS_COUNT + classes, CLASS_COUNT - 1 - classes)
        colours = _sample_colour_map("Blues", 0.95, 0.3) + _sample_colour_map("OrRd", 0.3, 1)
        weights = np.concatenate([weights[::-1], weights])
        least = "No change" if is_empty else ticks[0].text
        most = "" if is_empty else words.number(span.high, 2)
        ticks = [Tick(0.0, f"{most} better"), Tick(0.5, least), Tick(1.0, f"{most} worse")]

    classes = np.where(has_colour, classes, NO_CLASS)
    return ColourScale(label, colours, classes, ticks, values, weights.tolist())


def _range_of(values: Floats, layer: MapLayer) -> _Range:
    """Choose the ends of the scale for some positive values, of which there may be none."""
    if len(values) == 0:
        values = np.ones(1)
    least = float(values.min())
    high = 1.0 if layer.is_group else float(values.max())

    if not layer.log:
        starts_at_least = layer.from_least or layer.is_order
        values_differ = high > least * _SAME_RATIO
        low = least if starts_at_least and values_differ else 0.0
        return _Range(low, high, log=False)

    low = max(float(np.quantile(values, _LOG_START_QUANTILE)), high / 10**layer.decades)
    clipped = low > least * _SAME_RATIO
    if low > high / _SAME_RATIO and not clipped:
        # All values are the same. They get the darkest colour, on a scale of one decade.
        return _Range(high / 10, high, log=True)
    return _Range(min(low, high / 1.5), high, log=True, clipped=clipped)


def _ticks(span: _Range, whole_numbers: bool) -> list[Tick]:
    """Return a tick at each end, and round numbers where they keep clear of those two."""
    digits = 3 if span.high < 2 * span.low else 2
    low_text = words.number(span.low, digits)
    if span.clipped:
        low_text = f"≤ {low_text}"
    ticks = [Tick(0.0, low_text)]

    last_position = 0.87 if span.high < 1e5 else 0.78  # long numbers need more room
    round_values = np.array(_round_values(span))
    if whole_numbers:
        round_values = np.unique(round_values.round())
    for position, value in zip(span.position(round_values).tolist(), round_values, strict=True):
        if 0.13 < position < last_position:
            ticks.append(Tick(position, words.number(value)))

    ticks.append(Tick(1.0, words.number(span.high, digits)))
    return ticks


def _round_values(span: _Range) -> list[float]:
    """Return a few round numbers that cover the range, and may reach beyond it."""
    from matplotlib.ticker import MaxNLocator

    if not span.log or span.high < 5 * span.low:
        return list(MaxNLocator(4).tick_values(span.low, span.high))

    if span.high > 300 * span.low:
        multiples = [1]
    elif span.high > 20 * span.low:
        multiples = [1, 3]
    else:
        multiples = [1, 2, 5]
    powers = range(int(np.log10(span.low)) - 1, int(np.log10(span.high)) + 1)
    return [multiple * 10.0**power for power in powers for multiple in multiples]


def _sample_colour_map(name: str, start: float, end: float) -> list[str]:
    """Return a colour for each class, from a stretch of one of Matplotlib's colour maps."""
    from matplotlib import colormaps
    from matplotlib.colors import to_hex

    samples = colormaps[name](np.linspace(start, end, CLASS_COUNT))
    return [to_hex(sample) for sample in samples]
