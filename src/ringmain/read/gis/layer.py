"""A layer as it was read from its file, and the values that a layer lays over the network."""

from __future__ import annotations

from pathlib import PurePosixPath
from typing import NamedTuple

from ringmain.core.arrays import Floats
from ringmain.model.shapes import Shapes
from ringmain.read.tables.sheet import Cell


class Layer(NamedTuple):
    """The features of a layer, in its own coordinates. As text, it is its name in a message."""

    file: str
    name: str
    crs: str  # empty if it states none
    shapes: Shapes  # by feature
    fields: dict[str, list[Cell]]  # by name, and then by feature; an empty cell is ""
    is_shapefile: bool = False

    def __str__(self) -> str:
        if self.name == PurePosixPath(self.file).stem:
            return self.file
        return f'{self.file}, layer "{self.name}"'


class Overlay(NamedTuple):
    """An attribute that assets get from the polygons over them, such as the depth of a flood."""

    values: Floats  # of the links and then the nodes; NaN outside every polygon
    summaries: tuple[str, ...]  # a line on each layer that gave them


def to_cell(value: object) -> Cell:
    """Return a feature's value as a cell. An integer becomes text, so a long ID stays exact."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    is_nan = value != value
    if value is None or is_nan:
        return ""
    if isinstance(value, str | float):
        return value
    return str(value)
