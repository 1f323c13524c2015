"""Finds the high points that hold the water back in an outage.

The solver gives a junction that water spills through a pressure of exactly -10 m, and one that is
dry no head. A dry junction is a barrier if an open link joins it to water that stands too low.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order

from ringmain.core.arrays import Bools, Ints
from ringmain.model.network import Network
from ringmain.model.physics import MAX_SUCTION
from ringmain.model.states import States
from ringmain.study.diagnosis.tanks import is_empty
from ringmain.study.hydraulics import Hydraulics

_AT_THE_FLOOR = 1e-6  # m


class Crests(NamedTuple):
    """By node, at any moment of an outage."""

    throttles: Bools
    """Water passes it, but only as much as spills over."""

    blocks: Bools
    """Water stands in an open link that leads to it, and cannot rise so far."""

    left_dry: Bools
    """It blocks, or is dry and has an open path from a node that does."""


def find_crests(
    hydraulics: Hydraulics, outage: Ints, run: Iterable[States], cut_off: Bools
) -> Crests:
    """Examine the solved states of an outage. `cut_off` marks the nodes that lose all water."""
    network = hydraulics.network
    links = network.links
    floor = network.nodes.elevation - MAX_SUCTION
    tank_nodes = [tank.node for tank in hydraulics.physics.tanks]

    may_be_open = ~links.closed
    may_be_open[hydraulics.physics.operated_links] = True
    may_be_open[outage] = False
    is_open = may_be_open & (links.kind != "pump")
    is_open[hydraulics.physics.operated_links] = False
    feed, fed = _directions(network, is_open)
    feed = feed[cut_off[fed]]
    fed = fed[cut_off[fed]]

    throttles = np.zeros(len(floor), bool)
    blocks = np.zeros(len(floor), bool)
    for states in run:
        head = states.head.copy()
        empty = is_empty(hydraulics.physics, head)
        head[:, tank_nodes] = np.where(empty, np.nan, head[:, tank_nodes])
        throttles |= (np.abs(head - floor) < _AT_THE_FLOOR).any(axis=0)
        is_too_high = np.isnan(head[:, fed]) & (head[:, feed] < floor[fed])
        blocks[fed[is_too_high.any(axis=0)]] = True

    joins_dry_nodes = may_be_open & cut_off[links.start] & cut_off[links.end]
    return Crests(
        throttles=throttles & (network.nodes.kind == "junction"),
        blocks=blocks,
        left_dry=_downstream(network, blocks, joins_dry_nodes),
    )


def _directions(network: Network, usable: Bools) -> tuple[Ints, Ints]:
    """Return from where to where water can pass the usable links, once for each direction."""
    links = network.links
    two_way = usable & ~links.one_way
    return (
        np.append(links.start[usable], links.end[two_way]),
        np.append(links.end[usable], links.start[two_way]),
    )


def _downstream(network: Network, roots: Bools, usable: Bools) -> Bools:
    """Mark the roots, and the nodes to which the usable links lead from them."""
    super_root = len(roots)
    start, end = _directions(network, usable)
    start = np.append(start, np.full(roots.sum(), super_root))
    end = np.append(end, np.flatnonzero(roots))
    graph = coo_array((np.ones(len(start)), (start, end)), shape=(super_root + 1, super_root + 1))
    visited = breadth_first_order(graph.tocsr(), super_root, return_predecessors=False)
    reached = np.zeros(len(roots), bool)
    reached[visited[1:]] = True
    return reached
