"""A schedule in words that a control room can act on."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ringmain.core import words
from ringmain.study.study import Study

_ORDERS = {
    "optimised": "the optimised order",
    "index": "the paper's index",
    "largest": "largest pipe first",
    "random": "a random order",
}
_MEASURES = {"served": "Served demand", "connected": "Connected demand"}


class OnTanks(NamedTuple):
    share: float  # of demand, at most
    until: float
    drawn: float
    stored: float


def findings(
    study: Study,
    summary: dict[str, Any],
    tables: dict[str, dict[str, Any]],
    weighted: bool,
    on_tanks: OnTanks | None,
) -> list[str]:
    repairs, loss = tables["repairs"], summary["service_lost"]
    if not summary["repairs"]:
        return [
            "Nothing is damaged in this scenario. Try another --scenario, or a stronger earthquake."
        ]
    first = [
        f"{kind} {name}"
        for kind, name in zip(repairs["kind"][: summary["crews"]], repairs["id"], strict=False)
    ]
    sentences = [
        f"Start with {words.listing(first, 5)}. For {words.count(summary['repairs'], 'repair')}, "
        f"{words.count(summary['crews'], 'crew')} will need {words.span(summary['time_to_finish'])}."
    ]
    if on_tanks:
        sentences.append(
            f"Up to {words.percent(on_tanks.share)} of demand hangs on tanks alone, some of it for "
            f"{words.span(on_tanks.until)}. "
            f"That takes {study.show(on_tanks.drawn, 'volume')}, and all tanks together hold "
            f"{study.show(on_tanks.stored, 'volume')}. "
            "The figures take it that they never run dry; to plan without them, add --empty-tanks."
        )
    if np.isnan(loss) or not summary["time_to_finish"]:
        return sentences
    name, level = _MEASURES.get(summary["functionality"]), summary["initial_functionality"]
    start = f"{name}{', weighted by importance,' * weighted} starts at {words.percent(level, 3)}"
    back = f"is back within 1 % of its final level after {words.span(summary['time_to_restore'])}"
    back = back if summary["time_to_restore"] else "is within 1 % of its final level already"
    sentences.append(
        f"{start if name else f'The metric starts at {words.number(level, 3)}'}, and {back}."
    )
    if loss <= 0:
        return sentences
    others = [
        f"{_ORDERS[order]} loses {_beside(other / loss)}"
        for order, other in zip(
            tables["strategies"]["id"], tables["strategies"]["service_lost"], strict=True
        )
        if order != summary["strategy"] and not np.isnan(other)
    ]
    own = f"This order loses {words.span(loss)} of full service" if name else "Beside this order"
    sentences.append(f"{own}{'; ' if name else ', '}{words.listing(others)}.")
    if summary["strategy"] == "optimised" and summary["method"] == "exact":
        sentences.append("By this measure, no order does better.")
    elif summary["strategy"] == "optimised" and summary["possible_gain"] is not None:
        sentences.append(
            f"By this measure, no order can save more than {words.percent(summary['possible_gain'] / loss)} of its "
            "loss."
        )
    return sentences


def _beside(ratio: float) -> str:
    if ratio > 1.95:
        return f"{words.number(ratio, 2)} times as much"
    return (
        "the same"
        if abs(ratio - 1) < 1e-6
        else f"{words.percent(abs(ratio - 1))} {'more' if ratio > 1 else 'less'}"
    )
