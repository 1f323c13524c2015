"""Turns links, demands and leaks, in their present condition, into laws."""

from __future__ import annotations

import math

import numpy as np

from ringmain.core.units import FOOT
from ringmain.hydraulics.laws import (
    BREAKER,
    CONSTANT_POWER,
    MOST_HEAD,
    PLAIN,
    POWER,
    PUMP_CURVE,
    REDUCING,
    SUSTAINING,
    VALVE_CURVE,
    along,
    set_power_law,
)
from ringmain.hydraulics.records import Condition, Plant
from ringmain.hydraulics.system import RELAWED, System, restart
from ringmain.model import physics as ph
from ringmain.runtime.kernels import Record, Records, step

_MOST_MINOR = 1e8 / FOOT**5  # of a positional valve that is shut, as in EPANET


@step
def renew_link(plant: Plant, condition: Condition, index: int) -> None:
    """Give a link the law that its status, its setting and the tanks at its ends call for."""
    system, link, switch = condition.system, plant.links[index], condition.switches[index]
    law, span, junctions = system.laws[index], system.spans[index], len(plant.sparsity.columns)
    law.low, law.high, law.regulator = -np.inf, np.inf, PLAIN
    if (
        switch.failed
        or switch.status == ph.CLOSED
        or (link.type == ph.PUMP and switch.setting <= 0)
    ):
        law.low = law.high = 0.0
    elif link.type == ph.PUMP:
        _pump(law, link, switch.setting, system.tolerance)
    elif link.type > ph.PUMP:
        heights = plant.nodes[span.start].elevation, plant.nodes[span.end].elevation
        _valve(law, link, switch.setting, heights, system.points, system.tolerance)
    else:
        set_power_law(law, 0.0, link.resistance, link.exponent, link.minor, system.tolerance)
        law.low = 0.0 if link.type == ph.CHECK_VALVE else -np.inf
    for node, leaves in ((span.start, True), (span.end, False)):
        if node >= junctions and plant.stores[node - junctions].moves:
            store, volume = plant.stores[node - junctions], condition.volume[node - junctions]
            empty, full = volume <= store.empty, volume >= store.full and not store.overflows
            law.high = 0.0 if (empty if leaves else full) else law.high
            law.low = 0.0 if (full if leaves else empty) else law.low
    system.touched[index] |= RELAWED
    restart(system, index)


@step
def _pump(law: Record, link: Record, speed: float, tolerance: float) -> None:
    """The affinity laws scale a pump's curve by its speed."""
    law.low, law.typical = 0.0, link.typical * speed
    if law.shape == CONSTANT_POWER:
        law.resistance = link.resistance * speed**3
        law.calm = law.resistance / MOST_HEAD
    elif law.shape == PUMP_CURVE:
        law.exponent = speed
    else:
        resistance = link.resistance * speed ** (2 - link.exponent)
        set_power_law(law, -link.shutoff * speed**2, resistance, link.exponent, 0.0, tolerance)


@step
def _valve(
    law: Record,
    link: Record,
    setting: float,
    heights: tuple[float, float],
    points: Records,
    tolerance: float,
) -> None:
    if link.type == ph.GPV:
        law.shape, law.calm = VALVE_CURVE, 1e-6
        return
    kind, minor, law.shape = ph.PIPE if math.isnan(setting) else link.type, link.minor, POWER
    if kind == ph.TCV:
        minor = setting * link.minor_unit
    elif kind == ph.PCV and setting < 100:
        opening = min(max(along(points, law.first, law.last, setting)[0] / 100, 1e-6), 1.0)
        minor = min(minor / opening**2, _MOST_MINOR) if setting > 0 else _MOST_MINOR
    set_power_law(law, 0.0, 0.0, 2.0, minor, tolerance)
    if kind == ph.PRV:
        law.low, law.regulator, law.target = 0.0, REDUCING, heights[1] + setting
    elif kind == ph.PSV:
        law.low, law.regulator, law.target = 0.0, SUSTAINING, heights[0] + setting
    elif kind == ph.FCV:  # it limits forward flow only
        law.high = setting
    elif kind == ph.PBV and setting > 0:
        law.shape, law.offset = BREAKER, setting


@step
def set_demand(
    law: Record, demand: float, elevation: float, least: float, spread: float, tolerance: float
) -> None:
    """Delivery grows with the root of the pressure, up to the demand. An inflow is fixed, up to a limit of head."""
    law.low, law.high, law.typical = min(demand, 0.0), max(demand, 0.0), abs(demand)
    if demand > 0:
        set_power_law(law, elevation + least, 0.0, 2.0, spread / demand**2, tolerance)
    else:
        set_power_law(law, elevation + MOST_HEAD, 0.0, 2.0, 0.0, tolerance)


@step
def set_orifice(
    law: Record, coefficient: float, exponent: float, elevation: float, tolerance: float
) -> None:
    """The flow is `coefficient * pressure^exponent`."""
    law.high = np.inf if coefficient > 0 else 0.0
    if coefficient > 0:
        law.typical = coefficient * 20.0**exponent
        set_power_law(law, elevation, coefficient ** (-1 / exponent), 1 / exponent, 0.0, tolerance)


@step
def renew_leaks(plant: Plant, system: System, switches: Records, index: int) -> None:
    """A junction leaks for its share of each pipe that is in service."""
    node, sparsity, fixed, growing = plant.nodes[index], plant.sparsity, 0.0, 0.0
    if node.leak < 0:
        return
    for e in range(sparsity.first_end[index], sparsity.first_end[index + 1]):
        branch = sparsity.ends[e].branch
        if branch < len(switches) and not switches[branch].failed:
            fixed += plant.links[branch].leak_fixed
            growing += plant.links[branch].leak_growing
    for k in range(2):
        set_orifice(
            system.laws[node.leak + k],
            growing if k else fixed,
            0.5 + k,
            node.elevation,
            system.tolerance,
        )
        system.touched[node.leak + k] |= RELAWED
        restart(system, node.leak + k)
