"""Todini's resilience index (STOP-IT Eq. 1)."""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.core.network import Network
from ringmain.epanet.snapshot import Snapshot


def todini(network: Network, state: Snapshot, min_pressure: Floats, *, with_tanks: bool) -> Floats:
    """The surplus power delivered, over the most that could be, for each minimum pressure.

    Power comes from reservoirs, inflows at junctions and pumps, and `with_tanks` from tanks too, where one
    that fills counts against it. The index is NaN where its denominator is not positive.
    """
    nodes, links = network.nodes, network.links
    head = np.nan_to_num(state.head)  # nothing flows where it is NaN
    customer = (nodes.kind == "junction") & (state.outflow > 0)
    supplier = ~customer & (with_tanks | (nodes.kind != "tank"))
    pump = links.kind == "pump"

    supplied = -state.outflow[supplier] @ head[supplier]
    supplied += state.flow[pump] @ (head[links.end[pump]] - head[links.start[pump]])
    demand = state.outflow[customer]
    required = demand @ nodes.elevation[customer] + demand.sum() * min_pressure
    available = supplied - required
    defined = (available > 0) & customer.any()
    return np.where(defined, (demand @ head[customer] - required) / np.where(defined, available, 1), np.nan)
