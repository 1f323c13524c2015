"""What every reader of a table's rows does: finding cells, their units and their faults, and failure data."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from decimal import Decimal

from ringmain.core.units import Units
from ringmain.core.words import shorten
from ringmain.read.log import Fault, Log
from ringmain.read.tables.cells import Values, text_of
from ringmain.read.tables.facts import Fact, Facts, Subject
from ringmain.read.tables.headers import COLUMN_NAMES, rate_unit
from ringmain.read.tables.layout import FAILURE, Table
from ringmain.read.tables.sheet import Cell


class TableReader(ABC):
    def __init__(self, units: Units, facts: Facts, log: Log) -> None:
        self._units, self._facts, self._log = units, facts, log

    @abstractmethod
    def _read_row(self, cells: dict[int, Cell]) -> None: ...

    @abstractmethod
    def _is_name(self, text: str) -> bool: ...

    @abstractmethod
    def _length(self, subject: int, name: str, cells: dict[int, Cell]) -> float:
        """In metres, for a rate that is given by length."""

    def read(self, table: Table) -> int:
        """Returns the number of rows that the table has."""
        self._table, self._values = table, Values(table, self._units, self._log)
        self._row, self._column = table.header_row, table.key
        count = 0
        try:
            self._rate_units = {}
            for field in table.columns.keys() & {"rate", "length_rate"}:
                self._column, header = table.columns[field]
                self._rate_units[field] = rate_unit(header)
        except Fault as fault:
            self._report(fault)
            return count
        needed = {table.key, *(column for column, _ in table.columns.values())}
        for self._row, cells in table.body():
            if needed.isdisjoint(cells) or self._is_remark(cells):
                continue
            count += 1
            try:
                self._check_stray_cells(cells)
                self._column = table.key
                if table.key not in cells and table.kind not in ("classes", "pipe costs"):
                    raise Fault(
                        "the row has values but no name. Fill in this cell, or remove the row."
                    )
                self._read_row(cells)
            except Fault as fault:
                self._report(fault)
        return count

    def _report(self, fault: Fault) -> None:
        self._log.error(self._table.sheet.place(self._row, self._column), str(fault))

    def _is_remark(self, cells: dict[int, Cell]) -> bool:
        first = cells[min(cells)]
        if not (isinstance(first, str) and first.startswith("#") and first[1:2] in " #"):
            return False
        return not self._is_name(first)

    def _check_stray_cells(self, cells: dict[int, Cell]) -> None:
        """In `P1,0,001` an unquoted decimal comma would leave a probability of 0."""
        for column in filter(cells.__contains__, self._table.unnamed):
            self._column, cell = column, cells[column]
            if self._table.sheet.delimiter == "," and (
                re.match(r"[0-9]", str(cell)) or self._is_split(cells)
            ):
                raise Fault(
                    "the row has more values than the header has columns, as a decimal comma would cause. "
                    "Use decimal points, or semicolons between the columns."
                )
            self._log.note(f"{self._table.sheet}: cells in columns without a header were not used")
        if self._table.sheet.delimiter == ",":
            used = {self._table.key, *(column for column, _ in self._table.columns.values())}
            for field in self._table.columns.keys() & {*FAILURE, "value"}:
                self._column = self._table.columns[field][0]
                after = "" if self._column + 1 in used else str(cells.get(self._column + 1))
                if cells.get(self._column) == "0" and re.fullmatch(r"0+[1-9][0-9]*", after):
                    raise Fault(
                        f"0,{after} may be one number or two cells. Write 0.{after}, or 0.0 for zero."
                    )

    def _is_split(self, cells: dict[int, Cell]) -> bool:
        """Whether a value and the cell after it could be the two halves of one number."""
        pairs = (
            f"{cells.get(column)},{cells.get(column + 1)}"
            for column, _ in self._table.columns.values()
        )
        return any(re.fullmatch(r"[0-9]+,[0-9]+(?:[eE][+-]?[0-9]+)? ?%?", pair) for pair in pairs)

    def _cell(self, cells: dict[int, Cell], field: str) -> Cell | None:
        """The row's cell for a field. From here on, faults are that cell's."""
        if field not in self._table.columns:
            return None
        self._column, self._header = self._table.columns[field]
        if (
            field not in ("value", "material", "kind")
            and self._column + 1 in self._table.unit_columns
        ):
            self._take_unit(cells.get(self._column + 1, ""))
        return cells.get(self._column)

    def _take_unit(self, unit: Cell) -> None:
        """A column "Unit" holds the unit of the value to its left, unless that has one in its header."""
        if not self._header.unit:
            header = COLUMN_NAMES.with_unit(self._header, text_of(unit))
            if header is None:
                self._column += 1
                raise Fault(
                    f'{shorten(text_of(unit))} is no unit of "{self._header.text}". Correct or remove it.'
                )
            self._header = header

    def _record(
        self, group: str, field: str, subject: Subject, value: float | str, what: str
    ) -> None:
        self._facts.record(
            group, field, subject, Fact(value, self._table.sheet, self._row, self._column), what
        )

    def _read_failure(
        self, group: str, subject: Subject, name: str, cells: dict[int, Cell]
    ) -> None:
        for field in FAILURE:
            if (cell := self._cell(cells, field)) is None:
                continue
            what = f"the {'repair time' if field == 'downtime' else field.removeprefix('length_')} of {name}"
            if field == "downtime":
                value = self._values.quantity(cell, self._header, "time", what)
            elif field in self._rate_units:
                value = self._values.rate(cell, what) / self._rate_units[field]
                if field == "length_rate" and isinstance(subject, int):
                    field, value = "rate", value * self._length(subject, name, cells)
            else:
                value = self._values.probability(cell, self._header, what)
                if field == "availability":  # in decimal, so that 0.9999 leaves exactly 0.0001
                    field, value = "probability", float(1 - Decimal(repr(value)))
            self._record(group, field, subject, value, what)
