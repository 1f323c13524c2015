"""What single links cut off, in the intact network or in a sampled state of it.

Vertex n, one past the nodes, is the root: an arc runs from it to every source. A link cuts off exactly the
vertices that its far end *dominates*, if it is the only way in. One depth-first search finds that where every
link is two-way, in linear time; with one-way links it takes the dominator tree of Lengauer and Tarjan (1979).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.graph.supply import SupplyGraph
from ringmain.runtime.kernels import kernel


class Arcs(NamedTuple):
    """Both arcs of every link, by tail. The root's arcs belong to an extra link that never fails."""

    first: Ints
    head: Ints
    link: Ints
    outward: Bools  # water may run from tail to head
    inward: Bools  # and from head to tail
    directed: bool


class Search(NamedTuple):
    """A depth-first tree from the root. Arrays but `number` are indexed by the number of the visit."""

    size: int
    number: Ints  # by vertex; -1 if not reached
    vertex: Ints
    parent: Ints
    link: Ints  # the link by which it was reached


class Tally(NamedTuple):
    """Sums over sampled states."""

    unreached: Floats  # by node
    pivotal: Floats  # by link: the demand that hangs on it
    pivotal_squared: Floats
    totals: Floats  # states that are disconnected, unserved demand, and its square


class Criticality(NamedTuple):
    reached: Bools
    nodes_cut_off: Ints
    demand_cut_off: Floats


def make_arcs(graph: SupplyGraph) -> Arcs:
    root, links = len(graph.source), len(graph.start)
    sources = np.flatnonzero(graph.source)
    start, end = np.append(graph.start, np.full(len(sources), root)), np.append(graph.end, sources)
    link = np.minimum(np.arange(len(start)), links)
    forward, backward = (
        np.ones(len(start), dtype=bool),
        np.append(~graph.one_way, np.zeros_like(sources, bool)),
    )
    tails = np.append(start, end)
    order = np.argsort(tails, kind="stable")
    return Arcs(
        first=np.searchsorted(tails[order], np.arange(root + 2)).astype(np.int64),
        head=np.append(end, start)[order],
        link=np.tile(link, 2)[order],
        outward=np.append(forward, backward)[order],
        inward=np.append(backward, forward)[order],
        directed=bool(graph.one_way.any()),
    )


def link_criticality(graph: SupplyGraph) -> Criticality:
    """For every link, the nodes (STOP-IT's LCI, Eq. 5) and the demand that its failure alone cuts off."""
    arcs, nodes = make_arcs(graph), len(graph.source)
    link_up, node_up = np.ones(len(graph.start) + 1, dtype=bool), np.ones(nodes + 1, dtype=bool)
    search = _search(arcs, link_up, node_up)
    cut_off = [
        _cut_off(arcs, link_up, search, np.append(w, 0.0))[:-1]
        for w in (np.ones(nodes), graph.demand)
    ]
    return Criticality(search.number[:-1] >= 0, cut_off[0].astype(np.int64), cut_off[1])


@kernel
def tally_states(
    arcs: Arcs,
    link_up: Bools,
    node_up: Bools,
    source: Bools,
    demand: Floats,
    tally: Tally,
    details: bool,
) -> None:
    """Add sampled states to the tally. Each row of `link_up` and `node_up` is one state."""
    for state in range(len(link_up)):
        search = _search(arcs, link_up[state], node_up[state])
        disconnected, unserved = False, 0.0
        for node in range(len(source)):
            if search.number[node] < 0:
                tally.unreached[node] += 1
                unserved += demand[node]
                disconnected |= not source[node]
        tally.totals[0] += disconnected
        tally.totals[1] += unserved
        tally.totals[2] += unserved * unserved
        if details:
            pivotal = _cut_off(arcs, link_up[state], search, demand)
            _add_gains(arcs, link_up[state], node_up[state], search, demand, pivotal)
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
    """Only the totals, over two-way links. Joining sets is several times faster than a search."""
    leader = np.zeros(
        len(source) + 1, np.uint32
    )  # node k is at k + 1, and the root at 0; a leader is never later
    for state in range(len(link_up)):
        up = node_up[state]
        for node in range(len(source)):
            leader[node + 1] = 0 if source[node] and up[node] else node + 1
        for link in range(len(start)):
            if link_up[state, link] and up[start[link]] and up[end[link]]:
                one, other = np.uint32(start[link] + 1), np.uint32(end[link] + 1)
                while leader[one] != leader[other]:  # Rem's algorithm, with splicing
                    if leader[one] < leader[other]:
                        one, other = other, one
                    above, leader[one] = leader[one], leader[other]
                    one = above if above != one else other
        disconnected, unserved = False, 0.0
        for node in range(len(source)):
            leader[node + 1] = leader[leader[node + 1]]
            if leader[node + 1]:
                unserved += demand[node]
                disconnected |= not source[node]
        totals[0] += disconnected
        totals[1] += unserved
        totals[2] += unserved * unserved


@kernel
def _search(arcs: Arcs, link_up: Bools, node_up: Bools) -> Search:
    total = len(node_up)
    number, vertex = np.full(total, -1), np.empty(total, np.int64)
    parent, link, next_arc = (
        np.empty(total, np.int64),
        np.empty(total, np.int64),
        np.empty(total, np.int64),
    )
    number[total - 1], vertex[0], parent[0], next_arc[0] = 0, total - 1, -1, arcs.first[total - 1]
    size, here = 1, 0
    while here >= 0:
        arc = next_arc[here]
        if arc == arcs.first[vertex[here] + 1]:
            here = parent[here]
            continue
        next_arc[here] += 1
        head = arcs.head[arc]
        if number[head] < 0 and arcs.outward[arc] and link_up[arcs.link[arc]] and node_up[head]:
            number[head], vertex[size], parent[size] = size, head, here
            link[size], next_arc[size] = arcs.link[arc], arcs.first[head]
            here = size
            size += 1
    return Search(size, number, vertex, parent, link)


@kernel
def _cut_off(arcs: Arcs, link_up: Bools, search: Search, weight: Floats) -> Floats:
    """By link, the weight of the reached vertices that have no path without it."""
    if arcs.directed:
        above, sole_entry = _dominators(arcs, link_up, search)
    else:
        above, sole_entry = search.parent, _bridges(arcs, link_up, search)
    below, cut_off = np.zeros(search.size), np.zeros(len(link_up))
    for i in range(search.size - 1, 0, -1):
        below[i] += weight[search.vertex[i]]
        below[above[i]] += below[i]
        if sole_entry[i]:
            cut_off[search.link[i]] = below[i]
    return cut_off


@kernel
def _bridges(arcs: Arcs, link_up: Bools, search: Search) -> Bools:
    """A tree link is a bridge if nothing below it has another link to an earlier vertex."""
    lowest, bridge = np.full(search.size, search.size), np.zeros(search.size, np.bool_)
    for i in range(search.size - 1, 0, -1):
        for arc in range(arcs.first[search.vertex[i]], arcs.first[search.vertex[i] + 1]):
            other = search.number[arcs.head[arc]]
            if other >= 0 and link_up[arcs.link[arc]] and arcs.link[arc] != search.link[i]:
                lowest[i] = min(lowest[i], other)
        bridge[i] = lowest[i] >= i
        lowest[search.parent[i]] = min(lowest[search.parent[i]], lowest[i])
    return bridge


@kernel
def _dominators(arcs: Arcs, link_up: Bools, search: Search) -> tuple[Ints, Bools]:
    """Each vertex's immediate dominator, and whether every path enters it by its tree link."""
    size = search.size
    semi, best, dominator = np.arange(size), np.arange(size), np.zeros(size, np.int64)
    ancestor, bucket, next_in_bucket = np.full(size, -1), np.full(size, -1), np.full(size, -1)
    path, sole_entry = np.empty(size, np.int64), np.zeros(size, np.bool_)
    for i in range(size - 1, 0, -1):
        # Without the tree link, `semi` is the earliest vertex with a path to i through later vertices only.
        for arc in range(arcs.first[search.vertex[i]], arcs.first[search.vertex[i] + 1]):
            tail = search.number[arcs.head[arc]]
            if (
                tail >= 0
                and arcs.inward[arc]
                and link_up[arcs.link[arc]]
                and arcs.link[arc] != search.link[i]
            ):
                semi[i] = min(semi[i], semi[_least_semi(tail, ancestor, best, semi, path)])
        sole_entry[i] = semi[i] == i
        parent = ancestor[i] = search.parent[i]
        semi[i] = min(semi[i], parent)
        next_in_bucket[i], bucket[semi[i]] = bucket[semi[i]], i
        while bucket[parent] >= 0:
            waiting = bucket[parent]
            bucket[parent] = next_in_bucket[waiting]
            least = _least_semi(waiting, ancestor, best, semi, path)
            dominator[waiting] = least if semi[least] < semi[waiting] else parent
    for i in range(1, size):
        if dominator[i] != semi[i]:
            dominator[i] = dominator[dominator[i]]
    return dominator, sole_entry


@kernel
def _least_semi(start: int, ancestor: Ints, best: Ints, semi: Ints, path: Ints) -> int:
    """The vertex of least semidominator on the linked path above `start`, compressing that path."""
    depth, here = 0, start
    while ancestor[here] >= 0 and ancestor[ancestor[here]] >= 0:
        path[depth], here = here, ancestor[here]
        depth += 1
    for step in range(depth - 1, -1, -1):
        here = path[step]
        if semi[best[ancestor[here]]] < semi[best[here]]:
            best[here] = best[ancestor[here]]
        ancestor[here] = ancestor[ancestor[here]]
    return best[start]  # type: ignore[no-any-return]


@kernel
def _add_gains(
    arcs: Arcs, link_up: Bools, node_up: Bools, search: Search, demand: Floats, pivotal: Floats
) -> None:
    """For each failed link at the edge of the supplied part, the demand that its repair would supply."""
    seen_from, queue = np.full(len(node_up), -1), np.empty(len(node_up), np.int64)
    gain = np.zeros(len(node_up))
    for entry in range(len(node_up)):
        if search.number[entry] >= 0 or not node_up[entry]:
            continue
        for arc in range(arcs.first[entry], arcs.first[entry + 1]):
            if not arcs.inward[arc] or search.number[arcs.head[arc]] < 0:
                continue
            # Over two-way links, every entry to a dry zone gains the same.
            if seen_from[entry] < 0 or (arcs.directed and seen_from[entry] != entry):
                seen_from[entry], queue[0] = entry, entry
                done, size = 0, 1
                while done < size:
                    gain[entry] += demand[queue[done]]
                    for onward in range(arcs.first[queue[done]], arcs.first[queue[done] + 1]):
                        head = arcs.head[onward]
                        usable = (
                            arcs.outward[onward] and link_up[arcs.link[onward]] and node_up[head]
                        )
                        if usable and search.number[head] < 0 and seen_from[head] != entry:
                            seen_from[head], queue[size] = entry, head
                            size += 1
                    done += 1
            pivotal[arcs.link[arc]] = gain[seen_from[entry]]
