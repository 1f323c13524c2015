"""How likely shaking is to damage each asset, damage drawn from that, and the flow that it loses.

A pipe needs a Poisson number of repairs, at the rate that the American Lifelines Alliance (ALA)
gives for the peak ground velocity (PGV). Another asset fails by a lognormal fragility curve. The
equations are numbered as in Li, Mazumder and Li (2022).
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, pdtrc

from ringmain.core.arrays import Floats, Ints
from ringmain.core.units import FOOT, INCH

# The ALA's 0.00187 repairs per 1,000 ft for each in/s, as repairs a metre for each m/s.
_ALA_REPAIR_RATE = 0.00187 / (1000 * FOOT) / INCH
_DISCHARGE_COEFFICIENT = 0.6
_GRAVITY = 9.80665  # m/s²
_OPEN_END_ITERATIONS = 20  # each gains a digit


class Fragility(NamedTuple):
    """How each component stands up to shaking: the links, and then the nodes.

    A pipe has a length. Any other asset may have a fragility curve, and without one never fails.
    The methods take the PGV at each component, in m/s.
    """

    k1: Floats  # the ALA's factor for material, joints, diameter and soil
    length: Floats  # 0 for all but pipes
    median: Floats  # the PGV at which half of such assets fail; NaN without a curve
    beta: Floats  # the standard deviation of the logarithm of the PGV at which it fails

    def repair_rate(self, pgv: Floats) -> Floats:
        """Return the repairs a metre of each pipe (Eq. 2), and NaN for other components."""
        is_pipe = self.length > 0
        return np.where(is_pipe, self.k1 * _ALA_REPAIR_RATE * pgv, np.nan)

    def expected_repairs(self, pgv: Floats) -> Floats:
        """Return the mean number of repairs of each pipe, and 0 for other components."""
        return np.nan_to_num(self.repair_rate(pgv) * self.length)

    def probability(self, pgv: Floats) -> Floats:
        """Return the probability that each component fails.

        A pipe fails if it needs at least one repair (Eq. 3), and another asset by its curve.
        """
        with np.errstate(divide="ignore"):
            standard_score = np.log(pgv / self.median) / self.beta
            by_curve = np.nan_to_num(ndtr(standard_score))
        by_repairs = -np.expm1(-self.expected_repairs(pgv))
        is_pipe = self.length > 0
        return np.where(is_pipe, by_repairs, by_curve) + 0.0  # adding 0.0 turns -0.0 into 0.0


class Damage(NamedTuple):
    """Parallel arrays, with an entry for each component that is damaged in each scenario."""

    scenario: Ints
    component: Ints
    breaks: Ints  # 1 for a failed asset that is no pipe
    leaks: Ints  # 0 for a pipe that has a break


def draw_damage(draws: Floats, probability: Floats, expected: Floats, break_share: float) -> Damage:
    """Turn uniform random numbers, by scenario and component, into breaks and leaks.

    `probability` and `expected` hold each component's chance of failing and its mean number of
    repairs. `break_share` of the repairs are breaks and the rest are leaks, each a Poisson number.

    One draw decides all of a component's damage, by inverse transform sampling: the lowest draws
    give breaks, the next give leaks alone, and those from `probability` on give no damage. So with
    the same draws, stronger shaking only adds to the damage.
    """
    scenario, component = np.nonzero(draws < probability)
    draw = draws[scenario, component]
    mean_repairs = expected[component]

    is_pipe = mean_repairs > 0
    break_probability = np.where(is_pipe, -np.expm1(-break_share * mean_repairs), 1.0)
    is_broken = draw < break_probability

    # Given that there is no break, the draw is rescaled so that it is uniform from 0 to 1 again.
    unbroken = ~is_broken
    draw[unbroken] = (draw - break_probability)[unbroken] / (1 - break_probability[unbroken])

    counted_share = np.where(is_broken, break_share, 1 - break_share)
    count = _poisson_count(draw, mean_repairs * counted_share)
    breaks = np.where(is_broken, count, 0)
    leaks = np.where(is_broken, 0, count)
    return Damage(scenario, component, breaks, leaks)


def _poisson_count(draw: Floats, mean: Floats) -> Ints:
    """Return for each draw the least k, from 1 on, with P(N > k) <= draw for a Poisson N."""
    count = np.ones(len(draw), np.int64)
    unsettled = np.arange(len(draw))
    while len(unsettled):
        chance_of_more = pdtrc(count[unsettled], mean[unsettled])
        unsettled = unsettled[draw[unsettled] < chance_of_more]
        count[unsettled] += 1
    return count


def orifice_coefficient(area: Floats) -> Floats:
    """Return the emitter coefficient of an opening, which is its flow at one metre of pressure.

    At another pressure, the flow is this times the root of the pressure.
    """
    return _DISCHARGE_COEFFICIENT * area * math.sqrt(2 * _GRAVITY)


def open_end_coefficient(
    area: Floats, resistance: Floats, exponent: float, pressure: float
) -> Floats:
    """Return the emitter coefficient of a broken pipe's open end, with the friction before it.

    The friction loss at a flow q is `resistance * q**exponent`, which an emitter cannot follow at
    every pressure. So the coefficient is fitted to give the right flow at `pressure`. That flow
    solves `pressure = (q / orifice(area))**2 + resistance * q**exponent`, by fixed-point iteration.
    """
    without_friction = orifice_coefficient(area)
    flow = without_friction * math.sqrt(pressure)
    for _ in range(_OPEN_END_ITERATIONS):
        loss_per_flow_squared = 1 / without_friction**2 + resistance * flow ** (exponent - 2)
        flow = np.sqrt(pressure / loss_per_flow_squared)
    return flow / math.sqrt(pressure)
