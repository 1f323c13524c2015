"""The downward pass of the decomposition: reverse-mode differentiation of the upward pass.

The upward pass gives the expected unserved demand. Its derivative by a node's demand is that node's
unreachability, and its derivative by a factor's failure probability is that factor's Birnbaum
importance. The pruned probability is differentiated too, since it bounds their errors.

The pass visits the same rows and pairs as the upward one, and finds where each went in `target`.
So it needs no union-find and no hashing, and all derivatives cost less than one more upward pass.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.graph.tree_decomposition.plan import Schedule
from ringmain.graph.tree_decomposition.tables import CUT_OFF, SUPPLIED, Tables, tail_probabilities
from ringmain.runtime.kernels import kernel, step

_TABLES_PER_SLICE = 1000  # between two chances for Ctrl-C


class Adjoints(NamedTuple):
    """The derivatives of the totals by the entries of the tables.

    Each is a probability or an expectation over the rest of the network, given the row.
    """

    # By cell, of unserved demand by pending demand: the probability that the vertex ends cut off.
    cut_off: Floats
    # By row, of unserved demand by the row's probability: the expected demand that is cut off
    # outside the subnetwork, as far as it depends on the row.
    unserved: Floats
    # By row, of the pruned total by the row's probability: the chance that a later join prunes it.
    pruned: Floats
    # By vertex, of unserved demand by the vertex's demand.
    unreachability: Floats


def differentiate(schedule: Schedule, tables: Tables, demand: Floats) -> Adjoints:
    """Return the adjoints of all tables, which must be complete. `demand` is by vertex."""
    dtype = tables.connected.dtype
    rows = tables.first_row[-1]
    adjoints = Adjoints(
        cut_off=np.zeros(tables.first_cell[-1], dtype),
        unserved=np.zeros(rows, dtype),
        pruned=np.zeros(rows, dtype),
        unreachability=np.zeros(len(demand), dtype),
    )
    for stop in range(len(schedule.left), 0, -_TABLES_PER_SLICE):
        start = max(stop - _TABLES_PER_SLICE, 0)
        _propagate(schedule, tables, demand, adjoints, start, stop)
    return adjoints


@kernel
def _propagate(
    schedule: Schedule, tables: Tables, demand: Floats, adjoints: Adjoints, start: int, stop: int
) -> None:
    """Pass the adjoints of the tables from `stop` - 1 down to `start` on to their children.

    A table's only parent comes after it, so its own adjoints are complete when its turn comes.
    """
    for table in range(stop - 1, start - 1, -1):
        left = schedule.left[table]
        right = schedule.right[table]
        if right >= 0:
            larger = tables.larger_child[table]
            smaller = right if larger == left else left
            _reverse_join(schedule, tables, adjoints, table, larger, smaller)
        elif left >= 0:
            _reverse_elimination(schedule, tables, adjoints, table, demand)


@step
def _reverse_elimination(
    schedule: Schedule, tables: Tables, adjoints: Adjoints, table: int, demand: Floats
) -> None:
    """Set the adjoints of an elimination's child, and the unreachability of the dropped vertex.

    That vertex ends cut off exactly if its successor does.
    """
    cut_off = adjoints.cut_off
    child = schedule.left[table]
    width = schedule.first_vertex[table + 1] - schedule.first_vertex[table]
    vertex = schedule.vertex[schedule.first_vertex[child]]
    for child_index in range(tables.first_row[child + 1] - tables.first_row[child]):
        child_row = tables.first_row[child] + child_index
        child_cell = tables.first_cell[child] + child_index * (width + 1)
        index = tables.target[tables.first_pair[table] + child_index]
        row = tables.first_row[table] + index
        cell = tables.first_cell[table] + index * width

        successor = tables.partners_or_successor[child_row]
        if successor == CUT_OFF:
            vertex_cut_off = 1.0
        elif successor == SUPPLIED:
            vertex_cut_off = 0.0
        else:
            vertex_cut_off = cut_off[cell + successor]

        cut_off[child_cell] = vertex_cut_off
        for i in range(width):
            cut_off[child_cell + 1 + i] = cut_off[cell + i]
        adjoints.unserved[child_row] = adjoints.unserved[row] + demand[vertex] * vertex_cut_off
        adjoints.pruned[child_row] = adjoints.pruned[row]
        probability = tables.connected[child_row] + tables.disconnected[child_row]
        adjoints.unreachability[vertex] += probability * vertex_cut_off


@kernel
def _reverse_join(
    schedule: Schedule, tables: Tables, adjoints: Adjoints, table: int, a: int, b: int
) -> None:
    """Set the adjoints of a join's larger child a and smaller child b, by the product rule.

    The pairs are visited in the order in which they were joined, which is that of `target`.
    """
    first_row = tables.first_row
    first_cell = tables.first_cell
    pending = tables.pending_demand
    cut_off = adjoints.cut_off
    width = schedule.first_vertex[table + 1] - schedule.first_vertex[table]
    position_a = schedule.position[schedule.first_vertex[a] : schedule.first_vertex[a + 1]]
    position_b = schedule.position[schedule.first_vertex[b] : schedule.first_vertex[b + 1]]
    width_a = len(position_a)
    width_b = len(position_b)
    ranked = tables.ranked[first_row[b] : first_row[b + 1]]
    tail = tail_probabilities(ranked, tables.connected, tables.disconnected)
    # By number of partners: the probability of the rows of a that have so many.
    by_partners = np.zeros(len(ranked) + 1, cut_off.dtype)

    pair = tables.first_pair[table]
    for row_a in range(first_row[a], first_row[a + 1]):
        cell_a = first_cell[a] + (row_a - first_row[a]) * width_a
        probability_a = tables.connected[row_a] + tables.disconnected[row_a]
        partners = tables.partners_or_successor[row_a]
        adjoints.pruned[row_a] += tail[partners]
        by_partners[partners] += probability_a
        for rank in range(partners):
            row_b = ranked[rank]
            cell_b = first_cell[b] + (row_b - first_row[b]) * width_b
            probability_b = tables.connected[row_b] + tables.disconnected[row_b]
            row = first_row[table] + tables.target[pair]
            cell = first_cell[table] + tables.target[pair] * width
            pair += 1

            # For each child, the demand that is pending in the other lies outside it.
            unserved_a = probability_b * adjoints.unserved[row]
            unserved_b = probability_a * adjoints.unserved[row]
            for i in range(width_a):
                vertex_cut_off = cut_off[cell + position_a[i]]
                cut_off[cell_a + i] += probability_b * vertex_cut_off
                unserved_b += pending[cell_a + i] * vertex_cut_off
            for i in range(width_b):
                vertex_cut_off = cut_off[cell + position_b[i]]
                cut_off[cell_b + i] += probability_a * vertex_cut_off
                unserved_a += pending[cell_b + i] * vertex_cut_off
            adjoints.unserved[row_a] += unserved_a
            adjoints.unserved[row_b] += unserved_b
            adjoints.pruned[row_a] += probability_b * adjoints.pruned[row]
            adjoints.pruned[row_b] += probability_a * adjoints.pruned[row]

    # This join prunes a row of b with every row of a whose partners end before its rank.
    not_paired = 0.0
    for rank in range(len(ranked)):
        not_paired += by_partners[rank]
        adjoints.pruned[ranked[rank]] += not_paired
