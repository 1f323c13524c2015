"""What single links cut off, in the intact network or in a sampled state of it.

If a link is the only way into a vertex, its failure cuts off exactly the vertices which that vertex
dominates. Otherwise it cuts off nothing. Where every link is two-way, such links are the bridges,
and one depth-first search finds them in linear time. With one-way links it takes the dominator
tree.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.graph.arcs import Arcs, make_arcs
from ringmain.graph.depth_first import SearchTree, find_bridges, search_from_root
from ringmain.graph.dominators import find_dominators
from ringmain.graph.supply_graph import SupplyGraph
from ringmain.runtime.kernels import kernel


class Criticality(NamedTuple):
    """What has a path to a source in the intact network, and what each link's failure cuts off."""

    reached: Bools  # by node
    nodes_cut_off: Ints  # by link: STOP-IT's link criticality index (Eq. 5)
    demand_cut_off: Floats  # by link


def link_criticality(graph: SupplyGraph) -> Criticality:
    """Return, for every link, the nodes and the demand that its failure alone cuts off."""
    arcs = make_arcs(graph)
    nodes = len(graph.source)
    link_up = np.ones(len(graph.start) + 1, dtype=bool)
    node_up = np.ones(nodes + 1, dtype=bool)
    tree = search_from_root(arcs, link_up, node_up)

    def cut_off(node_weight: Floats) -> Floats:
        vertex_weight = np.append(node_weight, 0.0)
        return weight_cut_off(arcs, link_up, tree, vertex_weight)[:-1]

    return Criticality(
        reached=tree.number[:-1] >= 0,
        nodes_cut_off=cut_off(np.ones(nodes)).astype(np.int64),
        demand_cut_off=cut_off(graph.demand),
    )


@kernel
def weight_cut_off(arcs: Arcs, link_up: Bools, tree: SearchTree, weight: Floats) -> Floats:
    """Return, by link, the weight of the vertices of the tree that have no path without the link.

    `weight` is by vertex. It is summed up the dominator tree, or up the depth-first tree if every
    link is two-way. In both, a parent has a lower number than its children, so one sweep does.
    """
    if arcs.directed:
        parent, sole_entry = find_dominators(arcs, link_up, tree)
    else:
        parent = tree.parent
        sole_entry = find_bridges(arcs, link_up, tree)

    subtree_weight = np.zeros(tree.size)
    cut_off = np.zeros(len(link_up))
    for current in range(tree.size - 1, 0, -1):
        subtree_weight[current] += weight[tree.vertex[current]]
        subtree_weight[parent[current]] += subtree_weight[current]
        if sole_entry[current]:
            cut_off[tree.link[current]] = subtree_weight[current]
    return cut_off
