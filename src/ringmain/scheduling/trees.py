"""Starting orders, and a lower bound on the loss, from trees of zones.

On a tree, Horn's rule gives one crew's best order. A spanning tree of the zones allows fewer paths
than the graph does, so it gives an order that can be carried out. The dominator tree demands less
than the graph does, so it gives a bound.

A tree is an array of each zone's parent, which is negative for the root and for any zone that no
repair connects to it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import (
    breadth_first_order,
    depth_first_order,
    dijkstra,
    minimum_spanning_tree,
)

from ringmain.core.arrays import Floats, Ints
from ringmain.scheduling.crews import MIN_TIME, Work
from ringmain.scheduling.horn import horn_order
from ringmain.scheduling.zones import ROOT, Zones


class _SimpleGraph(NamedTuple):
    """The graph of zones, with only the quickest of any parallel edges."""

    times: csr_array  # of each edge, in the row of its lower zone and the column of its higher
    job_between: dict[tuple[int, int], int]  # the job of each edge, by its lower and higher zone


class _DominatorTree(NamedTuple):
    """What each zone needs, whichever path connects it."""

    dominator: Ints  # the nearest zone that lies on every path from the root, or -1
    entry_time: Floats  # the least time of an edge by which the zone can be entered


def tree_orders(zones: Zones, work: Work, fallback: Ints) -> list[Ints]:
    """Return two orders by Horn's rule: on a minimum spanning tree, and on a shortest-path tree.

    An edge is as long as its job takes. The jobs that a tree does not need come last, in the order
    that they have in `fallback`.
    """
    graph = _simple_graph(zones, work.time[zones.job_of_edge])
    spanning_edges = minimum_spanning_tree(graph.times)
    _, spanning_tree = breadth_first_order(spanning_edges, ROOT, directed=False)
    _, predecessors = dijkstra(
        graph.times, directed=False, indices=[ROOT], return_predecessors=True
    )
    shortest_path_tree = predecessors[0]

    orders = []
    for tree in (spanning_tree, shortest_path_tree):
        needed = _jobs_by_horns_rule(zones, work, graph, tree.astype(np.int64))
        without_repeats = dict.fromkeys([*needed, *fallback])
        orders.append(np.array(list(without_repeats), np.int64))
    return orders


def _jobs_by_horns_rule(zones: Zones, work: Work, graph: _SimpleGraph, parent: Ints) -> list[int]:
    """Return the jobs of a tree's edges in Horn's order, without those that lead to no weight.

    A job that opens several of the edges appears once for each.
    """
    job_to_parent = np.zeros(len(parent), np.int64)  # never used for a zone without a parent
    for zone, above in enumerate(parent.tolist()):
        if above >= 0:
            job_to_parent[zone] = graph.job_between[min(zone, above), max(zone, above)]
    zone_order = horn_order(parent, work.time[job_to_parent], zones.weight)

    subtree_weight = np.where(parent >= 0, zones.weight, 0)
    for zone in reversed(zone_order):
        subtree_weight[parent[zone]] += subtree_weight[zone]
    return [job_to_parent[zone] for zone in zone_order if subtree_weight[zone] > 0]


def least_possible_loss(zones: Zones, work: Work) -> float:
    """Return a lower bound on the loss of any order.

    The problem is relaxed so that a zone needs only its dominators, and one edge of its own. A job
    with several edges shares its time among them, so that it is never counted twice. The result is
    the largest of three bounds, each of which costs close to linear time in the size of the graph.
    It is the least loss itself for one crew on a tree in which each job opens one edge.
    """
    edges_per_job = np.maximum(np.diff(zones.first_edge), 1)
    shared_time = (work.time / edges_per_job)[zones.job_of_edge]
    shared_graph = _simple_graph(zones, shared_time).times
    tree = _dominator_tree(zones, shared_graph, shared_time)

    zone_order = np.array(horn_order(tree.dominator, tree.entry_time, zones.weight), np.int64)
    weight = zones.weight[zone_order]
    time = tree.entry_time[zone_order]

    # The crews do no better than one crew that works as fast as all of them together.
    as_one_fast_crew = float(weight @ np.cumsum(time) / work.crews)

    without_precedence = _bound_without_precedence(weight, time, work.crews)

    # A zone waits for all the work along some path, and for the longest job of some path.
    path_time = dijkstra(shared_graph, directed=False, indices=[ROOT])[0]
    earliest = np.maximum(_bottleneck_times(zones, work), path_time / work.crews)
    each_zone_alone = float(weight @ earliest[zone_order])

    return max(as_one_fast_crew, without_precedence, each_zone_alone)


def _bound_without_precedence(weight: Floats, time: Floats, crews: int) -> float:
    """Return the bound of Eastman, Even and Isaacs (1964), for jobs that may go in any order."""
    by_ratio = np.argsort(-weight / np.maximum(time, MIN_TIME))
    with_one_crew = weight[by_ratio] @ np.cumsum(time[by_ratio])
    with_a_crew_each = weight @ time
    return float((with_one_crew + (crews - 1) / 2 * with_a_crew_each) / crews)


def _bottleneck_times(zones: Zones, work: Work) -> Floats:
    """Return for each zone the least, over all paths from the root, of the path's longest job.

    The path in a minimum spanning tree has that least value. A zone without a path gets 0.
    """
    graph = _simple_graph(zones, work.time[zones.job_of_edge])
    tree = minimum_spanning_tree(graph.times)
    visited, parent = breadth_first_order(tree, ROOT, directed=False)
    edge_time = (tree + tree.T).todok()

    bottleneck = np.zeros(len(parent))
    for zone in visited[1:].tolist():
        above = parent[zone]
        bottleneck[zone] = max(bottleneck[above], edge_time[zone, above])
    return bottleneck


def _simple_graph(zones: Zones, edge_time: Floats) -> _SimpleGraph:
    """Keep the quickest edge between each pair of zones, or the first of those that tie."""
    quickest_first = np.argsort(edge_time, kind="stable")
    sorted_ends = np.sort(zones.ends[quickest_first], axis=1)
    pairs, first_of_pair = np.unique(sorted_ends, axis=0, return_index=True)
    kept_edges = quickest_first[first_of_pair]

    zone_count = len(zones.weight)
    lower, higher = pairs.T.astype(np.int32)
    time = np.maximum(edge_time[kept_edges], MIN_TIME)  # a sparse matrix would drop a time of 0
    times = csr_array((time, (lower, higher)), shape=(zone_count, zone_count))

    jobs = zones.job_of_edge[kept_edges].tolist()
    job_between = dict(zip(map(tuple, pairs.tolist()), jobs, strict=True))
    return _SimpleGraph(times, job_between)


def _dominator_tree(zones: Zones, graph: csr_array, edge_time: Floats) -> _DominatorTree:
    """Find each zone's immediate dominator, and its quickest way in.

    In an undirected graph a zone's dominators are the root and the cut vertices on the way to it.
    They come from the low points of one depth-first search, at a cost that is linear in the graph.
    """
    visited, parent = depth_first_order(graph, ROOT, directed=False)
    below_root = visited[1:].tolist()
    zone_count = len(parent)
    visit_number = np.full(zone_count, -1)
    visit_number[visited] = np.arange(len(visited))

    # In a depth-first search, every edge joins a zone to one of its ancestors.
    earlier_end_first = np.argsort(visit_number[zones.ends], axis=1)
    ancestor, descendant = np.take_along_axis(zones.ends, earlier_end_first, axis=1).T

    # A zone's low point is the lowest visit number that one edge reaches from its subtree.
    low_point = visit_number.copy()
    np.minimum.at(low_point, descendant, visit_number[ancestor])
    for zone in reversed(below_root):
        above = parent[zone]
        low_point[above] = min(low_point[above], low_point[zone])

    dominator = np.full(zone_count, -1)
    for zone in below_root:
        above = parent[zone]
        can_bypass_parent = low_point[zone] < visit_number[above]
        dominator[zone] = dominator[above] if can_bypass_parent else above

    # An edge can lead into either of its ends, but not from a zone into that zone's dominator.
    entry_time = np.full(zone_count, np.inf)
    np.minimum.at(entry_time, descendant, edge_time)
    time_upward = np.where(dominator[descendant] == ancestor, np.inf, edge_time)
    np.minimum.at(entry_time, ancestor, time_upward)
    return _DominatorTree(dominator, entry_time)
