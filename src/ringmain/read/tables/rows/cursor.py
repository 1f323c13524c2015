"""Walks through the rows of a table, and reports each fault at the cell that has it.

The code that reads a row takes its cells from a `RowCursor`, and raises `Fault` at the first that
is wrong. The cursor remembers the cell that it handed out last, so a fault needs no place of its
own. It is logged there, and reading goes on with the next row.

Tables can have 150,000 rows and more, so whatever is the same for every row is worked out once.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from ringmain.core.units import Units
from ringmain.core.words import shorten
from ringmain.read.log import Fault, Log
from ringmain.read.tables.attributes import ATTRIBUTES
from ringmain.read.tables.cells import NumberReader, text_of
from ringmain.read.tables.facts import Fact, FactGroup, Subject
from ringmain.read.tables.header_units import RateUnit, parse_rate_unit
from ringmain.read.tables.headers import FAILURE_FIELDS, SECONDARY_FIELDS
from ringmain.read.tables.layout import Table
from ringmain.read.tables.sheet import Cell
from ringmain.read.tables.table_kinds import METERS, PIPE_CLASSES, PIPE_COSTS
from ringmain.read.tables.vocabulary import COLUMN_NAMES

# A column "Unit" to the right of these fields is not theirs to take.
_FIELDS_WITHOUT_UNIT = ("value", "material", "kind", "name", *SECONDARY_FIELDS)

_STARTS_WITH_DIGIT = re.compile(r"[0-9]")
_DECIMALS_WITH_LEADING_ZERO = re.compile(r"0+[1-9][0-9]*")
_NUMBER_WITH_COMMA = re.compile(r"[0-9]+,[0-9]+(?:[eE][+-]?[0-9]+)? ?%?")


class RowCursor:
    """A position in a table: the row that is being read, and the cell that was taken last."""

    def __init__(self, table: Table, units: Units, log: Log) -> None:
        self.table = table
        self.sheet_name = str(table.sheet)
        self.numbers = NumberReader(table, units, log)
        self.failure_fields = [field for field in FAILURE_FIELDS if field in table.columns]
        self.attribute_fields = [field for field in table.columns if field in ATTRIBUTES]
        self.rate_units: dict[str, RateUnit] = {}  # by field

        self.number = table.header_row
        self.cells: dict[int, Cell] = {}
        self.column = table.key.position
        self.header = table.key.header  # of the cell that was taken last, with its row's unit

        self._log = log
        self._used_columns = table.used_columns()
        # The numbers whose decimals, if a comma split them off, would fall in an unread column.
        self._splittable_columns = [
            column.position
            for field, column in table.columns.items()
            if field in (*FAILURE_FIELDS, "value") and column.position + 1 not in self._used_columns
        ]

    def read_rows(self, read_row: Callable[[RowCursor], None], is_id: Callable[[str], bool]) -> int:
        """Call `read_row` at each row that has anything to read, and return how many there are.

        A row that starts with "# " is a comment, unless `is_id` says that this text is an ID.
        """
        try:
            self._parse_rate_units()
        except Fault as fault:
            self._report(fault)
            return 0

        key = self.table.key.position
        needs_key = self.table.kind not in (PIPE_CLASSES, PIPE_COSTS)
        count = 0
        for number, cells in self.table.body():
            if self._used_columns.isdisjoint(cells) or _is_comment(cells, is_id):
                continue
            count += 1
            self.number = number
            self.cells = cells
            try:
                self._check_for_split_numbers()
                self.column = key
                if needs_key and key not in cells:
                    missing = "node" if self.table.kind is METERS else "name"
                    raise Fault(
                        f"the row has values but no {missing}. "
                        "Fill in this cell, or remove the row."
                    )
                read_row(self)
            except Fault as fault:
                self._report(fault)
        return count

    @property
    def key(self) -> Cell:
        """The cell that names the row."""
        return self.cells[self.table.key.position]

    def take(self, field: str) -> Cell | None:
        """Move to the row's cell of a field, and return it; None if it is empty or has no column.

        From here on, faults and facts are that cell's, and `header` is its header.
        """
        column = self.table.columns.get(field)
        if column is None:
            return None
        self.column, self.header = column
        if self.column + 1 in self.table.unit_columns and field not in _FIELDS_WITHOUT_UNIT:
            self._take_unit_beside()
        return self.cells.get(self.column)

    def peek(self, field: str) -> str:
        """Return the text of the row's cell of a field without moving to it; empty if none."""
        column = self.table.columns.get(field)
        if column is None:
            return ""
        return text_of(self.cells.get(column.position, ""))

    def fact(self, value: float | str) -> Fact:
        """Return a value as a fact of the current cell."""
        return Fact(value, self.table.sheet, self.number, self.column)

    def record(
        self, group: FactGroup[Subject], field: str, subject: Subject, value: float | str, what: str
    ) -> None:
        """Add a fact of the current cell. `what` names the value, should it contradict another."""
        group.add(field, subject, self.fact(value), what)

    def note(self, what: str, example: str = "") -> None:
        """Log a notice about this table."""
        self._log.note(f"{self.sheet_name}: {what}", example)

    def _report(self, fault: Fault) -> None:
        self._log.error(self.table.sheet.place(self.number, self.column), str(fault))

    def _parse_rate_units(self) -> None:
        for field in ("rate", "length_rate"):
            if field not in self.table.columns:
                continue
            self.column, header = self.table.columns[field]
            unit = parse_rate_unit(header.unit)
            if unit is None:
                raise Fault(
                    f'the header "{header.text}" does not say what the rate is counted over. '
                    'Write it like "Breaks per km per year", "Breaks per mile per year" or '
                    '"Failures per year".'
                )
            self.rate_units[field] = unit

    def _take_unit_beside(self) -> None:
        """A column "Unit" holds the unit of the value to its left, unless its header has one."""
        if self.header.unit:
            return
        unit = text_of(self.cells.get(self.column + 1, ""))
        header = COLUMN_NAMES.with_unit(self.header, unit)
        if header is None:
            self.column += 1
            raise Fault(
                f'{shorten(unit)} is no unit of "{self.header.text}". Correct or remove it.'
            )
        self.header = header

    def _check_for_split_numbers(self) -> None:
        """Refuse a row like `P1,0,001`, whose decimal comma would leave a probability of 0.

        Other cells in columns without a header only get a notice.
        """
        is_comma_separated = self.table.sheet.delimiter == ","
        for position in self.table.headless_columns:
            if position not in self.cells:
                continue
            self.column = position
            starts_with_digit = _STARTS_WITH_DIGIT.match(str(self.cells[position]))
            if is_comma_separated and (starts_with_digit or self._has_halves_of_a_number()):
                raise Fault(
                    "the row has more values than the header has columns, as a decimal comma "
                    "would cause. Use decimal points, or semicolons between the columns."
                )
            self.note("cells in columns without a header were not used")

        if not is_comma_separated:
            return
        for position in self._splittable_columns:
            if self.cells.get(position) != "0":
                continue
            decimals = str(self.cells.get(position + 1, ""))
            if _DECIMALS_WITH_LEADING_ZERO.fullmatch(decimals):
                self.column = position
                raise Fault(
                    f"0,{decimals} may be one number or two cells. "
                    f"Write 0.{decimals}, or 0.0 for zero."
                )

    def _has_halves_of_a_number(self) -> bool:
        """Say whether a value and the cell after it could be one number with a decimal comma."""
        for position, _ in self.table.columns.values():
            joined = f"{self.cells.get(position, '')},{self.cells.get(position + 1, '')}"
            if _NUMBER_WITH_COMMA.fullmatch(joined):
                return True
        return False


def _is_comment(cells: dict[int, Cell], is_id: Callable[[str], bool]) -> bool:
    first = cells[min(cells)]
    if not isinstance(first, str):
        return False
    is_marked = first == "#" or first.startswith(("# ", "##"))
    return is_marked and not is_id(first)
