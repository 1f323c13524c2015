"""The headline figures, and the top of each ranking, as text for people."""

from __future__ import annotations

from typing import NamedTuple

from ringmain.export.json_document import records
from ringmain.results.content import ResultContent
from ringmain.results.presentation import Ranking, show


class TopRows(NamedTuple):
    title: str
    headings: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    table: str
    positions: list[int]
    wide: bool = False


class Headline(NamedTuple):
    label: str
    value: str
    quality: str
    meaning: str


def headline(result: ResultContent) -> list[Headline]:
    view = result.presentation
    return [
        Headline(
            m.label,
            show(result.summary[m.name], m.kind, result.shown_units),
            view.headline[m.name],
            m.meaning,
        )
        for m in map(view.measure, view.headline)
    ]


def listed_figures(result: ResultContent) -> list[TopRows]:
    units = result.shown_units
    return [
        TopRows(title, ["Measure", "Value"], [False, True], rows, "", [0] * len(rows))
        for title, measures in result.presentation.lists.items()
        for rows in [[[m.label, show(result.summary[m.name], m.kind, units)] for m in measures]]
    ]


def top_rows(result: ResultContent, ranking: Ranking) -> TopRows:
    table, view, units = (
        result.tables[ranking.table],
        result.presentation.table(ranking.table),
        result.shown_units,
    )
    table = table[table[ranking.only]] if ranking.only else table
    if ranking.by:
        table = table[table[ranking.by] * ranking.sign > 0].sort_values(
            ranking.by, ascending=ranking.sign < 0, kind="stable"
        )
    top = table.head(ranking.rows)
    columns = [view.column(name) for name in ranking.show]
    rows = [
        [show(row[c.name], c.kind, units, with_unit=False) for c in columns] for row in records(top)
    ]
    headings, numeric = [c.heading(units) for c in columns], [c.kind != "text" for c in columns]
    return TopRows(
        ranking.title, headings, numeric, rows, ranking.table, top.index.tolist(), ranking.wide
    )
