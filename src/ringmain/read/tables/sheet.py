"""A grid of cells, whatever file it came from."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass, field
from typing import NamedTuple

from ringmain.core.errors import InputError
from ringmain.read import limits


class Percentage(float):
    """A number that its cell shows as a percentage: 0.01 for 1 %."""


class Duration(float):
    """A cell that holds a length of time, in seconds."""


class Unusable(NamedTuple):
    """A cell that holds no value to trust, such as an error or a date. It matters only if it is needed."""

    problem: str


Cell = str | float | Unusable

DATE = Unusable(
    "holds a date. The spreadsheet may have made one of what was typed: format the cell as text"
)
UNCALCULATED = Unusable(
    "holds a formula that was never calculated. Open the file in a spreadsheet and save it"
)


def spreadsheet_error(code: str) -> Unusable:
    return Unusable(f"holds the spreadsheet error {code}. Correct its formula")


@dataclass
class Sheet:
    file: str
    name: str = ""  # empty for delimited text
    delimiter: str = ""
    rows: list[tuple[int, dict[int, Cell]]] = field(default_factory=list)  # no empty row or cell
    cells: int = 0

    def __str__(self) -> str:
        return f'{self.file}, sheet "{self.name}"' if self.name else self.file

    def add(self, number: int, cells: dict[int, Cell], scanned: int = 0) -> None:
        """Add row `number`, counted from 1, with its cells by column, counted from 0."""
        self.cells += max(scanned, len(cells))
        if number > limits.MAX_TABLE_ROWS or self.cells > limits.MAX_TABLE_CELLS:
            raise InputError(
                f"{self}: the table has more than the limit of {limits.MAX_TABLE_ROWS:,} rows or "
                f"{limits.MAX_TABLE_CELLS:,} cells. Remove the rows and columns that are not needed."
            )
        if filled := {
            at: cell for at, cell in cells.items() if not isinstance(cell, str) or cell.strip()
        }:
            self.rows.append((number, filled))

    def fill_down(self, column: int, first: int, last: int) -> None:
        """Give every row of a merged cell its value, which files store in the first row only."""
        start, end = (
            bisect_right(self.rows, number, key=lambda row: row[0]) for number in (first, last)
        )
        if not start or self.rows[start - 1][0] != first or column not in self.rows[start - 1][1]:
            return
        self.add(first, {}, scanned=end - start)
        for _, cells in self.rows[start:end]:
            cells[column] = self.rows[start - 1][1][column]

    def place(self, row: int, column: int) -> str:
        letters = ""
        while column >= 0:
            letters, column = chr(65 + column % 26) + letters, column // 26 - 1
        return (
            f"{self}, cell {letters}{row}"
            if self.name
            else f"{self}, line {row}, cell {letters}{row}"
        )
