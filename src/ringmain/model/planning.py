"""The planning figures that stand in where the user has none. `docs/risk.md` gives their sources.

Every result that uses one says so, and the workbook can replace each.
"""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from ringmain.core.units import DAY, HOUR, MILE, YEAR

CURRENCY = "US dollars"


class PlanningFigures(NamedTuple):
    """How a loss is judged and valued, and how customers are estimated from demand."""

    no_water_pressure: float = 3.0  # m, under which a customer counts as without water
    long_interruption: float = 3 * HOUR
    water_value: float = 150.0  # of one person's day without water
    failure_cost: float = 10_000.0  # of repairing one failure
    demand_per_person: float = 0.25 / DAY  # m³/s, with a share of trade and leakage
    people_per_customer: float = 2.5


_PER_100_MILES_A_YEAR = 1 / (100 * MILE * YEAR)

# Breaks a second in a metre of pipe, from Barfuss (2023), Table 5.
BREAK_RATES = {
    "cast iron": 28.6 * _PER_100_MILES_A_YEAR,
    "asbestos cement": 10.3 * _PER_100_MILES_A_YEAR,
    "steel": 9.2 * _PER_100_MILES_A_YEAR,
    "ductile iron": 5.1 * _PER_100_MILES_A_YEAR,
    "PVC": 2.9 * _PER_100_MILES_A_YEAR,
}
BREAK_RATE_OF_ALL_PIPES = 11.1 * _PER_100_MILES_A_YEAR

# Failures a second. An isolation valve is one that the model has as a link.
FAILURE_RATES = {"pump": 0.5 / YEAR, "valve": 0.1 / YEAR, "isolation valve": 0.002 / YEAR}

# The mean time out of service: of a pipe up to each diameter (m), and of the other kinds.
PIPE_REPAIR_TIMES = ((0.21, 6 * HOUR), (0.41, 10 * HOUR), (math.inf, 18 * HOUR))
REPAIR_TIMES = {
    "pump": 24 * HOUR,
    "valve": 6 * HOUR,
    "tank": 24 * HOUR,
    "reservoir": 24 * HOUR,
    "junction": 6 * HOUR,
}

# A repair of a default length takes these multiples of its mean, with these chances.
REPAIR_SPREAD = ((0.5, 1 / 3), (1.0, 1 / 2), (2.0, 1 / 6))

# The words and codes that show a material. Ductile iron comes first, since it is cast too.
_WORDS = {
    "ductile iron": {"ductile", "ductileiron", "di", "dip", "dicl", "ggg"},
    "cast iron": {"cast", "castiron", "ci", "cip", "cicl", "greyiron", "grayiron", "gg"},
    "asbestos cement": {"asbestos", "asbestoscement", "ac", "acp", "transite"},
    "PVC": {"pvc", "upvc", "pvcu", "pvco", "mpvc"},
    "steel": {"steel", "st", "stl"},
}


def published_material(typed: str) -> str | None:
    """Return the key in `BREAK_RATES` of a material as a user wrote it; None if it has no rate."""
    written = set(re.findall(r"[^\W\d_]+", typed.casefold().replace(".", "")))
    if written & {"grey", "gray", "spun"} and "iron" in written:
        written.add("cast")
    if "concrete" in written:
        return None
    return next((material for material, words in _WORDS.items() if words & written), None)
