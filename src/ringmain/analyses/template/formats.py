"""The formats and rules that the sheets share."""

from __future__ import annotations

from typing import Any

PLAIN: dict[str, Any] = {}
TEXT = {"num_format": "@"}  # keeps Excel from turning an ID into a number or a date
INFO = {"font_color": "#66727C"}  # for what is only shown, and not read back
KINDS = ("pipe", "pump", "valve", "tank", "reservoir")


def allow_range(
    sheet: Any, *, column: int, rows: int, least: float, most: float, fault: str, **prompt: str
) -> None:
    """Have the spreadsheet refuse a number outside a range, in the `rows` under the header."""
    rule = {
        "validate": "decimal",
        "criteria": "between",
        "minimum": least,
        "maximum": most,
        "error_message": fault,
        **prompt,
    }
    sheet.data_validation(1, column, rows, column, rule)


def rounded(value: float, digits: int) -> float:
    """Keep so many significant digits, which drops the noise of a conversion of units."""
    return float(f"{value:.{digits}g}")
