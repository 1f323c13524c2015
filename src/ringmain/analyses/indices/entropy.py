"""Tanyimboh's flow entropy (STOP-IT Eq. 2): how evenly water spreads over sources and routes."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.model.network import Network
from ringmain.runtime.kernels import kernel, step

_NO_SUPPLY = 1e-9  # m³/s


class Entropy(NamedTuple):
    """By state; NaN where nothing flows."""

    total: Floats
    of_routes: Floats
    """The part that a branched network with the same demands would not have."""


def flow_entropy(network: Network, flow: Floats) -> Entropy:
    """Compute the entropy of each row of link flows.

    The entropy is that of the path which a drop takes. It splits into where the drop is used, and
    by which route it comes there. Both are sums of x log x over flows, divided by the supply.
    """
    links = network.links
    supply, of_routes, of_uses = _entropy_sums(links.start, links.end, len(network.nodes), flow)
    supply[supply < _NO_SUPPLY] = np.nan
    of_routes = np.maximum(of_routes / supply, 0)
    return Entropy(np.log(supply) - of_uses / supply + of_routes, of_routes)


@kernel
def _entropy_sums(start: Ints, end: Ints, nodes: int, flow: Floats) -> Floats:
    """Return three rows by state, in one pass over the links and one over the nodes.

    They are the supply; x log x over the flows through nodes, less that over the flows into
    them; and x log x over what nodes draw.
    """
    sums = np.zeros((3, len(flow)))
    for state in range(len(flow)):
        leaving = np.zeros(nodes)
        drawn = np.zeros(nodes)
        supply = 0.0
        of_routes = 0.0
        of_uses = 0.0
        for link in range(len(start)):
            carried = flow[state, link]
            from_node = start[link] if carried > 0 else end[link]
            leaving[from_node] += abs(carried)
            drawn[start[link]] -= carried
            drawn[end[link]] += carried
            of_routes -= _x_log_x(abs(carried))
        for node in range(nodes):
            of_routes += _x_log_x(leaving[node] + max(drawn[node], 0.0))
            if drawn[node] < 0:
                supply -= drawn[node]
                of_routes -= _x_log_x(-drawn[node])
            else:
                of_uses += _x_log_x(drawn[node])
        sums[0, state] = supply
        sums[1, state] = of_routes
        sums[2, state] = of_uses
    return sums


@step
def _x_log_x(flow: float) -> float:
    return flow * math.log(flow) if flow > 0 else 0.0
