"""What each figure of a block diagram means, and how it is shown."""

from __future__ import annotations

from typing import Any

from ringmain.analyses.blocks.options import BlocksOptions
from ringmain.diagrams.drawing import Drawing
from ringmain.model.block_diagram import Structure
from ringmain.results.presentation import (
    Chart,
    Diagram,
    MapLayer,
    Measure,
    Presentation,
    Ranking,
    TableView,
    lower,
)
from ringmain.study import columns, importance

_BUFFERED = (
    Measure("empty_probability", "Buffer runs empty", "probability", "The chance that a repair outlasts it (Eq. 23)."),
    Measure("buffered_per_year", "By Eq. 22", "number", "Losses of water a year with the buffer (Eq. 22 and 24)."),
    Measure(
        "losses_per_year", "With the buffer", "number",
        "Losses of water a year: cut sets downstream, and others that outlast the buffer.",
    ),
)  # fmt: skip
_SPLIT = (
    Measure(
        "downstream_failed_per_year",
        "Downstream failed",
        "number",
        "Failures a year while it has (Eq. 20).",
    ),
    Measure(
        "downstream_working_per_year",
        "Downstream working",
        "number",
        "The other failures a year (Eq. 21).",
    ),
)
BUFFER = tuple(measure.name for measure in (*_BUFFERED, *_SPLIT))
_SUMMARY = (
    Measure(
        "unavailability",
        "Unavailability",
        "probability",
        "The exact share of time that the system is down.",
    ),
    Measure(
        "unavailability_bound",
        "The paper's bound",
        "probability",
        "An upper bound from the cut sets (Eq. 17).",
    ),
    importance.HOURS,
    Measure(
        "failures_per_year",
        "Failures a year",
        "number",
        "As the paper computes them, from its bound (Eq. 19).",
    ),
    Measure(
        "exact_failures_per_year",
        "Exact failures a year",
        "number",
        "Eq. 19 with the exact Birnbaum measures.",
    ),
    importance.DURATION,
    *_BUFFERED,
    *_SPLIT,
    Measure("components", "Components", "count", "Each counts once, however often it occurs."),
    Measure("cut_sets", "Cut sets", "count", "The minimal cut sets of every order."),
)
_TABLES = (
    TableView(
        "components", "Components",
        (
            Measure("id", "Component", "text", "Its name in the diagram."),
            *importance.MEASURES,
            Measure("birnbaum_of_bound", "Birnbaum of the bound", "number", "The paper's: Eq. 18 applied to Eq. 17."),
            columns.LINK[-1],
            importance.RATE,
        ),
        inventory=True, sort_by="criticality",
        brief=("criticality", "birnbaum", "failure_probability", "failures_per_year"),
    ),
    TableView("cut_sets", "Cut sets", importance.CUT_SET, key=("members",)),
    TableView("buffer", "Buffer", (Measure("storage", "Storage time", "time", "How long it lasts."), *_BUFFERED),
              key=("storage",)),
)  # fmt: skip
_RANKINGS = (
    Ranking("Components that matter most", "components", "criticality",
            ("id", "criticality", "birnbaum", "gain_hours_per_year", "gain_per_year")),
    Ranking("Most probable cut sets", "cut_sets", "probability", ("id", "members", "probability", "share")),
)  # fmt: skip
_COLOURS = MapLayer(
    "criticality",
    "The diagram, by share of the unavailability",
    "components",
    "criticality",
    log=True,
)
_TRENDS = lower(
    "unavailability",
    "unavailability_bound",
    "hours_per_year",
    "failures_per_year",
    "exact_failures_per_year",
) | lower(
    "losses_per_year",
    "buffered_per_year",
    "empty_probability",
    "birnbaum",
    "gain_hours_per_year",
    "probability",
)


def present(
    structure: Structure, drawing: Drawing, summary: dict[str, Any], tables: dict[str, dict[str, Any]],
    findings: list[str], options: BlocksOptions,
) -> Presentation:  # fmt: skip
    assumptions = [
        "Components fail and are repaired independently. A name that occurs twice is one component.",
        "A component's unavailability is its failure rate times its repair time (Eq. 15), unless it is stated.",
    ]
    if "buffer" in tables:
        assumptions.append(
            "Repair times are exponential, and the buffer is full when a failure begins."
        )
    fixed = options.storage and len(options.storage.times) == len(options.storage.chances) == 1
    chart = Chart(
        "buffer", "Losses of water against the storage time", "buffer", "storage",
        ("losses_per_year", "buffered_per_year"), "Losses a year",
        marker=options.storage.times[0] if options.storage and fixed else None,
    )  # fmt: skip
    headline = {"unavailability": "exact", "unavailability_bound": "", "failures_per_year": ""}
    headline["losses_per_year" if options.storage else "mean_duration"] = ""
    return Presentation(
        title="Block diagram",
        subject=f"{structure.file.name}, {structure.blocks[-1].name}",
        findings=tuple(findings),
        assumptions=tuple(assumptions),
        summary=_SUMMARY,
        headline={name: text for name, text in headline.items() if summary[name] is not None},
        tables=_TABLES,
        rankings=_RANKINGS,
        charts=(chart,),
        trends=_TRENDS,
        diagrams=(Diagram(_COLOURS, drawing[:2], tuple(drawing.boxes), tuple(drawing.wires)),),
    ).narrowed(tables)
