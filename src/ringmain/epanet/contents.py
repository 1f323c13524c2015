"""Asks EPANET what a tidied model means, and converts the answer to SI."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import without_noise
from ringmain.core.units import FLOW_UNITS, PRESSURE_UNITS, Units
from ringmain.epanet.project import Count, LinkValue, NodeValue, Option, Project, Time, open_project
from ringmain.model.network import Demands, Links, Nodes
from ringmain.model.physics import CHECK_VALVE, FCV, PIPE, PRV, PSV, PUMP

_HEADLOSS = ("Hazen-Williams", "Darcy-Weisbach", "Chezy-Manning")


class Contents(NamedTuple):
    units: Units
    nodes: Nodes
    links: Links
    demands: Demands
    headloss: str
    duration: int
    start_clock: int
    required_pressure: float | None


def read_contents(
    engine_text: str,
    node_ids: tuple[str, ...],
    link_ids: tuple[str, ...],
    link_tags: tuple[str, ...],
) -> Contents:
    with open_project(engine_text) as project:
        call = project.call
        units = Units(
            flow=list(FLOW_UNITS)[call("getflowunits")],
            pressure=list(PRESSURE_UNITS)[int(call("getoption", Option.PRESSURE_UNITS))],
            specific_gravity=call("getoption", Option.SPECIFIC_GRAVITY),
        )
        node_types = [call("getnodetype", i + 1) for i in range(len(node_ids))]
        elevation = without_noise(project.node_values(NodeValue.ELEVATION) * units.size("length"))
        pressure_driven, _, required, _ = call("getdemandmodel")
        return Contents(
            units=units,
            nodes=Nodes(
                node_ids, np.array(["junction", "reservoir", "tank"])[node_types], elevation
            ),
            links=_links(project, units, link_ids, link_tags),
            demands=_demands(project, units, junctions=node_types.count(0)),
            headloss=_HEADLOSS[int(call("getoption", Option.HEADLOSS))],
            duration=call("gettimeparam", Time.DURATION),
            start_clock=call("gettimeparam", Time.START_CLOCK),
            required_pressure=float(f"{required * units.size('pressure'):.13g}")
            if pressure_driven
            else None,
        )


def _links(project: Project, units: Units, ids: tuple[str, ...], tags: tuple[str, ...]) -> Links:
    types = np.array([project.call("getlinktype", i + 1) for i in range(len(ids))])
    ends = (
        np.array([project.call("getlinknodes", i + 1) for i in range(len(ids))], dtype=np.int64) - 1
    )
    length = without_noise(project.link_values(LinkValue.LENGTH) * units.size("length"))
    diameter = without_noise(project.link_values(LinkValue.DIAMETER) * units.size("diameter"))
    return Links(
        ids=ids,
        kind=np.select([types <= PIPE, types == PUMP], ["pipe", "pump"], "valve"),
        start=ends[:, 0].copy(),
        end=ends[:, 1].copy(),
        length=np.where(types <= PIPE, length, np.nan),
        diameter=np.where(types == PUMP, np.nan, diameter),
        one_way=np.isin(types, [CHECK_VALVE, PUMP, PRV, PSV, FCV]),
        closed=project.link_values(LinkValue.INITIAL_STATUS) == 0,
        tag=tags,
    )


def _demands(project: Project, units: Units, junctions: int) -> Demands:
    call = project.call
    default = int(call("getoption", Option.DEFAULT_PATTERN))
    categories = [
        (i, k + 1) for i in range(1, junctions + 1) for k in range(call("getnumdemands", i))
    ]
    base = np.array([call("getbasedemand", *category) for category in categories])
    patterns = [
        np.array([call("getpatternvalue", i, k + 1) for k in range(call("getpatternlen", i))])
        for i in range(1, call("getcount", Count.PATTERNS) + 1)
    ]
    return Demands(
        node=np.array([i - 1 for i, _ in categories], dtype=np.int64),
        base=without_noise(base * call("getoption", Option.DEMAND_MULTIPLIER) * units.size("flow")),
        pattern=np.array(
            [call("getdemandpattern", *category) or default for category in categories], int
        ),
        patterns=(np.ones(1), *patterns),
        pattern_start=call("gettimeparam", Time.PATTERN_START),
        pattern_step=call("gettimeparam", Time.PATTERN_STEP),
    )
