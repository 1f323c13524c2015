"""The points or faces of a chart in three dimensions, scaled to a cube from 0 to 1."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Floats
from ringmain.export.display import palette
from ringmain.export.display.colour_scales import Tick
from ringmain.export.display.columns import as_floats, scale_heading, scale_values
from ringmain.results.content import ResultContent
from ringmain.results.presentation import Chart3D


class Axis(NamedTuple):
    """The label and the numbers along one edge of the cube."""

    label: str
    ticks: list[Tick]


class PointGroup(NamedTuple):
    """The points of a scatter plot that have one colour."""

    label: str
    colour: str
    points: Floats  # a row of x, y and z for each


class Face(NamedTuple):
    """One quadrilateral of a surface."""

    colour: str
    corners: Floats  # four rows of x, y and z, in order around it


class UnitCube(NamedTuple):
    """A chart in three dimensions. A scatter plot has groups, and a surface has faces."""

    axes: list[Axis]
    groups: list[PointGroup]
    faces: list[Face]


def unit_cube(result: ResultContent, solid: Chart3D) -> UnitCube:
    """Return a chart's axes, and its points or faces. What cannot be drawn is left out."""
    table = result.tables[solid.table]
    view = result.presentation.table(solid.table)
    units = result.shown_units

    axes = []
    coordinates = []
    is_log_axis = (solid.log, solid.log, False)
    for name, log in zip(solid.axes, is_log_axis, strict=True):
        column = view.column(name)
        values = scale_values(table, column, units)
        if column.kind == "share":
            values = np.append(values, 100)  # so that the axis reaches 100 %
        positions, ticks = _fit_axis(values, log)
        axes.append(Axis(scale_heading(column, units), ticks))
        coordinates.append(positions[: len(table)])
    points = np.column_stack(coordinates).round(3)

    if solid.flag:
        flags = as_floats(table, solid.flag)
        label = view.column(solid.flag).label
        return UnitCube(axes, groups=_point_groups(points, flags, label), faces=[])
    return UnitCube(axes, groups=[], faces=_surface_faces(points))


def _point_groups(points: Floats, flags: Floats, label: str) -> list[PointGroup]:
    """Return the distinct points whose flag is true, and those whose flag is false."""
    is_finite = np.isfinite(points).all(axis=1)
    flagged = np.unique(points[is_finite & (flags == 1)], axis=0)
    unflagged = np.unique(points[is_finite & (flags == 0)], axis=0)
    return [
        PointGroup(label, palette.SERIES[0], flagged),
        PointGroup(f"Not {label.lower()}", palette.SERIES[1], unflagged),
    ]


def _surface_faces(points: Floats) -> list[Face]:
    """Join points on a grid, in which y changes fastest, into faces coloured by their height."""
    from matplotlib import colormaps
    from matplotlib.colors import to_hex

    x_count = len(np.unique(points[:, 0]))
    grid = points.reshape(x_count, -1, 3)
    corner_grids = [grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]]
    quadrilaterals = np.stack(corner_grids, axis=2).reshape(-1, 4, 3)
    is_finite = np.isfinite(quadrilaterals).all(axis=(1, 2))

    colour_map = colormaps["inferno"]
    faces = []
    for corners in quadrilaterals[is_finite]:
        height = corners[:, 2].mean()
        faces.append(Face(to_hex(colour_map(0.1 + 0.8 * height)), corners))
    return faces


def _fit_axis(values: Floats, log: bool) -> tuple[Floats, list[Tick]]:
    """Return the position of each value on an axis from 0 to 1, and the axis's ticks.

    A linear axis starts at zero. A logarithmic axis spans whole decades, and what it cannot hold
    becomes NaN.
    """
    from matplotlib.ticker import MaxNLocator

    if log:
        values = np.log10(np.where(values > 0, values, np.nan))
    finite = values[np.isfinite(values)]
    least = float(finite.min()) if len(finite) else 0.0
    most = float(finite.max()) if len(finite) else 0.0
    if log:
        low = np.floor(least)
        high = max(np.ceil(most), low + 1)
    else:
        low = 0.0
        high = most if most != 0 else 1.0

    locator = MaxNLocator(4, integer=log, steps=[1, 2, 5, 10])
    high_with_rounding = high * (1 + 1e-9) + 1e-9
    ticks = []
    for value in locator.tick_values(low, high):
        if low <= value <= high_with_rounding:
            position = float((value - low) / (high - low))
            ticks.append(Tick(position, _abbreviate(10**value if log else value)))
    return (values - low) / (high - low), ticks


def _abbreviate(value: float) -> str:
    """Return a number in few characters, such as "20k" or "1.5M"."""
    for size, suffix in ((1e9, "bn"), (1e6, "M"), (1e3, "k")):
        if value >= size:
            return words.number(value / size) + suffix
    return words.number(value)
