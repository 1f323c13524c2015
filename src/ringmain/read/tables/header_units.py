"""The units that a header can end with, such as "(h)", "in %" or "per km per year".

All text here is compact, as `vocabulary.compact` leaves it: "per km / year" is "perkmperyear".
"""

from __future__ import annotations

import re
from typing import NamedTuple

from ringmain.core.units import SPELLINGS, YEAR
from ringmain.model.costs import CURRENCY_CODES
from ringmain.read.tables.attributes import ATTRIBUTES
from ringmain.read.tables.headers import DIMENSIONS, PLANNING_PRICES


def _any_unit_of(dimension: str) -> str:
    """Return a pattern for the units of a dimension, which tries "miles" before "mi" and "m"."""
    return "|".join(sorted(SPELLINGS[dimension], key=len, reverse=True))


# A 1 after a unit is what remains of an exponent, as in "km⁻¹ yr⁻¹".
_PER_LENGTH = rf"(?:per)?(?P<multiple>10+)?(?P<length>{_any_unit_of('length')})(?:1(?!0))?"
_PER_TIME = rf"(?:per)?(?P<time>{_any_unit_of('time')})1?"
_EVENTS = r"(?:1(?=per)|no|breaks|failures|bursts)?"
_RATE_PATTERNS = (
    re.compile(_EVENTS + _PER_TIME),
    re.compile(_EVENTS + _PER_LENGTH + _PER_TIME),
    re.compile(_EVENTS + _PER_TIME + _PER_LENGTH),
)

# A demand per person may repeat the person in its unit, as in "L/person/day" or "gpcd".
_PER_PERSON = re.compile("per(?:person|capita|head)")
_PER_CAPITA_UNITS = {"lpcd": "lperday", "lpd": "lperday", "gpcd": "gpd"}

_UNIT_SIZES = (
    SPELLINGS["pressure"]
    | SPELLINGS["length"]
    | SPELLINGS["time"]
    | SPELLINGS["flow"]
    | SPELLINGS["velocity"]
)


class RateUnit(NamedTuple):
    """What a failure rate is counted over. "per 100 km per year" has all three parts."""

    time: str
    length: str = ""
    multiple: str = ""

    @property
    def metres(self) -> float:
        """The length that the rate is counted over, or 1 if it is not counted by length."""
        if not self.length:
            return 1.0
        multiple = int(self.multiple) if self.multiple else 1
        return SPELLINGS["length"][self.length] * multiple

    @property
    def size(self) -> float:
        """The seconds that the rate is counted over, times its metres."""
        return SPELLINGS["time"][self.time] * self.metres


def parse_rate_unit(text: str) -> RateUnit | None:
    """Return the parts of the unit of a rate, or None if the text is no such unit."""
    for pattern in _RATE_PATTERNS:
        match = pattern.fullmatch(text)
        if match:
            return RateUnit(**match.groupdict(default=""))
    return None


def unit_of(field: str, name: str, ending: str) -> str | None:
    """Return the unit of a header that spells a field as `name`, followed by `ending`.

    The unit is empty if the header states none. None means that the ending is no unit of this
    field, so that the header names something else.
    """
    field = field.split()[-1]  # a parameter such as "pump downtime" has the units of "downtime"
    if field == "rate":
        return _unit_of_rate(name, ending)
    if not ending:
        return "mm" if name == "dn" else ""

    if field == "demand_per_person":
        ending = _PER_PERSON.sub("", _PER_CAPITA_UNITS.get(ending, ending))
        ending = re.sub("lit(?:re|er)s", "l", ending).replace("gallons", "gal")

    without_in = ending.removeprefix("in")  # as in "Repair time in hours"
    if field in ("probability", "availability"):
        if without_in in ("%", "percent", "pct"):
            return "%"
        return "" if ending in ("0to1", "01") else None

    measure = ATTRIBUTES[field].measure if field in ATTRIBUTES else DIMENSIONS.get(field, "number")
    if measure == "years":
        return "" if SPELLINGS["time"].get(without_in) == YEAR else None
    if measure == "money" or field in ("repair_cost", *PLANNING_PRICES):
        return ending if ending in CURRENCY_CODES else None
    for unit in (ending, without_in):
        if unit in SPELLINGS.get(measure, ()):
            return unit
    return None


def _unit_of_rate(name: str, ending: str) -> str | None:
    if name.startswith("annual"):
        for unit in (ending, f"{ending}peryear"):
            if parse_rate_unit(unit):
                return unit
        return None
    # A header that is plainly a rate keeps even an unknown unit, which is refused when its rows
    # are read. A bare "Breaks" is a count, and no rate.
    if name.endswith("rate") or ending.startswith("per") or parse_rate_unit(ending):
        return ending
    return None


def is_same_unit(field: str, unit: str, text: str) -> bool:
    """Say whether `text` is another way to write the unit that a field's header already has."""
    if field.endswith("rate"):
        return parse_rate_unit(unit) == parse_rate_unit(text)
    other = unit_of(field, "", text)
    if other is None:
        return False
    return _UNIT_SIZES.get(other, other) == _UNIT_SIZES.get(unit, unit)
