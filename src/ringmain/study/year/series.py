"""Links in series with nothing drawn between them. To close any of them is the same outage."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ringmain.core.arrays import Ints
from ringmain.model.network import Network
from ringmain.model.physics import Physics
from ringmain.study.events.layout import watched


def stand_ins(network: Network, physics: Physics, points: Ints) -> Ints:
    """Return for each link the first of its series, which stands for all of them."""
    links = network.links
    watched_nodes, watched_links = watched(network, physics)
    ends = np.concatenate([links.start, links.end])
    link_of_end = np.tile(np.arange(len(links)), 2)

    only_joins = (np.bincount(ends, minlength=len(network.nodes)) == 2) & ~watched_nodes
    only_joins &= (network.nodes.kind == "junction") & (physics.emitter == 0)
    only_joins[[*points, *network.demands.wells, *network.leaks]] = False
    is_special = watched_links | physics.leak.any(axis=1)
    only_joins[ends[is_special[link_of_end]]] = False

    at_joints = np.flatnonzero(only_joins[ends])
    one, other = link_of_end[at_joints[np.argsort(ends[at_joints])]].reshape(-1, 2).T
    joined = coo_array((np.ones(len(one)), (one, other)), (len(links), len(links)))
    _, series = connected_components(joined, directed=False)
    _, first_of_series = np.unique(series, return_index=True)
    return np.asarray(first_of_series[series], np.int64)
