"""Checks the rows of [RULES], EPANET's rule-based controls.

Each row is one clause. A rule needs RULE, IF and THEN, and has its clauses in this order:

    RULE label
    IF condition      and any number of AND or OR conditions
    THEN action       and any number of AND actions
    ELSE action       and any number of AND actions
    PRIORITY value
    DISABLED
"""

from __future__ import annotations

import re

from ringmain.core.words import shorten
from ringmain.read.inp.draft import Draft, Token
from ringmain.read.inp.keywords import Keywords
from ringmain.read.inp.names import MAX_ID_BYTES
from ringmain.read.inp.sections import Row
from ringmain.read.inp.status import LINK_STATUSES, require_controllable
from ringmain.read.inp.times import read_time
from ringmain.read.log import Fault

_CLAUSES = Keywords("RULE", "IF", "AND", "OR", "THEN", "ELSE", "PRIOrity", "DISABLED")
# Clause -> the parts of a rule in or after which it may stand. AND and OR continue a part, and
# every other clause begins the part of its own name.
_MAY_FOLLOW = {
    "IF": ("RULE",),
    "OR": ("IF",),
    "AND": ("IF", "THEN", "ELSE"),
    "THEN": ("IF",),
    "ELSE": ("THEN",),
    "PRIORITY": ("THEN", "ELSE"),
    "DISABLED": ("THEN", "ELSE", "PRIORITY"),
}

_NODE_OBJECTS = Keywords("JUNCtion", "RESERvoir", "TANK", "NODE")
_LINK_OBJECTS = Keywords("PIPE", "PUMP", "VALVE", "LINK")
_OBJECTS = Keywords(*_NODE_OBJECTS.spellings, *_LINK_OBJECTS.spellings, "SYSTEM")

_SYSTEM_ATTRIBUTES = Keywords("DEMAND", "TIME", "CLOCKTIME")
_JUNCTION_ATTRIBUTES = Keywords("DEMAND", "HEAD", "GRADE", "LEVEL", "PRESSURE")
_TANK_ATTRIBUTES = Keywords(*_JUNCTION_ATTRIBUTES.spellings, "FILLTIME", "DRAINTIME")
_LINK_ATTRIBUTES = Keywords("FLOW", "STATUS", "SETTING")

_RELATIONS = ("=", "<>", "<=", ">=", "<", ">", "IS", "NOT", "BELOW", "ABOVE")
_UNSAFE_IN_LABEL = re.compile(r"[^\w.-]", re.ASCII)


def check_rules(draft: Draft) -> None:
    """Check and write every rule of the model."""
    checker = _RuleChecker(draft)
    draft.check_rows("RULES", checker.check_clause)
    checker.end_rule()


class _RuleChecker:
    """Checks clauses one by one, and keeps track of how far the current rule has come."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._part = ""  # the part of a rule that the last clause was in; empty before any rule
        self._rule_line = 0

    def check_clause(self, row: Row) -> None:
        """Check and write one row."""
        draft = self._draft
        clause = _CLAUSES.require(row.tokens[0], "the clause")
        self._advance(clause, row)

        tidied: list[Token] = [clause]
        if self._part == "RULE":
            tidied.append(_read_label(draft, row))
        elif self._part == "IF":
            tidied += _read_condition(draft, row)
        elif self._part in ("THEN", "ELSE"):
            tidied += _read_action(draft, row)
        elif self._part == "PRIORITY":
            draft.require(row, "PRIORITY", "value", most=2)
            tidied.append(draft.number(row, 1, "the priority"))
        draft.write(row.section, tidied, row.comment)

    def end_rule(self) -> None:
        """Record an error if the current rule has not reached an action."""
        if self._part in ("RULE", "IF"):
            message = "in [RULES], this rule has no THEN clause. Complete it, or remove it."
            self._draft.error(self._rule_line, message)

    def _advance(self, clause: str, row: Row) -> None:
        """Move to the part of a rule that a clause is in, or raise a `Fault` if it is misplaced."""
        if clause == "RULE":
            self.end_rule()
            self._rule_line = row.line
        elif self._part not in _MAY_FOLLOW[clause]:
            raise Fault(
                f"{clause} is out of place. "
                "A rule reads RULE, IF, AND or OR, THEN, AND, ELSE, AND, PRIORITY."
            )
        if clause not in ("AND", "OR"):
            self._part = clause


def _read_label(draft: Draft, row: Row) -> str:
    """Return a rule's label as one word that EPANET can read, or else the number of its line."""
    if len(row.tokens) != 2:
        draft.note("gave one-word labels to rules that have none or several", row)
    label = _UNSAFE_IN_LABEL.sub("_", "_".join(row.tokens[1:]))
    return label[:MAX_ID_BYTES] or str(row.line)


def _read_condition(draft: Draft, row: Row) -> list[Token]:
    """Return the tidied `object ID attribute relation value`. The object SYSTEM has no ID."""
    tokens = row.tokens
    draft.require(row, "IF", "object", "attribute", "relation", "value")
    variable = _read_variable(draft, row)
    attribute = variable[-1]
    relation_column = 1 + len(variable)
    value_column = relation_column + 1

    relation = tokens[relation_column].upper()
    if relation not in _RELATIONS:
        raise Fault(
            f"the relation {shorten(tokens[relation_column])} is not known. "
            f"Use one of {' '.join(_RELATIONS)}."
        )
    if attribute in ("TIME", "CLOCKTIME"):
        time = read_time(draft, row, tokens[value_column:])
        return [*variable, relation, *time.tokens]

    if len(tokens) != value_column + 1:
        raise Fault(
            "a condition ends with one relation and one value, as in IF TANK T1 LEVEL ABOVE 4. "
            "Correct it."
        )
    watches_link = _LINK_OBJECTS.match(tokens[1]) is not None
    status = LINK_STATUSES.match(tokens[value_column]) if watches_link else None
    value = status or draft.number(row, value_column, "the value")
    return [*variable, relation, value]


def _read_variable(draft: Draft, row: Row) -> list[Token]:
    """Return what a condition watches: `SYSTEM attribute`, or `object ID attribute`."""
    tokens = row.tokens
    object_type = _OBJECTS.require(tokens[1], "the object")
    if object_type == "SYSTEM":
        attribute = _SYSTEM_ATTRIBUTES.require(tokens[2], "for the system the attribute")
        return [object_type, attribute]

    if _NODE_OBJECTS.match(object_type):
        node = draft.find(draft.nodes, tokens[2], "a rule watches")
        attributes = _JUNCTION_ATTRIBUTES if node.kind == "junction" else _TANK_ATTRIBUTES
        attribute = attributes.require(tokens[3], f"for {node.kind} {node} the attribute")
        return [object_type, node, attribute]

    link = draft.find(draft.links, tokens[2], "a rule watches")
    attribute = _LINK_ATTRIBUTES.require(tokens[3], f"for link {link} the attribute")
    return [object_type, link, attribute]


def _read_action(draft: Draft, row: Row) -> list[Token]:
    """Return the tidied `object ID STATUS|SETTING IS value`. The value decides which is meant."""
    tokens = row.tokens
    if len(tokens) != 6:
        raise Fault("an action has six words, as in THEN PUMP P1 STATUS IS OPEN. Correct it.")
    object_type = _LINK_OBJECTS.match(tokens[1]) or "LINK"
    link = draft.find(draft.links, tokens[2], "a rule acts on")
    status = LINK_STATUSES.match(tokens[5])
    require_controllable(link, is_setting=status is None)
    if status:
        return [object_type, link, "STATUS", "IS", status]
    setting = draft.number(row, 5, f"the setting of {link}", least=0)
    return [object_type, link, "SETTING", "IS", setting]
