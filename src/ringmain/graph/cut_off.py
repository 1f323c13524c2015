"""Finds the nodes that lose their last path to a source when a few links close.

A tree of paths is found once. Only the nodes below a closed link of that tree are searched again,
so the cost is that of their subtrees.
"""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Bools, Ints
from ringmain.graph.arcs import Arcs, make_arcs
from ringmain.graph.supply_graph import SupplyGraph
from ringmain.runtime.kernels import kernel

_UNREACHED = -1


class CutOffSearch:
    """The paths from the sources through the `usable` links. Threads may share it."""

    def __init__(self, graph: SupplyGraph, usable: Bools) -> None:
        self._arcs = make_arcs(graph)
        self._ends = np.column_stack([graph.start, graph.end])
        self._usable = np.append(usable, True)
        self._parent_link = _breadth_first_tree(self._arcs, self._usable)

    def without(self, closed: Ints) -> tuple[Ints, int]:
        """Return the nodes that closing these links cuts off, and a count of attachments.

        An attachment is a node that is still supplied, at a closed link or next to a node that is
        cut off. With only one, the rest of the network has merely lost a dead end.
        """
        return _cut_off(self._arcs, self._ends, self._usable, self._parent_link, closed)


@kernel
def _breadth_first_tree(arcs: Arcs, usable: Bools) -> Ints:
    """Return the link through which each vertex is first reached from the root."""
    root = len(arcs.first) - 2
    parent_link = np.full(root + 1, _UNREACHED)
    queue = [root]
    for vertex in queue:
        for arc in range(arcs.first[vertex], arcs.first[vertex + 1]):
            head = arcs.head[arc]
            if arcs.outward[arc] and usable[arcs.link[arc]] and parent_link[head] == _UNREACHED:
                parent_link[head] = arcs.link[arc]
                queue.append(head)
    return parent_link


@kernel
def _cut_off(
    arcs: Arcs, ends: Ints, usable: Bools, parent_link: Ints, closed: Ints
) -> tuple[Ints, int]:
    """Do the work of `CutOffSearch.without`."""
    is_open = usable.copy()
    is_pending = np.zeros(len(parent_link), np.bool_)
    pending = np.empty(len(parent_link), np.int64)
    count = 0
    for link in closed:
        is_open[link] = False
        for node in ends[link]:
            if parent_link[node] == link and not is_pending[node]:
                is_pending[node] = True
                pending[count] = node
                count += 1

    # The subtrees below the closed links
    done = 0
    while done < count:
        vertex = pending[done]
        done += 1
        for arc in range(arcs.first[vertex], arcs.first[vertex + 1]):
            head = arcs.head[arc]
            if parent_link[head] == arcs.link[arc] and not is_pending[head]:
                is_pending[head] = True
                pending[count] = head
                count += 1

    for vertex in pending[:count]:
        if is_pending[vertex] and _has_feed(arcs, is_open, parent_link, is_pending, vertex):
            _spread_supply(arcs, is_open, is_pending, vertex)

    cut_off = pending[:count][is_pending[pending[:count]]]
    return cut_off, _attachments(arcs, ends, usable, is_pending, closed, cut_off)


@kernel
def _attachments(
    arcs: Arcs, ends: Ints, usable: Bools, is_cut_off: Bools, closed: Ints, cut_off: Ints
) -> int:
    """Count the nodes that are not cut off, but lie at a closed link or next to one that is."""
    touches = np.zeros(len(is_cut_off), np.bool_)
    for link in closed:
        for node in ends[link]:
            touches[node] |= usable[link]
    for vertex in cut_off:
        for arc in range(arcs.first[vertex], arcs.first[vertex + 1]):
            touches[arcs.head[arc]] |= usable[arcs.link[arc]]
    count = 0
    for vertex in range(len(touches)):
        count += touches[vertex] & ~is_cut_off[vertex]
    return count


@kernel
def _has_feed(
    arcs: Arcs, is_open: Bools, parent_link: Ints, is_pending: Bools, vertex: int
) -> bool:
    """Return whether water can enter a vertex from one that is known to be supplied."""
    for arc in range(arcs.first[vertex], arcs.first[vertex + 1]):
        neighbour = arcs.head[arc]
        is_supplied = parent_link[neighbour] != _UNREACHED and not is_pending[neighbour]
        if is_supplied and arcs.inward[arc] and is_open[arcs.link[arc]]:
            return True
    return False


@kernel
def _spread_supply(arcs: Arcs, is_open: Bools, is_pending: Bools, start: int) -> None:
    """Mark as supplied a pending vertex, and every pending one that it can feed."""
    is_pending[start] = False
    stack = [start]
    while stack:
        vertex = stack.pop()
        for arc in range(arcs.first[vertex], arcs.first[vertex + 1]):
            head = arcs.head[arc]
            if is_pending[head] and arcs.outward[arc] and is_open[arcs.link[arc]]:
                is_pending[head] = False
                stack.append(head)
