"""What the tables say, with the cell that says it, gathered over all files before it is combined.

A fact has a subject (such as link 12, or all pumps), a field (such as `rate`) and a value in SI
units. It keeps its cell, so that an error which shows only once facts are combined has a place.
"""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Generic, NamedTuple, TypeVar

from ringmain.read.log import Fault
from ringmain.read.tables.sheet import Sheet

# The share by which the ends of a pipe class are moved, so that a pipe that was converted from
# other units is still "150 mm", while "< 150" leaves it out.
DIAMETER_TOLERANCE = 1e-3

# What stands between the names of several customers at one node.
NAME_SEPARATOR = "; "

Subject = TypeVar("Subject")


class Fact(NamedTuple):
    """A value, and the cell that gave it."""

    value: float | str
    sheet: Sheet
    row: int
    column: int

    @property
    def place(self) -> str:
        """The cell, as a message names it."""
        return self.sheet.place(self.row, self.column)


FactsByField = dict[str, Fact]  # about one subject


def first_fact(facts: FactsByField) -> Fact:
    """Return the first fact about a subject, whose cell stands for its row in a message."""
    return next(iter(facts.values()))


class PipeClass(NamedTuple):
    """The pipes of one material in a range of diameters, whose ends include the tolerance."""

    material: str  # compact, and empty for any
    min_diameter: float
    max_diameter: float

    def fits(self, material: str, diameter: float) -> bool:
        """Say whether a pipe of this compact material and this diameter belongs to the class."""
        fits_material = self.material in ("", material)
        return fits_material and self.min_diameter <= diameter <= self.max_diameter


class FactGroup(Generic[Subject]):
    """The facts about one sort of subject, by field."""

    def __init__(self) -> None:
        self._by_field: dict[str, dict[Subject, Fact]] = defaultdict(dict)

    def of(self, field: str) -> dict[Subject, Fact]:
        """Return the facts of a field by subject, in the order in which they were read."""
        return self._by_field[field]

    def numbers(self, field: str) -> dict[Subject, float]:
        """Return the values of a numeric field by subject."""
        return {subject: float(fact.value) for subject, fact in self.of(field).items()}

    def add(self, field: str, subject: Subject, fact: Fact, what: str) -> None:
        """Keep a fact, which may repeat an earlier one. Raises `Fault` if it contradicts one."""
        earlier = self._by_field[field].setdefault(subject, fact)
        if not _agree(earlier.value, fact.value):
            raise Fault(
                f"{what} conflicts with its duplicate in {earlier.place}. Keep one of the two."
            )


def _agree(first: float | str, second: float | str) -> bool:
    if isinstance(first, str) or isinstance(second, str):
        return str(first).casefold() == str(second).casefold()
    return math.isclose(first, second, rel_tol=1e-9)


class Facts:
    """All facts about a network, grouped by what they are about."""

    def __init__(self) -> None:
        self.links = FactGroup[int]()  # by index
        self.nodes = FactGroup[int]()  # by index
        self.meters = FactGroup[str]()  # by ID; the field "node" holds the node's index as text
        self.customer_names: dict[int, dict[str, Fact]] = {}  # by node, and then by name
        self.classes = FactGroup[PipeClass]()
        self.kinds = FactGroup[str]()  # by kind of asset, or ANY_KIND
        self.pipe_costs = FactGroup[float]()  # by the largest diameter of the row
        # These two are by parameter, and have the field "value". The costs also have the field
        # "header code" of the parameter "currency", for a header such as "Min cost (EUR)", and
        # of "prices", for a planning figure such as "Cost of a failure (EUR)".
        self.defaults = FactGroup[str]()
        self.costs = FactGroup[str]()
