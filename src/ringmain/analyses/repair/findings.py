"""A schedule in words that a control room can act on."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.analyses.study import Study
from ringmain.core import words

_ORDERS = {
    "optimised": "the optimised order",
    "index": "the paper's index",
    "largest": "largest pipe first",
    "random": "a random order",
}
_MEASURES = {"served": "Served demand", "connected": "Connected demand"}


def findings(study: Study, summary: dict[str, Any], tables: dict[str, dict[str, Any]]) -> list[str]:
    repairs, loss = tables["repairs"], summary["service_lost"]
    if not summary["repairs"]:
        return ["Nothing is damaged in this scenario. Try another --scenario, or a stronger earthquake."]
    first = [f"{kind} {name}" for kind, name in zip(repairs["kind"][: summary["crews"]], repairs["id"], strict=False)]
    sentences = [
        f"Start with {words.listing(first, 5)}. The {words.count(summary['repairs'], 'repair')} will take "
        f"{words.span(summary['time_to_finish'])} with {words.count(summary['crews'], 'crew')}."
    ]
    if np.isnan(loss):
        return sentences
    name, level = _MEASURES.get(summary["functionality"]), summary["initial_functionality"]
    start = f"{name} starts at {words.percent(level, 3)}" if name else f"The metric starts at {words.number(level, 3)}"
    back = f"is back within 1 % of its final level after {words.span(summary['time_to_restore'])}"
    sentences.append(
        f"{start}, and {back if summary['time_to_restore'] else 'is within 1 % of its final level already'}."
    )
    if loss <= 0:
        return sentences
    others = [
        f"{_ORDERS[order]} loses {_beside(other / loss)}"
        for order, other in zip(tables["strategies"]["id"], tables["strategies"]["service_lost"], strict=True)
        if order != summary["strategy"] and not np.isnan(other)
    ]
    sentences.append(f"This order loses {words.span(loss)} of full service; {words.listing(others)}.")
    if summary["strategy"] == "optimised":
        most = words.percent(summary["possible_gain"] / loss)
        sentences.append(
            "No order does better."
            if summary["method"] == "exact"
            else f"No order can save more than {most} of that loss."
        )
    return sentences


def _beside(ratio: float) -> str:
    if ratio > 2:
        return f"{words.number(ratio, 2)} times as much"
    return "the same" if abs(ratio - 1) < 1e-6 else f"{words.percent(abs(ratio - 1))} {'more' if ratio > 1 else 'less'}"
