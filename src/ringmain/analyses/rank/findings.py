"""The register in words that a manager can read."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.analyses.rank.options import RankOptions
from ringmain.analyses.rank.register import Register
from ringmain.analyses.rank.stability import TOP
from ringmain.core import words
from ringmain.core.arrays import Ints
from ringmain.core.units import YEAR
from ringmain.study.reachability import placeholders_in_words
from ringmain.study.study import Study

_EXPLAINED = 100


def reasons(
    study: Study, options: RankOptions, register: Register, table: dict[str, Any], top: Ints
) -> list[Any]:
    """A sentence for each asset near the top."""
    sentences: list[str | None] = [None] * len(register.ids)
    scored, stored = (
        register.scored,
        not options.diagram and bool(np.any((study.network.nodes.kind == "tank") & ~study.sources)),
    )
    for row in top[:_EXPLAINED].tolist():
        asset = {name: values[row] for name, values in table.items()}
        effects = [
            effect
            for effect in (_hydraulic_effect(study, options, asset), _path_effect(asset, stored))
            if effect
        ]
        sentence = f"{', and '.join(effects)}; {_likelihood(asset, scored[row])}."
        sentences[row] = sentence[0].upper() + sentence[1:]
    return sentences


def _hydraulic_effect(study: Study, options: RankOptions, asset: dict[str, Any]) -> str:
    if not asset.get("deterministic", 0) > 0:
        return ""
    when = "without it" if options.timing == "snapshot" else "by the time it is repaired"
    critical = f" ({words.listing(asset['critical_customers'], 3)} affected)" * bool(
        asset["critical_customers"]
    )
    if asset["unserved_share"] < 1e-4 or (
        asset["unserved_share"] < asset["pressure_lost"] / 10 and not critical
    ):
        return f"{when}, customers lose {words.percent(asset['pressure_lost'])} of their pressure"
    return f"{when}, {words.percent(asset['unserved_share'])} of demand goes unserved{critical}"


def _path_effect(asset: dict[str, Any], stored: bool) -> str:
    """Tanks that are `stored` water count for no path."""
    birnbaum, when = (
        asset.get("birnbaum", 0),
        " once the tanks are empty" * (stored and not asset.get("critical_customers")),
    )
    if birnbaum > 0.95:
        return f"the end users have no other path to a source{when}"
    if birnbaum > 0 and not asset["probabilistic"] < asset.get("deterministic", 0) / 10:
        return f"the average end user's chance of being cut off is {words.percent(birnbaum)}{when}"
    return ""


def _likelihood(asset: dict[str, Any], scored: bool) -> str:
    failures, attacks = asset["failures_per_year"], asset["attacks_per_year"]
    parts = [f"it fails {_often(failures)}"] if failures else []
    if attacks > 0.1 * failures:
        parts.append(
            f"its scores mean an attack {_often(attacks)}"
            if scored
            else "unscored, it counts as attacked once a year"
        )
    return " and, ".join(parts) if not scored else " and ".join(parts)


def _often(per_year: float) -> str:
    if per_year >= 0.95:
        return "once a year" if per_year < 1.05 else f"{words.number(per_year, 2)} times a year"
    return f"once in {words.span(YEAR / per_year)}"


def findings(
    study: Study, register: Register, summary: dict[str, Any], tables: dict[str, dict[str, Any]]
) -> list[str]:
    if not summary["top_asset"]:
        return [
            "No asset has both a consequence and a likelihood of failing, so none ranks above another."
        ]
    assets, stable = tables["assets"], tables["stability"]
    first, shown = summary["top_asset"], len(stable["asset"])
    sentences = [f"{first[0].upper()}{first[1:]} ranks first. {assets['reason'][0]}"]
    if summary["assets"] > TOP == shown:
        sentences += [
            f"The top {TOP} of {summary['assets']:,} assets carry {words.percent(summary['top_share'])} of all the "
            "risk.",
            f"When scores and rates vary, {summary['stable']} of them stay in the top {TOP} nine times in ten.",
        ]
    worst = int(np.nanargmax(assets["contribution"]))
    if assets["contribution"][worst] > 1.05 * assets["contribution"][0]:
        sentences.append(
            f"The outage of {assets['kind'][worst]} {assets['id'][worst]} would be worst, but is less likely; it ranks "
            f"number {worst + 1}."
        )
    if unscored := len({*stable["asset"]} & {*register.names(np.flatnonzero(~register.scored))}):
        sentences.append(
            f"{unscored} of the top {shown} have no scores yet, so this is a screening, mostly by consequence."
        )
    return [*sentences, *filter(None, [placeholders_in_words(study)])]
