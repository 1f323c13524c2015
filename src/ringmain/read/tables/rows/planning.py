"""Reads the planning figures: the parameters by which a loss of supply is judged and valued."""

from __future__ import annotations

from ringmain.core.units import DAY
from ringmain.read.log import Fault
from ringmain.read.tables.cells import NumberReader, text_of
from ringmain.read.tables.headers import PLANNING_PRICES
from ringmain.read.tables.sheet import Cell
from ringmain.read.tables.vocabulary import Header

_MAX_DEMAND_PER_PERSON = 20 / DAY  # m³/s; more than this means that the unit is wrong


def parse_planning_figure(numbers: NumberReader, cell: Cell, parameter: Header, what: str) -> float:
    """Return the value of a field of `PlanningFigures`, in the unit that it has there."""
    if parameter.field == "no_water_pressure":
        return numbers.quantity(cell, parameter, "pressure", what)
    if parameter.field == "long_interruption":
        return numbers.quantity(cell, parameter, "time", what)
    if parameter.field in PLANNING_PRICES:
        return numbers.money(cell, what)

    if parameter.field == "demand_per_person":
        value = _parse_demand_per_person(numbers, cell, parameter, what)
    else:
        value = numbers.plain(cell, what)
    if value == 0:
        raise Fault(f"{what} is 0. It must be more than that; leave it empty for the default.")
    return value


def _parse_demand_per_person(
    numbers: NumberReader, cell: Cell, parameter: Header, what: str
) -> float:
    """The unit must be stated, since nobody means the model's unit of flow."""
    is_bare_number = text_of(cell).strip()[-1].isdigit()
    if is_bare_number and not parameter.unit:
        raise Fault(f"{what} has no unit. Write it like 250 L/day or 66 gal/day.")
    demand = numbers.quantity(cell, parameter, "flow", what)
    if demand > _MAX_DEMAND_PER_PERSON:
        raise Fault(f"{what} is over {_MAX_DEMAND_PER_PERSON * DAY:g} m³ a day. Check its unit.")
    return demand
