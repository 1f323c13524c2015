"""Finds the diameters that stand in for a real size.

Design problems give 0.0001 to a pipe that is still to be sized, and modellers give 99 in or 999 mm
to a connection that should lose no head. The limits below lie outside the real sizes of the public
models, which run from 16 mm to the 204 in of New York's tunnels.
"""

from __future__ import annotations

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Bools, Ints
from ringmain.model.network import Network
from ringmain.model.states import States
from ringmain.study.hydraulics import INTACT, Hydraulics
from ringmain.study.impacts import NOTICEABLE
from ringmain.study.naming import node_ids

# In metres
_NARROWEST = 0.005
_WIDEST = 6.0
_WIDEST_STUB = 2.0  # of a pipe that is no longer than it is wide
_SMALLEST_NINES = 0.9  # since 99 mm is a real bore

_NINES = (99, 99.9, 99.99, 999, 999.9, 999.99, 9999)  # in the file's unit


def is_too_narrow(network: Network) -> Bools:
    """Mark the pipes and valves that are too narrow to be real."""
    return network.links.diameter < _NARROWEST


def is_too_wide(network: Network) -> Bools:
    """Mark the pipes that are too wide to be real, or whose large diameter is a row of nines."""
    links = network.links
    as_written = links.diameter / network.units.size("diameter")
    is_nines = np.isclose(as_written[:, np.newaxis], _NINES, rtol=1e-6).any(axis=1)
    is_nines &= links.diameter > _SMALLEST_NINES
    is_stub = (links.diameter > _WIDEST_STUB) & (links.length <= links.diameter)
    return np.asarray((links.kind == "pipe") & (is_nines | is_stub | (links.diameter > _WIDEST)))


def placeholder_notices(network: Network) -> list[str]:
    """Name the links that have placeholder diameters, and say what follows from each kind."""
    notices = []
    narrow = is_too_narrow(network)
    if narrow.any():
        notices.append(
            f"{_have_placeholders(network, narrow)} Almost no water passes such a link. "
            "Give it its real size, or close it if it is not built."
        )
    wide = is_too_wide(network)
    if wide.any():
        notices.append(
            f"{_have_placeholders(network, wide)} Such a pipe loses almost no head, so the "
            "pressure and the flow beyond it can be higher than the real pipe allows."
        )
    return notices


def behind_placeholders(hydraulics: Hydraulics, outage: Ints) -> Bools:
    """Mark the nodes whose every path to water, in an outage, has a link that is too narrow."""
    network = hydraulics.network
    narrow = is_too_narrow(network)
    if not narrow.any():
        return np.zeros(len(network.nodes), bool)
    can_open = ~network.links.closed
    can_open[hydraulics.physics.operated_links] = True
    can_open[outage] = False
    feeds = (network.nodes.kind != "junction") | (network.demand_at(hydraulics.time) < 0)
    return network.connected_to(feeds, can_open) & ~network.connected_to(feeds, can_open & ~narrow)


def starved_when_intact(hydraulics: Hydraulics, intact: States) -> list[str]:
    """Write a finding on the customers that placeholders leave short, if there are any."""
    network = hydraulics.network
    demand = network.demand_at(hydraulics.time)
    is_short = (demand > 0) & (intact.outflow[0] < (1 - NOTICEABLE) * demand)
    starved = behind_placeholders(hydraulics, INTACT) & is_short & ~np.isnan(intact.head[0])
    if not starved.any():
        return []
    share = words.percent(demand[starved].sum() / demand.clip(0).sum())
    return [
        f"Placeholder diameters leave {words.count(int(starved.sum()), 'node')} with {share} of "
        f"demand short of water and pressure: {words.listing(node_ids(network, starved), 5)}. "
        "Their figures mean nothing until the pipes that feed them have real sizes."
    ]


def _have_placeholders(network: Network, which: Bools) -> str:
    links = network.links
    as_written = links.diameter[which] / network.units.size("diameter")
    sizes = words.listing(list(dict.fromkeys(f"{size:g}" for size in np.sort(as_written))), 3)
    names = [links.ids[link] for link in np.flatnonzero(which)]
    verb = "has" if len(names) == 1 else "have"
    return (
        f"{words.count(len(names), 'link')} {verb} a placeholder diameter "
        f"({sizes} {network.units.label('diameter')}): {words.listing(names, 5)}."
    )
