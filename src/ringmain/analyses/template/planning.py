"""What the workbook says of the planning figures: rows to fill in, and the defaults in words."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from ringmain.analyses.template.formats import rounded
from ringmain.core import words
from ringmain.core.units import HOUR, MILE, SPELLINGS, YEAR, Units
from ringmain.model import planning
from ringmain.model.assets import AssetData
from ringmain.read.tables.headers import PARAMETERS, PLANNING_PRICES


class _Figure(NamedTuple):
    """How a planning figure is shown."""

    meaning: str
    unit: str = ""
    size: float = 1.0  # of the unit, in SI


def planning_rows(units: Units, data: AssetData) -> list[list[Any]]:
    """Return rows of the Defaults sheet: the user's value if any, and the default in a note."""
    daily = "L/day" if units.metric else "gal/day"
    figures = {
        "no_water_pressure": _Figure(
            "Under this, a customer has no water", units.label("pressure"), units.size("pressure")
        ),
        "long_interruption": _Figure("The time from which an interruption is long", "h", HOUR),
        "water_value": _Figure("What it is worth to avoid one"),
        "failure_cost": _Figure("What one repair costs"),
        "demand_per_person": _Figure(
            "Turns demand into people", daily, SPELLINGS["flow"][daily.lower()]
        ),
        "people_per_customer": _Figure("Turns people into customers, and back"),
    }
    rows = []
    for field, default in planning.PlanningFigures()._asdict().items():
        figure = figures[field]
        parameter = PARAMETERS[field][0]
        if figure.unit:
            parameter += f" ({figure.unit})"
        elif field in PLANNING_PRICES and data.price_currency:
            parameter += f" ({data.price_currency})"
        given = data.planning.get(field)
        value = None if given is None else rounded(given / figure.size, 14)
        unit = planning.CURRENCY if field in PLANNING_PRICES else figure.unit
        shown = f"{words.number(default / figure.size, 3)} {unit}".strip()
        rows.append([parameter, value, f"Default, if empty: {shown}. {figure.meaning}"])
    return rows


def defaults_in_words(units: Units) -> list[tuple[str, str]]:
    """Return rows of the guide: the rates and times that `risk` takes for want of the user's."""
    return [
        ("Default break rates", _break_rates(units)),
        ("Default failure rates", _failure_rates()),
        ("Default repair times", _repair_times(units)),
    ]


def _break_rates(units: Units) -> str:
    length = "km" if units.metric else "mile"
    metres = 1000 if units.metric else MILE
    rates = planning.BREAK_RATES | {"any other pipe": planning.BREAK_RATE_OF_ALL_PIPES}
    listed = [f"{name} {words.number(rate * metres * YEAR, 3)}" for name, rate in rates.items()]
    return (
        f"For `risk`, in breaks per {length} per year: {', '.join(listed)}. "
        "Replace them in the sheet Pipe classes, or for all pipes in Kinds."
    )


def _failure_rates() -> str:
    rates = planning.FAILURE_RATES
    listed = [f"{kind} {words.number(rate * YEAR, 3)}" for kind, rate in rates.items()]
    return (
        f"For `risk`, in failures per year: {', '.join(listed)}. "
        "An isolation valve is one that the model has as a link. "
        "Replace them in the sheet Kinds, or for one link in Elements probabilities."
    )


def _repair_times(units: Units) -> str:
    listed = []
    for diameter, time in planning.PIPE_REPAIR_TIMES:
        if math.isinf(diameter):
            pipes = "a larger pipe"
        else:
            size = words.number(diameter / units.size("diameter"), 3)
            pipes = f"a pipe up to {size} {units.label('diameter')}"
        listed.append(f"{pipes} {time / HOUR:g} h")
    listed += [f"a {kind} {time / HOUR:g} h" for kind, time in planning.REPAIR_TIMES.items()]
    return (
        f"For `risk`, on average: {', '.join(listed)}. "
        "Replace those of pipes in the sheet Pipe classes, and the others in Kinds."
    )
