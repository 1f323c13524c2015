"""The indices in words that a manager can read."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.core import words
from ringmain.study.study import Study


def findings(study: Study, summary: dict[str, Any], tables: dict[str, dict[str, Any]]) -> list[str]:
    links = tables["links"]
    sentences = [
        _spare(study, summary),
        _worst(study, links),
        _layout(summary),
        _trust(summary, links),
    ]
    if summary["unsolved"]:
        sentences.append(
            f"{words.count(summary['unsolved'], 'outage')} could not be solved, and may be worse."
        )
    return [sentence for sentence in sentences if sentence]


def _spare(study: Study, summary: dict[str, Any]) -> str:
    if np.isnan(summary["head_surplus"]):
        return ""
    surplus, least = (
        study.show(value, "pressure") for value in (summary["head_surplus"], study.min_pressure)
    )
    sentence = (
        f"On average, customers have {surplus} of pressure beyond the {least} that they need."
    )
    if summary["todini_with_tanks"] > 0:
        counted = ", with tanks counted" if (study.network.nodes.kind == "tank").any() else ""
        sentence += f" Of the spare power, {words.percent(summary['todini_with_tanks'])} reaches them{counted}."
    return sentence


def _worst(study: Study, links: dict[str, Any]) -> str:
    fall = np.nan_to_num(links["surplus_lost"])
    if fall.max() <= 0:
        return ""
    k = int(fall.argmax())
    return (
        f"The outage of {links['kind'][k]} {links['id'][k]} takes most of that margin, and leaves "
        f"{study.show(links['head_surplus'][k], 'pressure')}."
    )


def _layout(summary: dict[str, Any]) -> str:
    if np.isnan(summary["meshedness"]):
        return ""
    return (
        f"The network has {words.percent(summary['meshedness'])} of the loops that a flat layout could have, and "
        f"{words.count(summary['single_degree_nodes'], 'dead end')}."
    )


def _trust(summary: dict[str, Any], links: dict[str, Any]) -> str:
    first, agreement = (
        int(links["vulnerability"].argmax()),
        summary["vulnerability_rank_correlation"],
    )
    sentence = f"Maiolo's measure puts {links['kind'][first]} {links['id'][first]} first."
    if np.isnan(agreement):
        return sentence
    verdict = "well" if agreement >= 0.7 else "only roughly" if agreement >= 0.4 else "poorly"
    return (
        f"{sentence} Here it follows the simulated loss of pressure {verdict}: the rank correlation is "
        f"{agreement:.2f}, and the linear one {summary['vulnerability_correlation']:.2f}."
        + (" Rank links by their outages instead." if agreement < 0.7 else "")
    )
