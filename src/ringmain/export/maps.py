"""Maps as Matplotlib figures."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ringmain.export.figure_style import INK, colour_bar, titled
from ringmain.export.scales import NEUTRAL, SERIES, labels, marks, scale
from ringmain.results.content import ResultContent
from ringmain.results.presentation import MapLayer

_MANY = 5000  # past this many elements, an SVG holds the network as a picture


def draw_map(result: ResultContent, layer: MapLayer) -> Figure:
    geometry, colours = result.geometry, scale(result, layer)
    assert geometry is not None
    points, owner = geometry.polyline()
    span = np.ptp(geometry.xy, axis=0)
    height = float(np.clip(8.4 * span[1] / (span[0] or 1), 3.0, 8.0)) + 1.7
    figure = titled(result, layer.title + " (computed layout)" * geometry.computed, 9, height)
    axes = figure.add_axes((0.03, 0.9 / height, 0.94, 1 - 1.7 / height))
    axes.set_aspect("equal", adjustable="datalim")
    axes.axis("off")
    axes.margins(0.03)

    size = float(np.clip(28 / np.sqrt(len(geometry.start)), 0.35, 1.8))
    style: dict[str, Any] = {"rasterized": len(geometry.start) > _MANY, "solid_capstyle": "round"}
    axes.plot(*points.T, color=NEUTRAL, linewidth=0.7 * size, **style)
    on_links = result.presentation.table(layer.table).element == "link"
    for shade in sorted(set(colours.classes.tolist()) - {-1}, key=colours.weights.__getitem__):
        chosen, colour, weight = (
            colours.classes == shade,
            colours.colours[shade],
            colours.weights[shade],
        )
        if on_links:
            axes.plot(
                *points[chosen[owner]].T,
                color=colour,
                linewidth=size * (1.1 + 1.6 * weight),
                **style,
            )
        else:
            axes.plot(
                *geometry.xy[chosen].T,
                "o",
                color=colour,
                ms=20 if layer.large else size * (3.4 + weight),
                mew=0,
                zorder=2 + bool(layer.change),
                **style,
            )
    for label, colour, links in marks(layer):
        axes.plot(
            *points[np.isin(owner, links)].T,
            color=colour,
            linewidth=5,
            solid_capstyle="round",
            label=label,
            zorder=2,
        )
    _mark_sources(result, axes)
    for row, name in labels(result, layer, colours):
        place = np.nanmean(points[owner == row], axis=0) if on_links else geometry.xy[row]
        side = -1 if place[0] > geometry.xy[:, 0].max() - 0.1 * span[0] else 1
        axes.annotate(name, tuple(place), (7 * side, 7), ha="left" if side > 0 else "right", textcoords="offset points",
                      color=INK, weight="bold",
                      bbox={"facecolor": "#ffffffcc", "linewidth": 0, "pad": 1})  # fmt: skip

    colour_bar(figure, colours)
    keys = [Line2D([], [], color=NEUTRAL, linewidth=2, label="None" if on_links else "Link")]
    figure.legend(handles=keys + axes.get_legend_handles_labels()[0], ncols=3 if layer.added and layer.removed else 4,
                  frameon=False, loc="center right",
                  bbox_to_anchor=(0.98, 0.48 / height), handletextpad=0.4, columnspacing=1.2)  # fmt: skip
    return figure


def _mark_sources(result: ResultContent, axes: Axes) -> None:
    nodes, geometry = result.tables.get("nodes"), result.geometry
    if nodes is None or geometry is None:
        return
    source = nodes["is_source"].to_numpy()
    tank = (nodes["kind"] == "tank").to_numpy() & ~source
    for chosen, marker, face, label in (
        (source, "s", SERIES[0], "Source"),
        (tank, "D", "none", "Tank"),
    ):
        if chosen.any():
            axes.plot(
                *geometry.xy[chosen].T,
                marker,
                ms=7,
                mfc=face,
                mec=SERIES[0],
                mew=1.3,
                label=label,
                zorder=4,
            )
