"""What recovery costs and how long it takes.

The defaults are those of Gay's thesis (2013), in 2012 US dollars. They are written here in the
thesis's units, and converted to SI.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ringmain.core.units import DAY, FOOT

CURRENCY = "2012 US dollars"

_INCH = FOOT / 12
_INFLATION_FROM_2011 = 1.022
_CITY_FACTOR = 0.671  # for the thesis's city
_PRICE_INDEX = _INFLATION_FROM_2011 * _CITY_FACTOR


class PipeCosts(NamedTuple):
    """A row of the table of pipe costs: for pipes wider than the row before, up to `diameter`."""

    diameter: float
    repair_cost: float
    repair_cost_growth: float  # for each metre of diameter beyond the row before
    repair_speed: float  # repairs a second
    replacement_cost: float  # a metre
    replacement_speed: float  # metres a second


def _small_pipes(max_inches: float, repair_cost: float, repairs_per_day: float) -> PipeCosts:
    """Up to 24 inches, each size has its own repair figures, and all are replaced alike."""
    replacement_cost_per_foot = 152
    feet_per_day = 128
    return PipeCosts(
        diameter=max_inches * _INCH,
        repair_cost=repair_cost * _PRICE_INDEX,
        repair_cost_growth=0.0,
        repair_speed=repairs_per_day / DAY,
        replacement_cost=replacement_cost_per_foot * _PRICE_INDEX / FOOT,
        replacement_speed=feet_per_day * FOOT / DAY,
    )


def _large_pipes(
    min_inches: float, max_inches: float, replacement_cost_per_foot: float, feet_per_day: float
) -> PipeCosts:
    """Over 24 inches, the cost of a repair is a straight line in the diameter."""
    repair_cost_per_inch = 55.5
    repair_cost_intercept = -412
    repairs_per_day = 4
    return PipeCosts(
        diameter=max_inches * _INCH,
        repair_cost=repair_cost_per_inch * min_inches + repair_cost_intercept,
        repair_cost_growth=repair_cost_per_inch / _INCH,
        repair_speed=repairs_per_day / DAY,
        replacement_cost=replacement_cost_per_foot * _PRICE_INDEX / FOOT,
        replacement_speed=feet_per_day * FOOT / DAY,
    )


_DEFAULT_PIPE_COSTS = (
    _small_pipes(4, repair_cost=148, repairs_per_day=15.6),
    _small_pipes(6, repair_cost=181, repairs_per_day=34),
    _small_pipes(8, repair_cost=244, repairs_per_day=21),
    _small_pipes(10, repair_cost=285, repairs_per_day=20),
    _small_pipes(12, repair_cost=335, repairs_per_day=17),
    _small_pipes(14, repair_cost=920, repairs_per_day=6.4),
    _small_pipes(16, repair_cost=1025, repairs_per_day=6),
    _small_pipes(18, repair_cost=1075, repairs_per_day=5),
    _small_pipes(20, repair_cost=1175, repairs_per_day=4.6),
    _small_pipes(24, repair_cost=1475, repairs_per_day=4),
    _large_pipes(24, 36, replacement_cost_per_foot=325, feet_per_day=28.96),
    _large_pipes(36, 48, replacement_cost_per_foot=735, feet_per_day=21.68),
    _large_pipes(48, 60, replacement_cost_per_foot=410, feet_per_day=60),
    _large_pipes(60, 72, replacement_cost_per_foot=495, feet_per_day=60),
    _large_pipes(72, math.inf, replacement_cost_per_foot=660, feet_per_day=40),
)


class Costs(NamedTuple):
    """The prices from which the recovery of pipes is estimated, and the revenue that is lost."""

    currency: str = CURRENCY
    price_index: float = 1.0
    repair_spacing: float = 10 * FOOT  # the length of pipe for each repair
    excavation_cost: float = 8.1 / FOOT  # a metre
    excavated_length: float = 10 * FOOT  # for repairing a pipe
    repair_crew_cost: float = 1412.4 / DAY  # a second
    replacement_crew_cost: float = 5221.7 / DAY  # a second
    lost_revenue: float = 0.0  # a cubic metre
    pipes: tuple[PipeCosts, ...] = _DEFAULT_PIPE_COSTS


class ThreePointEstimates(NamedTuple):
    """The least, most likely and greatest cost and time (s) of recovering one asset."""

    min_cost: float
    likely_cost: float
    max_cost: float
    min_time: float
    likely_time: float
    max_time: float


ESTIMATES: tuple[str, ...] = ThreePointEstimates._fields


def _ranges(*, cost: tuple[float, float], days: tuple[float, float]) -> ThreePointEstimates:
    """Return estimates that have no most likely value."""
    min_cost, max_cost = cost
    min_days, max_days = days
    return ThreePointEstimates(
        min_cost=min_cost,
        likely_cost=math.nan,
        max_cost=max_cost,
        min_time=min_days * DAY,
        likely_time=math.nan,
        max_time=max_days * DAY,
    )


# The defaults for each kind but pipes. Those of pumps and tanks are the thesis's.
FACILITY_COSTS = {
    "pump": _ranges(cost=(10_000, 200_000), days=(7, 30)),
    "tank": _ranges(cost=(50_000, 1_000_000), days=(7, 30)),
    "reservoir": _ranges(cost=(50_000, 1_000_000), days=(7, 30)),
    "valve": _ranges(cost=(1_000, 20_000), days=(0.25, 2)),
    "junction": _ranges(cost=(1_000, 20_000), days=(0.25, 2)),
}

# The codes of ISO 4217, which tell a currency in a header from a multiple such as "mln".
CURRENCY_CODES = frozenset(
    """
    aed afn all amd ang aoa ars aud awg azn bam bbd bdt bgn bhd bif bmd bnd bob brl bsd btn bwp byn
    bzd cad cdf chf clp cny cop crc cup cve czk djf dkk dop dzd egp ern etb eur fjd gbp gel ghs gmd
    gnf gtq gyd hkd hnl htg huf idr ils inr iqd irr isk jmd jod jpy kes kgs khr kmf krw kwd kyd kzt
    lak lbp lkr lrd lsl lyd mad mdl mga mkd mmk mnt mop mru mur mvr mwk mxn myr mzn nad ngn nio nok
    npr nzd omr pab pen pgk php pkr pln pyg qar ron rsd rub rwf sar sbd scr sdg sek sgd sle sos srd
    ssp syp szl thb tjs tmt tnd top try ttd twd tzs uah ugx usd uyu uzs ves vnd vuv wst xaf xcd xof
    xpf yer zar zmw zwg
    """.split()  # noqa: SIM905
)
