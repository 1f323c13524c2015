"""Orders in which to eliminate the vertices of a graph.

To eliminate a vertex is to remove it and make all its neighbours adjacent. The edges that this adds
are its *fill-in*, and the most neighbours that any vertex has at its turn is the order's *width*.
These set the cost of a sparse factorisation and of a tree decomposition. Both orders here are
greedy heuristics.
"""

from __future__ import annotations

import heapq

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.garbage_collection import collector_paused


@collector_paused()
def least_fill_order(size: int, edges: Ints, max_width: int) -> list[int] | None:
    """Return the minimum fill-in order, after the dead ends and the vertices in series.

    `edges` has a row of two different vertices for each edge. Returns None once a vertex would
    have more than `max_width` neighbours. For a given width the cost is about O(size log size).
    """
    adjacent: list[set[int]] = [set() for _ in range(size)]
    for a, b in zip(edges[:, 0].tolist(), edges[:, 1].tolist(), strict=True):
        adjacent[a].add(b)
        adjacent[b].add(a)
    order = _eliminate_low_degrees(adjacent)
    core = sorted(set(range(size)).difference(order))
    core_order = _eliminate_by_least_fill(adjacent, core, max_width)
    if core_order is None:
        return None
    return order + core_order


def least_degree_order(size: int, edges: Ints) -> list[int]:
    """Return SuperLU's multiple minimum degree order.

    It fills in a little more than `least_fill_order`, and takes far less time on wide graphs.
    """
    from scipy.sparse import coo_array, diags_array
    from scipy.sparse.linalg import splu

    # SciPy gives the order only with a factorisation. The Laplacian plus the identity has the
    # pattern of the graph, and needs no pivoting.
    one_way = coo_array((np.ones(len(edges)), (edges[:, 0], edges[:, 1])), (size, size))
    degree: Floats = (one_way + one_way.T).sum(axis=0)
    matrix = diags_array(degree + 1.0) - one_way - one_way.T
    factors = splu(
        matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
    )
    order: list[int] = np.argsort(factors.perm_c).tolist()
    return order


def _eliminate_low_degrees(adjacent: list[set[int]]) -> list[int]:
    """Eliminate the dead ends and then the vertices in series, and return them in that order.

    They are most of a water network, and cost nothing in width. `adjacent` is changed to match.
    """
    order: list[int] = []
    eliminated = [False] * len(adjacent)
    for max_degree in (1, 2):
        waiting = [v for v, neighbours in enumerate(adjacent) if len(neighbours) <= max_degree]
        while waiting:
            vertex = waiting.pop()
            if eliminated[vertex]:
                continue
            eliminated[vertex] = True
            order.append(vertex)
            neighbours = adjacent[vertex]
            for neighbour in neighbours:
                its_neighbours = adjacent[neighbour]
                its_neighbours |= neighbours
                its_neighbours.discard(neighbour)
                its_neighbours.discard(vertex)
                if len(its_neighbours) <= max_degree:
                    waiting.append(neighbour)
    return order


def _eliminate_by_least_fill(
    adjacent: list[set[int]], core: list[int], max_width: int
) -> list[int] | None:
    """Eliminate the `core` vertices and return their order, or None if it gets too wide.

    The fill-in of a vertex is the pairs of its neighbours, less the triangles at the vertex, and
    that count is cheap to keep current. Ties go to the lower degree, and then to the lower number.
    A vertex is pushed onto the heap again whenever its key may have changed, and outdated entries
    are skipped.
    """
    triangles: dict[int, int] = {}  # of the vertices that remain
    for vertex in core:
        neighbours = adjacent[vertex]
        triangles[vertex] = sum(len(neighbours & adjacent[other]) for other in neighbours) // 2

    def key(vertex: int) -> tuple[int, int, int]:
        degree = len(adjacent[vertex])
        fill_in = degree * (degree - 1) // 2 - triangles[vertex]
        return fill_in, degree, vertex

    heap = sorted(map(key, core))
    order = []
    while heap:
        entry = heapq.heappop(heap)
        _, degree, vertex = entry
        if vertex not in triangles or entry != key(vertex):
            continue
        if degree > max_width:
            return None
        order.append(vertex)
        for changed in _eliminate_vertex(adjacent, triangles, vertex):
            heapq.heappush(heap, key(changed))
    return order


def _eliminate_vertex(adjacent: list[set[int]], triangles: dict[int, int], vertex: int) -> set[int]:
    """Eliminate one vertex, and return the others whose degree or triangles may have changed."""
    neighbours = adjacent[vertex]
    changed = set(neighbours)
    for a in neighbours:
        for b in neighbours - adjacent[a] - {a}:
            # The new edge closes a triangle with each common neighbour of its ends.
            common = adjacent[a] & adjacent[b]
            for third in common:
                triangles[third] += 1
            triangles[a] += len(common)
            triangles[b] += len(common)
            changed |= common
            adjacent[a].add(b)
            adjacent[b].add(a)

    # The neighbours are now a clique, so each loses a triangle with each of the others.
    for neighbour in neighbours:
        adjacent[neighbour].remove(vertex)
        triangles[neighbour] -= len(neighbours) - 1
    del triangles[vertex]
    changed.discard(vertex)
    return changed
