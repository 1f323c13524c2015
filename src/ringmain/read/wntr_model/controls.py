"""Writes a WNTR model's controls and rules so that they act as under `WNTRSimulator`.

That differs from EPANET in three ways, which the text makes up for. Simple controls have a
priority; of rules with one priority the last wins, and not the first; and rules act at time zero.
"""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from wntr.network import LinkStatus
from wntr.network.controls import Control, ControlAction, Rule

from ringmain.read.log import Fault, Log
from ringmain.read.wntr_model.conditions import holds_at_start, premises, setting_text, trigger
from ringmain.read.wntr_model.junctions import switches_a_leak

_STATUSES = ("OPEN", "CLOSED")


class Operation(NamedTuple):
    """The lines of [CONTROLS] and of [RULES]."""

    controls: list[str]
    rules: list[str]


def write_operation(model: Any, log: Log) -> Operation:
    """Write every control and rule that acts on links, or record an error with its name."""
    writer = _Writer(model)
    for name, control in sorted(model.controls(), key=lambda item: item[1].priority or 0):
        try:
            writer.add(name, control)
        except Fault as fault:
            kind = "rule" if type(control) is Rule else "control"
            log.error(f"WNTR model, {kind} {name}", str(fault))

    at_start = []
    for name, order in writer.orders_at_start.items():
        link = model.get_link(name)
        if order != _initial_order(model, link):
            at_start.append(f"LINK {name} {order} AT TIME 0")
            log.note("Rules act from time zero as in WNTRSimulator, which changes a link", name)
    rules = [line for rule in reversed(writer.rules) for line in rule]
    return Operation(at_start + writer.controls, rules)


def _initial_order(model: Any, link: Any) -> str:
    """Return the status or setting with which a link starts."""
    if link.initial_status == LinkStatus.Closed:
        return "CLOSED"
    has_setting = link.link_type == "Valve" and link.valve_type != "GPV"
    if has_setting and link.initial_status == LinkStatus.Active:
        return setting_text(model, link, link.initial_setting)
    return "OPEN"


class _Writer:
    """Collects the lines of controls and rules. They must be added from the lowest priority up."""

    def __init__(self, model: Any) -> None:
        self._model = model
        self.controls: list[str] = []
        self.rules: list[list[str]] = []
        self.orders_at_start: dict[str, str] = {}  # what the rules give each link at time zero

        self._reset_links = set()  # those whose setting some action changes
        self._activated_links = set()
        for _, control in model.controls():
            for action in control.actions():
                target, attribute = action.target()
                if attribute == "setting":
                    self._reset_links.add(target.name)
                elif attribute == "status" and action._value == LinkStatus.Active:
                    self._activated_links.add(target.name)

    def add(self, name: str, control: Any) -> None:
        """Write one control or rule, or raise a `Fault`."""
        if type(control) not in (Control, Rule):
            raise Fault(f"a {type(control).__name__} is not supported. Use a Control or a Rule.")
        then = self._orders(control._then_actions)
        otherwise = self._orders(control._else_actions)
        if not then and not otherwise:
            return
        if type(control) is Rule:
            self._add_rule(name, control, then, otherwise)
            return
        if otherwise:
            raise Fault("a simple control cannot have ELSE actions. Use a Rule.")
        when = trigger(self._model, control.condition)
        self.controls.extend(f"LINK {link} {order} {when}" for link, order in then.items())

    def _add_rule(
        self, name: str, rule: Any, then: dict[str, str], otherwise: dict[str, str]
    ) -> None:
        if not then:
            raise Fault("it has ELSE actions only. Reverse its condition, and make them THEN.")
        label = re.sub(r"\W", "_", str(name), flags=re.ASCII)
        lines = [f"RULE {label}", *premises(self._model, rule.condition)]
        for clause, orders in (("THEN", then), ("ELSE", otherwise)):
            for place, (link, order) in enumerate(orders.items()):
                if order == "OPEN":
                    self._require_no_setting(link)
                variable = "STATUS" if order in _STATUSES else "SETTING"
                lines.append(f"{'AND' if place else clause} LINK {link} {variable} IS {order}")
        lines.append(f"PRIORITY {int(rule.priority or 0)}")
        self.rules.append(lines)

        holds = holds_at_start(self._model, rule.condition)
        if holds is not None:
            self.orders_at_start.update(then if holds else otherwise)

    def _require_no_setting(self, name: str) -> None:
        """Refuse a rule that opens a valve which can be active, since EPANET would leave it so."""
        link = self._model.get_link(name)
        if link.link_type != "Valve" or link.valve_type == "GPV":
            return
        becomes_active = name in self._reset_links or name in self._activated_links
        if becomes_active or link.initial_status == LinkStatus.Active:
            raise Fault(
                f"it opens valve {name}, which an EPANET rule does only if the valve is closed, "
                "and not while it is active. Give the valve a setting, or use a simple Control."
            )

    def _orders(self, actions: list[Any]) -> dict[str, str]:
        """Return the status or setting that some actions leave each link with."""
        on_links = [action for action in actions if not switches_a_leak(action)]
        # In WNTR a setting makes its link active, whatever status comes with it.
        settings_last = sorted(on_links, key=lambda action: action.target()[1] != "status")
        orders = {}
        for action in settings_last:
            order = self._order(action)
            orders[action.target()[0].name] = order
        return orders

    def _order(self, action: Any) -> str:
        if type(action) is not ControlAction:
            raise Fault(f"a {type(action).__name__} is not supported. Use a ControlAction.")
        link, attribute = action.target()
        name = getattr(link, "name", type(link).__name__)
        kind = getattr(link, "link_type", "")
        has_setting = kind == "Pump" or (kind == "Valve" and link.valve_type != "GPV")
        sets = has_setting and attribute in ("setting", "base_speed")
        if not kind or not (sets or attribute == "status"):
            raise Fault(
                f"it changes the {attribute} of {name}. Only a link's status, a valve's setting, "
                "a pump's speed and a junction's leak_status can be changed."
            )
        if name not in self._model.links:
            raise Fault(f"it acts on {name}, which is not in the model. Remove it.")
        if getattr(link, "check_valve", False):
            raise Fault(f"it acts on pipe {name}, which has a check valve. Use a pipe beside it.")
        if sets:
            return setting_text(self._model, link, action._value)

        if action._value == LinkStatus.Closed:
            return "CLOSED"
        if action._value not in (LinkStatus.Open, LinkStatus.Active):
            raise Fault(f"it gives {name} the status {action._value!r}. Use a LinkStatus.")
        if action._value == LinkStatus.Open or kind != "Valve" or not has_setting:
            return "OPEN"
        if name in self._reset_links:
            raise Fault(
                f"it makes valve {name} active at whatever setting it last had. "
                "Give the setting instead."
            )
        return setting_text(self._model, link, link.initial_setting)
