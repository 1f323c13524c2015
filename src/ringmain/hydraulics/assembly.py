"""Builds the kernels' records from a network and its physics."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.core.units import FOOT
from ringmain.hydraulics.connectivity import new_search_tree
from ringmain.hydraulics.control_tables import build_control_tables
from ringmain.hydraulics.factorisation import new_factors
from ringmain.hydraulics.interior_point import ITERATE
from ringmain.hydraulics.laws import CONSTANT_POWER, DARCY_WEISBACH, LAW, POINT, PUMP_CURVE
from ringmain.hydraulics.limit_tables import build_limits
from ringmain.hydraulics.linearisation import BRANCH, LINEARISATION, System
from ringmain.hydraulics.records import (
    CREST_STATUS,
    DEMAND_CATEGORY,
    LINK,
    LINK_STATE,
    NEVER,
    NO_OUTLET,
    NODE,
    STORAGE,
    TIMED_LEAK,
    Clock,
    Scratch,
    SolverState,
    StaticModel,
)
from ringmain.hydraulics.sparsity import analyse_sparsity
from ringmain.hydraulics.valves import valve_curve
from ringmain.model.assets import PLACEHOLDER_PRESSURE
from ringmain.model.network import Network
from ringmain.model.physics import CHECK_VALVE, PIPE, PUMP, DemandLaw, Physics
from ringmain.runtime.kernels import Records, records

# The first guess of a link's flow assumes these.
_TYPICAL_VELOCITY = 0.3  # m/s
_MAX_TYPICAL_DIAMETER = 1.0  # m
_TYPICAL_PUMP_HEAD = 50  # m, for a constant-power pump

# A demand-driven model is a pressure-driven one that delivers in full far below any real pressure.
_DEMAND_DRIVEN_MIN_PRESSURE = -10_000.0  # m
_DEFAULT_PRESSURE_RANGE = 100.0  # m

_MINOR_LOSS_FACTOR = 0.02517 / FOOT  # 8 / (g pi^2), as EPANET rounds it

# EPANET makes three points of a pump curve's single one, by these multiples of its flow and head.
_SINGLE_POINT_CURVE = np.array([(0, 1.33334), (1, 1), (2, 0)])


class _CurvePoints:
    """Collects the points of all curves for one array."""

    def __init__(self) -> None:
        self._points: list[tuple[float, float]] = []

    def add(self, curve: Floats) -> tuple[int, int]:
        """Append a curve, and return the indices at which it begins and stops."""
        first = len(self._points)
        self._points += [(x, y) for x, y in curve.tolist()]
        return first, len(self._points)

    def to_records(self) -> Records:
        """Return the points of all curves that were added."""
        return np.array(self._points, POINT)


class _Outlets:
    """Numbers the branches that lead from junctions to the ground. They follow the links."""

    def __init__(self, links: int) -> None:
        self._links = links
        self.junctions = np.zeros(0, np.int64)  # by outlet

    def add(self, junctions: Ints) -> Ints:
        """Append an outlet at each of these junctions, and return their branches."""
        first = self._links + len(self.junctions)
        self.junctions = np.concatenate([self.junctions, junctions])
        return first + np.arange(len(junctions))


class _Nodes(NamedTuple):
    """The records of the nodes, and of what they let out."""

    table: Records
    demand_categories: Records
    outlet_junctions: Ints
    emitter_branches: Ints
    timed_leaks: Records


def assemble(
    network: Network,
    physics: Physics,
    demand_law: DemandLaw | None,
    tolerance: float,
    bursts: bool,
    has_ceiling: bool,
) -> tuple[StaticModel, SolverState]:
    """Return the static model, and a state whose laws `simulation.initialise` must complete.

    The arguments are those of `Solver`. Most of the cost is the order of elimination.
    """
    junctions = int(np.sum(network.nodes.kind == "junction"))
    ground = len(network.nodes)
    nodes = _build_nodes(network, physics, junctions, bursts)
    _set_demand_law(nodes.table, demand_law)
    start = np.concatenate([network.links.start, nodes.outlet_junctions])
    end = np.concatenate([network.links.end, np.full(len(nodes.outlet_junctions), ground)])

    points = _CurvePoints()
    laws = records(LAW, len(start))
    links = _build_links(network, physics, junctions)
    _prepare_link_laws(laws[: len(links)], links, network, physics, points)
    _prepare_emitter_laws(laws, nodes.emitter_branches, start, network, physics)
    storage, volumes = _build_storage(physics, junctions, points)

    well_nodes = network.demands.wells
    wells = nodes.table["demand_branch"][well_nodes].astype(np.int64)
    limits = build_limits(
        network,
        physics,
        demand_law.full_pressure if demand_law else np.full(ground, PLACEHOLDER_PRESSURE),
        emitters=nodes.emitter_branches,
        wells=wells,
        well_nodes=well_nodes,
        branches=len(start),
        has_ceiling=has_ceiling,
        lowest_zero_pressure=min(nodes.table["zero_pressure"].min(), 0),
    )
    patterns = network.demands.patterns
    model = StaticModel(
        nodes=nodes.table,
        links=links,
        storage=storage,
        demand_categories=nodes.demand_categories,
        timed_leaks=nodes.timed_leaks,
        pattern_bounds=np.cumsum([0, *map(len, patterns)]),
        pattern_factors=np.concatenate(patterns),
        operation=build_control_tables(network, physics, junctions),
        clock=_build_clock(network, physics),
        sparsity=analyse_sparsity(junctions, ground + 1, start, end),
        junctions=junctions,
        limits=limits,
    )

    # Every junction starts cut off, and every branch OFF.
    factors = new_factors(model.sparsity)
    junction_heads = (network.nodes.elevation + nodes.table["pressure_range"])[:junctions]
    system = System(
        laws=laws,
        linearisations=records(LINEARISATION, len(start)),
        branches=records(BRANCH, start=start, end=end, valid_from=-np.inf, valid_to=np.inf),
        points=points.to_records(),
        head=np.concatenate([junction_heads, storage["head"], [0.0]]),
        flow=np.zeros(len(start)),
        inflow=np.zeros(ground + 1),
        supplied=(np.arange(ground + 1) >= junctions).astype(np.uint8),
        rank=model.sparsity.rank,
        needs_refactorising=factors.needs_refactorising,
        changes=np.zeros(len(start), np.uint8),
        tolerance=tolerance,
    )
    state = SolverState(
        system=system,
        factors=factors,
        search_tree=new_search_tree(len(network.nodes), wells),
        iterates=records(ITERATE, len(start)),
        scratch=Scratch(
            crests=records(CREST_STATUS, 1),
            is_wet=np.zeros(ground, bool),
            in_zone=np.zeros(ground + 1, bool),
            queue=np.zeros(ground, np.int64),
        ),
        links=records(
            LINK_STATE, setting=physics.setting, status=physics.status, actual_status=physics.status
        ),
        volumes=volumes,
        multipliers=np.ones(len(patterns)),
    )
    return model, state


def pipe_resistance(network: Network, roughness: Floats) -> tuple[Floats, float]:
    """Return r by link, and n, in the friction loss r * q^n. It is NaN for pumps and valves.

    Under Darcy-Weisbach, r is still to be multiplied by the friction factor. The formulas are
    EPANET's, which it states in feet.
    """
    length = network.links.length / FOOT
    diameter = network.links.diameter / FOOT
    area = math.pi / 4 * diameter**2
    roughness = np.where(network.links.kind == "pipe", roughness, np.nan)
    if network.headloss == "Hazen-Williams":
        exponent = 1.852
        resistance = 4.727 * length / roughness**1.852 / diameter**4.871
    elif network.headloss == "Darcy-Weisbach":
        exponent = 2.0
        resistance = length / (2 * 32.2 * diameter * area**2)
    else:  # Chezy-Manning
        exponent = 2.0
        resistance = (roughness / (1.49 * area)) ** 2 * (diameter / 4) ** -1.333 * length
    return resistance * FOOT ** (1 - 3 * exponent), exponent


def _build_clock(network: Network, physics: Physics) -> Clock:
    return Clock(
        start_time_of_day=network.start_clock,
        pattern_start=network.demands.pattern_start,
        pattern_step=network.demands.pattern_step,
        hydraulic_step=physics.hydraulic_step,
        report_step=physics.report_step,
        rule_step=max(physics.rule_step, 1),
    )


def _build_nodes(network: Network, physics: Physics, junctions: int, bursts: bool) -> _Nodes:
    """Give the junctions their outlets: demands first, and then emitters, leaks and bursts."""
    demands = network.demands
    links = network.links
    nonzero = np.flatnonzero(demands.base)
    categories = records(
        DEMAND_CATEGORY, base_demand=demands.base[nonzero], pattern=demands.pattern[nonzero]
    )
    category_bounds = np.searchsorted(demands.node[nonzero], np.arange(len(network.nodes) + 1))
    nodes = records(
        NODE,
        elevation=network.nodes.elevation,
        demand_branch=NO_OUTLET,
        leak_branch=NO_OUTLET,
        burst_branch=NO_OUTLET,
        first_category=category_bounds[:-1],
        stop_category=category_bounds[1:],
    )

    outlets = _Outlets(len(links))
    with_demand = np.unique(demands.node[nonzero])
    nodes["demand_branch"][with_demand] = outlets.add(with_demand)

    emitter_branches = outlets.add(np.flatnonzero(physics.emitter > 0))

    is_leaky = physics.leak.any(axis=1)
    leaky_ends = np.unique([links.start[is_leaky], links.end[is_leaky]])
    with_leaks = leaky_ends[leaky_ends < junctions]
    leak_pairs = outlets.add(np.repeat(with_leaks, 2))
    nodes["leak_branch"][with_leaks] = leak_pairs[::2]
    timed_leaks = _build_timed_leaks(network, outlets)

    if bursts:
        nodes["burst_branch"][:junctions] = outlets.add(np.arange(junctions))
    return _Nodes(nodes, categories, outlets.junctions, emitter_branches, timed_leaks)


def _build_timed_leaks(network: Network, outlets: _Outlets) -> Records:
    """Give each of the junctions' own leaks an outlet, which is shut until its time comes."""
    rows = []
    for junction, leaks in network.leaks.items():
        elevation = network.nodes.elevation[junction]
        branches = outlets.add(np.full(len(leaks), junction))
        for leak, branch in zip(leaks, branches, strict=True):
            end = NEVER if leak.end is None else leak.end
            rows.append((leak.coefficient, elevation, leak.start, end, branch))
    return np.array(rows, TIMED_LEAK)


def _set_demand_law(nodes: Records, demand_law: DemandLaw | None) -> None:
    if demand_law is None:
        nodes["zero_pressure"] = _DEMAND_DRIVEN_MIN_PRESSURE
        nodes["pressure_range"] = _DEFAULT_PRESSURE_RANGE
        nodes["pressure_exponent"] = 0.5
    else:
        nodes["zero_pressure"] = demand_law.zero_pressure
        nodes["pressure_range"] = demand_law.full_pressure - demand_law.zero_pressure
        nodes["pressure_exponent"] = demand_law.exponent


def _build_links(network: Network, physics: Physics, junctions: int) -> Records:
    """Return the records of the links. Those of pumps are completed by `_prepare_pump`."""
    links = network.links
    resistance, exponent = pipe_resistance(network, physics.roughness)
    minor_per_unit = _MINOR_LOSS_FACTOR / links.diameter**4
    typical_diameter = np.minimum(links.diameter, _MAX_TYPICAL_DIAMETER)

    # A pipe's leakage is shared between those of its ends that are junctions.
    joins_junctions = (links.start < junctions) & (links.end < junctions)
    leaking_ends = np.where(joins_junctions, 2, 1)
    fixed_area_leak, variable_area_leak = physics.leak.T
    return records(
        LINK,
        type=physics.link_type,
        resistance=resistance,
        exponent=exponent,
        minor=physics.minor_loss * minor_per_unit,
        minor_per_unit=minor_per_unit,
        fixed_area_leak=fixed_area_leak / leaking_ends,
        variable_area_leak=variable_area_leak / leaking_ends,
        speed_pattern=physics.speed_pattern,
        typical_flow=_TYPICAL_VELOCITY * math.pi / 4 * typical_diameter**2,
    )


def _prepare_link_laws(
    laws: Records, links: Records, network: Network, physics: Physics, points: _CurvePoints
) -> None:
    """Fill in the parts of the links' laws that never change."""
    is_pipe = np.isin(physics.link_type, (PIPE, CHECK_VALVE))
    if network.headloss == "Darcy-Weisbach":
        laws["shape"][is_pipe] = DARCY_WEISBACH
        laws["relative_roughness"] = physics.roughness / network.links.diameter
        laws["viscosity_diameter"] = physics.viscosity * network.links.diameter

    for index in np.flatnonzero(~is_pipe).tolist():
        law = laws[index]
        curve = physics.curves.get(index)
        if physics.link_type[index] == PUMP:
            _prepare_pump(links[index], law, curve, physics.power[index])
        else:
            curve = valve_curve(physics.link_type[index], curve)
        if curve is not None:
            law["first_point"], law["stop_point"] = points.add(curve)
    laws["typical_flow"] = links["typical_flow"]


def _prepare_pump(pump: np.void, law: np.void, curve: Floats | None, power: float) -> None:
    """Choose the shape of a pump's law, and find its coefficients at full speed.

    A curve of one point, or of three that start at zero flow, stands for a power function. The
    points of any other curve are joined by straight lines.
    """
    if curve is None:
        law["shape"] = CONSTANT_POWER
        pump["resistance"] = power
        pump["typical_flow"] = power / _TYPICAL_PUMP_HEAD
        return

    if len(curve) == 1:
        curve = _SINGLE_POINT_CURVE * curve
    flows, heads = curve.T
    if len(curve) != 3 or flows[0] != 0:
        law["shape"] = PUMP_CURVE
        pump["typical_flow"] = (max(flows[0], 0) + flows[-1]) / 2
        return

    # head = shutoff_head - resistance * flow^exponent, through all three points
    _, design_flow, max_flow = flows
    shutoff_head, design_head, last_head = heads
    design_fall = shutoff_head - design_head
    last_fall = shutoff_head - last_head
    exponent = math.log(last_fall / design_fall) / math.log(max_flow / design_flow)
    pump["shutoff_head"] = shutoff_head
    pump["exponent"] = exponent
    pump["resistance"] = design_fall / design_flow**exponent
    pump["typical_flow"] = design_flow


def _prepare_emitter_laws(
    laws: Records, branches: Ints, start: Ints, network: Network, physics: Physics
) -> None:
    """Leave in each emitter's law the values from which `simulation.initialise` will set it."""
    junctions = start[branches]
    laws["resistance"][branches] = physics.emitter[junctions]
    laws["exponent"][branches] = physics.emitter_exponent
    laws["offset"][branches] = network.nodes.elevation[junctions]
    laws["min_flow"][branches] = -np.inf if physics.emitter_backflow else 0.0


def _build_storage(
    physics: Physics, junctions: int, points: _CurvePoints
) -> tuple[Records, Floats]:
    """Return the records of the tanks and reservoirs, and their volumes at the start."""
    storage = records(
        STORAGE, head=physics.fixed_head[junctions:], head_pattern=physics.head_pattern[junctions:]
    )
    start_volumes = np.zeros(len(storage))
    for tank in physics.tanks:
        row = tank.node - junctions
        record = storage[row]
        record["is_tank"] = True
        record["overflows"] = tank.overflows
        record["top_up"] = tank.top_up

        heads, volumes = tank.curve.T
        _, distinct = np.unique(volumes, return_index=True)  # the inverse needs rising volumes
        inverse_curve = np.column_stack([volumes[distinct], heads[distinct]])
        record["first_volume_point"], record["stop_volume_point"] = points.add(tank.curve)
        record["first_head_point"], record["stop_head_point"] = points.add(inverse_curve)

        record["min_volume"] = np.interp(tank.low, heads, volumes)
        record["max_volume"] = np.interp(tank.high, heads, volumes)
        start_volumes[row] = np.interp(record["head"], heads, volumes)
    return storage, start_volumes
