"""Numbers and lists as people read them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def number(value: float, digits: int = 4) -> str:
    """Round to significant digits, with thousands separators, and an exponent only at the extremes."""
    if value == 0 or not math.isfinite(value):
        return f"{value + 0:g}".replace("-0", "0")
    if not 1e-3 <= abs(value) < 1e12:
        mantissa, exponent = f"{value:.{min(digits, 3) - 1}e}".split("e")
        return f"{float(mantissa):g}e{int(exponent)}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def probability(value: float) -> str:
    """Show a probability; one close to 1 keeps two digits of its complement."""
    if not 0.99 < value < 1:
        return number(value)
    return f"{value:.{min(15, 1 - math.floor(math.log10(1 - value)))}f}".rstrip("0")


def percent(share: float, digits: int = 2) -> str:
    """Show a share as a percentage that reads as 0 % or 100 % only when it is."""
    if 0.99 < share < 1 - 1e-12:
        return f"{float(probability(share)) * 100:.13g} %"
    return f"{number(share * 100, digits)} %"


def count(n: int, noun: str) -> str:
    """Return "1 pipe" or "1,200 pipes"."""
    return f"{n:,} {noun}{'' if n == 1 else 's'}"


def listing(items: Sequence[str], most: int = 10) -> str:
    """Return "a, b and c", cut short after `most` items."""
    shown = list(items[:most])
    if len(items) > most:
        shown.append(f"{len(items) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def clock(seconds: float) -> str:
    """Return a time as h:mm, with seconds where it has them."""
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02d}" + (f":{rest:02d}" if rest else "")


def span(seconds: float) -> str:
    """Return a length of time in the unit that suits it."""
    units = (("years", 365 * 86400), ("days", 2 * 86400), ("hours", 3600), ("minutes", 60))
    unit, size = next(
        ((name, size) for name, size in units if seconds >= 1.5 * size), ("seconds", 1)
    )
    return f"{number(seconds / (86400 if unit == 'days' else size), 2)} {unit}"


def printable(text: str) -> str:
    """Spell out control characters, so that a user's text cannot steer a terminal or break an XML file."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def shorten(text: str, most: int = 60) -> str:
    """Cut a user's text to a length that fits in a message."""
    return text if len(text) <= most else text[: most - 3] + "..."
