"""The incidence graph on which cut sets are sought, and the working space of that search.

Its vertices are the components, which are the links and then the nodes, and last the root. A link
is adjacent to its two ends, and the root to every source.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import breadth_first_order, breadth_first_tree, depth_first_order

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.graph.supply_graph import SupplyGraph

# The entries of `Workspace.counters`:
STAMP = 0  # the latest stamp. Each search marks with a new one, so marks are never cleared
STEPS = 1  # the vertices visited so far, which is what a budget limits


class IncidenceGraph(NamedTuple):
    """Adjacency lists, and a breadth-first spanning tree from the root."""

    first: Ints  # the neighbours of vertex v are `neighbour[first[v]:first[v + 1]]`
    neighbour: Ints
    # By vertex:
    failure: Floats
    weight: Floats  # positive for the users
    # Vertex u is in the subtree of v if `preorder[v] <= preorder[u] < subtree_end[v]`.
    preorder: Ints  # -1 for a vertex that the root does not reach
    subtree_end: Ints


class Workspace(NamedTuple):
    """The state of the search. A *level* is a number of members that have been chosen."""

    members: Ints  # the set that is being tried; the first is its anchor
    # By vertex:
    removed: Bools  # it is a member
    excluded: Bools  # every set that holds it and the members before it has been found
    seen_in: Ints  # the stamp of the last search that reached it
    region_of: Ints  # the stamp of the last region that held it
    predecessor: Ints  # on the path that the last search for one found
    # Lists of vertices:
    queue: Ints
    region: Ints
    # By level:
    candidates: Ints  # a row of the vertices that may be the next member
    candidate_count: Ints
    cursor: Ints  # how many of them have been tried

    counters: Ints


def make_incidence_graph(graph: SupplyGraph) -> tuple[IncidenceGraph, Ints]:
    """Return the incidence graph and its *anchors*, the likeliest to fail first.

    Every cut set of a user holds a vertex of that user's path in the spanning tree. So it holds an
    anchor: a vertex that can fail, and has a user in its subtree.
    """
    adjacency = _adjacency(graph)
    vertices = adjacency.shape[0]
    root = vertices - 1
    failure = np.concatenate([graph.link_failure, graph.node_failure, [0.0]])
    weight = np.concatenate([np.zeros(len(graph.start)), graph.demand, [0.0]])

    reached, parents = breadth_first_order(adjacency, root)
    in_preorder, _ = depth_first_order(breadth_first_tree(adjacency, root), root)
    preorder = np.full(vertices, -1)
    preorder[in_preorder] = np.arange(len(reached))

    # Python's lists are faster than arrays for work on one element at a time.
    parent = parents.tolist()
    subtree_size = [1] * vertices
    subtree_weight = weight.tolist()
    for vertex in reversed(reached[1:].tolist()):
        subtree_size[parent[vertex]] += subtree_size[vertex]
        subtree_weight[parent[vertex]] += subtree_weight[vertex]

    anchors = np.flatnonzero((np.array(subtree_weight) > 0) & (failure > 0) & (preorder >= 0))
    anchors = anchors[np.argsort(-failure[anchors], kind="stable")]
    incidence = IncidenceGraph(
        first=adjacency.indptr.astype(np.int64),
        neighbour=adjacency.indices.astype(np.int64),
        failure=failure,
        weight=weight,
        preorder=preorder,
        subtree_end=preorder + subtree_size,
    )
    return incidence, anchors


def make_workspace(vertices: int, max_order: int) -> Workspace:
    """Return the working space to search for sets of up to `max_order` members."""
    levels = max_order + 1
    return Workspace(
        members=np.zeros(levels, np.int64),
        removed=np.zeros(vertices, bool),
        excluded=np.zeros(vertices, bool),
        seen_in=np.zeros(vertices, np.int64),
        region_of=np.zeros(vertices, np.int64),
        predecessor=np.zeros(vertices, np.int64),
        queue=np.zeros(vertices, np.int64),
        region=np.zeros(vertices, np.int64),
        candidates=np.zeros((levels, vertices), np.int64),
        candidate_count=np.zeros(levels, np.int64),
        cursor=np.zeros(levels, np.int64),
        counters=np.zeros(2, np.int64),
    )


def _adjacency(graph: SupplyGraph) -> csr_array:
    """Return the symmetric adjacency matrix of the incidence graph."""
    first_node = len(graph.start)
    root = first_node + len(graph.source)
    links = np.arange(first_node)
    sources = np.flatnonzero(graph.source)
    link_or_root = np.concatenate([links, links, np.full(len(sources), root)])
    node = first_node + np.concatenate([graph.start, graph.end, sources])
    rows = np.append(link_or_root, node)
    columns = np.append(node, link_or_root)
    return coo_array((np.ones(len(rows)), (rows, columns)), (root + 1, root + 1)).tocsr()
