"""Draws a chart in three dimensions: a scatter plot or a surface."""

from __future__ import annotations

from typing import cast

from matplotlib.figure import Figure
from mpl_toolkits.mplot3d import Axes3D
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from ringmain.export.display.unit_cube import Axis, Face, PointGroup, unit_cube
from ringmain.export.figures.style import titled_figure
from ringmain.results.content import ResultContent
from ringmain.results.presentation import Chart3D

_MARKERS = ("o", "^")
_PANE_COLOUR = "#f5f7f9"

# The viewpoint, in degrees. A scatter plot lies along the diagonal, so it is seen from the side.
_ELEVATION = 22
_SCATTER_AZIMUTH = -55
_SURFACE_AZIMUTH = -125


def draw_chart_3d(result: ResultContent, solid: Chart3D) -> Figure:
    """Return a figure of the chart's points or faces, inside a cube with labelled edges."""
    cube = unit_cube(result, solid)
    figure = titled_figure(result, solid.title, width=7, height=5.6)
    axes = figure.add_axes((0.02, 0.04, 0.96, 0.88), projection="3d", facecolor="none")
    axes_3d = cast(Axes3D, axes)

    _draw_points(axes_3d, cube.groups)
    if cube.faces:
        _draw_surface(axes_3d, cube.faces)
    _label_axes(axes_3d, cube.axes)
    if cube.groups:
        axes_3d.view_init(_ELEVATION, _SCATTER_AZIMUTH)
        figure.legend(frameon=False, loc="upper right")
    else:
        axes_3d.view_init(_ELEVATION, _SURFACE_AZIMUTH)
    return figure


def _draw_points(axes: Axes3D, groups: list[PointGroup]) -> None:
    for group, marker in zip(groups, _MARKERS, strict=False):
        axes.scatter(
            *group.points.T,
            color=group.colour,
            marker=marker,
            s=12,
            linewidths=0,
            alpha=0.7,
            depthshade=False,
            label=group.label,
        )


def _draw_surface(axes: Axes3D, faces: list[Face]) -> None:
    surface = Poly3DCollection(
        [face.corners for face in faces],
        facecolors=[face.colour for face in faces],
        edgecolors="white",
        linewidths=0.4,
    )
    axes.add_collection3d(surface)


def _label_axes(axes: Axes3D, cube_axes: list[Axis]) -> None:
    for drawn_axis, axis in zip((axes.xaxis, axes.yaxis, axes.zaxis), cube_axes, strict=True):
        positions = [tick.position for tick in axis.ticks]
        drawn_axis.set_ticks(positions, labels=[tick.text for tick in axis.ticks])
        drawn_axis.set_pane_color(_PANE_COLOUR)
    axes.set(xlim=(0, 1), ylim=(0, 1), zlim=(0, 1))
    x, y, z = cube_axes
    axes.set(xlabel=x.label, ylabel=y.label, zlabel=z.label)
