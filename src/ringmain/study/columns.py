"""The columns and figures that many analyses have: how they are declared, and their values."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.core import words
from ringmain.model.network import Network
from ringmain.results.presentation import Measure
from ringmain.study.pressure import ServicePressure
from ringmain.study.snapshot import Snapshot
from ringmain.study.sources import Sources

NODE_NAME = (
    Measure("id", "Node", "text", "The node's ID in the model."),
    Measure("kind", "Kind", "text", "Junction, reservoir or tank."),
)
NODE_SUPPLY = (
    Measure("is_source", "Source", "flag", "Whether the node counts as a source."),
    Measure("demand", "Demand", "flow", "Demand required at the snapshot; negative for an inflow."),
)
PRESSURE = Measure(
    "pressure", "Pressure", "pressure", "Pressure in the intact network at the snapshot."
)
NODE = (*NODE_NAME, *NODE_SUPPLY, PRESSURE)

LINK_NAME = (
    Measure("id", "Link", "text", "The link's ID in the model."),
    Measure("kind", "Kind", "text", "Pipe, pump or valve."),
)
LINK_SHAPE = (
    Measure("start_node", "From", "text", "The node at which the link starts."),
    Measure("end_node", "To", "text", "The node at which the link ends."),
    Measure("length", "Length", "length", "Length of a pipe."),
    Measure("diameter", "Diameter", "diameter", "Diameter of a pipe or valve."),
)
FAILURE_PROBABILITY = Measure(
    "failure_probability",
    "Failure probability",
    "probability",
    "Probability of being out of service.",
)
LINK = (*LINK_NAME, *LINK_SHAPE, FAILURE_PROBABILITY)

TODINI = (
    Measure(
        "todini",
        "Todini index",
        "number",
        "Surplus power at customers over the spare power of reservoirs and pumps. Tanks are left "
        "out, so it can exceed 1 while they drain.",
    ),
    Measure(
        "todini_with_tanks",
        "Todini index with tanks",
        "number",
        "Share of the spare power that reaches customers, with signed tank flows counted.",
    ),
)
UNSOLVED = Measure(
    "unsolved", "Unsolved", "count", "Outages without a solution. They are never scored."
)
SOLVING = (
    UNSOLVED,
    Measure("engine", "Engine", "text", "The solver: ringmain or epanet."),
)
METHOD = Measure(
    "method", "Method", "text", "How the probabilities were found: exact, bounded or sampled."
)
SAMPLING = (
    Measure("samples", "Samples", "count", "The number of states drawn, if sampled."),
    Measure("seed", "Seed", "count", "The seed, if sampled."),
)
SOURCES = Measure("sources", "Sources", "text", "The nodes that count as sources.")
DEMAND = Measure(
    "total_demand", "Total demand", "flow", "The sum of the positive demands at the snapshot."
)
MIN_PRESSURE = Measure(
    "min_pressure", "Minimum pressure", "pressure", "The pressure that service requires."
)


def node_columns(network: Network, snapshot: Snapshot, sources: Sources) -> dict[str, Any]:
    """Return the values of `NODE` but the pressure, to start a table of nodes with."""
    return {
        "id": network.nodes.ids,
        "kind": network.nodes.kind,
        "is_source": sources.is_source,
        "demand": snapshot.demand,
    }


def link_columns(network: Network) -> dict[str, Any]:
    """Return the values of `LINK` but the failure probability, to start a table of links with."""
    links = network.links
    node_ids = np.array(network.nodes.ids, dtype=object)
    return {
        "id": links.ids,
        "kind": links.kind,
        "start_node": node_ids[links.start].tolist(),
        "end_node": node_ids[links.end].tolist(),
        "length": links.length,
        "diameter": links.diameter,
    }


def common_figures(
    snapshot: Snapshot, sources: Sources, pressure: ServicePressure | None = None
) -> dict[str, Any]:
    """Return the values of `SOURCES`, `DEMAND` and `MIN_PRESSURE`, to start a summary with."""
    return {
        "sources": list(sources.ids),
        "total_demand": snapshot.total_demand,
        "min_pressure": pressure.required if pressure else None,
    }


def quality(method: str, error: float) -> str:
    """Say in a few words, for a headline figure, how good a probability is."""
    if method == "exact":
        return "exact"
    if method == "bounded":
        return f"within {words.number(error, 2)}"
    return f"± {words.number(error, 2)}, sampled"


def subject(network: Network) -> str:
    """Name the model for a report's heading."""
    if network.title:
        return f"{network.file.name}, {network.title}"
    return network.file.name


def error_of_estimate(name: str, label: str) -> Measure:
    """Declare the error of the sampled figure that has this name and label."""
    meaning = "The reach of a 95 % interval; 0 if it is exact."
    return Measure(f"{name}_error", f"{label}: error", "number", meaning)
