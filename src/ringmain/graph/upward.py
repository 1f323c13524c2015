"""The upward pass of the decomposition: builds each table from its parts.

A table describes a piece of the network by what the rest can see of it. A row is one way in which the
piece partitions the vertices of its scope into connected blocks. It has one cell for each vertex, whose label
is 0 if the vertex is fed, else twice (1 + the position of its block's first vertex), plus 1 if the block holds
a node that needs water.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringmain.core.arrays import Floats, Ints
from ringmain.graph.plan import Steps
from ringmain.runtime.kernels import kernel

# A failure rarer than this is kept as if it were this likely, since its importance is wanted all the same.
PRIORITY_FLOOR = 1e-6
HEIR_FED, HEIR_NONE = -1, -2
FULL = -1


class Tables(NamedTuple):
    """All tables, end to end. Table t owns the rows, cells and pairs from its `first_` to the next one's."""

    first_row: Ints
    first_cell: Ints
    first_pair: Ints
    larger: Ints  # by table: the part of its join that has more rows
    dropped: Floats  # by table: the probability of the pairs that its join left out
    lost: Floats  # by table: the expected demand that its elimination cut off
    # By row:
    whole: Floats  # probability of the row with no node cut off so far
    broken: Floats  # probability of the row with some node cut off
    priority: Floats
    ranked: Ints  # in the smaller table of a join: its rows by falling priority
    reach: Ints  # in the larger table: how many ranked rows this one met. Before an elimination: its heir
    # By cell:
    label: NDArray[np.uint8]
    load: Floats  # probability-weighted demand of the eliminated nodes that hang on this vertex
    # By pair of rows joined, or by row before an elimination:
    target: NDArray[np.int32]  # the row that it became


class Scratch(NamedTuple):
    slots: NDArray[
        np.int32
    ]  # a hash table of the rows made so far, with 2 or more slots for each row
    parent: Ints
    needy: Ints


@kernel
def build_tables(
    steps: Steps, failure: Floats, demand: Floats, threshold: float, tables: Tables, scratch: Scratch,
    step: int, allowance: int, pause: int,
) -> tuple[int, int, bool]:  # fmt: skip
    """Run from `step` until `pause` cells are spent. Returns the next step, the cells spent, and whether
    it lacks room. A join that would overspend `allowance` is counted but not done.
    """
    spent = 0
    while step < len(steps.left) and spent < pause:
        width = steps.first_vertex[step + 1] - steps.first_vertex[step]
        if steps.left[step] < 0:
            rows, pairs = _factor(steps, tables, step, width, failure[step])
        elif steps.right[step] < 0:
            rows, pairs = _eliminate(steps, tables, scratch, step, width, demand)
        else:
            rows, pairs = _join(steps, tables, scratch, step, width, threshold, allowance - spent)
        if spent + pairs * (width + 1) > allowance:
            return step, allowance + 1, False
        if rows == FULL:
            tables.first_pair[step + 1] = (
                tables.first_pair[step] + pairs
            )  # the room that it asks for
            return step, spent, True
        tables.first_row[step + 1] = tables.first_row[step] + rows
        tables.first_cell[step + 1] = tables.first_cell[step] + rows * width
        tables.first_pair[step + 1] = tables.first_pair[step] + pairs
        spent += pairs * (width + 1)
        step += 1
    return step, spent, False


@kernel
def _factor(steps: Steps, tables: Tables, t: int, width: int, failure: float) -> tuple[int, int]:
    """Row 0: it works, and its vertices are one block. Row 1: it has failed, and each stands alone."""
    row, cell = tables.first_row[t], tables.first_cell[t]
    if _room(tables, t, width) < 2:
        return FULL, 0
    needy = 0
    for i in range(width):
        needs_water = steps.needs_water[steps.vertex[steps.first_vertex[t] + i]]
        needy |= needs_water
        tables.label[cell + width + i] = 2 * (i + 1) + needs_water
    for i in range(width):
        tables.label[cell + i] = 0 if steps.feeds[t] else 2 + needy
        tables.load[cell + i] = tables.load[cell + width + i] = 0.0
    floored = min(max(failure.real, PRIORITY_FLOOR), 1 - PRIORITY_FLOOR)
    tables.whole[row], tables.whole[row + 1] = 1 - failure, failure
    tables.priority[row], tables.priority[row + 1] = 1 - floored, floored
    tables.broken[row] = tables.broken[row + 1] = 0.0
    return 2, 0


@kernel
def _eliminate(
    steps: Steps, tables: Tables, scratch: Scratch, t: int, width: int, demand: Floats
) -> tuple[int, int]:
    """Drop the first vertex. Its load passes to an heir in its block; with none, and unfed, it is lost."""
    child = steps.left[t]
    label, load = tables.label, tables.load
    count = tables.first_row[child + 1] - tables.first_row[child]
    if _room(tables, t, width) <= count or tables.first_pair[t] + count > len(tables.target):
        return FULL, count
    own_demand = demand[steps.vertex[steps.first_vertex[child]]]
    mask = _clear_slots(scratch.slots, count)
    rows, lost = 0, 0.0
    for i in range(count):
        row, cell = tables.first_row[child] + i, tables.first_cell[child] + i * (width + 1)
        draft = tables.first_cell[t] + rows * width
        heir = HEIR_FED if label[cell] == 0 else HEIR_NONE
        for p in range(width):
            old: int = label[cell + 1 + p]
            if old >> 1 == 1:
                heir = p if heir < 0 else heir
                label[draft + p] = 2 * (heir + 1) + (old & 1)
            else:
                label[draft + p] = max(old - 2, 0)
        made = _find_row(label, scratch.slots, mask, tables.first_cell[t], width, rows)
        if made == rows:
            _open_row(tables, t, width, rows)
            rows += 1
        tables.target[tables.first_pair[t] + i], tables.reach[row] = made, heir

        new_row, new_cell = tables.first_row[t] + made, tables.first_cell[t] + made * width
        chance = tables.whole[row] + tables.broken[row]
        if heir == HEIR_NONE and label[cell] & 1:
            tables.broken[new_row] += chance
        else:
            tables.whole[new_row] += tables.whole[row]
            tables.broken[new_row] += tables.broken[row]
        tables.priority[new_row] += tables.priority[row]
        for p in range(width):
            load[new_cell + p] += load[cell + 1 + p]
        if heir == HEIR_NONE:
            lost += load[cell] + own_demand * chance
        elif heir != HEIR_FED:
            load[new_cell + heir] += load[cell] + own_demand * chance
    tables.lost[t] = lost
    return rows, count


@kernel
def _join(
    steps: Steps,
    tables: Tables,
    scratch: Scratch,
    t: int,
    width: int,
    threshold: float,
    allowance: int,
) -> tuple[int, int]:
    """Unite the partitions of two tables, pair by pair, leaving out pairs under the threshold."""
    first_row, whole, broken, load = tables.first_row, tables.whole, tables.broken, tables.load
    a, b = steps.left[t], steps.right[t]
    if first_row[a + 1] - first_row[a] < first_row[b + 1] - first_row[b]:
        a, b = b, a
    tables.larger[t] = a
    pairs = _choose_pairs(tables, t, a, b, threshold)
    room = _room(tables, t, width)
    if tables.first_pair[t] + pairs > len(tables.target) or pairs * (width + 1) > allowance:
        return FULL, pairs
    place_a = steps.place[steps.first_vertex[a] : steps.first_vertex[a + 1]]
    place_b = steps.place[steps.first_vertex[b] : steps.first_vertex[b + 1]]
    width_a, width_b = len(place_a), len(place_b)
    mask = _clear_slots(scratch.slots, min(pairs, room))
    label, parent, needy, slots = tables.label, scratch.parent, scratch.needy, scratch.slots
    rows, pair = 0, tables.first_pair[t]
    for row_a in range(first_row[a], first_row[a + 1]):
        cell_a = tables.first_cell[a] + (row_a - first_row[a]) * width_a
        chance_a = whole[row_a] + broken[row_a]
        for rank in range(tables.reach[row_a]):
            if rows >= room:
                return FULL, pairs
            row_b = tables.ranked[first_row[b] + rank]
            cell_b = tables.first_cell[b] + (row_b - first_row[b]) * width_b
            chance_b = whole[row_b] + broken[row_b]

            for p in range(width + 1):
                parent[p], needy[p] = p, 0
            _unite(label, cell_a, place_a, width_a, parent, needy)
            _unite(label, cell_b, place_b, width_b, parent, needy)
            _write_labels(label, tables.first_cell[t] + rows * width, width, parent, needy)
            made = _find_row(label, slots, mask, tables.first_cell[t], width, rows)
            if made == rows:
                _open_row(tables, t, width, rows)
                rows += 1
            tables.target[pair] = made
            pair += 1

            row, cell = first_row[t] + made, tables.first_cell[t] + made * width
            whole[row] += whole[row_a] * whole[row_b]
            broken[row] += broken[row_a] * chance_b + whole[row_a] * broken[row_b]
            tables.priority[row] += tables.priority[row_a] * tables.priority[row_b]
            for p in range(width_a):
                load[cell + place_a[p]] += load[cell_a + p] * chance_b
            for p in range(width_b):
                load[cell + place_b[p]] += load[cell_b + p] * chance_a
    return rows, pairs


@kernel
def _choose_pairs(tables: Tables, t: int, a: int, b: int, threshold: float) -> int:
    """Rank the rows of b, see how far down each row of a stays over the threshold, and add up the rest."""
    first, count = tables.first_row[b], tables.first_row[b + 1] - tables.first_row[b]
    ranked, priority = tables.ranked[first : first + count], tables.priority
    for j in range(count):
        ranked[j] = first + j
    gap = count
    while gap > 1:  # Shell's sort, which compiles far faster than argsort
        gap = max(gap * 3 // 7, 1)
        for j in range(gap, count):
            moving, k = ranked[j], j
            while k >= gap and priority[ranked[k - gap]] < priority[moving]:
                ranked[k] = ranked[k - gap]
                k -= gap
            ranked[k] = moving
    tail = np.zeros(count + 1, tables.whole.dtype)
    for j in range(count - 1, -1, -1):
        tail[j] = tail[j + 1] + tables.whole[ranked[j]] + tables.broken[ranked[j]]
    pairs, dropped = 0, 0.0
    for row in range(tables.first_row[a], tables.first_row[a + 1]):
        low, high = 0, count
        while low < high:
            middle = (low + high) // 2
            if priority[row] * priority[ranked[middle]] >= threshold:
                low = middle + 1
            else:
                high = middle
        tables.reach[row] = low
        pairs += low
        dropped += (tables.whole[row] + tables.broken[row]) * tail[low]
    tables.dropped[t] = dropped
    return pairs


@kernel
def _unite(
    label: NDArray[np.uint8], cell: int, place: Ints, width: int, parent: Ints, needy: Ints
) -> None:
    """Add one row's blocks to a union-find forest in which 0 is the source and the lower root wins."""
    for p in range(width):
        block = label[cell + p] >> 1
        x, y = place[p] + 1, place[block - 1] + 1 if block else 0
        while parent[x] != x:
            x = parent[x]
        while parent[y] != y:
            y = parent[y]
        root = min(x, y)
        needy[root] = needy[x] | needy[y] | (label[cell + p] & 1)
        parent[max(x, y)] = root


@kernel
def _write_labels(
    label: NDArray[np.uint8], cell: int, width: int, parent: Ints, needy: Ints
) -> None:
    needy[0] = 0
    for p in range(1, width + 1):
        root = parent[p] = parent[
            parent[p]
        ]  # a parent comes earlier, so it already points at its root
        label[cell + p - 1] = 2 * root + needy[root]


@kernel
def _find_row(
    label: NDArray[np.uint8],
    slots: NDArray[np.int32],
    mask: int,
    first_cell: int,
    width: int,
    rows: int,
) -> int:
    """Return the row whose labels equal the draft written after the last row; `rows` if it is new."""
    draft, code = first_cell + rows * width, 0
    for p in range(width):
        code = ((code ^ label[draft + p]) * 1000000007) & 0xFFFFFFFF
    slot = (code ^ (code >> 15)) & mask
    while slots[slot] >= 0:
        cell, p = first_cell + slots[slot] * width, 0
        while p < width and label[cell + p] == label[draft + p]:
            p += 1
        if p == width:
            return np.int64(slots[slot])  # type: ignore[return-value]
        slot = (slot + 1) & mask
    slots[slot] = rows
    return rows


@kernel
def _open_row(tables: Tables, t: int, width: int, made: int) -> None:
    row = tables.first_row[t] + made
    tables.whole[row] = tables.broken[row] = tables.priority[row] = 0.0
    for p in range(width):
        tables.load[tables.first_cell[t] + made * width + p] = 0.0


@kernel
def _clear_slots(slots: NDArray[np.int32], rows: int) -> int:
    size = 2
    while size < 2 * rows:
        size *= 2
    for i in range(size):
        slots[i] = -1
    return size - 1


@kernel
def _room(tables: Tables, t: int, width: int) -> int:
    """How many rows table t can have."""
    by_cells = (len(tables.label) - tables.first_cell[t]) // max(width, 1)
    return min(len(tables.whole) - tables.first_row[t], by_cells)  # type: ignore[no-any-return]
