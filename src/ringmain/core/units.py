"""Units of measure. Everything inside Ringmain is in metres, cubic metres a second and seconds."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import Literal, NamedTuple

Dimension = Literal[
    "length", "diameter", "pressure", "flow", "volume", "time", "period", "velocity"
]  # a period is a time shown in days

FOOT = 0.3048
MILE = 1609.344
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
}
SI_UNIT |= {"velocity": "m/s", "period": "s"}

# EPANET's keyword -> (label, size in SI)
FLOW_UNITS = {
    "CFS": ("ft³/s", FOOT**3),
    "GPM": ("gpm", _GALLON / 60),
    "MGD": ("mgd", 1e6 * _GALLON / DAY),
    "IMGD": ("Imp. mgd", 4546.09 / DAY),
    "AFD": ("acre-ft/d", 43560 * FOOT**3 / DAY),
    "LPS": ("L/s", 1e-3),
    "LPM": ("L/min", 1e-3 / 60),
    "MLD": ("ML/d", 1e3 / DAY),
    "CMH": ("m³/h", 1 / HOUR),
    "CMD": ("m³/d", 1 / DAY),
    "CMS": ("m³/s", 1.0),
}
METRIC_FLOWS = ("LPS", "LPM", "MLD", "CMH", "CMD", "CMS")
PRESSURE_UNITS = {"PSI": "psi", "KPA": "kPa", "METERS": "m", "BAR": "bar", "FEET": "ft"}


def _spellings(sizes: dict[str, float]) -> dict[str, float]:
    return {name: size for names, size in sizes.items() for name in names.split()}


_HEIGHTS = _spellings({"m metre metres meter meters": 1.0, "ft foot feet": FOOT})
_STRESSES = {"psi": _PSI, "kpa": _KPA, "bar": _BAR}
_LENGTHS = _HEIGHTS | _spellings(
    {"mm": 1e-3, "cm": 1e-2, "km kilometre kilometres kilometer kilometers": 1e3}
    | {'in inch inches "': FOOT / 12, "mi mile miles": MILE}
)
_TIMES = _spellings(
    {"s sec secs second seconds": 1.0, "min mins minute minutes": 60.0, "h hr hrs hour hours": HOUR}
    | {"d day days": DAY, "wk week weeks": 7 * DAY, "a y yr year years annum annual annually": YEAR}
)
_VOLUMES = {
    "l": 1e-3,
    "m3": 1.0,
    "m³": 1.0,
    "ml": 1e3,
    "gal": _GALLON,
    "ft3": FOOT**3,
    "ft³": FOOT**3,
}
_FLOWS = {name.lower(): size for name, (_, size) in FLOW_UNITS.items()} | {"gpd": _GALLON / DAY}
_FLOWS |= {"impmgd": _FLOWS["imgd"], "acreftperd": _FLOWS["afd"]}  # as our own headers spell them
_FLOWS |= {
    f"{v}{per}{t}": _VOLUMES[v] / _TIMES[t]
    for v in _VOLUMES
    for t in _TIMES
    for per in ("/", "per", "")
}
SPELLINGS: dict[str, dict[str, float]] = {
    "length": _LENGTHS,
    "diameter": _LENGTHS,
    "pressure": _HEIGHTS | _STRESSES,
    "time": _TIMES,
    "period": _TIMES,
    "volume": _VOLUMES | {"kgal": 1000 * _GALLON, "1000gal": 1000 * _GALLON},
    "flow": _FLOWS,
    "velocity": {
        f"{way}{per}{time}": _LENGTHS[way]
        for way in ("m", "cm", "mm", "in", "ft")
        for per in ("/", "per", "")
        for time in ("s", "sec")
    },
}
EXAMPLES = {
    "length": "300m",
    "diameter": "150mm or 6in",
    "pressure": "30m or 40psi",
    "time": "17h or 18:00",
}
EXAMPLES |= {"flow": "20 L/s or 300 gpm", "velocity": "23cm/s or 9in/s"}

NUMBER = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_QUANTITY = re.compile(rf"({NUMBER})\s*(\D*(?:(?<=[mMtT])3\D+)?)")
_CLOCK = re.compile(r"([0-9]{1,6}):([0-5]?[0-9])(?::([0-5]?[0-9]))?")


class Quantity(NamedTuple):
    """A number as the user gave it. An empty unit stands for the model's own."""

    value: float
    unit: str = ""


def parse_quantity(given: str | float, dimension: Dimension) -> Quantity:
    """Read `30`, `"30m"` or `"18:00"`. Raises ValueError with a reason that can be shown to the user."""
    text = str(given).strip()
    if dimension == "time" and (time := _CLOCK.fullmatch(text)):
        return Quantity(int(time[1]) * HOUR + int(time[2]) * 60 + int(time[3] or 0), "s")
    found = _QUANTITY.fullmatch(text)
    unit = found[2].lower() if found else ""
    if (
        not found
        or not math.isfinite(float(found[1]))
        or (unit and unit not in SPELLINGS[dimension])
    ):
        raise ValueError(f"is not a {dimension}. Write it like {EXAMPLES[dimension]}")
    return Quantity(float(found[1]), unit)


@dataclass(frozen=True)
class Units:
    """The units in which a model is written, or in which results are shown."""

    flow: str = "LPS"
    pressure: str = "METERS"
    specific_gravity: float = 1.0

    @property
    def metric(self) -> bool:
        return self.flow in METRIC_FLOWS

    def label(self, dimension: str) -> str:
        """The unit's symbol; empty for a pure number."""
        return {
            "length": "m" if self.metric else "ft",
            "diameter": "mm" if self.metric else "in",
            "pressure": PRESSURE_UNITS[self.pressure],
            "flow": FLOW_UNITS[self.flow][0],
            "volume": "m³" if self.metric else "gal",
            "time": "h",
            "period": "d",
            "velocity": "cm/s" if self.metric else "in/s",
        }.get(dimension, "")

    def size(self, dimension: str, unit: str = "") -> float:
        """The size in SI of a named unit, or else of this system's unit; 1 for a pure number."""
        if dimension == "flow" and not unit:
            return FLOW_UNITS[self.flow][1]
        if dimension == "volume" and not unit:
            return 1.0 if self.metric else _GALLON
        if dimension not in SPELLINGS:
            return 1.0
        unit = unit or self.label(dimension).lower()
        return SPELLINGS[dimension][unit] / (self.specific_gravity if unit in _STRESSES else 1.0)

    def to_si(self, quantity: Quantity, dimension: Dimension) -> float:
        return quantity.value * self.size(dimension, quantity.unit)

    def shown_as(self, system: str) -> Units:
        """The units for people to read: `"si"`, `"us"`, or `"model"` for these."""
        if system == "model":
            return self
        flow, pressure = ("LPS", "METERS") if system == "si" else ("GPM", "PSI")
        return Units(flow, pressure, self.specific_gravity)
