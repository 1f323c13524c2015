"""Asks EPANET for a model's pumps, valves, tanks, controls and rules, and converts them to SI."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.core.units import FOOT, Units
from ringmain.epanet.project import Count, LinkValue, NodeValue, Option, Project, Time, open_project
from ringmain.model import physics as ph
from ringmain.model.network import Network

_HORSEPOWER = 8.814 * FOOT**4  # as head times flow of water
_KILOWATT = _HORSEPOWER / 0.7457
_WATER_VISCOSITY = 1.1e-5 * FOOT**2
_ORIFICE = 4.8149766e-6 * math.sqrt(FOOT)  # 0.6 times the root of 2g, for an area in mm²
_FIXED = 1e10  # the size of the setting that stands for "open" or "closed"
_SYSTEM, _OR = 8, 3


def read_physics(network: Network) -> ph.Physics:
    units, links = network.units, network.links
    with open_project(network.text.engine) as project:
        call = project.call
        types = np.array([call("getlinktype", i + 1) for i in range(len(links))], dtype=np.int64)
        status = np.array([ph.CLOSED, ph.OPEN, ph.ACTIVE])[
            project.link_values(LinkValue.INITIAL_STATUS).astype(int)
        ]
        has_setting = (types == ph.PUMP) | ((status == ph.ACTIVE) & (types != ph.GPV))
        setting = project.link_values(LinkValue.INITIAL_SETTING) * _setting_units(units)[types]
        roughness = project.link_values(LinkValue.ROUGHNESS)
        power = np.zeros(len(links))
        power[list(network.text.pump_power)] = list(network.text.pump_power.values())
        hundreds = np.nan_to_num(links.length) / units.size("length") / 100
        leak = [
            project.link_values(part) * hundreds
            for part in (LinkValue.LEAK_AREA, LinkValue.LEAK_EXPANSION)
        ]
        exponent = call("getoption", Option.EMITTER_EXPONENT)
        emitter_pressure = units.size(
            "pressure", "m" if units.metric else "psi"
        )  # whatever the model's own unit
        stores = project.node_values(NodeValue.TANK_DIAMETER) > 0
        follows_pattern = (network.nodes.kind != "junction") & ~stores
        return ph.Physics(
            link_type=types,
            roughness=roughness
            * (1e-3 * units.size("length") if network.headloss == "Darcy-Weisbach" else 1),
            minor_loss=project.link_values(LinkValue.MINOR_LOSS),
            status=status,
            setting=np.where(has_setting, setting, np.nan),
            speed_pattern=project.link_values(LinkValue.PATTERN).astype(np.int64),
            power=power * (_KILOWATT if units.metric else _HORSEPOWER),
            curves=dict(_link_curves(project, units)),
            leak=np.column_stack(leak) * _ORIFICE,
            emitter=project.node_values(NodeValue.EMITTER)
            * units.size("flow")
            / emitter_pressure**exponent,
            emitter_exponent=exponent,
            emitter_backflow=bool(call("getoption", Option.EMITTER_BACKFLOW)),
            head_pattern=project.node_values(NodeValue.PATTERN).astype(np.int64) * follows_pattern,
            fixed_head=network.nodes.elevation
            + project.node_values(NodeValue.LEVEL) * units.size("length"),
            tanks=tuple(_tank(project, network, node) for node in np.flatnonzero(stores).tolist()),
            controls=tuple(_controls(project, network, types)),
            rules=tuple(_rules(project, network, types)),
            viscosity=call("getoption", Option.VISCOSITY) * _WATER_VISCOSITY,
            hydraulic_step=call("gettimeparam", Time.HYDRAULIC_STEP),
            report_step=call("gettimeparam", Time.REPORT_STEP),
            rule_step=call("gettimeparam", Time.RULE_STEP),
        )


def _setting_units(units: Units) -> Floats:
    """By type of link."""
    sizes = np.ones(ph.PCV + 1)
    sizes[[ph.PRV, ph.PSV, ph.PBV]], sizes[ph.FCV] = units.size("pressure"), units.size("flow")
    return sizes


def _curve(project: Project, index: int) -> Floats:
    return np.array(
        [
            project.call("getcurvevalue", index, k + 1)
            for k in range(project.call("getcurvelen", index))
        ]
    )


def _link_curves(project: Project, units: Units) -> Iterator[tuple[int, Floats]]:
    flow_and_head = (units.size("flow"), units.size("length"))
    for use in (LinkValue.HEAD_CURVE, LinkValue.GPV_CURVE, LinkValue.PCV_CURVE):
        curves = project.link_values(use).astype(int)
        for link in np.flatnonzero(curves > 0).tolist():
            yield (
                link,
                _curve(project, int(curves[link]))
                * (1 if use == LinkValue.PCV_CURVE else flow_and_head),
            )


def _tank(project: Project, network: Network, node: int) -> ph.Tank:
    def get(what: NodeValue) -> float:
        return float(project.call("getnodevalue", node + 1, what))

    size, floor = network.units.size("length"), network.nodes.elevation[node]
    low, high = (floor + get(level) * size for level in (NodeValue.MIN_LEVEL, NodeValue.MAX_LEVEL))
    if index := int(get(NodeValue.VOLUME_CURVE)):
        curve = _curve(project, index) * (size, size**3) + (floor, 0)
    else:  # taller than the tank, since a control may name a level that it never reaches
        levels = np.array([-1.0, high - low + 1.0]) * 100
        curve = np.column_stack(
            [low + levels, levels * math.pi / 4 * (get(NodeValue.TANK_DIAMETER) * size) ** 2]
        )
    return ph.Tank(node, low, high, bool(get(NodeValue.OVERFLOWS)), curve)


def _controls(project: Project, network: Network, types: Ints) -> Iterator[ph.Control]:
    units = network.units
    # The toolkit does not tell whether a control opens or closes a general-purpose valve.
    written = re.findall(r"^LINK L\d+ (\S+) (?:AT|IF) ", network.text.engine, re.MULTILINE)
    for index, word in zip(range(project.call("getcount", Count.CONTROLS)), written, strict=True):
        kind, link, setting, node, level = project.call("getcontrol", index + 1)
        link, node = link - 1, node - 1
        if types[link] in (ph.PIPE, ph.PUMP):
            status, setting = (
                ph.OPEN if setting > 0 else ph.CLOSED,
                setting if types[link] == ph.PUMP else math.nan,
            )
        elif word in ("OPEN", "CLOSED"):
            status, setting = ph.OPEN if word == "OPEN" else ph.CLOSED, math.nan
        else:
            status, setting = ph.ACTIVE, setting * _setting_units(units)[types[link]]
        if node >= 0:
            dimension = "pressure" if network.nodes.kind[node] == "junction" else "length"
            level = network.nodes.elevation[node] + level * units.size(dimension)
        yield ph.Control(kind, link, status, setting, node, level)


def _rules(project: Project, network: Network, types: Ints) -> Iterator[ph.Rule]:
    call, units = project.call, network.units
    # The bindings cut an action's setting to a whole number.
    written = iter(
        re.findall(
            r"^(?:THEN|ELSE|AND) \w+ L\d+ (?:STATUS|SETTING) IS (\S+)$",
            _actions_text(network),
            re.M,
        )
    )

    def action(getter: str, rule: int, index: int) -> ph.Action:
        (link, status, setting), word = call(getter, rule, index + 1), next(written)
        if abs(setting) == _FIXED:
            return ph.Action(link - 1, status, math.nan)
        return ph.Action(
            link - 1, ph.NO_STATUS, float(word) * _setting_units(units)[types[link - 1]]
        )

    for rule in range(1, call("getcount", Count.RULES) + 1):
        premises, thens, elses, priority = call("getrule", rule)
        found = ph.Rule(
            tuple(_premise(project, units, types, rule, k + 1) for k in range(premises)),
            tuple(action("getthenaction", rule, k) for k in range(thens)),
            tuple(action("getelseaction", rule, k) for k in range(elses)),
            priority,
        )
        if call("getruleenabled", rule):
            yield found


def _actions_text(network: Network) -> str:
    """The rules from each THEN on, since a condition on a link reads just like an action."""
    return "".join(
        re.findall(r"^THEN .*\n(?:(?:AND|ELSE) .*\n)*", network.text.engine, re.MULTILINE)
    )


def _premise(project: Project, units: Units, types: Ints, rule: int, index: int) -> ph.Premise:
    joint, thing, subject, variable, relation, status, value = project.call(
        "getpremise", rule, index
    )
    subject = -1 if thing == _SYSTEM else subject - 1
    dimension = {ph.DEMAND: "flow", ph.FLOW: "flow", ph.PRESSURE: "pressure"}
    dimension |= dict.fromkeys((ph.HEAD, ph.GRADE, ph.LEVEL), "length")
    size = (
        _setting_units(units)[types[subject]]
        if variable == ph.SETTING
        else units.size(dimension.get(variable, ""))
    )
    return ph.Premise(joint == _OR, variable, subject, relation, status, value * size, 1e-3 * size)
