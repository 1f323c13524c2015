"""Judges the change in a figure, or in every row of a table."""

from __future__ import annotations

from collections import Counter
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.export.result import Result
from ringmain.results.presentation import Measure, TableView, Trend

_ROUNDING, _UNJUDGED_NOISE = 1e-12, 1e-6


class Side(NamedTuple):
    """Rows of one result's table, or its summary as a table of one row."""

    result: Result
    table: pd.DataFrame

    def numbers(self, name: str) -> Floats:
        return self.table[name].to_numpy(float, na_value=np.nan)

    def error(self, trend: Trend) -> Floats:
        for name in filter(self.table.__contains__, trend.errors):
            return np.nan_to_num(self.numbers(name)) * trend.factor
        known = [
            self.result.summary[name] or 0.0 for name in trend.errors if name in self.result.summary
        ]
        return np.full(len(self.table), known[0] * trend.factor if known else 0.0)


class Change(NamedTuple):
    change: Floats  # after less before; 0 within the error, and NaN where either is missing
    error: Floats
    better: Bools
    worse: Bools
    differs: Bools


def judge(before: Side, after: Side, measure: Measure, trend: Trend | None) -> Change:
    """The sides hold the same rows. Without a trend, a figure can only differ."""
    none = np.zeros(len(after.table), bool)
    if measure.kind == "text":
        differs = np.array(
            [
                a != b
                for a, b in zip(
                    *(_comparable(s.table[measure.name]) for s in (before, after)), strict=True
                )
            ],
            bool,
        )
        return Change(none * np.nan, none * 0.0, none, none, differs)
    old, new = before.numbers(measure.name), after.numbers(measure.name)
    size = np.fmax(np.abs(old), np.abs(new))
    noise = (
        trend.noise if trend else _UNJUDGED_NOISE * (measure.kind not in ("count", "probability"))
    )
    error = before.error(trend) + after.error(trend) if trend else none * 0.0
    margin = error + _ROUNDING * size + noise * np.nanmax(size, initial=0)
    change = np.where(np.abs(new - old) <= margin, 0.0, new - old)
    direction, differs = np.nan_to_num(change), np.isnan(old) != np.isnan(new)
    if trend and trend.never:
        solved = [
            side.table["status"].to_numpy() == "solved"
            for side in (before, after)
            if "status" in side.table
        ]
        direction = np.where(
            differs & np.all(solved, axis=0), np.where(np.isnan(new), 1, -1), direction
        )
    harm = direction * (trend.worse if trend else 0)
    return Change(change, error, harm < 0, harm > 0, differs | (direction != 0))


def verdicts(better: Bools, worse: Bools, differs: Bools) -> Any:
    return np.select(
        [better & worse, better, worse, differs], ["mixed", "better", "worse", "changed"], "same"
    )


def _comparable(column: pd.Series[Any]) -> list[Any]:
    def plain(value: Any) -> Any:
        if isinstance(value, list):
            return tuple(sorted(value))
        return (
            None
            if value is None or value != value
            else f"{value:.9g}"
            if isinstance(value, float)
            else value
        )

    return [plain(value) for value in column.astype(object).where(column.notna(), None).tolist()]


def match_rows(before: pd.DataFrame, after: pd.DataFrame, view: TableView) -> tuple[Ints, Ints]:
    """For the rows of `after` and then those that it lacks, their place in either table, or -1."""

    def keys(table: pd.DataFrame) -> dict[Any, int]:
        seen: Counter[Any] = Counter()
        found = {}
        for row, key in enumerate(
            zip(*(_comparable(table[name]) for name in view.key), strict=True)
        ):
            seen[key] += 1
            found[key, seen[key]] = row
        return found

    old, new = keys(before), keys(after)
    every = new | old
    return np.array([old.get(key, -1) for key in every], np.int64), np.array(
        [new.get(key, -1) for key in every], np.int64
    )
