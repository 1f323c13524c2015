"""Sums over the shortest paths from many origins, by Brandes's algorithm.

Distances are numbers of links. The *dependency* of an origin on a node or an arc is the share of
its shortest paths to each other node that pass there, summed over those nodes. Betweenness is the
sum of the dependencies of all origins. Each origin costs one breadth-first search, in linear time.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.kernels import kernel
from ringmain.runtime.parallel import parallel_fold

_VISITS_PER_ITEM = 4_000_000  # nodes visited in one item of the parallel map


class PathSums(NamedTuple):
    """What the searches from some origins found."""

    # Dependencies, summed over the origins:
    by_node: Floats
    by_arc: Floats  # in the order of the entries of the adjacency matrix
    # By origin, over the other nodes that it reaches:
    eccentricity: Floats  # the greatest distance
    distance_sum: Floats
    inverse_distance_sum: Floats


class _Batch(NamedTuple):
    """Some origins of one group."""

    group: int
    origins: slice


def sum_shortest_paths(adjacency: csr_array, origins: Ints, workers: int | None) -> PathSums:
    """Return the sums for each group of origins, which is a row of `origins` and of each result.

    The dependencies of a group are scaled up, as if every node had been an origin.
    """
    first = adjacency.indptr.astype(np.uint32)
    neighbours = adjacency.indices.astype(np.uint32)
    size = adjacency.shape[0]
    groups, group_size = origins.shape
    scale = size / group_size

    batch_size = max(1, _VISITS_PER_ITEM // size)
    batches = []
    for group in range(groups):
        for start in range(0, group_size, batch_size):
            batches.append(_Batch(group, slice(start, start + batch_size)))

    def search(batch: _Batch) -> tuple[_Batch, PathSums]:
        return batch, _brandes(first, neighbours, origins[batch.group, batch.origins])

    def add(sums: PathSums, outcome: tuple[_Batch, PathSums]) -> None:
        batch, found = outcome
        sums.by_node[batch.group] += found.by_node * scale
        sums.by_arc[batch.group] += found.by_arc * scale
        sums.eccentricity[batch.group, batch.origins] = found.eccentricity
        sums.distance_sum[batch.group, batch.origins] = found.distance_sum
        sums.inverse_distance_sum[batch.group, batch.origins] = found.inverse_distance_sum

    empty = PathSums(
        by_node=np.zeros((groups, size)),
        by_arc=np.zeros((groups, len(neighbours))),
        eccentricity=np.zeros(origins.shape),
        distance_sum=np.zeros(origins.shape),
        inverse_distance_sum=np.zeros(origins.shape),
    )
    return parallel_fold(search, batches, empty, add, workers=workers, label="Measuring paths")


@kernel
def _brandes(first: NDArray[np.uint32], neighbours: NDArray[np.uint32], origins: Ints) -> PathSums:
    """Search from each origin, where node v has the neighbours from `first[v]` to `first[v + 1]`.

    The search counts the shortest paths to each node, and stacks the arcs that lie on them. Taken
    off that stack, the arcs come farthest first, so the dependency on each head is complete.
    """
    size = len(first) - 1
    by_node = np.zeros(size)
    by_arc = np.zeros(len(neighbours))
    eccentricity = np.zeros(len(origins))
    distance_sum = np.zeros(len(origins))
    inverse_distance_sum = np.zeros(len(origins))
    # For one origin:
    distance = np.full(size, -1, np.int32)
    path_count = np.zeros(size)
    dependency = np.zeros(size)
    queue = np.zeros(size, np.uint32)
    stacked_tail = np.zeros(len(neighbours), np.uint32)
    stacked_arc = np.zeros(len(neighbours), np.uint32)

    for row, origin in enumerate(origins):
        distance[origin] = 0
        path_count[origin] = 1.0
        queue[0] = origin
        reached = 1
        done = 0
        stacked = 0
        while done < reached:
            node = queue[done]
            for arc in range(first[node], first[node + 1]):
                head = neighbours[arc]
                if distance[head] < 0:
                    distance[head] = distance[node] + 1
                    queue[reached] = head
                    reached += 1
                if distance[head] > distance[node]:
                    path_count[head] += path_count[node]
                    stacked_tail[stacked] = node
                    stacked_arc[stacked] = arc
                    stacked += 1
            done += 1

        for k in range(stacked - 1, -1, -1):
            tail = stacked_tail[k]
            head = neighbours[stacked_arc[k]]
            share = path_count[tail] / path_count[head] * (1 + dependency[head])
            dependency[tail] += share
            by_arc[stacked_arc[k]] += share

        # Add up, and reset the nodes that were reached. The first of them is the origin.
        eccentricity[row] = distance[queue[reached - 1]]
        for k in range(reached):
            node = queue[k]
            if k > 0:
                by_node[node] += dependency[node]
                distance_sum[row] += distance[node]
                inverse_distance_sum[row] += 1 / distance[node]
            distance[node] = -1
            path_count[node] = 0.0
            dependency[node] = 0.0
    return PathSums(by_node, by_arc, eccentricity, distance_sum, inverse_distance_sum)
