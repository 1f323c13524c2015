"""The topological measures of STOP-IT Table 2, for the undirected graph of a network.

Distances are numbers of links. Exact measures follow the shortest paths from every node, in
quadratic time. For a large graph they are estimated from a random sample of origins (Brandes and
Pich 2007). That sample is split into groups, and the spread between them gives the error.
"""

from __future__ import annotations

from typing import Any, NamedTuple, cast

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components, dijkstra, laplacian
from scipy.sparse.linalg import eigsh

from ringmain.core.arrays import Floats, Ints
from ringmain.graph.shortest_paths import sum_shortest_paths

MAX_EXACT_NODES = 30_000  # nodes; beyond that, paths are followed from a sample of them
ORIGINS = 2000  # the size of that sample
_GROUPS = 20
_STUDENT_QUANTILE = 2.093  # at 97.5 %, with _GROUPS - 1 degrees of freedom
_UNSEEN_ORIGINS = 3.7  # -ln(0.025): a sample may hold none of a kind of which it expects so many

_MAX_ECCENTRICITY_SEARCHES = 200
_MIN_SPARSE_SIZE = 200  # nodes; the eigenvalues of a smaller graph come from a dense matrix


class GroupedEstimate(NamedTuple):
    """A figure or an array of figures, as found by each group of origins.

    The groups lie along the first axis. Exact figures have one group.
    """

    groups: Floats

    @property
    def value(self) -> Any:
        """The mean over the groups: a number, or an array."""
        return self.groups.mean(axis=0)

    def error(self, most: float = 0.0) -> Any:
        """Return the half-width of a 95 % interval around the value, or 0 if that is exact.

        Student's interval is widened by what origins with a figure of `most` could add while too
        rare to have been drawn.
        """
        if len(self.groups) == 1:
            return 0.0 * self.value  # of the same shape, and NaN where the value is
        deviation = self.groups.std(axis=0, ddof=1)
        student = _STUDENT_QUANTILE * deviation / np.sqrt(len(self.groups))
        unseen = _UNSEEN_ORIGINS * most / ORIGINS
        return student + unseen


class Range(NamedTuple):
    """The least and the most that a measure can be. They are equal if it is exact."""

    least: int
    most: int


class Topology(NamedTuple):
    """The measures of a graph, which may have several connected parts."""

    edges: int
    parts: int
    degree: Ints
    # By node: the share of shortest paths between other nodes that cross it
    betweenness: GroupedEstimate
    efficiency: GroupedEstimate  # the mean inverse distance between two nodes
    # Of the largest part:
    algebraic_connectivity: float
    average_path: GroupedEstimate
    diameter: Range
    radius: Range


def topology(
    size: int, start: Ints, end: Ints, workers: int | None, exact: bool = False
) -> Topology:
    """Return the measures of a graph of `size` nodes; with `exact`, from all paths at any size.

    Parallel links count in degrees and in the Laplacian, but make no second shortest path.
    """
    adjacency = _adjacency(size, start, end)
    origins = _choose_origins(size, exact)
    sums = sum_shortest_paths(adjacency, origins, workers)
    pairs_of_others = max((size - 1) * (size - 2), 1)
    efficiency = sums.inverse_distance_sum.mean(axis=1) / max(size - 1, 1)

    parts, part_of = connected_components(adjacency, directed=False)
    in_largest = part_of == np.bincount(part_of).argmax()
    largest = np.flatnonzero(in_largest)
    largest_adjacency = adjacency[largest][:, largest]
    origin_in_largest = in_largest[origins]
    distance_sum = np.where(origin_in_largest, sums.distance_sum, 0.0).sum(axis=1)
    path_count = origin_in_largest.sum(axis=1) * (len(largest) - 1)

    if origins.size < size:
        lower, upper = _eccentricity_bounds(largest_adjacency)
    else:
        lower = upper = sums.eccentricity[origin_in_largest]
    return Topology(
        edges=len(start),
        parts=parts,
        degree=np.bincount(np.append(start, end), minlength=size),
        betweenness=GroupedEstimate(sums.by_node / pairs_of_others),
        efficiency=GroupedEstimate(efficiency),
        algebraic_connectivity=_algebraic_connectivity(largest_adjacency),
        average_path=GroupedEstimate(distance_sum / np.maximum(path_count, 1)),
        diameter=Range(int(lower.max()), int(upper.max())),
        radius=Range(int(lower.min()), int(upper.min())),
    )


def edge_betweenness(
    size: int, start: Ints, end: Ints, workers: int | None, exact: bool = False
) -> GroupedEstimate:
    """Return, by link, the share of the shortest paths between all pairs of nodes that use it.

    Parallel links divide their share equally.
    """
    adjacency = _adjacency(size, start, end)
    origins = _choose_origins(size, exact)
    parallel_links = adjacency.data
    by_arc = sum_shortest_paths(adjacency, origins, workers).by_arc / parallel_links

    # The arcs are sorted by tail and then by head, and so are these keys.
    tails = np.repeat(np.arange(size), np.diff(adjacency.indptr))
    arc_keys = tails * size + adjacency.indices
    forward = np.searchsorted(arc_keys, start * size + end)
    backward = np.searchsorted(arc_keys, end * size + start)
    pairs = max(size * (size - 1), 1)
    return GroupedEstimate((by_arc[:, forward] + by_arc[:, backward]) / pairs)


def _adjacency(size: int, start: Ints, end: Ints) -> csr_array:
    """Return the symmetric matrix of the numbers of links between nodes, with sorted rows."""
    tails = np.append(start, end)
    heads = np.append(end, start)
    adjacency = csr_array(coo_array((np.ones(len(tails)), (tails, heads)), (size, size)))
    adjacency.sum_duplicates()
    return adjacency


def _choose_origins(size: int, exact: bool) -> Ints:
    """Return a row of origins for each group: all nodes in one row, or always the same sample."""
    if exact or size <= MAX_EXACT_NODES:
        return np.arange(size).reshape(1, size)
    random = np.random.default_rng(0)
    return random.choice(size, (_GROUPS, ORIGINS // _GROUPS), replace=False)


def _eccentricity_bounds(adjacency: csr_array) -> tuple[Floats, Floats]:
    """Return lower and upper bounds on each node's greatest distance in a connected graph.

    This is the method of Takes and Kosters (2011). By the triangle inequality, a search from one
    node narrows the bounds of all. Searches start by turns from the unsettled node with the least
    lower bound and from that with the greatest upper bound. They go on until the diameter and the
    radius are settled, or their limit is reached.
    """
    size = adjacency.shape[0]
    lower = np.zeros(size)
    upper = np.full(size, np.inf)
    for turn in range(_MAX_ECCENTRICITY_SEARCHES):
        if upper.max() == lower.max() and upper.min() == lower.min():
            break
        preference = -lower if turn % 2 == 0 else upper
        node = np.where(lower < upper, preference, -np.inf).argmax()
        distance = dijkstra(adjacency, indices=np.array([node]), unweighted=True)[0]
        eccentricity = distance.max()
        lower = np.maximum(lower, np.maximum(distance, eccentricity - distance))
        upper = np.minimum(upper, eccentricity + distance)
    return lower, upper


def _algebraic_connectivity(adjacency: csr_array) -> float:
    """Return the second smallest eigenvalue of a connected graph's normalised Laplacian."""
    size = adjacency.shape[0]
    if size <= 1:
        return 0.0
    matrix = csr_array(cast(Any, laplacian(adjacency, normed=True)))
    if size < _MIN_SPARSE_SIZE:
        return float(np.linalg.eigvalsh(matrix.toarray())[1])
    # Shift and invert just below 0, since the matrix is singular. A fixed start vector makes the
    # result repeatable.
    start = np.random.default_rng(0).random(size)
    smallest_two = eigsh(matrix.tocsc(), k=2, sigma=-1e-9, v0=start, return_eigenvectors=False)
    return float(smallest_two.max())
