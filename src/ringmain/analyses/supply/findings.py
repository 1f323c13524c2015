"""The probability of sufficient supply in words that a manager can read."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.core import words
from ringmain.study.reachability import placeholders_in_words
from ringmain.study.study import Study


def findings(
    study: Study, summary: dict[str, Any], tables: dict[str, dict[str, Any]], short: list[str]
) -> list[str]:
    """`short` are the customers whom hydraulics leave short in the intact network."""
    links = tables["links"]
    sentences = [_bottleneck(study, summary, links)] if summary["intact_shortfall"] else [
        _chance(summary), _needed(links), _limiting(links), _states(summary, links)
    ]  # fmt: skip
    if lost := summary["unsupplied_demand"]:
        sentences.insert(
            1,
            f"That leaves out {study.show(lost, 'flow')} of demand, which no source reaches at all.",
        )
    sentences += [_hydraulics(study, summary, links, short), placeholders_in_words(study)]
    return [sentence for sentence in sentences if sentence]


def _bottleneck(study: Study, summary: dict[str, Any], links: dict[str, Any]) -> str:
    sentence = f"Even intact, the network falls {study.show(summary['intact_shortfall'], 'flow')} short of demand"
    remedies = ["--tanks-as-sources"] * bool(
        np.any((study.network.nodes.kind == "tank") & ~study.sources)
    )
    full, flow = np.flatnonzero(links["bottleneck_flow"]), links["bottleneck_flow"]
    names = [
        f"{links['kind'][k]} {links['id'][k]}" for k in full[np.argsort(-flow[full], kind="stable")]
    ]
    if "gradient" in links["capacity_origin"][full]:
        remedies += ["a steeper --gradient", "--cover-intact-flows"][
            : 1 + ("intact flow" not in links["capacity_origin"])
        ]
    advice = f" If the real network copes, try {' or '.join(remedies)}." if remedies else ""
    if not names:
        return f"{sentence}. No link is full: an inflow gives no more, or a link has no capacity.{advice}"
    return f"{sentence}. The bottleneck is {words.listing(names, 6)}, full at {study.show(flow.sum(), 'flow')}.{advice}"


def _with_error(value: float, error: float) -> str:
    return words.percent(value, 3) + (
        f" (± {words.percent(error)})" if error > 0.01 * min(value, 1 - value) else ""
    )


def _chance(summary: dict[str, Any]) -> str:
    lower = summary["connectivity"] + summary["connectivity_error"] + 1e-9 < summary["lower_bound"]
    return (
        "The links can carry every demand for "
        f"{_with_error(summary['sufficient_supply'], summary['sufficient_supply_error'])} of the time. "
        f"Every node has a path to a source for {_with_error(summary['connectivity'], summary['connectivity_error'])}"
        + (", which is less since nodes without demand count too." if lower else ".")
    )


def _needed(links: dict[str, Any]) -> str:
    needed, looped = (
        int(links["is_needed"].sum()),
        int(np.sum(links["is_needed"] & (links["demand_cut_off"] == 0))),
    )
    if not needed:
        return "Any one link can fail without a shortfall."
    sentence = (
        f"{needed:,} of {words.count(len(links['id']), 'link')} cannot fail without a shortfall."
    )
    return sentence + f" For {looped:,} of them another path exists, but is too small." * bool(
        looped
    )


def _limiting(links: dict[str, Any]) -> str:
    first = int(links["limiting_probability"].argmax())
    if links["limiting_probability"][first] < 1e-12:
        return "No link was found whose being full limits supply."
    return (
        f"The capacity that limits supply most often is that of {links['kind'][first]} {links['id'][first]}, for "
        f"{words.percent(links['limiting_probability'][first])} of the time."
    )


def _states(summary: dict[str, Any], links: dict[str, Any]) -> str:
    if "share_of_states" not in links:
        return ""
    idle = [links["id"][k] for k in np.flatnonzero(links["share_of_states"] == 0)]
    sentence = (
        f"The network has {words.count(summary['minimal_states'], 'minimal feasible state')}."
    )
    return (
        sentence
        + f" None of them needs link {words.listing(idle).replace(' and ', ' or ')}." * bool(idle)
    )


def _hydraulics(
    study: Study, summary: dict[str, Any], links: dict[str, Any], short: list[str]
) -> str:
    if summary["hydraulic_supply"] is None:
        return ""
    chance = _with_error(summary["hydraulic_supply"], summary["hydraulic_supply_error"])
    sentence = f"By hydraulics, every demand is met at {study.show(study.min_pressure, 'pressure')} for {chance} of the time."
    if short:
        nodes = words.count(len(short), "node")
        return (
            f"{sentence} Even the intact network leaves {nodes} short: {words.listing(short, 5)}."
        )
    if "is_needed" not in links:
        return sentence
    differing = int((links["is_needed_hydraulically"] != links["is_needed"]).sum())
    verdict = (
        f"disagree on {words.count(differing, 'single failure')}"
        if differing
        else "agree on every single failure"
    )
    return f"{sentence} The two tests {verdict}."
