"""The topological measures of STOP-IT Table 2. Distances are numbers of links."""

from __future__ import annotations

from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components, dijkstra, laplacian
from scipy.sparse.linalg import eigsh

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.kernels import kernel
from ringmain.runtime.parallel import parallel_fold

MOST_EXACT = 30_000  # nodes; beyond, paths are followed from a sample of them
ORIGINS, _GROUPS, _STUDENT = 2000, 20, 2.093
_MOST_SEARCHES = 200


class Estimate(NamedTuple):
    """Figures as found by each of several groups of origins, along the first axis; by one group if they are exact."""

    groups: Floats

    @property
    def value(self) -> Any:
        return self.groups.mean(axis=0)

    def error(self, most: float = 0.0) -> Any:
        """The reach of a 95 % interval, widened by what an origin with a figure of `most` could add and go unseen."""
        if len(self.groups) == 1:
            return 0.0 * self.value
        return (
            _STUDENT * self.groups.std(axis=0, ddof=1) / np.sqrt(len(self.groups))
            + 3.7 * most / ORIGINS
        )


class Topology(NamedTuple):
    parts: int
    degree: Ints
    betweenness: Estimate  # by node: the share of shortest paths between other nodes that cross it
    efficiency: Estimate
    # Of the largest part:
    algebraic_connectivity: float
    average_path: Estimate
    diameter: tuple[int, int]  # the least and the most that it can be
    radius: tuple[int, int]


def topology(
    size: int, start: Ints, end: Ints, workers: int | None, exact: bool = False
) -> Topology:
    """Parallel links count in degrees and in the Laplacian, but make no second shortest path."""
    adjacency = _adjacency(size, start, end)
    parts, labels = connected_components(adjacency, directed=False)
    in_main, origins = labels == np.bincount(labels).argmax(), _origins(size, exact)
    main, (crossings, _, by_origin) = np.flatnonzero(in_main), _paths(adjacency, origins, workers)
    (farthest, total, closeness), counted, within = (
        by_origin,
        in_main[origins],
        adjacency[main][:, main],
    )
    low = high = farthest[counted]
    if origins.size < size:
        low, high = _eccentricities(within)
    return Topology(
        parts=parts,
        degree=np.bincount(np.append(start, end), minlength=size),
        betweenness=Estimate(crossings / max((size - 1) * (size - 2), 1)),
        efficiency=Estimate(closeness.mean(axis=1) / max(size - 1, 1)),
        algebraic_connectivity=_second_eigenvalue(within),
        average_path=Estimate(
            (total * counted).sum(axis=1) / np.maximum(counted.sum(axis=1) * (len(main) - 1), 1)
        ),
        diameter=(int(low.max()), int(high.max())),
        radius=(int(low.min()), int(high.min())),
    )


def edge_betweenness(
    size: int, start: Ints, end: Ints, workers: int | None, exact: bool = False
) -> Estimate:
    """The share of the shortest paths between all pairs of nodes that use each link. Parallel links share theirs."""
    adjacency = _adjacency(size, start, end)
    by_arc = _paths(adjacency, _origins(size, exact), workers)[1] / adjacency.data
    keys = np.repeat(np.arange(size), np.diff(adjacency.indptr)) * size + adjacency.indices
    both = (
        by_arc[:, np.searchsorted(keys, start * size + end)]
        + by_arc[:, np.searchsorted(keys, end * size + start)]
    )
    return Estimate(both / max(size * (size - 1), 1))


def _origins(size: int, exact: bool) -> Ints:
    """A row for each group (Brandes and Pich 2007)."""
    if exact or size <= MOST_EXACT:
        return np.arange(size)[None]
    return np.random.default_rng(0).choice(size, (_GROUPS, ORIGINS // _GROUPS), replace=False)


def _eccentricities(adjacency: csr_array) -> tuple[Floats, Floats]:
    """Bounds on each node's greatest distance, narrowed until they settle the extremes (Takes and Kosters 2011)."""
    low, high = np.zeros(adjacency.shape[0]), np.full(adjacency.shape[0], np.inf)
    for turn in range(_MOST_SEARCHES):
        if high.max() == low.max() and high.min() == low.min():
            break
        unsettled = low < high
        node = np.where(unsettled, high if turn % 2 else -low, -np.inf).argmax()
        distance = dijkstra(adjacency, indices=np.array([node]), unweighted=True)[0]
        low = np.maximum(low, np.maximum(distance, distance.max() - distance))
        high = np.minimum(high, distance.max() + distance)
    return low, high


def _adjacency(size: int, start: Ints, end: Ints) -> csr_array:
    adjacency = csr_array(
        coo_array(
            (np.ones(2 * len(start)), (np.append(start, end), np.append(end, start))), (size, size)
        )
    )
    adjacency.sum_duplicates()
    return adjacency


def _paths(
    adjacency: csr_array, origins: Ints, workers: int | None
) -> tuple[Floats, Floats, Floats]:
    """What `_search` finds from each group of origins, with its sums scaled up to all nodes."""
    first, neighbours, size = (
        adjacency.indptr.astype(np.uint32),
        adjacency.indices.astype(np.uint32),
        adjacency.shape[0],
    )
    (groups, each), batch = origins.shape, max(1, 4_000_000 // size)

    def search(place: tuple[int, int]) -> tuple[int, int, Floats, Floats, Floats]:
        return *place, *_search(first, neighbours, origins[place[0], place[1] : place[1] + batch])

    def add(
        sums: tuple[Floats, Floats, Floats], found: tuple[int, int, Floats, Floats, Floats]
    ) -> None:
        group, at, crossings, by_arc, by_origin = found
        sums[0][group] += crossings * (size / each)
        sums[1][group] += by_arc * (size / each)
        sums[2][:, group, at : at + batch] = by_origin.T

    places = [(group, at) for group in range(groups) for at in range(0, each, batch)]
    empty = (
        np.zeros((groups, size)),
        np.zeros((groups, len(neighbours))),
        np.zeros((3, groups, each)),
    )
    return parallel_fold(search, places, empty, add, workers=workers, label="Measuring paths")


def _second_eigenvalue(adjacency: csr_array) -> float:
    size, matrix = adjacency.shape[0], csr_array(cast(Any, laplacian(adjacency, normed=True)))
    if size < 200:
        return float(np.linalg.eigvalsh(matrix.toarray())[1]) if size > 1 else 0.0
    start = np.random.default_rng(0).random(size)
    return float(eigsh(matrix.tocsc(), k=2, sigma=-1e-9, v0=start, return_eigenvectors=False).max())


@kernel
def _search(
    first: NDArray[np.uint32], neighbours: NDArray[np.uint32], sources: Ints
) -> tuple[Floats, Floats, Floats]:
    """Brandes's algorithm, by node and by arc. Also each source's greatest, summed and summed inverse distance."""
    size = len(first) - 1
    crossings, sums = np.zeros(size), np.zeros((len(sources), 3))
    distance, queue = np.full(size, -1, np.int32), np.zeros(size, np.uint32)
    paths, onward = np.zeros(size), np.zeros(size)
    tails, arcs = np.zeros(len(neighbours), np.uint32), np.zeros(len(neighbours), np.uint32)
    by_arc = np.zeros(len(neighbours))
    for row, source in enumerate(sources):
        distance[source], paths[source], queue[0] = 0, 1.0, source
        done, count, steps = 0, 1, 0
        while done < count:
            node = queue[done]
            for e in range(first[node], first[node + 1]):
                other = neighbours[e]
                if distance[other] < 0:
                    distance[other], queue[count] = distance[node] + 1, other
                    count += 1
                if distance[other] > distance[node]:
                    paths[other] += paths[node]
                    tails[steps], arcs[steps] = node, e
                    steps += 1
            done += 1
        for k in range(steps - 1, -1, -1):
            head = neighbours[arcs[k]]
            share = paths[tails[k]] / paths[head] * (1 + onward[head])
            onward[tails[k]] += share
            by_arc[arcs[k]] += share
        sums[row, 0] = distance[queue[count - 1]]
        for k in range(count):
            node = queue[k]
            if k:
                crossings[node] += onward[node]
                sums[row, 1] += distance[node]
                sums[row, 2] += 1 / distance[node]
            distance[node], paths[node], onward[node] = -1, 0.0, 0.0
    return crossings, by_arc, sums
