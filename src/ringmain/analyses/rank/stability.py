"""How the head of the ranking moves when scores and rates vary."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.analyses.rank.options import RankOptions
from ringmain.analyses.rank.register import Register
from ringmain.core.arrays import Floats, Ints
from ringmain.core.units import YEAR
from ringmain.model.attack_scores import GENERAL
from ringmain.runtime.draws import keys_of, uniforms

TOP, DRAWS = 20, 1000
_MOST_RIVALS = 1000


def stability(
    register: Register, contribution: Floats, top: Ints, options: RankOptions
) -> dict[str, Any]:
    """The ranks that the assets of `top` take. S0 to S4 vary for all assets at once, the rest for each by itself."""
    scores, rate = np.nan_to_num(register.scores, nan=1.0), register.rate * YEAR
    spread, factor = options.score_spread, options.rate_spread

    def extreme(sign: int) -> Floats:
        varied = scores[:, 0] * factor**sign * (scores[:, 1:] * (1 + sign * spread)).prod(axis=1)
        return np.asarray(np.nan_to_num(contribution) * (varied + rate * factor**sign))

    most = extreme(1)
    others = np.setdiff1d(np.flatnonzero(most > extreme(-1)[top].min(initial=np.inf)), top)
    rows = np.append(top, others[np.argsort(-most[others], kind="stable")[:_MOST_RIVALS]])
    own, shared = keys_of("asset", register.names(rows)), keys_of("all", [""])

    def luck(keys: Ints, purpose: str) -> Floats:
        return 2 * uniforms(keys, options.seed, 0, DRAWS, purpose) - 1

    attacks = scores[rows, 0] * factor ** luck(shared, "s0")
    for k in range(1, scores.shape[1]):
        attacks *= scores[rows, k] * (
            1 + spread * luck(shared if k < GENERAL.stop else own, f"s{k}")
        )
    totals = contribution[rows] * (attacks + rate[rows] * factor ** luck(own, "rate"))
    ranks = np.empty((DRAWS, len(top)), np.int64)
    for k in range(len(top)):  # of equal totals, the one that ranks higher stays ahead
        ranks[:, k] = (
            1
            + np.sum(totals[:, :k] >= totals[:, [k]], axis=1)
            + np.sum(totals[:, k:] > totals[:, [k]], axis=1)
        )
    best, worst = np.quantile(ranks, (0.05, 0.95), axis=0, method="nearest")
    return {
        "asset": register.names(top),
        "rank": np.arange(1, len(top) + 1),
        "best_rank": best,
        "worst_rank": worst,
        "share_in_top": np.mean(ranks <= TOP, axis=0),
    }
