"""What every Matplotlib figure shares. Nothing here touches pyplot or its global state."""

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
from ringmain.export.scales import Scale
from ringmain.results.content import ResultContent

INK, MUTED = "#1b2830", "#5b6973"
_EAST_ASIAN_FONTS = (
    "Noto Sans CJK JP",
    "Microsoft YaHei",
    "Malgun Gothic",
    "PingFang SC",
    "Arial Unicode MS",
)


class NotebookFigure(Figure):
    """Shows itself in a notebook even though pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        with style():
            self.savefig(picture, format="png")
        return picture.getvalue()


@cache
def _fonts() -> list[str]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in _EAST_ASIAN_FONTS if name in installed)]


@contextmanager
def style() -> Iterator[None]:
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    text: Any = {
        "text.parse_math": False,
        "text.usetex": False,
        "font.family": _fonts(),
        "font.size": 9,
    }
    with (
        rc_context(text | {"svg.hashsalt": "ringmain", "svg.fonttype": "none"}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def titled(result: ResultContent, title: str, width: float, height: float) -> Figure:
    figure = NotebookFigure(figsize=(width, height), facecolor="white")
    subject = words.shorten(words.printable(result.presentation.subject), 100)
    size = min(13, 110 * width / len(title))  # a title may name several assets
    figure.text(
        0.3 / width, 1 - 0.36 / height, words.printable(title), size=size, weight="bold", color=INK
    )
    figure.text(0.3 / width, 1 - 0.58 / height, subject, color=MUTED)
    return figure


def colour_bar(figure: Figure, colours: Scale) -> None:
    width, height = figure.get_size_inches()
    mappable = ScalarMappable(Normalize(0, 1), ListedColormap(colours.colours))
    bar = figure.colorbar(
        mappable,
        figure.add_axes((0.63 / width, 0.42 / height, 3.8 / width, 0.13 / height)),
        orientation="horizontal",
    )
    bar.set_ticks([at for at, _ in colours.ticks], labels=[text for _, text in colours.ticks])
    bar.ax.set_title(colours.label, loc="left", size=9, color=INK)
    bar.ax.spines["outline"].set_visible(False)
