"""Evaluates sampled states of the network, and sums what they cut off.

Each row of `link_up` and `node_up` is one state, and says which components work. Both have a last
column for the root and its link, which always work; `demand` has a last 0 for the root.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.graph.arcs import Arcs
from ringmain.graph.criticality import weight_cut_off
from ringmain.graph.depth_first import search_from_root
from ringmain.runtime.kernels import kernel, step

# The entries of `Tally.totals`:
DISCONNECTED = 0  # the states in which some node that is not a source is cut off
UNSERVED = 1  # the demand cut off
UNSERVED_SQUARED = 2


class Tally(NamedTuple):
    """Sums over sampled states. The sums of squares give the variances."""

    unreached: Floats  # by node: the states in which it is cut off
    pivotal: Floats  # by link: the demand that is supplied with the link, and not without it
    pivotal_squared: Floats
    totals: Floats


def empty_tally(nodes: int, links: int) -> Tally:
    """Return the tally of no states."""
    return Tally(
        unreached=np.zeros(nodes),
        pivotal=np.zeros(links),
        pivotal_squared=np.zeros(links),
        totals=np.zeros(3),
    )


def add_tally(tally: Tally, other: Tally) -> None:
    """Add the sums of `other` to those of `tally`, in place."""
    for sums, addition in zip(tally, other, strict=True):
        sums += addition


@kernel
def tally_states(
    arcs: Arcs,
    link_up: Bools,
    node_up: Bools,
    source: Bools,
    demand: Floats,
    tally: Tally,
    with_pivotal: bool,
) -> None:
    """Add states to the tally, by one depth-first search for each.

    The pivotal demand of a working link is what its failure would cut off, and that of a failed
    link is what its repair would supply. Its mean over the states is the link's Birnbaum
    importance. A state costs linear time if every link is two-way.
    """
    for state in range(len(link_up)):
        tree = search_from_root(arcs, link_up[state], node_up[state])
        disconnected = False
        unserved = 0.0
        for node in range(len(source)):
            if tree.number[node] < 0:
                tally.unreached[node] += 1
                unserved += demand[node]
                disconnected |= not source[node]
        _add_to_totals(tally.totals, disconnected, unserved)

        if with_pivotal:
            pivotal = weight_cut_off(arcs, link_up[state], tree, demand)
            _set_repair_gains(arcs, link_up[state], node_up[state], tree.number, demand, pivotal)
            for link in range(len(tally.pivotal)):
                tally.pivotal[link] += pivotal[link]
                tally.pivotal_squared[link] += pivotal[link] * pivotal[link]


@kernel
def tally_totals(
    start: Ints,
    end: Ints,
    link_up: Bools,
    node_up: Bools,
    source: Bools,
    demand: Floats,
    totals: Floats,
) -> None:
    """Add states to a tally's totals only. Every link must be two-way.

    The method is union-find by Rem's algorithm with splicing, which is several times faster than a
    search. Element 0 is the root, and node k is element k + 1. A parent is never later than its
    child, so a node is supplied exactly if its parents lead to 0.
    """
    parent = np.zeros(len(source) + 1, np.uint32)
    for state in range(len(link_up)):
        works = node_up[state]
        for node in range(len(source)):
            parent[node + 1] = 0 if source[node] and works[node] else node + 1

        for link in range(len(start)):
            if link_up[state, link] and works[start[link]] and works[end[link]]:
                one = np.uint32(start[link] + 1)
                other = np.uint32(end[link] + 1)
                while parent[one] != parent[other]:
                    # Climb on the side with the later parent, and splice it onto the other side.
                    if parent[one] < parent[other]:
                        one, other = other, one
                    former_parent = parent[one]
                    parent[one] = parent[other]
                    one = former_parent if former_parent != one else other

        disconnected = False
        unserved = 0.0
        for node in range(len(source)):
            # The parent came earlier in this loop, so it already points to the top of its set.
            parent[node + 1] = parent[parent[node + 1]]
            if parent[node + 1] != 0:
                unserved += demand[node]
                disconnected |= not source[node]
        _add_to_totals(totals, disconnected, unserved)


@step
def _add_to_totals(totals: Floats, disconnected: bool, unserved: float) -> None:
    if disconnected:
        totals[DISCONNECTED] += 1
    totals[UNSERVED] += unserved
    totals[UNSERVED_SQUARED] += unserved * unserved


@kernel
def _set_repair_gains(
    arcs: Arcs, link_up: Bools, node_up: Bools, number: Ints, demand: Floats, pivotal: Floats
) -> None:
    """Set `pivotal` to what a repair would supply, for each failed link out of the supplied part.

    `number` is that of the search tree, and so negative for the vertices that are cut off. The
    gain is found by a breadth-first search over those, from the link's far end. Over two-way links
    every entry to a cut-off zone gains the same, so each zone is searched once. With one-way links
    each entry has a search of its own.
    """
    vertices = len(node_up)
    seen_from = np.full(vertices, -1)  # the entry of the last search that reached the vertex
    gain = np.zeros(vertices)  # by entry
    queue = np.empty(vertices, np.int64)
    for entry in range(vertices):
        if number[entry] >= 0 or not node_up[entry]:
            continue
        for arc in range(arcs.first[entry], arcs.first[entry + 1]):
            if not arcs.inward[arc] or number[arcs.head[arc]] < 0:
                continue
            if seen_from[entry] < 0 or (arcs.directed and seen_from[entry] != entry):
                zone_size = _search_zone(arcs, link_up, node_up, number, entry, seen_from, queue)
                for position in range(zone_size):
                    gain[entry] += demand[queue[position]]
            pivotal[arcs.link[arc]] = gain[seen_from[entry]]


@step
def _search_zone(
    arcs: Arcs,
    link_up: Bools,
    node_up: Bools,
    number: Ints,
    entry: int,
    seen_from: Ints,
    queue: Ints,
) -> int:
    """Put the cut-off vertices that `entry` could supply into the queue, and return their count."""
    seen_from[entry] = entry
    queue[0] = entry
    size = 1
    done = 0
    while done < size:
        vertex = queue[done]
        for arc in range(arcs.first[vertex], arcs.first[vertex + 1]):
            head = arcs.head[arc]
            usable = arcs.outward[arc] and link_up[arcs.link[arc]] and node_up[head]
            if usable and number[head] < 0 and seen_from[head] != entry:
                seen_from[head] = entry
                queue[size] = head
                size += 1
        done += 1
    return size
