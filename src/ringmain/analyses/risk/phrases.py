"""Numbers as the sentences of `risk` give them: to the two digits that they deserve."""

from __future__ import annotations

from ringmain.core import words
from ringmain.core.units import Dimension, Units


def rounded(value: float, digits: int = 2) -> str:
    """Round to significant digits, also before the decimal point."""
    return words.number(float(f"{value:.{digits}g}"))


def quantity(value: float, dimension: Dimension, units: Units) -> str:
    """Write a value in SI in the reader's units."""
    return f"{rounded(value / units.size(dimension))} {units.label(dimension)}"


def minutes(value: float) -> str:
    """Write a number of minutes."""
    if 0 < value < 0.01:
        return "under 0.01 minutes"
    number = words.number(value, 2)
    return f"{number} minute" if number == "1" else f"{number} minutes"


def share(value: float) -> str:
    """Write a share in whole per cent, without a false 0 or 100."""
    if 0 < value < 0.01:
        return "under 1 %"
    if 0.99 < value < 1 - 1e-9:
        return "over 99 %"
    return f"{value * 100:.0f} %"


def customers(count: float) -> str:
    """Write a number of customers that is an estimate or a mean."""
    return words.count(max(round(float(f"{count:.3g}")), 1), "customer")


def how_often(per_year: float) -> str:
    """Say a rate as "about once in 12 years" or "about 3 times a year"."""
    if per_year >= 1.5:
        return f"about {rounded(per_year)} times a year"
    if per_year > 1 / 1.5:
        return "about once a year"
    return f"about once in {rounded(1 / per_year)} years"
