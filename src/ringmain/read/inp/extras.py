"""Sections that do not bear on hydraulics. A row that is stale or faulty here is skipped with a notice."""

from __future__ import annotations

from array import array

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.read.inp.draft import Draft, Token, keyword
from ringmain.read.inp.names import Name, Names
from ringmain.read.inp.sections import Row
from ringmain.read.log import Fault

_SOURCE = "CONCEN|MASS|SETPOINT|FLOWPACED"
_FIELD = "ELEVation|DEMAND|HEADLoss|HEAD|PRESSURE|QUALity|LENGTH|DIAMeter|FLOW|VELOcity|STATE|SETTING|REACTION|F-FACTOR"
# The forms of each section's rows: @ refers to an object, # is any number, + is one that is not negative,
# * is any word, and the rest are keywords.
_FORMS = {
    "TAGS": ["NODE @nodes *", "LINK @links *"],
    "QUALITY": ["@nodes +", "* * +"],
    "SOURCES": ["@nodes #", f"@nodes {_SOURCE} #", f"@nodes {_SOURCE} # @patterns", "@nodes # @patterns"],
    "MIXING": ["@nodes MIXED|2COMP|FIFO|LIFO", "@nodes MIXED|2COMP|FIFO|LIFO #"],
    "REACTIONS": [
        "ORDER BULK|TANK #", "ORDER WALL 0|1", "GLOBal BULK|WALL #", "LIMITing POTential|CONcentration #",
        "ROUGhness CORrelation #", "BULK|WALL @links #", "TANK @nodes #", "BULK|WALL|TANK * * #",
    ],
    "ENERGY": [
        "GLOBal PRICE|EFFIciency +", "GLOBal PATTern @patterns", "DEMANd CHARGE +", "PUMP @pumps PRICE +",
        "PUMP @pumps PATTern @patterns", "PUMP @pumps EFFIciency @curves",
    ],
    "REPORT": [
        "PAGEsize +", "STATUS|SUMMary|MESSages|ENERgy YES|NO|FULL", "NODEs|LINKs ALL|NONE", "NODEs @nodes",
        "LINKs @links", f"{_FIELD} YES|NO", f"{_FIELD} BELOW|ABOVE|PRECision #",
    ],
    "BACKDROP": ["DIMensions # # # #", "UNITs *", "OFFSET # #"],
}  # fmt: skip


class _Stale(Exception):
    """The row refers to something that the model no longer has."""


def check_extras(draft: Draft) -> dict[int, str]:
    """Copy the sound rows to the user's model, and return the tags of links."""
    tags = {}
    for section, forms in _FORMS.items():
        shapes = [form.split() for form in forms]
        for whole in draft.sections.rows(section):
            for row in _simple_rows(draft, whole):
                out = _first_fit(draft, row, shapes)
                if out and section != "QUALITY":  # the copy gets new initial qualities
                    draft.write(section, out)
                if out and out[0] == "LINK" and isinstance(out[1], Name):
                    tags[out[1].index] = row.tokens[2]
    for row in draft.sections.rows("LABELS"):
        draft.portable["LABELS"].append(words.printable(row.text.replace("\t", " ").strip()[:150]))
    if row_ := next(draft.sections.rows("FILES"), None):
        draft.note("ignored the files that the model names", row_)
    if row_ := next(draft.sections.rows("ROUGHNESS"), None):
        draft.note("ignored [ROUGHNESS], as EPANET 2 does", row_)
    return tags


def _simple_rows(draft: Draft, row: Row) -> list[Row]:
    """Drop file names, and give each node or link of a report's list its own row."""
    tokens = row.tokens
    if row.section in ("REPORT", "BACKDROP") and keyword(tokens[0], "FILE"):
        if len(tokens) > 1:
            draft.note("ignored the files that the model names", row)
        return []
    if row.section == "REPORT" and keyword(tokens[0], "NODE LINK"):
        return [row._replace(tokens=[tokens[0], token]) for token in tokens[1:]]
    if row.section == "SOURCES" and tokens[-1] == "*":
        return [row._replace(tokens=tokens[:-1])]
    if row.section == "TAGS" and len(tokens) > 3:
        return [row._replace(tokens=[*tokens[:2], " ".join(tokens[2:])])]
    return [row]


def _first_fit(draft: Draft, row: Row, shapes: list[list[str]]) -> list[Token] | None:
    stale = ""
    for shape in shapes:
        if len(shape) == len(row.tokens):
            try:
                return [_fit(draft, row, at, part) for at, part in enumerate(shape)]
            except _Stale as missing:
                stale = stale or str(missing)
            except Fault:
                pass
    what = "name something undefined" if stale else "cannot be read"
    draft.note(f"skipped rows of [{row.section}] that {what}", row, stale)
    return None


def _fit(draft: Draft, row: Row, at: int, part: str) -> Token:
    typed = row.tokens[at]
    if part in ("#", "+"):
        return draft.number(row, at, "", least=0 if part == "+" else None)
    if part == "*":
        return (
            "_".join(words.printable(typed[:60]).replace(";", " ").replace('"', " ").split()) or "_"
        )
    if part.startswith("@"):
        name: Name | None = getattr(draft, "links" if part == "@pumps" else part[1:]).by_text.get(
            typed
        )
        if name is None or (part == "@pumps" and name.kind != "pump"):
            raise _Stale(typed)
        return name
    if word := keyword(typed, part.replace("|", " ")):
        return word
    raise Fault


def read_points(draft: Draft, section: str, names: Names) -> tuple[Ints, Floats]:
    """The rows of [COORDINATES] or [VERTICES]: whose each point is, and its x and y."""
    owners, values = array("q"), array("d")
    for row in draft.sections.rows(section):
        name = names.by_text.get(row.tokens[0])
        if name is None:
            draft.note(
                f"skipped rows of [{section}] that name something undefined", row, row.tokens[0]
            )
            continue
        try:
            x, y = draft.number(row, 1, "x"), draft.number(row, 2, "y")
        except (Fault, IndexError):
            draft.note(f"skipped rows of [{section}] that cannot be read", row)
            continue
        owners.append(name.index)
        values.extend((float(x), float(y)))
        draft.write(section, [name, x, y])
    return np.array(owners, dtype=np.int64), np.array(values).reshape(-1, 2)
