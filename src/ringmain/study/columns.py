"""The columns that describe a node or a link in any analysis."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.core import words
from ringmain.results.presentation import Measure
from ringmain.study.study import Study

NODE = (
    Measure("id", "Node", "text", "The node's ID in the model."),
    Measure("kind", "Kind", "text", "Junction, reservoir or tank."),
    Measure("is_source", "Source", "flag", "Whether the node counts as a source."),
    Measure("demand", "Demand", "flow", "Demand required at the snapshot; negative for an inflow."),
    Measure("pressure", "Pressure", "pressure", "Pressure in the intact network at the snapshot."),
)
LINK = (
    Measure("id", "Link", "text", "The link's ID in the model."),
    Measure("kind", "Kind", "text", "Pipe, pump or valve."),
    Measure("start_node", "From", "text", "The node at which the link starts."),
    Measure("end_node", "To", "text", "The node at which the link ends."),
    Measure("length", "Length", "length", "Length of a pipe."),
    Measure("diameter", "Diameter", "diameter", "Diameter of a pipe or valve."),
    Measure(
        "failure_probability",
        "Failure probability",
        "probability",
        "Probability of being out of service.",
    ),
)
TODINI = (
    Measure(
        "todini",
        "Todini index",
        "number",
        "Share of the spare power that reaches customers; tanks left out.",
    ),
    Measure(
        "todini_with_tanks",
        "Todini index with tanks",
        "number",
        "Share of the spare power that reaches customers, with signed tank flows counted.",
    ),
)
SOLVING = (
    Measure("unsolved", "Unsolved", "count", "Outages without a solution. They are never scored."),
    Measure("engine", "Engine", "text", "The solver: ringmain or epanet."),
)
METHOD = (
    Measure(
        "method", "Method", "text", "How the probabilities were found: exact, bounded or sampled."
    ),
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


def node_columns(study: Study) -> dict[str, Any]:
    nodes = study.network.nodes
    return {
        "id": nodes.ids,
        "kind": nodes.kind,
        "is_source": study.sources,
        "demand": study.demand,
        "pressure": None if np.isnan(study.min_pressure) else study.pressure,
    }


def link_columns(study: Study) -> dict[str, Any]:
    links, node_ids = study.network.links, np.array(study.network.nodes.ids, dtype=object)
    return {
        "id": links.ids,
        "kind": links.kind,
        "start_node": node_ids[links.start].tolist(),
        "end_node": node_ids[links.end].tolist(),
        "length": links.length,
        "diameter": links.diameter,
        "failure_probability": getattr(study, "link_failure", None),
    }


def common_summary(study: Study) -> dict[str, Any]:
    return {
        "sources": study.node_names(study.sources),
        "total_demand": np.maximum(study.demand, 0).sum(),
        "min_pressure": study.min_pressure,
    }


def quality(method: str, error: float) -> str:
    size = words.number(error, 2)
    return {"exact": "exact", "bounded": f"within {size}", "sampled": f"± {size}, sampled"}[method]


def subject(study: Study) -> str:
    network = study.network
    return f"{network.file.name}, {network.title}" if network.title else network.file.name


def error_of_estimate(name: str, label: str) -> Measure:
    return Measure(
        f"{name}_error",
        f"{label}: error",
        "number",
        "The reach of a 95 % interval; 0 if it is exact.",
    )
