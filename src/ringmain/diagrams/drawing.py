"""Lays out a block diagram from left to right, in units of a box's height, with y pointing down.

Each block is drawn from the drawings of its parts: in a row if it needs them all, and otherwise
one above another. A block that occurs twice is drawn twice.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ringmain.core import words
from ringmain.model.block_diagram import Block, Structure

_MOST_BOXES = 400
_LONGEST_LABEL = 24  # characters
_NO_COMPONENT = -1

_GAP = 0.5  # the length of a wire between two parts
_ROW_HEIGHT = 1.4  # a box, with the space above and below it
_BOX_PADDING = 0.7
_LETTER_WIDTH = 0.3
_FIRST_WIDE_LETTER = 0x2E80  # East Asian letters start here, and are twice as wide


class Box(NamedTuple):
    """A labelled box. `middle` is the y of its centre."""

    left: float
    middle: float
    width: float
    label: str
    component: int  # -1 if the box stands for a whole block or a vote


class Wire(NamedTuple):
    """A straight line from one point to another."""

    x0: float
    y0: float
    x1: float
    y1: float


class Drawing(NamedTuple):
    """Boxes and wires in a rectangle, whose inlet and outlet lie at half its height."""

    width: float
    height: float
    boxes: list[Box]
    wires: list[Wire]

    def place(self, part: Drawing, x: float, y: float) -> None:
        """Add a copy of another drawing, with its top left corner at (x, y)."""
        for left, middle, width, label, component in part.boxes:
            self.boxes.append(Box(left + x, middle + y, width, label, component))
        for x0, y0, x1, y1 in part.wires:
            self.wires.append(Wire(x0 + x, y0 + y, x1 + x, y1 + y))


def draw(structure: Structure) -> tuple[Drawing, bool]:
    """Return the drawing, and whether it is whole.

    If the whole would have too many boxes, the blocks below some depth are single boxes.
    """
    depth = _depth_to_draw(structure)
    top = _draw_part(structure, len(structure.blocks) - 1, depth)
    return _in_series([top], lead=_GAP), depth == math.inf


def _depth_to_draw(structure: Structure) -> float:
    """Return how many levels of blocks to open: at least 1, and infinity if all can be."""
    depth = 1
    box_counts = _open_one_level(structure, [1] * len(structure.blocks))
    while True:
        deeper_counts = _open_one_level(structure, box_counts)
        if deeper_counts == box_counts:
            return math.inf
        if deeper_counts[-1] > _MOST_BOXES:  # the last block is the top
            return depth
        box_counts = deeper_counts
        depth += 1


def _open_one_level(structure: Structure, box_counts: list[int]) -> list[int]:
    """Given the boxes that each block takes at some depth, return those at the next depth."""
    deeper_counts = []
    for block in structure.blocks:
        deeper_counts.append(sum(box_counts[part] if part >= 0 else 1 for part in block.parts))
    return deeper_counts


def _draw_part(structure: Structure, part: int, depth: float) -> Drawing:
    """Draw a component, or a block with `depth` levels opened."""
    if part < 0:
        component = ~part
        return _single_box(structure.components[component], component)
    block = structure.blocks[part]
    if depth == 0:
        return _single_box(block.name, _NO_COMPONENT)
    parts = [_draw_part(structure, inner, depth - 1) for inner in block.parts]
    return _combine(block, parts)


def _combine(block: Block, parts: list[Drawing]) -> Drawing:
    """Join the drawings of a block's parts. A k-out-of-n block ends in a box that says so."""
    if block.needed == len(parts):
        return _in_series(parts)
    branches = _in_parallel(parts)
    if block.needed == 1:
        return branches
    vote = _single_box(f"{block.needed} of {len(parts)}", _NO_COMPONENT)
    return _in_series([branches, vote])


def _single_box(name: str, component: int) -> Drawing:
    """Draw one box that is wide enough for its label."""
    label = words.shorten(words.printable(name), _LONGEST_LABEL)
    wide_letters = sum(ord(letter) >= _FIRST_WIDE_LETTER for letter in label)
    width = _BOX_PADDING + _LETTER_WIDTH * (len(label) + wide_letters)
    box = Box(left=0, middle=_ROW_HEIGHT / 2, width=width, label=label, component=component)
    return Drawing(width, _ROW_HEIGHT, boxes=[box], wires=[])


def _in_series(parts: list[Drawing], lead: float = 0) -> Drawing:
    """Put drawings in a row, with a wire of length `lead` at each end."""
    width = sum(part.width + _GAP for part in parts) - _GAP + 2 * lead
    height = max(part.height for part in parts)
    middle = height / 2
    drawing = Drawing(width, height, boxes=[], wires=[])

    right = 0.0  # of what has been drawn
    wire_length = lead
    for part in parts:
        left = right + wire_length
        drawing.wires.append(Wire(right, middle, left, middle))
        drawing.place(part, left, (height - part.height) / 2)
        right = left + part.width
        wire_length = _GAP
    drawing.wires.append(Wire(right, middle, width, middle))
    return drawing


def _in_parallel(parts: list[Drawing]) -> Drawing:
    """Put drawings one above another, each wired to an upright wire on either side."""
    width = max(part.width for part in parts) + 2 * _GAP
    height = sum(part.height for part in parts)
    drawing = Drawing(width, height, boxes=[], wires=[])

    top = 0.0
    for part in parts:
        margin = (width - part.width) / 2
        middle = top + part.height / 2
        drawing.wires.append(Wire(0, middle, margin, middle))
        drawing.wires.append(Wire(width - margin, middle, width, middle))
        drawing.place(part, margin, top)
        top += part.height

    first_middle = parts[0].height / 2
    last_middle = height - parts[-1].height / 2
    drawing.wires.append(Wire(0, first_middle, 0, last_middle))
    drawing.wires.append(Wire(width, first_middle, width, last_middle))
    return drawing
