"""Breadth-first searches in the incidence graph without the members of the present set.

Each stops as soon as it has its answer, so its cost is as a rule that of a small neighbourhood.
`order` is the number of members, which are `work.members[:order]` and are marked as removed.
"""

from __future__ import annotations

from ringmain.core.arrays import Ints
from ringmain.graph.separators.graph import STAMP, STEPS, IncidenceGraph, Workspace
from ringmain.runtime.kernels import kernel, step


@kernel
def vertices_cut_off(graph: IncidenceGraph, work: Workspace, members: Ints) -> Ints:
    """Return the vertices for which a minimal cut set is minimal, as a view of the workspace."""
    for k in range(len(members)):
        work.members[k] = members[k]
        work.removed[members[k]] = True
    size = gather_region(graph, work, len(members))
    for member in members:
        work.removed[member] = False
    return work.region[:size]


@step
def new_stamp(work: Workspace) -> int:
    """Return a stamp with which no vertex is marked yet."""
    work.counters[STAMP] += 1
    return int(work.counters[STAMP])


@step
def find_path(graph: IncidenceGraph, work: Workspace, start: int, goal: int) -> int:
    """Search for the nearer of `goal` and the root, and return the one that was found, or -1.

    `work.predecessor` then leads back from it to `start` by a shortest path.
    """
    root = len(graph.weight) - 1
    stamp = new_stamp(work)
    work.seen_in[start] = stamp
    work.queue[0] = start
    size = 1
    done = 0
    while done < size:
        vertex = work.queue[done]
        work.counters[STEPS] += 1
        for arc in range(graph.first[vertex], graph.first[vertex + 1]):
            other = graph.neighbour[arc]
            if work.seen_in[other] != stamp and not work.removed[other]:
                work.seen_in[other] = stamp
                work.predecessor[other] = vertex
                work.queue[size] = other
                size += 1
                if other in (goal, root):
                    return int(other)
        done += 1
    return -1


@step
def cut_off_size(graph: IncidenceGraph, work: Workspace, start: int, order: int) -> int:
    """Return the size of the cut-off part around a vertex, or 0 if the vertex is supplied.

    That part is left in the queue, marked with the latest stamp. The search need not go as far as
    the root: any vertex that is in no member's subtree still has its path in the spanning tree.
    """
    stamp = new_stamp(work)
    work.seen_in[start] = stamp
    work.queue[0] = start
    size = 1
    done = 0
    while done < size:
        vertex = work.queue[done]
        work.counters[STEPS] += 1
        below_member = False
        for k in range(order):
            member = work.members[k]
            below_member |= (
                graph.preorder[member] <= graph.preorder[vertex] < graph.subtree_end[member]
            )
        if not below_member:
            return 0
        for arc in range(graph.first[vertex], graph.first[vertex + 1]):
            other = graph.neighbour[arc]
            if work.seen_in[other] != stamp and not work.removed[other]:
                work.seen_in[other] = stamp
                work.queue[size] = other
                size += 1
        done += 1
    return size


@step
def gather_region(graph: IncidenceGraph, work: Workspace, order: int) -> int:
    """List the cut-off parts that touch every member in `work.region`, and return their size.

    A part that some member does not touch is cut off without that member too. The parts come in
    the order of the anchor's neighbours, each with that neighbour first, and are marked in
    `work.region_of`. A lone member is itself cut off, and goes before them.
    """
    stamp = new_stamp(work)
    anchor = work.members[0]
    size = 0
    if order == 1:
        work.region[0] = anchor
        size = 1
    for side in graph.neighbour[graph.first[anchor] : graph.first[anchor + 1]]:
        if work.removed[side] or work.region_of[side] == stamp:
            continue
        part_size = cut_off_size(graph, work, side, order)
        touching_members = 0
        for member in work.members[:order]:
            for other in graph.neighbour[graph.first[member] : graph.first[member + 1]]:
                if work.seen_in[other] == work.counters[STAMP]:
                    touching_members += 1
                    break
        if touching_members == order:
            for k in range(part_size):
                vertex = work.queue[k]
                work.region[size] = vertex
                work.region_of[vertex] = stamp
                size += 1
    return size


@step
def region_weight(graph: IncidenceGraph, work: Workspace, size: int) -> float:
    """Return the weight of the users in the region that was last gathered."""
    weight = 0.0
    for vertex in work.region[:size]:
        weight += graph.weight[vertex]
    return weight
