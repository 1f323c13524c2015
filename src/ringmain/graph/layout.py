"""Coordinates for a model that has none, or lacks some."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.model.network import Geometry

_PIVOTS = 40
_ROUNDS = 80


def complete_geometry(geometry: Geometry) -> Geometry:
    """Keep the model's own coordinates where at least half of the nodes have them; else lay out afresh."""
    known = ~np.isnan(geometry.xy[:, 0])
    usable = 2 * known.sum() >= len(known) and np.ptp(geometry.xy[known], axis=0).any()
    if usable and known.all():
        return geometry
    from scipy.sparse import coo_array

    ends = np.append(geometry.start, geometry.end), np.append(geometry.end, geometry.start)
    graph = coo_array((np.ones(len(ends[0])), ends), shape=(len(known),) * 2).tocsr()
    graph.data[:] = 1
    if usable:
        return replace(geometry, xy=_place_missing(graph, geometry.xy, known))
    no_vertices = np.zeros_like(geometry.first_vertex), np.empty((0, 2))
    return Geometry(_lay_out(graph), geometry.start, geometry.end, *no_vertices, computed=True)


def _place_missing(graph: Any, xy: Floats, known: Bools) -> Floats:
    """Put each node at the mean of its neighbours, nudged so that dead ends do not hide; islands in a corner."""
    from scipy.sparse import diags_array
    from scipy.sparse.linalg import spsolve

    corner, extent = xy[known].min(axis=0), np.ptp(xy[known], axis=0).max()
    rows = graph[~known]
    system = diags_array(rows.sum(axis=1) + 1e-9) - rows[:, ~known]
    placed = xy.copy()
    placed[~known] = corner + np.reshape(
        spsolve(system.tocsc(), rows[:, known] @ (xy[known] - corner)), (-1, 2)
    )
    angle = 2.4 * np.arange(np.sum(~known))
    placed[~known] += (
        np.column_stack([np.cos(angle), np.sin(angle)]) * extent / (5 * np.sqrt(len(xy)))
    )
    return placed


def _lay_out(graph: Any) -> Floats:
    """Lay out each part on its own, and set the parts in rows, largest first."""
    from scipy.sparse.csgraph import connected_components

    labels = connected_components(graph, directed=False)[1]
    order = np.argsort(labels, kind="stable")
    parts = sorted(
        np.split(order, np.flatnonzero(np.diff(labels[order])) + 1), key=len, reverse=True
    )
    xy, cursor, row_width, row_height = (
        np.zeros((len(labels), 2)),
        np.zeros(2),
        np.sqrt(len(labels)),
        0.0,
    )
    for part in parts:
        local = _stress_layout(graph[part][:, part]) if len(part) > 2 else np.eye(2)[: len(part)]
        local -= local.min(axis=0)
        width, height = local.max(axis=0) + 2
        row_width = max(row_width, width)
        if cursor[0] + width > row_width:
            cursor, row_height = np.array([0, cursor[1] + row_height]), 0.0
        xy[part] = local + cursor
        cursor[0] += width
        row_height = max(row_height, height)
    return xy.round(3)


def _stress_layout(graph: Any) -> Floats:
    """Pivot scaling (Brandes and Pich 2007), refined so that distances to pivots and neighbours match hops."""
    from scipy.sparse.csgraph import dijkstra

    size = graph.shape[0]
    pivots, hops = [0], [dijkstra(graph, indices=[0])[0]]
    nearest = hops[0]
    while len(pivots) < min(size, _PIVOTS):
        pivots.append(int(nearest.argmax()))
        hops.append(dijkstra(graph, indices=pivots[-1:])[0])
        nearest = np.minimum(nearest, hops[-1])
    distance = np.array(hops)
    centred = distance**2 - (distance**2).mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    values, axes = np.linalg.eigh(centred @ centred.T)
    flat = centred.T @ axes[:, :-3:-1] / np.maximum(values[:-3:-1], 1e-9) ** 0.25
    z = flat @ np.array([1, 1j]) + 0.3 * np.exp(2.4j * np.arange(size))  # points as complex numbers

    # A pivot stands in for the nodes that are nearest to it.
    share = np.bincount(distance.argmin(axis=0), minlength=len(pivots))[:, None]
    weight = np.where(distance > 0, share / np.maximum(distance, np.sqrt(share)) ** 2, 0)
    tails: Ints = np.repeat(np.arange(size), np.diff(graph.indptr))
    total = weight.sum(axis=0) + np.diff(graph.indptr)
    for _ in range(max(10, min(_ROUNDS, 2_000_000 // size))):
        far, near = z - z[pivots][:, None], z[tails] - z[graph.indices]
        pulled = (weight * (z - far + distance * far / (abs(far) + 1e-9))).sum(axis=0)
        np.add.at(pulled, tails, z[graph.indices] + near / (abs(near) + 1e-9))
        z = pulled / total
    z += 0.25 * np.exp(
        2.4j * np.arange(size)
    )  # twins, such as two dead ends on one node, coincide otherwise
    return np.column_stack([z.real, z.imag])
