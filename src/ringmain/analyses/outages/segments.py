"""Valve segments as outages: what is out of service when the valves round a failure are closed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.analyses.outages.cases import Cases
from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.core.errors import InputError
from ringmain.graph.segments import Segments
from ringmain.study.closures import grouped
from ringmain.study.failures import FailureData
from ringmain.study.inputs import Inputs
from ringmain.study.isolation import IsolationValves
from ringmain.study.notes import Notes


class SegmentCases(NamedTuple):
    """An outage for each segment, and what describes it."""

    cases: Cases
    segments: Segments
    valves_to_close: list[list[str]]
    """By segment: the names of the valves on its boundary."""


def isolation_valves(inputs: Inputs) -> IsolationValves:
    """Take the valves of the valve table, or else the model's own."""
    links = inputs.network.links
    listed = inputs.assets.valves
    if not listed:
        own = np.flatnonzero(links.kind == "valve")
        return IsolationValves([links.ids[link] for link in own], own, links.start[own])
    return IsolationValves.at(inputs.network, listed)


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
    boundaries = valves.boundaries(segments)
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


def _probability_of_any_failure(segments: Segments, failures: FailureData) -> Floats:
    """Find the chance that some asset of each segment is out, by logarithms to keep its digits."""
    with np.errstate(divide="ignore"):  # an asset may be out for certain
        log_working = np.bincount(segments.of_link, np.log1p(-failures.links), segments.size)
        log_working += np.bincount(segments.of_node, np.log1p(-failures.nodes), segments.size)
    return np.asarray(0 - np.expm1(log_working))  # a plain minus would give -0
