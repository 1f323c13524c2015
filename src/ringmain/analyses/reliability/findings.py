"""The reliability in words that a manager can read."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.core import words
from ringmain.core.units import YEAR
from ringmain.study.reachability import placeholders_in_words
from ringmain.study.study import Study

Tables = dict[str, dict[str, Any]]


def findings(study: Study, summary: dict[str, Any], tables: Tables, named: bool) -> list[str]:
    sentences = [
        _overall(summary, tables["nodes"], named),
        _worst_user(summary, tables["nodes"]),
        _first_component(tables),
        _cut_sets(summary, tables.get("cut_sets")),
        placeholders_in_words(study),
    ]
    return [sentence for sentence in sentences if sentence]


def _overall(summary: dict[str, Any], nodes: dict[str, Any], named: bool) -> str:
    who = "The average end user" if named else "The average customer"
    if summary["end_users"] == 1:
        who = f"Node {nodes['id'][int(nodes['weight'].argmax())]}"
    time = words.span(summary["unavailability"] * YEAR)
    if summary["method"] == "sampled":
        time += f" (± {words.span(summary['unavailability_error'] * YEAR)}, sampled)"
    elif not (summary["unavailability"] or summary["unavailability_error"]):
        return f"{who} always has a path to a source, at these failure probabilities."
    sentence = f"{who} is without a path to a source for {time} a year."
    if summary["mean_duration"]:
        sentence += (
            f" That is one interruption in {words.span(YEAR / summary['failures_per_year'])}, lasting "
            f"{words.span(summary['mean_duration'])} on average."
        )
    return sentence


def _worst_user(summary: dict[str, Any], nodes: dict[str, Any]) -> str:
    exposure = nodes["unavailability"] * nodes["is_end_user"]
    if summary["end_users"] == 1 or not exposure.any():
        return ""
    return f"Node {nodes['id'][int(exposure.argmax())]} fares worst, with {words.span(exposure.max() * YEAR)} a year."


def _first_component(tables: Tables) -> str:
    if np.any(
        np.isnan(tables["facilities"]["criticality"])
        & (tables["facilities"]["failure_probability"] > 0)
    ):
        return ""
    share, name = max(
        (float(np.nan_to_num(table["criticality"][k])), f"{table['kind'][k]} {table['id'][k]}")
        for table in (tables["links"], tables["facilities"])
        for k in [int(np.nan_to_num(table["criticality"]).argmax())]
    )
    return (
        f"If {name} never failed, {words.percent(share)} of the time without supply would go."
        if share
        else ""
    )


def _cut_sets(summary: dict[str, Any], sets: dict[str, Any] | None) -> str:
    if sets is None:
        return ""
    order, explained = summary["cut_set_order"], summary["explained_share"]
    if not sets["id"]:
        return f"Among the assets that can fail, no set of {order} or fewer cuts an end user off."
    members = sets["members"][0]
    sentence = f"The likeliest cut set of order {order} or less is {words.listing(members)}."
    if np.isnan(explained):
        return sentence
    listed = "It explains" if len(sets["id"]) == 1 else f"The {len(sets['id']):,} listed explain"
    return f"{sentence} {listed} {words.percent(round(explained, 4))} of the time without supply."
