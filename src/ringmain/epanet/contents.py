"""Asks EPANET for the nodes, links and demands of a tidied model, and converts them to SI."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, without_noise
from ringmain.core.units import FLOW_UNITS, PRESSURE_UNITS, Units
from ringmain.epanet.project import Count, LinkValue, NodeValue, Option, Project, Time, open_project
from ringmain.model.network import Demands, Links, Nodes
from ringmain.model.physics import CHECK_VALVE, FCV, PIPE, PRV, PSV, PUMP

# These two are in the order of the toolkit's codes.
_HEADLOSS_FORMULAS = ("Hazen-Williams", "Darcy-Weisbach", "Chezy-Manning")
_NODE_KINDS = ("junction", "reservoir", "tank")

_ONE_WAY_TYPES = (CHECK_VALVE, PUMP, PRV, PSV, FCV)

# EPANET writes 0.1 of the file's unit if no required pressure was set, and so does WNTR.
_UNSET_REQUIRED_PRESSURE = 0.1


class DemandModel(NamedTuple):
    """A model's own law of demand. The settings of one that is demand-driven count for nothing."""

    is_pressure_driven: bool
    zero_pressure: float = 0.0
    required_pressure: float | None = None
    exponent: float = 0.5


class Contents(NamedTuple):
    """The parts of a `Network` that EPANET reads."""

    units: Units
    nodes: Nodes
    links: Links
    demands: Demands
    headloss: str
    duration: int
    start_clock: int
    demand_model: DemandModel


def read_contents(
    engine_text: str,
    node_ids: tuple[str, ...],
    link_ids: tuple[str, ...],
    link_tags: tuple[str, ...],
) -> Contents:
    """Read a model whose text has aliases for IDs, and give its elements the user's IDs and tags.

    Raises `EpanetError` if EPANET refuses the model.
    """
    with open_project(engine_text) as project:
        units = _read_units(project)
        nodes = _read_nodes(project, units, node_ids)
        junctions = int(np.sum(nodes.kind == "junction"))
        return Contents(
            units=units,
            nodes=nodes,
            links=_read_links(project, units, link_ids, link_tags),
            demands=_read_demands(project, units, junctions),
            headloss=_HEADLOSS_FORMULAS[int(project.call("getoption", Option.HEADLOSS))],
            duration=project.call("gettimeparam", Time.DURATION),
            start_clock=project.call("gettimeparam", Time.START_CLOCK),
            demand_model=_read_demand_model(project, units),
        )


def _read_units(project: Project) -> Units:
    flow_code = project.call("getflowunits")
    pressure_code = int(project.call("getoption", Option.PRESSURE_UNITS))
    return Units(
        flow=list(FLOW_UNITS)[flow_code],
        pressure=list(PRESSURE_UNITS)[pressure_code],
        specific_gravity=project.call("getoption", Option.SPECIFIC_GRAVITY),
    )


def _read_demand_model(project: Project, units: Units) -> DemandModel:
    is_pressure_driven, minimum, required, exponent = project.call("getdemandmodel")
    if not is_pressure_driven:
        return DemandModel(is_pressure_driven=False)
    size = units.size("pressure")
    values = without_noise(np.array([minimum * size, required * size, exponent, required]))
    zero_pressure, required_pressure, exponent, as_written = values.tolist()
    is_set = as_written > _UNSET_REQUIRED_PRESSURE
    return DemandModel(True, zero_pressure, required_pressure if is_set else None, exponent)


def _read_nodes(project: Project, units: Units, ids: tuple[str, ...]) -> Nodes:
    types = [project.call("getnodetype", number) for number in range(1, len(ids) + 1)]
    elevation = project.node_values(NodeValue.ELEVATION) * units.size("length")
    return Nodes(ids=ids, kind=np.array(_NODE_KINDS)[types], elevation=without_noise(elevation))


def _read_links(
    project: Project, units: Units, ids: tuple[str, ...], tags: tuple[str, ...]
) -> Links:
    types = project.link_types(len(ids))
    is_pipe = np.isin(types, (PIPE, CHECK_VALVE))
    is_pump = types == PUMP
    node_numbers = [project.call("getlinknodes", number) for number in range(1, len(ids) + 1)]
    ends = np.array(node_numbers, dtype=np.int64) - 1
    length = without_noise(project.link_values(LinkValue.LENGTH) * units.size("length"))
    diameter = without_noise(project.link_values(LinkValue.DIAMETER) * units.size("diameter"))
    return Links(
        ids=ids,
        kind=np.select([is_pipe, is_pump], ["pipe", "pump"], "valve"),
        start=ends[:, 0].copy(),
        end=ends[:, 1].copy(),
        length=np.where(is_pipe, length, np.nan),
        diameter=np.where(is_pump, np.nan, diameter),
        one_way=np.isin(types, _ONE_WAY_TYPES),
        closed=project.link_values(LinkValue.INITIAL_STATUS) == 0,
        tag=tags,
    )


def _read_demands(project: Project, units: Units, junctions: int) -> Demands:
    """Read every demand category, with the multiplier and the default pattern applied."""
    default_pattern = int(project.call("getoption", Option.DEFAULT_PATTERN))
    nodes = []
    base_demands = []
    pattern_numbers = []
    for number in range(1, junctions + 1):
        for category in range(1, project.call("getnumdemands", number) + 1):
            nodes.append(number - 1)
            base_demands.append(project.call("getbasedemand", number, category))
            own_pattern = project.call("getdemandpattern", number, category)  # 0 for none
            pattern_numbers.append(own_pattern or default_pattern)

    # With a constant pattern first, EPANET's number of a pattern is its index.
    patterns = [np.ones(1)]
    for number in range(1, project.call("getcount", Count.PATTERNS) + 1):
        patterns.append(_read_pattern(project, number))

    multiplier = project.call("getoption", Option.DEMAND_MULTIPLIER)
    return Demands(
        node=np.array(nodes, dtype=np.int64),
        base=without_noise(np.array(base_demands) * multiplier * units.size("flow")),
        pattern=np.array(pattern_numbers, int),
        patterns=tuple(patterns),
        pattern_start=project.call("gettimeparam", Time.PATTERN_START),
        pattern_step=project.call("gettimeparam", Time.PATTERN_STEP),
    )


def _read_pattern(project: Project, number: int) -> Floats:
    periods = range(1, project.call("getpatternlen", number) + 1)
    return np.array([project.call("getpatternvalue", number, period) for period in periods])
