"""How far a state is from the equations of the EPANET manual, whoever solved it.

None of Ringmain's code is used. It covers what the public models hold: Hazen-Williams and
Darcy-Weisbach pipes, pumps, and regulating valves.
"""

import math
from typing import NamedTuple

import numpy as np

from epanet_loop import CHECK_VALVE, ELEVATION, FULL_DEMAND, PIPE, POWER, PUMP

FOOT, STILL = 0.3048, 1e-6  # m, m³/s
PRV, PSV, PBV, FCV, TCV = range(3, 8)
DIAMETER, LENGTH, ROUGHNESS, MINOR_LOSS, SETTING, INNER_STATUS, HEAD_CURVE = 0, 1, 2, 3, 12, 16, 19
HELD_BY_TANK, CLOSED = 1, 2
# With no way out, a constant-power pump has no solution, and any lift past this will do.
MOST_LIFT = 1000.0  # m


class Residuals(NamedTuple):
    head: float  # the largest error in a link's law, in metres
    link: str  # where that is
    # The errors in delivery and in mass balance at all junctions, as a share of the demand
    water: float


def residuals(model, state, pressure=20.0):
    """Return the errors of a state.

    `model` is an `Epanet` that has been solved for the same outage, and tells which links are
    ordered shut.
    """
    head = np.array([state["head"][name] for name in model.nodes])
    flow = np.array([state["flow"][name] for name in model.links])
    delivered = np.array([state["delivered"][name] for name in model.nodes])
    start, end = (np.array([model.all("getlinknodes", k + 1) for k in range(len(flow))]) - 1).T
    floor = model.node_values(ELEVATION) * model.length_unit
    junction = np.array([model("getnodetype", k + 1) == 0 for k in range(len(head))])

    required = model.node_values(FULL_DEMAND) * model.flow_unit * junction
    share = np.sqrt(np.nan_to_num((head - floor) / pressure).clip(0, 1))
    delivery = np.where(required > 0, np.abs(delivered - required * share), 0)
    # What an emitter or a leak takes is not known here.
    outlets = (model.node_values(3) > 0) | (model.node_values(30) > 0)
    inflow = np.bincount(end, flow, len(head)) - np.bincount(start, flow, len(head))
    balance = np.abs(inflow - delivered) * junction * ~outlets
    laws = [
        _link_error(
            model, k + 1, flow[k], head[start[k]], head[end[k]], floor[start[k]], floor[end[k]]
        )
        for k in range(len(flow))
    ]
    laws = np.nan_to_num(laws, posinf=math.inf)  # a cut-off node has no head
    return Residuals(
        laws.max(), model.links[laws.argmax()], (delivery + balance).sum() / required.clip(0).sum()
    )


def _link_error(model, link, flow, upstream, downstream, upstream_floor, downstream_floor):
    kind, status, setting = (
        model.types[link - 1],
        *(model("getlinkvalue", link, v) for v in (INNER_STATUS, SETTING)),
    )
    regulates = kind in (PRV, PSV) and setting != 0
    shut = status == CLOSED and kind != CHECK_VALVE and not regulates
    if shut or (status == HELD_BY_TANK and _meets_tank(model, link)):
        return math.inf if abs(flow) > 100 * STILL else 0.0
    if kind == PUMP and model("getlinkvalue", link, POWER) and downstream - upstream > MOST_LIFT:
        return 0.0
    excess = (
        upstream - downstream - _loss(model, link, flow, setting)
    )  # positive if more could flow
    if regulates:
        margin = (
            downstream_floor + setting - downstream
            if kind == PRV
            else upstream - upstream_floor - setting
        )
        excess = min(excess, margin)
    elif kind == FCV and setting and flow > setting * model.flow_unit - STILL:
        return max(-excess, 0.0)
    one_way = regulates or kind in (CHECK_VALVE, PUMP)
    if one_way and flow < -100 * STILL:
        return math.inf
    return max(excess, 0.0) if one_way and flow < STILL else abs(excess)


def _meets_tank(model, link):
    return any(model("getnodetype", node) == 2 for node in model.all("getlinknodes", link))


def _loss(model, link, flow, setting):
    kind, metric = model.types[link - 1], model.length_unit == 1
    diameter, length, roughness, minor = (
        model("getlinkvalue", link, v) for v in (DIAMETER, LENGTH, ROUGHNESS, MINOR_LOSS)
    )
    if kind == PUMP:
        return -_lift(model, link, max(flow, 0) / setting) * setting**2
    diameter, length = diameter * (1e-3 if metric else 0.0254), length * model.length_unit
    minor = setting if kind == TCV and setting else minor
    lost = 0.02517 / FOOT * minor * flow**2 / diameter**4
    if kind == PBV and setting:
        return max(setting, math.copysign(lost, flow))
    if kind <= PIPE and model("getoption", 7) == 0:
        lost += 10.66683 * length * abs(flow / roughness) ** 1.852 / diameter**4.871
    elif kind <= PIPE and flow:
        speed = abs(flow) / (math.pi / 4 * diameter**2)
        reynolds = speed * diameter / (1.1e-5 * FOOT**2 * model("getoption", 13))
        turbulent = (
            0.25
            / math.log10(
                roughness * 1e-3 * model.length_unit / diameter / 3.7
                + 5.74 / max(reynolds, 4000) ** 0.9
            )
            ** 2
        )
        factor = (
            64 / reynolds
            if reynolds < 2000
            else np.interp(reynolds, (2000, 4000), (0.032, turbulent))
        )
        lost += factor * length / diameter * speed**2 / (2 * 32.2 * FOOT)
    return math.copysign(lost, flow)


def _lift(model, link, flow):
    """At full speed."""
    if power := model("getlinkvalue", link, POWER):
        return min(8.814 * FOOT**4 * power / max(flow, 1e-12), MOST_LIFT)
    curve = int(model("getlinkvalue", link, HEAD_CURVE))
    points = [model.all("getcurvevalue", curve, k + 1) for k in range(model("getcurvelen", curve))]
    flows, heads = (np.array(points) * (model.flow_unit, model.length_unit)).T
    if len(points) == 1:
        return heads[0] * (4 - (flow / flows[0]) ** 2) / 3
    if len(points) == 3 and flows[0] == 0:
        exponent = math.log((heads[0] - heads[2]) / (heads[0] - heads[1])) / math.log(
            flows[2] / flows[1]
        )
        return heads[0] - (heads[0] - heads[1]) * (flow / flows[1]) ** exponent
    beyond = max(flow - flows[-1], 0) * (heads[-1] - heads[-2]) / (flows[-1] - flows[-2])
    return np.interp(flow, flows, heads) + beyond
