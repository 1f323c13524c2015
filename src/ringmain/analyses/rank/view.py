"""What each figure of the register means, and how it is shown."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ringmain.analyses.rank.stability import TOP
from ringmain.results.presentation import (
    Chart,
    MapLayer,
    Measure,
    Presentation,
    Ranking,
    TableView,
    lower,
)
from ringmain.study import columns, importance
from ringmain.study.study import Study

_RANK = Measure(
    "rank",
    "Rank",
    "count",
    "Its place by total. Ties go by contribution, then by inherent vulnerability.",
)
_FIGURES = (
    _RANK,
    Measure(
        "total",
        "Total",
        "number",
        "Total vulnerability: contribution times inherent vulnerability (Eq. 14).",
    ),
    Measure(
        "contribution",
        "Contribution",
        "number",
        "The consequence of its failure, from 0 to 1 (section 3.5.1).",
    ),
    Measure("inherent", "Inherent", "number", "Successful attacks and failures a year (Eq. 13)."),
)
ON_MAP = (*(figure.name for figure in _FIGURES), "absolute_total", "absolute_total_error")
_ERROR = "From the error of the paths' figures; 0 if those are exact."
_ABSOLUTE = (
    Measure(
        "absolute_total",
        "Absolute total",
        "number",
        "For `compare`: with each index over the most it can be, and no attacks on an unscored asset.",
    ),
    Measure("absolute_total_error", "Its error", "number", _ERROR),
)
_TODINI = Measure(
    "weighted_todini",
    "Weighted Todini index",
    "number",
    "Eq. 6 of the intact network at the snapshot.",
)
_SUMMARY = (
    Measure("assets", "Assets", "count", "The rows of the register."),
    Measure("top_asset", "First in rank", "text", "The asset with the highest total."),
    Measure(
        "top_share", f"Share of the top {TOP}", "share", "Their part of the sum of all totals."
    ),
    Measure(
        "stable",
        f"Stay in the top {TOP}",
        "count",
        "Those that do in nine of ten draws of scores and rates.",
    ),
    replace(
        _ABSOLUTE[0],
        meaning="The sum over all assets. Unlike their totals, it can be compared between runs.",
    ),
    _ABSOLUTE[1],
    _TODINI,
    Measure("measure", "Measure", "text", "The deterministic measure: todini or unserved."),
    Measure(
        "timing", "Timing", "text", "When outages were judged: snapshot, mean or distribution."
    ),
    columns.SOLVING[0],
    columns.METHOD[0],
    columns.SOURCES,
    columns.MIN_PRESSURE,
)
_TABLES = (
    TableView(
        "assets", "Register",
        (
            Measure("id", "Asset", "text", "Its ID in the model. A node and a link may share one."),
            Measure("kind", "Kind", "text", "Pipe, pump, valve, tank, reservoir, junction, or a diagram's component."),
            *_FIGURES,
            Measure("deterministic", "Deterministic", "number", "Its deterministic index over the largest."),
            Measure("probabilistic", "Probabilistic", "number", "Its probabilistic index over the largest."),
            Measure("unserved_share", "Unserved", "share", "The share of demand that its outage takes."),
            Measure("pressure_lost", "Pressure lost", "share",
                    "The share of customers' pressure, by demand and weight."),
            Measure("critical_customers", "Critical customers", "text",
                    "Those that are cut off or lose 1 % of demand."),
            importance.RATE,
            Measure("attacks_per_year", "Attacks a year", "number", "Successful ones: the product of all scores."),
            replace(_TODINI, meaning="Eq. 6 with the asset out, with the intact denominator and no gain of pressure."),
            Measure(
                "deterministic_index", "Deterministic index", "number",
                "The rise of Eq. 7 over its intact value, from 0 to 2; or the weighted share of demand unserved.",
            ),
            *(measure for measure in importance.MEASURES if measure.name.startswith("birnbaum")),
            Measure(
                "probabilistic_index", "Probabilistic index", "number",
                "Eq. 10; or by frequency, the interruptions that one failure adds.",
            ),
            Measure("general_frequency", "General frequency", "number", "Attacks a year: S0 to S4 multiplied."),
            Measure("attempt_factor", "Attempt factor", "number", "S5 to S10 multiplied."),
            Measure("success_probability", "Chance of success", "probability", "S11 to S13 multiplied."),
            Measure("downtime", "Downtime", "time", "Its mean time out of service."),
            Measure("contribution_error", "Error of contribution", "number", _ERROR),
            *_ABSOLUTE,
            Measure("status", "Status", "text", "Whether its outage was solved. If not, only paths rank it."),
            Measure("reason", "Why", "text", "One sentence for each of the first hundred."),
        ),
        sort_by="total", key=("id", "kind"), inventory=True,
        brief=("kind", "rank", "total", "contribution", "inherent", "unserved_share", "critical_customers"),
    ),
    TableView(
        "stability", "Stability",
        (
            Measure("asset", "Asset", "text", f"One of the top {TOP}."),
            _RANK,
            Measure("best_rank", "Best rank", "count", "It does better in at most 5 % of the draws."),
            Measure("worst_rank", "Worst rank", "count", "It does worse in at most 5 % of the draws."),
            Measure("share_in_top", f"In the top {TOP}", "share", "The share of the draws in which it is."),
        ),
        key=("asset",),
    ),
    TableView(
        "links", "Links", (*columns.LINK[:2], *_FIGURES, *columns.LINK[2:], *_ABSOLUTE), "link",
        brief=("kind", "diameter", *ON_MAP[:4]), sort_by="total",
    ),
    TableView(
        "nodes", "Nodes", (*columns.NODE[:4], *_FIGURES, *_ABSOLUTE), "node", brief=("kind", "demand", *ON_MAP[:4]),
        sort_by="total",
    ),
)  # fmt: skip
_MAPS = (
    MapLayer(
        "total",
        "Total vulnerability of links",
        "links",
        "total",
        log=True,
        decades=3,
        compared_by="absolute_total",
    ),
    MapLayer(
        "facilities",
        "Total vulnerability of tanks and sources",
        "nodes",
        "total",
        large=True,
        compared_by="absolute_total",
    ),
    MapLayer("contribution", "Consequence", "links", "contribution", log=True, decades=3),
    MapLayer("inherent", "Likelihood", "links", "inherent", log=True),
)
_TRENDS = (
    lower("absolute_total", error="absolute_total_error", noise=1e-4)
    | lower("inherent", "unsolved")
    | lower("unserved_share", "pressure_lost", noise=1e-4)
)


def present(
    study: Study, summary: dict[str, Any], tables: dict[str, dict[str, Any]], findings: list[str]
) -> Presentation:
    assets = tables["assets"]
    likelihood = assets["inherent"][assets["total"] > 0]
    wide = len(likelihood) > 0 and bool(np.max(likelihood) > 10 * np.min(likelihood))
    charts = (
        Chart(
            "risk", "Consequence against likelihood", "assets", "inherent", ("contribution",),
            "Consequence: contribution", x_label="Likelihood: attacks and failures a year", log="x" if wide else "",
            style="points", by="kind", names="id", named=min(len(likelihood), 8),
        ),
        Chart(
            "stability", f"Ranks of the top {TOP} when scores and rates vary", "stability", "best_rank",
            ("worst_rank", "rank"), "", x_label="Rank, and its range in nine draws of ten", style="spans", by="asset",
        ),
    )  # fmt: skip
    headline = {
        "top_asset": "",
        "top_share": f"of {summary['assets']:,} assets",
        "stable": "",
        "weighted_todini": "",
    }
    if summary["assets"] <= TOP:
        headline = {"top_asset": "", "assets": "", "weighted_todini": ""}
    return Presentation(
        title="Risk register",
        subject=columns.subject(study),
        findings=tuple(findings),
        assumptions=tuple(study.assumptions),
        summary=_SUMMARY,
        headline={
            name: text
            for name, text in headline.items()
            if summary[name] == summary[name] is not None
        },
        tables=_TABLES,
        rankings=(
            Ranking(
                "Assets to protect first",
                "assets",
                "total",
                (*ON_MAP[:1], "id", "kind", *ON_MAP[1:4], "reason"),
                wide=True,
            ),
        ),
        maps=_MAPS,
        charts=charts,
        trends=_TRENDS,
    ).narrowed(tables)
