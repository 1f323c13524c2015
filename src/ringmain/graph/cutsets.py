"""The most probable minimal cut sets between the sources and the end users."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order, breadth_first_tree, depth_first_order

from ringmain.core.arrays import Floats, Ints
from ringmain.graph.separators import Kept, Mesh, Work, cut_off_by, find_sets
from ringmain.graph.supply import SupplyGraph
from ringmain.runtime.progress import reporter

_BATCH = 16  # anchors between two chances for Ctrl-C


class CutSets(NamedTuple):
    members: list[Ints]  # components: the links, then the nodes
    probability: Floats
    weight: Floats  # of the users for whom the set is minimal
    finished_order: int  # up to which the search was complete
    more: bool  # less probable sets were left out


class CutSetSearch:
    """The users are the nodes with `demand`. Links count in both directions."""

    def __init__(self, graph: SupplyGraph, order: int) -> None:
        self._links, self._order = len(graph.start), order
        links, root = np.arange(self._links), self._links + len(graph.source)
        sources = self._links + np.flatnonzero(graph.source)
        near = np.concatenate([links, links, np.full(len(sources), root)])
        far = np.concatenate([self._links + graph.start, self._links + graph.end, sources])
        adjacency = coo_array(
            (np.ones(2 * len(near)), (np.append(near, far), np.append(far, near))), (root + 1,) * 2
        )
        adjacency = adjacency.tocsr()  # type: ignore[assignment]
        reached, parent = breadth_first_order(adjacency, root)
        enter = np.full(root + 1, -1)
        enter[depth_first_order(breadth_first_tree(adjacency, root), root)[0]] = np.arange(
            len(reached)
        )
        weight = np.concatenate([np.zeros(self._links), graph.demand, [0.0]])
        below, served, parents = [1] * (root + 1), weight.tolist(), parent.tolist()
        for vertex in reached[:0:-1].tolist():
            below[parents[vertex]] += below[vertex]
            served[parents[vertex]] += served[vertex]
        failure = np.concatenate([graph.link_failure, graph.node_failure, [0.0]])
        # Every cut set of a user holds a vertex of that user's path in the tree.
        anchors = np.flatnonzero((np.array(served) > 0) & (failure > 0) & (enter >= 0))
        self._anchors = anchors[np.argsort(-failure[anchors], kind="stable")]
        first, neighbour = (part.astype(np.int64) for part in (adjacency.indptr, adjacency.indices))  # type: ignore[attr-defined]
        self._mesh = Mesh(first, neighbour, failure, weight, enter, enter + below)
        barred, seen, dry, before, queue, region = np.zeros((6, root + 1), np.int64)
        chosen, length, cursor, counters = np.zeros((4, order + 1), np.int64)
        removed, paths = np.zeros(root + 1, bool), np.zeros((order + 1, root + 1), np.int64)
        self._work = Work(
            chosen,
            removed,
            barred,
            seen,
            dry,
            before,
            queue,
            region,
            paths,
            length,
            cursor,
            counters,
        )

    def most_probable(self, most: int, budget: int) -> CutSets:
        """At most `most` sets, found in about `budget` steps. Of equally probable ones, the weightier come first."""
        kept, finished = self._find(most, budget)
        members = [np.sort(row[row >= 0]) for row in kept.members[kept.weight > 0]]
        # Multiplied in one order, so that equal probabilities are equal to the last digit
        probability = np.array([np.sort(self._mesh.failure[row]).prod() for row in members])
        weight = kept.weight[kept.weight > 0]
        best = np.lexsort(([row[0] for row in members], -weight.round(14), -probability))[:most]
        return CutSets(
            [members[k] for k in best],
            probability[best],
            weight[best],
            finished,
            len(members) > most,
        )

    def members(self, most: int, budget: int) -> tuple[Ints, int, bool]:
        """The same sets as rows padded with -1, the order that is complete, and whether some were left out."""
        kept, finished = self._find(most, budget)
        members = kept.members[kept.weight > 0]
        return members[-most:], finished, len(members) > most

    def _find(self, most: int, budget: int) -> tuple[Kept, int]:
        kept = Kept(np.zeros(most + 1), np.zeros(most + 1), np.full((most + 1, self._order), -1))
        finished, likeliest = 0, float(self._mesh.failure.max())
        for order in range(1, self._order + 1):
            self._work.barred[:] = 0
            limit = budget if order > 1 else 2**62
            if any(find_sets(self._mesh, self._work, kept, some, order, likeliest, limit) > limit
                   for some in self._batches(order)):  # fmt: skip
                break
            finished = order
        return kept, finished

    def cut_off_by(self, members: Ints) -> Ints:
        """The nodes for which a set is minimal."""
        vertices = cut_off_by(self._mesh, self._work, members)
        return vertices[vertices >= self._links] - self._links

    def _batches(self, order: int) -> Iterator[Ints]:
        with reporter().task(f"Finding cut sets of order {order}") as advance:
            for first in range(0, len(self._anchors), _BATCH):
                yield self._anchors[first : first + _BATCH]
                advance(first / len(self._anchors))
