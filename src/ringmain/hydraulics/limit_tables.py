"""Builds the `Limits` for the kernels, with exemptions where the intact network breaks them."""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.hydraulics.laws import MAX_HEAD
from ringmain.hydraulics.records import ENFORCE, EXEMPTION, IGNORE, NEVER, RECORD, Limits
from ringmain.model.network import Network
from ringmain.model.physics import (
    FCV,
    MAX_SUCTION,
    PBV,
    PRV,
    PSV,
    PUMP,
    Physics,
    head_ceiling,
    top_water_levels,
)
from ringmain.runtime.kernels import records

_FRICTION_ALLOWANCE = 20.0  # m, from a well to its highest customer
_DRAINED_DEPTH = 3 * MAX_HEAD  # deeper than a constant-power pump can draw


def build_limits(
    network: Network,
    physics: Physics,
    service_pressure: Floats,
    *,
    emitters: Ints,
    wells: Ints,
    well_nodes: Ints,
    branches: int,
    has_ceiling: bool,
    lowest_zero_pressure: float,
) -> Limits:
    """List what each limit must look at. `emitters` and `wells` are branches."""
    nodes = network.nodes
    floor = np.where(nodes.kind == "junction", nodes.elevation - MAX_SUCTION, -np.inf)
    return Limits(
        policy=IGNORE,
        floor=floor,
        is_exempt=np.zeros(branches, bool),
        node_breach=np.zeros(0, np.int64),
        branch_breach=np.zeros(0, np.int64),
        lowest_head=np.zeros(0),
        exemptions=records(EXEMPTION, 0),
        emitters=emitters if physics.emitter_backflow else emitters[:0],
        breakers=np.flatnonzero(physics.link_type == PBV),
        power_pumps=np.flatnonzero(physics.power > 0),
        ceiling=head_ceiling(network, physics) if has_ceiling else np.inf,
        drained_head=float(nodes.elevation.min() + lowest_zero_pressure - _DRAINED_DEPTH),
        wells=wells,
        working_head=_working_heads(network, physics, service_pressure, well_nodes),
        unthrottled_head=nodes.elevation[well_nodes] + MAX_HEAD,
        service_head=nodes.elevation + service_pressure,
    )


def recording(limits: Limits) -> Limits:
    """Return limits that only record the places that break them."""
    return limits._replace(
        policy=RECORD,
        node_breach=np.full(len(limits.floor), NEVER),
        branch_breach=np.full(len(limits.is_exempt), NEVER),
        lowest_head=np.full(len(limits.floor), np.inf),
    )


def enforcing(recorded: Limits, start: int, lead: int) -> Limits:
    """Return limits for one run from `start`, which hold at each place until its first breach.

    A later exemption comes `lead` seconds early, since a damaged run takes other time steps. An
    exempt junction still has a floor, under its lowest head and under every other junction. So a
    pump that is starved cannot draw it down without end.
    """
    lowest_floor = recorded.floor.min(where=np.isfinite(recorded.floor), initial=np.inf)
    exempt_floor = np.minimum(recorded.lowest_head - MAX_SUCTION, lowest_floor)
    nodes = np.flatnonzero((recorded.node_breach > start) & (recorded.node_breach < NEVER))
    branches = np.flatnonzero((recorded.branch_breach > start) & (recorded.branch_breach < NEVER))
    of_nodes = records(
        EXEMPTION,
        time=recorded.node_breach[nodes] - lead,
        place=nodes,
        is_node=True,
        floor=exempt_floor[nodes],
    )
    of_branches = records(EXEMPTION, time=recorded.branch_breach[branches] - lead, place=branches)
    return recorded._replace(
        policy=ENFORCE,
        floor=np.where(recorded.node_breach <= start, exempt_floor, recorded.floor),
        is_exempt=recorded.branch_breach <= start,
        exemptions=np.concatenate([of_nodes, of_branches], dtype=EXEMPTION),
    )


def _working_heads(network: Network, physics: Physics, pressure: Floats, wells: Ints) -> Floats:
    """Find for each well a head that fills the tanks and serves the customers of its zone."""
    if not len(wells):
        return np.zeros(0)
    needed = top_water_levels(network, physics)
    is_served = np.zeros(len(needed), bool)
    is_served[network.demands.node[network.demands.base > 0]] = True
    is_served[wells] = True
    to_serve = network.nodes.elevation + pressure + _FRICTION_ALLOWANCE
    needed[is_served] = to_serve[is_served]

    divides_zones = np.isin(physics.link_type, (PUMP, PRV, PSV, PBV, FCV))
    zone = network.parts(~divides_zones)
    highest = np.full(zone.max() + 1, -np.inf)
    np.maximum.at(highest, zone, needed)
    return highest[zone[wells]]
