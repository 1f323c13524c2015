"""Places isolation valves in a network whose real ones are not known.

This is the "N - 1" rule of design guides, with a greatest spacing along mains:

- Where pipes meet, all but the largest have a valve. Of equals, that is the one nearest a source.
- Two pipes in series share a segment instead, for as long as that stays short.
- Pumps, valves, tanks and reservoirs have a valve at every connection.

Ties are broken by ID, so the order of a model's rows changes nothing.
"""

from __future__ import annotations

from collections import defaultdict

import numpy as np
from scipy.cluster.hierarchy import DisjointSet
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from ringmain.core.arrays import Floats
from ringmain.model.network import Network


def assume_valves(network: Network, spacing: float) -> list[tuple[int, int]]:
    """Return the link and the node of each valve."""
    links = network.links
    is_pipe = (links.kind == "pipe").tolist()
    is_junction = (network.nodes.kind == "junction").tolist()
    valves = []
    pipes_at = defaultdict(list)
    for link, ends in enumerate(zip(links.start.tolist(), links.end.tolist(), strict=True)):
        for node in ends:
            if is_pipe[link] and is_junction[node]:
                pipes_at[node].append(link)
            else:
                valves.append((link, node))

    unvalved = _joints_within_segments(network, pipes_at, spacing)
    steps = _steps_from_a_source(network)
    nearness = (steps[links.start] + steps[links.end]).tolist()
    diameter = links.diameter.round(6).tolist()
    for node, pipes in pipes_at.items():
        if node not in unvalved:
            main = min(pipes, key=lambda pipe: (-diameter[pipe], nearness[pipe], links.ids[pipe]))
            valves.extend((pipe, node) for pipe in pipes if pipe != main)
    return sorted(valves)


def _joints_within_segments(
    network: Network, pipes_at: dict[int, list[int]], spacing: float
) -> set[int]:
    """Join pipes in series, the shortest first, and return the junctions at which that was done."""
    length = network.links.length.round(3).tolist()
    joints = [
        (length[pipes[0]] + length[pipes[1]], network.nodes.ids[node], node)
        for node, pipes in pipes_at.items()
        if len(pipes) == 2
    ]
    segments = DisjointSet(range(len(length)))
    joined = set()
    for _, _, node in sorted(joints):
        first, second = (segments[pipe] for pipe in pipes_at[node])
        together = length[first] + length[second]
        if first != second and together <= spacing:
            segments.merge(first, second)
            length[segments[first]] = together
            joined.add(node)
    return joined


def _steps_from_a_source(network: Network) -> Floats:
    """Count the links from each node to the nearest reservoir, or to a tank if there is none."""
    links = network.links
    kind = network.nodes.kind
    sources = np.flatnonzero(kind == "reservoir")
    if not len(sources):
        sources = np.flatnonzero(kind == "tank")
    if not len(sources):
        return np.zeros(len(kind))
    graph = coo_array((np.ones(len(links)), (links.start, links.end)), (len(kind), len(kind)))
    steps = dijkstra(graph.tocsr(), directed=False, indices=sources, unweighted=True, min_only=True)
    return np.asarray(steps)
