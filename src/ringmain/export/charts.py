"""Charts as Matplotlib figures."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from ringmain.core import words
from ringmain.export.curves import Curves, curves
from ringmain.export.figure_style import INK, MUTED, titled
from ringmain.export.scales import SERIES, SPAN_COLOURS
from ringmain.results.content import ResultContent
from ringmain.results.presentation import Chart

_MOST_TALL_LANES = 8  # which have room for names that stand upright
_DASHES = ("-", "--", "-.") * 2


def draw_chart(result: ResultContent, chart: Chart) -> Figure:
    data = curves(result, chart)
    lanes = list(dict.fromkeys(data.lanes))
    height, left = (
        (
            max(
                3.0,
                1.7
                + (0.9 if chart.names and len(lanes) <= _MOST_TALL_LANES else 0.24)
                * min(len(lanes), 60),
            ),
            0.2,
        )
        if lanes
        else (4.6, 0.11)
    )
    figure = titled(result, chart.title, 9 if lanes and chart.names else 7, height)
    axes = figure.add_axes((left, 0.55 / height, 0.96 - left, 1 - 1.42 / height))
    if all(np.isnan(series.y).all() for series in data.series.values()):
        axes.text(0.5, 0.5, "No values to draw", transform=axes.transAxes, ha="center", color=MUTED)
    elif lanes:
        _spans(axes, data, lanes)
    else:
        _curves(axes, chart, data)
    axes.set(xlabel=data.x_label, ylabel=chart.y_label, axisbelow=True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e6eaed", axis="x" if lanes else "both")
    return figure


def _curves(axes: Axes, chart: Chart, data: Curves) -> None:
    keys = {}
    for (label, points), colour, marker, dashes in zip(
        data.series.items(), SERIES, "os^Dv<", _DASHES, strict=False
    ):
        styles: dict[str, dict[str, Any]] = {
            "curve": {"marker": marker, "ms": 4},
            "line": {"linestyle": dashes},
            "steps": {"linestyle": dashes, "drawstyle": "steps-post"},
            "points": {"linestyle": "", "marker": marker, "alpha": 0.7, "mew": 0, "ms": 5},
            "matrix": {
                "linestyle": "",
                "marker": "s",
                "mew": 0,
                "ms": 1.3 if len(points.x) > 500 else 4,
            },
        }
        keys[words.shorten(label, 40)] = axes.plot(
            *points[:2], color=colour, **styles[chart.style]
        )[0]
    if data.marker is not None:
        keys["This run"] = axes.axvline(data.marker, color=MUTED, linestyle=":")
    for name in chart.log:
        axes.set(**{f"{name}scale": "log"})
        axis = axes.xaxis if name == "x" else axes.yaxis
        low, high = axis.get_view_interval()
        if high < 100 * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)) if high > 5 * low else MaxNLocator(6))
        axis.set_major_formatter(lambda value, _: words.number(value))
        axis.set_minor_formatter("")
    axes.yaxis.set_inverted(chart.style == "matrix")
    if chart.floor is not None:
        axes.set_ylim(
            chart.floor - 0.02, 1.05 * max(np.nanmax(s.y, initial=1) for s in data.series.values())
        )
    _name_points(axes, chart, data)
    if len(keys) > 1 or chart.by:
        axes.legend(keys.values(), keys, frameon=False)


def _name_points(axes: Axes, chart: Chart, data: Curves) -> None:
    """A name that would cover an earlier one is left off."""
    axes.autoscale_view()
    taken: list[Any] = []
    points = sorted(
        (row, x, y)
        for s in data.series.values()
        for x, y, row in zip(*s, strict=True)
        if row < chart.named
    )
    for row, x, y in points:
        side = -1 if axes.transLimits.transform(axes.transScale.transform((x, y)))[0] > 0.8 else 1
        for rise in (4, -9):
            label = axes.annotate(words.shorten(data.names[row], 20), (x, y), (5 * side, rise), size=8, color=INK,
                                  textcoords="offset points", ha="left" if side > 0 else "right")  # fmt: skip
            if not (box := label.get_window_extent()).count_overlaps(taken):
                taken.append(box)
                break
            label.remove()


def _spans(axes: Axes, data: Curves, lanes: list[str]) -> None:
    (start, end, rows), *dots = data.series.values()
    lane = np.array([lanes.index(name) for name in data.lanes])
    colours = [SPAN_COLOURS[np.sum(lane[:row] == lane[row]) % 2] for row in rows]
    axes.barh(lane, end - start, 0.62, start, color=colours)
    for series in dots:
        axes.plot(series.y, lane, "o", color=INK, ms=4.5)
    width = (np.nanmax(end) - np.nanmin(start)) / 105  # of a letter
    for row, name in enumerate(data.names):
        span, middle = end[row] - start[row], (start[row] + end[row]) / 2
        if (
            span > 1.5 * width
            and (upright := 90 * (span <= width * (len(name) + 1))) + len(lanes)
            <= 90 + _MOST_TALL_LANES
        ):
            axes.text(
                middle,
                lane[row],
                words.shorten(name, 12),
                ha="center",
                va="center",
                size=7 - bool(upright),
                color=INK,
                rotation=upright,
            )
    axes.use_sticky_edges = not dots
    axes.xaxis.set_major_locator(MaxNLocator(integer=bool(dots), steps=[1, 2, 5, 10]))
    axes.set_yticks(range(len(lanes)), [words.shorten(name, 22) for name in lanes])
    axes.set_ylim(len(lanes) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
