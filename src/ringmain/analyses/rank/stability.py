"""How the head of the ranking moves when scores and rates vary, by Monte Carlo simulation.

S1 to S13 vary uniformly by the share `--score-spread`. S0 and the failure rates vary log-uniformly
by the factor `--rate-spread`. S0 to S4 concern the utility, so they vary for all assets at once,
and the rest for each asset by itself. Contributions are held.

Only the top assets and their nearest rivals are drawn, so the cost does not grow with the network.
"""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from ringmain.analyses.rank.options import RankOptions
from ringmain.analyses.rank.register import Register
from ringmain.analyses.rank.totals import TOP
from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.core.units import YEAR
from ringmain.model.attack_scores import GENERAL_SCORES
from ringmain.runtime.draws import keys_of, uniforms
from ringmain.study.notes import Notes

_DRAWS = 1000
_MOST_RIVALS = 1000


class Stability(NamedTuple):
    """The ranks that each of the top assets takes in the draws."""

    rows: Ints
    """Those assets' rows in the register, from the first in rank."""

    best_rank: Ints
    """The 5th percentile."""

    worst_rank: Ints
    """The 95th percentile."""

    share_in_top: Floats


def rank_stability(
    register: Register, contribution: Floats, top: Ints, options: RankOptions, notes: Notes
) -> Stability:
    """Draw the ranking many times, and find the range of ranks of the rows in `top`."""
    rows = np.append(top, _rivals(register, contribution, top, options))
    totals = contribution[rows] * _draw_events_per_year(register, rows, options)
    ranks = np.empty((_DRAWS, len(top)), np.int64)
    for place in range(len(top)):
        # Of equal totals, the one that ranks higher stays ahead.
        own = totals[:, [place]]
        still_ahead = np.sum(totals[:, :place] >= own, axis=1)
        overtaking = np.sum(totals[:, place:] > own, axis=1)
        ranks[:, place] = 1 + still_ahead + overtaking

    notes.assumptions.append(
        f"The ranking was tried {_DRAWS:,} times with seed {options.seed}, with scores varied by "
        f"up to {words.percent(options.score_spread)}, rates by up to a factor of "
        f"{options.rate_spread:g}, and contributions held."
    )
    best, worst = np.quantile(ranks, (0.05, 0.95), axis=0, method="nearest")
    return Stability(top, best, worst, share_in_top=np.mean(ranks <= TOP, axis=0))


def _rivals(register: Register, contribution: Floats, top: Ints, options: RankOptions) -> Ints:
    """Find the other rows that could overtake one of the `top`, the strongest first."""
    known = np.nan_to_num(contribution)
    highest = known * _extreme_events_per_year(register, options, direction=1)
    lowest = known * _extreme_events_per_year(register, options, direction=-1)
    could_overtake = highest > lowest[top].min(initial=np.inf)
    rivals = np.setdiff1d(np.flatnonzero(could_overtake), top)
    strongest_first = np.argsort(-highest[rivals], kind="stable")
    return rivals[strongest_first[:_MOST_RIVALS]]


def _extreme_events_per_year(
    register: Register, options: RankOptions, direction: Literal[1, -1]
) -> Floats:
    """Return the inherent vulnerability with all that varies at its upper or its lower end."""
    scores = register.scores_or_placeholders
    rate_factor = options.rate_spread**direction
    score_factor = 1 + direction * options.score_spread
    attacks = scores[:, 0] * rate_factor * (scores[:, 1:] * score_factor).prod(axis=1)
    failures = register.rate * YEAR * rate_factor
    return np.asarray(attacks + failures)


def _draw_events_per_year(register: Register, rows: Ints, options: RankOptions) -> Floats:
    """Draw inherent vulnerabilities, in a row for each draw and a column for each of `rows`."""
    scores = register.scores_or_placeholders[rows]
    keys_of_assets = keys_of("asset", register.names(rows))
    key_of_utility = keys_of("all", [""])

    def deviation(keys: Ints, purpose: str) -> Floats:
        """Draw numbers from -1 to 1."""
        return 2 * uniforms(keys, options.seed, 0, _DRAWS, purpose) - 1

    attacks = scores[:, 0] * options.rate_spread ** deviation(key_of_utility, "s0")
    for score in range(1, scores.shape[1]):
        keys = key_of_utility if score < GENERAL_SCORES.stop else keys_of_assets
        attacks *= scores[:, score] * (1 + options.score_spread * deviation(keys, f"s{score}"))
    failures = register.rate[rows] * YEAR * options.rate_spread ** deviation(keys_of_assets, "rate")
    return np.asarray(attacks + failures)
