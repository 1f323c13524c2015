"""What a map shows besides its colours: the links that it marks, and the rows that it names."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core import words
from ringmain.export.display import palette
from ringmain.export.display.colour_scales import ColourScale
from ringmain.results.content import ResultContent
from ringmain.results.presentation import MapLayer

_LAST_NUMBERED_PLACE = 15


class MarkedLinks(NamedTuple):
    """Some links that are drawn over the others, with their entry in the legend."""

    label: str
    colour: str
    links: tuple[int, ...]


class RowLabel(NamedTuple):
    """A text beside one node or link."""

    row: int
    text: str


def marked_links(layer: MapLayer) -> list[MarkedLinks]:
    """Return the links that are out of service, added and removed, for each kind that has any."""
    groups = [
        MarkedLinks("Out of service", palette.OUT_OF_SERVICE, layer.out_of_service),
        MarkedLinks("Added", palette.ADDED, layer.added),
        MarkedLinks("Removed", palette.REMOVED, layer.removed),
    ]
    return [group for group in groups if group.links]


def labelled_rows(result: ResultContent, layer: MapLayer, scale: ColourScale) -> list[RowLabel]:
    """Return the first places of an order, or else the ID of the worst row if one stands out."""
    values = np.nan_to_num(scale.values)
    is_positive = values > 0
    if layer.is_order:
        first_rows = np.flatnonzero(is_positive & (values <= _LAST_NUMBERED_PLACE))
        return [RowLabel(row, f"{values[row]:.0f}") for row in first_rows.tolist()]
    if layer.is_group:
        return []

    worst = int(values.argmax())
    exceeds_another = values[worst] > np.min(values[is_positive], initial=np.inf)
    is_alone = np.sum(is_positive) == 1
    if not (exceeds_another or is_alone):
        return []
    name = words.printable(result.tables[layer.table]["id"].iloc[worst])
    return [RowLabel(worst, words.shorten(name, 30))]
