"""How the partition of a row is encoded, united with another, and looked up.

Each cell of a row has a one-byte *label*, which names the block of its vertex:

    label = 2 * block + needs_water

Block 0 is the vertices that are supplied, and their label is always 0. Any other block is numbered
1 + the position of its first vertex in the scope. `needs_water` is 1 if the block holds a node that
counts for connectivity, even one that has been eliminated.

This form is canonical: two rows have the same partition exactly if they have the same labels. So
the labels of a new row are written as a *draft* after the last row of its table, and a hash table
says whether they are already there.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringmain.core.arrays import Ints
from ringmain.runtime.kernels import step

Labels = NDArray[np.uint8]

SUPPLIED_LABEL = 0
_MAX_LABELS = 256
_EMPTY_SLOT = -1
_HASH_MULTIPLIER = 1_000_000_007


class Scratch(NamedTuple):
    """Working space for making one table."""

    # A hash table of the rows made so far, with linear probing. It is never more than half full.
    slots: NDArray[np.int32]
    # A union-find forest. Element 0 is the source, and element p + 1 the vertex at position p.
    parent: Ints
    needs_water: Ints  # 1 or 0; it holds for the roots of the forest only


def make_scratch(max_rows: int) -> Scratch:
    """Return working space for tables of up to `max_rows` rows, which must be a power of two."""
    return Scratch(
        slots=np.empty(2 * max_rows, np.int32),
        parent=np.empty(_MAX_LABELS, np.int64),
        needs_water=np.empty(_MAX_LABELS, np.int64),
    )


@step
def unite_blocks(
    label: Labels, cell: int, position: Ints, width: int, parent: Ints, needs_water: Ints
) -> None:
    """Add the blocks of a child's row, which starts at `cell`, to the union-find forest.

    `position` says where each of the child's `width` vertices is in the scope of the join. The
    lower root always wins, so the root of a set is the number of its block.
    """
    for i in range(width):
        block = label[cell + i] >> 1
        one = position[i] + 1
        other = position[block - 1] + 1 if block > 0 else 0
        while parent[one] != one:
            one = parent[one]
        while parent[other] != other:
            other = parent[other]
        root = min(one, other)
        needs_water[root] = needs_water[one] | needs_water[other] | (label[cell + i] & 1)
        parent[max(one, other)] = root


@step
def write_labels(label: Labels, draft: int, width: int, parent: Ints, needs_water: Ints) -> None:
    """Write the partition of the union-find forest into the cells from `draft` on."""
    needs_water[0] = 0
    for element in range(1, width + 1):
        root = parent[parent[element]]  # a parent comes earlier, so it already points to its root
        parent[element] = root
        label[draft + element - 1] = 2 * root + needs_water[root]


@step
def clear_slots(slots: NDArray[np.int32], rows: int) -> int:
    """Empty enough of the hash table for so many rows, and return the mask of its indices."""
    size = 2
    while size < 2 * rows:
        size *= 2
    for slot in range(size):
        slots[slot] = _EMPTY_SLOT
    return size - 1


@step
def find_or_add_row(
    label: Labels, slots: NDArray[np.int32], mask: int, first_cell: int, width: int, rows: int
) -> int:
    """Return the index of the row that has the labels of the draft, in expected O(width) time.

    The table starts at `first_cell` and has `rows` rows so far. If none matches, the draft is
    entered as the next row, so that the index is `rows`.
    """
    draft = first_cell + rows * width
    code = 0
    for i in range(width):
        code = ((code ^ label[draft + i]) * _HASH_MULTIPLIER) & 0xFFFFFFFF
    slot = (code ^ (code >> 15)) & mask
    while slots[slot] >= 0:
        cell = first_cell + slots[slot] * width
        matching = 0
        while matching < width and label[cell + matching] == label[draft + matching]:
            matching += 1
        if matching == width:
            return int(slots[slot])
        slot = (slot + 1) & mask
    slots[slot] = rows
    return rows
