"""Reads the values that an asset, a class and a kind can all have: failure data and attributes.

Each function records what the row gives about `subject`, which messages call `name`.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Decimal

from ringmain.core.words import shorten
from ringmain.model.attack_scores import SCORES
from ringmain.read.log import Fault
from ringmain.read.tables.attributes import ATTRIBUTES, AttributeColumn
from ringmain.read.tables.cells import NumberReader, text_of
from ringmain.read.tables.facts import FactGroup, Facts, Subject
from ringmain.read.tables.rows.costs import record_currency
from ringmain.read.tables.rows.cursor import RowCursor
from ringmain.read.tables.sheet import Cell
from ringmain.read.tables.vocabulary import Header, compact

_MAX_VELOCITY = 20  # m/s; more than this means that the unit is wrong
_PER_OTHER_THAN_YEAR = re.compile(
    r"(?:per|/| a )\s*(?:month|week|day|decade|quarter)", re.IGNORECASE
)


def read_failure_data(
    row: RowCursor,
    group: FactGroup[Subject],
    subject: Subject,
    name: str,
    length: Callable[[], float] | None = None,
) -> None:
    """Record the row's `probability`, `rate`, `length_rate` and `downtime`.

    An availability is recorded as a probability. For a single asset, `length` gives its metres,
    and a rate by length is recorded as the asset's whole rate.
    """
    for field in row.failure_fields:
        cell = row.take(field)
        if cell is None:
            continue
        if field == "probability":
            what = f"the probability of {name}"
            probability = row.numbers.probability(cell, row.header, what)
            row.record(group, "probability", subject, probability, what)
        elif field == "availability":
            what = f"the availability of {name}"
            availability = row.numbers.probability(cell, row.header, what)
            # In decimal arithmetic, so that 0.9999 leaves exactly 0.0001.
            probability = float(1 - Decimal(repr(availability)))
            row.record(group, "probability", subject, probability, what)
        elif field == "downtime":
            what = f"the repair time of {name}"
            downtime = row.numbers.quantity(cell, row.header, "time", what)
            row.record(group, "downtime", subject, downtime, what)
        else:
            what = f"the rate of {name}"
            rate = row.numbers.plain(cell, what) / row.rate_units[field].size
            if field == "length_rate" and length is not None:
                row.record(group, "rate", subject, rate * length(), what)
            else:
                row.record(group, field, subject, rate, what)


def read_attributes(
    row: RowCursor, facts: Facts, group: FactGroup[Subject], subject: Subject, name: str
) -> None:
    """Record the row's value of each attribute that its table has, in `group` of `facts`."""
    for field in row.attribute_fields:
        cell = row.take(field)
        if cell is None:
            continue
        what = describe_attribute(field, name)
        value = parse_attribute(row.numbers, cell, row.header, what)
        row.record(group, field, subject, value, what)
        record_currency(row, facts)


def describe_attribute(field: str, name: str) -> str:
    """Return what a message calls a value: "the age of pipe P1", or "score S5 of pipe P1"."""
    noun = ATTRIBUTES[field].noun
    return f"{noun} of {name}" if field in SCORES else f"the {noun} of {name}"


def parse_attribute(numbers: NumberReader, cell: Cell, header: Header, what: str) -> float:
    """Return the value of an attribute's cell in SI units, checked as its declaration says."""
    column = ATTRIBUTES[header.field]
    typed = shorten(text_of(cell))
    if header.field == "s0" and _PER_OTHER_THAN_YEAR.search(header.text):
        raise Fault(
            f'"{header.text}" must count attacks a year. '
            "Convert the values, and correct the header."
        )

    if column.grades and typed.strip()[:1].isalpha():
        value = column.grades.values.get(compact(typed))
        if value is None:
            raise Fault(f"{what} is {typed}. Write a number, or {column.grades.choices}.")
    elif column.measure == "number" or column.measure == "years":
        value = numbers.plain(cell, what)
    elif column.measure == "money":
        value = numbers.money(cell, what)
    elif column.measure == "score":
        value = numbers.share(cell, header, what)
    else:
        value = numbers.quantity(cell, header, column.measure, what)

    _check_range(column, value, what, typed)
    return value


def _check_range(column: AttributeColumn, value: float, what: str, typed: str) -> None:
    if column.measure == "score" and not 0 <= value <= 1:
        raise Fault(f"{what} is {typed}. A score lies from 0 to 1, and 1 is the worst.")
    if column.measure == "velocity" and value > _MAX_VELOCITY:
        raise Fault(f"{what} is over {_MAX_VELOCITY} m/s. Check the unit in the header.")
    is_in_range = column.minimum <= value <= column.maximum
    if not is_in_range or (column.whole_number and value % 1 != 0):
        number = "whole number" if column.whole_number else "number"
        raise Fault(
            f"{what} is {typed}. It must be a {number} from {column.minimum} to {column.maximum}."
        )
    if value == 0 and not column.allows_zero:
        raise Fault(f"{what} is 0. It must be more than that; leave it empty if there is none.")
