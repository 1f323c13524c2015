"""Asks EPANET for a model's pumps, valves, tanks, controls and rules, and converts them to SI.

The docstring of `ringmain.hydraulics.valves` lists the steps to add a type of valve.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.core.units import FOOT, Units
from ringmain.epanet.project import Count, LinkValue, NodeValue, Option, Project, Time, open_project
from ringmain.model.network import Network
from ringmain.model.physics import (
    ACTIVE,
    CLOSED,
    DEMAND,
    FCV,
    FLOW,
    GPV,
    GRADE,
    HEAD,
    LEVEL,
    NO_NODE,
    NO_STATUS,
    OPEN,
    PBV,
    PIPE,
    PRESSURE,
    PRV,
    PSV,
    PUMP,
    SETTING,
    WHOLE_SYSTEM,
    Action,
    Control,
    Physics,
    Premise,
    Rule,
    Tank,
)

# The dimension of a link's setting, by its type. Any other setting is a pure number.
_SETTING_DIMENSIONS = {PRV: "pressure", PSV: "pressure", PBV: "pressure", FCV: "flow"}

# The dimension of a premise's variable. The others are settings, statuses, or times in seconds.
_VARIABLE_DIMENSIONS = {
    DEMAND: "flow",
    FLOW: "flow",
    PRESSURE: "pressure",
    HEAD: "length",
    GRADE: "length",
    LEVEL: "length",
}

_HORSEPOWER = 8.814 * FOOT**4  # as head times flow of water
_KILOWATT = _HORSEPOWER / 0.7457
_WATER_VISCOSITY = 1.1e-5 * FOOT**2
_LEAK_PER_AREA = 4.8149766e-6 * math.sqrt(FOOT)  # 0.6 times the root of 2g, for an area in mm²
_PREMISE_MARGIN = 1e-3  # in the model's units

# The toolkit's codes
_INITIAL_STATUSES = (CLOSED, OPEN, ACTIVE)
_NO_SETTING = 1e10  # the size of the setting in an action that gives a status
_SYSTEM_OBJECT = 8
_OR_OPERATOR = 3

# Patterns in the tidied text of a model, in which link i is called Li
_CONTROL_ORDER = re.compile(r"^LINK L\d+ (\S+) (?:AT|IF) ", re.MULTILINE)
_ACTIONS_OF_A_RULE = re.compile(r"^THEN .*\n(?:(?:AND|ELSE) .*\n)*", re.MULTILINE)
_ACTION_ORDER = re.compile(
    r"^(?:THEN|ELSE|AND) \w+ L\d+ (?:STATUS|SETTING) IS (\S+)$", re.MULTILINE
)


def read_physics(network: Network) -> Physics:
    """Return what a hydraulic solver needs to know of a network beyond its layout."""
    units = network.units
    with open_project(network.text.engine) as project:
        types = project.link_types(len(network.links))
        setting_units = units_of_settings(units, types)
        status_codes = project.link_values(LinkValue.INITIAL_STATUS).astype(int)
        status = np.array(_INITIAL_STATUSES)[status_codes]
        has_setting = (types == PUMP) | ((status == ACTIVE) & (types != GPV))
        setting = project.link_values(LinkValue.INITIAL_SETTING) * setting_units

        emitter_exponent = project.call("getoption", Option.EMITTER_EXPONENT)
        emitter = project.node_values(NodeValue.EMITTER) * units.size("flow")

        # A tank without a diameter has a fixed head, as a reservoir has.
        level_moves = project.node_values(NodeValue.TANK_DIAMETER) > 0
        is_reservoir = (network.nodes.kind != "junction") & ~level_moves
        node_pattern = project.node_values(NodeValue.PATTERN).astype(np.int64)
        level = project.node_values(NodeValue.LEVEL) * units.size("length")
        tank_nodes = np.flatnonzero(level_moves).tolist()

        return Physics(
            link_type=types,
            roughness=_read_roughness(project, network),
            minor_loss=project.link_values(LinkValue.MINOR_LOSS),
            status=status,
            setting=np.where(has_setting, setting, np.nan),
            speed_pattern=project.link_values(LinkValue.PATTERN).astype(np.int64),
            power=_pump_power(network),
            curves=_link_curves(project, units),
            leak=_read_leaks(project, network),
            emitter=emitter / emitter_pressure_unit(units) ** emitter_exponent,
            emitter_exponent=emitter_exponent,
            emitter_backflow=bool(project.call("getoption", Option.EMITTER_BACKFLOW)),
            head_pattern=np.where(is_reservoir, node_pattern, 0),
            fixed_head=network.nodes.elevation + level,
            tanks=tuple(_read_tank(project, network, node) for node in tank_nodes),
            controls=_read_controls(project, network, types, setting_units),
            rules=_read_rules(project, network, types, setting_units),
            viscosity=project.call("getoption", Option.VISCOSITY) * _WATER_VISCOSITY,
            hydraulic_step=project.call("gettimeparam", Time.HYDRAULIC_STEP),
            report_step=project.call("gettimeparam", Time.REPORT_STEP),
            rule_step=project.call("gettimeparam", Time.RULE_STEP),
        )


def emitter_pressure_unit(units: Units) -> float:
    """Return the size of the metre or psi in which emitters are stated, whatever the model uses."""
    return units.size("pressure", "m" if units.metric else "psi")


def units_of_settings(units: Units, types: Ints) -> Floats:
    """Return the size in SI of the unit of each link's setting."""
    sizes = np.ones(len(types))
    for link_type, dimension in _SETTING_DIMENSIONS.items():
        sizes[types == link_type] = units.size(dimension)
    return sizes


def _read_roughness(project: Project, network: Network) -> Floats:
    roughness = project.link_values(LinkValue.ROUGHNESS)
    if network.headloss == "Darcy-Weisbach":  # in millimetres, or thousandths of a foot
        return roughness * (1e-3 * network.units.size("length"))
    return roughness


def _pump_power(network: Network) -> Floats:
    """Return head times flow for each constant-power pump, and zero for other links."""
    power = np.zeros(len(network.links))
    for link, stated in network.text.pump_power.items():
        power[link] = stated
    return power * (_KILOWATT if network.units.metric else _HORSEPOWER)


def _read_leaks(project: Project, network: Network) -> Floats:
    """Return the two leak coefficients of each pipe. EPANET's are per 100 units of length."""
    hundreds = np.nan_to_num(network.links.length) / network.units.size("length") / 100
    area = project.link_values(LinkValue.LEAK_AREA) * hundreds
    expansion = project.link_values(LinkValue.LEAK_EXPANSION) * hundreds
    return np.column_stack([area, expansion]) * _LEAK_PER_AREA


def _read_curve(project: Project, number: int) -> Floats:
    """Return a curve's points as rows, in the model's units."""
    points = range(1, project.call("getcurvelen", number) + 1)
    return np.array([project.call("getcurvevalue", number, point) for point in points])


def _link_curves(project: Project, units: Units) -> dict[int, Floats]:
    """Return the curve of each pump or valve that has one."""
    flow_and_head = (units.size("flow"), units.size("length"))
    percentages = (1.0, 1.0)
    axis_units = {
        LinkValue.HEAD_CURVE: flow_and_head,
        LinkValue.GPV_CURVE: flow_and_head,
        LinkValue.PCV_CURVE: percentages,
    }
    curves = {}
    for kind_of_curve, sizes in axis_units.items():
        numbers = project.link_values(kind_of_curve).astype(int)
        for link in np.flatnonzero(numbers > 0).tolist():
            curves[link] = _read_curve(project, int(numbers[link])) * sizes
    return curves


def _read_tank(project: Project, network: Network, node: int) -> Tank:
    def value(what: NodeValue) -> float:
        return float(project.call("getnodevalue", node + 1, what))

    length_unit = network.units.size("length")
    floor = network.nodes.elevation[node]
    low = floor + value(NodeValue.MIN_LEVEL) * length_unit
    high = floor + value(NodeValue.MAX_LEVEL) * length_unit
    curve_number = int(value(NodeValue.VOLUME_CURVE))
    if curve_number:
        curve = _read_curve(project, curve_number) * (length_unit, length_unit**3) + (floor, 0)
    else:
        # A cylinder far taller than the tank, since a control may name a level beyond its limits.
        depths = np.array([-1.0, high - low + 1.0]) * 100
        diameter = value(NodeValue.TANK_DIAMETER) * length_unit
        curve = np.column_stack([low + depths, depths * math.pi / 4 * diameter**2])
    return Tank(node, low, high, bool(value(NodeValue.OVERFLOWS)), curve)


def _read_controls(
    project: Project, network: Network, types: Ints, setting_units: Floats
) -> tuple[Control, ...]:
    # The toolkit does not tell whether a control opens or closes a general-purpose valve.
    written_orders = _CONTROL_ORDER.findall(network.text.engine)
    numbers = range(1, project.call("getcount", Count.CONTROLS) + 1)
    controls = []
    for number, written in zip(numbers, written_orders, strict=True):
        kind, link_number, setting, node_number, threshold = project.call("getcontrol", number)
        link = link_number - 1
        if types[link] == PUMP:
            status = OPEN if setting > 0 else CLOSED
        elif types[link] == PIPE:
            status = OPEN if setting > 0 else CLOSED
            setting = math.nan
        elif written in ("OPEN", "CLOSED"):
            status = OPEN if written == "OPEN" else CLOSED
            setting = math.nan
        else:
            status = ACTIVE
            setting *= setting_units[link]

        node = NO_NODE
        if node_number > 0:  # the threshold is a junction's pressure or a tank's level
            node = node_number - 1
            dimension = "pressure" if network.nodes.kind[node] == "junction" else "length"
            threshold = network.nodes.elevation[node] + threshold * network.units.size(dimension)
        controls.append(Control(kind, link, status, setting, node, threshold))
    return tuple(controls)


def _read_rules(
    project: Project, network: Network, types: Ints, setting_units: Floats
) -> tuple[Rule, ...]:
    """Return the rules that are enabled."""
    constants = _constant_settings(project, network, types)
    written_orders = _written_actions(network.text.engine)

    def read_actions(getter: str, rule: int, count: int) -> tuple[Action, ...]:
        actions = []
        for number in range(1, count + 1):
            link_number, status, setting = project.call(getter, rule, number)
            link = link_number - 1
            written = next(written_orders)
            if abs(setting) == _NO_SETTING:
                actions.append(Action(link, status, math.nan))
            else:
                actions.append(Action(link, NO_STATUS, float(written) * setting_units[link]))
        return tuple(actions)

    rules = []
    for rule in range(1, project.call("getcount", Count.RULES) + 1):
        premise_count, then_count, else_count, priority = project.call("getrule", rule)
        premises = tuple(
            _read_premise(project, network.units, setting_units, constants, rule, number)
            for number in range(1, premise_count + 1)
        )
        # A disabled rule's actions are read too, to keep in step with the text.
        then = read_actions("getthenaction", rule, then_count)
        otherwise = read_actions("getelseaction", rule, else_count)
        if project.call("getruleenabled", rule):
            rules.append(Rule(premises, then, otherwise, priority))
    return tuple(rules)


def _constant_settings(project: Project, network: Network, types: Ints) -> Floats:
    """Return what EPANET's rules take as the setting of a link that has none; 0 for the others.

    That is a pipe's roughness, in feet under Darcy-Weisbach, or the number of a GPV's curve.
    """
    roughness = _read_roughness(project, network)
    if network.headloss == "Darcy-Weisbach":
        roughness = roughness / FOOT
    curve_number = project.link_values(LinkValue.GPV_CURVE)
    return np.select([types <= PIPE, types == GPV], [roughness, curve_number])


def _written_actions(text: str) -> Iterator[str]:
    """Yield the status or setting of every action of every rule, as the model's text has it.

    The bindings cut an action's setting to a whole number. Each rule is searched from its THEN on,
    since a premise about a link reads just like an action.
    """
    for actions in _ACTIONS_OF_A_RULE.findall(text):
        yield from _ACTION_ORDER.findall(actions)


def _read_premise(
    project: Project, units: Units, setting_units: Floats, constants: Floats, rule: int, number: int
) -> Premise:
    fields = project.call("getpremise", rule, number)
    operator, object_type, subject_number, variable, relation, status, value = fields
    subject = WHOLE_SYSTEM if object_type == _SYSTEM_OBJECT else subject_number - 1
    if variable == SETTING:
        unit = setting_units[subject]
        value -= constants[subject]
    else:
        unit = units.size(_VARIABLE_DIMENSIONS.get(variable, ""))
    return Premise(
        is_or=operator == _OR_OPERATOR,
        variable=variable,
        subject=subject,
        relation=relation,
        status=status,
        value=value * unit,
        margin=_PREMISE_MARGIN * unit,
    )
