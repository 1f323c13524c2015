"""Resilience in words that a manager can read."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ringmain.core import words
from ringmain.results.tables import Summary
from ringmain.study.inputs import Inputs

_EVENT_OF_HAZARD = {
    "flood": "a flood",
    "ageing": "a failure from ageing",
    "attack": "an attack",
    "quake": "an earthquake",
    None: "an event",
}


def findings(
    inputs: Inputs, summary: Summary, drivers: pd.DataFrame, *, is_listed: bool
) -> list[str]:
    """Write the findings. The scenario matrix `is_listed` if it is the user's, and not drawn."""
    if np.isnan(summary["resilience"]):
        return ["No scenario could be solved."]
    sentences = [
        _resilience(inputs, summary),
        _broken_limits(summary),
        _critical_customers(summary),
        _most_to_blame(drivers),
        _which_mean(summary, is_listed),
    ]
    return [sentence for sentence in sentences if sentence]


def _resilience(inputs: Inputs, summary: Summary) -> str:
    event = _EVENT_OF_HAZARD[summary["hazard"]]
    performance = words.percent(summary["min_performance"])
    time = inputs.show(summary["max_time"], "period").replace(" d", " days")
    cost = f"{words.number(summary['max_cost'])} ({summary['currency']})"
    return (
        f"After {event}, the chance is {words.percent(summary['resilience'])} that the network "
        f"stays within its limits: at least {performance} of normal delivery, and recovery in "
        f"{time} for {cost}."
    )


def _broken_limits(summary: Summary) -> str:
    """List the limits that some scenario breaks, the one that most do first."""
    share_of = {limit: summary[f"breaks_{limit}"] for limit in ("performance", "time", "cost")}
    broken = [limit for limit, share in share_of.items() if share]
    if not broken:
        return ""
    broken.sort(key=lambda limit: -share_of[limit])
    parts = [f"{limit} in {words.percent(share_of[limit])}" for limit in broken]
    return f"The limit is broken on {words.listing(parts)} of the scenarios."


def _critical_customers(summary: Summary) -> str:
    if summary["critical_resilience"] is None:
        return ""
    chance = words.percent(summary["critical_resilience"])
    return f"The chance that every critical customer stays within its own limits is {chance}."


def _most_to_blame(drivers: pd.DataFrame) -> str:
    if drivers.empty:
        return ""
    first = drivers.iloc[0]
    share = words.percent(first["blame"] / drivers["blame"].to_numpy().sum())
    return (
        f"The asset most to blame is {first['kind']} {first['id']}, mostly by "
        f"{first['mostly_by']}: it accounts for {share} of the bad scenarios."
    )


def _which_mean(summary: Summary, is_listed: bool) -> str:
    """Give the plain and the weighted mean of performance, and say which to use."""
    plain = words.percent(summary["robustness"], 3)
    if np.isnan(summary["weighted_robustness"]):
        return (
            f"On average {plain} of normal delivery remains. "
            "No scenario has a weight, so there is no weighted mean."
        )
    effective_size = words.number(summary["effective_sample_size"], 2)
    weighted = (
        f"{words.percent(summary['weighted_robustness'], 3)}, "
        f"which is worth {effective_size} of the {summary['scenarios']:,} scenarios"
    )
    if is_listed:
        return (
            f"The plain mean of performance is {plain}; use it if your scenarios are equally "
            "likely. If they list different failure modes once each, use the weighted mean, "
            f"{weighted}."
        )
    return (
        f"On average {plain} of normal delivery remains; use this figure. "
        f"The thesis's weighted mean is {weighted}. "
        "It counts their likelihood a second time, and so all but ignores the large ones."
    )
