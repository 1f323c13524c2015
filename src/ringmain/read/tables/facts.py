"""What the tables say, with the cell that says it, gathered over all files before it is combined."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import NamedTuple

from ringmain.read.log import Fault
from ringmain.read.tables.sheet import Sheet

# A pipe converted from other units is still "150 mm", though "< 150" leaves it out.
SLACK = 1e-3


class Fact(NamedTuple):
    value: float | str
    sheet: Sheet
    row: int
    column: int

    @property
    def place(self) -> str:
        return self.sheet.place(self.row, self.column)


class PipeClass(NamedTuple):
    material: str  # empty for any
    low: float
    high: float


Subject = int | float | str | PipeClass


class Facts:
    """Facts by group (links, nodes, classes, kinds, costs or defaults), field and subject."""

    def __init__(self) -> None:
        self._facts: dict[tuple[str, str], dict[Subject, Fact]] = defaultdict(dict)

    def of(self, group: str, field: str) -> dict[Subject, Fact]:
        return self._facts[group, field]

    def record(self, group: str, field: str, subject: Subject, fact: Fact, what: str) -> None:
        """A fact may be repeated, but not contradicted."""
        earlier = self._facts[group, field].setdefault(subject, fact)
        if isinstance(earlier.value, str) or isinstance(fact.value, str):
            same = str(earlier.value).casefold() == str(fact.value).casefold()
        else:
            same = math.isclose(earlier.value, fact.value, rel_tol=1e-9)
        if not same:
            raise Fault(
                f"{what} conflicts with its duplicate in {earlier.place}. Keep one of the two."
            )
