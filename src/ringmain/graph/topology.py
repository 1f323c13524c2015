"""The topological measures of STOP-IT Table 2. Distances are numbers of links."""

from __future__ import annotations

from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components, laplacian
from scipy.sparse.linalg import eigsh

from ringmain.core.arrays import Floats, Ints
from ringmain.core.jit import kernel
from ringmain.core.parallel import parallel_map


class Topology(NamedTuple):
    parts: int
    degree: Ints
    betweenness: Floats  # by node: the share of shortest paths between other nodes that cross it
    efficiency: float
    # Of the largest part:
    algebraic_connectivity: float
    average_path: float
    diameter: int
    radius: int


def topology(size: int, start: Ints, end: Ints, workers: int | None) -> Topology:
    """Parallel links count in degrees and in the Laplacian, but make no second shortest path."""
    adjacency = _adjacency(size, start, end)
    parts, labels = connected_components(adjacency, directed=False)
    main = np.flatnonzero(labels == np.bincount(labels).argmax())
    crossings, _, by_source = _all_paths(adjacency, workers)
    farthest, total, closeness = by_source.T
    return Topology(
        parts=parts,
        degree=np.bincount(np.append(start, end), minlength=size),
        betweenness=crossings / max((size - 1) * (size - 2), 1),
        efficiency=closeness.sum() / max(size * (size - 1), 1),
        algebraic_connectivity=_second_eigenvalue(adjacency[main][:, main]),
        average_path=total[main].sum() / max(len(main) * (len(main) - 1), 1),
        diameter=int(farthest[main].max()),
        radius=int(farthest[main].min()),
    )


def edge_betweenness(size: int, start: Ints, end: Ints, workers: int | None) -> Floats:
    """The share of the shortest paths between all pairs of nodes that use each link. Parallel links share theirs."""
    adjacency = _adjacency(size, start, end)
    by_arc = _all_paths(adjacency, workers)[1] / adjacency.data
    keys = np.repeat(np.arange(size), np.diff(adjacency.indptr)) * size + adjacency.indices
    both = by_arc[np.searchsorted(keys, start * size + end)] + by_arc[np.searchsorted(keys, end * size + start)]
    return np.asarray(both / max(size * (size - 1), 1))


def _adjacency(size: int, start: Ints, end: Ints) -> csr_array:
    adjacency = csr_array(
        coo_array((np.ones(2 * len(start)), (np.append(start, end), np.append(end, start))), (size, size))
    )
    adjacency.sum_duplicates()
    return adjacency


def _all_paths(adjacency: csr_array, workers: int | None) -> tuple[Floats, Floats, Floats]:
    """What `_search` finds, from every node."""
    first, neighbours, size = (
        adjacency.indptr.astype(np.uint32),
        adjacency.indices.astype(np.uint32),
        adjacency.shape[0],
    )
    batch = max(1, 2_000_000 // size)
    sources = [np.arange(k, min(k + batch, size)) for k in range(0, size, batch)]
    crossings, by_arc, by_source = np.zeros(size), np.zeros(len(neighbours)), []
    for found in parallel_map(
        lambda some: _search(first, neighbours, some), sources, workers=workers, label="Measuring paths"
    ):
        crossings += found[0]
        by_arc += found[1]
        by_source.append(found[2])
    return crossings, by_arc, np.concatenate(by_source)


def _second_eigenvalue(adjacency: csr_array) -> float:
    size, matrix = adjacency.shape[0], csr_array(cast(Any, laplacian(adjacency, normed=True)))
    if size < 200:
        return float(np.linalg.eigvalsh(matrix.toarray())[1]) if size > 1 else 0.0
    start = np.random.default_rng(0).random(size)
    return float(eigsh(matrix.tocsc(), k=2, sigma=-1e-9, v0=start, return_eigenvectors=False).max())


@kernel
def _search(first: NDArray[np.uint32], neighbours: NDArray[np.uint32], sources: Ints) -> tuple[Floats, Floats, Floats]:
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
