"""Units of measure: their sizes, their spellings, and the reading of quantities such as `30m`.

Everything inside Ringmain is in metres, cubic metres a second and seconds. A pressure is a head of
the network's fluid, in metres. The size of a unit is its value in those.
"""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import Literal, NamedTuple

# A period is a time that is shown in days.
Dimension = Literal[
    "length", "diameter", "pressure", "flow", "volume", "time", "period", "velocity"
]

FOOT = 0.3048
INCH = FOOT / 12
MILE = 1609.344
MINUTE = 60.0
HOUR = 3600.0
DAY = 24 * HOUR
YEAR = 365 * DAY
_GALLON = 0.003785411784
# EPANET's rounded constants, so that 40psi here is the pressure that EPANET shows as 40 psi.
_PSI = FOOT / 0.4333
_KPA = _PSI / 6.895
_BAR = _PSI / 0.068948

SI_UNIT: dict[str, str] = {
    "length": "m",
    "diameter": "m",
    "pressure": "m",
    "flow": "m3/s",
    "volume": "m3",
    "time": "s",
    "velocity": "m/s",
    "period": "s",
}


class FlowUnit(NamedTuple):
    """One of EPANET's units of flow: its symbol, and its size in m³/s."""

    label: str
    size: float


# These three are by EPANET's keyword.
FLOW_UNITS = {
    "CFS": FlowUnit("ft³/s", FOOT**3),
    "GPM": FlowUnit("gpm", _GALLON / MINUTE),
    "MGD": FlowUnit("mgd", 1e6 * _GALLON / DAY),
    "IMGD": FlowUnit("Imp. mgd", 4546.09 / DAY),
    "AFD": FlowUnit("acre-ft/d", 43560 * FOOT**3 / DAY),
    "LPS": FlowUnit("L/s", 1e-3),
    "LPM": FlowUnit("L/min", 1e-3 / MINUTE),
    "MLD": FlowUnit("ML/d", 1e3 / DAY),
    "CMH": FlowUnit("m³/h", 1 / HOUR),
    "CMD": FlowUnit("m³/d", 1 / DAY),
    "CMS": FlowUnit("m³/s", 1.0),
}
METRIC_FLOWS = ("LPS", "LPM", "MLD", "CMH", "CMD", "CMS")
PRESSURE_UNITS = {"PSI": "psi", "KPA": "kPa", "METERS": "m", "BAR": "bar", "FEET": "ft"}

# The units in which the other dimensions are shown.
_METRIC_LABELS = {
    "length": "m",
    "diameter": "mm",
    "volume": "m³",
    "time": "h",
    "period": "d",
    "velocity": "cm/s",
}
_US_LABELS = {
    "length": "ft",
    "diameter": "in",
    "volume": "gal",
    "time": "h",
    "period": "d",
    "velocity": "in/s",
}

# Each of the following tables gives the size of a unit by its spelling, in lower case.
_HEADS = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0),
    **dict.fromkeys(("ft", "foot", "feet"), FOOT),
}
_FORCES_PER_AREA = {"psi": _PSI, "kpa": _KPA, "bar": _BAR}  # as heads of water
_LENGTHS = {
    **_HEADS,
    "mm": 1e-3,
    "cm": 1e-2,
    **dict.fromkeys(("km", "kilometre", "kilometres", "kilometer", "kilometers"), 1e3),
    **dict.fromkeys(("in", "inch", "inches", '"'), INCH),
    **dict.fromkeys(("mi", "mile", "miles"), MILE),
}
_TIMES = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), MINUTE),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), HOUR),
    **dict.fromkeys(("d", "day", "days"), DAY),
    **dict.fromkeys(("wk", "week", "weeks"), 7 * DAY),
    **dict.fromkeys(("a", "y", "yr", "year", "years", "annum", "annual", "annually"), YEAR),
}
_VOLUMES = {
    "l": 1e-3,
    "m3": 1.0,
    "m³": 1.0,
    "ml": 1e3,  # a megalitre
    "gal": _GALLON,
    "ft3": FOOT**3,
    "ft³": FOOT**3,
}
_PER = ("/", "per", "")  # as in l/s, lpers and ls


def _flow_spellings() -> dict[str, float]:
    """Return the sizes of EPANET's flow units, and of any volume over any time."""
    sizes = {keyword.lower(): unit.size for keyword, unit in FLOW_UNITS.items()}
    sizes["gpd"] = _GALLON / DAY
    # The headers of Ringmain's own tables spell these two so.
    sizes["impmgd"] = sizes["imgd"]
    sizes["acreftperd"] = sizes["afd"]
    for volume in _VOLUMES:
        for time in _TIMES:
            for per in _PER:
                sizes[f"{volume}{per}{time}"] = _VOLUMES[volume] / _TIMES[time]
    return sizes


def _velocity_spellings() -> dict[str, float]:
    """Return the sizes of the short lengths over a second."""
    sizes = {}
    for length in ("m", "cm", "mm", "in", "ft"):
        for per in _PER:
            for second in ("s", "sec"):
                sizes[f"{length}{per}{second}"] = _LENGTHS[length]
    return sizes


SPELLINGS: dict[str, dict[str, float]] = {
    "length": _LENGTHS,
    "diameter": _LENGTHS,
    "pressure": _HEADS | _FORCES_PER_AREA,
    "time": _TIMES,
    "period": _TIMES,
    "volume": _VOLUMES | {"kgal": 1000 * _GALLON, "1000gal": 1000 * _GALLON},
    "flow": _flow_spellings(),
    "velocity": _velocity_spellings(),
}

# What an error message suggests.
EXAMPLES = {
    "length": "300m",
    "diameter": "150mm or 6in",
    "pressure": "30m or 40psi",
    "time": "17h or 18:00",
    "flow": "20 L/s or 300 gpm",
    "velocity": "23cm/s or 9in/s",
}

NUMBER = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_UNIT = r"\D*(?:(?<=[mMtT])3\D+)?"  # no digit, but for the 3 in m3/h or ft3/s
_QUANTITY = re.compile(rf"(?P<number>{NUMBER})\s*(?P<unit>{_UNIT})")
_CLOCK_TIME = re.compile(
    r"(?P<hours>[0-9]{1,6}):(?P<minutes>[0-5]?[0-9])(?::(?P<seconds>[0-5]?[0-9]))?"
)


class Quantity(NamedTuple):
    """A number as the user gave it. An empty unit stands for the model's own."""

    value: float
    unit: str = ""


def parse_quantity(given: str | float, dimension: Dimension) -> Quantity:
    """Read a number with an optional unit, such as `30`, `"30m"` or, for a time, `"18:00"`.

    Raises ValueError with a reason that can be shown to the user.
    """
    text = str(given).strip()
    if dimension == "time":
        clock = _CLOCK_TIME.fullmatch(text)
        if clock:
            hours, minutes, seconds = map(int, clock.groups(default="0"))
            return Quantity(hours * HOUR + minutes * MINUTE + seconds, "s")

    match = _QUANTITY.fullmatch(text)
    if match:
        value = float(match["number"])
        unit = match["unit"].lower()
        if math.isfinite(value) and (not unit or unit in SPELLINGS[dimension]):
            return Quantity(value, unit)
    raise ValueError(f"is not a {dimension}. Write it like {EXAMPLES[dimension]}")


@dataclass(frozen=True)
class Units:
    """The units in which a model is written, or in which results are shown.

    `flow` and `pressure` are EPANET's keywords. As in EPANET, the unit of flow decides whether the
    other dimensions are in metric or US units.
    """

    flow: str = "LPS"
    pressure: str = "METERS"
    specific_gravity: float = 1.0

    @property
    def metric(self) -> bool:
        """Whether these are metric units, and not US ones."""
        return self.flow in METRIC_FLOWS

    def label(self, dimension: str) -> str:
        """Return the symbol of this system's unit, or "" for a pure number."""
        if dimension == "pressure":
            return PRESSURE_UNITS[self.pressure]
        if dimension == "flow":
            return FLOW_UNITS[self.flow].label
        labels = _METRIC_LABELS if self.metric else _US_LABELS
        return labels.get(dimension, "")

    def size(self, dimension: str, unit: str = "") -> float:
        """Return the size in SI of the named unit, or else of this system's unit.

        A pure number has the size 1.
        """
        if dimension not in SPELLINGS:
            return 1.0
        if not unit:
            if dimension == "flow":
                return FLOW_UNITS[self.flow].size
            unit = self.label(dimension).lower()
        size = SPELLINGS[dimension][unit]
        if unit in _FORCES_PER_AREA:
            return size / self.specific_gravity
        return size

    def to_si(self, quantity: Quantity, dimension: Dimension) -> float:
        """Return a quantity in SI. One without a unit is taken to be in this system's."""
        return quantity.value * self.size(dimension, quantity.unit)

    def shown_as(self, system: str) -> Units:
        """Return the units for people to read: `"si"`, `"us"`, or `"model"` for these."""
        if system == "model":
            return self
        if system == "si":
            return Units("LPS", "METERS", self.specific_gravity)
        return Units("GPM", "PSI", self.specific_gravity)
