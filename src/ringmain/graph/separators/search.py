"""Enumerates the minimal cut sets of one order by branch and bound.

One member, the *anchor*, is fixed, with an *inner* neighbour that is to be cut off and an *outer*
one that is to stay supplied. The other members must then cut every path from the inner neighbour to
the outer one or to the root. So the search finds a shortest such path, and branches over which of
its vertices is the next member. That path closes a loop near the anchor, so the search stays local.

A branch is given up once its sets cannot be as probable as the least one in the heap. Without that
bound, an anchor has about L^(order - 1) branches where loops have L vertices that can fail.

No set is found twice. A vertex whose branch is done is excluded from the later branches beside it,
an anchor that is done is excluded for good, and of all the pairs of neighbours that lead to a set
only the first counts.
"""

from __future__ import annotations

from ringmain.core.arrays import Ints
from ringmain.graph.separators.graph import STEPS, IncidenceGraph, Workspace
from ringmain.graph.separators.heap import SetHeap, offer_set
from ringmain.graph.separators.regions import (
    cut_off_size,
    find_path,
    gather_region,
    new_stamp,
    region_weight,
)
from ringmain.runtime.kernels import kernel, step


@kernel
def find_sets(
    graph: IncidenceGraph,
    work: Workspace,
    heap: SetHeap,
    anchors: Ints,
    order: int,
    max_failure: float,
    step_limit: int,
) -> int:
    """Offer the heap the minimal cut sets of this order that hold each anchor and no earlier one.

    No vertex may fail with more probability than `max_failure`. Returns the steps that the
    workspace has taken so far. The search is incomplete if they are more than `step_limit`.
    """
    root = len(graph.weight) - 1
    for anchor in anchors:
        work.members[0] = anchor
        work.removed[anchor] = True
        if order == 1:
            weight = region_weight(graph, work, gather_region(graph, work, 1))
            offer_set(heap, work.members, 1, graph.failure[anchor], weight)
        elif graph.failure[anchor] * max_failure ** (order - 1) >= heap.probability[0]:
            neighbours = graph.neighbour[graph.first[anchor] : graph.first[anchor + 1]]
            for inner in neighbours:
                for outer in neighbours:
                    if inner != outer and inner != root:
                        _branch(graph, work, heap, inner, outer, order, max_failure, step_limit)
        work.removed[anchor] = False
        work.excluded[anchor] = True
    return int(work.counters[STEPS])


@step
def _branch(
    graph: IncidenceGraph,
    work: Workspace,
    heap: SetHeap,
    inner: int,
    outer: int,
    order: int,
    max_failure: float,
    step_limit: int,
) -> None:
    """Add members to the anchor in every way that cuts `inner` off and leaves `outer` supplied.

    The search is depth first, with its stack in the workspace; `level` counts the members. It
    leaves `removed` and `excluded` as it found them.
    """
    level = 1
    _examine_set(graph, work, heap, inner, outer, level, order)
    while level > 0:
        has_candidate = work.cursor[level] < work.candidate_count[level]
        if has_candidate and work.counters[STEPS] <= step_limit:
            vertex = work.candidates[level, work.cursor[level]]
            work.cursor[level] += 1
            work.members[level] = vertex
            still_to_choose = order - level - 1
            upper_bound = _probability(graph, work, level + 1) * max_failure**still_to_choose
            if upper_bound >= heap.probability[0]:
                work.removed[vertex] = True
                level += 1
                _examine_set(graph, work, heap, inner, outer, level, order)
            continue

        for k in range(work.cursor[level]):
            work.excluded[work.candidates[level, k]] = False
        level -= 1
        if level > 0:
            vertex = work.members[level]
            work.removed[vertex] = False
            work.excluded[vertex] = True


@step
def _examine_set(
    graph: IncidenceGraph,
    work: Workspace,
    heap: SetHeap,
    inner: int,
    outer: int,
    level: int,
    order: int,
) -> None:
    """List the candidates for the next member, or offer the set if it is complete.

    There are none if `outer` is cut off, if `inner` is cut off already, or if the set is full.
    """
    work.candidate_count[level] = 0
    work.cursor[level] = 0
    if cut_off_size(graph, work, outer, level) > 0:
        return
    vertex = find_path(graph, work, inner, outer)
    if vertex < 0:
        if level == order:
            _offer_if_minimal(graph, work, heap, inner, outer, order)
        return

    # Walk back over the path, without its two ends.
    on_path = new_stamp(work)
    while work.predecessor[vertex] != inner:
        vertex = work.predecessor[vertex]
        work.seen_in[vertex] = on_path
        if level < order and graph.failure[vertex] > 0 and not work.excluded[vertex]:
            work.candidates[level, work.candidate_count[level]] = vertex
            work.candidate_count[level] += 1

    if level == order:
        # The last member must cut this path too, so drop the untried candidates that are off it.
        candidates = work.candidates[level - 1]
        kept = work.cursor[level - 1]
        for k in range(kept, work.candidate_count[level - 1]):
            if work.seen_in[candidates[k]] == on_path:
                candidates[kept] = candidates[k]
                kept += 1
        work.candidate_count[level - 1] = kept


@step
def _offer_if_minimal(
    graph: IncidenceGraph, work: Workspace, heap: SetHeap, inner: int, outer: int, order: int
) -> None:
    """Offer a set that cuts `inner` off to the heap, if every member has a supplied neighbour.

    It counts only if `inner` is the anchor's first neighbour in the region, and `outer` its first
    one that is supplied.
    """
    size = gather_region(graph, work, order)
    if size == 0 or work.region[0] != inner:
        return
    for k in range(order):
        member = work.members[k]
        supplied_side = -1
        for side in graph.neighbour[graph.first[member] : graph.first[member + 1]]:
            if work.removed[side] or work.region_of[side] == work.region_of[inner]:
                continue
            if cut_off_size(graph, work, side, order) == 0:
                supplied_side = side
                break
        is_anchor = k == 0
        if supplied_side < 0 or (is_anchor and supplied_side != outer):
            return
    probability = _probability(graph, work, order)
    offer_set(heap, work.members, order, probability, region_weight(graph, work, size))


@step
def _probability(graph: IncidenceGraph, work: Workspace, count: int) -> float:
    """Return the probability that the first `count` members have all failed."""
    probability = 1.0
    for member in work.members[:count]:
        probability *= graph.failure[member]
    return probability
