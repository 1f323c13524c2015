"""Writes WNTR's conditions in the words of an input file. A `Fault` says why one has no such form.

WNTR offers no public way to read a condition's parts, so its private attributes are read.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from wntr.epanet.util import FlowUnits, HydParam, from_si
from wntr.network import LinkStatus
from wntr.network.controls import (
    AndCondition,
    Comparison,
    OrCondition,
    SimTimeCondition,
    TankLevelCondition,
    TimeOfDayCondition,
    ValueCondition,
)

from ringmain.read.log import Fault

PRESSURE_VALVES = ("PRV", "PSV", "PBV")

_DAY = 86_400  # s
_MOST_PREMISES = 1_000  # in one rule, once its brackets are multiplied out
_JOINS = (AndCondition, OrCondition)
_TIMES = (SimTimeCondition, TimeOfDayCondition)
_VALUES = (ValueCondition, TankLevelCondition)
_SIDES = {"<": "BELOW", "<=": "BELOW", ">": "ABOVE", ">=": "ABOVE"}
# How WNTR takes a relation to the time of day, and to a tank's level.
_CLOCK_RELATIONS = {">": ">=", "<=": "<"}
_LEVEL_RELATIONS = {Comparison.gt: Comparison.ge, Comparison.lt: Comparison.le}
# EPANET widens the strict relations by a margin, so those are the ones that hold at equality.
_RELATIONS_WITH_MARGIN = {">=": ">", "<=": "<", ">": ">=", "<": "<="}


def leaves(condition: Any) -> Iterator[Any]:
    """Yield the conditions that AND and OR join."""
    if type(condition) in _JOINS:
        yield from leaves(condition._condition_1)
        yield from leaves(condition._condition_2)
    else:
        yield condition


def in_file_units(model: Any, value: float, quantity: str) -> str:
    """Return a value in the units of the model's file. `quantity` names a `HydParam`."""
    units = FlowUnits[model.options.hydraulic.inpfile_units.upper()]
    return f"{from_si(units, float(value), HydParam[quantity]):.12g}"


def setting_text(model: Any, link: Any, value: float) -> str:
    """Return the setting of a valve, or the speed of a pump, in the units of the model's file."""
    valve_type = getattr(link, "valve_type", "")
    if valve_type in PRESSURE_VALVES:
        return in_file_units(model, value, "Pressure")
    if valve_type == "FCV":
        return in_file_units(model, value, "Flow")
    return f"{float(value):.12g}"


def trigger(model: Any, condition: Any) -> str:
    """Return the part of a simple control that says when it acts."""
    if type(condition) in _TIMES:
        if condition._relation is not Comparison.eq:
            raise Fault("a simple control can act at a time, but not before or after. Use a Rule.")
        clock, seconds = _time(model, condition)
        return f"AT {clock} {_hours(seconds)}"
    if type(condition) in _JOINS:
        raise Fault("a simple control cannot join conditions with AND or OR. Use a Rule.")
    _require_value_condition(condition)

    source = condition._source_obj
    attribute = condition._source_attr
    kind = getattr(source, "node_type", "")
    if kind not in ("Junction", "Tank") or attribute not in ("pressure", "level", "head"):
        raise Fault(
            f"it watches the {attribute} of {source.name}, but a simple control can watch only "
            "the time, a tank's level or a junction's pressure. Use one of those, or a Rule."
        )
    side = _SIDES.get(condition._relation.symbol)
    if side is None:
        raise Fault(f"it tests the {attribute} of {source.name} for equality. Use < or >.")
    height = condition._threshold
    if attribute == "head":
        height -= source.elevation
    value = in_file_units(model, height, "Pressure" if kind == "Junction" else "Length")
    return f"IF NODE {source.name} {side} {value}"


def premises(model: Any, condition: Any) -> list[str]:
    """Return the lines of a rule from its IF to just before its THEN."""
    lines: list[str] = []
    for first, *others in _conjunctive_form(model, condition):
        lines.append(f"{'AND' if lines else 'IF'} {first}")
        lines.extend(f"OR {other}" for other in others)
    return lines


def _conjunctive_form(model: Any, condition: Any) -> list[list[str]]:
    """Return groups of premises, such that the condition holds if one premise of each group does.

    This conjunctive normal form is how EPANET reads a rule, since its OR binds tighter than AND.
    So (a AND b) OR c becomes (a OR c) AND (b OR c).
    """
    if type(condition) not in _JOINS:
        return [[_premise(model, condition)]]
    left = _conjunctive_form(model, condition._condition_1)
    right = _conjunctive_form(model, condition._condition_2)
    if type(condition) is AndCondition:
        return left + right
    size = len(right) * sum(map(len, left)) + len(left) * sum(map(len, right))
    if size > _MOST_PREMISES:
        raise Fault("it joins too many groups of AND with OR. Make a rule of each group.")
    return [one + other for one in left for other in right]


def _premise(model: Any, condition: Any) -> str:
    if type(condition) in _TIMES:
        relation = condition._relation.symbol
        if relation == "<>":
            raise Fault("it tests that the time is unequal to another. Use < and >.")
        clock, seconds = _time(model, condition)
        if clock == "CLOCKTIME":
            relation = _CLOCK_RELATIONS.get(relation, relation)
        return f"SYSTEM {clock} {relation} {_hours(seconds)}"

    _require_value_condition(condition)
    source = condition._source_obj
    is_link = hasattr(source, "link_type")
    variable, value = _of_link(model, condition) if is_link else _of_node(model, condition)
    relation = _relation(condition).symbol
    relation = _RELATIONS_WITH_MARGIN.get(relation, relation)
    return f"{'LINK' if is_link else 'NODE'} {source.name} {variable} {relation} {value}"


def _of_node(model: Any, condition: Any) -> tuple[str, str]:
    """Return the variable and the value of a premise about a node."""
    node = condition._source_obj
    attribute = condition._source_attr
    threshold = condition._threshold
    if attribute == "head":
        return "HEAD", in_file_units(model, threshold, "Length")
    if attribute == "demand":
        if node.leak:
            raise Fault(f"it watches the demand of {node.name}, which has a leak. Move the leak.")
        return "DEMAND", in_file_units(model, threshold, "Flow")
    if node.node_type == "Junction" and attribute == "pressure":
        return "PRESSURE", in_file_units(model, threshold, "Pressure")
    if node.node_type == "Tank" and attribute in ("level", "pressure"):
        return "LEVEL", in_file_units(model, threshold, "Length")
    if node.node_type == "Tank" and attribute in ("filltime", "draintime"):
        return attribute.upper(), f"{threshold:.12g}"  # in hours, as WNTR read it from a file
    raise Fault(f"a rule cannot watch the {attribute} of {node.name}. Use its head or demand.")


def _of_link(model: Any, condition: Any) -> tuple[str, str]:
    """Return the variable and the value of a premise about a link."""
    link = condition._source_obj
    attribute = condition._source_attr
    threshold = condition._threshold
    if attribute == "status":
        if condition._relation.symbol not in ("=", "<>") or threshold not in (0, 1, 2):
            raise Fault(f"it must test the status of {link.name} with = or != against a status.")
        return "STATUS", ("CLOSED", "OPEN", "ACTIVE")[int(threshold)]
    if attribute == "flow":
        if link.link_type != "Pump" and not getattr(link, "check_valve", False):
            raise Fault(
                f"it watches the flow of {link.name}, which has a sign in WNTR and none in an "
                "EPANET rule. If the size of the flow is meant, save the model with write_inpfile "
                "and pass that file."
            )
        return "FLOW", in_file_units(model, threshold, "Flow")
    if attribute in ("setting", "base_speed") and link.link_type != "Pipe":
        return "SETTING", setting_text(model, link, threshold)
    raise Fault(f"a rule cannot watch the {attribute} of {link.name}. Use its status or setting.")


def holds_at_start(model: Any, condition: Any) -> bool | None:
    """Return whether a condition holds at time zero, or None if that needs a solved state."""
    if type(condition) in _JOINS:
        parts = (condition._condition_1, condition._condition_2)
        outcomes = [holds_at_start(model, part) for part in parts]
        decisive = type(condition) is OrCondition
        if decisive in outcomes:
            return decisive
        return None if None in outcomes else not decisive

    if type(condition) in _TIMES:
        clock, seconds = _time(model, condition)
        if clock == "TIME":
            return bool(condition._relation.func(0, seconds))
        symbol = condition._relation.symbol
        relation = Comparison.parse(_CLOCK_RELATIONS.get(symbol, symbol))
        return bool(relation.func(model.options.time.start_clocktime % _DAY, seconds))

    value = _value_at_start(condition._source_obj, condition._source_attr)
    if value is None:
        return None
    return bool(_relation(condition).func(round(value, 10), round(condition._threshold, 10)))


def _value_at_start(source: Any, attribute: str) -> float | None:
    if getattr(source, "node_type", "") == "Tank":
        if attribute == "head":
            return float(source.elevation + source.init_level)
        if attribute in ("level", "pressure"):
            return float(source.init_level)
    if attribute == "status":
        return float(LinkStatus(source.initial_status).value)
    if attribute == "setting" and source.link_type == "Valve":
        return float(source.initial_setting)
    return None


def _relation(condition: Any) -> Any:
    """Return the comparison that WNTR makes for a condition on a value."""
    if type(condition) is TankLevelCondition:
        return _LEVEL_RELATIONS.get(condition._relation, condition._relation)
    return condition._relation


def _require_value_condition(condition: Any) -> None:
    if type(condition) not in _VALUES:
        raise Fault(
            f"a {type(condition).__name__} is not supported. "
            "Compare with a fixed value (ValueCondition) or a time."
        )
    source = condition._source_obj
    if not (hasattr(source, "node_type") or hasattr(source, "link_type")):
        raise Fault(f"it watches a {type(source).__name__}. Watch a node or a link.")
    if not math.isfinite(condition._threshold):
        raise Fault("its threshold is not a finite number. Give it one.")


def _time(model: Any, condition: Any) -> tuple[str, int]:
    """Return TIME or CLOCKTIME, and the seconds that a condition names on that clock."""
    seconds = math.ceil(condition._threshold)
    if type(condition) is SimTimeCondition:
        if condition._repeat or condition._first_time:
            raise Fault(
                "a SimTimeCondition with repeat or first_time is not supported. "
                "Use a TimeOfDayCondition, or a control for each time."
            )
        return "TIME", seconds
    if condition._repeat and not condition._first_day:
        return "CLOCKTIME", seconds
    if not condition._repeat and condition._relation is Comparison.eq:
        since_start = condition._first_day * _DAY + seconds - model.options.time.start_clocktime
        return "TIME", int(since_start)
    raise Fault(
        "a TimeOfDayCondition with first_day or without repeat is not supported here. "
        "Use a SimTimeCondition, or a daily one."
    )


def _hours(seconds: int) -> str:
    """Return a time in hours, such that EPANET, which rounds down, gets the same second."""
    quarter_hour = 900  # its multiples are exact in binary
    if seconds % quarter_hour == 0:
        return f"{seconds / 3600:.12g}"
    return f"{(seconds + 0.25) / 3600:.12g}"
