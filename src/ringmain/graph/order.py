"""Orders in which to eliminate vertices."""

from __future__ import annotations

import heapq

import numpy as np

from ringmain.core.arrays import Ints
from ringmain.runtime.garbage_collection import collector_paused


@collector_paused()
def least_fill_order(size: int, edges: Ints, max_width: int) -> list[int] | None:
    """Order vertices so that each elimination joins the fewest pairs of neighbours not yet adjacent.

    `edges` has a row of two different vertices for each edge. Returns None once a vertex would have more than
    `max_width` neighbours.
    """
    adjacent: list[set[int]] = [set() for _ in range(size)]
    for a, b in zip(edges[:, 0].tolist(), edges[:, 1].tolist(), strict=True):
        adjacent[a].add(b)
        adjacent[b].add(a)
    order = _peel(adjacent)
    core = _eliminate(adjacent, sorted(set(range(size)).difference(order)), max_width)
    return None if core is None else order + core


def least_degree_order(size: int, edges: Ints) -> list[int]:
    """SuperLU's multiple minimum degree. It fills in a little more, and takes far less time on wide graphs."""
    from scipy.sparse import coo_array, diags_array
    from scipy.sparse.linalg import splu

    half = coo_array((np.ones(len(edges)), (edges[:, 0], edges[:, 1])), (size, size))
    matrix = diags_array((half + half.T).sum(axis=0) + 1.0) - half - half.T
    places = splu(
        matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
    ).perm_c
    return list(np.argsort(places).tolist())


def _peel(adjacent: list[set[int]]) -> list[int]:
    """Eliminate dead ends, then vertices in series: most of a water network, at no cost in width."""
    order: list[int] = []
    gone = [False] * len(adjacent)
    for limit in (1, 2):
        waiting = [v for v, neighbours in enumerate(adjacent) if len(neighbours) <= limit]
        while waiting:
            vertex = waiting.pop()
            if gone[vertex]:
                continue
            gone[vertex] = True
            order.append(vertex)
            neighbours = adjacent[vertex]
            for other in neighbours:
                theirs = adjacent[other]
                theirs |= neighbours
                theirs.discard(other)
                theirs.discard(vertex)
                if len(theirs) <= limit:
                    waiting.append(other)
    return order


def _eliminate(adjacent: list[set[int]], core: list[int], max_width: int) -> list[int] | None:
    # Fill is pairs of neighbours less those already adjacent, and the latter count is cheap to keep current.
    joined = {v: sum(len(adjacent[v] & adjacent[w]) for w in adjacent[v]) // 2 for v in core}

    def cost(v: int) -> tuple[int, int, int]:
        degree = len(adjacent[v])
        return degree * (degree - 1) // 2 - joined[v], degree, v

    heap = sorted(map(cost, core))
    order = []
    while heap:
        entry = heapq.heappop(heap)
        vertex = entry[2]
        if vertex not in joined or entry != cost(vertex):
            continue
        neighbours = adjacent[vertex]
        if len(neighbours) > max_width:
            return None
        touched = set(neighbours)
        for a in neighbours:
            for b in neighbours - adjacent[a] - {a}:
                common = adjacent[a] & adjacent[b]
                for c in common:
                    joined[c] += 1
                joined[a] += len(common)
                joined[b] += len(common)
                touched |= common
                adjacent[a].add(b)
                adjacent[b].add(a)
        for a in neighbours:
            adjacent[a].remove(vertex)
            joined[a] -= len(neighbours) - 1
        del joined[vertex]
        order.append(vertex)
        for other in touched - {vertex}:
            heapq.heappush(heap, cost(other))
    return order
