"""What each figure of resilience means, and how it is shown."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ringmain.core import words
from ringmain.results.presentation import (
    Chart,
    MapLayer,
    Measure,
    Presentation,
    Ranking,
    Solid,
    TableView,
    higher,
    lower,
)
from ringmain.study import columns
from ringmain.study.study import Study

_INTERVAL = "The reach of a 95 % interval."
_RESILIENCE = (
    Measure(
        "resilience",
        "Resilience",
        "share",
        "The share of scenarios that stay within all limits (Eq. 18 and 19).",
    ),
    Measure(
        "resilience_error",
        "Its error",
        "share",
        "The reach of a 95 % interval, and the share that is unsolved.",
    ),
)
_LIMITS = (
    Measure("min_performance", "Least performance", "share", "The limit on performance."),
    Measure("max_time", "Longest recovery", "period", "The limit on time."),
    Measure("max_cost", "Highest cost", "number", "The limit on cost."),
)
_ROBUSTNESS = Measure(
    "robustness",
    "Robustness",
    "share",
    "The plain mean of performance: water delivered over normal.",
)
_WEIGHTED = Measure(
    "weighted_robustness",
    "Weighted robustness",
    "share",
    "By the scenarios' probabilities (Eq. 11).",
)
_TIME = Measure("recovery_time", "Recovery time", "period", "Until the last repair ends.")
_COST = Measure(
    "recovery_cost",
    "Recovery cost",
    "number",
    "Of the repairs and the lost revenue, in the currency.",
)
_MEANS = (
    _ROBUSTNESS,
    _WEIGHTED,
    Measure(
        "effective_sample_size",
        "Effective sample size",
        "number",
        "Equal scenarios that the weighted ones are worth.",
    ),
    replace(_TIME, label="Mean recovery time", meaning="The plain mean."),
    Measure(
        "weighted_recovery_time", "Weighted recovery time", "period", "With the weights of Eq. 11."
    ),
    replace(_COST, label="Mean recovery cost", meaning="The plain mean."),
    Measure(
        "weighted_recovery_cost", "Weighted recovery cost", "number", "With the weights of Eq. 11."
    ),
)
_BROKEN = tuple(
    Measure(
        f"breaks_{name}", f"Break the limit of {name}", "share", "The share of scenarios that do."
    )
    for name in ("performance", "time", "cost")
)
_OF_CRITICAL = (
    Measure(
        "critical_resilience",
        "For critical customers",
        "share",
        "The share in which each keeps its own limits.",
    ),
    Measure("critical_resilience_error", "Its error", "share", _INTERVAL),
    Measure("joint_resilience", "For all", "share", "The share in which they and the network do."),
    Measure(
        "critical_performance",
        "Least for the critical",
        "share",
        "The limit on what each of them gets.",
    ),
    Measure(
        "critical_time",
        "Longest for the critical",
        "period",
        "The limit on how long each goes short.",
    ),
)
OF_CRITICAL = tuple(measure.name for measure in _OF_CRITICAL)
_SUMMARY = (
    *_RESILIENCE,
    *_MEANS,
    Measure("robustness_error", "Error of robustness", "share", _INTERVAL),
    Measure(
        "weighted_robustness_error",
        "Error of the weighted",
        "share",
        "The same, from the effective sample size.",
    ),
    Measure("recovery_time_error", "Error of the mean time", "period", _INTERVAL),
    Measure("recovery_cost_error", "Error of the mean cost", "number", _INTERVAL),
    *_LIMITS,
    *_BROKEN,
    *_OF_CRITICAL,
    Measure("currency", "Currency", "text", "Of every cost."),
    Measure("hazard", "Hazard", "text", "Flood, ageing, attack or quake."),
    Measure("scenarios", "Scenarios", "count", "Drawn or listed."),
    Measure(
        "max_failures",
        "Most failures",
        "count",
        "Assets drawn in the largest scenario of the power law.",
    ),
    Measure("can_fail", "Assets that can fail", "count", "Those in groups 0 to 9."),
    Measure("scenario_shown", "Scenario shown", "text", "The one whose repairs were scheduled."),
    replace(columns.SOLVING[0], meaning="Scenarios without a solution. They are never scored."),
    columns.SOLVING[1],
    Measure("seed", "Seed", "count", "For drawing scenarios."),
    columns.DEMAND,
    columns.MIN_PRESSURE,
)
_CHANCE = Measure(
    "failure_probability",
    "Failure probability",
    "probability",
    "Its weight in the urn, and in Eq. 11.",
)
_ASSET = (
    Measure(
        "group",
        "Group",
        "count",
        "From 0, which always fails, to 10, which never does (Table 3.1).",
    ),
    _CHANCE,
    Measure(
        "blame",
        "Blame",
        "share",
        "Its part of the scenarios that break a limit. All add up to one less resilience.",
    ),
    Measure("failed_in", "Failed in", "count", "The scenarios in which it fails."),
    replace(_TIME, meaning="The expected time to restore it."),
    replace(_COST, meaning="The expected cost of that."),
)
_BRIEF = ("kind", *(measure.name for measure in _ASSET))
_CURVE = (
    Measure("time", "Time", "period", "Since the event."),
    Measure("linear", "Linear", "number", "Functionality by Eq. 15."),
    Measure("trigonometric", "Trigonometric", "number", "With a slow start (Eq. 16)."),
    Measure("exponential", "Exponential", "number", "With a fast start (Eq. 17)."),
    Measure(
        "schedule",
        "Actual schedule",
        "number",
        "By hydraulics, with the repairs in an optimised order.",
    ),
)
_TABLES = (
    TableView(
        "scenarios", "Scenarios",
        (
            Measure("id", "Scenario", "text", "Its number, or its name in your matrix."),
            Measure("failures", "Failures", "count", "The assets that fail."),
            Measure("performance", "Performance", "share", "Water delivered over that of the intact network."),
            _TIME, _COST,
            Measure("is_resilient", "Within limits", "flag", "Whether it keeps all three of the network's."),
            Measure("critical_performance", "Critical performance", "share",
                    "That of the worst-off critical customer."),
            Measure("lost_revenue", "Lost revenue", "number", "The part of the cost that is water not sold."),
            Measure("weight", "Weight", "number", "Its share of the weight in Eq. 11."),
            Measure("log_probability", "Log of probability", "number", "Natural, of its failed assets' multiplied."),
            Measure("failures_per_km", "Failures per km", "number", "Over the length of all pipes."),
            Measure("equivalent_pgv", "Equivalent PGV", "velocity",
                    "Shaking that breaks as many, by the thesis's curve."),
            Measure("status", "Status", "text", "Solved or unsolved."),
            Measure("failed", "Failed assets", "text", "As `outages --fail` takes them."),
        ),
    ),
    TableView(
        "drivers", "Drivers",
        (
            Measure("id", "Asset", "text", "One that has a part in some bad scenario."),
            Measure("kind", "Kind", "text", "Pipe, pump, valve, tank, reservoir or junction."),
            Measure("mostly_by", "Mostly by", "text", "The limit that most of its blame is for."),
            *_ASSET,
        ),
        sort_by="blame", key=("id", "kind"),
    ),
    TableView("critical", "Critical customers", (columns.NODE[0], *_RESILIENCE)),
    TableView(
        "groups", "Groups",
        (
            Measure("id", "Group", "text", "Of Table 3.1."), _CHANCE,
            Measure("links", "Links", "count", "In it."),
            Measure("nodes", "Nodes", "count", "In it."),
            Measure("failures", "Failures", "count", "Of its assets, in all scenarios."),
        ),
    ),
    TableView("links", "Links", (*columns.LINK[:2], *_ASSET, *columns.LINK[2:-1]), "link", _BRIEF, "blame"),
    TableView(
        "nodes", "Nodes",
        (
            *columns.NODE[:4],
            Measure("service_lost", "Service lost", "share", "The mean share of its demand that it does not get."),
            Measure("service_lost_error", "Its error", "share", _INTERVAL),
            *_ASSET,
        ),
        "node", (*_BRIEF[:4], "service_lost"), "service_lost",
    ),
    TableView("surface", "By time and cost", (*_LIMITS[1:], *_RESILIENCE), key=("max_time", "max_cost")),
    TableView("performance_limits", "By performance", (_LIMITS[0], *_RESILIENCE), key=("min_performance",)),
    TableView(
        "convergence", "Convergence",
        (Measure("scenarios", "Scenarios", "count", "Taken in a shuffled order."), _ROBUSTNESS, _WEIGHTED,
         _RESILIENCE[0]),
        key=("scenarios",),
    ),
    TableView("functionality", "Mean recovery", _CURVE[:-1], key=("time",)),
    TableView("schedule", "One recovery", _CURVE, key=("time",)),
)  # fmt: skip
_RANKINGS = (
    Ranking(
        "Assets that drive the bad scenarios",
        "drivers",
        "blame",
        ("id", "kind", "group", "blame", "mostly_by", "failed_in"),
    ),
    Ranking(
        "The largest scenarios",
        "scenarios",
        "failures",
        ("id", "failures", "performance", "recovery_time", "recovery_cost"),
    ),
    Ranking("Critical customers", "critical", "", ("id", "resilience", "resilience_error")),
)
_MAPS = (
    MapLayer("groups", "Groups of links", "links", "failure_probability", is_group=True),
    MapLayer("node_groups", "Groups of nodes", "nodes", "failure_probability", is_group=True),
    MapLayer("blame", "Blame for the bad scenarios", "links", "blame", log=True, decades=3),
    MapLayer("service_lost", "Loss of service", "nodes", "service_lost"),
)
_CLOUD = Solid(
    "cloud",
    "The resilience cloud",
    "scenarios",
    ("recovery_time", "recovery_cost", "performance"),
    flag="is_resilient",
)
_SOLIDS = (
    replace(_CLOUD, name="cloud_log", title="The resilience cloud, on log axes", log=True),
    _CLOUD,
    Solid(
        "surface",
        "Resilience by the limits of time and cost",
        "surface",
        ("max_time", "max_cost", "resilience"),
    ),
)
_TRENDS = (
    higher("resilience", error="resilience_error")
    | higher("critical_resilience", error="critical_resilience_error")
    | higher("robustness", error="robustness_error")
    | lower("recovery_time", error="recovery_time_error")
    | lower("recovery_cost", error="recovery_cost_error")
    | lower("service_lost", error="service_lost_error", noise=1e-4)
    | lower("failure_probability", "unsolved")
)


def present(
    study: Study,
    summary: dict[str, Any],
    tables: dict[str, dict[str, Any]],
    findings: list[str],
    assets: tuple[str, ...],
) -> Presentation:
    shapes = tuple(curve.name for curve in _CURVE[1:])
    charts = (
        Chart("matrix", "The scenario matrix", "scenarios", "failed", ("failures",), "Scenario",
              x_label="Assets that can fail, in the model's order", style="matrix", categories=assets),
        Chart("convergence", "How the estimates settle", "convergence", "scenarios",
              ("robustness", "weighted_robustness", "resilience"), "Estimate", style="line"),
        Chart("functionality", "Functionality in the mean scenario", "functionality", "time", shapes[:-1],
              "Performance", style="line"),
        Chart("schedule", f"Functionality in scenario {summary['scenario_shown']}", "schedule", "time", shapes,
              "Performance", style="line"),
        Chart("performance_limits", "Resilience by the limit of performance", "performance_limits", "min_performance",
              ("resilience",), "Probability", marker=summary["min_performance"]),
    )  # fmt: skip
    headline = {
        name: f"± {words.percent(summary[f'{name}_error'])}"
        for name in ("resilience", "robustness")
    }
    headline |= {"recovery_cost": summary["currency"], "unsolved": f"of {summary['scenarios']:,}"}
    failing = np.count_nonzero(tables["nodes"]["failure_probability"])
    maps = (_MAPS[0], *[replace(_MAPS[1], large=bool(failing <= 40))] * bool(failing), *_MAPS[2:])
    return Presentation(
        title="Resilience",
        subject=columns.subject(study),
        findings=tuple(findings),
        assumptions=tuple(study.assumptions),
        summary=_SUMMARY,
        headline=headline if summary["unsolved"] < summary["scenarios"] else {"unsolved": ""},
        tables=_TABLES,
        rankings=_RANKINGS,
        maps=maps,
        charts=charts,
        solids=_SOLIDS,
        lists={"Means over the scenarios": _MEANS, "Limits": (*_LIMITS, *_BROKEN)},
        trends=_TRENDS,
        particular={"scenario_shown": ("schedule",), "recovery_time": ("functionality",)},
    ).narrowed(tables)
