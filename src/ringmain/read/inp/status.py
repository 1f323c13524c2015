"""Checks the rows of [STATUS], and which links a status, a control or a rule can act on."""

from __future__ import annotations

import re

from ringmain.core.words import shorten
from ringmain.read.inp.draft import Draft
from ringmain.read.inp.keywords import Keywords
from ringmain.read.inp.names import Name
from ringmain.read.inp.sections import Row
from ringmain.read.inp.valves import VALVE_TYPES, setting_is_curve
from ringmain.read.log import Fault

LINK_STATUSES = Keywords("OPEN", "CLOSED", "ACTIVE")
_LEADING_DIGITS = re.compile(r"[0-9]{1,18}")


def check_status(draft: Draft, row: Row) -> None:
    """Check and write `link value`, or `first last value` for a range of links.

    The value is a status or a numeric setting. A range is written as one row for each link,
    because the aliases that EPANET gets do not sort as the IDs do.
    """
    draft.require(row, "link", "status or setting", most=3)
    tokens = row.tokens[:3]
    is_range = len(tokens) == 3
    value_column = len(tokens) - 1
    status = LINK_STATUSES.match(tokens[value_column])
    is_setting = status is None
    what = f"the status of {shorten(tokens[0])}"
    value = status or draft.number(row, value_column, what, least=0)

    if is_range:
        first, last = tokens[:2]
        links = [link for link in _links_in_range(draft, first, last) if link.kind != "CV"]
        example = f"{len(links)} from {first} to {last}"
        draft.note("spelled out ranges of links in [STATUS]", row, example)
        if is_setting:
            links = [link for link in links if not setting_is_curve(link)]
    else:
        links = [draft.find(draft.links, tokens[0], "a status is set for")]

    for link in links:
        changes_nothing = status == "ACTIVE" or (status == "OPEN" and link.kind == "CV")
        if changes_nothing:
            what = "skipped statuses that EPANET refuses and that change nothing"
            draft.note(what, row, f"{link} {status}")
        else:
            require_controllable(link, is_setting=is_setting)
            draft.write(row.section, [link, value])


def require_controllable(link: Name, *, is_setting: bool) -> None:
    """Raise a `Fault` unless the link can be given a status, or a number if `is_setting`."""
    if link.kind == "CV":
        raise Fault(
            f"pipe {link} has a check valve, whose status cannot be set. Remove the row, or the CV."
        )
    if is_setting and setting_is_curve(link):
        description = VALVE_TYPES[link.kind].description
        raise Fault(f"the {description} {link} takes no setting. Use OPEN or CLOSED.")


def _links_in_range(draft: Draft, first: str, last: str) -> list[Name]:
    """Return the links from one ID to another, or raise a `Fault` if there are none.

    As in EPANET, IDs are compared by their leading numbers if both ends have one, and otherwise
    alphabetically.
    """
    low = _leading_number(first)
    high = _leading_number(last)
    if low > 0 and high > 0:
        links = [link for link in draft.links if low <= _leading_number(link.text) <= high]
    else:
        links = [link for link in draft.links if first <= link.text <= last]
    if not links:
        raise Fault(
            f"no link lies from {shorten(first)} to {shorten(last)}. "
            "Put an ID with a space in quotes."
        )
    return links


def _leading_number(text: str) -> int:
    """Return the number that an ID starts with, or 0 if it starts with no digit."""
    digits = _LEADING_DIGITS.match(text)
    return int(digits[0]) if digits else 0
