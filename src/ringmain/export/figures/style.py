"""The fonts, the title and the colour bar that all figures share.

Margins are given in inches, and divided by the figure's size for Matplotlib, so that they are the
same on every figure.
"""

from __future__ import annotations

import io
import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from matplotlib import font_manager, rc_context
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure

from ringmain.core import words
from ringmain.export.display import palette
from ringmain.export.display.colour_scales import ColourScale
from ringmain.results.content import ResultContent

MARGIN = 0.3  # inches, at the left of the title

_EAST_ASIAN_FONTS = (
    "Noto Sans CJK JP",
    "Microsoft YaHei",
    "Malgun Gothic",
    "PingFang SC",
    "Arial Unicode MS",
)


class NotebookFigure(Figure):
    """A figure that shows itself in a notebook even though pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        with figure_style():
            self.savefig(picture, format="png")
        return picture.getvalue()


@contextmanager
def figure_style() -> Iterator[None]:
    """Apply our settings, and silence warnings about fonts, while a figure is drawn or saved."""
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    settings: Any = {
        "text.parse_math": False,  # a dollar sign in an ID is not mathematics
        "text.usetex": False,
        "font.family": _font_families(),
        "font.size": 9,
        "svg.hashsalt": "ringmain",  # the same element IDs on every run
        "svg.fonttype": "none",  # text stays text
    }
    with rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def titled_figure(result: ResultContent, title: str, width: float, height: float) -> Figure:
    """Return a figure of this size in inches, empty but for its title and the result's subject."""
    figure = NotebookFigure(figsize=(width, height), facecolor="white")
    left = MARGIN / width
    title_size = min(13, 110 * width / len(title))  # a title that names several assets shrinks
    figure.text(
        left,
        1 - 0.36 / height,
        words.printable(title),
        size=title_size,
        weight="bold",
        color=palette.INK,
    )
    subject = words.shorten(words.printable(result.presentation.subject), 100)
    figure.text(left, 1 - 0.58 / height, subject, color=palette.MUTED)
    return figure


def add_colour_bar(figure: Figure, scale: ColourScale) -> None:
    """Draw the legend of a colour scale at the bottom left of a figure."""
    width, height = figure.get_size_inches()
    axes = figure.add_axes((0.63 / width, 0.42 / height, 3.8 / width, 0.13 / height))
    colours = ScalarMappable(Normalize(0, 1), ListedColormap(scale.colours))
    bar = figure.colorbar(colours, axes, orientation="horizontal")
    positions = [tick.position for tick in scale.ticks]
    bar.set_ticks(positions, labels=[tick.text for tick in scale.ticks])
    bar.ax.set_title(scale.label, loc="left", size=9, color=palette.INK)
    bar.ax.spines["outline"].set_visible(False)


@cache
def _font_families() -> list[str]:
    """Return Matplotlib's own font, and then the installed fonts that have what it lacks."""
    installed = {font.name for font in font_manager.fontManager.ttflist}
    fallbacks = [name for name in _EAST_ASIAN_FONTS if name in installed]
    return ["DejaVu Sans", *fallbacks]
