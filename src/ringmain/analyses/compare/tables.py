"""Sets two tables side by side, and sums up a comparison."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ringmain.analyses.compare.changes import (
    Change,
    Rows,
    Rules,
    comparable,
    kind_of_change,
    shared_measures,
    verdicts,
)
from ringmain.core.arrays import Bools, Ints, Strings
from ringmain.export.result import Result
from ringmain.results.presentation import Measure, TableView
from ringmain.results.tables import Summary, table

VERDICT = Measure(
    "verdict", "Verdict", "text", "Better, worse, mixed, changed, same, added or removed."
)
_OTHERS = Measure(
    "other_changes",
    "Other changes",
    "text",
    "Columns that differ, but are neither better nor worse.",
)
_DESCRIBING = ("kind", "is_source")  # columns that say what a row is, beside its key
_LONGEST_TOOLTIP = 8  # columns


class Matches(NamedTuple):
    """For the rows of the later table, and then those that it lacks: their place in each, or -1."""

    before: Ints
    after: Ints

    @property
    def added(self) -> Bools:
        """Which rows only the later table has."""
        return self.before < 0

    @property
    def removed(self) -> Bools:
        """Which rows only the earlier table has."""
        return self.after < 0


class Compared(NamedTuple):
    """Two tables as one."""

    view: TableView
    table: pd.DataFrame
    matches: Matches
    judged: tuple[Measure, ...]
    """The columns that have a trend. Each became three: before, after and change."""


def side_by_side(before: Result, after: Result, view: TableView, rules: Rules) -> Compared:
    """Match the rows of a table that both results have, and judge each column that they share."""
    old_table = before.tables[view.name]
    new_table = after.tables[view.name]
    matches = _match_rows(old_table, new_table, view.key)
    old = Rows(before, old_table.reindex(matches.before))
    new = Rows(after, new_table.reindex(matches.after))
    old_view = before.presentation.table(view.name)
    shared = shared_measures(old_view.columns, view.columns, rules.left_out)
    describing = [
        measure
        for measure in view.columns
        if measure.name in view.key or (measure.name in _DESCRIBING and measure in shared)
    ]
    changing = [measure for measure in shared if measure.name not in view.key]
    changes = {measure.name: rules.judge(old, new, measure) for measure in changing}
    judged = tuple(measure for measure in changing if measure.name in rules.trends)

    columns: dict[str, Any] = {}
    removed_rows = old_table.iloc[matches.before[matches.removed]]
    for measure in describing:
        parts = [new_table[measure.name], removed_rows[measure.name]]
        columns[measure.name] = pd.concat(parts, ignore_index=True)
    for measure in judged:
        columns[f"{measure.name}_before"] = old.numbers(measure.name)
        columns[f"{measure.name}_after"] = new.numbers(measure.name)
        columns[f"{measure.name}_change"] = changes[measure.name].change
    frame = table(
        **columns,
        verdict=_row_verdicts(changes.values(), matches),
        other_changes=_other_changes(changes, matches),
    )
    return Compared(_view_of(view, describing, judged), frame, matches, judged)


def inventory(compared: Iterable[Compared]) -> pd.DataFrame:
    """Tabulate the nodes and assets that only one side has, each once."""
    of_assets = [each.table for each in compared if each.view.element or each.view.inventory]
    rows = []
    for verdict in ("added", "removed"):
        for frame in of_assets:
            chosen = frame[frame["verdict"] == verdict]
            kinds = chosen["kind"] if "kind" in chosen else ["component"] * len(chosen)
            rows += [(name, kind, verdict) for name, kind in zip(chosen["id"], kinds, strict=True)]
    distinct_rows = list(dict.fromkeys(rows))
    return table(
        id=[name for name, _, _ in distinct_rows],
        kind=[kind for _, kind, _ in distinct_rows],
        verdict=[verdict for _, _, verdict in distinct_rows],
    )


def summary(
    analysis: str, figures: pd.DataFrame, compared: Iterable[Compared], assets: pd.DataFrame
) -> Summary:
    """Count the verdicts on the figures, on the rows of all tables, and on the inventory."""
    of_figures = Counter(figures["verdict"])
    of_rows = Counter(verdict for each in compared for verdict in each.table["verdict"].tolist())
    of_assets = Counter(assets["verdict"])
    some_row_differs = of_rows["same"] < of_rows.total()
    return {
        "analysis": analysis,
        "differs": bool(figures["differs"].any()) or some_row_differs,
        "better": of_figures["better"],
        "worse": of_figures["worse"],
        "rows_better": of_rows["better"],
        "rows_worse": of_rows["worse"],
        "rows_mixed": of_rows["mixed"],
        "added": of_assets["added"],
        "removed": of_assets["removed"],
    }


def _match_rows(before: pd.DataFrame, after: pd.DataFrame, key: Sequence[str]) -> Matches:
    old_rows = _rows_by_key(before, key)
    new_rows = _rows_by_key(after, key)
    every_key = list(new_rows | old_rows)
    return Matches(
        before=np.array([old_rows.get(one, -1) for one in every_key], np.int64),
        after=np.array([new_rows.get(one, -1) for one in every_key], np.int64),
    )


def _rows_by_key(frame: pd.DataFrame, key: Sequence[str]) -> dict[Any, int]:
    """Rows that share a key are told apart by their order."""
    times_seen: Counter[Any] = Counter()
    rows = {}
    for row, cells in enumerate(zip(*(comparable(frame[name]) for name in key), strict=True)):
        times_seen[cells] += 1
        rows[cells, times_seen[cells]] = row
    return rows


def _row_verdicts(changes: Iterable[Change], matches: Matches) -> Strings:
    better = np.zeros(len(matches.before), bool)
    worse = better.copy()
    differs = better.copy()
    for change in changes:
        better |= change.better
        worse |= change.worse
        differs |= change.differs
    of_both = verdicts(better, worse, differs)
    return np.select([matches.added, matches.removed], ["added", "removed"], of_both)


def _other_changes(changes: dict[str, Change], matches: Matches) -> list[list[str]]:
    """List, for each row, the columns that differ without being better or worse."""
    in_both = ~(matches.added | matches.removed)
    names: list[list[str]] = [[] for _ in in_both]
    for name, change in changes.items():
        merely_differs = in_both & change.differs & ~(change.better | change.worse)
        for row in np.flatnonzero(merely_differs).tolist():
            names[row].append(name)
    return names


def _view_of(
    view: TableView, describing: Sequence[Measure], judged: Sequence[Measure]
) -> TableView:
    columns = [*describing, VERDICT]
    tooltip = ["kind", "verdict"]
    for measure in judged:
        columns += _three_columns(measure)
        if measure.name in view.brief:
            tooltip += [f"{measure.name}_before", f"{measure.name}_after"]
    brief = tuple(tooltip[:_LONGEST_TOOLTIP])
    return replace(view, columns=(*columns, _OTHERS), brief=brief, sort_by="")


def _three_columns(measure: Measure) -> list[Measure]:
    name = measure.name
    label = measure.label
    meaning_of_change = "After less before; 0 if that is within the errors."
    return [
        replace(measure, name=f"{name}_before", label=f"{label}, before"),
        replace(measure, name=f"{name}_after", label=f"{label}, after"),
        Measure(f"{name}_change", f"{label}, change", kind_of_change(measure), meaning_of_change),
    ]
