"""How likely shaking is to damage each asset, and damage drawn from that."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, pdtrc

from ringmain.core.arrays import Floats, Ints
from ringmain.core.units import FOOT

_ALA = 0.00187 / (1000 * FOOT) / (FOOT / 12)  # repairs a metre for each m/s
_DISCHARGE, _GRAVITY = 0.6, 9.80665


class Fragility(NamedTuple):
    """By component, the links and then the nodes. A pipe has a length, and any other asset may have a curve."""

    k1: Floats
    length: Floats  # 0 but for pipes
    median: Floats  # NaN without a curve
    beta: Floats

    def repair_rate(self, pgv: Floats) -> Floats:
        """Repairs a metre (Li's Eq. 2); NaN but for pipes."""
        return np.where(self.length > 0, self.k1 * _ALA * pgv, np.nan)

    def expected_repairs(self, pgv: Floats) -> Floats:
        return np.nan_to_num(self.repair_rate(pgv) * self.length)

    def probability(self, pgv: Floats) -> Floats:
        """Li's Eq. 3 for a pipe, and the lognormal curve for the rest."""
        with np.errstate(divide="ignore"):
            by_curve = np.nan_to_num(ndtr(np.log(pgv / self.median) / self.beta))
        return np.where(self.length > 0, -np.expm1(-self.expected_repairs(pgv)), by_curve) + 0.0


class Damage(NamedTuple):
    """Damaged components, as parallel arrays."""

    scenario: Ints
    component: Ints
    breaks: Ints  # 1 for a failed asset that is no pipe
    leaks: Ints  # of a pipe without a break


def draw_damage(luck: Floats, probability: Floats, expected: Floats, break_share: float) -> Damage:
    """From uniform numbers by scenario and component. Repairs are Poisson, and stronger shaking only adds to them."""
    scenario, component = np.nonzero(luck < probability)
    luck, mean = luck[scenario, component], expected[component]
    broken = np.where(mean > 0, -np.expm1(-break_share * mean), 1.0)
    is_broken = luck < broken
    left = np.where(is_broken, luck, (luck - broken) / np.where(is_broken, 1, 1 - broken))
    count = _at_least_one(left, mean * np.where(is_broken, break_share, 1 - break_share))
    return Damage(scenario, component, count * is_broken, count * ~is_broken)


def _at_least_one(luck: Floats, mean: Floats) -> Ints:
    count, rising = np.ones(len(luck), np.int64), np.arange(len(luck))
    while len(rising := rising[luck[rising] < pdtrc(count[rising], mean[rising])]):
        count[rising] += 1
    return count


def orifice(area: Floats) -> Floats:
    """The flow at one metre of pressure."""
    return _DISCHARGE * area * math.sqrt(2 * _GRAVITY)


def open_end(area: Floats, resistance: Floats, exponent: float, pressure: float) -> Floats:
    """The same for a pipe's open end behind a loss of `resistance q^exponent`, fitted at one pressure."""
    free = orifice(area)
    flow = free * math.sqrt(pressure)
    for _ in range(20):  # each round gains a digit
        flow = np.sqrt(pressure / (1 / free**2 + resistance * flow ** (exponent - 2)))
    return flow / math.sqrt(pressure)
