"""The most probable minimal cut sets between the sources and the end users.

A *cut set* is a set of components whose failure leaves some user without a path to a source. It is
*minimal* for a user whom no smaller part of it cuts off, and its *order* is its number of members.
Orders are searched from 1 upward, and each costs many times the one before. The package
`separators` has the method.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.graph.separators.graph import make_incidence_graph, make_workspace
from ringmain.graph.separators.heap import SetHeap, make_heap
from ringmain.graph.separators.regions import vertices_cut_off
from ringmain.graph.separators.search import find_sets
from ringmain.graph.supply_graph import SupplyGraph
from ringmain.runtime.progress import reporter

_ANCHORS_PER_SLICE = 16  # between two chances for Ctrl-C
_UNLIMITED_STEPS = 2**62
_WEIGHT_DECIMALS = 14  # weights that differ only by rounding count as equal


class CutSets(NamedTuple):
    """Minimal cut sets, the most probable first."""

    members: list[Ints]  # for each set, its components in order: the links, then the nodes
    probability: Floats
    weight: Floats  # of the users for whom the set is minimal
    finished_order: int  # up to which the search was complete
    more: bool  # less probable sets were left out


class PaddedCutSets(NamedTuple):
    """Minimal cut sets as one array, in no particular order."""

    members: Ints  # a row of components for each set, padded with -1
    finished_order: int
    more: bool


class CutSetSearch:
    """Finds the minimal cut sets of a graph that have up to `order` members.

    The users are the nodes with demand, which is their weight. Links count in both directions. A
    step is a visit to one link or node, and a budget counts all steps since this object was made.
    """

    def __init__(self, graph: SupplyGraph, order: int) -> None:
        self._links = len(graph.start)
        self._max_order = order
        self._graph, self._anchors = make_incidence_graph(graph)
        self._work = make_workspace(len(self._graph.weight), order)

    def most_probable(self, most: int, budget: int) -> CutSets:
        """Return at most `most` sets, found in about `budget` steps.

        Of equally probable sets, those that cut off more weight come first.
        """
        heap, finished_order = self._search(most, budget)
        filled = heap.weight > 0
        members = [np.sort(row[row >= 0]) for row in heap.members[filled]]
        weight = heap.weight[filled]
        # The factors are sorted, so that equal probabilities are equal to the last digit.
        probability = np.array([np.sort(self._graph.failure[row]).prod() for row in members])

        first_member = [row[0] for row in members]
        ranking = np.lexsort((first_member, -weight.round(_WEIGHT_DECIMALS), -probability))
        best = ranking[:most]
        return CutSets(
            members=[members[k] for k in best],
            probability=probability[best],
            weight=weight[best],
            finished_order=finished_order,
            more=len(members) > most,
        )

    def members(self, most: int, budget: int) -> PaddedCutSets:
        """Return the same sets as `most_probable`, without the cost of sorting them."""
        heap, finished_order = self._search(most, budget)
        members = heap.members[heap.weight > 0]
        # If there is one too many, the least probable is the first, at the top of the heap.
        return PaddedCutSets(members[-most:], finished_order, more=len(members) > most)

    def cut_off_by(self, members: Ints) -> Ints:
        """Return the nodes for which one of the sets that were found is minimal."""
        vertices = vertices_cut_off(self._graph, self._work, members)
        return vertices[vertices >= self._links] - self._links

    def _search(self, most: int, budget: int) -> tuple[SetHeap, int]:
        """Return the heap of the most probable sets, and the last order that was finished.

        The heap has room for one set more than is wanted, which shows whether any were left out.
        Order 1 is always finished, whatever the budget.
        """
        heap = make_heap(most + 1, self._max_order)
        finished_order = 0
        for order in range(1, self._max_order + 1):
            step_limit = budget if order > 1 else _UNLIMITED_STEPS
            if not self._search_order(heap, order, step_limit):
                break
            finished_order = order
        return heap, finished_order

    def _search_order(self, heap: SetHeap, order: int, step_limit: int) -> bool:
        """Offer the heap the sets of one order, and return whether that ended within the limit."""
        self._work.excluded[:] = False
        max_failure = float(self._graph.failure.max())
        with reporter().task(f"Finding cut sets of order {order}") as advance:
            for first in range(0, len(self._anchors), _ANCHORS_PER_SLICE):
                anchors = self._anchors[first : first + _ANCHORS_PER_SLICE]
                steps = find_sets(
                    self._graph, self._work, heap, anchors, order, max_failure, step_limit
                )
                if steps > step_limit:
                    return False
                advance(first / len(self._anchors))
        return True
