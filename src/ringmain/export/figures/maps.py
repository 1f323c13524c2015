"""Draws one layer of the map."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ringmain.core.arrays import Bools
from ringmain.export.display import palette
from ringmain.export.display.colour_scales import NO_CLASS, ColourScale, colour_scale
from ringmain.export.display.map_annotations import (
    MarkedLinks,
    RowLabel,
    labelled_rows,
    marked_links,
)
from ringmain.export.figures.style import add_colour_bar, titled_figure
from ringmain.model.network import Geometry
from ringmain.results.content import ResultContent
from ringmain.results.presentation import MapLayer

# With more links than this, an SVG file holds the network as a picture.
_MAX_VECTOR_LINKS = 5000

# In inches
_FIGURE_WIDTH = 9
_MAP_WIDTH = 8.4
_MIN_MAP_HEIGHT = 3.0
_MAX_MAP_HEIGHT = 8.0
_TITLE_AND_LEGEND_HEIGHT = 1.7


def draw_map(result: ResultContent, layer: MapLayer) -> Figure:
    """Return a figure of the network, coloured by the layer and with its legend."""
    geometry = result.geometry
    assert geometry is not None
    scale = colour_scale(result, layer)
    colours_links = result.presentation.table(layer.table).element == "link"

    title = layer.title
    if geometry.computed:
        title += " (computed layout)"
    height = _map_height(geometry) + _TITLE_AND_LEGEND_HEIGHT
    figure = titled_figure(result, title, _FIGURE_WIDTH, height)
    axes = figure.add_axes((0.03, 0.9 / height, 0.94, 1 - _TITLE_AND_LEGEND_HEIGHT / height))
    axes.set_aspect("equal", adjustable="datalim")
    axes.axis("off")
    axes.margins(0.03)

    painter = _MapPainter(axes, geometry)
    painter.draw_network()
    for colour_class in _classes_in_drawing_order(scale):
        rows = scale.classes == colour_class
        colour = scale.colours[colour_class]
        weight = scale.weights[colour_class]
        if colours_links:
            painter.colour_links(rows, colour, weight)
        else:
            painter.colour_nodes(rows, colour, weight, layer)
    for group in marked_links(layer):
        painter.mark_links(group)

    nodes = result.tables.get("nodes")
    if nodes is not None:
        is_source = nodes["is_source"].to_numpy()
        is_tank = (nodes["kind"] == "tank").to_numpy()
        painter.draw_symbols(is_source, "Source", marker="s", fill=palette.SOURCE)
        painter.draw_symbols(is_tank & ~is_source, "Tank", marker="D", fill="none")
    for label in labelled_rows(result, layer, scale):
        painter.draw_label(label, colours_links)

    add_colour_bar(figure, scale)
    _add_legend(figure, axes, layer, colours_links)
    return figure


class _MapPainter:
    """Draws the nodes and links of one geometry on one pair of axes.

    Any set of links is drawn as one line with gaps, which is far faster than a line for each.
    """

    def __init__(self, axes: Axes, geometry: Geometry) -> None:
        self._axes = axes
        self._node_xy = geometry.xy
        self._points, self._link_of_point = geometry.polyline()
        link_count = len(geometry.start)
        self._rasterized = link_count > _MAX_VECTOR_LINKS
        # The width, in points, that lines and dots are multiples of. Large networks get fine ones.
        self._pen = float(np.clip(28 / np.sqrt(link_count), 0.35, 1.8))

    def draw_network(self) -> None:
        self._axes.plot(
            *self._points.T,
            color=palette.NEUTRAL,
            linewidth=0.7 * self._pen,
            solid_capstyle="round",
            rasterized=self._rasterized,
        )

    def colour_links(self, links: Bools, colour: str, weight: float) -> None:
        points = self._points[links[self._link_of_point]]
        self._axes.plot(
            *points.T,
            color=colour,
            linewidth=self._pen * (1.1 + 1.6 * weight),
            solid_capstyle="round",
            rasterized=self._rasterized,
        )

    def colour_nodes(self, nodes: Bools, colour: str, weight: float, layer: MapLayer) -> None:
        self._axes.plot(
            *self._node_xy[nodes].T,
            "o",
            color=colour,
            markersize=20 if layer.large else self._pen * (3.4 + weight),
            markeredgewidth=0,
            zorder=3 if layer.change else 2,  # changes lie over the links added and removed
            solid_capstyle="round",
            rasterized=self._rasterized,
        )

    def mark_links(self, group: MarkedLinks) -> None:
        points = self._points[np.isin(self._link_of_point, group.links)]
        self._axes.plot(
            *points.T,
            color=group.colour,
            linewidth=5,
            solid_capstyle="round",
            label=group.label,
            zorder=2,
        )

    def draw_symbols(self, nodes: Bools, label: str, marker: str, fill: str) -> None:
        if not nodes.any():
            return  # the legend then has no entry for them
        self._axes.plot(
            *self._node_xy[nodes].T,
            marker,
            markersize=7,
            markerfacecolor=fill,
            markeredgecolor=palette.SOURCE,
            markeredgewidth=1.3,
            label=label,
            zorder=4,
        )

    def draw_label(self, label: RowLabel, is_link: bool) -> None:
        """Write a label to the right of its node or link, or to the left near the right edge."""
        if is_link:
            x, y = np.nanmean(self._points[self._link_of_point == label.row], axis=0)
        else:
            x, y = self._node_xy[label.row]
        all_x = self._node_xy[:, 0]
        near_right_edge = x > all_x.max() - 0.1 * np.ptp(all_x)
        self._axes.annotate(
            label.text,
            (x, y),
            xytext=(-7, 7) if near_right_edge else (7, 7),
            textcoords="offset points",
            ha="right" if near_right_edge else "left",
            color=palette.INK,
            weight="bold",
            bbox={"facecolor": "#ffffffcc", "linewidth": 0, "pad": 1},
        )


def _map_height(geometry: Geometry) -> float:
    """Return the height in inches that suits the network's shape."""
    x_extent, y_extent = np.ptp(geometry.xy, axis=0)
    if x_extent == 0:
        x_extent = 1  # all nodes lie on one vertical line
    return float(np.clip(_MAP_WIDTH * y_extent / x_extent, _MIN_MAP_HEIGHT, _MAX_MAP_HEIGHT))


def _classes_in_drawing_order(scale: ColourScale) -> list[int]:
    """Return the classes that some row has, with the boldest last so that it lies on top."""
    used = set(scale.classes.tolist()) - {NO_CLASS}
    return sorted(used, key=lambda colour_class: scale.weights[colour_class])


def _add_legend(figure: Figure, axes: Axes, layer: MapLayer, colours_links: bool) -> None:
    plain_label = "None" if colours_links else "Link"
    plain_link = Line2D([], [], color=palette.NEUTRAL, linewidth=2, label=plain_label)
    marks_and_symbols, _ = axes.get_legend_handles_labels()
    figure.legend(
        handles=[plain_link, *marks_and_symbols],
        ncols=3 if layer.added and layer.removed else 4,
        frameon=False,
        loc="center right",
        bbox_to_anchor=(0.98, 0.48 / figure.get_figheight()),
        handletextpad=0.4,
        columnspacing=1.2,
    )
