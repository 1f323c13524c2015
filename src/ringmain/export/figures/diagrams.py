"""Draws a block diagram."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ringmain.export.display import palette
from ringmain.export.display.diagram_shapes import BOX_HEIGHT, Box, diagram_shapes
from ringmain.export.figures.style import MARGIN, add_colour_bar, titled_figure
from ringmain.results.content import ResultContent
from ringmain.results.presentation import Diagram

# A diagram is drawn at the usual scale, unless a side would then be longer than the limit.
_USUAL_PIXELS_PER_INCH = 110
_MAX_INCHES = 30
# One that has to shrink this far has no labels, since they could not be read.
_UNREADABLE_PIXELS_PER_INCH = 300

_LABEL_PIXELS = 11.5
_POINTS_PER_INCH = 72


def draw_diagram(result: ResultContent, diagram: Diagram) -> Figure:
    """Return a figure of the diagram's wires and coloured boxes, over a colour bar."""
    shapes = diagram_shapes(result, diagram)
    pixels_per_inch = max(
        _USUAL_PIXELS_PER_INCH, shapes.width / _MAX_INCHES, shapes.height / _MAX_INCHES
    )
    diagram_width = shapes.width / pixels_per_inch
    diagram_height = shapes.height / pixels_per_inch
    width = max(diagram_width + 2 * MARGIN, 7)
    height = diagram_height + 1.8  # with room for the title and the colour bar

    figure = titled_figure(result, shapes.title, width, height)
    axes = figure.add_axes(
        (MARGIN / width, 0.95 / height, diagram_width / width, diagram_height / height)
    )
    axes.set(xlim=(0, shapes.width), ylim=(shapes.height, 0))
    axes.axis("off")

    wires = np.array(diagram.wires).reshape(-1, 2, 2) * BOX_HEIGHT
    axes.add_collection(
        LineCollection(list(wires), colors=palette.MUTED, linewidths=0.9, capstyle="projecting")
    )
    for box in shapes.boxes:
        _draw_box(axes, box, pixels_per_inch)
    add_colour_bar(figure, shapes.scale)
    return figure


def _draw_box(axes: Axes, box: Box, pixels_per_inch: float) -> None:
    rectangle = Rectangle(
        (box.x, box.y),
        box.width,
        box.height,
        facecolor=box.fill,
        edgecolor=palette.MUTED,
        linewidth=0.6,
        zorder=3,
    )
    axes.add_patch(rectangle)
    if pixels_per_inch < _UNREADABLE_PIXELS_PER_INCH:
        axes.text(
            box.x + box.width / 2,
            box.y + box.height / 2,
            box.label,
            size=_LABEL_PIXELS * _POINTS_PER_INCH / pixels_per_inch,
            color=box.ink,
            ha="center",
            va="center",
            zorder=4,
        )
