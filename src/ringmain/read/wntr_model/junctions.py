"""Reads what WNTR lets a junction have and an input file does not: leaks and its own pressures."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Any

from wntr.network.controls import Comparison, Control, ControlAction, SimTimeCondition

from ringmain.core import words
from ringmain.model.network import Leak, OwnPressures
from ringmain.read.log import Log

_GRAVITY = 9.81  # m/s², as WNTR has it


def switches_a_leak(action: Any) -> bool:
    """Return whether an action starts or ends a leak."""
    return type(action) is ControlAction and action.target()[1] == "leak_status"


def read_leaks(model: Any, log: Log) -> dict[str, list[Leak]]:
    """Return the times for which each junction leaks. Any other leak is recorded as an error."""
    switches = _read_switches(model, log)
    leaks = {}
    for name, node in (*model.junctions(), *model.tanks()):
        place = f"WNTR model, {node.node_type.lower()} {name}"
        # A simulation leaves the status that the leak had at its end.
        starts_open = bool(node.leak_status) and not model.sim_time
        spans = _open_spans(starts_open, switches[name])
        coefficient = float(node.leak_discharge_coeff * node.leak_area * math.sqrt(2 * _GRAVITY))
        if not spans:
            if node.leak:
                log.note("A leak that no start_time opens lets nothing out, as in WNTR", name)
        elif node.node_type == "Tank":
            log.error(
                place,
                "a leak (add_leak) at a tank is not supported. "
                "Put it at a junction beside the tank, at the elevation of the tank's floor.",
            )
        elif not 0 <= coefficient < math.inf:
            log.error(place, "the area and discharge_coeff of its leak must be 0 or more.")
        elif coefficient > 0:
            leaks[name] = [Leak(coefficient, start, end) for start, end in spans]
            for leak in leaks[name]:
                log.note("The WNTR model has leaks, which no .inp file holds", _span(name, leak))
    return leaks


def _read_switches(model: Any, log: Log) -> dict[str, list[tuple[int, bool]]]:
    """Return by node each time at which its leak is switched, and whether it is switched on."""
    switches = defaultdict(list)
    for name, control in sorted(model.controls(), key=lambda item: item[1].priority or 0):
        condition = control.condition
        is_timer = (
            type(control) is Control
            and not control._else_actions
            and type(condition) is SimTimeCondition
            and condition._relation is Comparison.eq
            and not condition._repeat
        )
        for action in filter(switches_a_leak, control.actions()):
            node = action.target()[0]
            if not is_timer:
                log.error(
                    f"WNTR model, control {name}",
                    f"it switches the leak at {node.name} otherwise than once at a set time. "
                    "Use the start_time and end_time of add_leak.",
                )
            elif condition._threshold >= 0:
                switches[node.name].append((math.ceil(condition._threshold), bool(action._value)))
    return switches


def _open_spans(
    starts_open: bool, switches: list[tuple[int, bool]]
) -> list[tuple[int, int | None]]:
    """Return the start and end of each span of leaking. Of switches at one time, the last wins."""
    status_from = {0: starts_open} | dict(switches)
    spans: list[tuple[int, int | None]] = []
    start = None
    for time, is_open in sorted(status_from.items()):
        if is_open and start is None:
            start = time
        elif not is_open and start is not None:
            spans.append((start, time))
            start = None
    if start is not None:
        spans.append((start, None))
    return spans


def _span(name: str, leak: Leak) -> str:
    text = f"{name} from {words.clock(leak.start)}"
    return text if leak.end is None else f"{text} to {words.clock(leak.end)}"


def read_own_pressures(model: Any, log: Log) -> dict[str, OwnPressures]:
    """Return the law of demand of each junction that has any part of one."""
    by_junction = {}
    for name, junction in model.junctions():
        values = (junction.minimum_pressure, junction.required_pressure, junction.pressure_exponent)
        if all(value is None for value in values):
            continue
        own = OwnPressures(*(None if value is None else float(value) for value in values))
        fault = _fault_in(own)
        if fault:
            log.error(f"WNTR model, junction {name}", fault)
        by_junction[name] = own
    return by_junction


def _fault_in(own: OwnPressures) -> str:
    if not all(value is None or math.isfinite(value) for value in own):
        return "its required_pressure, minimum_pressure and pressure_exponent must be numbers."
    if own.exponent is not None and own.exponent <= 0:
        return "its pressure_exponent must be above 0."
    if own.required is not None and own.required <= 0:
        return "its required_pressure must be above 0."
    if own.required is not None and own.zero is not None and own.required <= own.zero:
        return "its required_pressure is not above its minimum_pressure. Raise it."
    return ""
