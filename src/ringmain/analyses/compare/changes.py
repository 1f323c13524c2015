"""Judges the change in a figure, or in every row of a column."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ringmain.core.arrays import Bools, Floats, Strings
from ringmain.export.result import Result
from ringmain.results.presentation import Kind, Measure, Trend

_ROUNDING = 1e-12  # as a share of a value
_UNJUDGED_NOISE = 1e-6  # as a share of a column's largest value, where no trend states it


class Rows(NamedTuple):
    """Rows of one result's table, or its summary as a table of one row."""

    result: Result
    table: pd.DataFrame

    def numbers(self, name: str) -> Floats:
        """Return a column as numbers, with NaN for what is missing."""
        return self.table[name].to_numpy(float, na_value=np.nan)

    def error(self, trend: Trend) -> Floats:
        """Return each row's error: from a column, else from the summary, else 0."""
        for name in trend.errors:
            if name in self.table:
                return np.nan_to_num(self.numbers(name)) * trend.factor
        for name in trend.errors:
            if name in self.result.summary:
                error = self.result.summary[name] or 0.0
                return np.full(len(self.table), error * trend.factor)
        return np.zeros(len(self.table))


class Change(NamedTuple):
    """How a column changed, by row."""

    change: Floats
    """After less before; 0 within the error, and NaN where either is missing."""

    error: Floats
    better: Bools
    worse: Bools
    differs: Bools


class Rules(NamedTuple):
    """How the figures of two results are judged."""

    trends: dict[str, Trend]
    left_out: set[str]
    """Tables, columns and `summary.NAME`s that describe a different case on each side."""

    doubted: set[str]
    """Verdicts that may come of leaving other nodes out, and so count as a mere change."""

    def judge(self, before: Rows, after: Rows, measure: Measure) -> Change:
        """Compare one column of the same rows. Without a trend, it can only differ."""
        if measure.kind == "text":
            return _change_in_text(before, after, measure)
        change = _change_in_numbers(before, after, measure, self.trends.get(measure.name))
        nowhere = np.zeros(len(after.table), bool)
        if "better" in self.doubted:
            change = change._replace(better=nowhere)
        if "worse" in self.doubted:
            change = change._replace(worse=nowhere)
        return change


def verdicts(better: Bools, worse: Bools, differs: Bools) -> Strings:
    """Sum up each row in one word."""
    conditions = [better & worse, better, worse, differs]
    return np.select(conditions, ["mixed", "better", "worse", "changed"], "same")


def kind_of_change(measure: Measure) -> Kind:
    """Say how to show a change in a measure. A difference of probabilities is no probability."""
    return "number" if measure.kind == "probability" else measure.kind


def shared_measures(
    before: tuple[Measure, ...], after: tuple[Measure, ...], left_out: set[str]
) -> list[Measure]:
    """List the measures that both sides have. Errors are no findings of their own."""
    known = {(measure.name, measure.kind) for measure in before}
    return [
        measure
        for measure in after
        if (measure.name, measure.kind) in known
        and measure.name not in left_out
        and not measure.name.endswith("error")
    ]


def comparable(column: pd.Series[Any]) -> list[Any]:
    """Turn a column's cells into values that are equal if the cells mean the same."""
    cells = column.astype(object).where(column.notna(), None).tolist()
    return [_comparable_cell(cell) for cell in cells]


def _comparable_cell(cell: Any) -> Any:
    if isinstance(cell, list):
        return tuple(sorted(cell))
    if isinstance(cell, float):
        return f"{cell:.9g}"
    return cell


def _change_in_text(before: Rows, after: Rows, measure: Measure) -> Change:
    old = comparable(before.table[measure.name])
    new = comparable(after.table[measure.name])
    differs = np.array([one != other for one, other in zip(old, new, strict=True)], bool)
    nowhere = np.zeros(len(differs), bool)
    return Change(
        change=np.full(len(differs), np.nan),
        error=np.zeros(len(differs)),
        better=nowhere,
        worse=nowhere,
        differs=differs,
    )


def _change_in_numbers(before: Rows, after: Rows, measure: Measure, trend: Trend | None) -> Change:
    old = before.numbers(measure.name)
    new = after.numbers(measure.name)
    if trend:
        error = before.error(trend) + after.error(trend)
        noise = trend.noise
        worse_sign: int = trend.worse
    else:
        error = np.zeros(len(new))
        noise = 0.0 if measure.kind in ("count", "probability") else _UNJUDGED_NOISE
        worse_sign = 0
    size = np.fmax(np.abs(old), np.abs(new))
    margin = error + _ROUNDING * size + noise * np.nanmax(size, initial=0)
    change = np.where(np.abs(new - old) <= margin, 0.0, new - old)

    direction = np.nan_to_num(change)
    one_is_missing = np.isnan(old) != np.isnan(new)
    if trend and trend.never:
        # A missing time means never, which is later than any, unless that outage has no figures.
        is_now_never = np.isnan(new)
        means_never = one_is_missing & _is_solved(before) & _is_solved(after)
        direction = np.where(means_never, np.where(is_now_never, 1, -1), direction)
    harm = direction * worse_sign
    return Change(
        change=change,
        error=error,
        better=harm < 0,
        worse=harm > 0,
        differs=one_is_missing | (direction != 0),
    )


def _is_solved(rows: Rows) -> Bools:
    if "status" not in rows.table:
        return np.ones(len(rows.table), bool)
    return np.asarray(rows.table["status"].to_numpy() == "solved")
