"""A grid of cells, whatever file it came from. Rows are counted from 1, and columns from 0."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass, field
from string import ascii_uppercase
from typing import NamedTuple

from ringmain.core.errors import InputError
from ringmain.read import limits


class Percentage(float):
    """A number that its cell shows as a percentage: 0.01 for 1 %."""


class Duration(float):
    """A cell that holds a length of time, in seconds."""


class Unusable(NamedTuple):
    """A cell with no value to trust, such as an error or a date. It is a fault only if read."""

    problem: str  # completes "the cell ..."


Cell = str | float | Unusable
Row = tuple[int, dict[int, Cell]]  # its number, and its filled cells by column

DATE = Unusable(
    "holds a date. The spreadsheet may have made one of what was typed: format the cell as text"
)
UNCALCULATED = Unusable(
    "holds a formula that was never calculated. Open the file in a spreadsheet and save it"
)


def spreadsheet_error(code: str) -> Unusable:
    """Return the cell for a formula that ended in an error such as #DIV/0!."""
    return Unusable(f"holds the spreadsheet error {code}. Correct its formula")


@dataclass
class Sheet:
    """The filled cells of a worksheet or a text file. As text, it is its name in a message."""

    file: str
    name: str = ""  # empty for delimited text
    delimiter: str = ""  # empty for a worksheet
    rows: list[Row] = field(default_factory=list)  # in order, with no empty row or cell
    cell_count: int = 0  # of all cells that were looked at, empty or not

    def __str__(self) -> str:
        return f'{self.file}, sheet "{self.name}"' if self.name else self.file

    def add_row(self, number: int, cells: dict[int, Cell], scanned: int = 0) -> None:
        """Append a row without its blank cells, unless all are blank.

        `scanned` is the number of cells that the file has in this row, if `cells` omits some.
        """
        self.cell_count += max(scanned, len(cells))
        self.check_size(number, self.cell_count)
        filled = {
            column: cell
            for column, cell in cells.items()
            if not isinstance(cell, str) or cell.strip()
        }
        if filled:
            self.rows.append((number, filled))

    def check_size(self, row_count: int, cell_count: int) -> None:
        """Raise `InputError` if a table of this size is over the limits."""
        if row_count > limits.MAX_TABLE_ROWS or cell_count > limits.MAX_TABLE_CELLS:
            raise InputError(
                f"{self}: the table has more than the limit of {limits.MAX_TABLE_ROWS:,} rows or "
                f"{limits.MAX_TABLE_CELLS:,} cells. "
                "Remove the rows and columns that are not needed."
            )

    def fill_down(self, column: int, first_row: int, last_row: int) -> None:
        """Give every row of a merged cell its value, which files store in the first row only."""
        start = bisect_right(self.rows, first_row, key=_row_number)
        stop = bisect_right(self.rows, last_row, key=_row_number)
        if start == 0:
            return
        top_number, top_cells = self.rows[start - 1]
        if top_number != first_row or column not in top_cells:  # the merged cell is empty
            return
        self.cell_count += max(stop - start, 0)
        self.check_size(first_row, self.cell_count)
        for _, cells in self.rows[start:stop]:
            cells[column] = top_cells[column]

    def place(self, row: int, column: int) -> str:
        """Name a cell for a message, as in `assets.xlsx, sheet "Pipes", cell B7`."""
        cell = f"cell {_column_letters(column)}{row}"
        return f"{self}, {cell}" if self.name else f"{self}, line {row}, {cell}"


def _row_number(row: Row) -> int:
    number, _ = row
    return number


def _column_letters(column: int) -> str:
    """Return A for column 0, Z for 25 and AA for 26."""
    letters = ""
    while column >= 0:
        quotient, remainder = divmod(column, len(ascii_uppercase))
        letters = ascii_uppercase[remainder] + letters
        column = quotient - 1
    return letters
