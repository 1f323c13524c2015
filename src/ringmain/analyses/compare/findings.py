"""A comparison in words."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.analyses.compare.tables import Compared
from ringmain.analyses.compare.view import leading_columns
from ringmain.core import words
from ringmain.export.result import Result
from ringmain.results.presentation import Kind, Trend, show

_QUANTITIES: dict[str, Kind] = {
    "at": "time",
    "duration": "time",
    "min_pressure": "pressure",
    "pgv": "velocity",
}
_QUANTITIES |= {
    "flood_level": "length",
    "snap": "length",
    "max_time": "period",
    "critical_time": "period",
}


def differences_in_inputs(before: Result, after: Result) -> list[str]:
    def shown(result: Result, name: str) -> str:
        value = result.options.get(name)
        if name in _QUANTITIES and isinstance(value, int | float):
            return show(value, _QUANTITIES[name], after.shown_units)
        if isinstance(value, bool):
            return "on" if value else "off"
        return (
            "not set"
            if value in (None, [])
            else ", ".join(map(str, value))
            if isinstance(value, list)
            else str(value)
        )

    notices, names = (
        [],
        [name for name in before.options | after.options if name not in ("units", "encoding")],
    )
    if options := [
        f"{name} is {shown(before, name)} before and {shown(after, name)} after"
        for name in names
        if before.options.get(name) != after.options.get(name)
    ]:
        notices.append(f"The options differ, which may explain a change: {'; '.join(options)}.")
    own = [
        words.listing(
            [
                file.name
                for file in one.inputs
                if file.sha256 not in {f.sha256 for f in other.inputs}
            ]
        )
        for one, other in ((before, after), (after, before))
    ]
    if any(own):
        notices.append(
            f"The inputs differ: {own[0] or 'no other file'} before, and {own[1] or 'no other file'} after."
        )
    if before.version != after.version:
        notices.append(
            f"The results were made by different versions of Ringmain, {before.version} and {after.version}."
        )
    return notices


def supply_in_words(dried: list[str], wetted: list[str]) -> list[str]:
    return [
        f"{words.count(len(nodes), 'node')} {what} with nothing failed: {words.listing(nodes, 5)}. Most figures leave "
        f"such nodes out, so no other change is called {verdict}."
        for nodes, what, verdict in (
            (dried, "would have no water even", "better"),
            (wetted, "had no water before, even", "worse"),
        )
        if nodes
    ]


def findings(
    after: Result, summary: dict[str, Any], tables: dict[str, dict[str, Any]], compared: dict[str, Compared],
    trends: dict[str, Trend], doubted: set[str],
) -> list[str]:  # fmt: skip
    if not summary["differs"]:
        return ["Nothing differs by more than the errors of the two results."]
    rows = [
        dict(zip(tables["figures"], row, strict=True))
        for row in zip(*tables["figures"].values(), strict=True)
    ]
    rows.sort(key=lambda row: row["id"] not in after.presentation.headline)
    sentences = []
    for verdict in ("better", "worse"):
        if moves := [
            f"{r['figure']} goes from {r['before_text']} to {r['after_text']}"
            for r in rows
            if r["verdict"] == verdict
        ]:
            more = f"; and {words.count(len(moves) - 3, 'more figure')}" * (len(moves) > 3)
            sentences.append(f"{verdict.title()}: {'; '.join(moves[:3])}{more}.")
    sentences = sentences or ["No figure of the summary is better or worse by more than its error."]
    if hidden := [
        r["figure"]
        for r in rows
        if r["error"]
        and r["verdict"] == "same"
        and abs(r["after"] - r["before"]) > 1e-6 * abs(r["before"])
    ]:
        sentences.append(
            f"The change in {words.listing(hidden, 3)} is within the errors, and counts as none. More samples or a "
            "lower tolerance may settle it."
        )
    inventory = tables["inventory"]
    for verdict in ("added", "removed"):
        if names := [
            f"{kind} {name}"
            for name, kind, v in zip(*inventory.values(), strict=True)
            if v == verdict
        ]:
            sentences.append(f"{verdict.title()}: {words.listing(names, 5)}.")
    for table, measure in leading_columns(after, compared):
        harm = compared[table].columns[f"{measure.name}_change"] * trends[measure.name].worse
        ids, size = (
            compared[table].columns.get("id"),
            "number" if measure.kind == "probability" else measure.kind,
        )
        parts = []
        for word, amounts in (("better", np.nan_to_num(-harm)), ("worse", np.nan_to_num(harm))):
            if word not in doubted and (count := int(np.sum(amounts > 0))):
                where = "" if ids is None else f" ({ids[int(amounts.argmax())]})"
                parts.append(
                    f"{word} for {count:,}, by up to {show(amounts.max(), size, after.shown_units)}{where}"
                )
        if parts:
            sentences.append(
                f"{compared[table].view.title}: {measure.label} is {'; and '.join(parts)}."
            )
    return sentences
