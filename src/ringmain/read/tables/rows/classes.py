"""Reads the rows that are about a class of pipes: a material, a range of diameters, or both."""

from __future__ import annotations

import math
import re

from ringmain.read.log import Fault
from ringmain.read.tables.cells import means_any, text_of
from ringmain.read.tables.facts import DIAMETER_TOLERANCE, Facts, PipeClass
from ringmain.read.tables.headers import DIAMETER_FIELDS
from ringmain.read.tables.rows.cursor import RowCursor
from ringmain.read.tables.rows.values import read_attributes, read_failure_data
from ringmain.read.tables.sheet import Cell
from ringmain.read.tables.vocabulary import compact

_JUST_UNDER = 1 - DIAMETER_TOLERANCE
_JUST_OVER = 1 + DIAMETER_TOLERANCE

_NOMINAL_DIAMETER = re.compile(r"dn ?([0-9]+)(?: ?mm)?")  # DN150 is in mm in every model
# 100-200, or 4 to 8 in
_RANGE = re.compile(
    r"(?P<low>[0-9.,]+\s*[a-z\"]*?)\s*(?:-|–|to)\s*(?P<high>[0-9.,]+\s*(?P<unit>[a-z\"]*))"
)
# <150, or 300+
_LIMIT = re.compile(r"(?P<sign><=|>=|<|>|≤|≥)\s*(?P<value>.+)|(?P<at_least>.+)\+")


class ClassRowReader:
    """Reads the rows of one table of pipe classes."""

    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self._has_seen_material = False

    def read_row(self, row: RowCursor) -> None:
        """Record the failure data and the attributes of the class that a row describes."""
        material = self._read_material(row)
        min_diameter, max_diameter = _read_diameters(row)
        if means_any(material):
            pipe_class = PipeClass("", min_diameter, max_diameter)
        else:
            pipe_class = PipeClass(compact(material), min_diameter, max_diameter)
            # The template writes the material out again as it was first typed.
            self._facts.classes.of("material").setdefault(pipe_class, row.fact(material.strip()))
        read_failure_data(row, self._facts.classes, pipe_class, "this class")
        read_attributes(row, self._facts, self._facts.classes, pipe_class, "this class")

    def _read_material(self, row: RowCursor) -> str:
        """Return the material as typed. An empty cell means any, and not the one above."""
        cell = row.take("material")
        if cell is not None:
            material = text_of(cell)
            self._has_seen_material = True
            return material
        if self._has_seen_material:
            row.note(
                "rows without a material were applied to any material; "
                "fill it in if the one above is meant",
                f"row {row.number}",
            )
        return ""


def _read_diameters(row: RowCursor) -> tuple[float, float]:
    """Return the smallest and largest diameter that all of the row's columns allow."""
    smallest = 0.0
    largest = math.inf
    for field in DIAMETER_FIELDS:
        cell = row.take(field)
        if cell is None or means_any(cell):
            continue
        low, high = _parse_diameters(row, cell)
        if field != "max_diameter":
            smallest = max(smallest, low)
        if field != "min_diameter":
            largest = min(largest, high)
    if smallest > largest:
        raise Fault("the smallest diameter of the class is larger than its largest. Swap them.")
    return smallest, largest


def _parse_diameters(row: RowCursor, cell: Cell) -> tuple[float, float]:
    """Return the ends of `150`, `100-200`, `<150` or `300+`, each moved by the tolerance."""

    def diameter(part: Cell) -> float:
        return row.numbers.quantity(part, row.header, "diameter", "the diameter")

    if isinstance(cell, str):
        text = re.sub(r"^up to", "<=", cell.lower().strip())
        text = _NOMINAL_DIAMETER.sub(r"\1mm", text)
        span = _RANGE.fullmatch(text)
        if span:
            low = span["low"]
            if not low.rstrip()[-1].isalpha():  # it shares the unit of the upper end
                low += span["unit"]
            return diameter(low) * _JUST_UNDER, diameter(span["high"]) * _JUST_OVER
        limit = _LIMIT.fullmatch(text)
        if limit and limit["at_least"]:
            return _one_sided_range(">=", diameter(limit["at_least"]))
        if limit:
            return _one_sided_range(limit["sign"], diameter(limit["value"]))
        cell = text

    size = diameter(cell)
    return size * _JUST_UNDER, size * _JUST_OVER


def _one_sided_range(sign: str, limit: float) -> tuple[float, float]:
    if sign == "<":
        return 0.0, limit * _JUST_UNDER
    if sign in ("<=", "≤"):
        return 0.0, limit * _JUST_OVER
    if sign == ">":
        return limit * _JUST_OVER, math.inf
    return limit * _JUST_UNDER, math.inf
