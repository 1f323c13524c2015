"""Checks the rows that define nodes, and those that give a junction a demand or an emitter."""

from __future__ import annotations

from itertools import pairwise

from ringmain.read.inp.draft import Draft, Token
from ringmain.read.inp.keywords import Keywords
from ringmain.read.inp.names import Name
from ringmain.read.inp.references import find_curve, find_optional_pattern
from ringmain.read.inp.sections import Row
from ringmain.read.log import Fault

_TANK_FIELDS = ("ID", "elevation", "initial level", "minimum level", "maximum level", "diameter")
_OVERFLOW = Keywords("YES", "NO")
_NO_CURVE = "*"  # holds the place of a volume curve, so that an overflow setting can follow
_LEVEL_TOLERANCE = 1e-6  # by which a volume curve may fall short of its tank's levels
_MULTIPLY = ("MULT", "MULTIPLY", "MULTIPLIER")


def check_junction(draft: Draft, row: Row) -> None:
    """Check and write a row of [JUNCTIONS]: `ID [elevation] [demand] [pattern]`."""
    draft.require(row, "ID", most=4)
    junction = draft.nodes.defined_by(row)
    if len(row.tokens) > 1:
        elevation = draft.number(row, 1, f"the elevation of {junction}")
    else:
        draft.note("took 0 as the elevation of junctions that have none", row, junction)
        elevation = "0"

    tidied: list[Token] = [junction, elevation]
    if len(row.tokens) > 2:
        tidied.append(draft.number(row, 2, f"the demand of {junction}"))
    pattern = find_optional_pattern(draft, row, 3, f"junction {junction}")
    if pattern is not None:
        tidied.append(pattern)
    draft.write(row.section, tidied, row.comment)


def check_reservoir_or_tank(draft: Draft, row: Row) -> None:
    """Check and write a row of [RESERVOIRS] or [TANKS].

    EPANET tells the two apart by the number of values, in whichever section they stand.
    """
    if len(row.tokens) <= 3:
        _check_reservoir(draft, row)
    else:
        _check_tank(draft, row)


def _check_reservoir(draft: Draft, row: Row) -> None:
    """Check and write `ID head [pattern]`."""
    draft.require(row, "ID", "head", most=3)
    reservoir = draft.nodes.defined_by(row)
    if row.section == "TANKS":
        what = "read rows of [TANKS] without levels as reservoirs, as EPANET does"
        draft.note(what, row, reservoir)

    head = draft.number(row, 1, f"the head of {reservoir}")
    tidied: list[Token] = [reservoir, head]
    pattern = find_optional_pattern(draft, row, 2, f"reservoir {reservoir}")
    if pattern is not None:
        tidied.append(pattern)
    draft.write(row.section, tidied, row.comment)


def _check_tank(draft: Draft, row: Row) -> None:
    """Check and write the `_TANK_FIELDS`, then `[minimum volume] [volume curve] [overflow]`."""
    draft.require(row, *_TANK_FIELDS, most=9)
    tokens = row.tokens
    tank = draft.nodes.defined_by(row)
    elevation = draft.number(row, 1, f"the elevation of {tank}")
    initial = draft.number(row, 2, f"the initial level of {tank}", least=0)
    minimum = draft.number(row, 3, f"the minimum level of {tank}", least=0)
    maximum = draft.number(row, 4, f"the maximum level of {tank}", least=0)
    diameter = draft.number(row, 5, f"the diameter of {tank}", least=0)
    tidied: list[Token] = [tank, elevation, initial, minimum, maximum, diameter]
    if len(tokens) > 6:
        tidied.append(draft.number(row, 6, f"the minimum volume of {tank}", least=0))

    level = float(initial)
    low = float(minimum)
    high = float(maximum)
    if float(diameter) == 0:
        draft.note("read tanks of diameter 0 as reservoirs, as EPANET does", row, tank)
    elif not low <= level <= high:
        raise Fault(
            f"tank {tank} starts at level {level:g}, outside its range from {low:g} to {high:g}. "
            "Correct the levels; their order is initial, minimum, maximum."
        )

    if len(tokens) > 7:
        tidied.append(_volume_curve(draft, tokens[7], tank, low, high))
    if len(tokens) > 8:
        tidied.append(_OVERFLOW.require(tokens[8], f"for tank {tank} the overflow setting"))
    draft.write(row.section, tidied, row.comment)


def _volume_curve(draft: Draft, text: str, tank: Name, low: float, high: float) -> Token:
    """Return a tank's curve of volume (y) by level (x), or the placeholder if it has none."""
    looks_like_placeholder = not text or text.startswith(_NO_CURVE)
    if looks_like_placeholder and text not in draft.curves.by_text:
        return _NO_CURVE

    curve = find_curve(draft, text, f"tank {tank}", least_points=2)
    points = draft.curve_points[curve]
    if not points:  # the curve has a fault of its own
        return curve

    first = points[0]
    last = points[-1]
    if first.x > low + _LEVEL_TOLERANCE or last.x < high - _LEVEL_TOLERANCE:
        raise Fault(
            f"the volume curve {curve} does not span the levels of tank {tank}. Extend the curve."
        )
    ever_falls = any(lower.y > upper.y for lower, upper in pairwise(points))
    if last.y <= first.y or ever_falls:
        raise Fault(
            f"the volumes of curve {curve} must rise with the level of tank {tank}. "
            "Correct the curve."
        )
    return curve


def check_demand(draft: Draft, row: Row) -> None:
    """Check and write a row of [DEMANDS]: `junction demand [pattern]`."""
    if sets_demand_multiplier(draft, row):
        return  # `options` reads it
    draft.require(row, "junction", "demand", most=3)
    junction = _find_junction(draft, row, "a demand")
    if junction is None:
        return

    demand = draft.number(row, 1, f"the demand of {junction}")
    tidied: list[Token] = [junction, demand]
    pattern = find_optional_pattern(draft, row, 2, f"junction {junction}")
    if pattern is not None:
        tidied.append(pattern)
    draft.write(row.section, tidied, row.comment)


def sets_demand_multiplier(draft: Draft, row: Row) -> bool:
    """Return whether a row of [DEMANDS] is `MULTIPLY factor`, which EPANET read up to 2.2."""
    first = row.tokens[0]
    return first not in draft.nodes.by_text and first.upper() in _MULTIPLY


def check_emitter(draft: Draft, row: Row) -> None:
    """Check and write a row of [EMITTERS]: `junction coefficient`."""
    draft.require(row, "junction", "coefficient", most=2)
    junction = _find_junction(draft, row, "an emitter")
    if junction is None:
        return
    coefficient = draft.number(row, 1, f"the emitter of {junction}", least=0)
    draft.write(row.section, [junction, coefficient], row.comment)


def _find_junction(draft: Draft, row: Row, what: str) -> Name | None:
    """Return the junction that a row starts with, or None, with a notice, for another node."""
    node = draft.find(draft.nodes, row.tokens[0], f"{what} is at")
    if node.kind == "junction":
        return node
    draft.note(
        f"ignored rows of [{row.section}] for tanks and reservoirs, as EPANET does", row, node
    )
    return None
