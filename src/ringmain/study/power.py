"""The balance of hydraulic power, as head times flow, on which Todini's index and its relatives stand."""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.epanet.snapshot import Snapshot
from ringmain.model.network import Network
from ringmain.model.states import States


def supplied_power(network: Network, state: Snapshot | States, *, with_tanks: bool) -> Floats:
    """What reservoirs, inflows and pumps put in; `with_tanks`, also what tanks put in less what they take."""
    nodes, links, pumps = network.nodes, network.links, np.flatnonzero(network.links.kind == "pump")
    junction = nodes.kind == "junction"
    feeds = np.flatnonzero(
        np.where(
            junction,
            np.atleast_2d(state.outflow < 0).any(axis=0),
            with_tanks | (nodes.kind != "tank"),
        )
    )
    inflow = -state.outflow[..., feeds]
    inflow = np.where(junction[feeds], np.maximum(inflow, 0), inflow)
    lift = state.head[..., links.end[pumps]] - state.head[..., links.start[pumps]]
    # Nothing flows where the head is NaN.
    return np.asarray(
        np.nansum(inflow * state.head[..., feeds], axis=-1)
        + np.nansum(state.flow[..., pumps] * lift, axis=-1)
    )


def share_of_spare(surplus: Floats, supplied: Floats, required: Floats) -> Floats:
    """The surplus power delivered over the most that could be. NaN where that most is not positive."""
    spare = supplied - required
    return np.where(spare > 0, surplus / np.where(spare > 0, spare, 1), np.nan)


def todini(network: Network, state: Snapshot, min_pressure: Floats, *, with_tanks: bool) -> Floats:
    """Todini's resilience index (STOP-IT Eq. 1) of the demand delivered, for each minimum pressure."""
    customer = (network.nodes.kind == "junction") & (state.outflow > 0)
    demand = state.outflow[customer]
    required = demand @ network.nodes.elevation[customer] + demand.sum() * min_pressure
    supplied = supplied_power(network, state, with_tanks=with_tanks)
    return share_of_spare(
        demand @ state.head[customer] - required,
        supplied,
        required if customer.any() else required * np.nan,
    )
