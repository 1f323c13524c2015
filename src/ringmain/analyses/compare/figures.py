"""Sets two summaries side by side, as the table `figures`."""

from __future__ import annotations

import math
from typing import NamedTuple

import pandas as pd

from ringmain.analyses.compare.changes import (
    Change,
    Rows,
    Rules,
    kind_of_change,
    shared_measures,
    verdicts,
)
from ringmain.core.units import SI_UNIT, Units
from ringmain.export.result import Result
from ringmain.results.presentation import Measure, show


class _Figure(NamedTuple):
    """A row of the table. Texts are in the reader's units, and numbers in SI."""

    id: str
    figure: str
    before_text: str
    after_text: str
    change_text: str
    verdict: str
    before: float
    after: float
    change: float
    error: float
    unit: str
    differs: bool


def figures(before: Result, after: Result, rules: Rules) -> pd.DataFrame:
    """Tabulate each figure that both summaries declare, and at least one has."""
    old_summary = Rows(before, pd.DataFrame([before.summary]))
    new_summary = Rows(after, pd.DataFrame([after.summary]))
    left_out = {
        name.removeprefix("summary.") for name in rules.left_out if name.startswith("summary.")
    }
    measures = shared_measures(before.presentation.summary, after.presentation.summary, left_out)

    rows = []
    if rules.doubted:
        rows.append(_nodes_without_water(before, after, rules))
    for measure in measures:
        old = before.summary[measure.name]
        new = after.summary[measure.name]
        if old is not None or new is not None:
            change = rules.judge(old_summary, new_summary, measure)
            rows.append(_figure(measure, old, new, change, after.shown_units))
    return pd.DataFrame(rows)


def _figure(
    measure: Measure, old: float | None, new: float | None, judged: Change, units: Units
) -> _Figure:
    is_number = measure.kind not in ("text", "flag")
    change = float(judged.change[0]) if is_number else math.nan
    before_text = show(old, measure.kind, units)
    after_text = show(new, measure.kind, units)
    change_text = ""
    if abs(change) > 0 and old is not None and new is not None:
        sign = "-" if change < 0 else "+"
        change_text = sign + show(abs(change), kind_of_change(measure), units)
        if before_text == after_text:
            digits = 2 + math.ceil(math.log10(max(abs(old), abs(new)) / abs(change)))
            before_text = _with_digits(old, measure, units, digits)
            after_text = _with_digits(new, measure, units, digits)
    return _Figure(
        id=measure.name,
        figure=measure.label,
        before_text=before_text,
        after_text=after_text,
        change_text=change_text,
        verdict=str(verdicts(judged.better, judged.worse, judged.differs)[0]),
        before=float(old) if is_number and old is not None else math.nan,
        after=float(new) if is_number and new is not None else math.nan,
        change=change,
        error=float(judged.error[0]),
        unit=SI_UNIT.get(measure.kind, ""),
        differs=bool(judged.differs[0]),
    )


def _with_digits(value: float, measure: Measure, units: Units, digits: int) -> str:
    """Show a value with enough digits for a small change to be seen."""
    if measure.kind == "share":
        return f"{value * 100:.{digits}g} %"
    factor = 1 / units.size(measure.kind)
    return f"{value * factor:.{digits}g} {units.label(measure.kind)}".rstrip()


def _nodes_without_water(before: Result, after: Result, rules: Rules) -> _Figure:
    old = len(before.presentation.unsupplied)
    new = len(after.presentation.unsupplied)
    if rules.doubted == {"better", "worse"}:
        verdict = "mixed"
    elif new > old:
        verdict = "worse"
    else:
        verdict = "better"
    return _Figure(
        id="unsupplied_nodes",
        figure="Nodes without water",
        before_text=f"{old:,}",
        after_text=f"{new:,}",
        change_text=f"{new - old:+,}",
        verdict=verdict,
        before=old,
        after=new,
        change=new - old,
        error=0.0,
        unit="",
        differs=True,
    )
