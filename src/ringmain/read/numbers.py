"""Patterns for numbers that are written with a decimal point or a decimal comma."""

from __future__ import annotations

import re

from ringmain.core.units import NUMBER

WITH_POINT = re.compile(NUMBER)  # whole numbers match too
WITH_COMMA = re.compile(r"[+-]?[0-9]*,[0-9]+(?:[eE][+-]?[0-9]+)?")
# 1,200 is a decimal in Paris and a whole number in Boston; 1.200 is the reverse.
MAY_BE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def shows_decimal_comma(text: str) -> bool:
    """Return whether the text is a number whose comma cannot be a thousands separator."""
    return bool(WITH_COMMA.fullmatch(text)) and not MAY_BE_THOUSANDS.fullmatch(text)
