"""An earthquake in words that a manager can read."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.analyses.study import Study
from ringmain.core import words


def findings(study: Study, summary: dict[str, Any], tables: dict[str, dict[str, Any]]) -> list[str]:
    sentences = [
        f"At a mean peak ground velocity of {study.show(summary['mean_pgv'], 'velocity')}, expect "
        f"{words.number(summary['expected_repairs'], 2)} pipe repairs."
    ]
    if not np.isnan(summary["served_fraction"]):
        sentences[0] += (
            f" On average {words.percent(summary['served_fraction'], 3)} of demand is then served; one time in twenty, "
            f"{words.percent(summary['served_fraction_low'], 3)} or less."
        )
    if summary["discharge"]:
        share = summary["discharge"] / (summary["total_demand"] or np.nan)
        times = "" if np.isnan(share) else f", which is {words.percent(share)} of demand"
        sentences.append(f"Leaks and breaks discharge {study.show(summary['discharge'], 'flow')} on average{times}.")
    if not np.isnan(summary["connected_fraction"]):
        chance = words.percent(summary["connectivity"]) if summary["connectivity"] > 1e-3 else "under 0.1 %"
        sentences.append(
            f"{words.percent(summary['connected_fraction'], 3)} of demand keeps an undamaged path to a source. The "
            "chance "
            f"that every node does is {chance}."
        )
    links = tables["links"]
    if links["risk"].max() > 0:
        worst = int(links["risk"].argmax())
        sentences.append(
            f"The best link to strengthen is {links['kind'][worst]} {links['id'][worst]}, which has a "
            f"{words.percent(links['failure_probability'][worst])} chance of damage."
        )
    if not np.isnan(summary["betweenness_trm"]):
        sentences.append(
            f"The paper's betweenness metric is {words.number(summary['betweenness_trm'], 3)}. It is a weighted share "
            "of "
            "pipes that survive, not of customers who have water."
        )
    return sentences
