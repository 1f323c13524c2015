"""Validates a model and its data, and says what was read."""

from __future__ import annotations

import numpy as np

from ringmain.core import words
from ringmain.export.result import Result
from ringmain.results.presentation import MapLayer, Measure, Presentation, TableView, higher, lower
from ringmain.study import columns
from ringmain.study.inputs import Assets, Model
from ringmain.study.options import NetworkOptions
from ringmain.study.study import Study

_KINDS = ("junction", "reservoir", "tank", "pipe", "pump", "valve")
_SUMMARY = (
    Measure("nodes", "Nodes", "count", "Junctions, reservoirs and tanks."),
    Measure("links", "Links", "count", "Pipes, pumps and valves."),
    *(
        Measure(f"{kind}s", f"{kind.title()}s", "count", f"The number of {kind}s.")
        for kind in _KINDS
    ),
    Measure("pipe_length", "Pipe length", "length", "The length of all pipes."),
    columns.DEMAND,
    columns.SOURCES,
    columns.MIN_PRESSURE,
    Measure(
        "solved",
        "Solved by EPANET",
        "flag",
        "Whether EPANET solves the intact model at the snapshot.",
    ),
)
_NODES = (
    *columns.NODE,
    Measure("elevation", "Elevation", "length", "Elevation, or a reservoir's head."),
    Measure("head", "Head", "length", "Hydraulic head at the snapshot."),
    Measure(
        "failure_probability",
        "Failure probability",
        "probability",
        "Probability of being out of service.",
    ),
)
_LINKS = (
    *columns.LINK,
    Measure(
        "probability_origin", "Taken from", "text", "Where the failure probability comes from."
    ),
    Measure("flow", "Flow", "flow", "Flow from start to end at the snapshot."),
)
_TRENDS = higher("pressure", noise=1e-4) | lower("failure_probability")


def run(model: Model, assets: Assets, options: NetworkOptions) -> Result:
    study = Study(model, assets, options)
    network, graph, snapshot = study.network, study.graph, study.snapshot
    nodes, links = network.nodes, network.links
    study.note_unsupplied(network.connected_to(study.sources, study.usable))
    counts = {kind: int(np.sum(nodes.kind == kind) + np.sum(links.kind == kind)) for kind in _KINDS}
    summary = columns.common_summary(study) | {f"{kind}s": count for kind, count in counts.items()}
    summary |= {"nodes": len(nodes), "links": len(links), "pipe_length": np.nansum(links.length)}
    summary["solved"] = snapshot is not None
    tables = {
        "nodes": columns.node_columns(study)
        | {"elevation": nodes.elevation, "failure_probability": graph.node_failure}
        | {"head": snapshot.head if snapshot else np.nan},
        "links": columns.link_columns(study)
        | {
            "probability_origin": study.failure_origin,
            "flow": snapshot.flow if snapshot else np.nan,
        },
    }
    findings = [
        f"The model has {words.listing([words.count(n, kind) for kind, n in counts.items() if n])}.",
        f"Its flows are in {network.units.label('flow')} and its pressures in {network.units.label('pressure')}; "
        f"it runs for {words.clock(network.duration)} hours.",
        *([f"Read {table}." for table in study.assets.tables] or ["No asset data was read."]),
        *study.assumptions[1:-1],
    ]
    served = study.pressure[(study.demand > 0) & ~np.isnan(study.pressure)]
    if len(served):
        low, high = (study.show(value, "pressure") for value in (served.min(), served.max()))
        findings.append(
            f"At {words.clock(study.at)}, pressures at nodes with demand run from {low} to {high}."
        )
    presentation = Presentation(
        title="Input check",
        subject=columns.subject(study),
        findings=tuple(findings),
        assumptions=tuple(study.assumptions),
        summary=_SUMMARY,
        headline=dict.fromkeys(("nodes", "links", "pipe_length", "total_demand"), ""),
        tables=(
            TableView(
                "links",
                "Links",
                _LINKS,
                "link",
                ("kind", "diameter", "failure_probability", "flow"),
            ),
            TableView("nodes", "Nodes", _NODES, "node", ("kind", "demand", "pressure")),
        ),
        maps=(
            MapLayer(
                "failure_probability",
                "Failure probability",
                "links",
                "failure_probability",
                log=True,
            ),
        ),
        trends=_TRENDS,
    )
    return study.result("check", summary, tables, presentation)
