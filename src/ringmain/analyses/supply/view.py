"""What each figure of sufficient supply means, and how it is shown."""

from __future__ import annotations

from typing import Any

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

_ERROR = "Half the gap between the bounds, or the reach of a 95 % interval if sampled."
_FACTOR = Measure(
    "capacity_factor", "Capacity factor", "number", "It multiplies the capacities of pipes."
)
_BOUNDS = (
    Measure(
        "lower_bound",
        "Lower bound",
        "probability",
        "Rigorous, on the probability of sufficient supply.",
    ),
    Measure(
        "upper_bound",
        "Upper bound",
        "probability",
        "Rigorous, on the probability of sufficient supply.",
    ),
)
_SUMMARY = (
    Measure(
        "sufficient_supply",
        "Sufficient supply",
        "probability",
        "The chance that the links can carry every demand.",
    ),
    Measure("sufficient_supply_error", "Its error", "number", _ERROR),
    *_BOUNDS,
    Measure(
        "sampled_estimate", "Sampled estimate", "probability", "Made unless the result is exact."
    ),
    Measure("sampled_error", "Its error", "number", "The reach of a 95 % interval."),
    Measure(
        "connectivity",
        "Connectivity",
        "probability",
        "The chance that every node has a path to a source.",
    ),
    Measure("connectivity_error", "Its error", "number", "As in `assess`."),
    Measure(
        "hydraulic_supply",
        "By hydraulics",
        "probability",
        "The chance that every demand is met at pressure.",
    ),
    Measure(
        "hydraulic_supply_error", "Its error", "number", "The reach of a 95 % interval; 0 if exact."
    ),
    Measure(
        "hydraulic_lower_bound",
        "Its lower bound",
        "probability",
        "From the states that were listed and solved.",
    ),
    Measure(
        "hydraulic_upper_bound",
        "Its upper bound",
        "probability",
        "From the states that were listed and solved.",
    ),
    Measure(
        "unsolved",
        "Unsolved",
        "count",
        "Hydraulic states without a solution. They count neither way.",
    ),
    Measure(
        "unsupplied_demand",
        "Unsupplied demand",
        "flow",
        "What has no path even when intact, and is left out.",
    ),
    Measure(
        "intact_shortfall",
        "Intact shortfall",
        "flow",
        "The demand that no flow can meet with nothing failed.",
    ),
    Measure("bottleneck", "Bottleneck", "text", "The full links nearest to that demand."),
    Measure(
        "minimal_states",
        "Minimal feasible states",
        "count",
        "States that suffice, but not with one more failure.",
    ),
    _FACTOR,
    *columns.METHOD,
    columns.SOURCES,
    columns.DEMAND,
)
_TABLES = (
    TableView(
        "links", "Links",
        (
            *columns.LINK[:2],
            Measure("capacity", "Capacity", "flow", "With the capacity factor; empty if unlimited."),
            Measure("capacity_origin", "Taken from", "text", "Where the capacity comes from."),
            Measure("bottleneck_flow", "Flow in bottleneck", "flow", "Its capacity, if it is in the bottleneck."),
            Measure("limiting_probability", "Limits supply", "number", "The chance of a shortfall traced to it."),
            Measure("is_needed", "Needed", "flag", "Whether its failure alone causes a shortfall."),
            Measure("is_needed_hydraulically", "Needed by hydraulics", "flag", "The same by the hydraulic test."),
            Measure("shortfall", "Shortfall", "flow", "The demand that no flow can then meet."),
            Measure("demand_cut_off", "Demand cut off", "flow", "The part of it that has no path at all."),
            Measure("risk", "Risk", "flow", "Shortfall times failure probability."),
            Measure("share_of_states", "In minimal states", "share", "The share of them in which it works."),
            *columns.LINK[2:],
        ),
        "link", sort_by="limiting_probability",
        brief=("kind", "capacity", "capacity_origin", "limiting_probability", "shortfall", "is_needed_hydraulically"),
    ),
    TableView(
        "minimal_states", "Minimal feasible states",
        (
            Measure("id", "State", "text", "States are numbered from those with the most failures."),
            Measure("failed", "Out of service", "text", "Supply suffices without these, and without no more."),
            Measure("failures", "Failures", "count", "How many they are."),
        ),
        key=("failed",),
    ),
    TableView(
        "comparison", "Tests compared",
        (
            Measure("id", "Test", "text", "What a state must pass."),
            Measure("probability", "Probability", "probability", "The chance that it does."),
            Measure("error", "Error", "number", _ERROR),
            columns.METHOD[0],
        ),
    ),
    TableView("capacity_sensitivity", "Capacity factor", (_FACTOR, *_BOUNDS), key=("capacity_factor",)),
    TableView("nodes", "Nodes", columns.NODE[:4], "node", brief=("kind", "demand")),
)  # fmt: skip
_RANKINGS = (
    Ranking("The bottleneck", "links", "bottleneck_flow", ("id", "kind", "diameter", "capacity", "capacity_origin")),
    Ranking("Links whose capacity limits supply", "links", "limiting_probability",
            ("id", "kind", "capacity", "capacity_origin", "limiting_probability")),
    Ranking("Links that cannot be spared", "links", "risk", ("id", "kind", "shortfall", "demand_cut_off", "risk")),
    Ranking("Minimal feasible states", "minimal_states", "failures", ("id", "failed")),
    Ranking("The tests side by side", "comparison", "", ("id", "probability", "error", "method")),
)  # fmt: skip
_MAPS = (
    MapLayer("bottleneck", "The bottleneck of the intact network", "links", "bottleneck_flow"),
    MapLayer("shortfall", "Shortfall if the link fails", "links", "shortfall", log=True),
    MapLayer(
        "limiting",
        "Chance that its capacity limits supply",
        "links",
        "limiting_probability",
        log=True,
    ),
)
_TRENDS = (
    higher("sufficient_supply", error="sufficient_supply_error")
    | higher("connectivity", error="connectivity_error")
    | higher("hydraulic_supply", error="hydraulic_supply_error")
    | higher("probability", error="error")
    | lower(
        "intact_shortfall", "unsupplied_demand", "shortfall", "risk", "bottleneck_flow", "unsolved"
    )
)


def present(
    study: Study, summary: dict[str, Any], tables: dict[str, dict[str, Any]], findings: list[str]
) -> Presentation:
    headline = {
        "sufficient_supply": columns.quality(summary["method"], summary["sufficient_supply_error"])
    }
    for name, row in (("connectivity", 0), ("hydraulic_supply", 2)):
        if summary[name] is not None:
            headline[name] = columns.quality(
                tables["comparison"]["method"][row], summary[f"{name}_error"]
            )
    if summary["intact_shortfall"]:
        headline["intact_shortfall"] = ""
    elif summary["method"] != "exact":
        headline["lower_bound"] = (
            f"gap {words.number(summary['upper_bound'] - summary['lower_bound'], 2)}"
        )
    elif summary["minimal_states"]:
        headline["minimal_states"] = ""
    chart = Chart(
        "capacity_sensitivity", "Sufficient supply against the capacity of the pipes", "capacity_sensitivity",
        "capacity_factor", ("lower_bound", "upper_bound"), "Probability", marker=summary["capacity_factor"],
    )  # fmt: skip
    return Presentation(
        title="Sufficient supply",
        subject=columns.subject(study),
        findings=tuple(findings),
        assumptions=tuple(study.assumptions),
        summary=_SUMMARY,
        headline=headline,
        tables=_TABLES,
        rankings=_RANKINGS,
        maps=_MAPS,
        trends=_TRENDS,
        charts=(chart,),
    ).narrowed(tables)
