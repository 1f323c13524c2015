"""Valve segments as outages: what is out of service when the valves round a failure are closed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.analyses.outages.cases import Cases
from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.core.errors import InputError
from ringmain.graph.segments import Segments, find_segments
from ringmain.model.network import Network
from ringmain.study.closures import grouped
from ringmain.study.failures import FailureData
from ringmain.study.inputs import Inputs
from ringmain.study.notes import Notes


class IsolationValves(NamedTuple):
    """Each valve sits on a link, at one of its ends."""

    names: list[str]
    link: Ints
    node: Ints

    def segments(self, network: Network) -> Segments:
        """Find the parts of the network that lie between these valves."""
        places = np.column_stack([self.link, self.node])
        return find_segments(len(network.nodes), network.links.start, network.links.end, places)


class SegmentCases(NamedTuple):
    """An outage for each segment, and what describes it."""

    cases: Cases
    segments: Segments
    valves_to_close: list[list[str]]
    """By segment: the names of the valves on its boundary."""


def isolation_valves(inputs: Inputs) -> IsolationValves:
    """Take the valves of the valve table, or else the model's own."""
    links = inputs.network.links
    nodes = inputs.network.nodes
    listed = inputs.assets.valves
    if not listed:
        own = np.flatnonzero(links.kind == "valve")
        return IsolationValves([links.ids[link] for link in own], own, links.start[own])
    names = [
        name or f"{links.ids[link]} at {nodes.ids[node]}" for (link, node), name in listed.items()
    ]
    at_link, at_node = np.array(list(listed)).T
    return IsolationValves(names, at_link, at_node)


def segment_cases(inputs: Inputs, failures: FailureData, notes: Notes) -> SegmentCases:
    """List the segments. To isolate one closes its own links, and those of its boundary valves."""
    network = inputs.network
    valves = isolation_valves(inputs)
    if not valves.names:
        raise InputError(
            f"--segments: {network.file.name} has no valves, and the data list none. "
            "Give a table headed link,node with --data."
        )
    count = words.count(len(valves.names), "valve")
    if inputs.assets.valves:
        notes.assumptions.append(f"Segments lie between the {count} of the valve table.")
    else:
        notes.assumptions.append(f"Segments lie between the model's own {count}.")

    segments = valves.segments(network)
    boundaries = _boundary_valves(valves, segments)
    closed_links = [
        np.union1d(own_links, valves.link[boundary])
        for own_links, boundary in zip(members(segments.of_link, segments), boundaries, strict=True)
    ]
    cases = Cases(
        table="segments",
        ids=[f"S{segment + 1}" for segment in range(segments.size)],
        kinds=["segment"] * segments.size,
        closed_links=closed_links,
        probability=_probability_of_any_failure(segments, failures),
        chosen=np.ones(segments.size, bool),
    )
    valves_to_close = [[valves.names[valve] for valve in boundary] for boundary in boundaries]
    return SegmentCases(cases, segments, valves_to_close)


def members(segment_of: Ints, segments: Segments) -> list[Ints]:
    """List the links, or the nodes, in each segment."""
    return grouped(segment_of, np.arange(len(segment_of)), segments.size)


def _boundary_valves(valves: IsolationValves, segments: Segments) -> list[Ints]:
    """List, by segment, the valves that have it on one side and another on the other."""
    link_side = segments.of_link[valves.link]
    node_side = segments.of_node[valves.node]
    bounding = np.flatnonzero(link_side != node_side)
    both_sides = np.column_stack([link_side[bounding], node_side[bounding]]).ravel()
    return grouped(both_sides, np.repeat(bounding, 2), segments.size)


def _probability_of_any_failure(segments: Segments, failures: FailureData) -> Floats:
    """Find the chance that some asset of each segment is out, by logarithms to keep its digits."""
    with np.errstate(divide="ignore"):  # an asset may be out for certain
        log_working = np.bincount(segments.of_link, np.log1p(-failures.links), segments.size)
        log_working += np.bincount(segments.of_node, np.log1p(-failures.nodes), segments.size)
    return np.asarray(0 - np.expm1(log_working))  # a plain minus would give -0
