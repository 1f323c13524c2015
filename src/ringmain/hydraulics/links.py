"""Gives each link the law that its present condition calls for. `valves` has those of valves."""

from __future__ import annotations

import numpy as np

from ringmain.hydraulics.laws import (
    CONSTANT_POWER,
    MAX_HEAD,
    NO_REGULATOR,
    NO_SPILL,
    PUMP_CURVE,
    set_friction_law,
)
from ringmain.hydraulics.linearisation import adopt_new_law
from ringmain.hydraulics.records import SolverState, StaticModel
from ringmain.hydraulics.valves import set_valve_law
from ringmain.model.physics import CHECK_VALVE, CLOSED, PIPE, PUMP
from ringmain.runtime.kernels import Record, step


@step
def update_link_law(model: StaticModel, state: SolverState, index: int) -> None:
    """Set a link's law from its status, its setting and the tanks at its ends.

    The caller must then update connectivity.
    """
    system = state.system
    tolerance = system.tolerance
    junctions = model.junctions
    link = model.links[index]
    link_state = state.links[index]
    law = system.laws[index]
    branch = system.branches[index]
    setting = link_state.setting

    law.min_flow = -np.inf
    law.max_flow = np.inf
    law.regulator = NO_REGULATOR
    law.spill = NO_SPILL
    is_stopped_pump = link.type == PUMP and setting <= 0
    if link_state.failed or link_state.status == CLOSED or is_stopped_pump:
        law.min_flow = 0.0
        law.max_flow = 0.0
    elif link.type == PIPE or link.type == CHECK_VALVE:
        _set_pipe_law(law, link, tolerance)
    elif link.type == PUMP:
        _set_pump_law(law, link, setting, tolerance)
    else:
        start_elevation = model.nodes[branch.start].elevation
        end_elevation = model.nodes[branch.end].elevation
        set_valve_law(law, link, setting, start_elevation, end_elevation, system.points, tolerance)

    for node, is_start in ((branch.start, True), (branch.end, False)):
        if node >= junctions:
            row = node - junctions
            _limit_by_tank(law, model.storage[row], state.volumes[row], is_start)
    adopt_new_law(system, index)


@step
def _set_pipe_law(law: Record, pipe: Record, tolerance: float) -> None:
    """Set a pipe's friction and minor losses. A check valve also stops backflow."""
    set_friction_law(law, 0.0, pipe.resistance, pipe.exponent, pipe.minor, tolerance)
    if pipe.type == CHECK_VALVE:
        law.min_flow = 0.0


@step
def _set_pump_law(law: Record, pump: Record, speed: float, tolerance: float) -> None:
    """Scale a pump's curve to its speed by the affinity laws. Its shape was set at assembly."""
    law.min_flow = 0.0
    law.typical_flow = pump.typical_flow * speed
    if law.shape == CONSTANT_POWER:
        power = pump.resistance * speed**3
        law.resistance = power
        law.linear_below = power / MAX_HEAD
    elif law.shape == PUMP_CURVE:
        law.exponent = speed
    else:
        offset = -pump.shutoff_head * speed**2
        resistance = pump.resistance * speed ** (2 - pump.exponent)
        set_friction_law(law, offset, resistance, pump.exponent, minor=0.0, tolerance=tolerance)


@step
def _limit_by_tank(law: Record, storage: Record, volume: float, is_start: bool) -> None:
    """Stop flow out of an empty tank, or into a full one, at the link's start or end."""
    if not storage.is_tank:
        return
    is_empty = volume <= storage.min_volume
    is_full = volume >= storage.max_volume and not storage.overflows
    blocks_forwards = is_empty if is_start else is_full
    blocks_backwards = is_full if is_start else is_empty
    if blocks_forwards:
        law.max_flow = 0.0
    if blocks_backwards:
        law.min_flow = 0.0
