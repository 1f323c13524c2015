"""Isolation segments: the parts of a network that closing valves can take out of service.

They are the connected parts of the graph that has a vertex for each link and each node, and joins a
link to each of its ends that has no valve.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ringmain.core.arrays import Ints


class Segments(NamedTuple):
    """The segment of every link and node. Those without a link are numbered last."""

    size: int  # how many segments there are
    of_link: Ints
    of_node: Ints


def find_segments(nodes: int, start: Ints, end: Ints, valves: Ints) -> Segments:
    """Return the segments, numbered in the order of their first links.

    `valves` has a row for each valve: its link, and the node at the end where it sits.
    """
    links = len(start)
    # By end of a link:
    link = np.tile(np.arange(links), 2)
    node = np.concatenate([start, end])
    valve_link, valve_node = valves.T
    no_valve = ~np.isin(link * nodes + node, valve_link * nodes + valve_node)

    vertices = links + nodes
    edges = (link[no_valve], links + node[no_valve])
    adjacency = coo_array((np.ones(no_valve.sum()), edges), shape=(vertices, vertices))
    size, labels = connected_components(adjacency, directed=False)

    _, first_vertex = np.unique(labels, return_index=True)
    segment_of_label = np.argsort(np.argsort(first_vertex))
    segment = segment_of_label[labels]
    return Segments(size, of_link=segment[:links], of_node=segment[links:])
