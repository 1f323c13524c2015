"""How far the total and the ranking depend on the default figures.

The defaults are drawn again many times, and the user's own data stay as they are. No event is
solved anew: a loss is in proportion to its rate, and is known for short and long repairs.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ringmain.analyses.risk.mains import TOP, Main, main_numbers
from ringmain.core.arrays import Floats
from ringmain.study.events.scoring import WITHOUT_WATER
from ringmain.study.year.losses import Year
from ringmain.study.year.rates import Rates

CLASS_FACTOR = 3.0
"""The default rate of a material or a kind lies within this factor, either way."""

MAIN_FACTOR = 2.0
"""That of each main lies within this factor more."""

FIRM = 0.8
"""The chance of a place in the top ten, from which that place counts as firm."""

_DRAWS = 400


class Sensitivity(NamedTuple):
    """What the draws give."""

    low: float  # the customer seconds of a year that 5 % of the draws fall under
    high: float  # and that 5 % exceed
    top_chance: Floats  # by main: the share of the draws that have it in the top ten


def vary_defaults(rates: Rates, year: Year, mains: Sequence[Main], seed: int) -> Sensitivity:
    """Draw the default rates and repair times anew, and rank the mains each time."""
    main_of = main_numbers(mains, len(rates.per_year))
    classes, class_of = np.unique(rates.default_class, return_inverse=True)
    has_default_rate = rates.has_default_rate
    usual = np.nan_to_num(year.per_year[:, WITHOUT_WATER])
    if_short, if_long = _at_extreme_repairs(rates, year)
    members = np.array([(pair.first, pair.second) for pair in year.pairs], np.int64).reshape(-1, 2)
    of_pairs = year.by_pair[:, WITHOUT_WATER]

    random = np.random.default_rng(seed)
    totals = np.zeros(_DRAWS)
    times_in_top = np.zeros(len(mains))
    for draw in range(_DRAWS):
        by_class = CLASS_FACTOR ** random.uniform(-1, 1, len(classes))
        by_main = MAIN_FACTOR ** random.uniform(-1, 1, len(mains) + 1)
        factor = np.where(has_default_rate, by_class[class_of] * by_main[main_of], 1.0)
        slowness = random.uniform(-1, 1)
        loss = usual + abs(slowness) * ((if_long if slowness > 0 else if_short) - usual)
        by_mains = np.bincount(main_of, factor * loss, len(mains) + 1)[:-1]
        top = np.argsort(-by_mains, kind="stable")[:TOP]
        times_in_top[top[by_mains[top] > 0]] += 1

        # A pair costs about in proportion to the time that each of its members is out.
        downtime = factor[members] * np.where(rates.has_default_time[members], 2**slowness, 1.0)
        totals[draw] = by_mains.sum() + of_pairs @ downtime.prod(axis=1)
    low, high = np.quantile(totals, [0.05, 0.95])
    return Sensitivity(float(low), float(high), times_in_top / _DRAWS)


def _at_extreme_repairs(rates: Rates, year: Year) -> tuple[Floats, Floats]:
    """Return the yearly loss by component if every default repair is short, and if it is long."""
    courses = year.singles.courses
    components = len(rates.per_year)
    losses = np.nan_to_num(courses.totals(year.single_losses)[:, WITHOUT_WATER])
    duration = courses.durations(year.singles.outages)

    extremes = []
    for end in (0, -1):
        wanted = np.array([times.durations[end] for times in rates.repair])[courses.component]
        counts = (duration == wanted) | ~rates.has_default_time[courses.component]
        chance = courses.chance * counts
        total_chance = np.bincount(courses.component, chance, components)
        loss = np.bincount(courses.component, chance * losses, components)
        extremes.append(np.nan_to_num(rates.per_year) * loss / np.maximum(total_chance, 1e-300))
    return extremes[0], extremes[1]
