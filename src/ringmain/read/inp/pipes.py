"""Checks the rows of [PIPES] and [LEAKAGE]. In EPANET a check valve (CV) is a kind of pipe."""

from __future__ import annotations

from ringmain.read.inp.draft import Draft, Token
from ringmain.read.inp.keywords import Keywords, is_keyword
from ringmain.read.inp.references import find_end_nodes
from ringmain.read.inp.sections import Row

_STATUSES = Keywords("OPEN", "CLOSED", "CV")


def pipe_kind(row: Row) -> str:
    """Return "CV" or "pipe" for a row that has not been checked yet, and may be incomplete."""
    for token in row.tokens[6:8]:  # the status stands in either column
        if is_keyword(token, "CV"):
            return "CV"
    return "pipe"


def check_pipe(draft: Draft, row: Row) -> None:
    """Check and write `ID start end length diameter roughness [minor loss] [status]`."""
    draft.require(row, "ID", "start node", "end node", "length", "diameter", "roughness", most=8)
    tokens = row.tokens
    pipe = draft.links.defined_by(row)
    start, end = find_end_nodes(draft, row, "pipe", pipe)
    length = draft.number(row, 3, f"the length of {pipe}", above=0)
    diameter = draft.number(row, 4, f"the diameter of {pipe}", above=0)
    roughness = draft.number(row, 5, f"the roughness of {pipe}", above=0)
    tidied: list[Token] = [pipe, start, end, length, diameter, roughness]

    status_without_minor_loss = _STATUSES.match(tokens[6]) if len(tokens) == 7 else None
    if status_without_minor_loss:
        tidied += ["0", status_without_minor_loss]
    elif len(tokens) > 6:
        tidied.append(draft.number(row, 6, f"the minor loss of {pipe}", least=0))
    if len(tokens) > 7:
        tidied.append(_STATUSES.require(tokens[7], f"for pipe {pipe} the status"))
    draft.write(row.section, tidied, row.comment)


def check_leakage(draft: Draft, row: Row) -> None:
    """Check and write a row of [LEAKAGE]: `pipe area expansion`."""
    draft.require(row, "pipe", "leak area", "expansion rate", most=3)
    pipe = draft.find(draft.links, row.tokens[0], "a leak is on")
    what = f"the leakage of {pipe}"
    area = draft.number(row, 1, what, least=0)
    expansion_rate = draft.number(row, 2, what, least=0)
    draft.write(row.section, [pipe, area, expansion_rate])
