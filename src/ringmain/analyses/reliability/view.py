"""What each figure of the reliability means, and how it is shown."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ringmain.core import words
from ringmain.results.presentation import (
    MapLayer,
    Measure,
    Presentation,
    Ranking,
    TableView,
    higher,
    lower,
)
from ringmain.study import columns, importance
from ringmain.study.study import Study

_FIGURES = (
    Measure(
        "unavailability",
        "Unavailability",
        "probability",
        "The share of time without a path to a source (Q0).",
    ),
    Measure(
        "unavailability_error",
        "Its error",
        "number",
        "A rigorous bound, or the reach of a 95 % interval.",
    ),
    importance.HOURS,
    Measure(
        "failures_per_year",
        "Interruptions a year",
        "number",
        "How often the last path is lost (F0, Eq. 19).",
    ),
    importance.DURATION,
)
_SUMMARY = (
    *_FIGURES,
    Measure(
        "failures_per_year_error",
        "Error of the frequency",
        "number",
        "A rigorous bound, for each node's too.",
    ),
    Measure("reliability", "Reliability", "probability", "One less the unavailability."),
    Measure(
        "end_users",
        "End users",
        "count",
        "The nodes over which the figures above are weighted means.",
    ),
    Measure("cut_sets", "Cut sets", "count", "The minimal cut sets listed."),
    Measure(
        "cut_set_order", "Order searched", "count", "The order up to which the search was complete."
    ),
    Measure(
        "explained_share",
        "Explained",
        "share",
        "The share of the unavailability that those cut sets cover.",
    ),
    *columns.METHOD,
    columns.SOURCES,
)
_COMPONENT = (
    *importance.MEASURES,
    Measure(
        "birnbaum_error",
        "Error of Birnbaum",
        "number",
        "A rigorous bound, or the reach of a 95 % interval.",
    ),
    Measure("birnbaum_frequency_error", "Error for frequency", "number", "A rigorous bound."),
    columns.LINK[-1],
    importance.RATE,
)
_TABLES = (
    TableView(
        "cut_sets", "Cut sets",
        (
            *importance.CUT_SET,
            Measure("end_users", "End users", "count", "Those for whom it is a minimal cut set."),
            Measure("weight", "Their weight", "share", "As a share of all end users' weight."),
        ),
        brief=("members", "probability", "share", "end_users"), key=("members",),
    ),
    TableView(
        "links", "Links",
        (
            *columns.LINK[:2], *_COMPONENT,
            Measure("cut_set", "Likeliest cut set", "text", "The first listed cut set that holds it."),
            *columns.LINK[2:-1],
        ),
        "link", sort_by="criticality", brief=("kind", "failure_probability", "criticality", "birnbaum", "cut_set"),
    ),
    TableView("facilities", "Tanks and sources", (*columns.NODE[:2], *_COMPONENT), sort_by="criticality"),
    TableView(
        "nodes", "Nodes",
        (
            *columns.NODE[:4],
            Measure("is_end_user", "End user", "flag", "Whether it counts in the summary."),
            Measure("weight", "Weight", "share", "Its share of all end users' weight."),
            *_FIGURES,
        ),
        "node", sort_by="unavailability", brief=("kind", "hours_per_year", "failures_per_year", "mean_duration"),
    ),
    TableView(
        "pairs", "Node pairs",
        (
            Measure("source", "Source", "text", "Taken as the only source."),
            Measure("node", "End user", "text", "A named end user."),
            Measure("reliability", "Reliability", "probability", "The probability that both work and are joined."),
            Measure("unavailability", "Unavailability", "probability", "One less that."),
            replace(_FIGURES[1], name="error"),
            columns.METHOD[0],
        ),
        key=("source", "node"),
    ),
)  # fmt: skip
_GAINS = ("id", "kind", "criticality", "birnbaum", "gain_hours_per_year", "gain_per_year")
_RANKINGS = (
    Ranking("Most probable cut sets", "cut_sets", "probability", ("id", "members", "probability", "share")),
    Ranking("Links that matter most", "links", "criticality", _GAINS),
    Ranking("Tanks and sources", "facilities", "criticality", _GAINS),
    Ranking("End users", "nodes", "unavailability",
            ("id", "weight", "hours_per_year", "failures_per_year", "mean_duration"), only="is_end_user"),
    Ranking("Each source alone", "pairs", "reliability", ("source", "node", "reliability", "unavailability")),
)  # fmt: skip
_MAPS = (
    MapLayer("criticality", "Share of the unavailability", "links", "criticality", log=True),
    MapLayer("birnbaum", "Birnbaum importance", "links", "birnbaum", log=True),
    MapLayer(
        "hours", "Hours a year without a path", "nodes", "hours_per_year", log=True, certain=8760
    ),
    MapLayer("interruptions", "Interruptions a year", "nodes", "failures_per_year", log=True),
)
_TRENDS = (
    lower("unavailability", error=("unavailability_error", "error"))
    | higher("reliability", error=("unavailability_error", "error"))
    | lower("hours_per_year", error="unavailability_error", factor=8760)
    | lower("failures_per_year", error="failures_per_year_error")
    | lower("birnbaum", error="birnbaum_error")
    | lower("probability")
)


def present(
    study: Study, summary: dict[str, Any], tables: dict[str, dict[str, Any]], findings: list[str]
) -> Presentation:
    quality = columns.quality(summary["method"], summary["unavailability_error"])
    headline = {
        "unavailability": quality,
        "hours_per_year": words.count(summary["end_users"], "end user"),
    }
    timed = summary["failures_per_year"] is not None
    return Presentation(
        title="Reliability",
        subject=columns.subject(study),
        findings=tuple(findings),
        assumptions=tuple(study.assumptions),
        summary=_SUMMARY,
        headline=headline
        | dict.fromkeys(("failures_per_year", "mean_duration") if timed else ("cut_sets",), ""),
        tables=_TABLES,
        rankings=_RANKINGS,
        trends=_TRENDS,
        maps=tuple(
            replace(layer, outages="cut_sets", click="for its likeliest cut set") for layer in _MAPS
        ),
    ).narrowed(tables)
