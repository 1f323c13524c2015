"""Edge contraction, which makes a dense street grid narrow enough to decompose.

To contract a link is to merge its two ends into one node. The ends are separated only if each of
several paths between them has a failed link. Paths that share no link fail independently, so the
product of their failure probabilities bounds the probability of that separation.

In every state in which no merged pair is separated, the contracted graph gives the same answers as
the whole one. By the union bound, the sum of those products over the contracted links therefore
bounds the error of every probability.

Finding the paths takes a few searches of limited size for each link, and so linear time.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.graph.arcs import Arcs, make_arcs
from ringmain.graph.supply_graph import Reachability, SupplyGraph
from ringmain.graph.tree_decomposition.plan import Plan, make_plan
from ringmain.runtime.kernels import kernel

_MAX_PATHS = 4  # between the ends of a link, the link itself included
_MAX_PATH_LENGTH = 12  # links
_MAX_VISITS = 400  # nodes in the search for one path

# Fillers in an array of paths. They index the two entries that `_path_failure` appends.
_NO_PATH = -2  # the first entry of a path that was not found; it counts as always failed
_PADDING = -1  # the entries after the end of a path; they never fail


class Forest(NamedTuple):
    """Links that may be contracted, from the least likely to be separated. They form no cycle."""

    links: Ints
    paths: NDArray[np.int32]  # by link of the forest, path and position: a link, or a filler

    def within(self, link_failure: Floats, allowed_error: float) -> Forest:
        """Return the most links, from the first on, whose contraction stays within that error."""
        error = np.cumsum(_separation(self.paths, link_failure))
        count = np.searchsorted(error, allowed_error, "right")
        return Forest(self.links[:count], self.paths[:count])


def find_contractible(graph: SupplyGraph, mergeable: Bools) -> Forest:
    """Return the minimum spanning forest of the links, weighted by the chance of separation.

    The links and their paths touch only `mergeable` nodes, which must neither fail nor supply. A
    link that is the only path found between its ends is left out.
    """
    links = np.flatnonzero(mergeable[graph.start] & mergeable[graph.end])
    paths = np.full((len(links), _MAX_PATHS, _MAX_PATH_LENGTH), _PADDING, np.int32)
    paths[:, :, 0] = _NO_PATH
    mergeable_vertex = np.append(mergeable, False)
    _find_disjoint_paths(make_arcs(graph), graph.start, graph.end, mergeable_vertex, links, paths)

    ranked = np.argsort(_separation(paths, graph.link_failure), kind="stable")
    has_second_path = paths[ranked, 1, 0] != _NO_PATH
    ranked = ranked[has_second_path]
    ranked_links = links[ranked]
    ranks = _spanning_forest(len(mergeable), graph.start[ranked_links], graph.end[ranked_links])
    chosen = ranked[ranks]
    return Forest(links[chosen], paths[chosen])


class Contraction:
    """Maps a graph to the one with a forest's links contracted, and results back again."""

    def __init__(self, graph: SupplyGraph, forest: Forest, watched: Bools | None) -> None:
        self._graph = graph
        self._forest = forest
        self._watched = watched
        self._total_demand = float(graph.demand.sum())

        nodes = len(graph.source)
        ends = (graph.start[forest.links], graph.end[forest.links])
        adjacency = coo_array((np.ones(len(forest.links)), ends), (nodes, nodes))
        _, labels = connected_components(adjacency, directed=False)
        # By node, the merged node that it is part of; and by merged node, its first part.
        self._merged_node = labels.astype(np.int64)
        _, self._representative = np.unique(self._merged_node, return_index=True)
        self._kept_links = self._merged_node[graph.start] != self._merged_node[graph.end]

    @cached_property
    def plan(self) -> Plan | None:
        """The plan for decomposing the contracted graph, or None if that is still too wide."""
        watched = None if self._watched is None else self._watched[self._representative]
        return make_plan(self.contract(self._graph), watched)

    def contract(self, graph: SupplyGraph) -> SupplyGraph:
        """Return the contracted form of the graph, which may have other probabilities by now."""
        kept = self._kept_links
        return SupplyGraph(
            start=self._merged_node[graph.start[kept]],
            end=self._merged_node[graph.end[kept]],
            one_way=graph.one_way[kept],
            link_failure=graph.link_failure[kept],
            source=graph.source[self._representative],
            node_failure=graph.node_failure[self._representative],
            demand=np.bincount(self._merged_node, graph.demand).astype(float),
        )

    def error_bound(self, link_failure: Floats) -> float:
        """Return a bound on the probability that some merged pair of nodes is separated."""
        return float(_separation(self._forest.paths, link_failure).sum())

    def expand(self, result: Reachability, link_failure: Floats) -> Reachability:
        """Turn the contracted graph's result into the whole one's, with wider errors to match."""
        error = self.error_bound(link_failure)
        demand_error = error * self._total_demand
        result = result._replace(
            method="bounded" if error > 0 else result.method,
            connectivity_error=result.connectivity_error + error,
            unserved_error=result.unserved_error + demand_error,
        )
        if result.node_importance is None or result.node_importance_error is None:
            return result  # it has only the totals

        # A link within a merged node gets an importance of 0.
        importance = np.zeros(len(link_failure))
        importance[self._kept_links] = result.importance
        importance_error = np.zeros(len(link_failure))
        importance_error[self._kept_links] = result.importance_error
        error_given_failure = np.minimum(error + self._error_increase(link_failure), 1)

        merged = self._merged_node
        node_error = np.where(self._graph.source, 0.0, error)
        return result._replace(
            unreachability=result.unreachability[merged],
            unreachability_error=result.unreachability_error[merged] + node_error,
            importance=importance,
            importance_error=importance_error + error_given_failure * self._total_demand,
            node_importance=result.node_importance[merged],
            node_importance_error=result.node_importance_error[merged] + demand_error,
        )

    def _error_increase(self, link_failure: Floats) -> Floats:
        """Return, by link, how much its failure can add to the error bound.

        Each merged pair that has the link on one of its paths is then left with its other paths.
        """
        paths = self._forest.paths
        path_failure = _path_failure(paths, link_failure)
        increase = np.zeros(len(link_failure))
        for path in range(_MAX_PATHS):
            pair, position = np.nonzero(paths[:, path] >= 0)
            others_fail = np.delete(path_failure, path, axis=1).prod(axis=1)
            np.add.at(increase, paths[pair, path, position], others_fail[pair])
        return increase


def _path_failure(paths: NDArray[np.int32], link_failure: Floats) -> Floats:
    """Return, by pair of nodes and by path, the union bound on the failure of the path."""
    failure = np.append(link_failure, (1.0, 0.0))  # at _NO_PATH and at _PADDING
    total = np.zeros(paths.shape[:2])
    for position in range(_MAX_PATH_LENGTH):
        total += failure[paths[:, :, position]]
    return np.minimum(total, 1)


def _separation(paths: NDArray[np.int32], link_failure: Floats) -> Floats:
    """Return, by pair of nodes, a bound on the probability that all of its paths have failed."""
    return np.asarray(_path_failure(paths, link_failure).prod(axis=1))


def _spanning_forest(nodes: int, start: Ints, end: Ints) -> Ints:
    """Return the positions, in order, of the links of the forest that prefers earlier links."""
    low = np.minimum(start, end)
    high = np.maximum(start, end)
    _, positions = np.unique(low * nodes + high, return_index=True)  # the first of parallel links
    weight = positions + 1.0  # a weight of 0 would mean that there is no link
    adjacency = coo_array((weight, (low[positions], high[positions])), (nodes, nodes))
    forest = minimum_spanning_tree(adjacency.tocsr())
    return np.sort(forest.data).astype(np.int64) - 1


@kernel
def _find_disjoint_paths(
    arcs: Arcs, start: Ints, end: Ints, mergeable: Bools, links: Ints, paths: NDArray[np.int32]
) -> None:
    """Fill row i of `paths` with link-disjoint paths between the ends of `links[i]`.

    The choice is greedy: each path is a shortest one over the links that those before it left,
    found by breadth-first search. That may give fewer paths than there are, which only loosens the
    bound. Marks hold the number of their search or row, so they never need to be cleared.
    """
    vertices = len(mergeable)
    seen_in = np.full(vertices, -1)  # the last search that reached the vertex
    depth = np.zeros(vertices, np.int64)
    entry_link = np.zeros(vertices, np.int64)
    queue = np.zeros(vertices, np.int64)
    used_in = np.full(len(start) + 1, -1)  # by link: the last row that has it on a path

    for row, link in enumerate(links):
        origin = start[link]
        goal = end[link]
        for path in range(_MAX_PATHS):
            search = row * _MAX_PATHS + path
            seen_in[origin] = search
            depth[origin] = 0
            queue[0] = origin
            size = 1
            done = 0
            while done < min(size, _MAX_VISITS) and seen_in[goal] != search:
                node = queue[done]
                if depth[node] >= _MAX_PATH_LENGTH:
                    break
                for arc in range(arcs.first[node], arcs.first[node + 1]):
                    head = arcs.head[arc]
                    is_new = mergeable[head] and seen_in[head] != search
                    if is_new and used_in[arcs.link[arc]] != row:
                        seen_in[head] = search
                        depth[head] = depth[node] + 1
                        entry_link[head] = arcs.link[arc]
                        queue[size] = head
                        size += 1
                done += 1
            if seen_in[goal] != search:
                break

            node = goal
            for position in range(depth[goal]):
                taken = entry_link[node]
                paths[row, path, position] = taken
                used_in[taken] = row
                node = start[taken] if end[taken] == node else end[taken]
