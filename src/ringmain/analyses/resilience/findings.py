"""Resilience in words that a manager can read."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.analyses.resilience.options import ResilienceOptions
from ringmain.core import words
from ringmain.study.study import Study

_EVENTS = {
    "flood": "a flood",
    "ageing": "a failure from ageing",
    "attack": "an attack",
    "quake": "an earthquake",
    None: "an event",
}


def findings(
    study: Study,
    options: ResilienceOptions,
    summary: dict[str, Any],
    tables: dict[str, dict[str, Any]],
) -> list[str]:
    if np.isnan(summary["resilience"]):
        return ["No scenario could be solved."]
    days, cost = (
        study.show(summary["max_time"], "period").replace(" d", " days"),
        words.number(summary["max_cost"]),
    )
    sentences = [
        f"After {_EVENTS[options.hazard]}, the chance is {words.percent(summary['resilience'])} that the network "
        f"stays within its limits: at least {words.percent(summary['min_performance'])} of normal delivery, and "
        f"recovery in {days} for {cost} ({summary['currency']})."
    ]
    shares = {name: summary[f"breaks_{name}"] for name in ("performance", "time", "cost")}
    if broken := [
        f"{name} in {words.percent(share)}"
        for name, share in sorted(shares.items(), key=lambda item: -item[1])
        if share
    ]:
        sentences.append(f"The limit is broken on {words.listing(broken)} of the scenarios.")
    if summary["critical_resilience"] is not None:
        sentences.append(
            f"The chance that every critical customer stays within its own limits is "
            f"{words.percent(summary['critical_resilience'])}."
        )
    if len((drivers := tables["drivers"])["id"]):
        sentences.append(
            f"The asset most to blame is {drivers['kind'][0]} {drivers['id'][0]}, mostly by "
            f"{drivers['mostly_by'][0]}: it "
            f"accounts for {words.percent(drivers['blame'][0] / drivers['blame'].sum())} of the bad scenarios."
        )
    return [*sentences, _which_mean(options, summary)]


def _which_mean(options: ResilienceOptions, summary: dict[str, Any]) -> str:
    plain, weighted = (
        words.percent(summary[name], 3) for name in ("robustness", "weighted_robustness")
    )
    if np.isnan(summary["weighted_robustness"]):
        return f"On average {plain} of normal delivery remains. No scenario has a weight, so there is no weighted mean."
    worth = f"which is worth {words.number(summary['effective_sample_size'], 2)} of the {summary['scenarios']:,} scenarios"
    if options.matrix:
        return (
            f"The plain mean of performance is {plain}; use it if your scenarios are equally likely. If they list "
            f"different failure modes once each, use the weighted mean, {weighted}, {worth}."
        )
    return (
        f"On average {plain} of normal delivery remains; use this figure. The thesis's weighted mean is {weighted}, "
        f"{worth}. It counts their likelihood a second time, and so all but ignores the large ones."
    )
