"""Reads the rows of a parameter and its value, as in the Defaults and Costs sheets."""

from __future__ import annotations

from ringmain.core.words import shorten
from ringmain.model.assets import ANY_KIND, WORKBOOK_FORMAT
from ringmain.model.costs import Costs
from ringmain.model.planning import PlanningFigures
from ringmain.read.log import Fault
from ringmain.read.tables.attributes import ATTRIBUTES
from ringmain.read.tables.cells import NumberReader, text_of
from ringmain.read.tables.facts import Facts
from ringmain.read.tables.headers import PLANNING_PRICES
from ringmain.read.tables.rows.costs import parse_cost
from ringmain.read.tables.rows.cursor import RowCursor
from ringmain.read.tables.rows.planning import parse_planning_figure
from ringmain.read.tables.rows.values import describe_attribute, parse_attribute
from ringmain.read.tables.sheet import Cell
from ringmain.read.tables.vocabulary import PARAMETER_NAMES, Header, count_fields

_SIMILARITY = 0.75  # from which an unknown parameter is taken for a mistyped one
_SIMILARITY_TO_PLANNING = 0.88  # so that "Water pressure" is no slip for "No-water pressure"


def read_default_row(row: RowCursor, facts: Facts) -> None:
    """Record a parameter: a cost, a planning figure, an attribute of all assets, or a default."""
    typed = text_of(row.key)
    parameter = PARAMETER_NAMES.read(typed)
    if parameter is None:
        _report_unknown_parameter(row, typed)
        return

    unit = row.take("unit")
    if unit is not None:
        parameter = PARAMETER_NAMES.with_unit(parameter, text_of(unit))
        if parameter is None:
            raise Fault(
                f'{shorten(text_of(unit))} is no unit of "{typed}". Correct it, or leave it empty.'
            )

    cell = row.take("value")
    if cell is None:
        return
    field = parameter.field
    what = f'"{typed.strip()}"'
    if field in Costs._fields:
        cost = parse_cost(row.numbers, cell, parameter)
        row.record(facts.costs, "value", field, cost, what)
    elif field in PlanningFigures._fields:
        value = parse_planning_figure(row.numbers, cell, parameter, what)
        row.record(facts.defaults, "value", field, value, what)
        if field in PLANNING_PRICES and parameter.unit:
            currency = parameter.unit.upper()
            row.record(facts.costs, "header code", "prices", currency, f"the currency of {what}")
    elif field in ATTRIBUTES:
        what = describe_attribute(field, "all assets")
        value = parse_attribute(row.numbers, cell, parameter, what)
        row.record(facts.kinds, field, ANY_KIND, value, what)
    else:
        value = _parse_default(row.numbers, cell, parameter, what)
        row.record(facts.defaults, "value", field, value, what)


def _report_unknown_parameter(row: RowCursor, typed: str) -> None:
    """Raise `Fault` if the row looks like a mistake, and else give a notice."""
    if count_fields(row.cells.values()) > 1:
        raise Fault("a second table starts here. Give each table its own sheet or file.")
    meant = PARAMETER_NAMES.nearest(typed, _SIMILARITY)
    if meant and meant.field in PlanningFigures._fields:
        meant = PARAMETER_NAMES.nearest(typed, _SIMILARITY_TO_PLANNING)
    if meant:
        raise Fault(f'the parameter "{shorten(typed)}" is not known. Did you mean {meant.text}?')
    row.note("parameters that were not used", shorten(typed))


def _parse_default(numbers: NumberReader, cell: Cell, parameter: Header, what: str) -> float:
    if parameter.field == "format":
        version = numbers.plain(cell, what)
        if version > WORKBOOK_FORMAT:
            raise Fault(
                f"the workbook has format {version:g}, which is newer than this Ringmain. "
                "Upgrade it."
            )
        return version
    if parameter.field == "pressure":
        return numbers.quantity(cell, parameter, "pressure", what)
    if parameter.field.endswith("probability"):
        return numbers.probability(cell, parameter, what)
    return numbers.quantity(cell, parameter, "time", what)  # a repair time
