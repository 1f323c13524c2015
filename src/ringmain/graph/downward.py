"""The downward pass of the decomposition: the derivative of the upward pass, taken in reverse.

The upward pass gives the expected unserved demand. Its derivative by a node's demand is that node's
unreachability, and its derivative by a link's failure probability is that link's Birnbaum importance.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.graph.plan import Steps
from ringmain.graph.upward import HEIR_FED, HEIR_NONE, Tables
from ringmain.runtime.kernels import kernel


class Outlook(NamedTuple):
    """What the rest of the network holds for each row of a table."""

    unfed: Floats  # by cell: the probability that the vertex ends without water
    loss: Floats  # by row: the expected demand lost outside the piece, as far as it depends on the row
    dropped: Floats  # by row: the probability that a later join leaves it out
    unreachability: Floats  # by vertex


@kernel
def spread_outlook(
    steps: Steps, tables: Tables, demand: Floats, outlook: Outlook, low: int, high: int
) -> None:
    """Pass the outlook of the tables from `high` - 1 down to `low` on to their parts."""
    for t in range(high - 1, low - 1, -1):
        if steps.right[t] >= 0:
            _split_join(steps, tables, outlook, t)
        elif steps.left[t] >= 0:
            _restore_vertex(steps, tables, outlook, t, demand)


@kernel
def _restore_vertex(steps: Steps, tables: Tables, outlook: Outlook, t: int, demand: Floats) -> None:
    child, unfed = steps.left[t], outlook.unfed
    width = steps.first_vertex[t + 1] - steps.first_vertex[t]
    vertex = steps.vertex[steps.first_vertex[child]]
    for i in range(tables.first_row[child + 1] - tables.first_row[child]):
        made = tables.target[tables.first_pair[t] + i]
        row, cell = tables.first_row[child] + i, tables.first_cell[child] + i * (width + 1)
        new_row, new_cell = tables.first_row[t] + made, tables.first_cell[t] + made * width
        heir = tables.reach[row]
        fate = 1.0 if heir == HEIR_NONE else 0.0 if heir == HEIR_FED else unfed[new_cell + heir]
        unfed[cell] = fate
        for p in range(width):
            unfed[cell + 1 + p] = unfed[new_cell + p]
        outlook.loss[row] = outlook.loss[new_row] + demand[vertex] * fate
        outlook.dropped[row] = outlook.dropped[new_row]
        outlook.unreachability[vertex] += (tables.whole[row] + tables.broken[row]) * fate


@kernel
def _split_join(steps: Steps, tables: Tables, outlook: Outlook, t: int) -> None:
    first_row, load, unfed = tables.first_row, tables.load, outlook.unfed
    a, b = tables.larger[t], steps.left[t] + steps.right[t] - tables.larger[t]
    width = steps.first_vertex[t + 1] - steps.first_vertex[t]
    width_a = steps.first_vertex[a + 1] - steps.first_vertex[a]
    width_b = steps.first_vertex[b + 1] - steps.first_vertex[b]
    place_a, place_b = steps.place[steps.first_vertex[a] :], steps.place[steps.first_vertex[b] :]
    count_b = first_row[b + 1] - first_row[b]
    ranked = tables.ranked[first_row[b] :]
    tail = np.zeros(count_b + 1, unfed.dtype)  # the probability of b's rows from each rank on
    for rank in range(count_b - 1, -1, -1):
        tail[rank] = tail[rank + 1] + tables.whole[ranked[rank]] + tables.broken[ranked[rank]]
    stopped = np.zeros(
        count_b + 1, unfed.dtype
    )  # the probability of a's rows that stop at each rank

    pair = tables.first_pair[t]
    for row_a in range(first_row[a], first_row[a + 1]):
        cell_a = tables.first_cell[a] + (row_a - first_row[a]) * width_a
        chance_a = tables.whole[row_a] + tables.broken[row_a]
        outlook.dropped[row_a] += tail[tables.reach[row_a]]
        stopped[tables.reach[row_a]] += chance_a
        for rank in range(tables.reach[row_a]):
            row_b = ranked[rank]
            cell_b = tables.first_cell[b] + (row_b - first_row[b]) * width_b
            chance_b = tables.whole[row_b] + tables.broken[row_b]
            row, cell = (
                first_row[t] + tables.target[pair],
                tables.first_cell[t] + tables.target[pair] * width,
            )
            pair += 1
            loss_a, loss_b = chance_b * outlook.loss[row], chance_a * outlook.loss[row]
            for p in range(width_a):
                fate = unfed[cell + place_a[p]]
                unfed[cell_a + p] += chance_b * fate
                loss_b += load[cell_a + p] * fate
            for p in range(width_b):
                fate = unfed[cell + place_b[p]]
                unfed[cell_b + p] += chance_a * fate
                loss_a += load[cell_b + p] * fate
            outlook.loss[row_a] += loss_a
            outlook.loss[row_b] += loss_b
            outlook.dropped[row_a] += chance_b * outlook.dropped[row]
            outlook.dropped[row_b] += chance_a * outlook.dropped[row]

    left_out = 0.0
    for rank in range(count_b):
        left_out += stopped[rank]
        outlook.dropped[ranked[rank]] += left_out
