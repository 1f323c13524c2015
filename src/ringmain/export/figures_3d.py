"""Figures in three dimensions: their data in a unit cube, shared with the report, and their Matplotlib form."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Floats
from ringmain.export.scales import SERIES
from ringmain.results.content import ResultContent
from ringmain.results.presentation import Solid

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Axis(NamedTuple):
    label: str
    ticks: list[tuple[float, str]]  # position from 0 to 1, and text


class Cube(NamedTuple):
    axes: list[Axis]
    groups: list[tuple[str, str, Floats]]  # of a cloud: label, colour and points
    faces: list[tuple[str, Floats]]  # of a surface: colour and corners


def cube(result: ResultContent, solid: Solid) -> Cube:
    from matplotlib import colormaps
    from matplotlib.colors import to_hex

    table, view, units = (
        result.tables[solid.table],
        result.presentation.table(solid.table),
        result.shown_units,
    )
    axes, places = [], []
    for k, column in enumerate(map(view.column, solid.axes)):
        is_share, log = column.kind == "share", solid.log and k < 2
        values = table[column.name].to_numpy(float, na_value=np.nan) / (
            0.01 if is_share else units.size(column.kind)
        )
        place, ticks = _scaled(np.append(values, 100) if is_share else values, log)
        axes.append(Axis(column.heading(units) + " (%)" * is_share, ticks))
        places.append(place[: len(values)])
    points = np.column_stack(places).round(3)
    if solid.flag:
        flags, label = (
            table[solid.flag].to_numpy(float, na_value=np.nan),
            view.column(solid.flag).label,
        )
        known, names = np.isfinite(points).all(axis=1), (label, f"Not {label.lower()}")
        groups = [
            (name, SERIES[k], np.unique(points[known & (flags == 1 - k)], axis=0))
            for k, name in enumerate(names)
        ]
        return Cube(axes, groups, [])
    grid = points.reshape(len(np.unique(points[:, 0])), -1, 3)
    corners = np.stack(
        [grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2
    ).reshape(-1, 4, 3)
    corners = corners[np.isfinite(corners).all(axis=(1, 2))]
    return Cube(
        axes,
        [],
        [(to_hex(colormaps["inferno"](0.1 + 0.8 * face[:, 2].mean())), face) for face in corners],
    )


def _scaled(values: Floats, log: bool) -> tuple[Floats, list[tuple[float, str]]]:
    """What a log axis cannot hold becomes NaN."""
    from matplotlib.ticker import MaxNLocator

    if log:
        values = np.log10(np.where(values > 0, values, np.nan))
    known = values[np.isfinite(values)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 0.0)
    low, high = (
        (np.floor(low), max(np.ceil(high), np.floor(low) + 1)) if log else (0.0, high or 1.0)
    )
    ticks = [
        t
        for t in MaxNLocator(4, integer=log, steps=[1, 2, 5, 10]).tick_values(low, high)
        if low <= t <= high * (1 + 1e-9) + 1e-9
    ]
    return (values - low) / (high - low), [
        (float((t - low) / (high - low)), _short(10**t if log else t)) for t in ticks
    ]


def _short(value: float) -> str:
    size, letter = next(
        ((size, letter) for size, letter in ((1e9, "bn"), (1e6, "M"), (1e3, "k")) if value >= size),
        (1, ""),
    )
    return words.number(value / size) + letter


def draw_solid(result: ResultContent, solid: Solid) -> Figure:
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    from ringmain.export.figure_style import titled

    found, figure = cube(result, solid), titled(result, solid.title, 7, 5.6)
    axes: Any = figure.add_axes((0.02, 0.04, 0.96, 0.88), projection="3d", facecolor="none")
    for (label, colour, points), marker in zip(found.groups, "o^", strict=False):
        axes.scatter(
            *points.T,
            color=colour,
            marker=marker,
            s=12,
            linewidths=0,
            alpha=0.7,
            depthshade=False,
            label=label,
        )
    if found.faces:
        colours, faces = zip(*found.faces, strict=True)
        axes.add_collection3d(
            Poly3DCollection(faces, facecolors=colours, edgecolors="white", linewidths=0.4)
        )
    for name, (label, ticks) in zip("xyz", found.axes, strict=True):
        axis = getattr(axes, f"{name}axis")
        axis.set_ticks([at for at, _ in ticks], labels=[text for _, text in ticks])
        axis.set_pane_color("#f5f7f9")
        axes.set(**{f"{name}lim": (0, 1), f"{name}label": label})
    axes.view_init(22, -55 if found.groups else -125)  # a cloud lies along the diagonal
    if found.groups:
        figure.legend(frameon=False, loc="upper right")
    return figure
