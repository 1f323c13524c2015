"""How a comparison is shown: the analysis's own maps and curves, as changes."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ringmain.analyses.compare.tables import VERDICT, Compared
from ringmain.export.result import Result
from ringmain.results.presentation import (
    Chart,
    MapLayer,
    Measure,
    Presentation,
    Ranking,
    TableView,
    Trend,
)

_SUMMARY = (
    Measure("analysis", "Analysis", "text", "That of the two results."),
    Measure("differs", "Differs", "flag", "Whether anything differs by more than its errors."),
    Measure("better", "Figures better", "count", "Of the summary, by more than their errors."),
    Measure("worse", "Figures worse", "count", "Of the summary, by more than their errors."),
    Measure("rows_better", "Rows better", "count", "In all tables: those with a gain and no loss."),
    Measure("rows_worse", "Rows worse", "count", "In all tables: those with a loss and no gain."),
    Measure("rows_mixed", "Rows mixed", "count", "In all tables: those with both."),
    Measure("added", "Added", "count", "Nodes and assets that only the second has."),
    Measure("removed", "Removed", "count", "Nodes and assets that only the first has."),
)
OWN_TABLES = (
    TableView(
        "figures", "Figures",
        (
            Measure("figure", "Figure", "text", "A figure of the analysis's summary."),
            Measure("before_text", "Before", "text", "In the reader's units."),
            Measure("after_text", "After", "text", "In the reader's units."),
            Measure("change_text", "Change", "text", "In the reader's units."),
            replace(VERDICT, meaning="Better, worse, same, or changed for a figure that is neither good nor bad."),
            Measure("differs", "Differs", "flag", "Whether it differs by more than its error."),
            Measure("id", "Name", "text", "Its name in the summary."),
            Measure("before", "Before in SI", "number", "Empty for text."),
            Measure("after", "After in SI", "number", "Empty for text."),
            Measure("change", "Change in SI", "number", "After less before; 0 if that is within the error."),
            Measure("error", "Error in SI", "number", "The sum of the two results' errors."),
            Measure("unit", "SI unit", "text", "Of those four."),
        ),
    ),
    TableView(
        "inventory", "Added and removed",
        (
            Measure("id", "ID", "text", "A node, link or component that only one side has."),
            Measure("kind", "Kind", "text", "What it is."),
            replace(VERDICT, meaning="Added or removed."),
        ),
        key=("id", "kind"),
    ),
)  # fmt: skip


def leading_columns(after: Result, compared: dict[str, Compared]) -> list[tuple[str, Measure]]:
    """For the first few tables, the judged column that the analysis puts first."""
    view, found = after.presentation, dict[str, Measure]()
    for table, name in [
        *((m.table, m.compared_by or m.column) for m in view.maps),
        *((r.table, r.by) for r in view.rankings),
    ]:
        for measure in compared[table].judged if table in compared else ():
            if measure.name == name:
                found.setdefault(table, measure)
    return list(found.items())[:2]


def present(
    before: Result, after: Result, compared: dict[str, Compared], trends: dict[str, Trend], findings: list[str],
    mapped: bool,
) -> Presentation:  # fmt: skip
    old, new = before.presentation, after.presentation
    rankings = [
        Ranking(
            "Figures that differ",
            "figures",
            "",
            tuple(c.name for c in OWN_TABLES[0].columns[:5]),
            only="differs",
            rows=30,
        ),
        Ranking("Added and removed", "inventory", "", ("id", "kind", "verdict")),
    ]
    for table, measure in leading_columns(after, compared):
        shown = (
            *compared[table].view.key,
            *(f"{measure.name}_{when}" for when in ("before", "after", "change")),
        )
        for title, sign in (("gain", -1), ("lose", 1)):
            heading = f"{compared[table].view.title} that {title} most"
            rankings.append(
                Ranking(heading, table, shown[-1], shown, sign=sign * trends[measure.name].worse)
            )
    assumptions = [
        "A difference no larger than the sum of the two errors, or than the solver's precision, counts as none. Where "
        "both runs sample with one seed, an asset gets the same random numbers in both.",
        *(text if text in old.assumptions else f"After: {text}" for text in new.assumptions),
        *(f"Before: {text}" for text in old.assumptions if text not in new.assumptions),
    ]
    return Presentation(
        title=f"Comparison: {new.title[:1].lower()}{new.title[1:]}",
        subject=" to ".join(dict.fromkeys(result.inputs[0].name for result in (before, after))),
        findings=tuple(findings),
        assumptions=tuple(assumptions),
        summary=_SUMMARY,
        headline=dict.fromkeys(("better", "worse", "added", "removed"), ""),
        tables=(OWN_TABLES[0], *(table.view for table in compared.values()), OWN_TABLES[1]),
        rankings=tuple(rankings),
        maps=_maps(new, compared, trends) if mapped else (),
        charts=_charts(old, new, compared),
    )


def _maps(
    view: Presentation, compared: dict[str, Compared], trends: dict[str, Trend]
) -> tuple[MapLayer, ...]:
    links = next(table for table in compared.values() if table.view.element == "link")
    added, removed = (tuple(np.flatnonzero(rows < 0).tolist()) for rows in (links.old, links.new))
    return tuple(
        MapLayer(
            layer.name, f"Change: {layer.title[:1].lower()}{layer.title[1:]}", layer.table, f"{column}_change",
            log=layer.log, decades=min(layer.decades, 4), large=layer.large, change=trends[column].worse, added=added,
            removed=removed,
        )
        for layer in view.maps
        for column in [layer.compared_by or layer.column]
        if layer.table in compared and f"{column}_change" in compared[layer.table].columns
    )  # fmt: skip


def _charts(
    old: Presentation, new: Presentation, compared: dict[str, Compared]
) -> tuple[Chart, ...]:
    """Curves of before and after, for the first judged column of each chart whose rows are its points."""
    charts = []
    for chart in new.charts:
        table = compared.get(chart.table)
        if (
            table
            and table.view.key == (chart.x,)
            and chart.title in {other.title for other in old.charts}
        ):
            for name in [name for name in chart.y if f"{name}_change" in table.columns][:1]:
                charts.append(replace(chart, y=(f"{name}_before", f"{name}_after"), marker=None))
    return tuple(charts)
