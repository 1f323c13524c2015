"""An earthquake in words that a manager can read."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.analyses.quake.options import QuakeOptions
from ringmain.core import words
from ringmain.study.study import Study


def findings(
    study: Study, options: QuakeOptions, summary: dict[str, Any], tables: dict[str, dict[str, Any]]
) -> list[str]:
    tanks = study.network.nodes.kind == "tank"
    away = (
        f", {words.number(np.min(tables['links']['distance']) / 1000, 2)} km from the epicentre at the nearest"
        if options.epicentre
        else ""
    )
    sentences = [
        f"At a mean peak ground velocity of {study.show(summary['mean_pgv'], 'velocity')}{away}, expect "
        f"{words.number(summary['expected_repairs'], 2)} pipe "
        f"repairs.{_served(summary, tanks.any() and not options.empty_tanks)}"
    ]
    if summary["discharge"]:
        share = summary["discharge"] / (summary["total_demand"] or np.nan)
        times = "" if np.isnan(share) else f", which is {words.percent(share)} of demand"
        sentences.append(
            f"Leaks and breaks discharge {study.show(summary['discharge'], 'flow')} on average{times}."
        )
    if not np.isnan(summary["connected_fraction"]):
        aside = "Tanks aside, " * bool(np.any(tanks & ~study.sources))
        chance = (
            words.percent(summary["connectivity"])
            if summary["connectivity"] > 1e-3
            else "under 0.1 %"
        )
        sentences.append(
            f"{aside}{words.percent(summary['connected_fraction'], 3)} of "
            f"demand keeps an undamaged path to a source. The chance that every node does is {chance}."
        )
    risk, failure = (
        np.append(tables["links"][name], tables["nodes"][name])
        for name in ("risk", "failure_probability")
    )
    if risk[worst := int(np.nan_to_num(risk).argmax())] > 0:
        sentences.append(
            f"The best asset to strengthen is {study.network.kinds[worst]} {study.network.ids[worst]}, whose chance of "
            f"damage is {words.percent(failure[worst])}."
        )
    if not np.isnan(summary["betweenness_trm"]):
        sentences.append(
            f"The paper's betweenness metric is {words.number(summary['betweenness_trm'], 3)}. It is a weighted share "
            "of pipes that survive, not of customers who have water."
        )
    return sentences


def _served(summary: dict[str, Any], with_tanks: bool) -> str:
    mean, low, intact = (
        summary[name]
        for name in ("served_fraction", "served_fraction_low", "intact_served_fraction")
    )
    if np.isnan(mean):
        return ""
    return (
        f" On average {words.percent(mean, 3)} of demand is then served{' while the tanks last' * bool(with_tanks)}"
        + f", against {words.percent(intact, 3)} when intact" * bool(intact < 0.995)
        + f"; in the worst twentieth of the scenarios, at most {words.percent(low, 3)}"
        * bool(low < mean)
        + "."
    )
