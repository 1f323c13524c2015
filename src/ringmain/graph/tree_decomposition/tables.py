"""How the tables of a decomposition are stored.

All tables lie end to end in a few flat arrays, and all are kept, since the downward pass needs
them. A row has one *cell* for each vertex of its table's scope. Kernels never enlarge the arrays:
they stop when they run out of room, and go on once `grow` has made more.
"""

from __future__ import annotations

from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.kernels import kernel, step

Scalar = TypeVar("Scalar", bound=np.generic)

# Together these hold memory to about 1 GB.
_MAX_ROWS = 2**22
_MAX_CELLS = 2**25
_MIN_SIZE_BITS = 16
_GROWTH = 4

# The successor of an eliminated vertex is the position of the next vertex of its block, or:
SUPPLIED = -1  # its block has a source
CUT_OFF = -2  # its block has no source and no other vertex, and so can never be supplied


class Tables(NamedTuple):
    """All tables. Table t owns the rows, cells and pairs from its `first_` to the next table's.

    Probabilities and demands are complex where frequencies are wanted; priorities never are.
    """

    # By table:
    first_row: Ints
    first_cell: Ints
    first_pair: Ints
    larger_child: Ints  # of a join: the child that has more rows
    pruned: Floats  # of a join: the probability of the pairs of rows that it left out
    unserved: Floats  # of an elimination: the expected demand that it cut off

    # By row. Its probability is the sum of the first two.
    connected: Floats  # the probability of the row with no node cut off so far
    disconnected: Floats  # the probability of the row with some node cut off
    priority: Floats  # what pruning goes by: the probability, with rare failures made likelier
    ranked: Ints  # in the smaller child of a join: its rows by falling priority
    # In the larger child of a join: with how many of the ranked rows this one was paired.
    # In the child of an elimination: the successor. No table is both, so one array serves.
    partners_or_successor: Ints

    # By cell:
    label: NDArray[np.uint8]  # the vertex's block; see `partitions`
    # The demand of the eliminated nodes whose supply depends on the vertex, times the probability.
    pending_demand: Floats

    # By pair of rows that a join united, or by row of the child of an elimination:
    target: NDArray[np.int32]  # the row that it became, counted from the first of the table


def allocate(count: int, dtype: np.dtype[Any]) -> Tables:
    """Return storage for `count` tables, with a first guess at the room that they need."""
    rows = _initial_size(4 * count, _MAX_ROWS)
    cells = _initial_size(16 * count, _MAX_CELLS)
    pairs = 8 * count
    return Tables(
        first_row=np.zeros(count + 1, np.int64),
        first_cell=np.zeros(count + 1, np.int64),
        first_pair=np.zeros(count + 1, np.int64),
        larger_child=np.zeros(count + 1, np.int64),
        pruned=np.zeros(count, dtype),
        unserved=np.zeros(count, dtype),
        connected=np.empty(rows, dtype),
        disconnected=np.empty(rows, dtype),
        priority=np.empty(rows),
        ranked=np.empty(rows, np.int64),
        partners_or_successor=np.empty(rows, np.int64),
        label=np.empty(cells, np.uint8),
        pending_demand=np.empty(cells, dtype),
        target=np.empty(pairs, np.int32),
    )


def grow(tables: Tables, table: int) -> Tables | None:
    """Make room for the table that ran out of it, or return None at the limit of memory.

    That table must have put the number of pairs that it needs into `first_pair`.
    """
    pairs_needed = int(tables.first_pair[table + 1])
    if pairs_needed > len(tables.target):
        return tables._replace(target=_enlarged(tables.target, 2 * pairs_needed))

    if len(tables.connected) == _MAX_ROWS and len(tables.label) == _MAX_CELLS:
        return None
    rows = min(_GROWTH * len(tables.connected), _MAX_ROWS)
    cells = min(_GROWTH * len(tables.label), _MAX_CELLS)
    return tables._replace(
        connected=_enlarged(tables.connected, rows),
        disconnected=_enlarged(tables.disconnected, rows),
        priority=_enlarged(tables.priority, rows),
        ranked=_enlarged(tables.ranked, rows),
        partners_or_successor=_enlarged(tables.partners_or_successor, rows),
        label=_enlarged(tables.label, cells),
        pending_demand=_enlarged(tables.pending_demand, cells),
    )


def _initial_size(wanted: int, limit: int) -> int:
    """Return a power of two above `wanted`, up to the limit. The hash table needs such a size."""
    bits = max(wanted.bit_length(), _MIN_SIZE_BITS)
    return min(1 << bits, limit)


def _enlarged(array: NDArray[Scalar], size: int) -> NDArray[Scalar]:
    enlarged = np.empty(size, array.dtype)
    enlarged[: len(array)] = array
    return enlarged


@step
def room_for_rows(tables: Tables, table: int, width: int) -> int:
    """Return how many rows of this width the table that is being made can have."""
    free_rows = len(tables.connected) - tables.first_row[table]
    free_cells = len(tables.label) - tables.first_cell[table]
    return int(min(free_rows, free_cells // max(width, 1)))


@step
def clear_row(tables: Tables, table: int, width: int, index: int) -> None:
    """Set the sums of a new row to 0. Its `index` counts from the first row of the table."""
    row = tables.first_row[table] + index
    tables.connected[row] = 0.0
    tables.disconnected[row] = 0.0
    tables.priority[row] = 0.0
    cell = tables.first_cell[table] + index * width
    for position in range(width):
        tables.pending_demand[cell + position] = 0.0


@kernel
def tail_probabilities(ranked: Ints, connected: Floats, disconnected: Floats) -> Floats:
    """Return, for each rank and one past the last, the probability of the rows from that rank on.

    This is what a join prunes of the smaller child, for a row that has that many partners.
    """
    tail = np.zeros(len(ranked) + 1, connected.dtype)
    for rank in range(len(ranked) - 1, -1, -1):
        row = ranked[rank]
        tail[rank] = tail[rank + 1] + connected[row] + disconnected[row]
    return tail
