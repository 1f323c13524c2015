"""What recovery costs and how long it takes. The defaults are Gay's (2013), in 2012 US dollars."""

from __future__ import annotations

import math
from typing import NamedTuple

from ringmain.core.units import DAY, FOOT

CURRENCY = "2012 US dollars"
_INDEX, _INCH = 1.022 * 0.671, FOOT / 12  # from 2011, and for the thesis's city


class PipeCosts(NamedTuple):
    """For the pipes wider than the row before, up to `diameter`."""

    diameter: float
    repair_cost: float
    repair_cost_growth: float  # for each metre of diameter beyond the row before
    repair_speed: float  # repairs a second
    replacement_cost: float  # a metre
    replacement_speed: float  # metres a second


_PIPES = (
    *(
        PipeCosts(inches * _INCH, cost * _INDEX, 0.0, a_day / DAY, 152 * _INDEX / FOOT, 128 * FOOT / DAY)
        for inches, cost, a_day in (
            (4, 148, 15.6), (6, 181, 34), (8, 244, 21), (10, 285, 20), (12, 335, 17), (14, 920, 6.4),
            (16, 1025, 6), (18, 1075, 5), (20, 1175, 4.6), (24, 1475, 4),
        )
    ),
    *(
        PipeCosts(most * _INCH, 55.5 * least - 412, 55.5 / _INCH, 4 / DAY, cost * _INDEX / FOOT, feet * FOOT / DAY)
        for least, most, cost, feet in (
            (24, 36, 325, 28.96), (36, 48, 735, 21.68), (48, 60, 410, 60), (60, 72, 495, 60),
            (72, math.inf, 660, 40),
        )
    ),
)  # fmt: skip


class Costs(NamedTuple):
    currency: str = CURRENCY
    price_index: float = 1.0
    repair_spacing: float = 10 * FOOT  # the length of pipe for each repair
    excavation_cost: float = 8.1 / FOOT
    excavated_length: float = 10 * FOOT  # for repairing a pipe
    repair_crew_cost: float = 1412.4 / DAY
    replacement_crew_cost: float = 5221.7 / DAY
    lost_revenue: float = 0.0  # a cubic metre
    pipes: tuple[PipeCosts, ...] = _PIPES


ESTIMATES = ("min_cost", "likely_cost", "max_cost", "min_time", "likely_time", "max_time")
# By kind, in the order of ESTIMATES. Those of pumps and tanks are the thesis's.
FACILITY_COSTS = {
    kind: (cheapest, math.nan, dearest, quickest * DAY, math.nan, slowest * DAY)
    for kind, cheapest, dearest, quickest, slowest in (
        ("pump", 10_000, 200_000, 7, 30),
        ("tank", 50_000, 1_000_000, 7, 30),
        ("reservoir", 50_000, 1_000_000, 7, 30),
        ("valve", 1_000, 20_000, 0.25, 2),
        ("junction", 1_000, 20_000, 0.25, 2),
    )
}


# ISO 4217, which tells a currency in a header from a multiple such as "mln"
CURRENCY_CODES = frozenset(
    """aed afn all amd ang aoa ars aud awg azn bam bbd bdt bgn bhd bif bmd bnd bob brl bsd btn bwp byn bzd cad cdf chf
    clp cny cop crc cup cve czk djf dkk dop dzd egp ern etb eur fjd gbp gel ghs gmd gnf gtq gyd hkd hnl htg huf idr ils
    inr iqd irr isk jmd jod jpy kes kgs khr kmf krw kwd kyd kzt lak lbp lkr lrd lsl lyd mad mdl mga mkd mmk mnt mop mru
    mur mvr mwk mxn myr mzn nad ngn nio nok npr nzd omr pab pen pgk php pkr pln pyg qar ron rsd rub rwf sar sbd scr sdg
    sek sgd sle sos srd ssp syp szl thb tjs tmt tnd top try ttd twd tzs uah ugx usd uyu uzs ves vnd vuv wst xaf xcd xof
    xpf yer zar zmw zwg""".split()  # noqa: SIM905
)
