"""Simple controls and rules."""

from __future__ import annotations

import re

from ringmain.core.words import shorten
from ringmain.read.inp.draft import Draft, Token, choose, keyword
from ringmain.read.inp.elements import check_controllable
from ringmain.read.inp.sections import Row
from ringmain.read.inp.times import read_time
from ringmain.read.log import Fault

_NODES, _LINKS = "JUNCtion RESERvoir TANK NODE", "PIPE PUMP VALVE LINK"
_RELATIONS = ("=", "<>", "<=", ">=", "<", ">", "IS", "NOT", "BELOW", "ABOVE")
_STATUSES = "OPEN CLOSED ACTIVE"
# Clause -> the parts of a rule after which it may stand
_FOLLOWS = {
    "IF": ("RULE",),
    "OR": ("IF",),
    "AND": ("IF", "THEN", "ELSE"),
    "THEN": ("IF",),
    "ELSE": ("THEN",),
    "PRIORITY": ("THEN", "ELSE"),
    "DISABLED": ("THEN", "ELSE", "PRIORITY"),
}


def control(draft: Draft, row: Row) -> None:
    disabled = len(row.tokens) > 6 and keyword(row.tokens[-1], "DISABLED")
    if disabled:
        row = row._replace(tokens=row.tokens[:-1])
    tokens = row.tokens
    draft.require(
        row, "LINK", "link", "status", "AT or IF", "TIME, CLOCKTIME or NODE", "time or node", most=8
    )
    link = draft.find(draft.links, tokens[1], "a control acts on")
    word = keyword(tokens[2], "OPEN CLOSED")
    check_controllable(link, is_setting=not word)
    least = 0 if link.kind in ("pipe", "pump") else None
    out: list[Token] = [
        "LINK",
        link,
        word or draft.number(row, 2, f"the status of {link}", least=least),
    ]
    if timer := keyword(tokens[4], "TIME CLOCKTIME"):
        out += ["AT", timer, *read_time(draft, row, tokens[5:7]).tokens]
    else:
        draft.require(
            row,
            "LINK",
            "link",
            "status",
            "IF",
            "NODE",
            "node",
            "ABOVE or BELOW",
            "value",
            most=len(tokens),
        )
        node = draft.find(draft.nodes, tokens[5], "a control watches")
        relation = choose(tokens[6], "ABOVE BELOW", "the condition")
        out += ["IF", "NODE", node, relation, draft.number(row, 7, f"the level of {node}")]
    # EPANET fires a control on a junction's pressure even when it is disabled, so it never gets those.
    draft.write(
        row.section, [*out, "DISABLED"] if disabled else out, row.comment, engine=not disabled
    )


def check_rules(draft: Draft) -> None:
    part, started = "", 0  # the part of a rule that the last row was in, and the line of its RULE

    def end_rule() -> None:
        if part in ("RULE", "IF"):
            draft.error(
                started, "in [RULES], this rule has no THEN clause. Complete it, or remove it."
            )

    def clause(draft: Draft, row: Row) -> None:
        nonlocal part, started
        word = choose(row.tokens[0], "RULE IF AND OR THEN ELSE PRIOrity DISABLED", "the clause")
        out: list[Token] = []
        if word == "RULE":
            end_rule()
            part, started = word, row.line
            if len(row.tokens) != 2:
                draft.note("gave one-word labels to rules that have none or several", row)
            out = [
                re.sub(r"[^\w.-]", "_", "_".join(row.tokens[1:]), flags=re.ASCII)[:31]
                or str(row.line)
            ]
        elif part not in _FOLLOWS[word]:
            raise Fault(
                f"{word} is out of place. A rule reads RULE, IF, AND or OR, THEN, AND, ELSE, AND, PRIORITY."
            )
        else:
            part = part if word in ("AND", "OR") else word
            if part == "IF":
                out = _premise(draft, row)
            elif part in ("THEN", "ELSE"):
                out = _action(draft, row)
            elif part == "PRIORITY":
                draft.require(row, "PRIORITY", "value", most=2)
                out = [draft.number(row, 1, "the priority")]
        draft.write(row.section, [word, *out], row.comment)

    draft.check_rows("RULES", clause)
    end_rule()


def _premise(draft: Draft, row: Row) -> list[Token]:
    tokens = row.tokens
    draft.require(row, "IF", "object", "attribute", "relation", "value", most=len(tokens))
    thing = choose(tokens[1], f"{_NODES} {_LINKS} SYSTEM", "the object")
    out: list[Token]
    if thing == "SYSTEM":
        out = [thing, choose(tokens[2], "DEMAND TIME CLOCKTIME", "for the system the attribute")]
    elif keyword(thing, _NODES):
        node = draft.find(draft.nodes, tokens[2], "a rule watches")
        attributes = "DEMAND HEAD GRADE LEVEL PRESSURE" + " FILLTIME DRAINTIME" * (
            node.kind != "junction"
        )
        out = [thing, node, choose(tokens[3], attributes, f"for {node.kind} {node} the attribute")]
    else:
        link = draft.find(draft.links, tokens[2], "a rule watches")
        out = [
            thing,
            link,
            choose(tokens[3], "FLOW STATUS SETTING", f"for link {link} the attribute"),
        ]
    attribute, at = out[-1], len(out) + 1
    if tokens[at].upper() not in _RELATIONS:
        raise Fault(
            f"the relation {shorten(tokens[at])} is not known. Use one of {' '.join(_RELATIONS)}."
        )
    out.append(tokens[at].upper())
    if attribute in ("TIME", "CLOCKTIME"):
        return [*out, *read_time(draft, row, tokens[at + 1 :]).tokens]
    if len(tokens) != at + 2:
        raise Fault(
            "a condition ends with one relation and one value, as in IF TANK T1 LEVEL ABOVE 4. Correct it."
        )
    status = keyword(tokens[-1], _STATUSES) if keyword(thing, _LINKS) else None
    return [*out, status or draft.number(row, at + 1, "the value")]


def _action(draft: Draft, row: Row) -> list[Token]:
    tokens = row.tokens
    if len(tokens) != 6:
        raise Fault("an action has six words, as in THEN PUMP P1 STATUS IS OPEN. Correct it.")
    link = draft.find(draft.links, tokens[2], "a rule acts on")
    status = keyword(tokens[5], _STATUSES)
    check_controllable(link, is_setting=not status)
    value = status or draft.number(row, 5, f"the setting of {link}", least=0)
    return [
        keyword(tokens[1], _LINKS) or "LINK",
        link,
        "STATUS" if status else "SETTING",
        "IS",
        value,
    ]
