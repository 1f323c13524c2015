"""Finds a figure of a result by its name, draws it, and writes it to files."""

from __future__ import annotations

import io
from collections.abc import Callable
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from ringmain.core import words
from ringmain.core.errors import InputError, did_you_mean
from ringmain.export.figures.charts import draw_chart
from ringmain.export.figures.charts_3d import draw_chart_3d
from ringmain.export.figures.diagrams import draw_diagram
from ringmain.export.figures.maps import draw_map
from ringmain.export.figures.style import figure_style
from ringmain.results.content import ResultContent

_DOTS_PER_INCH = 150


def plot(result: ResultContent, name: str | None) -> Figure:
    """Draw the figure of this name, or else the first. Raises InputError if there is none."""
    figures = _figures_by_name(result)
    first_name = next(iter(figures), "")
    draw = figures.get(name or first_name)
    if draw is None:
        hint = did_you_mean(name or "", figures)
        all_names = words.listing(list(figures), 99)
        raise InputError(f"There is no figure called {name}.{hint} The figures are {all_names}.")
    with figure_style():
        return draw()


def write_figure(result: ResultContent, name: str, stem: Path) -> None:
    """Write a figure as `STEM.png` and `STEM.svg`. The same result always gives the same bytes."""
    figure = plot(result, name)
    with figure_style():
        figure.savefig(f"{stem}.png", dpi=_DOTS_PER_INCH, pil_kwargs={"compress_level": 2})
        figure.savefig(f"{stem}.svg", dpi=_DOTS_PER_INCH, metadata={"Date": None})


def warm_up() -> None:
    """Load the fonts and the writers of both formats, so that the first real figure is quick."""
    with figure_style():
        figure = Figure(figsize=(1, 1))
        figure.text(0, 0, "0", weight="bold")
        for file_format in ("png", "svg"):
            figure.savefig(io.BytesIO(), format=file_format)


def _figures_by_name(result: ResultContent) -> dict[str, Callable[[], Figure]]:
    """Return a function that draws each figure: diagrams first, then maps, and then charts."""
    presentation = result.presentation
    figures: dict[str, Callable[[], Figure]] = {}
    for diagram in presentation.diagrams:
        figures[diagram.colours.name] = partial(draw_diagram, result, diagram)
    for layer in presentation.maps:
        figures[layer.name] = partial(draw_map, result, layer)
    for chart in presentation.charts:
        figures[chart.name] = partial(draw_chart, result, chart)
    for solid in presentation.solids:
        figures[solid.name] = partial(draw_chart_3d, result, solid)
    return figures
