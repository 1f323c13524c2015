"""Parses a distance that the user gives, such as the snapping distance of GIS features.

The command line imports this at start-up, so it must not import NumPy.
"""

from __future__ import annotations

from ringmain.core.units import Quantity, Units, parse_quantity

MAX_DISTANCE = 100_000  # m


def parse_distance(given: str | float | Quantity) -> Quantity:
    """Read a distance such as `25`, `"25m"` or `"80ft"`, which must lie from 0 to 100 km.

    A number without a unit is in the model's unit. That is not known here, so only its sign is
    checked. Raises ValueError with a reason that completes a sentence about the given value.
    """
    distance = given if isinstance(given, Quantity) else parse_quantity(given, "length")
    is_too_far = bool(distance.unit) and Units().to_si(distance, "length") > MAX_DISTANCE
    if distance.value < 0 or is_too_far:
        raise ValueError(f"is out of range. It must lie from 0 to {MAX_DISTANCE // 1000} km")
    return distance
