"""The register in words that a manager can read."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ringmain.analyses.rank.reasons import capitalised
from ringmain.analyses.rank.totals import TOP
from ringmain.core import words
from ringmain.core.arrays import Bools
from ringmain.results.tables import Summary
from ringmain.study.failures import FailureData, placeholders_in_words

_CLEARLY_WORSE = 1.05  # times the contribution of the first in rank


def findings(
    failures: FailureData, summary: Summary, assets: pd.DataFrame, top_is_scored: Bools
) -> list[str]:
    """Write the findings. `top_is_scored` tells which of the leading assets have scores."""
    if not summary["top_asset"]:
        return [
            "No asset has both a consequence and a likelihood of failing, so none ranks above "
            "another."
        ]
    sentences = [f"{capitalised(summary['top_asset'])} ranks first. {assets['reason'].iloc[0]}"]
    if summary["assets"] > TOP and len(top_is_scored) == TOP:
        sentences += [
            f"The top {TOP} of {summary['assets']:,} assets carry "
            f"{words.percent(summary['top_share'])} of all the risk.",
            f"When scores and rates vary, {summary['stable']} of them stay in the top {TOP} nine "
            "times in ten.",
        ]
    sentences += [_worst_outage(assets), _unscored(top_is_scored), placeholders_in_words(failures)]
    return [sentence for sentence in sentences if sentence]


def _worst_outage(assets: pd.DataFrame) -> str:
    """Name the asset with the largest contribution, unless the first in rank is about as bad."""
    contribution = assets["contribution"].to_numpy()
    place = int(np.nanargmax(contribution))
    if not contribution[place] > _CLEARLY_WORSE * contribution[0]:
        return ""
    worst = assets.iloc[place]
    return (
        f"The outage of {worst['kind']} {worst['id']} would be worst, but is less likely; "
        f"it ranks number {place + 1}."
    )


def _unscored(top_is_scored: Bools) -> str:
    unscored = int(np.sum(~top_is_scored))
    if not unscored:
        return ""
    return (
        f"{unscored} of the top {len(top_is_scored)} have no scores yet, so this is a screening, "
        "mostly by consequence."
    )
