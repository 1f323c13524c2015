"""Plans the tables of a decomposition by bucket elimination, from the shape of the graph alone.

A factor, while it works, connects the vertices of its scope, and supplies them if it touches a
source. The graph becomes factors as follows:

- A source that cannot fail needs no vertex. Every other node has one.
- A node that can fail also gets a *port* vertex for each of its links, and is itself the factor
  that connects its vertex and its ports.
- A link is the factor of its two ends. So it has one vertex if it ends at a source that cannot
  fail, and none if it runs between two such sources.

Vertices are eliminated in the order of least fill-in. Finding that order is most of the cost.
"""

from __future__ import annotations

from itertools import chain, combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringmain.core.arrays import Bools, Ints
from ringmain.graph.elimination_order import least_fill_order
from ringmain.graph.supply_graph import SupplyGraph
from ringmain.runtime.kernels import kernel, step

MAX_WIDTH = 64
NO_VERTEX = -1  # the vertex of a source that cannot fail


class Schedule(NamedTuple):
    """The tables to make, with children before their parents.

    The factors come first: the links, and then the nodes that can fail. Vertices are numbered in
    the order of their elimination and each scope is sorted, so an elimination always drops the
    first vertex of its child.
    """

    # By table, its children. A factor has neither, and an elimination only `left`; none is -1.
    left: Ints
    right: Ints
    first_vertex: Ints  # the scope of table t is `vertex[first_vertex[t]:first_vertex[t + 1]]`
    vertex: Ints
    position: (
        Ints  # beside `vertex`, for a child of a join: where the vertex is in the join's scope
    )
    supplies: Bools  # by factor: it touches a source
    needs_water: Bools  # by vertex: it counts for connectivity, as ports and sources do not


class Plan(NamedTuple):
    """A schedule, and how its vertices and factors relate to the nodes of the graph."""

    schedule: Schedule
    node_vertex: Ints  # by node: its vertex, or NO_VERTEX
    factor_nodes: Ints  # the nodes that are factors, in the order of those factors
    width: int  # the size of the largest scope


class _Scopes(NamedTuple):
    """The scopes of the factors, before the vertices are put into the order of elimination."""

    vertices: int
    node_vertex: Ints
    of_links: Ints  # by link and end: a vertex, or NO_VERTEX
    of_nodes: list[list[int]]  # for each node that is a factor: its vertex, and then its ports


def make_plan(graph: SupplyGraph, watched: Bools | None = None) -> Plan | None:
    """Plan the decomposition, or return None if the graph is too wide for it.

    The `watched` nodes are factors even if they never fail, so that they get an importance.
    """
    is_factor = graph.node_failure > 0
    if watched is not None:
        is_factor |= watched
    factor_nodes = np.flatnonzero(is_factor)

    scopes = _factor_scopes(graph, is_factor)
    members, sizes = _flatten(scopes)
    if sizes.max(initial=0) > MAX_WIDTH:
        return None
    order = least_fill_order(scopes.vertices, _primal_edges(scopes), MAX_WIDTH)
    if order is None:
        return None

    rank = np.argsort(order)
    node_vertex = scopes.node_vertex.copy()
    has_vertex = node_vertex != NO_VERTEX
    node_vertex[has_vertex] = rank[node_vertex[has_vertex]]
    needs_water = np.zeros(scopes.vertices, dtype=bool)
    needs_water[node_vertex[~graph.source]] = True
    link_supplies = (scopes.of_links == NO_VERTEX).any(axis=1)
    supplies = np.concatenate([link_supplies, graph.source[factor_nodes]])

    # An offset for each factor lets one sort put every scope in order.
    offset = np.repeat(np.arange(len(sizes)), sizes) * scopes.vertices
    sorted_members = np.sort(offset + rank[members]) - offset
    first_member = np.append(0, np.cumsum(sizes))
    left, right, first_vertex, vertex, position = _eliminate_buckets(
        first_member, sorted_members, scopes.vertices
    )
    schedule = Schedule(left, right, first_vertex, vertex, position, supplies, needs_water)
    width = int(np.diff(first_vertex).max(initial=0))
    return Plan(schedule, node_vertex, factor_nodes, width)


def _factor_scopes(graph: SupplyGraph, is_factor: Bools) -> _Scopes:
    """Give vertices to the nodes and ports. `is_factor` marks the nodes that get ports."""
    has_vertex = ~graph.source | is_factor
    node_vertex = np.where(has_vertex, np.cumsum(has_vertex) - 1, NO_VERTEX)
    vertices = int(has_vertex.sum())

    link_scopes = node_vertex[np.column_stack([graph.start, graph.end])]
    node_scopes = {node: [int(node_vertex[node])] for node in np.flatnonzero(is_factor).tolist()}
    for side, end_nodes in enumerate((graph.start, graph.end)):
        for link in np.flatnonzero(is_factor[end_nodes]).tolist():
            port = vertices
            vertices += 1
            link_scopes[link, side] = port
            node_scopes[end_nodes[link]].append(port)
    return _Scopes(vertices, node_vertex, link_scopes, list(node_scopes.values()))


def _flatten(scopes: _Scopes) -> tuple[Ints, Ints]:
    """Return the scopes of all factors end to end, and the size of each."""
    present = scopes.of_links != NO_VERTEX
    node_members = np.fromiter(chain.from_iterable(scopes.of_nodes), np.int64)
    node_sizes = np.fromiter(map(len, scopes.of_nodes), np.int64)
    members = np.concatenate([scopes.of_links[present], node_members])
    sizes = np.concatenate([present.sum(axis=1), node_sizes])
    return members, sizes


def _primal_edges(scopes: _Scopes) -> Ints:
    """Return the edges of the primal graph: a row for each two vertices that share a factor."""
    has_both_ends = (scopes.of_links != NO_VERTEX).all(axis=1)
    pairs: list[tuple[int, int]] = []
    for scope in scopes.of_nodes:
        pairs.extend(combinations(scope, 2))
    node_edges = np.array(pairs, dtype=np.int64).reshape(-1, 2)
    return np.concatenate([scopes.of_links[has_both_ends], node_edges])


@kernel
def _eliminate_buckets(
    first_member: Ints, members: Ints, vertices: int
) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """Return the first five fields of a `Schedule`, given the sorted scopes of the factors.

    A table waits in the bucket of its first vertex. When a vertex's turn comes, all earlier ones
    are gone, so its bucket has every table that holds it. These are joined, narrowest first, and
    the vertex is eliminated from the result, which goes into a later bucket. Every vertex must be
    in some factor. The cost is about the sum of the sizes of all scopes.
    """
    factors = len(first_member) - 1
    max_tables = 2 * (factors + vertices)
    left = np.full(max_tables, -1)
    right = np.full(max_tables, -1)
    first = np.zeros(max_tables + 1, np.int64)
    # There is room for the widest scopes, but only the memory that is used gets touched.
    vertex = np.empty(max_tables * (MAX_WIDTH + 1), np.int32)
    position = np.empty(max_tables * (MAX_WIDTH + 1), np.int32)
    # The buckets are linked lists of tables.
    bucket = np.full(vertices, -1)
    next_in_bucket = np.full(max_tables, -1)

    for i in range(len(members)):
        vertex[i] = members[i]
    for factor in range(factors):
        first[factor + 1] = first_member[factor + 1]
        _put_in_bucket(factor, first, vertex, bucket, next_in_bucket)

    table = factors  # the next to be made
    for eliminated in range(vertices):
        joined = bucket[eliminated]
        other = next_in_bucket[joined]
        while other >= 0:
            left[table] = joined
            right[table] = other
            _merge_scopes(joined, other, table, first, vertex, position)
            joined = table
            other = next_in_bucket[other]
            table += 1

        left[table] = joined
        width = first[joined + 1] - first[joined] - 1
        first[table + 1] = first[table] + width
        for i in range(width):
            vertex[first[table] + i] = vertex[first[joined] + 1 + i]
        _put_in_bucket(table, first, vertex, bucket, next_in_bucket)
        table += 1

    used = first[table]
    return (
        left[:table],
        right[:table],
        first[: table + 1],
        vertex[:used].astype(np.int64),
        position[:used].astype(np.int64),
    )


@step
def _put_in_bucket(
    table: int, first: Ints, vertex: NDArray[np.int32], bucket: Ints, next_in_bucket: Ints
) -> None:
    """Put a table into the bucket of its first vertex, before the first one that is as wide.

    A table with an empty scope is finished, and goes into no bucket.
    """
    width = first[table + 1] - first[table]
    if width == 0:
        return
    first_vertex = vertex[first[table]]
    before = -1
    after = bucket[first_vertex]
    while after >= 0 and first[after + 1] - first[after] < width:
        before = after
        after = next_in_bucket[after]
    next_in_bucket[table] = after
    if before < 0:
        bucket[first_vertex] = table
    else:
        next_in_bucket[before] = table


@step
def _merge_scopes(
    a: int, b: int, table: int, first: Ints, vertex: NDArray[np.int32], position: NDArray[np.int32]
) -> None:
    """Write the sorted union of the scopes of a and b as that of `table`, and their positions."""
    i = first[a]
    j = first[b]
    end_a = first[a + 1]
    end_b = first[b + 1]
    width = 0
    while i < end_a or j < end_b:
        # Both hold for a vertex that is in both scopes.
        take_a = j == end_b or (i < end_a and vertex[i] <= vertex[j])
        take_b = i == end_a or (j < end_b and vertex[j] <= vertex[i])
        vertex[first[table] + width] = vertex[i] if take_a else vertex[j]
        if take_a:
            position[i] = width
            i += 1
        if take_b:
            position[j] = width
            j += 1
        width += 1
    first[table + 1] = first[table] + width
