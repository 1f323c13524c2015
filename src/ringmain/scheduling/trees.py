"""Orders and bounds from trees of zones, for which Horn's (1972) rule gives one crew's best order."""

from __future__ import annotations

import heapq
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import (
    breadth_first_order,
    depth_first_order,
    dijkstra,
    minimum_spanning_tree,
)

from ringmain.core.arrays import Floats, Ints
from ringmain.scheduling.crews import Work
from ringmain.scheduling.zones import Zones

_INSTANT = 1e-9  # s; a sparse matrix would drop an edge that takes no time


def tree_orders(zones: Zones, work: Work, fallback: Ints) -> list[Ints]:
    """By the cheapest tree and by that of the quickest paths. Jobs outside a tree follow, as in `fallback`."""
    graph, job_of = _graph(zones, work.time[zones.job])
    trees: tuple[Any, ...] = (
        breadth_first_order(minimum_spanning_tree(graph), 0, directed=False)[1],
        dijkstra(graph, directed=False, indices=[0], return_predecessors=True)[1][0],
    )
    orders = []
    for parent in trees:
        job = np.array(
            [job_of.get((min(a, b), max(a, b)), 0) for a, b in enumerate(parent.tolist())]
        )
        joined = _horn(parent, work.time[job], zones.weight)
        served = np.where(parent >= 0, zones.weight, 0)
        for zone in joined[::-1]:
            served[parent[zone]] += served[zone]
        needed = [job[zone] for zone in joined if served[zone] > 0]
        orders.append(np.array(list(dict.fromkeys([*needed, *fallback])), np.int64))
    return orders


def least_possible_loss(zones: Zones, work: Work) -> float:
    """No order loses less. A zone needs its dominators and an edge of its own; a job's edges share its time."""
    share = (work.time / np.maximum(np.diff(zones.first), 1))[zones.job]
    graph = _graph(zones, share)[0]
    dominator, entry = _dominators(zones, graph, share)
    joined = np.array(_horn(dominator, entry, zones.weight), np.int64)
    weight, time = zones.weight[joined], entry[joined]
    pooled = weight @ np.cumsum(time) / work.crews

    # Eastman, Even and Isaacs (1964), for jobs without precedence
    by_ratio = np.argsort(-weight / np.maximum(time, _INSTANT))
    parallel = (
        weight[by_ratio] @ np.cumsum(time[by_ratio]) + (work.crews - 1) / 2 * (weight @ time)
    ) / work.crews

    whole = _graph(zones, work.time[zones.job])[0]
    tree = minimum_spanning_tree(whole)
    reached, parent = breadth_first_order(tree, 0, directed=False)
    longest, lengths = np.zeros(len(parent)), (tree + tree.T).todok()
    for zone in reached[1:].tolist():
        longest[zone] = max(longest[parent[zone]], lengths[zone, parent[zone]])
    earliest = np.maximum(longest, dijkstra(graph, directed=False, indices=[0])[0] / work.crews)[
        joined
    ]
    return float(max(pooled, parallel, weight @ earliest))


def _graph(zones: Zones, time: Floats) -> tuple[csr_array, dict[tuple[int, int], int]]:
    """The quickest of any parallel edges, and its job."""
    by_time = np.argsort(time, kind="stable")
    pairs, first = np.unique(np.sort(zones.ends[by_time], axis=1), axis=0, return_index=True)
    ends = pairs.T.astype(np.int32)
    graph = csr_array(
        (np.maximum(time[by_time[first]], _INSTANT), (ends[0], ends[1])),
        shape=(len(zones.weight),) * 2,
    )
    return graph, dict(
        zip(map(tuple, pairs.tolist()), zones.job[by_time[first]].tolist(), strict=True)
    )


def _dominators(zones: Zones, graph: csr_array, time: Floats) -> tuple[Ints, Floats]:
    """The nearest zone on every path to each, or -1; and the least time of an edge by which it can be entered."""
    visited, parent = depth_first_order(graph, 0, directed=False)
    number = np.full(len(parent), -1)
    number[visited] = np.arange(len(visited))
    upper, lower = np.take_along_axis(zones.ends, np.argsort(number[zones.ends], axis=1), axis=1).T
    low, dominator, entry = number.copy(), np.full(len(parent), -1), np.full(len(parent), np.inf)
    np.minimum.at(low, lower, number[upper])
    for zone in visited[:0:-1].tolist():
        low[parent[zone]] = min(low[parent[zone]], low[zone])
    for zone in visited[1:].tolist():
        dominator[zone] = (
            parent[zone] if low[zone] >= number[parent[zone]] else dominator[parent[zone]]
        )
    np.minimum.at(entry, lower, time)
    np.minimum.at(entry, upper, np.where(dominator[lower] == upper, np.inf, time))
    return dominator, entry


def _horn(parent: Ints, time: Floats, weight: Floats) -> list[int]:
    """The zones under the root, each after its parent. The chain with most weight for its time follows its parent's."""
    size, parents = len(parent), parent.tolist()
    times, weights = np.maximum(time, _INSTANT).tolist(), weight.tolist()
    owner, last, following = list(range(size)), list(range(size)), [-1] * size
    heap = [(-weights[zone] / times[zone], zone) for zone in range(1, size) if parents[zone] >= 0]
    heapq.heapify(heap)
    while heap:
        ratio, zone = heapq.heappop(heap)
        if owner[zone] != zone or ratio != -weights[zone] / times[zone]:
            continue
        head = parents[zone]
        while owner[head] != head:
            owner[head] = owner[owner[head]]
            head = owner[head]
        following[last[head]], last[head], owner[zone] = zone, last[zone], head
        weights[head], times[head] = weights[head] + weights[zone], times[head] + times[zone]
        if head:
            heapq.heappush(heap, (-weights[head] / times[head], head))
    chain = [0]
    while following[chain[-1]] >= 0:
        chain.append(following[chain[-1]])
    return chain[1:]
