"""What each figure of an earthquake means, and how it is shown."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.core import words
from ringmain.results.presentation import (
    Chart,
    MapLayer,
    Measure,
    Presentation,
    Ranking,
    TableView,
    higher,
    lower,
)
from ringmain.study import columns
from ringmain.study.study import Study

_ERROR = "0 if exact, a rigorous bound if bounded, the reach of a 95 % interval if sampled."
_INTERVAL = "The reach of a 95 % interval."
_METRICS = (
    Measure(
        "cut_set_trm",
        "Cut-set metric",
        "number",
        "One less the sum of the cut sets' probabilities (Eq. 5).",
    ),
    Measure(
        "farahmandfar_trm",
        "Farahmandfar's metric",
        "number",
        "Surviving pipes at a node over 4, by demand (Eq. 6).",
    ),
    Measure(
        "modified_trm", "Modified metric", "number", "The same over the node's own pipes (Eq. 7)."
    ),
    Measure(
        "betweenness_trm",
        "Betweenness metric",
        "number",
        "The share of pipes that survive, by betweenness (Eq. 9).",
    ),
)
_POINT = (
    Measure("magnitude", "Magnitude", "number", "Of the earthquake, if it was given by one."),
    Measure("mean_pgv", "Mean PGV", "velocity", "Peak ground velocity, averaged over the pipes."),
    Measure(
        "served_fraction",
        "Served",
        "share",
        "The mean share of demand that is delivered, by hydraulics.",
    ),
    Measure("served_fraction_error", "Error of served", "share", _INTERVAL),
    Measure(
        "connected_fraction",
        "Connected demand",
        "share",
        "The mean share that has an undamaged path to a source.",
    ),
    Measure("connected_fraction_error", "Error of connected", "share", _ERROR),
    Measure(
        "connectivity",
        "Connectivity",
        "probability",
        "The chance that every node has an undamaged path.",
    ),
    Measure("connectivity_error", "Error of connectivity", "number", _ERROR),
    *_METRICS,
    Measure(
        "cut_set_is_probability",
        "Cut-set metric is valid",
        "flag",
        "Whether it is still 0 or more.",
    ),
    columns.METHOD[0],
    Measure(
        "unsolved", "Unsolved", "count", "Scenarios without a solution. They are never scored."
    ),
)
_DISCHARGE = Measure(
    "discharge", "Discharge", "flow", "What leaks and breaks let out. It is no part of demand."
)
_OF_SERVICE = (
    Measure("served_fraction_low", "Served at worst", "share", "5 % of the scenarios serve less."),
    Measure("served_fraction_high", "Served at best", "share", "5 % of the scenarios serve more."),
    Measure(
        "intact_served_fraction",
        "Served when intact",
        "share",
        "The share of demand with no damage.",
    ),
    _DISCHARGE,
    Measure("discharge_error", "Error of discharge", "flow", _INTERVAL),
)
OF_SERVICE = tuple(measure.name for measure in _OF_SERVICE)
_TABLE_1 = (
    Measure("nodes", "Nodes", "count", "Junctions that are no source."),
    Measure("pipes", "Pipes", "count", "Those at sources included."),
    Measure("mean_degree", "Mean degree", "number", "Pipes at one of those nodes."),
    Measure("mean_length", "Mean length", "length", "Of a pipe."),
    Measure("meshedness", "Meshedness", "number", "From those counts (Eq. 14)."),
)
_REPAIRS = Measure("expected_repairs", "Expected repairs", "number", "Repair rate times length.")
_SUMMARY = (
    *_POINT,
    *_OF_SERVICE,
    columns.error_of_estimate("betweenness_trm", "Betweenness metric"),
    Measure("max_pgv", "Largest PGV", "velocity", "At any node or link."),
    _REPAIRS,
    Measure(
        "expected_damaged",
        "Expected damaged",
        "number",
        "The sum of the assets' failure probabilities.",
    ),
    Measure("cut_sets", "Cut sets", "count", "The minimal cut sets in Eq. 5."),
    Measure(
        "cut_set_order",
        "Order searched",
        "count",
        "The order up to which their search was complete.",
    ),
    *_TABLE_1,
    Measure(
        "scenarios", "Scenarios", "count", "The patterns of damage that were drawn and solved."
    ),
    *columns.METHOD[1:],
    columns.SOURCES,
    columns.DEMAND,
    columns.MIN_PRESSURE,
)
_SHAKEN = (
    Measure(
        "risk",
        "Risk",
        "flow",
        "The connected demand that would be gained if it could not be damaged.",
    ),
    Measure(
        "failure_probability",
        "Failure probability",
        "probability",
        "That the earthquake damages it (Eq. 3).",
    ),
    Measure("pgv", "PGV", "velocity", "Peak ground velocity; of a link, at its middle."),
    Measure("distance", "Distance", "length", "From the epicentre, along the ground."),
)
_TABLES = (
    TableView(
        "links", "Links",
        (
            *columns.LINK[:2],
            *_SHAKEN,
            Measure("k1", "K1", "number", "The ALA's factor for material, joints, diameter and soil."),
            Measure("repairs_per_km", "Repairs per km", "number", "The repair rate (Eq. 2)."),
            _REPAIRS,
            Measure("betweenness", "Betweenness", "number", "The share of all shortest paths that use it (Eq. 8)."),
            columns.error_of_estimate("betweenness", "Betweenness"),
            *columns.LINK[2:-1],
        ),
        "link", sort_by="risk", brief=("kind", "length", "pgv", "k1", "failure_probability", "risk"),
    ),
    TableView(
        "nodes", "Nodes",
        (
            *columns.NODE,
            Measure("service_lost", "Service lost", "share", "The mean share of its demand that it does not get."),
            Measure("service_lost_error", "Its error", "share", _INTERVAL),
            Measure("reachability", "Reachability", "probability", "Probability of an undamaged path to a source."),
            Measure("unreachability", "Unreachability", "probability", "Probability of no such path."),
            Measure("reachability_error", "Its error", "number", _ERROR),
            *_SHAKEN,
        ),
        "node", sort_by="unreachability", brief=("kind", "demand", "pgv", "service_lost", "unreachability"),
    ),
    TableView("curves", "Curves", _POINT, key=("mean_pgv",)),
    TableView(
        "scenarios", "Scenarios",
        (
            Measure("id", "Scenario", "text", "Its number, by which `repair` can draw it again."),
            Measure("served_fraction", "Served", "share", "Delivered over required demand."),
            _DISCHARGE,
            Measure("damaged", "Damaged", "count", "Assets with any damage."),
            Measure("closed", "Out of service", "count", "Those that pass no water."),
            Measure("leaks", "Leaks", "count", "In the other pipes."),
            Measure("status", "Status", "text", "Solved or unsolved."),
        ),
        sort_by="damaged",
    ),
)  # fmt: skip
_RANKINGS = (
    Ranking(
        "Links to strengthen first",
        "links",
        "risk",
        ("id", "kind", "pgv", "failure_probability", "risk"),
    ),
    Ranking(
        "Tanks and sources to strengthen",
        "nodes",
        "risk",
        ("id", "kind", "pgv", "failure_probability", "risk"),
    ),
    Ranking(
        "Customers who lose most",
        "nodes",
        "service_lost",
        ("id", "demand", "service_lost", "unreachability"),
    ),
)
_MAPS = (
    MapLayer("service_lost", "Loss of service", "nodes", "service_lost"),
    MapLayer(
        "failure_probability",
        "Failure probability",
        "links",
        "failure_probability",
        log=True,
        decades=3,
    ),
    MapLayer("pgv", "Shaking", "links", "pgv", from_least=True),
    MapLayer(
        "unreachability",
        "Chance of no path",
        "nodes",
        "unreachability",
        log=True,
        decades=3,
        certain=1.0,
    ),
    MapLayer("risk", "Gain from strengthening", "links", "risk", log=True, decades=3),
)
_TRENDS = (
    higher("served_fraction", error="served_fraction_error", noise=1e-5)
    | higher("connected_fraction", error="connected_fraction_error")
    | higher("connectivity", error="connectivity_error")
    | higher(*(metric.name for metric in _METRICS))
    | higher("betweenness_trm", error="betweenness_trm_error")
    | lower("discharge", error="discharge_error", noise=1e-5)
    | lower("service_lost", error="service_lost_error", noise=1e-4)
    | lower("unreachability", error="reachability_error")
    | lower("failure_probability", "expected_repairs", "expected_damaged", "unsolved")
)


def present(
    study: Study, summary: dict[str, Any], tables: dict[str, dict[str, Any]], findings: list[str]
) -> Presentation:
    truth = tuple(
        n
        for n in ("served_fraction", "connected_fraction", "connectivity")
        if n in tables.get("curves", ())
    )
    charts = tuple(
        Chart(
            f"{name}_by_{x.removeprefix('mean_')}",
            f"{title} against {noun}",
            "curves",
            x,
            y,
            label,
            marker=summary[x],
            floor=0.0,
        )
        for x, noun in (("magnitude", "the magnitude"), ("mean_pgv", "the shaking"))
        for name, title, y, label in (
            ("service", "Service", truth, "Share or probability"),
            (
                "metrics",
                "The paper's metrics",
                (*(metric.name for metric in _METRICS), "connectivity"),
                "Metric",
            ),
        )
    )
    headline = {
        "served_fraction": f"± {words.percent(summary['served_fraction_error'])}, sampled"
        if summary["scenarios"]
        else "",
        "connectivity": columns.quality(summary["method"], summary["connectivity_error"]),
        "expected_repairs": "",
        "betweenness_trm": "",
    }
    return Presentation(
        title="Earthquake",
        subject=columns.subject(study),
        findings=tuple(findings),
        assumptions=tuple(study.assumptions),
        summary=_SUMMARY,
        headline={name: text for name, text in headline.items() if not np.isnan(summary[name])},
        tables=_TABLES,
        rankings=_RANKINGS,
        maps=tuple(
            layer
            for layer in _MAPS
            if layer.name != "pgv" or summary["max_pgv"] > summary["mean_pgv"] * 1.0001
        ),
        charts=charts,
        lists={"The paper's metrics": _METRICS, "The network's shape": _TABLE_1},
        trends=_TRENDS,
    ).narrowed(tables)
