"""Draws any map, chart or diagram of a result with Matplotlib."""

from __future__ import annotations

import io
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ringmain.core import words
from ringmain.core.errors import InputError, did_you_mean
from ringmain.export.charts import draw_chart
from ringmain.export.diagrams import UNIT, drawn
from ringmain.export.figure_style import MUTED, colour_bar, style, titled
from ringmain.export.figures_3d import draw_solid
from ringmain.export.maps import draw_map
from ringmain.results.content import ResultContent
from ringmain.results.presentation import Diagram, MapLayer, Solid


def plot(result: ResultContent, name: str | None) -> Figure:
    view = result.presentation
    figures: dict[str, Any] = {layer.name: layer for layer in view.maps} | {
        chart.name: chart for chart in view.charts
    }
    figures = {diagram.colours.name: diagram for diagram in view.diagrams} | figures
    figures |= {solid.name: solid for solid in view.solids}
    chosen = figures.get(name or next(iter(figures), ""))
    if chosen is None:
        hint = did_you_mean(name or "", figures)
        raise InputError(
            f"There is no figure called {name}.{hint} The figures are {words.listing(list(figures), 99)}."
        )
    with style():
        if isinstance(chosen, Solid):
            return draw_solid(result, chosen)
        if isinstance(chosen, Diagram):
            return _diagram(result, chosen)
        return (
            draw_map(result, chosen) if isinstance(chosen, MapLayer) else draw_chart(result, chosen)
        )


def write_figure(result: ResultContent, name: str, stem: Path) -> None:
    figure = plot(result, name)
    with style():
        figure.savefig(f"{stem}.png", dpi=150, pil_kwargs={"compress_level": 2})
        figure.savefig(f"{stem}.svg", dpi=150, metadata={"Date": None})


def warm_up() -> None:
    """Load the fonts and the writers of both formats."""
    with style():
        figure = Figure(figsize=(1, 1))
        figure.text(0, 0, "0", weight="bold")
        for kind in ("png", "svg"):
            figure.savefig(io.BytesIO(), format=kind)


def _diagram(result: ResultContent, diagram: Diagram) -> Figure:
    picture = drawn(result, diagram)
    inch = max(
        110, picture.width / 30, picture.height / 30
    )  # in pixels; a very large diagram shrinks
    width, height = max(picture.width / inch + 0.6, 7), picture.height / inch + 1.8
    figure = titled(result, picture.title, width, height)
    axes = figure.add_axes(
        (0.3 / width, 0.95 / height, picture.width / inch / width, picture.height / inch / height)
    )
    axes.set(xlim=(0, picture.width), ylim=(picture.height, 0))
    axes.axis("off")
    wires = np.array(diagram.wires).reshape(-1, 2, 2) * UNIT
    axes.add_collection(
        LineCollection(list(wires), colors=MUTED, linewidths=0.9, capstyle="projecting")
    )
    for box in picture.boxes:
        axes.add_patch(
            Rectangle(
                (box.x, box.y), box.width, box.height, fc=box.fill, ec=MUTED, lw=0.6, zorder=3
            )
        )
        if inch < 300:
            middle = box.x + box.width / 2, box.y + box.height / 2
            axes.text(
                *middle,
                box.label,
                size=11.5 * 72 / inch,
                color=box.ink,
                ha="center",
                va="center",
                zorder=4,
            )
    colour_bar(figure, picture.scale)
    return figure
