"""Checks the rows of [CONTROLS], EPANET's simple controls.

A control has one of these forms, and may end with DISABLED:

    LINK link value AT TIME|CLOCKTIME time [unit]
    LINK link value IF NODE node ABOVE|BELOW level

The value is OPEN, CLOSED or a setting. Any word may stand in place of LINK, AT, IF and NODE.
"""

from __future__ import annotations

from ringmain.read.inp.draft import Draft, Token
from ringmain.read.inp.keywords import Keywords, is_keyword
from ringmain.read.inp.sections import Row
from ringmain.read.inp.status import require_controllable
from ringmain.read.inp.times import read_time

_ACTION_FIELDS = ("LINK", "link", "status")
_STATUSES = Keywords("OPEN", "CLOSED")
_TIMERS = Keywords("TIME", "CLOCKTIME")
_RELATIONS = Keywords("ABOVE", "BELOW")


def check_control(draft: Draft, row: Row) -> None:
    """Check and write a control on the time, or on a node's level or pressure."""
    is_disabled = len(row.tokens) > 6 and is_keyword(row.tokens[-1], "DISABLED")
    if is_disabled:
        row = row._replace(tokens=row.tokens[:-1])
    draft.require(
        row, *_ACTION_FIELDS, "AT or IF", "TIME, CLOCKTIME or NODE", "time or node", most=8
    )

    tidied = _read_action(draft, row)
    timer = _TIMERS.match(row.tokens[4])
    if timer:
        time = read_time(draft, row, row.tokens[5:7])
        tidied += ["AT", timer, *time.tokens]
    else:
        tidied += _read_node_condition(draft, row)
    if is_disabled:
        tidied.append("DISABLED")

    # EPANET fires a control on a junction's pressure even when it is disabled. So no disabled
    # control goes into the engine text.
    draft.write(row.section, tidied, row.comment, to_engine=not is_disabled)


def _read_action(draft: Draft, row: Row) -> list[Token]:
    """Return the tidied `LINK link value`."""
    link = draft.find(draft.links, row.tokens[1], "a control acts on")
    status = _STATUSES.match(row.tokens[2])
    require_controllable(link, is_setting=status is None)
    if status:
        return ["LINK", link, status]
    least = 0 if link.kind in ("pipe", "pump") else None  # a valve's setting may be negative
    setting = draft.number(row, 2, f"the status of {link}", least=least)
    return ["LINK", link, setting]


def _read_node_condition(draft: Draft, row: Row) -> list[Token]:
    """Return the tidied `IF NODE node ABOVE|BELOW level`."""
    draft.require(row, *_ACTION_FIELDS, "IF", "NODE", "node", "ABOVE or BELOW", "value")
    node = draft.find(draft.nodes, row.tokens[5], "a control watches")
    relation = _RELATIONS.require(row.tokens[6], "the condition")
    level = draft.number(row, 7, f"the level of {node}")
    return ["IF", "NODE", node, relation, level]
