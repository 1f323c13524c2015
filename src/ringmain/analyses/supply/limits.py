"""What limits supply: the bottleneck of the intact network, or the links that cannot be spared."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Floats
from ringmain.graph.criticality import Criticality
from ringmain.graph.sufficiency import Bounds, CapacitatedNetwork
from ringmain.model.network import Network
from ringmain.runtime.parallel import parallel_map
from ringmain.study.paths import Paths


class SingleFailures(NamedTuple):
    """What the failure of each link of the network does alone."""

    is_needed: Bools
    """Whether it leaves demand unmet."""

    shortfall: Floats
    demand_cut_off: Floats
    """The part of the shortfall that has no path at all."""


class Limits(NamedTuple):
    """What keeps demand from being met. Arrays are by link of the network, unless they say."""

    unsupplied_demand: float
    """What has no path even when intact, and is left out of every other figure."""

    intact_shortfall: float
    bottleneck: list[str]
    """The IDs of the full links nearest to that shortfall."""

    bottleneck_flow: Floats | None = None
    """The flow in those links, and 0 in the others; None unless the intact network is short."""

    single_failures: SingleFailures | None = None
    """None if the intact network is short, like all that follows."""

    limiting_probability: Floats | None = None
    """The chance of a shortfall that is traced to the link's being full."""

    minimal_states: Bools | None = None
    """By minimal feasible state and component of the graph: whether it is out. None if unlisted."""

    share_of_states: Floats | None = None
    """The share of those states in which the link works."""


def find_limits(
    network: Network,
    paths: Paths,
    cuts: Criticality,
    flow_network: CapacitatedNetwork,
    bounds: Bounds,
    workers: int | None,
) -> Limits:
    """Find the bottleneck if even the intact network is short, and else what each link does."""
    unsupplied_demand = float(paths.graph.demand[~cuts.reached].sum())
    bottleneck_flow = paths.of_every_link(flow_network.bottleneck)
    bottleneck = [network.links.ids[link] for link in np.flatnonzero(bottleneck_flow > 0)]
    if flow_network.shortfall:
        return Limits(unsupplied_demand, flow_network.shortfall, bottleneck, bottleneck_flow)

    minimal_states = None
    share_of_states = None
    if bounds.minimal_states is not None and len(bounds.minimal_states):
        minimal_states = bounds.minimal_states
        link_is_out = minimal_states[:, : len(paths.graph.start)]
        share_of_states = paths.of_every_link(1 - link_is_out.mean(axis=0))
    return Limits(
        unsupplied_demand,
        flow_network.shortfall,
        bottleneck,
        single_failures=_fail_each_link(paths, cuts, flow_network, workers),
        limiting_probability=paths.of_every_link(bounds.limiting),
        minimal_states=minimal_states,
        share_of_states=share_of_states,
    )


def _fail_each_link(
    paths: Paths, cuts: Criticality, flow_network: CapacitatedNetwork, workers: int | None
) -> SingleFailures:
    """Solve a maximum flow for each needed link whose shortfall is not simply what it cuts off."""
    is_needed = flow_network.fatal[: len(paths.graph.start)]
    if paths.graph.one_way.any():
        to_solve = np.flatnonzero(is_needed)
    else:
        # Over two-way links, the loss of a part that is cut off only relieves the rest.
        to_solve = np.flatnonzero(is_needed & (cuts.nodes_cut_off == 0))
    shortfall = cuts.demand_cut_off.copy()
    shortfall[to_solve] = parallel_map(
        flow_network.shortfall_without, to_solve.tolist(), workers=workers, label="Failing links"
    )
    return SingleFailures(
        is_needed=paths.of_every_link(is_needed),
        shortfall=paths.of_every_link(shortfall),
        demand_cut_off=paths.of_every_link(cuts.demand_cut_off),
    )
