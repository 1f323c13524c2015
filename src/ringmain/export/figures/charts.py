"""Draws a chart in two dimensions: lines, points, or the spans of a Gantt chart."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator
from matplotlib.transforms import Bbox

from ringmain.core import words
from ringmain.core.arrays import Ints
from ringmain.export.display import palette
from ringmain.export.display.chart_series import ChartData, Series, chart_data
from ringmain.export.figures.style import titled_figure
from ringmain.results.content import ResultContent
from ringmain.results.presentation import Chart

# One for each colour of `palette.SERIES`, so that the series also differ in grey print.
_MARKERS = ("o", "s", "^", "D", "v", "<")
_DASHES = ("-", "--", "-.", "-", "--", "-.")

# A Gantt chart with no more lanes than this makes them tall enough for names that stand upright.
_MAX_TALL_LANES = 8
# With more lanes than this the bars have no names.
_MAX_NAMED_LANES = 98
# With more lanes than this the figure grows no taller.
_MAX_LANES_AT_FULL_HEIGHT = 60
_LETTERS_ACROSS_CHART = 105


def draw_chart(result: ResultContent, chart: Chart) -> Figure:
    """Return a figure of the chart. One without values says so."""
    data = chart_data(result, chart)
    lanes = list(dict.fromkeys(data.lanes))  # each once, in the order of its first row
    if lanes:
        width = 9 if chart.names else 7
        height = _gantt_height(len(lanes), has_names=bool(chart.names))
        left = 0.2
    else:
        width = 7
        height = 4.6
        left = 0.11
    figure = titled_figure(result, chart.title, width, height)
    axes = figure.add_axes((left, 0.55 / height, 0.96 - left, 1 - 1.42 / height))

    is_empty = all(np.isnan(series.y).all() for series in data.series.values())
    if is_empty:
        message = "No values to draw"
        axes.text(0.5, 0.5, message, transform=axes.transAxes, ha="center", color=palette.MUTED)
    elif lanes:
        _draw_gantt(axes, data, lanes)
    else:
        _draw_series(axes, chart, data)

    axes.set(xlabel=data.x_label, ylabel=chart.y_label, axisbelow=True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color=palette.GRID, axis="x" if lanes else "both")
    return figure


def _draw_series(axes: Axes, chart: Chart, data: ChartData) -> None:
    """Draw a chart of lines or points, with its axes and its legend."""
    legend = {}
    looks = zip(palette.SERIES, _MARKERS, _DASHES, strict=True)
    for (name, series), (colour, marker, dashes) in zip(data.series.items(), looks, strict=False):
        style = _line_style(chart, series, marker, dashes)
        (line,) = axes.plot(series.x, series.y, color=colour, **style)
        legend[words.shorten(name, 40)] = line
    if data.marker is not None:
        legend["This run"] = axes.axvline(data.marker, color=palette.MUTED, linestyle=":")

    if "x" in chart.log:
        axes.set_xscale("log")
        _set_log_ticks(axes.xaxis)
    if "y" in chart.log:
        axes.set_yscale("log")
        _set_log_ticks(axes.yaxis)
    axes.yaxis.set_inverted(chart.style == "matrix")
    if chart.floor is not None:
        highest = max(np.nanmax(series.y, initial=1) for series in data.series.values())
        axes.set_ylim(chart.floor - 0.02, 1.05 * highest)

    _name_points(axes, chart, data)
    if len(legend) > 1 or chart.by:
        axes.legend(legend.values(), legend.keys(), frameon=False)


def _line_style(chart: Chart, series: Series, marker: str, dashes: str) -> dict[str, Any]:
    """Return the arguments of `Axes.plot` that give a series the chart's style."""
    if chart.style == "line":
        return {"linestyle": dashes}
    if chart.style == "steps":
        return {"linestyle": dashes, "drawstyle": "steps-post"}
    markers_alone = {"linestyle": "", "markeredgewidth": 0}
    if chart.style == "points":
        return {**markers_alone, "marker": marker, "markersize": 5, "alpha": 0.7}
    if chart.style == "matrix":
        size = 1.3 if len(series.x) > 500 else 4
        return {**markers_alone, "marker": "s", "markersize": size}
    return {"marker": marker, "markersize": 4}


def _set_log_ticks(axis: Axis) -> None:
    """Label a logarithmic axis with plain numbers, and more of them if it spans few decades."""
    low, high = axis.get_view_interval()
    if high < 100 * low:
        locator = LogLocator(subs=(1, 2, 5)) if high > 5 * low else MaxNLocator(6)
        axis.set_major_locator(locator)
    axis.set_major_formatter(lambda value, _position: words.number(value))
    axis.set_minor_formatter("")


def _name_points(axes: Axes, chart: Chart, data: ChartData) -> None:
    """Name the points of the table's first rows. A name that would cover another is left off."""
    axes.autoscale_view()
    named_points = []
    for series in data.series.values():
        for row, x, y in zip(series.rows, series.x, series.y, strict=True):
            if row < chart.named:
                named_points.append((row, x, y))

    occupied: list[Bbox] = []
    for row, x, y in sorted(named_points):
        share_across, _ = axes.transLimits.transform(axes.transScale.transform((x, y)))
        near_right_edge = share_across > 0.8
        for rise in (4, -9):  # above the point, or else below it
            label = axes.annotate(
                words.shorten(data.names[row], 20),
                (x, y),
                xytext=(-5 if near_right_edge else 5, rise),
                textcoords="offset points",
                ha="right" if near_right_edge else "left",
                size=8,
                color=palette.INK,
            )
            extent = label.get_window_extent()
            if extent.count_overlaps(occupied) == 0:
                occupied.append(extent)
                break
            label.remove()


def _gantt_height(lane_count: int, has_names: bool) -> float:
    """Return the height of a Gantt chart's figure, in inches."""
    has_tall_lanes = has_names and lane_count <= _MAX_TALL_LANES
    lane_height = 0.9 if has_tall_lanes else 0.24
    return max(3.0, 1.7 + lane_height * min(lane_count, _MAX_LANES_AT_FULL_HEIGHT))


def _draw_gantt(axes: Axes, data: ChartData, lanes: list[str]) -> None:
    """Draw the first series as bars from x to y, and any others as dots in the same lanes."""
    bars, *dot_series = data.series.values()
    lane_of_row = np.array([lanes.index(name) for name in data.lanes])
    colours = _alternating_colours(data.lanes)
    axes.barh(lane_of_row, width=bars.y - bars.x, height=0.62, left=bars.x, color=colours)
    for dots in dot_series:
        axes.plot(dots.y, lane_of_row, "o", color=palette.INK, markersize=4.5)
    if len(lanes) <= _MAX_NAMED_LANES:
        has_tall_lanes = len(lanes) <= _MAX_TALL_LANES
        _name_bars(axes, bars, data.names, lane_of_row, has_tall_lanes)

    has_dots = bool(dot_series)
    axes.use_sticky_edges = not has_dots  # a dot at the end of a bar needs a margin
    axes.xaxis.set_major_locator(MaxNLocator(integer=has_dots, steps=[1, 2, 5, 10]))
    axes.set_yticks(range(len(lanes)), [words.shorten(name, 22) for name in lanes])
    axes.set_ylim(len(lanes) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)


def _alternating_colours(lane_of_row: list[str]) -> list[str]:
    """Return a colour for each bar that differs from that of the bar before it in its lane."""
    earlier_bars: Counter[str] = Counter()
    colours = []
    for lane in lane_of_row:
        colours.append(palette.SPANS[earlier_bars[lane] % 2])
        earlier_bars[lane] += 1
    return colours


def _name_bars(
    axes: Axes, bars: Series, names: list[str], lane_of_row: Ints, has_tall_lanes: bool
) -> None:
    """Write each name inside its bar: along it if it fits, or else upright if there is room."""
    letter_width = (np.nanmax(bars.y) - np.nanmin(bars.x)) / _LETTERS_ACROSS_CHART
    for row, name in enumerate(names):
        start = bars.x[row]
        end = bars.y[row]
        holds_a_letter = end - start > 1.5 * letter_width
        fits_along = end - start > letter_width * (len(name) + 1)
        if holds_a_letter and (fits_along or has_tall_lanes):
            axes.text(
                (start + end) / 2,
                lane_of_row[row],
                words.shorten(name, 12),
                ha="center",
                va="center",
                size=7 if fits_along else 6,
                rotation=0 if fits_along else 90,
                color=palette.INK,
            )
