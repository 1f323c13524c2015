"""Isolation segments: the parts of a network that closing valves can take out of service."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ringmain.core.arrays import Ints


class Segments(NamedTuple):
    size: int
    of_link: Ints
    of_node: Ints


def find_segments(nodes: int, start: Ints, end: Ints, valves: Ints) -> Segments:
    """`valves` has rows of a link and the end of it where a valve sits. Segments are numbered by their first link."""
    links = len(start)
    link, node = np.tile(np.arange(links), 2), np.concatenate([start, end])
    joined = ~np.isin(link * nodes + node, valves[:, 0] * nodes + valves[:, 1])
    graph = coo_array(
        (np.ones(joined.sum()), (link[joined], links + node[joined])), shape=(links + nodes,) * 2
    )
    size, labels = connected_components(graph, directed=False)
    renumbered = np.argsort(np.argsort(np.unique(labels, return_index=True)[1]))[labels]
    return Segments(size, renumbered[:links], renumbered[links:])
