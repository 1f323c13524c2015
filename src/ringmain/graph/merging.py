"""Merges neighbours that are all but surely joined, which makes a dense street grid narrow enough to decompose.

The ends of a link are parted only if each of several routes between them has a failed link. Routes that share no link
fail independently. In every state in which no merged pair is parted, the merged graph gives the same answers; so the
sum of those chances, the *doubt*, bounds the error of every probability.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.graph.cuts import Arcs, make_arcs
from ringmain.graph.plan import Plan, make_plan
from ringmain.graph.supply import Reachability, SupplyGraph
from ringmain.runtime.kernels import kernel

_ROUTES, _LONGEST, _MOST_VISITS = 4, 12, 400
_PAD, _NO_ROUTE = -1, -2


class Ties(NamedTuple):
    """The links of a forest, the surest first."""

    links: Ints
    routes: Any  # by tie, route and step: a link, or a filler

    def failing(self, link_failure: Floats) -> Floats:
        """By tie and route, a bound on the chance that the route is broken."""
        chances = np.append(link_failure, (1.0, 0.0))  # of the two fillers
        return np.minimum(
            sum((chances[self.routes[..., k]] for k in range(_LONGEST)), np.zeros(1)), 1
        )

    def within(self, link_failure: Floats, doubt: float) -> Ties:
        count = np.searchsorted(np.cumsum(self.failing(link_failure).prod(axis=1)), doubt, "right")
        return Ties(self.links[:count], self.routes[:count])


def find_ties(graph: SupplyGraph, plain: Bools) -> Ties:
    """Ties and their routes touch only `plain` nodes, which neither fail nor supply."""
    links = np.flatnonzero(plain[graph.start] & plain[graph.end])
    routes = np.full((len(links), _ROUTES, _LONGEST), _PAD, np.int32)
    routes[:, :, 0] = _NO_ROUTE
    _find_routes(make_arcs(graph), graph.start, graph.end, np.append(plain, False), links, routes)
    order = np.argsort(Ties(links, routes).failing(graph.link_failure).prod(axis=1), kind="stable")
    order = order[routes[order, 1, 0] != _NO_ROUTE]
    low, high = np.sort([graph.start[links[order]], graph.end[links[order]]], axis=0)
    first = np.unique(low * len(plain) + high, return_index=True)[1]  # of parallel links
    forest = minimum_spanning_tree(
        coo_array((first + 1.0, (low[first], high[first])), (len(plain),) * 2).tocsr()
    )
    chosen = order[np.sort(forest.data).astype(np.int64) - 1]
    return Ties(links[chosen], routes[chosen])


class Merger:
    def __init__(self, graph: SupplyGraph, ties: Ties, watched: Bools | None) -> None:
        ends = graph.start[ties.links], graph.end[ties.links]
        self._graph, self._watched, self._ties, self._demand = (
            graph,
            watched,
            ties,
            float(graph.demand.sum()),
        )
        joined = coo_array((np.ones(len(ties.links)), ends), (len(graph.source),) * 2)
        self._label = connected_components(joined, directed=False)[1].astype(np.int64)
        self._nodes = np.unique(self._label, return_index=True)[1]  # one of each merged node
        self._kept = self._label[graph.start] != self._label[graph.end]

    @cached_property
    def plan(self) -> Plan | None:
        return make_plan(
            self.merged(self._graph), None if self._watched is None else self._watched[self._nodes]
        )

    def merged(self, graph: SupplyGraph) -> SupplyGraph:
        label, kept = self._label, self._kept
        return SupplyGraph(
            label[graph.start[kept]], label[graph.end[kept]], graph.one_way[kept], graph.link_failure[kept],
            graph.source[self._nodes], graph.node_failure[self._nodes], np.bincount(label, graph.demand).astype(float),
        )  # fmt: skip

    def doubt(self, link_failure: Floats) -> float:
        return float(self._ties.failing(link_failure).prod(axis=1).sum())

    def parted(self, found: Reachability, link_failure: Floats) -> Reachability:
        """The merged graph's result for the whole one, with the doubt in every error."""
        doubt, label = self.doubt(link_failure), self._label
        found = found._replace(
            method="bounded" if doubt else found.method,
            connectivity_error=found.connectivity_error + doubt,
            unserved_error=found.unserved_error + doubt * self._demand,
        )
        if found.node_importance is None or found.node_importance_error is None:
            return found
        importance, error = np.zeros((2, len(link_failure)))
        importance[self._kept], error[self._kept] = found.importance, found.importance_error
        return found._replace(
            unreachability=found.unreachability[label],
            unreachability_error=found.unreachability_error[label] + doubt * ~self._graph.source,
            importance=importance,
            importance_error=error + np.minimum(doubt + self._rise(link_failure), 1) * self._demand,
            node_importance=found.node_importance[label],
            node_importance_error=found.node_importance_error[label] + doubt * self._demand,
        )

    def _rise(self, link_failure: Floats) -> Floats:
        """By link, what its failure can add to the doubt: each tie that it serves is left with its other routes."""
        failing, rise = self._ties.failing(link_failure), np.zeros(len(link_failure))
        for route in range(_ROUTES):
            tie, step = np.nonzero(self._ties.routes[:, route] >= 0)
            others = np.delete(failing, route, axis=1).prod(axis=1)
            np.add.at(rise, self._ties.routes[tie, route, step], others[tie])
        return rise


@kernel
def _find_routes(
    arcs: Arcs, start: Ints, end: Ints, plain: Bools, links: Ints, routes: Any
) -> None:
    """For each link, take shortest routes between its ends, each over links that those before it left."""
    seen, depth = np.full(len(plain), -1), np.zeros(len(plain), np.int64)
    entry, queue = np.zeros(len(plain), np.int64), np.zeros(len(plain), np.int64)
    used = np.full(len(start) + 1, -1)
    for row, link in enumerate(links):
        for route in range(_ROUTES):
            search, goal = row * _ROUTES + route, end[link]
            seen[start[link]], depth[start[link]], queue[0] = search, 0, start[link]
            done, count = 0, 1
            while (
                done < min(count, _MOST_VISITS)
                and seen[goal] != search
                and depth[queue[done]] < _LONGEST
            ):
                node = queue[done]
                for arc in range(arcs.first[node], arcs.first[node + 1]):
                    other = arcs.head[arc]
                    if plain[other] and seen[other] != search and used[arcs.link[arc]] != row:
                        seen[other], depth[other], entry[other] = (
                            search,
                            depth[node] + 1,
                            arcs.link[arc],
                        )
                        queue[count] = other
                        count += 1
                done += 1
            if seen[goal] != search:
                break
            for step in range(depth[goal]):
                routes[row, route, step], used[entry[goal]] = entry[goal], row
                goal = start[entry[goal]] + end[entry[goal]] - goal
