"""Turns a supply graph into the steps of its decomposition. Each step makes one table.

A *factor* is something that can fail: while it works it connects the vertices of its scope, and feeds them
if it touches a source. Sources that cannot fail need no vertex. A node that can fail gets a *port* vertex
for each of its links, and is itself the factor that connects them. A link is the factor of its two ends.
"""

from __future__ import annotations

from itertools import chain, combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringmain.core.arrays import Bools, Ints
from ringmain.graph.order import least_fill_order
from ringmain.graph.supply import SupplyGraph
from ringmain.runtime.kernels import kernel

MAX_WIDTH = 64
FED = -1


class Steps(NamedTuple):
    """Table t is a factor (`left` < 0), `left` less its first vertex (`right` < 0), or a join of the two.

    The factors come first: links, then the nodes that can fail. Vertices are numbered in the order of elimination,
    and each scope is sorted.
    """

    left: Ints
    right: Ints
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


def make_plan(graph: SupplyGraph, watched: Bools | None = None) -> Plan | None:
    """Plan the decomposition, or return None if the graph is too wide for it.

    The `watched` nodes are factors even if they never fail, so that they get an importance.
    """
    fallible = (graph.node_failure > 0) | (False if watched is None else watched)
    failing, merged = np.flatnonzero(fallible), graph.source & ~fallible
    node_vertex = np.where(merged, FED, np.cumsum(~merged) - 1)
    size = int(np.sum(~merged))

    ends = node_vertex[np.column_stack([graph.start, graph.end])]
    node_scopes = {node: [int(node_vertex[node])] for node in failing.tolist()}
    for side, nodes in enumerate((graph.start, graph.end)):
        for link in np.flatnonzero(fallible[nodes]).tolist():
            ends[link, side] = size
            node_scopes[nodes[link]].append(size)
            size += 1
    # A link to a merged source has one vertex, and a link between two has none.
    present = ends != FED
    members = np.concatenate(
        [ends[present], np.fromiter(chain.from_iterable(node_scopes.values()), np.int64)]
    )
    sizes = np.concatenate(
        [present.sum(axis=1), np.fromiter(map(len, node_scopes.values()), np.int64)]
    )
    if sizes.max(initial=0) > MAX_WIDTH:
        return None
    pairs = np.array(
        [pair for scope in node_scopes.values() for pair in combinations(scope, 2)], dtype=np.int64
    )
    order = least_fill_order(
        size, np.concatenate([ends[present.all(axis=1)], pairs.reshape(-1, 2)]), MAX_WIDTH
    )
    if order is None:
        return None
    rank = np.argsort(order)
    node_vertex[~merged] = rank[node_vertex[~merged]]
    needs_water = np.zeros(size, dtype=bool)
    needs_water[node_vertex[~graph.source]] = True
    feeds = np.concatenate([~present.all(axis=1), graph.source[failing]])

    owner = np.repeat(np.arange(len(sizes)), sizes)
    members = np.sort(owner * size + rank[members]) - owner * size
    left, right, first_vertex, vertices, place = _schedule(
        np.append(0, np.cumsum(sizes)), members, size
    )
    steps = Steps(left, right, first_vertex, vertices, place, feeds, needs_water)
    return Plan(steps, node_vertex, failing, int(np.diff(first_vertex).max(initial=0)))


@kernel
def _schedule(first_member: Ints, members: Ints, size: int) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """Bucket elimination: join the tables that start with a vertex, narrowest first, then drop that vertex."""
    factors = len(first_member) - 1
    most = 2 * (factors + size)
    left, right, first = np.full(most, -1), np.full(most, -1), np.zeros(most + 1, np.int64)
    # Room for the widest scopes; only what is used gets touched.
    vertex, place = (
        np.empty(most * (MAX_WIDTH + 1), np.int32),
        np.empty(most * (MAX_WIDTH + 1), np.int32),
    )
    bucket, follower = np.full(size, -1), np.full(most, -1)
    for i in range(len(members)):
        vertex[i] = members[i]
    for t in range(factors):
        first[t + 1] = first_member[t + 1]
        _file(t, first, vertex, bucket, follower)
    t = factors
    for eliminated in range(size):
        table, other = bucket[eliminated], follower[bucket[eliminated]]
        while other >= 0:
            left[t], right[t] = table, other
            _merge_scopes(table, other, t, first, vertex, place)
            table, other, t = t, follower[other], t + 1
        left[t], first[t + 1] = table, first[t] + first[table + 1] - first[table] - 1
        for i in range(first[t + 1] - first[t]):
            vertex[first[t] + i] = vertex[first[table] + 1 + i]
        _file(t, first, vertex, bucket, follower)
        t += 1
    return (
        left[:t],
        right[:t],
        first[: t + 1],
        vertex[: first[t]].astype(np.int64),
        place[: first[t]].astype(np.int64),
    )


@kernel
def _file(t: int, first: Ints, vertex: NDArray[np.int32], bucket: Ints, follower: Ints) -> None:
    """Put a table into the bucket of its first vertex, before the first table there that is as wide."""
    width = first[t + 1] - first[t]
    if width:
        before, after = -1, bucket[vertex[first[t]]]
        while after >= 0 and first[after + 1] - first[after] < width:
            before, after = after, follower[after]
        follower[t] = after
        if before < 0:
            bucket[vertex[first[t]]] = t
        else:
            follower[before] = t


@kernel
def _merge_scopes(
    a: int, b: int, t: int, first: Ints, vertex: NDArray[np.int32], place: NDArray[np.int32]
) -> None:
    i, j, width = first[a], first[b], 0
    while i < first[a + 1] or j < first[b + 1]:
        from_a = j == first[b + 1] or (i < first[a + 1] and vertex[i] <= vertex[j])
        from_b = i == first[a + 1] or (j < first[b + 1] and vertex[j] <= vertex[i])
        vertex[first[t] + width] = vertex[i if from_a else j]
        if from_a:
            place[i], i = width, i + 1
        if from_b:
            place[j], j = width, j + 1
        width += 1
    first[t + 1] = first[t] + width
