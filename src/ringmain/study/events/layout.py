"""What follows from the layout alone when links close: who has no path to water."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Ints
from ringmain.graph.cut_off import CutOffSearch
from ringmain.graph.supply_graph import SupplyGraph
from ringmain.model.network import Network
from ringmain.model.physics import (
    ACTIVE,
    CHECK_VALVE,
    FLOW,
    NO_NODE,
    PRV,
    PSV,
    PUMP,
    SETTING,
    STATUS,
    WHOLE_SYSTEM,
    Physics,
)
from ringmain.study.events.timeline import Timeline

_EMPTY = 1e-3  # of a tank's capacity


class Effect(NamedTuple):
    """What closing some links does to the paths."""

    cut_off: Ints  # the demand points that lose their last path
    is_dead_end: bool  # whether the rest of the network only loses their demand
    is_watched: bool  # whether a control or a rule looks at something that is closed or cut off


class Layout:
    """The paths from tanks, reservoirs and wells to the demand points.

    Attributes:
        has_reactions: Whether a control or a rule looks at a junction or a link.
    """

    travels_once = True

    def __init__(self, timeline: Timeline) -> None:
        network = timeline.network
        physics = timeline.physics
        self._point_of_node = np.full(len(network.nodes), -1)
        self._point_of_node[timeline.standards.nodes] = np.arange(len(timeline.standards.nodes))
        self._watched_nodes, self._watched_links = watched(network, physics)
        self.has_reactions = bool(self._watched_nodes.any() or self._watched_links.any())

        is_source = network.nodes.kind != "junction"
        never_fails = is_source.copy()
        storage = timeline.storage
        never_fails[storage.nodes] = storage.usable.min(axis=0) > _EMPTY * storage.capacity
        is_source[network.demands.wells] = True
        can_be_open = ~physics.always_closed
        # A regulator that is set open passes water both ways.
        regulates = np.isin(physics.link_type, (PRV, PSV)) & (physics.status == ACTIVE)
        never_reverses = np.isin(physics.link_type, (CHECK_VALVE, PUMP))
        never_reverses |= regulates & ~physics.is_operated
        self._possible = _search(network, is_source, can_be_open, never_reverses)
        stays_open = can_be_open & ~physics.is_operated
        self._lasting = _search(network, never_fails, stays_open, network.links.one_way)

    def effect_of(self, links: Ints) -> Effect:
        """Find what closing these links does, with every link open that can ever be."""
        nodes, attachments = self._possible.without(links)
        is_watched = self._watched_links[links].any() or self._watched_nodes[nodes].any()
        return Effect(self._points_among(nodes), attachments <= 1, bool(is_watched))

    def left_on_switched_links(self, links: Ints) -> Ints:
        """Return the points that are left with no path that is open and supplied at all times."""
        nodes, _ = self._lasting.without(links)
        return self._points_among(nodes)

    def _points_among(self, nodes: Ints) -> Ints:
        points = self._point_of_node[nodes]
        return np.sort(points[points >= 0])


def _search(network: Network, is_source: Bools, usable: Bools, one_way: Bools) -> CutOffSearch:
    links = network.links
    nothing_by_node = np.zeros(len(is_source))
    graph = SupplyGraph(
        start=links.start,
        end=links.end,
        one_way=one_way,
        link_failure=np.zeros(len(links)),
        source=is_source,
        node_failure=nothing_by_node,
        demand=nothing_by_node,
    )
    return CutOffSearch(graph, usable)


def watched(network: Network, physics: Physics) -> tuple[Bools, Bools]:
    """Mark the junctions and the links that controls and rules look at."""
    nodes = np.zeros(len(network.nodes), bool)
    links = np.zeros(len(network.links), bool)
    nodes[[control.node for control in physics.controls if control.node != NO_NODE]] = True
    for rule in physics.rules:
        for premise in rule.premises:
            if premise.variable in (FLOW, STATUS, SETTING):
                links[premise.subject] = True
            elif premise.subject != WHOLE_SYSTEM:
                nodes[premise.subject] = True
    return nodes & (network.nodes.kind == "junction"), links
