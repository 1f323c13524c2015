"""The zones of a network: those that the data name, or else its pressure zones."""

from __future__ import annotations

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.model.network import Network
from ringmain.model.physics import FCV, PBV, PRV, PSV, PUMP, Physics
from ringmain.study.inputs import Inputs
from ringmain.study.notes import Notes


def divides_zones(physics: Physics) -> Bools:
    """Mark the pumps, the regulators, and the links that are always closed."""
    return np.isin(physics.link_type, (PUMP, PRV, PSV, PBV, FCV)) | physics.always_closed


def pressure_zones(network: Network, physics: Physics) -> Ints:
    """Return the number of each node's pressure zone."""
    return network.parts(~divides_zones(physics))


def zone_names(inputs: Inputs, physics: Physics, mean_flow: Floats, notes: Notes) -> list[str]:
    """Name the zone of every node. One that the data leave out gets its pressure zone."""
    network = inputs.network
    given = inputs.assets.zones
    zone = pressure_zones(network, physics)
    names = _names_of_pressure_zones(network, zone, mean_flow)
    how = "pressure zones, which pumps, regulators and closed links divide"
    lacking = set(network.demands.node[network.demands.base > 0].tolist()) - given.keys()
    if not given:
        notes.assumptions.append(f"The zones are the model's {how}.")
    elif lacking:
        notes.assumptions.append(
            "The zones are from the asset data. They leave out "
            f"{words.count(len(lacking), 'node')} with demand, "
            f"for which the model's {how} stand in."
        )
    else:
        notes.assumptions.append("The zones are from the asset data.")
    return [given.get(node, names[number]) for node, number in enumerate(zone.tolist())]


def _names_of_pressure_zones(network: Network, zone: Ints, mean_flow: Floats) -> list[str]:
    """Name each after a tank in it, else a reservoir, else its main feed, else a junction."""
    nodes = network.nodes
    links = network.links
    names = [""] * (zone.max() + 1)
    last_to_first = sorted(range(len(nodes)), key=nodes.ids.__getitem__, reverse=True)
    for node in last_to_first:
        names[zone[node]] = f"Around {nodes.ids[node]}"

    fed = np.where(mean_flow >= 0, links.end, links.start)
    feeds = np.flatnonzero(zone[links.start] != zone[links.end])
    for link in feeds[np.argsort(np.abs(mean_flow[feeds]), kind="stable")].tolist():
        if mean_flow[link] != 0:
            names[zone[fed[link]]] = f"After {links.kind[link]} {links.ids[link]}"

    for kind in ("reservoir", "tank"):
        for node in last_to_first:
            if nodes.kind[node] == kind:
                names[zone[node]] = f"{kind.title()} {nodes.ids[node]}"
    return names
