"""Reads the prices and speeds of recovery: single prices, and the rows of a table of pipe costs."""

from __future__ import annotations

import math

from ringmain.core.units import DAY, SPELLINGS
from ringmain.model.costs import CURRENCY_CODES
from ringmain.read.log import Fault
from ringmain.read.tables.cells import NumberReader, means_any, text_of
from ringmain.read.tables.facts import Facts
from ringmain.read.tables.headers import DIMENSIONS, PIPE_COST_FIELDS, UNIT_PRICES
from ringmain.read.tables.rows.cursor import RowCursor
from ringmain.read.tables.sheet import Cell
from ringmain.read.tables.vocabulary import Header

_MAY_BE_ZERO = ("repair_cost", "excavated_length")  # besides the unit prices
_GIVEN_PER_DAY = ("repair_speed", "replacement_speed")


def read_pipe_cost_row(row: RowCursor, facts: Facts) -> None:
    """Record the costs of pipes up to a diameter. A row without one is for all larger pipes."""
    cell = row.take("max_diameter")
    if cell is None or means_any(cell):
        diameter = math.inf
    else:
        diameter = row.numbers.quantity(cell, row.header, "diameter", "the diameter")

    for field in PIPE_COST_FIELDS:
        cell = row.take(field)
        if cell is None:
            continue
        value = parse_cost(row.numbers, cell, row.header)
        what = f'"{row.header.text}" for this diameter'
        row.record(facts.pipe_costs, field, diameter, value, what)
        record_currency(row, facts)


def parse_cost(numbers: NumberReader, cell: Cell, header: Header) -> float | str:
    """Return the value of a field of `Costs` or `PipeCosts`, in SI units."""
    field = header.field
    what = f'"{header.text}"'
    if field == "currency":
        return text_of(cell).strip()

    if field in UNIT_PRICES:
        if not header.unit:
            raise Fault(
                f"{what} does not say what the price is for. "
                "End it with a unit, such as m, day or m3."
            )
        unit_size = SPELLINGS[UNIT_PRICES[field]][header.unit]
        return numbers.money(cell, what) / unit_size

    if DIMENSIONS.get(field) == "length":
        value = numbers.quantity(cell, header, "length", what)
    else:
        value = numbers.money(cell, what)
    if value == 0 and field not in _MAY_BE_ZERO:
        raise Fault(f"{what} is 0. It must be more than that.")
    return value / DAY if field in _GIVEN_PER_DAY else value


def record_currency(row: RowCursor, facts: Facts) -> None:
    """Record the currency that the current header names, if any. All headers must agree on it."""
    header = row.header
    if header.field.endswith("cost") and header.unit in CURRENCY_CODES:
        what = f'the currency of "{header.text}"'
        row.record(facts.costs, "header code", "currency", header.unit.upper(), what)
