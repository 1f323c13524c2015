"""Reads the value of a cell: as text, a plain number, a probability, or a quantity with a unit.

A cell that cannot be read raises `Fault`. The argument `what` names the value in its message, as
in "the repair time of pipe P1".
"""

from __future__ import annotations

import math
import re
from functools import cached_property

from ringmain.core.units import EXAMPLES, Dimension, Quantity, Units, parse_quantity
from ringmain.core.words import shorten
from ringmain.read.log import Fault, Log
from ringmain.read.numbers import MAY_BE_THOUSANDS, WITH_COMMA, WITH_POINT, shows_decimal_comma
from ringmain.read.tables.headers import COUNT_FIELDS
from ringmain.read.tables.layout import Table
from ringmain.read.tables.sheet import Cell, Duration, Percentage, Unusable
from ringmain.read.tables.vocabulary import Header, compact

YES_OR_NO = {
    **dict.fromkeys(("yes", "y", "true", "1", "x"), True),
    **dict.fromkeys(("no", "n", "false", "0"), False),
}

_NUMBER_AND_REST = re.compile(r"([+-]?[0-9.,]+(?:[eE][+-]?[0-9]+)?)\s*(.*)", re.DOTALL)
_MONEY_FORMATTING = re.compile(r"^\s*[$€£¥₹]|[$€£¥₹]\s*$|(?<=\d)\s(?=\d{3}\b)")
_TOO_LARGE = 1e30

# The minus sign, and the full-width characters of East Asian keyboards. Unicode's NFKC form would
# convert those too, but it would also turn 10² into 102.
_FULL_WIDTH_OFFSET = 0xFEE0
_TO_ASCII = {code + _FULL_WIDTH_OFFSET: chr(code) for code in range(ord("!"), ord("~") + 1)}
_TO_ASCII[ord("\N{MINUS SIGN}")] = "-"


def text_of(cell: Cell) -> str:
    """Return a cell as text, with a number as it would have been typed."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, Unusable):
        raise Fault(f"the cell {cell.problem}.")
    return f"{cell:.15g}"


def means_any(cell: Cell) -> bool:
    """Say whether a material or a diameter is left open, by a dash or a word such as "other"."""
    return compact(text_of(cell)) in ("", "any", "all", "other", "others", "default")


def _thousands_fault(what: str, number: str) -> Fault:
    digits = re.sub("[.,]", "", number)
    return Fault(
        f"{what} is {number}, which may have a decimal mark or a thousands separator. "
        f"Write it as {digits}, or with more or fewer decimals than three."
    )


class NumberReader:
    """Reads the numbers of one table, which as a whole settles whether its commas are decimal."""

    def __init__(self, table: Table, units: Units, log: Log) -> None:
        self._table = table
        self._units = units
        self._log = log

    def plain(self, cell: Cell, what: str) -> float:
        """Read a number that has no unit and is not negative."""
        value, unit = self._number_and_unit(cell, what)
        if unit or value < 0:
            typed = shorten(text_of(cell))
            raise Fault(f"{what} is {typed}. It must be a plain number, 0 or more.")
        return value

    def count(self, cell: Cell, what: str) -> float:
        """Read a number of customers or people. 1.200 is a fraction only among plain fractions."""
        value = self.plain(cell, what)
        typed = cell.strip() if isinstance(cell, str) else ""
        if "." in typed and MAY_BE_THOUSANDS.fullmatch(typed) and not self._shows_decimal_point:
            raise _thousands_fault(what, typed)
        return value

    def money(self, cell: Cell, what: str) -> float:
        """Read a plain number that may have a currency sign, and spaces between its thousands."""
        if isinstance(cell, str):
            cell = _MONEY_FORMATTING.sub("", cell)
        return self.plain(cell, what)

    def share(self, cell: Cell, header: Header, what: str) -> float:
        """Read a fraction, which the cell or its header may give as a percentage."""
        value, unit = self._number_and_unit(cell, what)
        if unit not in ("", "%"):
            typed = shorten(text_of(cell))
            raise Fault(f"{what} is {typed}, which is not a number. Write it like 0.001 or 0.1%.")
        is_in_percent = (unit or header.unit) == "%"
        if is_in_percent and not isinstance(cell, Percentage):  # that holds the fraction already
            return float(f"{value / 100:.15g}")  # rounded, so that 0.07 % is exactly 0.0007
        return value

    def probability(self, cell: Cell, header: Header, what: str) -> float:
        """Read a share that lies from 0 to 1."""
        value = self.share(cell, header, what)
        if not 0 <= value <= 1:
            typed = shorten(text_of(cell))
            raise Fault(f"{what} is {typed}. It must lie from 0 to 1; write a percentage like 5%.")
        return value

    def quantity(self, cell: Cell, header: Header, dimension: Dimension, what: str) -> float:
        """Read a quantity that is not negative, and return it in SI units.

        Its unit is the cell's, else the header's, else the model's, which gets a notice.
        """
        if isinstance(cell, Duration) and dimension == "time":
            return float(cell)
        value, rest = self._number_and_unit(cell, what)
        is_clock_time = rest.startswith(":")  # as in 18:30
        text = f"{value:g}{rest}" if is_clock_time else f"{value!r} {rest}"
        try:
            quantity = parse_quantity(text, dimension)
        except ValueError as reason:
            raise Fault(f"{what} is {shorten(text_of(cell))}, which {reason}.") from None
        if quantity.value < 0:
            raise Fault(f"{what} is negative. Write it like {EXAMPLES[dimension]}.")
        unit = quantity.unit or header.unit
        if not unit:
            self._note_assumed_unit(header, dimension)
        return self._units.to_si(Quantity(quantity.value, unit), dimension)

    def _note_assumed_unit(self, header: Header, dimension: Dimension) -> None:
        if dimension == "time":
            assumed = "hours"
        else:
            assumed = f"{self._units.label(dimension)}, the model's unit"
        self._log.note(
            f'{self._table.sheet}: "{header.text}" has no unit, and was read in {assumed}'
        )

    def _number_and_unit(self, cell: Cell, what: str) -> tuple[float, str]:
        """Return the number that a cell starts with, and whatever text follows it."""
        if isinstance(cell, Duration):
            raise Fault(f"{what} is a time of day. Format the cell as a number.")
        if isinstance(cell, float) and math.isfinite(cell):
            return float(cell), ""

        typed = text_of(cell).strip().lstrip("'").translate(_TO_ASCII)
        match = _NUMBER_AND_REST.fullmatch(typed)
        number, rest = match.groups() if match else ("", "")
        if not (WITH_POINT.fullmatch(number) or WITH_COMMA.fullmatch(number)):
            raise Fault(
                f"{what} is {shorten(typed)}, which is not a number. "
                "Write it like 0.5, or leave it empty."
            )
        if MAY_BE_THOUSANDS.fullmatch(number) and self._decimal_mark not in number:
            raise _thousands_fault(what, number)
        value = float(number.replace(",", "."))
        if abs(value) >= _TOO_LARGE:
            raise Fault(f"{what} is {shorten(typed)}, which is too large to be meant. Correct it.")
        return value, rest

    @cached_property
    def _shows_decimal_point(self) -> bool:
        """Whether any count of the table has a point that cannot separate thousands."""
        columns = self._table.columns
        positions = [columns[field].position for field in COUNT_FIELDS if field in columns]
        for _, cells in self._table.body():
            for position in positions:
                cell = cells.get(position)
                typed = cell.strip() if isinstance(cell, str) else ""
                if "." in typed and not MAY_BE_THOUSANDS.fullmatch(typed):
                    return True
        return False

    @cached_property
    def _decimal_mark(self) -> str:
        """A comma if any number of the table plainly has a decimal comma, and else a point."""
        positions = [column.position for column in self._table.columns.values()]
        for _, cells in self._table.body():
            for position in positions:
                cell = cells.get(position)
                if not isinstance(cell, str):
                    continue
                match = _NUMBER_AND_REST.fullmatch(cell.strip().translate(_TO_ASCII))
                if match and shows_decimal_comma(match[1]):
                    return ","
        return "."
