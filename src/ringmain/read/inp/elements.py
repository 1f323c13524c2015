"""Rows that define nodes and links, and rows that add to them."""

from __future__ import annotations

import math
import re
from itertools import pairwise

from ringmain.core.words import shorten
from ringmain.read.inp.draft import Draft, Token, choose, keyword
from ringmain.read.inp.names import Name
from ringmain.read.inp.sections import Row
from ringmain.read.log import Fault
from ringmain.read.numbers import WITH_COMMA, WITH_POINT

VALVE_TYPES = "PRV PSV PBV FCV TCV GPV PCV"
_PIPE_STATUS = "OPEN CLOSED CV"


def link_kind(row: Row) -> str:
    """What controls need to know of a link, before its row has been checked."""
    if row.section == "PIPES":
        return "CV" if any(keyword(token, "CV") for token in row.tokens[6:8]) else "pipe"
    if row.section == "VALVES":
        return keyword("".join(row.tokens[4:5]), VALVE_TYPES) or "valve"
    return "pump"


def junction(draft: Draft, row: Row) -> None:
    draft.require(row, "ID", most=4)
    name, given = draft.nodes.by_text[row.tokens[0]], len(row.tokens)
    if given == 1:
        draft.note("took 0 as the elevation of junctions that have none", row, name)
    out: list[Token] = [
        name,
        draft.number(row, 1, f"the elevation of {name}") if given > 1 else "0",
    ]
    if given > 2:
        out.append(draft.number(row, 2, f"the demand of {name}"))
    draft.write(row.section, out + _pattern(draft, row, 3, f"junction {name}"), row.comment)


def reservoir_or_tank(draft: Draft, row: Row) -> None:
    """EPANET tells the two apart by the number of values, in whichever section they stand."""
    name, tokens = draft.nodes.by_text[row.tokens[0]], row.tokens
    if len(tokens) <= 3:
        draft.require(row, "ID", "head", most=3)
        if row.section == "TANKS":
            draft.note(
                "read rows of [TANKS] without levels as reservoirs, as EPANET does", row, name
            )
        out = [
            name,
            draft.number(row, 1, f"the head of {name}"),
            *_pattern(draft, row, 2, f"reservoir {name}"),
        ]
        return draft.write(row.section, out, row.comment)

    fields = (
        "ID",
        "elevation",
        "initial level",
        "minimum level",
        "maximum level",
        "diameter",
        "minimum volume",
    )
    draft.require(row, *fields[:6], most=9)
    values = [
        draft.number(row, i, f"the {fields[i]} of {name}", least=0 if i > 1 else None)
        for i in range(1, min(len(tokens), 7))
    ]
    initial, low, high, diameter = map(float, values[1:5])
    if diameter == 0:
        draft.note("read tanks of diameter 0 as reservoirs, as EPANET does", row, name)
    elif not low <= initial <= high:
        raise Fault(
            f"tank {name} starts at level {initial:g}, outside its range from {low:g} to {high:g}. "
            "Correct the levels; their order is initial, minimum, maximum."
        )
    out = [name, *values]
    if len(tokens) > 7:
        has_curve = tokens[7][:1] not in ("", "*") or tokens[7] in draft.curves.by_text
        out.append(_volume_curve(draft, tokens[7], name, low, high) if has_curve else "*")
    if len(tokens) > 8:
        out.append(choose(tokens[8], "YES NO", f"for tank {name} the overflow setting"))
    draft.write(row.section, out, row.comment)


def _volume_curve(draft: Draft, text: str, tank: Name, low: float, high: float) -> Name:
    curve, points = _curve(draft, text, f"tank {tank}", least=2)
    if points and (points[0][0] > low + 1e-6 or points[-1][0] < high - 1e-6):
        raise Fault(
            f"the volume curve {curve} does not span the levels of tank {tank}. Extend the curve."
        )
    if points and (points[-1][1] <= points[0][1] or any(a[1] > b[1] for a, b in pairwise(points))):
        raise Fault(
            f"the volumes of curve {curve} must rise with the level of tank {tank}. Correct the curve."
        )
    return curve


def pipe(draft: Draft, row: Row) -> None:
    fields = ("ID", "start node", "end node", "length", "diameter", "roughness")
    draft.require(row, *fields, most=8)
    out, tokens = _ends(draft, row, "pipe"), row.tokens
    name = out[0]
    out += [draft.number(row, i, f"the {fields[i]} of {name}", above=0) for i in (3, 4, 5)]
    if len(tokens) == 7 and (status_only := keyword(tokens[6], _PIPE_STATUS)):
        out += ["0", status_only]
    elif len(tokens) > 6:
        out.append(draft.number(row, 6, f"the minor loss of {name}", least=0))
        out += [choose(typed, _PIPE_STATUS, f"for pipe {name} the status") for typed in tokens[7:8]]
    draft.write(row.section, out, row.comment)


def pump(draft: Draft, row: Row) -> None:
    draft.require(row, "ID", "start node", "end node", "head curve or power", most=11)
    ends, tokens = _ends(draft, row, "pump"), row.tokens[:11]
    name = draft.links.by_text[tokens[0]]
    given: dict[str, Token] = {}
    if WITH_POINT.fullmatch(tokens[3]) or WITH_COMMA.fullmatch(tokens[3]):
        given = _inline_pump(draft, row, name)
    elif len(tokens) % 2 == 0:
        raise Fault(
            f"pump {name} has no value after {shorten(tokens[-1])}. Write pairs such as HEAD C1."
        )
    else:
        for at in range(4, len(tokens), 2):
            word = choose(
                tokens[at - 1], "HEAD POWER SPEEd PATTern", f"for pump {name} the keyword"
            )
            if word == "HEAD":
                given[word], points = _curve(draft, tokens[at], f"pump {name}", least=1)
                _check_head_curve(points, f"curve {given[word]} of pump {name}")
            elif word == "PATTERN":
                given[word] = draft.find(draft.patterns, tokens[at], f"pump {name} follows")
            elif word == "POWER":
                given[word] = draft.number(row, at, f"the power of {name}", above=0)
            else:
                given[word] = draft.number(row, at, f"the speed of {name}", least=0)
    if "HEAD" in given and "POWER" in given:
        del given["POWER"]
        draft.note("used the curve of pumps that also have a power, as EPANET does", row, name)
    if "POWER" in given:
        draft.pump_power[name.index] = float(str(given["POWER"]))
    elif "HEAD" not in given:
        raise Fault(
            f"pump {name} has neither a head curve nor a power. Add HEAD or POWER and its value."
        )
    draft.write(
        row.section, ends + [token for pair in given.items() for token in pair], row.comment
    )


def _inline_pump(draft: Draft, row: Row, name: Name) -> dict[str, Token]:
    """EPANET 1 wrote a power, or a head and a flow, or a shut-off head and two such pairs."""
    values = [
        draft.number(row, i, f"a value of pump {name}", least=0)
        for i in range(3, len(row.tokens[:11]))
    ]
    if len(values) not in (1, 2, 5, 6):
        raise Fault(
            f"pump {name} has {len(values)} bare numbers, which describe no pump. Use HEAD and a curve."
        )
    draft.note("converted pumps in the EPANET 1 form to a curve or a power", row, name)
    if len(values) == 1:
        return {"POWER": draft.number(row, 3, f"the power of {name}", above=0)}
    pairs = [(values[1], values[0])]
    if len(values) > 2:
        pairs = [("0", values[0]), (values[2], values[1]), (values[4], values[3])]
    _check_head_curve(
        [(float(flow), float(head)) for flow, head in pairs], f"the curve of pump {name}"
    )
    label = f"pump~{name.index}"
    while label in draft.curves.by_text:
        label += "~"
    curve = Name(label, -1, row.line, "curve", f"K{name.index}", label)
    for pair in pairs:
        draft.write("CURVES", [curve, *pair])
    return {"HEAD": curve}


def _check_head_curve(points: list[tuple[float, float]], what: str) -> None:
    if len(points) == 1 and min(points[0]) < 1e-5:
        raise Fault(
            f"{what} has one point, whose flow and head must be more than 0. Correct the curve."
        )
    if any(b[0] <= a[0] or b[1] >= a[1] for a, b in pairwise(points)):
        raise Fault(f"the head of {what} does not fall as its flow rises. Correct the curve.")
    if len(points) == 3 and points[0][0] == 0:
        (_, h0), (q1, h1), (q2, h2) = points
        if math.log((h0 - h2) / (h0 - h1)) > 20 * math.log(q2 / q1):
            raise Fault(
                f"{what} bends too sharply for EPANET's power law. Add a fourth point to it."
            )


def valve(draft: Draft, row: Row) -> None:
    draft.require(row, "ID", "start node", "end node", "diameter", "type", "setting", most=8)
    out, tokens = _ends(draft, row, "valve"), row.tokens
    name = out[0]
    kind = choose(tokens[4], VALVE_TYPES, f"for valve {name} the type")
    for node in (draft.nodes.by_text[text] for text in tokens[1:3]):
        if kind in ("PRV", "PSV", "FCV") and node.kind != "junction":
            raise Fault(
                f"EPANET cannot join the {kind} {name} to {node.kind} {node}. Put a short pipe between them."
            )
    out += [draft.number(row, 3, f"the diameter of {name}", above=0), kind]
    if kind == "GPV":
        out.append(_curve(draft, tokens[5], f"valve {name}", least=2)[0])
    else:
        out.append(draft.number(row, 5, f"the setting of {name}"))
    if len(tokens) > 6:
        out.append(draft.number(row, 6, f"the minor loss of {name}", least=0))
    if len(tokens) > 7 and kind == "PCV":
        out.append(_curve(draft, tokens[7], f"valve {name}", least=2)[0])
    draft.write(row.section, out, row.comment)


def demand(draft: Draft, row: Row) -> None:
    if is_multiply(draft, row):
        return
    draft.require(row, "junction", "demand", most=3)
    if node := _junction(draft, row, "a demand"):
        out = [
            node,
            draft.number(row, 1, f"the demand of {node}"),
            *_pattern(draft, row, 2, f"junction {node}"),
        ]
        draft.write(row.section, out, row.comment)


def is_multiply(draft: Draft, row: Row) -> bool:
    """Up to EPANET 2.2, a row of [DEMANDS] could set the demand multiplier."""
    return row.tokens[0] not in draft.nodes.by_text and row.tokens[0].upper() in (
        "MULT",
        "MULTIPLY",
        "MULTIPLIER",
    )


def emitter(draft: Draft, row: Row) -> None:
    draft.require(row, "junction", "coefficient", most=2)
    if node := _junction(draft, row, "an emitter"):
        draft.write(
            row.section,
            [node, draft.number(row, 1, f"the emitter of {node}", least=0)],
            row.comment,
        )


def leakage(draft: Draft, row: Row) -> None:
    draft.require(row, "pipe", "leak area", "expansion rate", most=3)
    link = draft.find(draft.links, row.tokens[0], "a leak is on")
    draft.write(
        row.section,
        [link, *(draft.number(row, i, f"the leakage of {link}", least=0) for i in (1, 2))],
    )


def status(draft: Draft, row: Row) -> None:
    draft.require(row, "link", "status or setting", most=3)
    tokens = row.tokens[:3]
    word = keyword(tokens[-1], "OPEN CLOSED ACTIVE")
    value = word or draft.number(
        row, len(tokens) - 1, f"the status of {shorten(tokens[0])}", least=0
    )
    if len(tokens) == 3:
        links = [link for link in _in_range(draft, *tokens[:2]) if link.kind != "CV"]
        draft.note(
            "spelled out ranges of links in [STATUS]",
            row,
            f"{len(links)} from {tokens[0]} to {tokens[1]}",
        )
    else:
        links = [draft.find(draft.links, tokens[0], "a status is set for")]
    for link in links:
        if word == "ACTIVE" or (link.kind == "CV" and word == "OPEN"):
            draft.note(
                "skipped statuses that EPANET refuses and that change nothing",
                row,
                f"{link} {word}",
            )
        elif word or len(tokens) == 2 or link.kind != "GPV":
            check_controllable(link, is_setting=not word)
            draft.write(row.section, [link, value])


def check_controllable(link: Name, *, is_setting: bool) -> None:
    if link.kind == "CV":
        raise Fault(
            f"pipe {link} has a check valve, whose status cannot be set. Remove the row, or the CV."
        )
    if link.kind == "GPV" and is_setting:
        raise Fault(f"the general-purpose valve {link} takes no setting. Use OPEN or CLOSED.")


def _in_range(draft: Draft, first: str, last: str) -> list[Name]:
    """As in EPANET: by leading number if both ends have one, else alphabetically."""

    def leading(text: str) -> int:
        return int(found[0]) if (found := re.match(r"[0-9]{1,18}", text)) else 0

    low, high = leading(first), leading(last)
    found = [
        n
        for n in draft.links
        if (low <= leading(n.text) <= high if low and high else first <= n.text <= last)
    ]
    if not found:
        raise Fault(
            f"no link lies from {shorten(first)} to {shorten(last)}. Put an ID with a space in quotes."
        )
    return found


def _ends(draft: Draft, row: Row, noun: str) -> list[Token]:
    name = draft.links.by_text[row.tokens[0]]
    start = draft.find(draft.nodes, row.tokens[1], f"{noun} {name} starts at")
    end = draft.find(draft.nodes, row.tokens[2], f"{noun} {name} ends at")
    if start is end:
        raise Fault(
            f"{noun} {name} starts and ends at node {start}. Correct one end, or remove the {noun}."
        )
    return [name, start, end]


def _junction(draft: Draft, row: Row, what: str) -> Name | None:
    node = draft.find(draft.nodes, row.tokens[0], f"{what} is at")
    if node.kind == "junction":
        return node
    draft.note(
        f"ignored rows of [{row.section}] for tanks and reservoirs, as EPANET does", row, node
    )
    return None


def _pattern(draft: Draft, row: Row, at: int, user: str) -> list[Token]:
    return [
        draft.find(draft.patterns, text, f"{user} follows")
        for text in row.tokens[at : at + 1]
        if text
    ]


def _curve(
    draft: Draft, text: str, user: str, *, least: int
) -> tuple[Name, list[tuple[float, float]]]:
    """The curve and its points; no points if the curve has an error of its own."""
    curve = draft.find(draft.curves, text, f"{user} uses")
    points = draft.curve_points[curve]
    if 0 < len(points) < least:
        raise Fault(f"{user} uses curve {curve}, which has one point. Give it {least} or more.")
    return curve, points
