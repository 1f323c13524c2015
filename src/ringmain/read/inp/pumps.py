"""Checks the rows of [PUMPS], and the head curves that they use."""

from __future__ import annotations

import math
from itertools import pairwise

from ringmain.core.words import shorten
from ringmain.read.inp.draft import CurvePoint, Draft, Token
from ringmain.read.inp.keywords import Keywords
from ringmain.read.inp.names import Name
from ringmain.read.inp.references import find_curve, find_end_nodes
from ringmain.read.inp.sections import Row
from ringmain.read.log import Fault
from ringmain.read.numbers import WITH_COMMA, WITH_POINT

_PROPERTIES = Keywords("HEAD", "POWER", "SPEEd", "PATTern")
_FIRST_PROPERTY = 3  # the column after the ID and the two nodes
_MOST_COLUMNS = 11  # which is room for each property and its value
_LEAST_FLOW_OR_HEAD = 1e-5  # of a curve with one point
_LARGEST_EXPONENT = 20  # of the power law that EPANET fits to three points


def check_pump(draft: Draft, row: Row) -> None:
    """Check and write `ID start end`, followed by pairs such as `HEAD C1` or `POWER 10`."""
    draft.require(row, "ID", "start node", "end node", "head curve or power", most=_MOST_COLUMNS)
    pump = draft.links.defined_by(row)
    start, end = find_end_nodes(draft, row, "pump", pump)

    first = row.tokens[_FIRST_PROPERTY]
    if WITH_POINT.fullmatch(first) or WITH_COMMA.fullmatch(first):
        properties = _read_epanet_1_properties(draft, row, pump)
    else:
        properties = _read_properties(draft, row, pump)

    if "HEAD" in properties and "POWER" in properties:
        del properties["POWER"]
        draft.note("used the curve of pumps that also have a power, as EPANET does", row, pump)
    if "POWER" in properties:
        draft.pump_power[pump.index] = float(str(properties["POWER"]))
    elif "HEAD" not in properties:
        raise Fault(
            f"pump {pump} has neither a head curve nor a power. Add HEAD or POWER and its value."
        )

    tidied: list[Token] = [pump, start, end]
    for keyword, value in properties.items():
        tidied += [keyword, value]
    draft.write(row.section, tidied, row.comment)


def _read_properties(draft: Draft, row: Row, pump: Name) -> dict[str, Token]:
    """Return the value that follows each keyword of a pump's row."""
    tokens = row.tokens[:_MOST_COLUMNS]
    if (len(tokens) - _FIRST_PROPERTY) % 2 == 1:
        raise Fault(
            f"pump {pump} has no value after {shorten(tokens[-1])}. Write pairs such as HEAD C1."
        )

    properties: dict[str, Token] = {}
    for keyword_column in range(_FIRST_PROPERTY, len(tokens), 2):
        keyword = _PROPERTIES.require(tokens[keyword_column], f"for pump {pump} the keyword")
        column = keyword_column + 1
        if keyword == "HEAD":
            curve = find_curve(draft, tokens[column], f"pump {pump}", least_points=1)
            _check_head_curve(draft.curve_points[curve], f"curve {curve} of pump {pump}")
            properties[keyword] = curve
        elif keyword == "PATTERN":
            properties[keyword] = draft.find(draft.patterns, tokens[column], f"pump {pump} follows")
        elif keyword == "POWER":
            properties[keyword] = draft.number(row, column, f"the power of {pump}", above=0)
        else:
            properties[keyword] = draft.number(row, column, f"the speed of {pump}", least=0)
    return properties


def _read_epanet_1_properties(draft: Draft, row: Row, pump: Name) -> dict[str, Token]:
    """Convert the bare numbers of an EPANET 1 pump to a power or a new head curve.

    They are a power, or a head and a flow, or a shut-off head and two such pairs. A sixth number
    is allowed, and not used.
    """
    columns = range(_FIRST_PROPERTY, min(len(row.tokens), _MOST_COLUMNS))
    values = [draft.number(row, column, f"a value of pump {pump}", least=0) for column in columns]
    if len(values) not in (1, 2, 5, 6):
        raise Fault(
            f"pump {pump} has {len(values)} bare numbers, which describe no pump. "
            "Use HEAD and a curve."
        )
    draft.note("converted pumps in the EPANET 1 form to a curve or a power", row, pump)

    if len(values) == 1:
        return {"POWER": draft.number(row, _FIRST_PROPERTY, f"the power of {pump}", above=0)}
    if len(values) == 2:
        head, flow = values
        flows_and_heads = [(flow, head)]
    else:
        shut_off_head, head_1, flow_1, head_2, flow_2 = values[:5]
        flows_and_heads = [("0", shut_off_head), (flow_1, head_1), (flow_2, head_2)]
    return {"HEAD": _write_head_curve(draft, row, pump, flows_and_heads)}


def _write_head_curve(
    draft: Draft, row: Row, pump: Name, flows_and_heads: list[tuple[str, str]]
) -> Name:
    """Check the points of a new curve, add it to [CURVES] under an unused ID, and return it."""
    points = [CurvePoint(float(flow), float(head)) for flow, head in flows_and_heads]
    _check_head_curve(points, f"the curve of pump {pump}")

    text = f"pump~{pump.index}"
    while text in draft.curves.by_text:
        text += "~"
    # It is not among `draft.curves`, whose aliases start with C, so it has no index.
    curve = Name(text, index=-1, line=row.line, kind="curve", alias=f"K{pump.index}", portable=text)
    for flow, head in flows_and_heads:
        draft.write("CURVES", [curve, flow, head])
    return curve


def _check_head_curve(points: list[CurvePoint], what: str) -> None:
    """Raise a `Fault` unless EPANET can use this curve of head (y) by flow (x)."""
    if len(points) == 1 and min(points[0]) < _LEAST_FLOW_OR_HEAD:
        raise Fault(
            f"{what} has one point, whose flow and head must be more than 0. Correct the curve."
        )
    for point, following in pairwise(points):
        if following.x <= point.x or following.y >= point.y:
            raise Fault(f"the head of {what} does not fall as its flow rises. Correct the curve.")

    # To three points that start at no flow, EPANET fits: head = shut-off head - b * flow**exponent.
    if len(points) == 3 and points[0].x == 0:
        shut_off, middle, last = points
        head_drop_ratio = (shut_off.y - last.y) / (shut_off.y - middle.y)
        flow_ratio = last.x / middle.x
        if math.log(head_drop_ratio) > _LARGEST_EXPONENT * math.log(flow_ratio):
            raise Fault(
                f"{what} bends too sharply for EPANET's power law. Add a fourth point to it."
            )
