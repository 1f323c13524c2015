"""What the analyses that schedule repairs share: a damaged network in the scheduler's terms.

Each damaged component is a job. A zone is a connected part of the network that the damage leaves.
Jobs join zones, and the demand that has a path to a source is the weight of the zones that are
joined to the sources; see `scheduling.zones`.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.model.network import Network
from ringmain.model.physics import CLOSED
from ringmain.scheduling.crews import Recovery
from ringmain.scheduling.zones import Zones, make_zones
from ringmain.study.hydraulics import Hydraulics

Done = NDArray[np.uint8]
"""A row for each state of the repairs, with 1 for each job that is done and 0 for the others."""

NO_JOB = -1
"""Stands for the job of a component that is not damaged."""


def job_of_components(network: Network, damaged: Ints) -> Ints:
    """Number the `damaged` components by their jobs. All others get `NO_JOB`."""
    job = np.full(len(network.ids), NO_JOB)
    job[damaged] = np.arange(len(damaged))
    return job


def level_at(recovery: Recovery, times: Floats) -> Floats:
    """Return the functionality at some times. A repair counts from the moment that it ends."""
    return recovery.levels[np.searchsorted(recovery.times, times, "right") - 1]


def hydraulic_ceiling(hydraulics: Hydraulics, damaged: Ints, weights: Floats) -> Zones:
    """Make zones whose connected demand is never less than what the hydraulics serve.

    No node gets water without a path to a tank, a reservoir or a well, through links that are open
    or that can be opened. The arguments are those of `connected_zones`.
    """
    network = hydraulics.network
    physics = hydraulics.physics
    supplies = network.nodes.kind == "reservoir"
    supplies |= network.demand_at(hydraulics.time) < 0
    if not hydraulics.empty_tanks:
        supplies |= network.nodes.kind == "tank"
    can_open = (physics.status != CLOSED) | physics.is_operated
    return connected_zones(network, damaged, weights, supplies, can_open)


def connected_zones(
    network: Network, damaged: Ints, weights: Floats, is_source: Bools, usable: Bools
) -> Zones:
    """Divide the network into the zones that the damage leaves. Zone 0 holds the sources.

    The cost is one search for connected components, and a sort of the damaged edges.

    Args:
        damaged: The component that each job repairs.
        weights: By node: what it adds to the functionality when it is connected.
        is_source: By node.
        usable: By link: whether it counts as a path.
    """
    first_node = len(network.links)
    root = len(network.ids)
    size = root + 1 + 2 * np.count_nonzero(usable)
    edges, waits_for = _subdivided_edges(network, damaged, is_source, usable)
    is_waiting = waits_for != NO_JOB

    start, end = edges[~is_waiting].T
    undamaged = coo_array((np.ones(len(start)), (start, end)), (size, size))
    _, part = connected_components(undamaged, directed=False)

    # A part that no repair touches can never be joined to the root, and needs no zone.
    joined_parts = part[edges[is_waiting]]
    zone_parts = np.append(part[root], np.setdiff1d(joined_parts, part[root]))
    no_zone = len(zone_parts)
    zone_of_part = np.full(size, no_zone)
    zone_of_part[zone_parts] = np.arange(len(zone_parts))

    zone_of_node = zone_of_part[part[first_node:root]]
    zone_weights = np.bincount(zone_of_node, weights, no_zone + 1)[:no_zone]
    return make_zones(
        zone_weights.astype(np.float64),
        zone_of_part[joined_parts],
        waits_for[is_waiting],
        len(damaged),
    )


def _subdivided_edges(
    network: Network, damaged: Ints, is_source: Bools, usable: Bools
) -> tuple[Ints, Ints]:
    """Return the two vertices of each edge, and the job that the edge waits for, or `NO_JOB`.

    A link needs itself and both of its nodes. It is subdivided into three edges, so that each
    waits for one job at most. A damaged node is then a zone by itself, which its job joins to its
    neighbours.

    A node's vertex is its number as a component. Next comes the root, with an edge from every
    source, and then the two inner vertices of every usable link.
    """
    links = network.links
    root = len(network.ids)
    link = np.flatnonzero(usable)
    start = len(links) + links.start[link]
    end = len(links) + links.end[link]
    source = len(links) + np.flatnonzero(is_source)
    near_start = root + 1 + np.arange(len(link))
    near_end = near_start + len(link)

    edges = np.vstack(
        [
            np.column_stack([start, near_start]),
            np.column_stack([near_start, near_end]),
            np.column_stack([near_end, end]),
            np.column_stack([source, np.full(len(source), root)]),
        ]
    )
    needed_component = np.concatenate([start, link, end, source])
    return edges, job_of_components(network, damaged)[needed_component]
