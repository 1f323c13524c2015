"""Times in every spelling, and the [TIMES] section."""

from __future__ import annotations

import re
from typing import NamedTuple

from ringmain.core import words
from ringmain.core.units import DAY, HOUR, SPELLINGS
from ringmain.read.inp.draft import Draft, keyword
from ringmain.read.inp.keys import match_key, remember, unknown_key
from ringmain.read.inp.sections import Row
from ringmain.read.log import Fault

_PART = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,2})?"
_TIME = re.compile(rf"\+?({_PART}(?::{_PART}){{0,2}}):? ?([A-Za-z.]*)")
_EPANET_UNITS = {"SECONDS": 1.0, "MINUTES": 60.0, "HOURS": HOUR, "DAYS": DAY}
_LONGEST = 10**9  # seconds; EPANET adds times in 32 bits on Windows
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


class Time(NamedTuple):
    seconds: int
    tokens: list[
        str
    ]  # as typed where EPANET reads that, since it rounds each spelling in its own way


def read_time(draft: Draft, row: Row, tokens: list[str]) -> Time:
    typed = words.shorten(" ".join(tokens))
    found = _TIME.fullmatch(typed.replace(",", "."))
    unknown = Fault(
        f"{typed or 'nothing'} is not a time. Write it like 1.5, 1:30, 90 MINUTES or 1:30 PM."
    )
    if not found or re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}\b.*", typed):
        raise unknown
    parts, unit = [float(part) for part in found[1].split(":")], found[2].replace(".", "")
    hours = sum(part / 60**i for i, part in enumerate(parts))
    standard = keyword(unit, "SEConds MINutes HOUrs DAYs AM PM")
    regular = tokens == [found[1], *filter(None, [unit])] and (not unit or standard is not None)
    if standard in ("AM", "PM"):
        if hours >= (13 if standard == "AM" else 24):
            raise unknown
        seconds, regular = (hours % 12 + 12 * (standard == "PM")) * HOUR, regular and hours < 13
    else:
        size = _EPANET_UNITS.get(standard or "") or SPELLINGS["time"].get(unit.lower() or "h")
        if size is None or (len(parts) > 1 and size != HOUR):
            raise unknown
        seconds, regular = hours * size, regular and not (unit and len(parts) > 1)
    if seconds > _LONGEST:
        raise Fault(f"the time {typed} is over 30 years. Shorten it.")
    if not regular:
        draft.note(
            "respelled times that EPANET cannot read", row, f"{typed} as {words.clock(seconds)}"
        )
    return Time(round(seconds), tokens if regular else [words.clock(seconds)])


def check_times(draft: Draft) -> None:
    times: dict[str, int] = {}

    def read(draft: Draft, row: Row) -> None:
        tokens = row.tokens
        key = match_key(tokens, _KEYS)
        if keyword(tokens[0], "STATistic"):
            if statistic := keyword(tokens[-1], "NOne AVERAGEd MINIMUM MAXIMUM RANGE"):
                draft.write("TIMES", ["STATISTIC", statistic], engine=False)
        elif key:
            values = tokens[next((i for i, t in enumerate(tokens) if not t[:1].isalpha()), 1) :]
            remember(draft, row, times, key, read_time(draft, row, values).seconds)
        elif not keyword(tokens[0], "MINImum"):  # the minimum travel time of EPANET 1
            unknown_key(draft, row, _KEYS)

    draft.check_rows("TIMES", read)
    # EPANET divides by its default rule step, a tenth of the shortest other one.
    steps = [times.get(f"{name} TIMESTEP") or 3600 for name in ("HYDRAULIC", "PATTERN", "REPORT")]
    if min(steps) < 10 and not times.get("RULE TIMESTEP"):
        times["RULE TIMESTEP"] = 1
    for key, seconds in times.items():
        draft.write("TIMES", [key, words.clock(seconds)])
