"""What each figure of the outages means, and how it is shown."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ringmain.core import words
from ringmain.core.arrays import Ints
from ringmain.results.presentation import (
    Chart,
    MapLayer,
    Measure,
    Presentation,
    Ranking,
    TableView,
    higher,
    later,
    lower,
)
from ringmain.study import columns
from ringmain.study.study import Study

_SERVED = Measure(
    "served_fraction", "Served", "share", "Delivered over required demand of the whole network."
)
_RESULTS = (
    _SERVED,
    Measure("shortfall", "Shortfall", "flow", "What customers lose against the intact network; gains of others aside."),
    Measure("volume_lost", "Volume lost", "volume", "The shortfall over the whole duration."),
    Measure("time_to_shortfall", "First shortfall", "time", "Time until some node loses 1 % of its demand."),
    Measure("nodes_cut_off", "Nodes cut off", "count", "Junctions that the outage leaves with no path to water."),
    Measure(
        "nodes_low_pressure", "Nodes at low pressure", "count",
        "Customers that keep a path, but fall under the minimum pressure, or were under it and lose 1 % of demand.",
    ),
    Measure("lowest_pressure", "Lowest pressure", "pressure", "Among customers that are not cut off."),
    Measure("lowest_pressure_node", "At node", "text", "Where that pressure is."),
    Measure("critical_affected", "Critical affected", "count", "Critical customers cut off or at low pressure."),
    Measure("critical_customers", "Critical customers", "text", "Their nodes."),
)  # fmt: skip
OF_SHOWN = tuple(measure.name for measure in _RESULTS)
_OUTAGE = (
    *_RESULTS,
    Measure("risk", "Risk", "flow", "Shortfall times failure probability."),
    Measure(
        "status",
        "Status",
        "text",
        "Solved, unsolved or not tried. Only a solved outage has figures.",
    ),
)
_CHANCE = columns.LINK[-1]
_SEGMENT = Measure("segment", "Segment", "text", "The valve segment that it belongs to.")
_TIME = Measure("time", "Time into the outage", "time", "Time since the outage began.")
_TANK = Measure("id", "Tank", "text", "The tank's ID in the model.")
SUMMARY = (
    Measure(
        "outage",
        "Outage shown",
        "text",
        "That of --fail, or else the worst. The next ten figures are its own.",
    ),
    replace(_SERVED, label="Served in that outage"),
    *_RESULTS[1:],
    Measure(
        "intact_served_fraction",
        "Served when intact",
        "share",
        "The share of demand with nothing failed.",
    ),
    Measure("outages", "Outages tried", "count", "The number of outages, in all tables."),
    Measure(
        "harmful_outages",
        "Harmful outages",
        "count",
        "Those that take water, and cut off or starve some node.",
    ),
    Measure(
        "expected_shortfall",
        "Expected shortfall",
        "flow",
        "The sum of the risks of single links and facilities.",
    ),
    *columns.SOLVING,
    Measure(
        "duration", "Duration", "time", "How long each outage lasts, if it is followed over time."
    ),
    columns.SOURCES,
    columns.DEMAND,
    columns.MIN_PRESSURE,
)
_BRIEF = ("served_fraction", "shortfall", "volume_lost", "time_to_shortfall", "nodes_cut_off", "nodes_low_pressure",
          "lowest_pressure", "critical_customers")  # fmt: skip
TABLES = (
    TableView(
        "combination", "Combination", (Measure("id", "Outage of", "text", "The assets of --fail."), *_OUTAGE, _CHANCE),
        brief=_BRIEF,
    ),
    TableView(
        "links", "Links",
        (
            *columns.LINK[:2], *_OUTAGE, *columns.LINK[2:], _SEGMENT,
            Measure("segment_shortfall", "Shortfall of segment", "flow", "The shortfall with its segment isolated."),
            Measure("flow", "Flow", "flow", "In the intact network at the snapshot."),
            Measure("outage_flow", "Flow in outage", "flow", "As the outage shown begins."),
        ),
        "link", sort_by="shortfall", brief=("kind", "diameter", "segment", "status", *_BRIEF),
    ),
    TableView("facilities", "Tanks and sources", (*columns.NODE[:2], *_OUTAGE, _CHANCE), sort_by="shortfall",
              brief=_BRIEF),
    TableView(
        "segments", "Segments",
        (
            Measure("id", "Segment", "text", "Segments are numbered in the order of their first links."),
            Measure("valves", "Valves", "count", "The number of valves that isolate it."),
            Measure("valves_to_close", "Valves to close", "text", "Each by its name, or by its link and node."),
            *_OUTAGE,
            Measure("nodes_cut_off_downstream", "Cut off downstream", "count", "Junctions cut off outside it."),
            replace(_CHANCE, meaning="Probability that one of its assets is out of service."),
            Measure("links", "Links", "text", "The links in it."),
            Measure("nodes", "Nodes", "text", "The nodes in it."),
        ),
        key=("links", "nodes"), sort_by="shortfall", brief=("valves_to_close", *_BRIEF, "nodes_cut_off_downstream"),
    ),
    TableView(
        "nodes", "Nodes",
        (
            *columns.NODE,
            Measure("is_critical", "Critical", "flag", "Whether it serves a critical customer."),
            Measure("served_fraction", "Served", "share", "The share of its demand that it gets when all is intact."),
            Measure("worst_outage", "Worst outage", "text", "The single asset whose failure takes most from it."),
            Measure("worst_outage_kind", "Its kind", "text", "Pipe, pump, valve, tank, reservoir or junction."),
            Measure("worst_loss", "Worst loss", "share", "The share of its demand that it then loses."),
            Measure("expected_shortfall", "Expected shortfall", "flow", "Loss times probability, over single assets."),
            Measure("outage_pressure", "Pressure in outage", "pressure", "Its lowest in the outage shown."),
            Measure("outage_loss", "Loss in outage", "share", "The share of its demand lost in the outage shown."),
            Measure("outage_shortfall", "Shortfall in outage", "flow", "That loss as a flow."),
            _SEGMENT,
            Measure("worst_segment", "Worst segment", "text", "The segment whose isolation takes most from it."),
            Measure("segment_expected_shortfall", "Expected by segments", "flow", "The same, over segments."),
        ),
        "node", sort_by="expected_shortfall",
        brief=("kind", "demand", "pressure", "worst_outage", "worst_loss", "expected_shortfall"),
    ),
    TableView(
        "tanks", "Tanks",
        (
            _TANK,
            Measure("level", "Level at start", "length", "As the outage shown begins."),
            Measure("lowest_level", "Lowest level", "length", "In the outage shown."),
            Measure("intact_lowest_level", "Lowest when intact", "length", "Over the same time with nothing failed."),
            Measure("time_to_empty", "Empty after", "time", "Time until it reaches its minimum level."),
            Measure("intact_time_to_empty", "Empty when intact", "time", "The same with nothing failed."),
        ),
    ),
    TableView(
        "timeline", "Timeline",
        (
            _TIME, replace(_SERVED, label="In the outage"),
            Measure("intact_served_fraction", "Intact", "share", "The same with nothing failed."),
        ),
        key=("time",),
    ),
    TableView(
        "tank_levels", "Tank levels",
        (
            _TANK, _TIME, Measure("level", "Level", "length", "In the outage shown."),
            Measure("intact_level", "Level when intact", "length", "With nothing failed."),
        ),
        key=("id", "time"),
    ),
)  # fmt: skip
_OF_SWEEP = [
    Ranking("Links with the highest risk", "links", "risk", ("id", "kind", "failure_probability", "shortfall", "risk")),
    Ranking("Links that affect critical customers", "links", "critical_affected",
            ("id", "kind", "critical_customers", "shortfall")),
    Ranking("Most exposed nodes", "nodes", "expected_shortfall",
            ("id", "demand", "worst_outage", "worst_loss", "expected_shortfall")),
]  # fmt: skip
_LOSERS = Ranking(
    "Nodes that lose most",
    "nodes",
    "outage_shortfall",
    ("id", "outage_shortfall", "outage_loss", "outage_pressure"),
)
_SEGMENT_MAP = MapLayer(
    "segments",
    "Shortfall if its segment is isolated",
    "links",
    "segment_shortfall",
    log=True,
    outages="segments",
)
_RISK_MAPS = (
    MapLayer("risk", "Risk: shortfall × probability", "links", "risk", log=True),
    MapLayer(
        "expected_shortfall",
        "Expected shortfall at the node",
        "nodes",
        "expected_shortfall",
        log=True,
    ),
)
_OF_ONE_OUTAGE = (
    *(
        "tanks",
        "timeline",
        "tank_levels",
        "outage_loss",
        "outage_shortfall",
        "outage_pressure",
        "outage_flow",
    ),
    *(f"summary.{name}" for name in OF_SHOWN),
)
_TRENDS = (
    lower(
        "shortfall",
        "volume_lost",
        "risk",
        "expected_shortfall",
        "worst_loss",
        "outage_loss",
        noise=1e-4,
    )
    | lower("segment_shortfall", "segment_expected_shortfall", noise=1e-4)
    | lower(
        "nodes_cut_off", "nodes_low_pressure", "critical_affected", "harmful_outages", "unsolved"
    )
    | higher("served_fraction", "intact_served_fraction", "level", "lowest_level", noise=1e-4)
    | later("time_to_shortfall", "time_to_empty")
)


def present(
    study: Study,
    summary: dict[str, Any],
    tables: dict[str, dict[str, Any]],
    findings: list[str],
    out: Ints,
) -> Presentation:
    """`out` are the links of the outage that is shown."""
    over_time, asked, shown = (
        bool(summary["duration"]),
        "combination" in tables,
        words.shorten(summary["outage"], 50),
    )
    hidden = () if over_time else ("volume_lost", "time_to_shortfall")
    views = tuple(
        replace(view, columns=tuple(c for c in view.columns if c.name not in hidden))
        for view in TABLES
    )
    harm = ("volume_lost", "time_to_shortfall") if over_time else ("shortfall",)
    figures = ("served_fraction", *harm, "nodes_cut_off", "nodes_low_pressure")
    rankings = [
        Ranking("Links whose outage costs most", "links", "shortfall", ("id", "kind", *figures)),
        Ranking("Tanks and sources", "facilities", "shortfall", ("id", "kind", *figures)),
        Ranking(
            "Segments whose isolation costs most",
            "segments",
            "shortfall",
            ("id", "valves", *figures),
        ),
    ]
    rankings = (
        [_LOSERS, *(replace(r, title=f"{r.title}, alone") for r in rankings)]
        if asked
        else rankings + _OF_SWEEP
    )
    loss = MapLayer(
        "outage",
        f"Demand lost with {shown} out",
        "nodes",
        "outage_loss",
        out_of_service=tuple(out.tolist()),
    )
    lost = MapLayer("shortfall", "Water lost if the link fails", "links", harm[0], log=True)
    maps = (loss, _SEGMENT_MAP) if asked else (lost, _SEGMENT_MAP, *_RISK_MAPS, loss)
    charts = (
        Chart("served", f"Demand served with {shown} out", "timeline", "time",
              ("served_fraction", "intact_served_fraction"), "Share of demand", style="steps"),
        Chart("tank_levels", f"Tank levels with {shown} out", "tank_levels", "time", ("level",),
              f"Level ({study.units.label('length')})", style="line", by="id"),
    )  # fmt: skip
    tried = f"of {summary['outages']:,}"
    return Presentation(
        title="Outages",
        subject=columns.subject(study),
        findings=tuple(findings),
        assumptions=tuple(study.assumptions),
        summary=SUMMARY,
        headline={
            "served_fraction": words.shorten(shown, 30),
            "intact_served_fraction": f"at {study.show(study.min_pressure, 'pressure')}",
            **({harm[0]: ""} if asked else {"harmful_outages": tried}),
            "unsolved": tried,
        },
        tables=views,
        rankings=tuple(rankings),
        maps=maps,
        charts=charts,
        trends=_TRENDS,
        particular={"outage": _OF_ONE_OUTAGE},
    ).narrowed(tables)
