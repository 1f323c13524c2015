"""Coordinates for a model that has none, or lacks some.

A few missing nodes are placed among their neighbours. A new layout starts from pivot
multidimensional scaling (Brandes and Pich 2007), and is refined by stress majorisation against the
same pivots. Its unit of length is one link, and its cost is about linear in the size of the model.

SciPy is imported only where it is needed, since most models have all their coordinates.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ringmain.core.arrays import Bools, Floats
from ringmain.model.network import Geometry

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Points = NDArray[np.complex128]  # in the plane, as x + iy

_MAX_PIVOTS = 40
# Large parts get fewer rounds of refinement, so as to move about so many nodes in all.
_MIN_ROUNDS = 10
_MAX_ROUNDS = 80
_NODE_MOVES = 2_000_000

_GOLDEN_ANGLE = 2.4  # radians; its multiples point in directions that are well spread
_FIRST_NUDGE = 0.3  # links, before refinement
_LAST_NUDGE = 0.25  # links, after it
_PART_SPACING = 2  # links
_TINY = 1e-9  # keeps a divisor from 0, or a matrix from being singular


def complete_geometry(geometry: Geometry) -> Geometry:
    """Return a geometry in which every node has coordinates.

    The model's own are kept if at least half of the nodes have them, and not all at one point.
    Otherwise the whole model is laid out afresh, with straight links.
    """
    known = ~np.isnan(geometry.xy[:, 0])
    keep_own = 2 * known.sum() >= len(known) and np.ptp(geometry.xy[known], axis=0).any()
    if keep_own and known.all():
        return geometry
    adjacency = _adjacency(geometry)
    if keep_own:
        return replace(geometry, xy=_place_missing(adjacency, geometry.xy, known))
    return Geometry(
        xy=_lay_out(adjacency),
        start=geometry.start,
        end=geometry.end,
        first_vertex=np.zeros_like(geometry.first_vertex),
        vertices=np.empty((0, 2)),
        computed=True,
    )


def _adjacency(geometry: Geometry) -> csr_array:
    """Return the symmetric adjacency matrix, in which parallel links count once."""
    from scipy.sparse import coo_array

    nodes = len(geometry.xy)
    tails = np.append(geometry.start, geometry.end)
    heads = np.append(geometry.end, geometry.start)
    adjacency = coo_array((np.ones(len(tails)), (tails, heads)), shape=(nodes, nodes)).tocsr()
    adjacency.data[:] = 1
    return adjacency


def _place_missing(adjacency: csr_array, xy: Floats, known: Bools) -> Floats:
    """Put each node without coordinates at the mean of its neighbours, by one Laplacian system.

    An island with no known node goes into the lower left corner. All are then nudged, so that dead
    ends do not hide under their neighbours.
    """
    from scipy.sparse import diags_array
    from scipy.sparse.linalg import spsolve

    missing = ~known
    corner = xy[known].min(axis=0)
    rows = adjacency[missing]
    laplacian = diags_array(rows.sum(axis=1) + _TINY) - rows[:, missing]
    known_neighbours = rows[:, known] @ (xy[known] - corner)
    from_corner = np.reshape(spsolve(laplacian.tocsc(), known_neighbours), (-1, 2))

    # The nudge is a fifth of the distance between nodes that are spread evenly.
    extent = np.ptp(xy[known], axis=0).max()
    angle = _GOLDEN_ANGLE * np.arange(missing.sum())
    direction = np.column_stack([np.cos(angle), np.sin(angle)])
    nudge = direction * extent / (5 * np.sqrt(len(xy)))

    placed = xy.copy()
    placed[missing] = corner + from_corner + nudge
    return placed


def _lay_out(adjacency: csr_array) -> Floats:
    """Lay out each connected part on its own, and set the parts in rows, largest first."""
    from scipy.sparse.csgraph import connected_components

    _, part_of = connected_components(adjacency, directed=False)
    by_part = np.argsort(part_of, kind="stable")
    part_starts = np.flatnonzero(np.diff(part_of[by_part])) + 1
    parts = sorted(np.split(by_part, part_starts), key=len, reverse=True)

    xy = np.zeros((len(part_of), 2))
    row_width = np.sqrt(len(part_of))
    row_height = 0.0
    left = 0.0
    bottom = 0.0
    for part in parts:
        if len(part) <= 2:
            # One point, or two on a diagonal.
            local = np.eye(2)[: len(part)]
        else:
            part_adjacency = adjacency[part][:, part]
            local = _lay_out_part(part_adjacency)
        local -= local.min(axis=0)
        width, height = local.max(axis=0) + _PART_SPACING
        row_width = max(row_width, width)
        if left + width > row_width:
            left = 0.0
            bottom += row_height
            row_height = 0.0
        xy[part] = local + np.array([left, bottom])
        left += width
        row_height = max(row_height, height)
    return xy.round(3)


def _lay_out_part(adjacency: csr_array) -> Floats:
    """Return coordinates for a connected graph, whose distances match its numbers of links."""
    pivots, distance = _choose_pivots(adjacency)
    # Twins, such as two dead ends on one node, would coincide without the nudges.
    direction = np.exp(1j * _GOLDEN_ANGLE * np.arange(adjacency.shape[0]))
    points = _pivot_scaling(distance) + _FIRST_NUDGE * direction
    points = _reduce_stress(points, adjacency, pivots, distance)
    points += _LAST_NUDGE * direction
    return np.column_stack([points.real, points.imag])


def _choose_pivots(adjacency: csr_array) -> tuple[list[int], Floats]:
    """Return pivots, each the node farthest from those before, and a row of distances for each."""
    from scipy.sparse.csgraph import dijkstra

    size = adjacency.shape[0]
    pivots: list[int] = []
    distances = []
    to_nearest_pivot = np.full(size, np.inf)
    while len(pivots) < min(size, _MAX_PIVOTS):
        pivot = int(to_nearest_pivot.argmax())
        distance = dijkstra(adjacency, indices=np.array([pivot]))[0]
        pivots.append(pivot)
        distances.append(distance)
        to_nearest_pivot = np.minimum(to_nearest_pivot, distance)
    return pivots, np.array(distances)


def _pivot_scaling(distance: Floats) -> Points:
    """Project the double-centred squared distances from the pivots onto their two main axes."""
    squared = distance**2
    centred = squared - squared.mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    eigenvalues, eigenvectors = np.linalg.eigh(centred @ centred.T)
    largest_two = slice(None, -3, -1)
    scale = np.maximum(eigenvalues[largest_two], _TINY) ** 0.25
    xy = centred.T @ eigenvectors[:, largest_two] / scale
    return np.asarray(xy @ np.array([1, 1j]))


def _reduce_stress(
    points: Points, adjacency: csr_array, pivots: list[int], distance: Floats
) -> Points:
    """Move the points so that their distances to the pivots and to their neighbours fit the graph.

    Each pivot and each neighbour has a target for a node: the point at the right distance from it,
    in the node's present direction. In each round, a node moves to the weighted mean of its
    targets. A neighbour weighs 1, and a pivot stands in for the nodes that are nearest to it.
    """
    size = len(points)
    represented = np.bincount(distance.argmin(axis=0), minlength=len(pivots))[:, None]
    pivot_weight = represented / np.maximum(distance, np.sqrt(represented)) ** 2
    pivot_weight[distance == 0] = 0
    degree = np.diff(adjacency.indptr)
    total_weight = pivot_weight.sum(axis=0) + degree
    node = np.repeat(np.arange(size), degree)  # by arc
    neighbour = adjacency.indices

    rounds = max(_MIN_ROUNDS, min(_MAX_ROUNDS, _NODE_MOVES // size))
    for _ in range(rounds):
        from_pivot = points - points[pivots][:, None]
        targets = points - from_pivot + distance * from_pivot / (abs(from_pivot) + _TINY)
        targets *= pivot_weight
        weighted_sum = targets.sum(axis=0)

        from_neighbour = points[node] - points[neighbour]
        targets = points[neighbour] + from_neighbour / (abs(from_neighbour) + _TINY)
        np.add.at(weighted_sum, node, targets)
        points = weighted_sum / total_weight
    return points
