"""The assessment in words that a manager can read."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.analyses.assess.options import AssessOptions
from ringmain.analyses.study import Study
from ringmain.core import words
from ringmain.core.arrays import Bools
from ringmain.graph.supply import Reachability


def method_in_words(found: Reachability, options: AssessOptions) -> str:
    if found.method == "sampled":
        return (
            f"Probabilities are Monte Carlo estimates from {words.count(options.samples, 'sample')} with seed "
            f"{options.seed}; each error is the reach of a 95 % interval."
        )
    if found.method == "bounded":
        bound = words.number(found.connectivity_error, 2)
        return f"Probabilities come from a tree decomposition, within a rigorous bound of {bound}."
    return "Probabilities come from a tree decomposition, and are exact."


def findings(study: Study, summary: dict[str, Any], tables: dict[str, dict[str, Any]], reached: Bools) -> list[str]:
    nodes, links = tables["nodes"], tables["links"]
    sentences = [
        _unsupplied(study, reached, summary["total_demand"]),
        _worst_link(study, links),
        _single_points(links),
        _connectivity(summary),
        _worst_node(study, nodes, reached),
        _placeholders(study),
        _pressure(study, summary),
    ]
    return [sentence for sentence in sentences if sentence]


def _unsupplied(study: Study, reached: Bools, total: float) -> str:
    lost = study.graph.demand[~reached].sum()
    if not lost:
        return ""
    nodes = words.count(int(np.sum(~reached)), "node")
    return f"Even with nothing failed, no source reaches {nodes} with {words.percent(lost / total)} of demand."


def _worst_link(study: Study, links: dict[str, Any]) -> str:
    if not links["nodes_cut_off"].any():
        return "No single link cuts any node off: every supplied node has a second path to a source."
    worst = np.lexsort((-links["nodes_cut_off"], -links["share_cut_off"].round(12)))[0]
    nodes, share = words.count(int(links["nodes_cut_off"][worst]), "node"), links["share_cut_off"][worst]
    loss = f"{words.percent(share)} of demand ({study.show(links['demand_cut_off'][worst], 'flow')} at {nodes})"
    sentence = f"One {links['kind'][worst]}, {links['id'][worst]}, cuts off {loss if share else nodes} if it fails."
    if share and (equals := int(np.sum(abs(links["share_cut_off"] - share) < 1e-12)) - 1):
        sentence += f" So {'does' if equals == 1 else 'do'} {words.count(equals, 'other link')}."
    return sentence


def _single_points(links: dict[str, Any]) -> str:
    critical, total = int(np.count_nonzero(links["nodes_cut_off"])), len(links["id"])
    if not critical:
        return ""
    sentence = f"{critical:,} of {words.count(total, 'link')} {'has' if critical == 1 else 'have'} no backup."
    if links["risk"].any():
        first, share = int(links["risk"].argmax()), links["risk"].max() / links["risk"].sum()
        sentence += (
            f" Weighed by how likely each is to fail, {links['kind'][first]} {links['id'][first]} comes first, "
            f"with {words.percent(share)} of their risk."
        )
    return sentence


def _connectivity(summary: dict[str, Any]) -> str:
    chance = words.percent(summary["disconnection_probability"])
    if summary["method"] == "sampled":
        chance += f" (± {words.percent(summary['connectivity_error'])}, sampled)"
    sentence = f"At any moment, the chance that some node has no path to a source is {chance}."
    if unserved := summary["expected_unserved_demand"]:
        sentence += f" On average, failures cut off {words.percent(unserved / summary['total_demand'])} of demand."
    return sentence


def _worst_node(study: Study, nodes: dict[str, Any], reached: Bools) -> str:
    exposure = nodes["unreachability"] * reached * (study.demand > 0)
    if not exposure.any():
        return ""
    worst = int(exposure.argmax())
    hours = exposure[worst] * 8760
    time = f"{words.number(hours, 2)} hours" if hours >= 1.5 else f"{words.number(hours * 60, 2)} minutes"
    return f"The most exposed customers are at node {nodes['id'][worst]}, which has no path for about {time} a year."


def _placeholders(study: Study) -> str:
    if guessed := int(np.sum(study.failure_origin == "placeholder")):
        return (
            f"These chances rest on placeholder failure probabilities for {words.count(guessed, 'link')}, not on data."
        )
    return ""


def _pressure(study: Study, summary: dict[str, Any]) -> str:
    if study.snapshot is None or not summary["total_demand"]:
        return ""
    customers, least = study.demand > 0, study.show(study.min_pressure, "pressure")
    low = int(np.sum(~(study.pressure[customers] >= study.min_pressure - 1e-6)))
    sentence = f"Every node with demand has at least {least} of pressure."
    if low:
        sentence = f"Pressure is under {least} at {low:,} of {words.count(int(customers.sum()), 'node')} with demand."
    if summary["todini"] > 0:
        sentence += f" Of the power available beyond that need, {words.percent(summary['todini'])} reaches customers."
    elif summary["todini"] <= 0:
        sentence += " Taken together, customers have no pressure to spare."
    return sentence
