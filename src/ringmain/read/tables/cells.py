"""The value of a cell: a probability, or a quantity with a unit."""

from __future__ import annotations

import math
import re
from functools import cached_property

from ringmain.core.units import EXAMPLES, Dimension, Quantity, Units, parse_quantity
from ringmain.core.words import shorten
from ringmain.read.log import Fault, Log
from ringmain.read.numbers import MAY_BE_THOUSANDS, WITH_COMMA, WITH_POINT, shows_decimal_comma
from ringmain.read.tables.headers import Header
from ringmain.read.tables.layout import Table
from ringmain.read.tables.sheet import Cell, Duration, Percentage, Unusable

_LEADING_NUMBER = re.compile(r"([+-]?[0-9.,]+(?:[eE][+-]?[0-9]+)?)\s*(.*)", re.DOTALL)
# The minus sign, and the full-width characters of East Asian keyboards. NFKC would also turn 10² into 102.
_AS_ASCII = {0x2212: "-"} | {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}


ANSWERS = dict.fromkeys(("yes", "y", "true", "1", "x"), True) | dict.fromkeys(
    ("no", "n", "false", "0"), False
)


def text_of(cell: Cell) -> str:
    if isinstance(cell, Unusable):
        raise Fault(f"the cell {cell.problem}.")
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def bare_sum(cell: Cell) -> Cell:
    """Money without its sign, and without spaces between its thousands."""
    return (
        re.sub(r"^\s*[$€£¥₹]|[$€£¥₹]\s*$|(?<=\d)\s(?=\d{3}\b)", "", cell)
        if isinstance(cell, str)
        else cell
    )


class Values:
    """Reads the numbers of one table, which settles whether its commas are decimal."""

    def __init__(self, table: Table, units: Units, log: Log) -> None:
        self._table, self._units, self._log = table, units, log

    def share(self, cell: Cell, header: Header, what: str) -> float:
        value, unit = self._split(cell, what)
        if unit not in ("", "%"):
            raise Fault(
                f"{what} is {shorten(text_of(cell))}, which is not a number. Write it like 0.001 or 0.1%."
            )
        if (unit or header.unit) == "%" and not isinstance(cell, Percentage):
            value = float(f"{value / 100:.15g}")
        return value

    def probability(self, cell: Cell, header: Header, what: str) -> float:
        if not 0 <= (value := self.share(cell, header, what)) <= 1:
            raise Fault(
                f"{what} is {shorten(text_of(cell))}. It must lie from 0 to 1; write a percentage like 5%."
            )
        return value

    def rate(self, cell: Cell, what: str) -> float:
        value, unit = self._split(cell, what)
        if unit or value < 0:
            raise Fault(
                f"{what} is {shorten(text_of(cell))}. It must be a plain number, 0 or more."
            )
        return value

    def quantity(self, cell: Cell, header: Header, dimension: Dimension, what: str) -> float:
        """In SI. The unit is the cell's, else the header's, else the model's, which is reported."""
        if isinstance(cell, Duration) and dimension == "time":
            return float(cell)
        value, unit = self._split(cell, what)
        try:
            quantity = parse_quantity(
                f"{value:g}{unit}" if unit[:1] == ":" else f"{value!r} {unit}", dimension
            )
        except ValueError as reason:
            raise Fault(f"{what} is {shorten(text_of(cell))}, which {reason}.") from None
        if quantity.value < 0:
            raise Fault(f"{what} is negative. Write it like {EXAMPLES[dimension]}.")
        if not (quantity.unit or header.unit):
            assumed = (
                "hours"
                if dimension == "time"
                else f"{self._units.label(dimension)}, the model's unit"
            )
            self._log.note(
                f'{self._table.sheet}: "{header.text}" has no unit, and was read in {assumed}'
            )
        return self._units.to_si(Quantity(quantity.value, quantity.unit or header.unit), dimension)

    def _split(self, cell: Cell, what: str) -> tuple[float, str]:
        """The number, and whatever text follows it."""
        if isinstance(cell, Duration):
            raise Fault(f"{what} is a time of day. Format the cell as a number.")
        if isinstance(cell, float) and math.isfinite(cell):
            return float(cell), ""
        typed = text_of(cell).strip().lstrip("'").translate(_AS_ASCII)
        found = _LEADING_NUMBER.fullmatch(typed)
        number = found[1] if found else ""
        if not (found and (WITH_POINT.fullmatch(number) or WITH_COMMA.fullmatch(number))):
            raise Fault(
                f"{what} is {shorten(typed)}, which is not a number. Write it like 0.5, or leave it empty."
            )
        if MAY_BE_THOUSANDS.fullmatch(number) and ("," in number) != self._decimal_commas:
            raise Fault(
                f"{what} is {number}, which may have a decimal mark or a thousands separator. Write it as "
                f"{re.sub('[.,]', '', number)}, or with more or fewer decimals than three."
            )
        value = float(number.replace(",", "."))
        if not abs(value) < 1e30:
            raise Fault(f"{what} is {shorten(typed)}, which is too large to be meant. Correct it.")
        return value, found[2]

    @cached_property
    def _decimal_commas(self) -> bool:
        columns = [column for column, _ in self._table.columns.values()]
        texts = (cells.get(column) for _, cells in self._table.body() for column in columns)
        numbers = (
            _LEADING_NUMBER.fullmatch(text.strip().translate(_AS_ASCII))
            for text in texts
            if isinstance(text, str)
        )
        return any(shows_decimal_comma(found[1]) for found in numbers if found)
