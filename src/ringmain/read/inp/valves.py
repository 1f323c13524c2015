"""The types of valve, and the check of the rows of [VALVES].

A new type needs only an entry in `VALVE_TYPES` here: [VALVES], [STATUS], [CONTROLS] and [RULES]
follow from it. EPANET reads the tidied row, so the installed EPANET must know the type too. The
docstring of `ringmain.hydraulics.valves` lists the other steps.

A check valve is not among these types. It is a kind of pipe: see `pipes`.
"""

from __future__ import annotations

from typing import NamedTuple

from ringmain.read.inp.draft import Draft, Token
from ringmain.read.inp.keywords import Keywords
from ringmain.read.inp.names import Name
from ringmain.read.inp.references import find_curve, find_end_nodes
from ringmain.read.inp.sections import Row
from ringmain.read.log import Fault


class ValveType(NamedTuple):
    """What the reader must know about one type of valve."""

    description: str
    # EPANET cannot join it directly to a tank or a reservoir.
    needs_junctions: bool = False
    # Its setting is the ID of a curve. So a status, a control or a rule can only open or close it.
    setting_is_curve: bool = False
    # The ID of a curve may follow its minor loss.
    has_optional_curve: bool = False


VALVE_TYPES = {
    "PRV": ValveType("pressure-reducing valve", needs_junctions=True),
    "PSV": ValveType("pressure-sustaining valve", needs_junctions=True),
    "PBV": ValveType("pressure-breaker valve"),
    "FCV": ValveType("flow-control valve", needs_junctions=True),
    "TCV": ValveType("throttle-control valve"),
    "GPV": ValveType("general-purpose valve", setting_is_curve=True),
    "PCV": ValveType("positional control valve", has_optional_curve=True),
}
_TYPE_KEYWORDS = Keywords(*VALVE_TYPES)
_TYPE_COLUMN = 4


def valve_kind(row: Row) -> str:
    """Return the type in a row that has not been checked yet, or "valve" if it has no known one."""
    if len(row.tokens) <= _TYPE_COLUMN:
        return "valve"
    return _TYPE_KEYWORDS.match(row.tokens[_TYPE_COLUMN]) or "valve"


def setting_is_curve(link: Name) -> bool:
    """Return whether a link is a valve that has a curve in place of a numeric setting."""
    return link.kind in VALVE_TYPES and VALVE_TYPES[link.kind].setting_is_curve


def check_valve_row(draft: Draft, row: Row) -> None:
    """Check and write `ID start end diameter type setting [minor loss] [curve]`."""
    draft.require(row, "ID", "start node", "end node", "diameter", "type", "setting", most=8)
    tokens = row.tokens
    valve = draft.links.defined_by(row)
    start, end = find_end_nodes(draft, row, "valve", valve)
    kind = _TYPE_KEYWORDS.require(tokens[_TYPE_COLUMN], f"for valve {valve} the type")
    valve_type = VALVE_TYPES[kind]

    for node in (start, end):
        if valve_type.needs_junctions and node.kind != "junction":
            raise Fault(
                f"EPANET cannot join the {kind} {valve} to {node.kind} {node}. "
                "Put a short pipe between them."
            )

    diameter = draft.number(row, 3, f"the diameter of {valve}", above=0)
    tidied: list[Token] = [valve, start, end, diameter, kind]
    if valve_type.setting_is_curve:
        tidied.append(find_curve(draft, tokens[5], f"valve {valve}", least_points=2))
    else:
        tidied.append(draft.number(row, 5, f"the setting of {valve}"))
    if len(tokens) > 6:
        tidied.append(draft.number(row, 6, f"the minor loss of {valve}", least=0))
    if len(tokens) > 7 and valve_type.has_optional_curve:
        tidied.append(find_curve(draft, tokens[7], f"valve {valve}", least_points=2))
    draft.write(row.section, tidied, row.comment)
