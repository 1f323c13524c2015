"""Builds the kernels' records from a network and its physics."""

from __future__ import annotations

import math

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.core.units import FOOT
from ringmain.hydraulics import records as kinds
from ringmain.hydraulics.connectivity import Search
from ringmain.hydraulics.interior import BARRIER
from ringmain.hydraulics.laws import CONSTANT_POWER, DARCY, LAW, POINT, PUMP_CURVE
from ringmain.hydraulics.linear import analyse, new_factors
from ringmain.hydraulics.records import Clock, Condition, Operations, Plant
from ringmain.hydraulics.system import LINE, SPAN, System
from ringmain.model import physics as ph
from ringmain.model.network import Network
from ringmain.runtime.kernels import Records, records

_TYPICAL_SPEED = 0.3  # m/s
_DEMAND_DRIVEN = -10_000.0  # m; demands are met at any pressure down to about this


class _Points:
    """All curves, in one array."""

    def __init__(self) -> None:
        self.rows: list[tuple[float, float]] = []

    def add(self, curve: Floats) -> tuple[int, int]:
        self.rows += map(tuple, curve.tolist())
        return len(self.rows) - len(curve), len(self.rows)


def assemble(
    network: Network,
    physics: ph.Physics,
    service_pressure: float | None,
    tolerance: float,
    bursts: bool,
) -> tuple[Plant, Condition]:
    """The plant, and its condition before time zero. The START job has yet to complete the laws."""
    size, demands, points = len(network.nodes), network.demands, _Points()
    junctions = int(np.sum(network.nodes.kind == "junction"))
    nodes, categories, outlets, emitters = _nodes(network, physics, junctions, bursts)
    start = np.concatenate([network.links.start, outlets])
    end = np.concatenate([network.links.end, np.full(len(outlets), size)])
    laws = records(LAW, len(start))
    links = _links(network, physics, junctions, laws, points)
    for name, values in (
        ("resistance", physics.emitter[start[emitters]]),
        ("exponent", physics.emitter_exponent),
        ("offset", network.nodes.elevation[start[emitters]]),
        ("low", -np.inf if physics.emitter_backflow else 0.0),
    ):
        laws[name][emitters] = values
    stores, volume = _stores(physics, junctions, points)
    plant = Plant(
        nodes=nodes,
        links=links,
        stores=stores,
        categories=categories,
        first_factor=np.cumsum([0, *map(len, demands.patterns)]),
        pattern_factors=np.concatenate(demands.patterns),
        operations=_operations(network, physics, junctions),
        clock=Clock(
            network.start_clock, demands.pattern_start, demands.pattern_step, physics.hydraulic_step,
            physics.report_step, max(physics.rule_step, 1),
        ),
        sparsity=analyse(junctions, size + 1, start, end),
        least_pressure=_DEMAND_DRIVEN if service_pressure is None else 0.0,
        pressure_range=float(service_pressure or 100.0),
    )  # fmt: skip
    factors = new_factors(plant.sparsity)
    system = System(
        laws=laws,
        lines=records(LINE, len(start)),
        spans=records(SPAN, start=start, end=end, least=-np.inf, most=np.inf),
        points=np.array(points.rows, POINT),
        head=np.concatenate(
            [network.nodes.elevation[:junctions] + plant.pressure_range, stores["head"], [0.0]]
        ),
        flow=np.zeros(len(start)),
        inflow=np.zeros(size + 1),
        wet=(np.arange(size + 1) >= junctions).astype(np.uint8),
        rank=plant.sparsity.rank,
        stale=factors.stale,
        touched=np.zeros(len(start), np.uint8),
        tolerance=tolerance,
    )
    can_feed = [demands.patterns[pattern].min() < 0 for pattern in range(len(demands.patterns))]
    feeding = np.unique(
        demands.node[
            (demands.base < 0) | ((demands.base > 0) & np.array(can_feed)[demands.pattern])
        ]
    )
    inflows = nodes["demand"][feeding].astype(np.int64)
    search = Search(
        np.full(size + 1, -1, np.int32), np.zeros(size, np.int64), np.zeros(size, np.int64), inflows
    )
    switches = records(
        kinds.SWITCH, setting=physics.setting, status=physics.status, seen=physics.status
    )
    barriers = records(BARRIER, len(start))
    return plant, Condition(
        system, factors, search, barriers, switches, volume, np.ones(len(demands.patterns))
    )


def _nodes(
    network: Network, physics: ph.Physics, junctions: int, bursts: bool
) -> tuple[Records, Records, Ints, Ints]:
    """Also the demand categories, the junction of each outlet, and the branches that are emitters."""
    demands, links, size = network.demands, network.links, len(network.nodes)
    used = np.flatnonzero(demands.base)
    drawing, emitting = np.unique(demands.node[used]), np.flatnonzero(physics.emitter > 0)
    leaky = physics.leak.any(axis=1)
    leaking = np.unique([links.start[leaky], links.end[leaky]])
    leaking = leaking[leaking < junctions]
    bounds = np.searchsorted(demands.node[used], np.arange(size + 1))
    nodes = records(
        kinds.NODE, elevation=network.nodes.elevation, demand=-1, leak=-1, burst=-1, first_category=bounds[:-1],
        last_category=bounds[1:],
    )  # fmt: skip
    nodes["demand"][drawing] = len(links) + np.arange(len(drawing))
    nodes["leak"][leaking] = len(links) + len(drawing) + len(emitting) + 2 * np.arange(len(leaking))
    categories = records(kinds.CATEGORY, base=demands.base[used], pattern=demands.pattern[used])
    outlets = np.concatenate([drawing, emitting, np.repeat(leaking, 2)])
    if bursts:
        nodes["burst"][:junctions] = len(links) + len(outlets) + np.arange(junctions)
        outlets = np.append(outlets, np.arange(junctions))
    return nodes, categories, outlets, len(links) + len(drawing) + np.arange(len(emitting))


def pipe_resistance(network: Network, roughness: Floats) -> tuple[Floats, float]:
    """EPANET's formulas, which it states in feet, and the exponent of the flow."""
    length, diameter = network.links.length / FOOT, network.links.diameter / FOOT
    area, roughness = (
        math.pi / 4 * diameter**2,
        np.where(network.links.kind == "pipe", roughness, np.nan),
    )
    if network.headloss == "Hazen-Williams":
        resistance, exponent = 4.727 * length / roughness**1.852 / diameter**4.871, 1.852
    elif network.headloss == "Darcy-Weisbach":
        resistance, exponent = length / (2 * 32.2 * diameter * area**2), 2.0
    else:
        resistance, exponent = (
            (roughness / (1.49 * area)) ** 2 * (diameter / 4) ** -1.333 * length,
            2.0,
        )
    return resistance * FOOT ** (1 - 3 * exponent), exponent


def _links(
    network: Network, physics: ph.Physics, junctions: int, laws: Records, points: _Points
) -> Records:
    """The links' records. Fills in the parts of their laws that never change."""
    diameter, types, laws = network.links.diameter, physics.link_type, laws[: len(network.links)]
    resistance, exponent = pipe_resistance(network, physics.roughness)
    minor_unit = 0.02517 / FOOT / diameter**4
    leaking_ends = np.maximum(
        np.sum([network.links.start < junctions, network.links.end < junctions], axis=0), 1
    )
    links = records(
        kinds.LINK, type=types, resistance=resistance, exponent=exponent, minor=physics.minor_loss * minor_unit,
        minor_unit=minor_unit, leak_fixed=physics.leak[:, 0] / leaking_ends,
        leak_growing=physics.leak[:, 1] / leaking_ends, pattern=physics.speed_pattern,
        typical=_TYPICAL_SPEED * math.pi / 4 * np.minimum(diameter, 1.0) ** 2,
    )  # fmt: skip
    if network.headloss == "Darcy-Weisbach":
        laws["shape"][types <= ph.PIPE] = DARCY
        laws["roughness"], laws["viscous"] = (
            physics.roughness / diameter,
            physics.viscosity * diameter,
        )
    for index in np.flatnonzero(np.isin(types, (ph.PUMP, ph.GPV, ph.PCV))).tolist():
        link, law, curve = links[index], laws[index], physics.curves.get(index)
        if types[index] == ph.PUMP:
            _pump(link, law, curve, physics.power[index])
        elif types[index] == ph.PCV:
            curve = _opening_curve(curve)
        if curve is not None:
            law["first"], law["last"] = points.add(curve)
    laws["typical"] = links["typical"]
    return links


def _pump(link: np.void, law: np.void, curve: Floats | None, power: float) -> None:
    """One point, or three that start at zero flow, stand for a power function. Others are joined by lines."""
    if curve is None:
        law["shape"], link["resistance"], link["typical"] = CONSTANT_POWER, power, power / 50
        return
    if len(curve) == 1:
        curve = np.array([(0, 1.33334), (1, 1), (2, 0)]) * curve
    if len(curve) != 3 or curve[0, 0] != 0:
        law["shape"], link["typical"] = PUMP_CURVE, (max(curve[0, 0], 0) + curve[-1, 0]) / 2
        return
    flow, fall = curve[1:, 0], curve[0, 1] - curve[1:, 1]
    link["exponent"] = math.log(fall[1] / fall[0]) / math.log(flow[1] / flow[0])
    link["shutoff"], link["resistance"], link["typical"] = (
        curve[0, 1],
        fall[0] / flow[0] ** link["exponent"],
        flow[0],
    )


def _opening_curve(curve: Floats | None) -> Floats:
    """A positional valve's curve over its whole range. Past its last point, EPANET follows the line from (1, 1)."""
    if curve is None:
        return np.array([(0.0, 0.0), (100.0, 100.0)])
    x, y = curve[-1]
    before = [(0.0, 0.0)] if curve[0, 0] > 0 else []
    after = [(100.0, y + (100 - x) * (y - 1) / ((x - 1) or 1))] if x < 100 else []
    return np.array([*before, *curve, *after])


def _stores(physics: ph.Physics, junctions: int, points: _Points) -> tuple[Records, Floats]:
    stores = records(
        kinds.STORE, head=physics.fixed_head[junctions:], pattern=physics.head_pattern[junctions:]
    )
    volume = np.zeros(len(stores))
    for tank in physics.tanks:
        store = stores[tank.node - junctions]
        store["moves"], store["overflows"] = True, tank.overflows
        store["first"], store["middle"] = points.add(tank.curve)
        rising = np.unique(tank.curve[:, 1], return_index=True)[1]
        store["last"] = points.add(tank.curve[rising, ::-1])[1]
        levels = np.interp([tank.low, tank.high, store["head"]], *tank.curve.T)
        store["empty"], store["full"], volume[tank.node - junctions] = levels
    return stores, volume


def _operations(network: Network, physics: ph.Physics, junctions: int) -> Operations:
    premises: list[ph.Premise] = []
    actions: list[ph.Action] = []
    rules = []
    for rule in sorted(physics.rules, key=lambda rule: -rule.priority):
        first, then = len(premises), len(actions)
        premises += rule.premises
        actions += rule.then + rule.otherwise
        rules.append((first, len(premises), then, then + len(rule.then), len(actions)))
    controls = np.array(list(physics.controls), kinds.CONTROL)
    variable = (physics.link_type != ph.PIPE) | (
        np.maximum(network.links.start, network.links.end) >= junctions
    )
    variable[physics.operated_links] = True
    variable[[premise.subject for premise in premises if premise.status != ph.NO_STATUS]] = True
    return Operations(
        controls=controls,
        premises=np.array(premises, kinds.PREMISE),
        actions=np.array(actions, kinds.ACTION),
        rules=np.array(rules, kinds.RULE),
        links=np.flatnonzero(variable),
        pressure_controls=_by_pressure(controls, junctions),
    )


def without_orders_to(plant: Plant, links: Ints) -> Plant:
    """The plant with no control or rule acting on these links."""
    controls, _, actions, rules, *_ = plant.operations
    controls, kept, rules = (
        controls[~np.isin(controls["link"], links)],
        ~np.isin(actions["link"], links),
        rules.copy(),
    )
    for bound in ("then", "otherwise", "end"):
        rules[bound] = np.append(0, np.cumsum(kept))[rules[bound]]
    by_pressure = _by_pressure(controls, len(plant.sparsity.columns))
    return plant._replace(
        operations=plant.operations._replace(
            controls=controls, actions=actions[kept], rules=rules, pressure_controls=by_pressure
        )
    )


def _by_pressure(controls: Records, junctions: int) -> Ints:
    return np.flatnonzero((controls["node"] >= 0) & (controls["node"] < junctions))
