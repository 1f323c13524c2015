"""Simple controls, which change a link at a time, at a tank's level or at a junction's pressure.

Controls by time and by level act before a time step is solved. Those by pressure act on its
solution, which must then be found again.
"""

from __future__ import annotations

import math

import numpy as np

from ringmain.hydraulics.connectivity import update_connectivity
from ringmain.hydraulics.crests import has_water
from ringmain.hydraulics.links import update_link_law
from ringmain.hydraulics.records import SECONDS_PER_DAY, SolverState, StaticModel
from ringmain.hydraulics.tanks import NEGLIGIBLE_FLOW, volume_at_head
from ringmain.hydraulics.valves import status_with_setting
from ringmain.model.physics import ABOVE, BELOW, CLOSED, OPEN, PUMP, TIME_OF_DAY, TIMER
from ringmain.runtime.kernels import Record, inlined, step

HEAD_MARGIN = 1.524e-4  # m, within which EPANET takes two heads as equal
_VOLUME_MARGIN = 1e-9  # m³, for rounding


@step
def give_order(link_state: Record, status: int, setting: float) -> None:
    """Give a link a status and a setting. Until the next solution, it is taken to have obeyed."""
    link_state.status = status
    link_state.actual_status = status
    link_state.setting = setting


@step
def order_setting(link_state: Record, link_type: int, setting: float) -> None:
    """Give a link the setting of a rule or a pattern, and the status that goes with it.

    A speed of zero closes a pump that runs. One that the heads have shut stops too, but as in
    EPANET it keeps its status.
    """
    if link_type != PUMP:
        give_order(link_state, status_with_setting(link_type, link_state.status), setting)
    elif setting > 0:
        give_order(link_state, OPEN, setting)
    elif link_state.actual_status != CLOSED:
        give_order(link_state, CLOSED, setting)
    else:
        link_state.setting = setting


@inlined
def apply_time_and_level_controls(model: StaticModel, state: SolverState, now: int) -> None:
    """Give the orders of the controls that are due. The caller must then update the laws.

    As in EPANET, an order to close is lost on a link that a full or empty tank has shut, unless it
    changes the link's setting too.
    """
    controls = model.operation.controls
    for index in range(len(controls)):
        control = controls[index]
        if not _is_due(model, state, control, now):
            continue
        link_state = state.links[control.link]
        is_shut_already = control.status == CLOSED and link_state.actual_status == CLOSED
        is_lost = is_shut_already and _has_setting_of(control, link_state)
        if link_state.awaits_repair or not is_lost:
            give_order(link_state, control.status, control.setting)


@step
def apply_pressure_controls(model: StaticModel, state: SolverState) -> bool:
    """Let the pressure controls act on a solved state, and return whether a link changed.

    Of several controls that act on one link, the last wins. Laws and connectivity are updated.
    """
    system = state.system
    link_states = state.links
    controls = model.operation.controls
    pressure_controls = model.operation.pressure_controls
    for index in pressure_controls:
        link_states[controls[index].link].is_decided = False

    changed = False
    for place in range(len(pressure_controls) - 1, -1, -1):
        control = controls[pressure_controls[place]]
        link_state = link_states[control.link]
        node = control.node
        if link_state.is_decided:
            continue
        if not _is_head_reached(control, system.head[node], has_water(system, state.scratch, node)):
            continue
        link_state.is_decided = True
        # EPANET looks no further than the setting, where there is one.
        keeps_setting = link_state.setting == control.setting
        if _would_change(control, link_state) and not keeps_setting:
            link_state.status = control.status
            link_state.setting = control.setting
            update_link_law(model, state, control.link)
            changed = True

    if changed:
        update_connectivity(system, model.sparsity, state.search_tree)
    return changed


@inlined
def seconds_to_control(model: StaticModel, state: SolverState, control: Record, now: int) -> float:
    """Return the time until a control by time or level changes its link, at the present flows.

    It is infinite if the control would change nothing, and negative if its moment has passed.
    """
    link_state = state.links[control.link]
    is_disobeyed = link_state.actual_status != control.status and not link_state.failed
    if not (_would_change(control, link_state) or is_disobeyed):
        return np.inf
    if control.kind == TIMER:
        return float(control.threshold - now)
    if control.kind == TIME_OF_DAY:
        return float((control.threshold - now - model.clock.start_time_of_day) % SECONDS_PER_DAY)

    row = control.node - model.junctions
    if row < 0 or not model.storage[row].is_tank:
        return np.inf
    inflow = state.system.inflow[control.node]
    if _in_direction_of(control, inflow) > NEGLIGIBLE_FLOW:
        volume = volume_at_head(model.storage[row], control.threshold, state.system.points)
        return float((volume - state.volumes[row]) / inflow)
    return np.inf


@inlined
def _is_due(model: StaticModel, state: SolverState, control: Record, now: int) -> bool:
    """Return whether a control acts before the state at `now` is solved."""
    if control.kind == TIMER:
        return bool(control.threshold == now)
    if control.kind == TIME_OF_DAY:
        return bool(control.threshold == (now + model.clock.start_time_of_day) % SECONDS_PER_DAY)

    row = control.node - model.junctions
    if row < 0:  # a pressure control
        return False
    if not model.storage[row].is_tank:  # EPANET compares volumes, and a reservoir's are all equal
        return True

    # Time steps are whole seconds, so a level counts as reached within one second's flow.
    threshold = volume_at_head(model.storage[row], control.threshold, state.system.points)
    past_threshold = _in_direction_of(control, state.volumes[row] - threshold)
    return bool(past_threshold >= -abs(state.system.inflow[control.node]) - _VOLUME_MARGIN)


@step
def _is_head_reached(control: Record, head: float, is_supplied: bool) -> bool:
    """Return whether a pressure control fires. A cut-off node is below every threshold."""
    if not is_supplied:
        return bool(control.kind == BELOW)
    return _in_direction_of(control, head - control.threshold) >= -HEAD_MARGIN


@step
def _in_direction_of(control: Record, rise: float) -> float:
    """Return a rise in head or volume, as positive in the direction that trips a control."""
    return rise if control.kind == ABOVE else -rise


@step
def _would_change(control: Record, link_state: Record) -> bool:
    """Return whether a control's order differs from the one that its link has, and will count."""
    if link_state.failed and not link_state.awaits_repair:
        return False
    return bool(link_state.status != control.status or not _has_setting_of(control, link_state))


@step
def _has_setting_of(control: Record, link_state: Record) -> bool:
    """Return whether a link has a control's setting, or neither has one."""
    neither_has_setting = math.isnan(link_state.setting) and math.isnan(control.setting)
    return bool(link_state.setting == control.setting or neither_has_setting)
