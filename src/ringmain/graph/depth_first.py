"""Depth-first search from the root over the components that work, and the bridges of its tree."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Ints
from ringmain.graph.arcs import Arcs
from ringmain.runtime.kernels import kernel


class SearchTree(NamedTuple):
    """A depth-first tree. Vertices are numbered in preorder, so the root is 0 and parents are less.

    Only the first `size` entries of the arrays by number have a meaning.
    """

    size: int  # how many vertices were reached
    number: Ints  # by vertex; -1 if it was not reached
    # By number:
    vertex: Ints
    parent: Ints  # the parent's number; -1 for the root
    link: Ints  # the link to the parent


@kernel
def search_from_root(arcs: Arcs, link_up: Bools, node_up: Bools) -> SearchTree:
    """Return the depth-first tree of the vertices that water can reach, in linear time.

    `link_up` and `node_up` say which components work; their last entries are the root's. The
    search needs no stack, since it goes back by `parent` and goes on from each `next_arc`.
    """
    vertices = len(node_up)
    number = np.full(vertices, -1)
    vertex = np.empty(vertices, np.int64)
    parent = np.empty(vertices, np.int64)
    link = np.empty(vertices, np.int64)
    next_arc = np.empty(vertices, np.int64)

    root = vertices - 1
    number[root] = 0
    vertex[0] = root
    parent[0] = -1
    next_arc[0] = arcs.first[root]
    size = 1

    current = 0
    while current >= 0:
        arc = next_arc[current]
        if arc == arcs.first[vertex[current] + 1]:
            current = parent[current]
            continue
        next_arc[current] += 1
        head = arcs.head[arc]
        if number[head] < 0 and arcs.outward[arc] and link_up[arcs.link[arc]] and node_up[head]:
            number[head] = size
            vertex[size] = head
            parent[size] = current
            link[size] = arcs.link[arc]
            next_arc[size] = arcs.first[head]
            current = size
            size += 1
    return SearchTree(size, number, vertex, parent, link)


@kernel
def find_bridges(arcs: Arcs, link_up: Bools, tree: SearchTree) -> Bools:
    """Return, by number, whether a vertex's link to its parent is a bridge, in linear time.

    Every link must be two-way. The low point of a vertex is the least number that its subtree
    touches by a link outside the tree. The link to the parent is a bridge unless that lies above
    the vertex. Reverse preorder finishes each subtree before its parent.
    """
    low_point = np.full(tree.size, tree.size)
    is_bridge = np.zeros(tree.size, np.bool_)
    for current in range(tree.size - 1, 0, -1):
        vertex = tree.vertex[current]
        for arc in range(arcs.first[vertex], arcs.first[vertex + 1]):
            neighbour = tree.number[arcs.head[arc]]
            if neighbour >= 0 and link_up[arcs.link[arc]] and arcs.link[arc] != tree.link[current]:
                low_point[current] = min(low_point[current], neighbour)
        is_bridge[current] = low_point[current] >= current
        parent = tree.parent[current]
        low_point[parent] = min(low_point[parent], low_point[current])
    return is_bridge
