"""Turns a supply graph into the steps of its decomposition. Each step makes one table.

A *factor* is something that can fail: while it works it connects the vertices of its scope, and feeds them
if it touches a source. Sources that cannot fail need no vertex. A node that can fail gets a *port* vertex
for each of its links, and is itself the factor that connects them. A link is the factor of its two ends.
"""

from __future__ import annotations

from itertools import chain
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Ints
from ringmain.graph.order import least_fill_order
from ringmain.graph.supply import SupplyGraph

MAX_WIDTH = 64
FED = -1


class Steps(NamedTuple):
    """Table t is a factor (`left` < 0), `left` less its first vertex (`right` < 0), or a join of the two.

    Vertices are numbered in the order of elimination, and each scope is sorted.
    """

    left: Ints
    right: Ints
    factor: Ints  # links first, then the nodes that can fail
    first_vertex: Ints  # the scope of table t is `vertex[first_vertex[t]:first_vertex[t + 1]]`
    vertex: Ints
    place: Ints  # beside `vertex`, for a table that gets joined: the vertex's position in the joined scope
    feeds: Bools  # by factor
    needs_water: Bools  # by vertex: counts for connectivity


class Plan(NamedTuple):
    steps: Steps
    node_vertex: Ints  # FED for a source that cannot fail
    failing_nodes: Ints
    width: int


def make_plan(graph: SupplyGraph) -> Plan | None:
    """Plan the decomposition, or return None if the graph is too wide for it."""
    failing = np.flatnonzero(graph.node_failure > 0)
    merged = graph.source & (graph.node_failure == 0)
    node_vertex = np.where(merged, FED, np.cumsum(~merged) - 1)
    size = int(np.sum(~merged))

    ends = node_vertex[np.column_stack([graph.start, graph.end])]
    node_scopes = {node: [int(node_vertex[node])] for node in failing.tolist()}
    for side, nodes in enumerate((graph.start, graph.end)):
        for link in np.flatnonzero(graph.node_failure[nodes] > 0).tolist():
            ends[link, side] = size
            node_scopes[nodes[link]].append(size)
            size += 1
    scopes = [[a, b] if FED != a != b != FED else [max(a, b)] for a, b in ends.tolist()]
    scopes = [[] if scope == [FED] else scope for scope in scopes] + list(node_scopes.values())

    order = least_fill_order(size, scopes, MAX_WIDTH)
    if order is None:
        return None
    rank = np.empty(size, dtype=np.int64)
    rank[order] = np.arange(size)
    node_vertex[~merged] = rank[node_vertex[~merged]]
    needs_water = np.zeros(size, dtype=bool)
    needs_water[node_vertex[~graph.source]] = True
    feeds = np.concatenate([(ends == FED).any(axis=1), graph.source[failing]])

    renumbered = rank.tolist().__getitem__
    links, table_scopes = _schedule([sorted(map(renumbered, scope)) for scope in scopes], size)
    left, right, factor = np.array(links, dtype=np.int64).reshape(-1, 3).T.copy()
    widths = np.array([0, *map(len, table_scopes)], dtype=np.int64)
    vertices = np.fromiter(chain.from_iterable(table_scopes), dtype=np.int64)
    first_vertex = np.cumsum(widths)
    place = _places(left, right, first_vertex, vertices, size)
    steps = Steps(left, right, factor, first_vertex, vertices, place, feeds, needs_water)
    return Plan(steps, node_vertex, failing, int(widths.max()))


def _places(left: Ints, right: Ints, first_vertex: Ints, vertices: Ints, size: int) -> Ints:
    joins = np.flatnonzero(right >= 0)
    joined_into = np.arange(len(left))
    joined_into[left[joins]] = joined_into[right[joins]] = joins
    owner = np.repeat(np.arange(len(left)), np.diff(first_vertex))
    found = np.searchsorted(owner * size + vertices, joined_into[owner] * size + vertices)
    return np.asarray(found - first_vertex[joined_into[owner]], dtype=np.int64)


def _schedule(factors: list[list[int]], size: int) -> tuple[list[tuple[int, int, int]], list[list[int]]]:
    """Bucket elimination: join the tables that start with a vertex, narrowest first, then drop it."""
    steps: list[tuple[int, int, int]] = []
    scopes: list[list[int]] = []
    buckets: list[list[tuple[int, int]]] = [[] for _ in range(size)]

    def file_last_table() -> None:
        if scope := scopes[-1]:
            buckets[scope[0]].append((len(scope), len(scopes) - 1))

    for factor, scope in enumerate(factors):
        steps.append((-1, -1, factor))
        scopes.append(scope)
        file_last_table()
    for bucket in buckets:
        bucket.sort()
        table = bucket[0][1]
        for _, other in bucket[1:]:
            steps.append((table, other, -1))
            scopes.append(sorted({*scopes[table], *scopes[other]}))
            table = len(steps) - 1
        steps.append((table, -1, -1))
        scopes.append(scopes[table][1:])
        file_last_table()
    return steps, scopes
