"""Symbolic analysis of the linear system: the order of elimination, and the pattern of the factors.

The matrix has a row and a column for each junction, and an entry for each pair that a link joins,
whether it is open or not. Its pattern is therefore symmetric and never changes, so it is analysed
once for each network. `factorisation` computes the values.

The order reduces fill-in: it is minimum fill where that is affordable, and otherwise minimum
degree. A junction's place in the order is its rank. The parent of a column in the elimination
tree is the first later column in which it has an entry.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Ints
from ringmain.graph.elimination_order import least_degree_order, least_fill_order
from ringmain.runtime.kernels import Records, record_type, records

# The indices are unsigned, so that Numba does not test them for counting from the end.

# A branch, as seen from one of its two nodes
INCIDENCE = record_type(
    branch="u4",
    neighbour="u4",  # the node at its other end
    neighbour_rank="u4",
    outward="?",  # whether the branch starts at this node
)

# A column of L, which has the same pattern as the row of U with the same rank
COLUMN = record_type(
    node="u4",  # the junction that it eliminates
    parent="u4",  # in the elimination tree; a root has the rank of the fixed heads
    first_entry="u4",  # it holds entries[first_entry:stop_entry]
    stop_entry="u4",
    first_update="u4",  # it depends on updates[first_update:stop_update]
    stop_update="u4",
)

# An entry of L below the diagonal, and its mirror image in U. Those of a column are in rank order.
ENTRY = record_type(
    node="u4",  # the junction of its column
    later_node="u4",  # the junction of its row
)

# An earlier column that has an entry in this column's row, and so contributes to this column
UPDATE = record_type(
    entry="u4",  # that entry
    stop_entry="u4",  # the end of the earlier column
    column="u4",  # the rank of the earlier column
)

# The order of minimum fill is worth its time up to these sizes.
_MAX_COLUMN_ENTRIES = 64
_MOST_LOOPS = 10_000

_NO_PARENT = -1


class Sparsity(NamedTuple):
    """The branches at each node, and the pattern of the LU factors.

    Column k eliminates the junction of rank k. Tanks, reservoirs and the ground have fixed heads,
    and share the last rank, which is the number of junctions.
    """

    rank: Ints  # by node
    first_incidence: Records  # node n has incidences[first_incidence[n]:first_incidence[n + 1]]
    incidences: Records  # INCIDENCE
    columns: Records  # COLUMN, by rank
    entries: Records  # ENTRY
    updates: Records  # UPDATE


def analyse_sparsity(junctions: int, nodes: int, start: Ints, end: Ints) -> Sparsity:
    """Analyse the matrix of the branches that lead from `start` to `end`.

    The first `junctions` of the nodes have unknown heads. Once the order is found, the cost is
    about that of sorting the entries of the factors.
    """
    joins_junctions = (start < junctions) & (end < junctions)
    edges = np.column_stack([start, end])[joins_junctions]
    order, later_neighbours = _order_and_fill(junctions, edges)
    rank = np.full(nodes, junctions)
    rank[order] = np.arange(junctions)

    # The entries, column by column
    sizes = np.array([len(later_neighbours[node]) for node in order], dtype=np.int64)
    stop_entry = np.cumsum(sizes)
    first_entry = stop_entry - sizes
    column = np.repeat(np.arange(junctions), sizes)
    later_node = np.array(
        [neighbour for node in order for neighbour in later_neighbours[node]], dtype=np.int64
    )
    later_node = later_node[np.lexsort((rank[later_node], column))]
    row = rank[later_node]

    parent = np.full(junctions, junctions)
    has_entries = sizes > 0
    parent[has_entries] = row[first_entry[has_entries]]

    # The same entries, row by row
    by_row = np.argsort(row, kind="stable")
    first_update = np.searchsorted(row[by_row], np.arange(junctions + 1))
    updating_column = column[by_row]

    first_incidence, incidences = _incidences(start, end, rank)
    return Sparsity(
        rank=rank,
        first_incidence=first_incidence,
        incidences=incidences,
        columns=records(
            COLUMN,
            node=order,
            parent=parent,
            first_entry=first_entry,
            stop_entry=stop_entry,
            first_update=first_update[:-1],
            stop_update=first_update[1:],
        ),
        entries=records(ENTRY, node=order[column], later_node=later_node),
        updates=records(
            UPDATE, entry=by_row, stop_entry=stop_entry[updating_column], column=updating_column
        ),
    )


def _incidences(start: Ints, end: Ints, rank: Ints) -> tuple[Records, Records]:
    """List the branches at each node, and return where each node's list begins, and the lists."""
    branches = len(start)
    node = np.concatenate([start, end])
    by_node = np.argsort(node, kind="stable")
    neighbour = np.concatenate([end, start])[by_node]
    first_incidence = np.searchsorted(node[by_node], np.arange(len(rank) + 1))
    incidences = records(
        INCIDENCE,
        branch=by_node % branches,
        neighbour=neighbour,
        neighbour_rank=rank[neighbour],
        outward=by_node < branches,
    )
    return first_incidence.astype(np.uint32), incidences


def _order_and_fill(junctions: int, edges: Ints) -> tuple[Ints, list[set[int]]]:
    """Return the order of elimination, and the neighbours that each junction has at its turn."""
    order = None
    loops = len(edges) - junctions
    if loops < _MOST_LOOPS:
        order = least_fill_order(junctions, edges, _MAX_COLUMN_ENTRIES)

    if order is None:
        # This order finishes each subtree before the next, which suits the processor's cache.
        order = least_degree_order(junctions, edges)
        later_neighbours, _ = _eliminate(order, edges)
        return np.array(order), later_neighbours

    # Any order that puts children before parents has the same fill. Columns of one height do not
    # wait for each other, and the processor predicts loops of one length well.
    later_neighbours, parents = _eliminate(order, edges)
    sizes = [len(neighbours) for neighbours in later_neighbours]
    return np.lexsort((sizes, _tree_heights(order, parents))), later_neighbours


def _eliminate(order: list[int], edges: Ints) -> tuple[list[set[int]], list[int]]:
    """Return each junction's later neighbours, with fill-in, and its parent in the tree."""
    rank = np.argsort(order).tolist()
    later_neighbours: list[set[int]] = [set() for _ in order]
    for a, b in edges.tolist():
        if rank[a] < rank[b]:
            later_neighbours[a].add(b)
        else:
            later_neighbours[b].add(a)

    parents = [_NO_PARENT] * len(order)
    for node in order:
        neighbours = later_neighbours[node]
        if neighbours:
            parent = min(neighbours, key=rank.__getitem__)
            later_neighbours[parent] |= neighbours - {parent}
            parents[node] = parent
    return later_neighbours, parents


def _tree_heights(order: list[int], parents: list[int]) -> list[int]:
    """Return each junction's height in the elimination tree. A leaf has height 0."""
    heights = [0] * len(order)
    for node in order:
        parent = parents[node]
        if parent != _NO_PARENT:
            heights[parent] = max(heights[parent], heights[node] + 1)
    return heights
