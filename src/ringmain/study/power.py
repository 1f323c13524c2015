"""The balance of hydraulic power, on which Todini's index and its relatives stand.

Power is counted as head times flow, since the weight of water cancels in every ratio.
"""

from __future__ import annotations

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Floats
from ringmain.model.network import Network
from ringmain.model.states import States
from ringmain.study.intact import IntactState


def supplied_power(network: Network, state: IntactState | States, *, with_tanks: bool) -> Floats:
    """Sum what reservoirs, inflows and pumps put in, for one state or for each of many.

    `with_tanks`, it also counts what tanks put in, less what they take.
    """
    links = network.links
    kind = network.nodes.kind
    is_junction = kind == "junction"
    ever_flows_in = np.atleast_2d(state.outflow < 0).any(axis=0)
    is_feed = (kind == "reservoir") | (is_junction & ever_flows_in)
    if with_tanks:
        is_feed |= kind == "tank"
    feeds = np.flatnonzero(is_feed)

    inflow = -state.outflow[..., feeds]
    inflow = np.where(is_junction[feeds], np.maximum(inflow, 0), inflow)
    pumps = np.flatnonzero(links.kind == "pump")
    lift = state.head[..., links.end[pumps]] - state.head[..., links.start[pumps]]

    # Nothing flows where the head is NaN.
    from_feeds = np.nansum(inflow * state.head[..., feeds], axis=-1)
    from_pumps = np.nansum(state.flow[..., pumps] * lift, axis=-1)
    return np.asarray(from_feeds + from_pumps)


def share_of_spare(surplus: Floats, supplied: Floats, required: Floats) -> Floats:
    """Divide the surplus power delivered by the most that could be; NaN unless that is positive."""
    spare = supplied - required
    return surplus / np.where(spare > 0, spare, np.nan)


def todini(
    network: Network, state: IntactState, min_pressure: Floats, *, with_tanks: bool
) -> Floats:
    """Compute Todini's index (STOP-IT Eq. 1) of the demand delivered, for each minimum pressure."""
    is_customer = (network.nodes.kind == "junction") & (state.outflow > 0)
    if not is_customer.any():
        return np.full(len(min_pressure), np.nan)
    demand = state.outflow[is_customer]
    required = demand @ network.nodes.elevation[is_customer] + demand.sum() * min_pressure
    delivered = demand @ state.head[is_customer]
    supplied = supplied_power(network, state, with_tanks=with_tanks)
    return share_of_spare(delivered - required, supplied, required)


def todini_in_words(network: Network, index: float) -> str:
    """Say what a positive index with tanks means, after a sentence on the pressure needed."""
    index = round(index, 6)  # so that the solver's tolerance does not take it over 1
    counted = ", with tanks counted" if np.any(network.nodes.kind == "tank") else ""
    if index > 1:
        return (
            f"The Todini index is {words.number(index)}{counted}. It is over 1, so something "
            "other than sources and pumps adds power: look at valves and emitters."
        )
    share = words.percent(index, 3)
    return f"Of the power available beyond that need, {share} reaches customers{counted}."
