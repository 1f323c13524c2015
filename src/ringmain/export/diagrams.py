"""A diagram in pixels and colours, for the report and for the figure."""

from __future__ import annotations

from typing import NamedTuple

from ringmain.export.json_document import records
from ringmain.export.scales import CLASSES, Scale, scale
from ringmain.results.content import ResultContent
from ringmain.results.presentation import Diagram, show

UNIT = 24.0  # pixels: the height of a box


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    label: str
    fill: str
    ink: str
    details: str


class Drawn(NamedTuple):
    title: str
    width: float
    height: float
    boxes: list[Box]
    wires: str  # an SVG path
    scale: Scale


def drawn(result: ResultContent, diagram: Diagram) -> Drawn:
    colours, view = scale(result, diagram.colours), result.presentation.table(diagram.colours.table)
    rows, shown = (
        records(result.tables[view.name]),
        [c for c in view.columns if c.name in ("id", *view.brief)],
    )
    boxes = []
    for left, middle, width, label, row in diagram.boxes:
        shade = colours.classes[row] if row >= 0 else -1
        fill, ink = (
            colours.colours[shade] if shade >= 0 else "#fff",
            "#fff" if shade > 0.35 * CLASSES else "#1b2830",
        )
        lines = [
            f"{c.label}: {show(rows[row][c.name], c.kind, result.shown_units)}"
            for c in shown
            if row >= 0
        ]
        x, y, width = (round(UNIT * value, 1) for value in (left, middle - 0.5, width))
        boxes.append(Box(x, y, width, UNIT, label, fill, ink, "\n".join(lines) or label))
    wires = "".join(
        "M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*(UNIT * value for value in wire))
        for wire in diagram.wires
    )
    return Drawn(
        diagram.colours.title,
        round(UNIT * diagram.size[0], 1),
        round(UNIT * diagram.size[1], 1),
        boxes,
        wires,
        colours,
    )
