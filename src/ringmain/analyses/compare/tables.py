"""Sets two summaries, or two tables, side by side."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ringmain.analyses.compare.changes import Change, Side, judge, match_rows, verdicts
from ringmain.core.arrays import Ints
from ringmain.core.units import SI_UNIT
from ringmain.export.result import Result
from ringmain.model.network import Geometry
from ringmain.results.presentation import Measure, TableView, Trend, show

VERDICT = Measure(
    "verdict", "Verdict", "text", "Better, worse, mixed, changed, same, added or removed."
)
_OTHERS = Measure(
    "other_changes",
    "Other changes",
    "text",
    "Columns that differ, but are neither better nor worse.",
)
_DESCRIBING = ("kind", "is_source")


class Compared(NamedTuple):
    view: TableView
    columns: dict[str, Any]
    old: Ints  # by row: its place in either table, or -1
    new: Ints
    judged: tuple[Measure, ...]


class Rules(NamedTuple):
    trends: dict[str, Trend]
    left_out: set[str]
    doubted: set[
        str
    ]  # verdicts that may come of leaving other nodes out, and so count as a mere change

    def judge(self, sides: list[Side], measure: Measure) -> Change:
        found = judge(sides[0], sides[1], measure, self.trends.get(measure.name))
        return found._replace(
            better=found.better & ("better" not in self.doubted),
            worse=found.worse & ("worse" not in self.doubted),
        )


def figures(before: Result, after: Result, rules: Rules) -> dict[str, Any]:
    sides, units = (
        [Side(result, pd.DataFrame([result.summary])) for result in (before, after)],
        after.shown_units,
    )
    left_out = {
        name.removeprefix("summary.") for name in rules.left_out if name.startswith("summary.")
    }
    rows = []
    for measure in _shared(before.presentation.summary, after.presentation.summary, left_out):
        old, new = before.summary[measure.name], after.summary[measure.name]
        if old is None and new is None:
            continue
        found = rules.judge(sides, measure)
        change, is_text = float(found.change[0]), measure.kind in ("text", "flag")
        size = show(abs(change), "number" if measure.kind == "probability" else measure.kind, units)
        texts = [show(value, measure.kind, units) for value in (old, new)]
        if texts[0] == texts[1] and not is_text and abs(change) > 0:
            digits = 2 + math.ceil(math.log10(max(abs(old), abs(new)) / abs(change)))
            factor, unit = (
                (100, "%")
                if measure.kind == "share"
                else (1 / units.size(measure.kind), units.label(measure.kind))
            )
            texts = [f"{value * factor:.{digits}g} {unit}".rstrip() for value in (old, new)]
        rows.append({
            "id": measure.name, "figure": measure.label,
            "before_text": texts[0], "after_text": texts[1],
            "change_text": "" if is_text or not abs(change) > 0 else "+-"[change < 0] + size,
            "verdict": str(verdicts(*found[2:])[0]),
            "before": np.nan if is_text or old is None else float(old),
            "after": np.nan if is_text or new is None else float(new),
            "change": np.nan if is_text else change, "error": float(found.error[0]),
            "unit": SI_UNIT.get(measure.kind, ""), "differs": bool(found.differs[0]),
        })  # fmt: skip
    old, new = (len(result.presentation.unsupplied) for result in (before, after))
    if rules.doubted:
        verdict = "mixed" if len(rules.doubted) == 2 else "worse" if new > old else "better"
        texts = [f"{old:,}", f"{new:,}", f"{new - old:+,}"]
        values = (
            "unsupplied_nodes",
            "Nodes without water",
            *texts,
            verdict,
            old,
            new,
            new - old,
            0.0,
            "",
            True,
        )
        rows.insert(0, dict(zip(rows[0], values, strict=True)))
    return {name: [row[name] for row in rows] for name in rows[0]}


def _shared(
    old: tuple[Measure, ...], new: tuple[Measure, ...], left_out: set[str]
) -> list[Measure]:
    """The measures that both have. Errors are no findings of their own."""
    wanted = {
        (m.name, m.kind) for m in old if m.name not in left_out and not m.name.endswith("error")
    }
    return [measure for measure in new if (measure.name, measure.kind) in wanted]


def side_by_side(before: Result, after: Result, view: TableView, rules: Rules) -> Compared:
    tables = before.tables[view.name], after.tables[view.name]
    old, new = match_rows(*tables, view)
    sides = [
        Side(r, t.reindex(rows))
        for r, t, rows in zip((before, after), tables, (old, new), strict=True)
    ]
    both, measures = (
        (old >= 0) & (new >= 0),
        _shared(before.presentation.table(view.name).columns, view.columns, rules.left_out),
    )
    described = [
        m for m in view.columns if m.name in view.key or (m.name in _DESCRIBING and m in measures)
    ]
    columns: dict[str, Any] = {
        m.name: pd.concat(
            [tables[1][m.name], tables[0][m.name].iloc[old[new < 0]]], ignore_index=True
        )
        for m in described
    }
    better, worse, differs = np.zeros((3, len(old)), bool)
    others: list[list[str]] = [[] for _ in old]
    judged, declared = [], []
    for measure in (m for m in measures if m.name not in view.key):
        found = rules.judge(sides, measure)
        better, worse, differs = better | found.better, worse | found.worse, differs | found.differs
        for row in np.flatnonzero(both & found.differs & ~(found.better | found.worse)).tolist():
            others[row].append(measure.name)
        if measure.name in rules.trends:
            judged.append(measure)
            declared += _three_columns(measure)
            values = sides[0].numbers(measure.name), sides[1].numbers(measure.name), found.change
            columns |= {m.name: column for m, column in zip(declared[-3:], values, strict=True)}
    columns["verdict"] = np.where(
        both, verdicts(better, worse, differs), np.where(old < 0, "added", "removed")
    )
    columns["other_changes"] = others
    brief = (
        "kind",
        "verdict",
        *(
            f"{m.name}_{when}"
            for m in judged
            if m.name in view.brief
            for when in ("before", "after")
        ),
    )
    shown = replace(
        view, columns=(*described, VERDICT, *declared, _OTHERS), brief=brief[:8], sort_by=""
    )
    return Compared(shown, columns, old, new, tuple(judged))


def _three_columns(measure: Measure) -> list[Measure]:
    name, label = measure.name, measure.label
    return [
        replace(measure, name=f"{name}_before", label=f"{label}, before"),
        replace(measure, name=f"{name}_after", label=f"{label}, after"),
        Measure(
            f"{name}_change", f"{label}, change", "number" if measure.kind == "probability" else measure.kind,
            "After less before; 0 if that is within the errors.",
        ),
    ]  # fmt: skip


def joint_geometry(before: Geometry, after: Geometry, nodes: Compared, links: Compared) -> Geometry:
    """That of `after`, with what was removed."""
    gone, place = links.old[links.new < 0], np.zeros(len(before.xy), np.int64)
    place[nodes.old[nodes.old >= 0]] = np.flatnonzero(nodes.old >= 0)
    bends = [before.vertices[before.first_vertex[k] : before.first_vertex[k + 1]] for k in gone]
    return Geometry(
        xy=np.vstack([after.xy, before.xy[nodes.old[nodes.new < 0]]]),
        start=np.append(after.start, place[before.start[gone]]),
        end=np.append(after.end, place[before.end[gone]]),
        first_vertex=np.append(
            after.first_vertex,
            len(after.vertices) + np.cumsum([len(b) for b in bends], dtype=np.int64),
        ),
        vertices=np.vstack([after.vertices, *bends]),
        computed=before.computed or after.computed,
        crs=after.crs if before.crs == after.crs else "",
    )
