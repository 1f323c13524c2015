"""What each figure of a schedule means, and how it is shown."""

from __future__ import annotations

from dataclasses import replace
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

_FIGURES = (
    Measure(
        "service_lost",
        "Service lost",
        "time",
        "The area between the curve of functionality and its final level.",
    ),
    Measure(
        "resilience_obtained",
        "Resilience obtained",
        "time",
        "The area under that curve to the horizon (Eq. 10).",
    ),
    Measure(
        "time_to_restore",
        "Service back after",
        "time",
        "From then on it is within 1 % of its final level.",
    ),
    Measure("time_to_finish", "Repairs end after", "time", "When the last crew is done."),
)
_SUMMARY = (
    Measure("repairs", "Repairs", "count", "Damaged assets."),
    Measure("crews", "Crews", "count", "That work at once."),
    Measure("functionality", "Functionality", "text", "The measure that the repairs restore."),
    Measure(
        "strategy", "Strategy", "text", "The order that is scheduled: optimised, index or largest."
    ),
    *_FIGURES,
    Measure("horizon", "Horizon", "time", "The end of the slowest order that was compared."),
    Measure("initial_functionality", "Functionality at first", "number", "Before any repair."),
    Measure("final_functionality", "Functionality at last", "number", "After all."),
    Measure(
        "index_service_lost",
        "Lost by the index",
        "time",
        "The service lost in the order of the repair index.",
    ),
    Measure(
        "method", "Method", "text", "Whether the optimised order is exact, or from a heuristic."
    ),
    Measure(
        "possible_gain",
        "Possible gain",
        "time",
        "A bound on the service that any other order could save.",
    ),
    Measure("unsolved", "Unsolved", "count", "States without a solution. They are never scored."),
    columns.SOURCES,
    columns.DEMAND,
    columns.MIN_PRESSURE,
)
_JOB = (
    Measure("position", "Position", "count", "Its place in the order in which jobs are begun."),
    Measure("crew", "Crew", "text", "Who repairs it."),
    Measure("finish", "Finish", "time", "When it serves again."),
)
_TABLES = (
    TableView(
        "repairs", "Schedule",
        (
            Measure("id", "Asset", "text", "Its ID in the model."),
            Measure("kind", "Kind", "text", "Pipe, pump, valve, tank, reservoir or junction."),
            *_JOB[:2],
            Measure("start", "Start", "time", "When its repair begins."),
            _JOB[2],
            Measure("functionality_after", "Functionality after", "number", "With all that has been finished by then."),
            Measure("breaks", "Breaks", "number", "As listed, drawn or expected."),
            Measure("repair_time", "Repair time", "time", "For all of them."),
            Measure("importance", "Importance", "number", "The paper's factor: 1, 1.5 or 2."),
            Measure("enhancement", "Enhancement", "number", "The functionality gained by repairing it alone (Eq. 11)."),
            Measure("repair_index", "Repair index", "number", "Enhancement an hour, times importance (Eq. 12)."),
            Measure("index_position", "By the index", "count", "Its place in the paper's order."),
        ),
        key=("id", "kind"), brief=("kind", "position", "crew", "start", "finish"),
    ),
    TableView("strategies", "Orders", (Measure("id", "Order", "text", "For random, the mean of ten."), *_FIGURES)),
    TableView(
        "recovery", "Recovery",
        (
            Measure("id", "Order", "text", "For random, the mean of ten."),
            Measure("time", "Time", "time", "Since the repairs began."),
            Measure("functionality", "Functionality", "number", "From this time on."),
        ),
        key=("id", "time"),
    ),
    TableView("links", "Links", (*columns.LINK[:2], *_JOB, *columns.LINK[2:-1]), "link",
              ("kind", "diameter", "position", "crew", "finish")),
    TableView(
        "nodes", "Nodes",
        (
            *columns.NODE[:4],
            replace(_FIGURES[2], meaning="From then on it loses under 1 % of its demand."),
            Measure("volume_lost", "Volume lost", "volume", "At the demand of the snapshot."),
            *_JOB,
        ),
        "node", ("kind", "demand", "time_to_restore", "volume_lost", "position"),
    ),
)  # fmt: skip
_RANKINGS = (
    Ranking(
        "The first repairs",
        "repairs",
        "",
        ("position", "id", "kind", "crew", "start", "finish", "functionality_after"),
    ),
    Ranking(
        "The orders side by side", "strategies", "", ("id", *(figure.name for figure in _FIGURES))
    ),
)
_MAPS = (
    MapLayer("order", "Order of repair", "links", "position", is_order=True),
    MapLayer(
        "facilities", "Order of repair of nodes", "nodes", "position", is_order=True, large=True
    ),
    MapLayer("restored", "Time until the water is back", "nodes", "time_to_restore"),
)
_CHARTS = (
    Chart(
        "recovery",
        "Recovery in each order",
        "recovery",
        "time",
        ("functionality",),
        "Functionality",
        style="steps",
        by="id",
    ),
    Chart(
        "schedule",
        "The crews' schedule",
        "repairs",
        "start",
        ("finish",),
        "",
        x_label="Time (h)",
        style="spans",
        by="crew",
        names="id",
    ),
)
_TRENDS = (
    lower("service_lost", "volume_lost", noise=1e-4)
    | lower("time_to_restore", "time_to_finish", "unsolved")
    | higher("initial_functionality", noise=1e-6)
)


def present(
    study: Study, summary: dict[str, Any], tables: dict[str, dict[str, Any]], findings: list[str]
) -> Presentation:
    gap = (
        "the least possible"
        if summary["strategy"] == "optimised" and summary["method"] == "exact"
        else ""
    )
    return Presentation(
        title="Repair schedule",
        subject=columns.subject(study),
        findings=tuple(findings),
        assumptions=tuple(study.assumptions),
        summary=_SUMMARY,
        headline={
            "repairs": f"for {words.count(summary['crews'], 'crew')}",
            "service_lost": gap,
            "time_to_restore": "",
            "time_to_finish": "",
        },
        tables=_TABLES,
        rankings=_RANKINGS,
        maps=tuple(
            layer
            for layer in _MAPS
            if layer.name != "facilities" or not tables["nodes"]["position"].isna().all()
        ),
        charts=_CHARTS,
        trends=_TRENDS,
        particular={
            "functionality": (
                "strategies",
                "recovery",
                *(f"summary.{name}" for name in _TRENDS),
                "time_to_restore",
                "volume_lost",
            )
        },
    ).narrowed(tables)
