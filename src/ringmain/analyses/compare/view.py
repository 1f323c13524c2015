"""How a comparison is shown: the analysis's own maps and curves, as changes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ringmain.analyses.compare.notices import marked_by_side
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

_LEADING_TABLES = 2
_MOST_DECADES = 4
_ON_ERRORS = (
    "A difference no larger than the sum of the two errors, or than the solver's precision, counts "
    "as none. Where both runs sample with one seed, an asset gets the same random numbers in both."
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
FIGURES = TableView(
    "figures",
    "Figures",
    (
        Measure("figure", "Figure", "text", "A figure of the analysis's summary."),
        Measure("before_text", "Before", "text", "In the reader's units."),
        Measure("after_text", "After", "text", "In the reader's units."),
        Measure("change_text", "Change", "text", "In the reader's units."),
        replace(
            VERDICT,
            meaning="Better, worse, same, or changed for a figure that is neither good nor bad.",
        ),
        Measure("differs", "Differs", "flag", "Whether it differs by more than its error."),
        Measure("id", "Name", "text", "Its name in the summary."),
        Measure("before", "Before in SI", "number", "Empty for text."),
        Measure("after", "After in SI", "number", "Empty for text."),
        Measure(
            "change", "Change in SI", "number", "After less before; 0 if that is within the error."
        ),
        Measure("error", "Error in SI", "number", "The sum of the two results' errors."),
        Measure("unit", "SI unit", "text", "Of those four."),
    ),
)
INVENTORY = TableView(
    "inventory",
    "Added and removed",
    (
        Measure("id", "ID", "text", "A node, link or component that only one side has."),
        Measure("kind", "Kind", "text", "What it is."),
        replace(VERDICT, meaning="Added or removed."),
    ),
    key=("id", "kind"),
)


def leading_columns(after: Result, compared: Mapping[str, Compared]) -> dict[str, Measure]:
    """Find, for the first few tables, the judged column that the analysis maps or ranks first."""
    view = after.presentation
    candidates = [(layer.table, _mapped_column(layer)) for layer in view.maps]
    candidates += [(ranking.table, ranking.by) for ranking in view.rankings]
    leading: dict[str, Measure] = {}
    for table, column in candidates:
        if table not in compared or table in leading or len(leading) == _LEADING_TABLES:
            continue
        for measure in compared[table].judged:
            if measure.name == column:
                leading[table] = measure
    return leading


def present(
    before: Result,
    after: Result,
    compared: Mapping[str, Compared],
    trends: Mapping[str, Trend],
    findings: Sequence[str],
    *,
    has_map: bool,
) -> Presentation:
    """Declare how the comparison is shown."""
    old = before.presentation
    new = after.presentation
    old_name = before.inputs[0].name
    new_name = after.inputs[0].name
    return Presentation(
        title=f"Comparison: {_uncapitalised(new.title)}",
        subject=new_name if old_name == new_name else f"{old_name} to {new_name}",
        findings=tuple(findings),
        assumptions=(_ON_ERRORS, *marked_by_side(old.assumptions, new.assumptions)),
        summary=_SUMMARY,
        headline={"better": "", "worse": "", "added": "", "removed": ""},
        tables=(FIGURES, *(each.view for each in compared.values()), INVENTORY),
        rankings=_rankings(after, compared, trends),
        maps=_maps(new, compared, trends) if has_map else (),
        charts=_charts(old, new, compared),
    )


def _uncapitalised(title: str) -> str:
    return title[:1].lower() + title[1:]


def _mapped_column(layer: MapLayer) -> str:
    return layer.compared_by or layer.column


def _rankings(
    after: Result, compared: Mapping[str, Compared], trends: Mapping[str, Trend]
) -> tuple[Ranking, ...]:
    rankings = [
        Ranking(
            "Figures that differ",
            table="figures",
            by="",
            show=("figure", "before_text", "after_text", "change_text", "verdict"),
            only="differs",
            rows=30,
        ),
        Ranking("Added and removed", table="inventory", by="", show=("id", "kind", "verdict")),
    ]
    for table, measure in leading_columns(after, compared).items():
        view = compared[table].view
        change = f"{measure.name}_change"
        shown = (*view.key, f"{measure.name}_before", f"{measure.name}_after", change)
        worse = trends[measure.name].worse
        rankings += [
            Ranking(f"{view.title} that gain most", table, by=change, show=shown, sign=-worse),
            Ranking(f"{view.title} that lose most", table, by=change, show=shown, sign=worse),
        ]
    return tuple(rankings)


def _maps(
    view: Presentation, compared: Mapping[str, Compared], trends: Mapping[str, Trend]
) -> tuple[MapLayer, ...]:
    links = next(each.matches for each in compared.values() if each.view.element == "link")
    layers = []
    for layer in view.maps:
        column = _mapped_column(layer)
        if layer.table not in compared or f"{column}_change" not in compared[layer.table].table:
            continue
        layers.append(
            MapLayer(
                layer.name,
                f"Change: {_uncapitalised(layer.title)}",
                table=layer.table,
                column=f"{column}_change",
                log=layer.log,
                decades=min(layer.decades, _MOST_DECADES),
                large=layer.large,
                change=trends[column].worse,
                added=tuple(np.flatnonzero(links.added).tolist()),
                removed=tuple(np.flatnonzero(links.removed).tolist()),
            )
        )
    return tuple(layers)


def _charts(
    old: Presentation, new: Presentation, compared: Mapping[str, Compared]
) -> tuple[Chart, ...]:
    """Draw the first judged column of each chart whose rows are its points, before and after."""
    old_titles = {chart.title for chart in old.charts}
    charts = []
    for chart in new.charts:
        points = compared.get(chart.table)
        if points is None or points.view.key != (chart.x,) or chart.title not in old_titles:
            continue
        judged = [name for name in chart.y if f"{name}_change" in points.table]
        if judged:
            curves = (f"{judged[0]}_before", f"{judged[0]}_after")
            charts.append(replace(chart, y=curves, marker=None))
    return tuple(charts)
