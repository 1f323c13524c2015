"""Lays out a block diagram from left to right, in units of a box's height."""

from __future__ import annotations

from typing import NamedTuple

from ringmain.core import words
from ringmain.model.block_diagram import Block, Structure

_MOST_BOXES = 400
_GAP, _PITCH, _LETTER = 0.5, 1.4, 0.3

Box = tuple[float, float, float, str, int]  # left, middle, width, label, and its component or -1
Wire = tuple[float, float, float, float]


class Drawing(NamedTuple):
    """Its inlet and outlet lie at half its height."""

    width: float
    height: float
    boxes: list[Box]
    wires: list[Wire]

    def place(self, part: Drawing, x: float, y: float) -> None:
        self.boxes.extend(
            (left + x, middle + y, width, label, k) for left, middle, width, label, k in part.boxes
        )
        self.wires.extend((x0 + x, y0 + y, x1 + x, y1 + y) for x0, y0, x1, y1 in part.wires)


def draw(structure: Structure) -> tuple[Drawing, bool]:
    """Also whether it is whole. If not, blocks below some depth are single boxes."""
    boxes, depth = [1] * len(structure.blocks), 0
    while True:
        deeper = [
            sum(boxes[part] if part >= 0 else 1 for part in block.parts)
            for block in structure.blocks
        ]
        if (deeper == boxes and depth) or (depth and deeper[-1] > _MOST_BOXES):
            break
        boxes, depth = deeper, depth + 1
    whole = deeper == boxes
    return _in_series(
        [_part(structure, len(structure.blocks) - 1, 10**6 if whole else depth)], _GAP
    ), whole


def _part(structure: Structure, part: int, depth: int) -> Drawing:
    if part < 0:
        return _box(structure.components[~part], ~part)
    block = structure.blocks[part]
    if not depth:
        return _box(block.name, -1)
    parts = [_part(structure, inner, depth - 1) for inner in block.parts]
    return _in_series(parts, 0) if block.needed == len(parts) else _side_by_side(block, parts)


def _box(name: str, component: int) -> Drawing:
    label = words.shorten(words.printable(name), 24)
    width = 0.7 + _LETTER * sum(
        1 + (ord(letter) > 0x2E7F) for letter in label
    )  # East Asian letters are wide
    return Drawing(width, _PITCH, [(0, _PITCH / 2, width, label, component)], [])


def _in_series(parts: list[Drawing], lead: float) -> Drawing:
    width, height = (
        sum(part.width + _GAP for part in parts) - _GAP + 2 * lead,
        max(part.height for part in parts),
    )
    drawing, end = Drawing(width, height, [], []), 0.0
    for k, part in enumerate(parts):
        start = end + (_GAP if k else lead)
        drawing.wires.append((end, height / 2, start, height / 2))
        drawing.place(part, start, (height - part.height) / 2)
        end = start + part.width
    drawing.wires.append((end, height / 2, width, height / 2))
    return drawing


def _side_by_side(block: Block, parts: list[Drawing]) -> Drawing:
    width, height = max(part.width for part in parts) + 2 * _GAP, sum(part.height for part in parts)
    drawing, top = Drawing(width, height, [], []), 0.0
    for part in parts:
        left, middle = (width - part.width) / 2, top + part.height / 2
        drawing.wires.extend([(0, middle, left, middle), (width - left, middle, width, middle)])
        drawing.place(part, left, top)
        top += part.height
    drawing.wires.extend(
        (x, parts[0].height / 2, x, height - parts[-1].height / 2) for x in (0, width)
    )
    return (
        drawing
        if block.needed == 1
        else _in_series([drawing, _box(f"{block.needed} of {len(parts)}", -1)], 0)
    )
