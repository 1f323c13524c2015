"""Tells from a model as a whole what the mark in a number such as 1,200 or 1.200 can mean."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from ringmain.read.inp.sections import Sections
from ringmain.read.numbers import MAY_BE_THOUSANDS, WITH_POINT, shows_decimal_comma

# The sections that are searched -> the first column that can hold a number
_FIRST_NUMBER_COLUMN = {
    "JUNCTIONS": 1,
    "RESERVOIRS": 1,
    "TANKS": 1,
    "PIPES": 3,
    "PATTERNS": 1,
    "CURVES": 1,
    "OPTIONS": 1,
}


class DecimalMarks:
    """What the numbers of a model show. It is searched only when an ambiguous number is met."""

    def __init__(self, sections: Sections) -> None:
        self._sections = sections

    @cached_property
    def commas_are_decimal(self) -> bool:
        """Whether some number must have a decimal comma, and none has a point."""
        values = list(self._values_with_marks())
        has_decimal_comma = any(shows_decimal_comma(value) for value in values)
        return has_decimal_comma and not any(WITH_POINT.fullmatch(value) for value in values)

    @cached_property
    def points_may_separate_thousands(self) -> bool:
        """Whether some number must have a decimal comma, and none must have a decimal point."""
        has_decimal_comma = False
        for value in self._values_with_marks():
            if WITH_POINT.fullmatch(value) and not MAY_BE_THOUSANDS.fullmatch(value):
                return False
            has_decimal_comma = has_decimal_comma or shows_decimal_comma(value)
        return has_decimal_comma

    def _values_with_marks(self) -> Iterator[str]:
        for section, first_column in _FIRST_NUMBER_COLUMN.items():
            for row in self._sections.rows(section):
                for token in row.tokens[first_column:]:
                    if "," in token or "." in token:
                        yield token
