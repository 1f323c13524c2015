"""The assessment in words that a manager can read."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Bools
from ringmain.core.units import YEAR
from ringmain.study.reachability import placeholders_in_words
from ringmain.study.study import Study


def findings(
    study: Study, summary: dict[str, Any], tables: dict[str, dict[str, Any]], reached: Bools
) -> list[str]:
    nodes, links = tables["nodes"], tables["links"]
    sentences = [
        _unsupplied(study, reached, summary["total_demand"]),
        _worst_link(study, links),
        _single_points(links),
        _connectivity(summary),
        _worst_node(study, nodes, reached),
        placeholders_in_words(study),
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
        return (
            "No single link cuts any node off: every supplied node has a second path to a source."
        )
    worst = np.lexsort((-links["nodes_cut_off"], -links["share_cut_off"].round(12)))[0]
    nodes, share = (
        words.count(int(links["nodes_cut_off"][worst]), "node"),
        links["share_cut_off"][worst],
    )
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
    time = words.span(exposure[worst] * YEAR)
    return f"The most exposed customers are at node {nodes['id'][worst]}, which has no path for about {time} a year."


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
