"""Compares two results, by what their presentations declare."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ringmain.analyses.compare.findings import differences_in_inputs, findings, supply_in_words
from ringmain.analyses.compare.tables import Compared, Rules, figures, joint_geometry, side_by_side
from ringmain.analyses.compare.view import OWN_TABLES, present
from ringmain.core import words
from ringmain.export.result import Result
from ringmain.study.study import declared_summary, declared_tables


def run(before: Result, after: Result, remarks: Sequence[str] = ()) -> Result:
    old, new = before.presentation, after.presentation
    trends, left_out, notices = (
        old.trends | new.trends,
        set[str](),
        [*remarks, *differences_in_inputs(before, after)],
    )
    dried, wetted = _only_in(after, before), _only_in(before, after)
    doubted = {"better"} if dried else set[str]()
    doubted |= {"worse"} if wetted else set()
    for figure, names in new.particular.items():
        if before.summary.get(figure) != after.summary[figure]:
            left_out |= set(names)
            notices.append(
                f"{new.measure(figure).label} is {before.summary.get(figure)} before and {after.summary[figure]} "
                "after, so the figures, tables and columns that describe only it are not compared."
            )
    if lone := sorted(before.tables.keys() ^ after.tables.keys()):
        notices.append(
            f"Only one of the results has {words.listing(lone)}, which could not be compared."
        )
    compared = {
        view.name: side_by_side(before, after, view, Rules(trends, left_out, doubted))
        for view in new.tables
        if view.name not in {*left_out, *(own.name for own in OWN_TABLES)}
        and all(name in before.tables.get(view.name, ()) for name in view.key)
    }
    tables = {name: table.columns for name, table in compared.items()}
    tables |= {
        "figures": figures(before, after, Rules(trends, left_out, doubted)),
        "inventory": _inventory(list(compared.values())),
    }
    verdicts, inventory = tables["figures"]["verdict"], tables["inventory"]["verdict"]
    rows = np.concatenate(
        [np.zeros(0, str), *(table.columns["verdict"] for table in compared.values())]
    )
    summary = {
        "analysis": after.analysis,
        "differs": any(tables["figures"]["differs"]) or bool(np.any(rows != "same")),
        **{verdict: verdicts.count(verdict) for verdict in ("better", "worse")},
        **{
            f"rows_{verdict}": int(np.sum(rows == verdict))
            for verdict in ("better", "worse", "mixed")
        },
        **{verdict: inventory.count(verdict) for verdict in ("added", "removed")},
    }
    elements = {table.view.element: table for table in compared.values() if table.view.element}
    geometry = None
    if before.geometry and after.geometry and len(elements) == 2:
        geometry = joint_geometry(
            before.geometry, after.geometry, elements["node"], elements["link"]
        )
    notices += [
        notice if notice in before.notices else f"After: {notice}" for notice in after.notices
    ]
    notices += [f"Before: {notice}" for notice in before.notices if notice not in after.notices]
    presentation = present(
        before,
        after,
        compared,
        trends,
        [
            *supply_in_words(dried, wetted),
            *findings(after, summary, tables, compared, trends, doubted),
        ],
        bool(geometry),
    )
    return Result(
        "compare", tuple(dict.fromkeys((*before.inputs, *after.inputs))),
        {"analysis": after.analysis, "before": before.options, "after": after.options},
        declared_summary(presentation, summary), declared_tables(presentation, tables), notices, after.shown_units,
        presentation, geometry,
    )  # fmt: skip


def _only_in(one: Result, other: Result) -> list[str]:
    known = set(other.presentation.unsupplied)
    return [node for node in one.presentation.unsupplied if node not in known]


def _inventory(compared: list[Compared]) -> dict[str, Any]:
    """The assets that only one side has."""
    found = {
        (
            table.columns["id"][row],
            table.columns["kind"][row] if "kind" in table.columns else "component",
            verdict,
        ): 0
        for verdict in ("added", "removed")
        for table in compared
        if table.view.element or table.view.inventory
        for row in np.flatnonzero(table.columns["verdict"] == verdict).tolist()
    }
    return {name: [row[k] for row in found] for k, name in enumerate(("id", "kind", "verdict"))}
