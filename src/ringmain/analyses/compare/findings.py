"""A comparison in words."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ringmain.analyses.compare.changes import Rules, kind_of_change
from ringmain.analyses.compare.tables import Compared
from ringmain.analyses.compare.view import leading_columns
from ringmain.core import words
from ringmain.core.units import Units
from ringmain.export.result import Result
from ringmain.results.presentation import Measure, show
from ringmain.results.tables import Summary, Tables

_MOST_FIGURES = 3  # in a sentence
_VISIBLE_CHANGE = 1e-6  # as a share of a figure


def supply_in_words(newly_dry: list[str], newly_supplied: list[str]) -> list[str]:
    """Say which nodes have water on one side only. That comes before any other finding."""

    def sentence(nodes: list[str], state: str, withheld_verdict: str) -> str:
        return (
            f"{words.count(len(nodes), 'node')} {state} with nothing failed: "
            f"{words.listing(nodes, 5)}. Most figures leave such nodes out, "
            f"so no other change is called {withheld_verdict}."
        )

    sentences = []
    if newly_dry:
        sentences.append(sentence(newly_dry, "would have no water even", "better"))
    if newly_supplied:
        sentences.append(sentence(newly_supplied, "had no water before, even", "worse"))
    return sentences


def findings(
    after: Result, summary: Summary, tables: Tables, compared: Mapping[str, Compared], rules: Rules
) -> list[str]:
    """Say how the figures moved, what was added and removed, and which rows changed most."""
    if not summary["differs"]:
        return ["Nothing differs by more than the errors of the two results."]
    figures = tables["figures"]
    is_headline = figures["id"].isin(list(after.presentation.headline))
    figures = pd.concat([figures[is_headline], figures[~is_headline]])

    sentences = [_figures_that_are(verdict, figures) for verdict in ("better", "worse")]
    if not any(sentences):
        sentences = ["No figure of the summary is better or worse by more than its error."]
    sentences.append(_hidden_by_errors(figures))
    sentences.append(_assets_that_are("added", tables["inventory"]))
    sentences.append(_assets_that_are("removed", tables["inventory"]))
    for name, measure in leading_columns(after, compared).items():
        sentences.append(_rows_that_changed(compared[name], measure, rules, after.shown_units))
    return [sentence for sentence in sentences if sentence]


def _figures_that_are(verdict: str, figures: pd.DataFrame) -> str:
    moves = [
        f"{row.figure} goes from {row.before_text} to {row.after_text}"
        for row in figures[figures["verdict"] == verdict].itertuples()
    ]
    if not moves:
        return ""
    text = "; ".join(moves[:_MOST_FIGURES])
    if len(moves) > _MOST_FIGURES:
        text += f"; and {words.count(len(moves) - _MOST_FIGURES, 'more figure')}"
    return f"{verdict.title()}: {text}."


def _hidden_by_errors(figures: pd.DataFrame) -> str:
    moved = (figures["after"] - figures["before"]).abs() > _VISIBLE_CHANGE * figures["before"].abs()
    hidden = figures[moved & (figures["verdict"] == "same") & (figures["error"] != 0)]
    if hidden.empty:
        return ""
    return (
        f"The change in {words.listing(hidden['figure'].tolist(), _MOST_FIGURES)} is within the "
        "errors, and counts as none. More samples or a lower tolerance may settle it."
    )


def _assets_that_are(verdict: str, inventory: pd.DataFrame) -> str:
    chosen = inventory[inventory["verdict"] == verdict]
    if chosen.empty:
        return ""
    names = [f"{row.kind} {row.id}" for row in chosen.itertuples()]
    return f"{verdict.title()}: {words.listing(names, 5)}."


def _rows_that_changed(compared: Compared, measure: Measure, rules: Rules, units: Units) -> str:
    change = np.nan_to_num(compared.table[f"{measure.name}_change"].to_numpy())
    harm = change * rules.trends[measure.name].worse
    parts = []
    for verdict, amounts in {"better": -harm, "worse": harm}.items():
        count = int(np.sum(amounts > 0))
        if not count or verdict in rules.doubted:
            continue
        largest = show(amounts.max(), kind_of_change(measure), units)
        part = f"{verdict} for {count:,}, by up to {largest}"
        if "id" in compared.table:
            part += f" ({compared.table['id'].iloc[int(amounts.argmax())]})"
        parts.append(part)
    if not parts:
        return ""
    return f"{compared.view.title}: {measure.label} is {'; and '.join(parts)}."
