"""The boxes and wires of a block diagram, in pixels and colours."""

from __future__ import annotations

from typing import NamedTuple

from ringmain.export.display import palette
from ringmain.export.display.colour_scales import CLASS_COUNT, NO_CLASS, ColourScale, colour_scale
from ringmain.export.json_document import records
from ringmain.results.content import ResultContent
from ringmain.results.presentation import Diagram, show

# In pixels. A `Diagram` measures everything in this unit.
BOX_HEIGHT = 24.0

_WHITE = "#fff"
_LAST_LIGHT_CLASS = 0.35 * CLASS_COUNT  # darker boxes get white text


class Box(NamedTuple):
    """One box, placed by its top left corner."""

    x: float
    y: float
    width: float
    height: float
    label: str
    fill: str
    ink: str  # the colour of the label
    details: str  # the lines of its tooltip


class DiagramShapes(NamedTuple):
    """A whole diagram, with y pointing down."""

    title: str
    width: float
    height: float
    boxes: list[Box]
    wires: str  # as an SVG path
    scale: ColourScale


def diagram_shapes(result: ResultContent, diagram: Diagram) -> DiagramShapes:
    """Return a diagram in pixels, with each box coloured by its row of the table."""
    scale = colour_scale(result, diagram.colours)
    tooltips = _tooltips(result, diagram.colours.table)

    boxes = []
    for left, middle, width, label, row in diagram.boxes:
        has_row = row >= 0
        colour_class = scale.classes[row] if has_row else NO_CLASS
        tooltip = tooltips[row] if has_row else ""
        box = Box(
            x=_pixels(left),
            y=_pixels(middle - 0.5),
            width=_pixels(width),
            height=BOX_HEIGHT,
            label=label,
            fill=_WHITE if colour_class == NO_CLASS else scale.colours[colour_class],
            ink=_WHITE if colour_class > _LAST_LIGHT_CLASS else palette.INK,
            details=tooltip or label,
        )
        boxes.append(box)

    width, height = diagram.size
    return DiagramShapes(
        title=diagram.colours.title,
        width=_pixels(width),
        height=_pixels(height),
        boxes=boxes,
        wires=_wire_path(diagram),
        scale=scale,
    )


def _tooltips(result: ResultContent, table: str) -> list[str]:
    """Return the ID and the brief columns of each row of a table, as lines of text."""
    view = result.presentation.table(table)
    columns = [column for column in view.columns if column.name in ("id", *view.brief)]
    tooltips = []
    for row in records(result.tables[table]):
        lines = []
        for column in columns:
            value = show(row[column.name], column.kind, result.shown_units)
            lines.append(f"{column.label}: {value}")
        tooltips.append("\n".join(lines))
    return tooltips


def _wire_path(diagram: Diagram) -> str:
    commands = []
    for wire in diagram.wires:
        x1, y1, x2, y2 = (BOX_HEIGHT * coordinate for coordinate in wire)
        commands.append(f"M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}")
    return "".join(commands)


def _pixels(length: float) -> float:
    return round(BOX_HEIGHT * length, 1)
