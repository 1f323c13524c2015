"""The adjacency lists of a supply graph, in compressed sparse rows.

With n nodes, vertex n is the root, which has a one-way link to every source. So a node is supplied
exactly if the root reaches it. With m links, the root's links all have the number m, and never
fail. Arrays that go with the arcs therefore have one more entry than there are nodes or links.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Ints
from ringmain.graph.supply_graph import SupplyGraph


class Arcs(NamedTuple):
    """Both arcs of every link, even of a one-way link, sorted by their tails."""

    first: Ints  # the arcs that leave vertex v are `first[v]:first[v + 1]`
    # By arc:
    head: Ints
    link: Ints
    outward: Bools  # water may run from tail to head
    inward: Bools  # water may run from head to tail

    directed: bool  # some link of the graph is one-way


def make_arcs(graph: SupplyGraph) -> Arcs:
    """Return the adjacency lists of the graph with its root."""
    root = len(graph.source)
    root_link = len(graph.start)
    sources = np.flatnonzero(graph.source)

    start = np.append(graph.start, np.full(len(sources), root))
    end = np.append(graph.end, sources)
    link = np.minimum(np.arange(len(start)), root_link)
    forward = np.ones(len(start), dtype=bool)
    backward = np.append(~graph.one_way, np.zeros(len(sources), dtype=bool))

    tail = np.append(start, end)
    by_tail = np.argsort(tail, kind="stable")
    return Arcs(
        first=np.searchsorted(tail[by_tail], np.arange(root + 2)).astype(np.int64),
        head=np.append(end, start)[by_tail],
        link=np.tile(link, 2)[by_tail],
        outward=np.append(forward, backward)[by_tail],
        inward=np.append(backward, forward)[by_tail],
        directed=bool(graph.one_way.any()),
    )
