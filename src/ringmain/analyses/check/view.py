"""What each figure of `check` means, and how it is shown."""

from __future__ import annotations

from collections.abc import Sequence

from ringmain.model.network import Network
from ringmain.results.presentation import MapLayer, Measure, Presentation, TableView, higher, lower
from ringmain.study import columns

KINDS = ("junction", "reservoir", "tank", "pipe", "pump", "valve")
_SUMMARY = (
    Measure("nodes", "Nodes", "count", "Junctions, reservoirs and tanks."),
    Measure("links", "Links", "count", "Pipes, pumps and valves."),
    *(
        Measure(f"{kind}s", f"{kind.title()}s", "count", f"The number of {kind}s.")
        for kind in KINDS
    ),
    Measure("pipe_length", "Pipe length", "length", "The length of all pipes."),
    columns.DEMAND,
    columns.SOURCES,
    columns.MIN_PRESSURE,
    Measure(
        "solved", "Solved", "flag", "Whether the intact model has a steady state at the snapshot."
    ),
    Measure(
        "epanet_solved",
        "Solved by EPANET",
        "flag",
        "Whether EPANET converges with the same law of demand. Null if it was not run.",
    ),
    Measure(
        "epanet_agrees",
        "EPANET agrees",
        "flag",
        "Whether EPANET supplies the same nodes, with heads within 0.01 m and flows within 0.1 % "
        "of the largest flow.",
    ),
    Measure(
        "epanet_head_difference",
        "Head difference from EPANET",
        "length",
        "The largest difference at a node that has a head in both.",
    ),
    Measure(
        "epanet_flow_difference",
        "Flow difference from EPANET",
        "flow",
        "The largest difference in a link.",
    ),
)
_NODES = TableView(
    "nodes",
    "Nodes",
    (
        *columns.NODE,
        Measure("elevation", "Elevation", "length", "Elevation, or a reservoir's head."),
        Measure("head", "Head", "length", "Hydraulic head at the snapshot."),
        columns.FAILURE_PROBABILITY,
    ),
    element="node",
    brief=("kind", "demand", "pressure"),
)
_LINKS = TableView(
    "links",
    "Links",
    (
        *columns.LINK,
        Measure(
            "probability_origin", "Taken from", "text", "Where the failure probability comes from."
        ),
        Measure("flow", "Flow", "flow", "Flow from start to end at the snapshot."),
    ),
    element="link",
    brief=("kind", "diameter", "failure_probability", "flow"),
)
_MAP = MapLayer(
    "failure_probability",
    "Failure probability",
    table="links",
    column="failure_probability",
    log=True,
)
_TRENDS = higher("pressure", noise=1e-4) | lower("failure_probability")


def present(network: Network, findings: Sequence[str]) -> Presentation:
    """Declare how the result is shown."""
    return Presentation(
        title="Input check",
        subject=columns.subject(network),
        findings=tuple(findings),
        summary=_SUMMARY,
        headline={"nodes": "", "links": "", "pipe_length": "", "total_demand": ""},
        tables=(_LINKS, _NODES),
        maps=(_MAP,),
        trends=_TRENDS,
    )
