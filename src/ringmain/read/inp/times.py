"""Reads a time in any of its spellings, and checks the [TIMES] section."""

from __future__ import annotations

import re
from functools import partial
from typing import NamedTuple

from ringmain.core import words
from ringmain.core.units import DAY, HOUR, SPELLINGS
from ringmain.read.inp.draft import Draft
from ringmain.read.inp.keywords import Keywords, is_keyword
from ringmain.read.inp.sections import Row
from ringmain.read.inp.settings import match_key, skip_unknown_setting, store_setting
from ringmain.read.log import Fault

# One to three numbers with colons between them, and perhaps a unit, AM or PM
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,2})?"
_TIME = re.compile(rf"\+?(?P<amount>{_NUMBER}(?::{_NUMBER}){{0,2}}):? ?(?P<unit>[A-Za-z.]*)")
_MAY_START_WITH_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}\b.*")

_EPANET_UNITS = Keywords("SEConds", "MINutes", "HOUrs", "DAYs", "AM", "PM")
_SECONDS_PER_UNIT = {"SECONDS": 1.0, "MINUTES": 60.0, "HOURS": HOUR, "DAYS": DAY}
_LONGEST_TIME = 10**9  # seconds; EPANET adds times in 32 bits on Windows
_DEFAULT_STEP = 3600  # seconds

# Key -> spelling
_KEYS = {
    "DURATION": "DURAtion",
    "HYDRAULIC TIMESTEP": "HYDRaulic",
    "QUALITY TIMESTEP": "QUALity",
    "RULE TIMESTEP": "RULE",
    "PATTERN TIMESTEP": "PATTern TIMEstep",
    "PATTERN START": "PATTern STARt",
    "REPORT TIMESTEP": "REPOrt TIMEstep",
    "REPORT START": "REPOrt STARt",
    "START CLOCKTIME": "STARt",
}
_STATISTICS = Keywords("NOne", "AVERAGEd", "MINIMUM", "MAXIMUM", "RANGE")


class Time(NamedTuple):
    """A time, and the tokens to write for it.

    These are as typed wherever EPANET can read that, since it rounds each spelling in its own way.
    """

    seconds: int
    tokens: list[str]


def read_time(draft: Draft, row: Row, tokens: list[str]) -> Time:
    """Read tokens such as `1.5`, `1:30`, `90 MINUTES` or `1:30 PM`, or raise a `Fault`.

    A time that EPANET cannot read, such as `5:30pm` or `24 hrs`, is respelled with a notice.
    """
    typed = words.shorten(" ".join(tokens))
    not_a_time = Fault(
        f"{typed or 'nothing'} is not a time. Write it like 1.5, 1:30, 90 MINUTES or 1:30 PM."
    )
    found = _TIME.fullmatch(typed.replace(",", "."))
    if not found or _MAY_START_WITH_THOUSANDS.fullmatch(typed):
        raise not_a_time
    amount = found["amount"]
    unit = found["unit"].replace(".", "")

    seconds = _to_seconds(amount, unit)
    if seconds is None:
        raise not_a_time
    if seconds > _LONGEST_TIME:
        raise Fault(f"the time {typed} is over 30 years. Shorten it.")

    if _epanet_can_read(tokens, amount, unit):
        return Time(round(seconds), tokens)
    respelled = words.clock(seconds)
    draft.note("respelled times that EPANET cannot read", row, f"{typed} as {respelled}")
    return Time(round(seconds), [respelled])


def _to_number(amount: str) -> float:
    """Return the value of a plain number, or the hours of `h:mm` or `h:mm:ss`."""
    return sum(float(part) / 60**place for place, part in enumerate(amount.split(":")))


def _to_seconds(amount: str, unit: str) -> float | None:
    """Return a time in seconds, or None if its unit is unknown or does not suit the amount."""
    number = _to_number(amount)
    keyword = _EPANET_UNITS.match(unit)
    if keyword == "AM":
        return (number % 12) * HOUR if number < 13 else None
    if keyword == "PM":
        return (number % 12 + 12) * HOUR if number < 24 else None

    if keyword:
        seconds_per_unit = _SECONDS_PER_UNIT[keyword]
    elif not unit:
        seconds_per_unit = HOUR
    elif unit.lower() in SPELLINGS["time"]:
        seconds_per_unit = SPELLINGS["time"][unit.lower()]
    else:
        return None
    if ":" in amount and seconds_per_unit != HOUR:
        return None
    return number * seconds_per_unit


def _epanet_can_read(tokens: list[str], amount: str, unit: str) -> bool:
    """Return whether EPANET can read these tokens, which hold a valid amount and unit."""
    if not unit:
        return tokens == [amount]
    keyword = _EPANET_UNITS.match(unit)
    if keyword is None or tokens != [amount, unit]:
        return False
    if keyword in ("AM", "PM"):
        return _to_number(amount) < 13
    return ":" not in amount


def check_times(draft: Draft) -> None:
    """Check the rows of [TIMES], and write each time once, as h:mm or h:mm:ss."""
    times: dict[str, int] = {}  # seconds, by key
    draft.check_rows("TIMES", partial(_read_row, draft, times))

    # EPANET divides by its default rule step, a tenth of the shortest other step. In whole seconds
    # that can be 0. A step that is given as 0 counts as not given.
    other_steps = ("HYDRAULIC TIMESTEP", "PATTERN TIMESTEP", "REPORT TIMESTEP")
    shortest_step = min(times.get(key) or _DEFAULT_STEP for key in other_steps)
    if shortest_step < 10 and not times.get("RULE TIMESTEP"):
        times["RULE TIMESTEP"] = 1

    for key, seconds in times.items():
        draft.write("TIMES", [key, words.clock(seconds)])


def _read_row(draft: Draft, times: dict[str, int], row: Row) -> None:
    """Put the time of one row in `times`. The report's statistic goes to the user's copy only."""
    tokens = row.tokens
    if is_keyword(tokens[0], "STATistic"):
        statistic = _STATISTICS.match(tokens[-1])
        if statistic:
            draft.write("TIMES", ["STATISTIC", statistic], to_engine=False)
        return
    if is_keyword(tokens[0], "MINImum"):  # the minimum travel time of EPANET 1
        return

    key = match_key(tokens, _KEYS)
    if key is None:
        skip_unknown_setting(draft, row, _KEYS)
        return
    time = read_time(draft, row, _tokens_after_key(tokens))
    store_setting(draft, row, times, key, time.seconds)


def _tokens_after_key(tokens: list[str]) -> list[str]:
    """Return the tokens from the first that starts with no letter, or else all but the first."""
    for column, token in enumerate(tokens):
        if not token[:1].isalpha():
            return tokens[column:]
    return tokens[1:]
