"""Maps and charts as Matplotlib figures. Nothing here touches pyplot or its global state."""

from __future__ import annotations

import io
import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import font_manager, rc_context
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from ringmain.core import words
from ringmain.core.errors import InputError, did_you_mean
from ringmain.core.presentation import Chart, Diagram, MapLayer
from ringmain.core.result import Result
from ringmain.export.diagrams import UNIT, drawn
from ringmain.export.scales import CLASSES, NEUTRAL, OUT_OF_SERVICE, SERIES, Scale, curves, scale

_INK, _MUTED = "#1b2830", "#5b6973"
_EAST_ASIAN_FONTS = (
    "Noto Sans CJK JP",
    "Microsoft YaHei",
    "Malgun Gothic",
    "PingFang SC",
    "Arial Unicode MS",
)
_DASHES = ("-", "--", "-.") * 2
_MANY = 5000  # past this many elements, an SVG holds the network as a picture


class NotebookFigure(Figure):
    """Shows itself in a notebook even though pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        with _style():
            self.savefig(picture, format="png")
        return picture.getvalue()


def plot(result: Result, name: str | None) -> Figure:
    view = result.presentation
    figures: dict[str, Any] = {layer.name: layer for layer in view.maps} | {chart.name: chart for chart in view.charts}
    figures = {diagram.colours.name: diagram for diagram in view.diagrams} | figures
    chosen = figures.get(name or next(iter(figures), ""))
    if chosen is None:
        hint = did_you_mean(name or "", figures)
        raise InputError(f"There is no figure called {name}.{hint} The figures are {words.listing(list(figures), 99)}.")
    with _style():
        if isinstance(chosen, Diagram):
            return _diagram(result, chosen)
        return _map(result, chosen) if isinstance(chosen, MapLayer) else _chart(result, chosen)


def write_figure(result: Result, name: str, stem: Path) -> None:
    figure = plot(result, name)
    with _style():
        figure.savefig(f"{stem}.png", dpi=150, pil_kwargs={"compress_level": 3})
        figure.savefig(f"{stem}.svg", dpi=200, metadata={"Date": None})


@cache
def _fonts() -> list[str]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in _EAST_ASIAN_FONTS if name in installed)]


@contextmanager
def _style() -> Iterator[None]:
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    text: Any = {"text.parse_math": False, "text.usetex": False, "font.family": _fonts(), "font.size": 9}
    with rc_context(text | {"svg.hashsalt": "ringmain", "svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def _titled(result: Result, title: str, width: float, height: float) -> Figure:
    figure = NotebookFigure(figsize=(width, height), facecolor="white")
    subject = words.shorten(words.printable(result.presentation.subject), 100)
    size = min(13, 110 * width / len(title))  # a title may name several assets
    figure.text(0.3 / width, 1 - 0.36 / height, words.printable(title), size=size, weight="bold", color=_INK)
    figure.text(0.3 / width, 1 - 0.58 / height, subject, color=_MUTED)
    return figure


def _map(result: Result, layer: MapLayer) -> Figure:
    geometry, colours = result.geometry, scale(result, layer)
    assert geometry is not None
    points, owner = geometry.polyline()
    span = np.ptp(geometry.xy, axis=0)
    height = float(np.clip(8.4 * span[1] / (span[0] or 1), 3.0, 8.0)) + 1.7
    figure = _titled(result, layer.title + " (computed layout)" * geometry.computed, 9, height)
    axes = figure.add_axes((0.03, 0.9 / height, 0.94, 1 - 1.7 / height))
    axes.set_aspect("equal", adjustable="datalim")
    axes.axis("off")
    axes.margins(0.03)

    size = float(np.clip(28 / np.sqrt(len(geometry.start)), 0.35, 1.8))
    style: dict[str, Any] = {"rasterized": len(geometry.start) > _MANY, "solid_capstyle": "round"}
    axes.plot(*points.T, color=NEUTRAL, linewidth=0.7 * size, **style)
    on_links = result.presentation.table(layer.table).element == "link"
    for shade in np.unique(colours.classes[colours.classes >= 0]):
        chosen, colour, weight = colours.classes == shade, colours.colours[shade], shade / CLASSES
        if on_links:
            axes.plot(*points[chosen[owner]].T, color=colour, linewidth=size * (1.1 + 1.6 * weight), **style)
        else:
            axes.plot(*geometry.xy[chosen].T, "o", color=colour, ms=size * (3.4 + weight), mew=0, **style)
    if layer.out_of_service:
        failed = points[np.isin(owner, layer.out_of_service)].T
        axes.plot(*failed, color=OUT_OF_SERVICE, linewidth=5, solid_capstyle="round", label="Out of service")
    _mark_sources(result, axes)
    worst = int(np.nan_to_num(colours.values).argmax())
    if colours.values[worst] > 0:
        name = words.shorten(words.printable(result.tables[layer.table]["id"].iloc[worst]), 30)
        place = np.nanmean(points[owner == worst], axis=0) if on_links else geometry.xy[worst]
        axes.annotate(name, tuple(place), (7, 7), textcoords="offset points", color=_INK, weight="bold",
                      bbox={"facecolor": "#ffffffcc", "linewidth": 0, "pad": 1})  # fmt: skip

    _colour_bar(figure, colours)
    keys = [Line2D([], [], color=NEUTRAL, linewidth=2, label="None" if on_links else "Link")]
    figure.legend(handles=keys + axes.get_legend_handles_labels()[0], ncols=4, frameon=False, loc="center right",
                  bbox_to_anchor=(0.98, 0.48 / height), handletextpad=0.4, columnspacing=1.2)  # fmt: skip
    return figure


def _colour_bar(figure: Figure, colours: Scale) -> None:
    width, height = figure.get_size_inches()
    mappable = ScalarMappable(Normalize(0, 1), ListedColormap(colours.colours))
    bar = figure.colorbar(
        mappable, figure.add_axes((0.63 / width, 0.42 / height, 3.8 / width, 0.13 / height)), orientation="horizontal"
    )
    bar.set_ticks([at for at, _ in colours.ticks], labels=[text for _, text in colours.ticks])
    bar.ax.set_title(colours.label, loc="left", size=9, color=_INK)
    bar.ax.spines["outline"].set_visible(False)


def _diagram(result: Result, diagram: Diagram) -> Figure:
    picture = drawn(result, diagram)
    inch = max(110, picture.width / 30, picture.height / 30)  # in pixels; a very large diagram shrinks
    width, height = max(picture.width / inch + 0.6, 7), picture.height / inch + 1.8
    figure = _titled(result, picture.title, width, height)
    axes = figure.add_axes((0.3 / width, 0.95 / height, picture.width / inch / width, picture.height / inch / height))
    axes.set(xlim=(0, picture.width), ylim=(picture.height, 0))
    axes.axis("off")
    wires = np.array(diagram.wires).reshape(-1, 2, 2) * UNIT
    axes.add_collection(LineCollection(list(wires), colors=_MUTED, linewidths=0.9, capstyle="projecting"))
    for box in picture.boxes:
        axes.add_patch(Rectangle((box.x, box.y), box.width, box.height, fc=box.fill, ec=_MUTED, lw=0.6, zorder=3))
        if inch < 300:
            middle = box.x + box.width / 2, box.y + box.height / 2
            axes.text(*middle, box.label, size=11.5 * 72 / inch, color=box.ink, ha="center", va="center", zorder=4)
    _colour_bar(figure, picture.scale)
    return figure


def _mark_sources(result: Result, axes: Axes) -> None:
    nodes, geometry = result.tables.get("nodes"), result.geometry
    if nodes is None or geometry is None:
        return
    source = nodes["is_source"].to_numpy()
    tank = (nodes["kind"] == "tank").to_numpy() & ~source
    for chosen, marker, face, label in ((source, "s", SERIES[0], "Source"), (tank, "D", "none", "Tank")):
        if chosen.any():
            axes.plot(*geometry.xy[chosen].T, marker, ms=7, mfc=face, mec=SERIES[0], mew=1.3, label=label)


def _chart(result: Result, chart: Chart) -> Figure:
    data = curves(result, chart)
    figure = _titled(result, chart.title, 7, 4.6)
    axes = figure.add_axes((0.11, 0.12, 0.85, 0.69))
    keys = {}
    for (label, points), colour, marker, dashes in zip(data.series.items(), SERIES, "os^Dv<", _DASHES, strict=False):
        styles: dict[str, dict[str, Any]] = {
            "curve": {"marker": marker},
            "line": {"linestyle": dashes},
            "steps": {"linestyle": dashes, "drawstyle": "steps-post"},
            "points": {"linestyle": "", "marker": marker, "alpha": 0.6, "mew": 0},
        }
        keys[words.shorten(label, 40)] = axes.plot(*points, ms=4, color=colour, **styles[chart.style])[0]
    if data.marker is not None:
        keys["This run"] = axes.axvline(data.marker, color=_MUTED, linestyle=":")
    if all(np.isnan(y).all() for _, y in data.series.values()):
        axes.text(0.5, 0.5, "No values to draw", transform=axes.transAxes, ha="center", color=_MUTED)
    elif chart.log:
        axes.set(xscale="log", yscale="log")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(lambda value, _: words.number(value))
            axis.set_minor_formatter("")
    axes.set(xlabel=data.x_label, ylabel=chart.y_label)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e6eaed")
    if len(keys) > 1 or chart.by:
        axes.legend(keys.values(), keys, frameon=False)
    return figure
