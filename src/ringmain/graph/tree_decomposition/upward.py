"""The upward pass of the decomposition, which builds each table from its children.

Every table keeps two invariants. Its rows have different partitions. And the probabilities of its
rows add up to 1, less what the joins at and below it have pruned.

Work is counted in cells: each pair of rows that is joined, and each row that passes through an
elimination, costs one more than the width of the new table.
"""

from __future__ import annotations

from ringmain.core.arrays import Floats, Ints
from ringmain.graph.tree_decomposition.partitions import (
    SUPPLIED_LABEL,
    Labels,
    Scratch,
    clear_slots,
    find_or_add_row,
    unite_blocks,
    write_labels,
)
from ringmain.graph.tree_decomposition.plan import Schedule
from ringmain.graph.tree_decomposition.tables import (
    CUT_OFF,
    SUPPLIED,
    Tables,
    clear_row,
    room_for_rows,
    tail_probabilities,
)
from ringmain.runtime.kernels import kernel, step

# A rarer failure is pruned as if it were this likely, since its importance is wanted all the same.
_PRIORITY_FLOOR = 1e-6
_NO_ROOM = -1  # in place of a table's number of rows


@kernel
def build_tables(
    schedule: Schedule,
    failure: Floats,
    demand: Floats,
    threshold: float,
    tables: Tables,
    scratch: Scratch,
    table: int,
    allowance: int,
    pause_after: int,
) -> tuple[int, int, bool]:
    """Build the tables from `table` on, until all are done or `pause_after` cells are spent.

    `failure` is by factor, and `demand` by vertex. Returns the next table to build, the cells
    spent, and whether that table lacks room; it can then be built again once there is more. A table
    that would overspend `allowance` is not built, and more than the allowance is reported spent.
    """
    spent = 0
    while table < len(schedule.left) and spent < pause_after:
        width = schedule.first_vertex[table + 1] - schedule.first_vertex[table]
        left = schedule.left[table]
        right = schedule.right[table]
        if left < 0:
            pairs = 0
        elif right < 0:
            pairs = tables.first_row[left + 1] - tables.first_row[left]
        else:
            pairs = _choose_pairs(tables, table, left, right, threshold)
        cost = pairs * (width + 1)
        if spent + cost > allowance:
            return table, allowance + 1, False

        tables.first_pair[table + 1] = tables.first_pair[table] + pairs
        if tables.first_pair[table + 1] > len(tables.target):
            rows = _NO_ROOM
        elif left < 0:
            rows = _make_factor(schedule, tables, table, width, failure[table])
        elif right < 0:
            own_demand = demand[schedule.vertex[schedule.first_vertex[left]]]
            rows = _eliminate(tables, scratch, table, left, width, own_demand)
        else:
            rows = _join(schedule, tables, scratch, table, width, pairs)
        if rows == _NO_ROOM:
            return table, spent, True

        tables.first_row[table + 1] = tables.first_row[table] + rows
        tables.first_cell[table + 1] = tables.first_cell[table] + rows * width
        spent += cost
        table += 1
    return table, spent, False


@step
def _make_factor(schedule: Schedule, tables: Tables, table: int, width: int, failure: float) -> int:
    """Write the two rows of a factor, and return their number or _NO_ROOM.

    In the first row it works, and its vertices are one block. In the second it has failed, and
    each vertex is a block of its own.
    """
    if room_for_rows(tables, table, width) < 2:
        return _NO_ROOM
    working_cell = tables.first_cell[table]
    failed_cell = working_cell + width
    any_needs_water = 0
    for i in range(width):
        needs_water = schedule.needs_water[schedule.vertex[schedule.first_vertex[table] + i]]
        any_needs_water |= needs_water
        tables.label[failed_cell + i] = 2 * (i + 1) + needs_water
        tables.pending_demand[failed_cell + i] = 0.0
    working_label = SUPPLIED_LABEL if schedule.supplies[table] else 2 + any_needs_water
    for i in range(width):
        tables.label[working_cell + i] = working_label
        tables.pending_demand[working_cell + i] = 0.0

    working = tables.first_row[table]
    failed = working + 1
    failure_priority = min(max(failure.real, _PRIORITY_FLOOR), 1 - _PRIORITY_FLOOR)
    tables.connected[working] = 1 - failure
    tables.disconnected[working] = 0.0
    tables.priority[working] = 1 - failure_priority
    tables.connected[failed] = failure
    tables.disconnected[failed] = 0.0
    tables.priority[failed] = failure_priority
    return 2


@step
def _eliminate(
    tables: Tables, scratch: Scratch, table: int, child: int, width: int, own_demand: float
) -> int:
    """Drop the child's first vertex, and return the number of rows made or _NO_ROOM.

    In each row, the vertex's own demand and the demand that is pending on it pass to its successor.
    They are served if it is supplied, and unserved if it is cut off. Rows that differed only in
    that vertex become one. `width` is that of the new table, and the child's is one more.
    """
    label = tables.label
    pending = tables.pending_demand
    first_cell = tables.first_cell[table]
    child_rows = tables.first_row[child + 1] - tables.first_row[child]
    if room_for_rows(tables, table, width) <= child_rows:
        return _NO_ROOM
    mask = clear_slots(scratch.slots, child_rows)

    rows = 0
    unserved = 0.0
    for child_index in range(child_rows):
        child_row = tables.first_row[child] + child_index
        child_cell = tables.first_cell[child] + child_index * (width + 1)
        successor = _drop_first_label(label, child_cell, first_cell + rows * width, width)
        index = find_or_add_row(label, scratch.slots, mask, first_cell, width, rows)
        if index == rows:
            clear_row(tables, table, width, index)
            rows += 1
        tables.target[tables.first_pair[table] + child_index] = index
        tables.partners_or_successor[child_row] = successor

        row = tables.first_row[table] + index
        probability = tables.connected[child_row] + tables.disconnected[child_row]
        needs_water = label[child_cell] & 1
        if successor == CUT_OFF and needs_water:
            tables.disconnected[row] += probability
        else:
            tables.connected[row] += tables.connected[child_row]
            tables.disconnected[row] += tables.disconnected[child_row]
        tables.priority[row] += tables.priority[child_row]

        cell = first_cell + index * width
        for i in range(width):
            pending[cell + i] += pending[child_cell + 1 + i]
        passed_on = pending[child_cell] + own_demand * probability
        if successor == CUT_OFF:
            unserved += passed_on
        elif successor != SUPPLIED:
            pending[cell + successor] += passed_on
    tables.unserved[table] = unserved
    return rows


@step
def _drop_first_label(label: Labels, cell: int, draft: int, width: int) -> int:
    """Draft the labels of a row without its first vertex, and return that vertex's successor."""
    successor = SUPPLIED if label[cell] == SUPPLIED_LABEL else CUT_OFF
    for i in range(width):
        old_label: int = label[cell + 1 + i]
        if old_label >> 1 == 1:
            # This is the dropped vertex's block, which is now named after the successor.
            if successor < 0:
                successor = i
            label[draft + i] = 2 * (successor + 1) + (old_label & 1)
        else:
            # Every position falls by one, and so does every block but that of the supplied.
            label[draft + i] = max(old_label - 2, SUPPLIED_LABEL)
    return successor


@kernel
def _choose_pairs(tables: Tables, table: int, left: int, right: int, threshold: float) -> int:
    """Decide which pairs of rows a join keeps, add up what it prunes, and return the number kept.

    A pair is kept if the product of its priorities reaches the threshold. With the rows of the
    smaller child ranked by priority, the partners of a row of the larger child are the first few,
    and a binary search finds how many. So the pruned pairs are never visited.
    """
    first_row = tables.first_row
    priority = tables.priority
    larger = left
    smaller = right
    if first_row[left + 1] - first_row[left] < first_row[right + 1] - first_row[right]:
        larger, smaller = smaller, larger
    tables.larger_child[table] = larger

    ranked = tables.ranked[first_row[smaller] : first_row[smaller + 1]]
    _rank_rows(ranked, first_row[smaller], priority)
    tail = tail_probabilities(ranked, tables.connected, tables.disconnected)

    pairs = 0
    pruned = 0.0
    for row in range(first_row[larger], first_row[larger + 1]):
        partners = 0
        at_most = len(ranked)
        while partners < at_most:
            middle = (partners + at_most) // 2
            if priority[row] * priority[ranked[middle]] >= threshold:
                partners = middle + 1
            else:
                at_most = middle
        tables.partners_or_successor[row] = partners
        pairs += partners
        pruned += (tables.connected[row] + tables.disconnected[row]) * tail[partners]
    tables.pruned[table] = pruned
    return pairs


@step
def _rank_rows(ranked: Ints, first_row: int, priority: Floats) -> None:
    """Fill `ranked` with the rows from `first_row` on, by falling priority.

    This is Shell's sort, which compiles far faster than `argsort`.
    """
    count = len(ranked)
    for rank in range(count):
        ranked[rank] = first_row + rank
    gap = count
    while gap > 1:
        gap = max(gap * 3 // 7, 1)
        for unsorted in range(gap, count):
            row = ranked[unsorted]
            rank = unsorted
            while rank >= gap and priority[ranked[rank - gap]] < priority[row]:
                ranked[rank] = ranked[rank - gap]
                rank -= gap
            ranked[rank] = row


@step
def _join(
    schedule: Schedule, tables: Tables, scratch: Scratch, table: int, width: int, pairs: int
) -> int:
    """Unite the pairs of rows that were chosen, and return the number of rows made or _NO_ROOM.

    Child a is the larger and b the smaller. They share no component, so their probabilities
    multiply. A pair is connected only if both of its rows are. Each pair costs about O(width).
    """
    first_row = tables.first_row
    first_cell = tables.first_cell
    connected = tables.connected
    disconnected = tables.disconnected
    pending = tables.pending_demand
    label = tables.label
    slots, parent, needs_water = scratch

    a = tables.larger_child[table]
    b = schedule.right[table] if a == schedule.left[table] else schedule.left[table]
    position_a = schedule.position[schedule.first_vertex[a] : schedule.first_vertex[a + 1]]
    position_b = schedule.position[schedule.first_vertex[b] : schedule.first_vertex[b + 1]]
    width_a = len(position_a)
    width_b = len(position_b)
    room = room_for_rows(tables, table, width)
    mask = clear_slots(slots, min(pairs, room))

    rows = 0
    pair = tables.first_pair[table]
    for row_a in range(first_row[a], first_row[a + 1]):
        cell_a = first_cell[a] + (row_a - first_row[a]) * width_a
        probability_a = connected[row_a] + disconnected[row_a]
        for rank in range(tables.partners_or_successor[row_a]):
            if rows >= room:
                return _NO_ROOM
            row_b = tables.ranked[first_row[b] + rank]
            cell_b = first_cell[b] + (row_b - first_row[b]) * width_b
            probability_b = connected[row_b] + disconnected[row_b]

            for element in range(width + 1):
                parent[element] = element
                needs_water[element] = 0
            unite_blocks(label, cell_a, position_a, width_a, parent, needs_water)
            unite_blocks(label, cell_b, position_b, width_b, parent, needs_water)
            write_labels(label, first_cell[table] + rows * width, width, parent, needs_water)
            index = find_or_add_row(label, slots, mask, first_cell[table], width, rows)
            if index == rows:
                clear_row(tables, table, width, index)
                rows += 1
            tables.target[pair] = index
            pair += 1

            row = first_row[table] + index
            cell = first_cell[table] + index * width
            connected[row] += connected[row_a] * connected[row_b]
            disconnected[row] += (
                disconnected[row_a] * probability_b + connected[row_a] * disconnected[row_b]
            )
            tables.priority[row] += tables.priority[row_a] * tables.priority[row_b]
            for i in range(width_a):
                pending[cell + position_a[i]] += pending[cell_a + i] * probability_b
            for i in range(width_b):
                pending[cell + position_b[i]] += pending[cell_b + i] * probability_a
    return rows
