"""Extended-period simulation, with the time steps that EPANET takes.

A simulation repeats three stages: `begin_time_step` sets the laws for a moment, that moment's
steady state is solved, and `advance_time` moves the tanks on to the next event. Times are whole
seconds since the start of the simulation.
"""

from __future__ import annotations

from ringmain.hydraulics.connectivity import update_connectivity
from ringmain.hydraulics.controls import (
    HEAD_MARGIN,
    apply_time_and_level_controls,
    order_setting,
    seconds_to_control,
)
from ringmain.hydraulics.crests import release_all_spills
from ringmain.hydraulics.laws import NO_REGULATOR, SUSTAINING, head_residual
from ringmain.hydraulics.limits import grant_exemptions
from ringmain.hydraulics.linearisation import FREE, OFF, System
from ringmain.hydraulics.links import update_link_law
from ringmain.hydraulics.outlets import update_demands, update_timed_leaks
from ringmain.hydraulics.records import NO_PATTERN, SolverState, StaticModel
from ringmain.hydraulics.rules import apply_rules
from ringmain.hydraulics.tanks import NEGLIGIBLE_FLOW, move_tank_levels, seconds_to_limit
from ringmain.hydraulics.valves import open_valve_status
from ringmain.hydraulics.wells import release_wells
from ringmain.model.physics import ACTIVE, CHECK_VALVE, CLOSED, OPEN, PUMP
from ringmain.runtime.kernels import Record, inlined, step


@step
def begin_time_step(model: StaticModel, state: SolverState, now: int) -> None:
    """Apply the patterns, and the controls that need no solution, to make a state ready to solve.

    It costs a pass over the whole network, and makes the next factorisation a full one.
    """
    system = state.system
    _apply_patterns(model, state, now)
    update_timed_leaks(model.timed_leaks, system, now)
    release_wells(model.limits, system)
    if state.scratch.crests[0].may_spill:  # those of the last step can leave this one no solution
        release_all_spills(system)
        state.scratch.crests[0].may_spill = False
    grant_exemptions(model.limits, system, model.sparsity, now)
    apply_time_and_level_controls(model, state, now)
    for link in model.operation.changing_links:
        update_link_law(model, state, link)
    update_connectivity(system, model.sparsity, state.search_tree)
    for rank in range(model.junctions):  # the fixed heads have moved
        system.needs_refactorising[rank] = True


@inlined
def _apply_patterns(model: StaticModel, state: SolverState, now: int) -> None:
    """Set the multipliers, and with them the heads of reservoirs, the demands and pump speeds."""
    clock = model.clock
    pattern_bounds = model.pattern_bounds
    multipliers = state.multipliers
    period = (now + clock.pattern_start) // clock.pattern_step
    for pattern in range(len(multipliers)):
        first = pattern_bounds[pattern]
        length = pattern_bounds[pattern + 1] - first
        multipliers[pattern] = model.pattern_factors[first + period % length]

    for row in range(len(model.storage)):
        storage = model.storage[row]
        if not storage.is_tank:
            head = storage.head * multipliers[storage.head_pattern]
            state.system.head[model.junctions + row] = head

    update_demands(model, state)

    for link in model.operation.changing_links:
        speed_pattern = model.links[link].speed_pattern
        if speed_pattern != NO_PATTERN:
            order_setting(state.links[link], PUMP, multipliers[speed_pattern])


@step
def advance_time(model: StaticModel, state: SolverState, now: int, end: int) -> int:
    """Move the tanks on from a solved state to the next event, and return the time of that event.

    The step ends at `end` at the latest, and ends early if a rule changes a link.
    """
    system = state.system
    for link in model.operation.changing_links:
        _note_actual_status(
            system, link, model.links[link].type, state.links[link], model.junctions
        )
    for row in range(len(model.storage)):
        system.inflow[model.junctions + row] += model.storage[row].top_up

    step_end = now + _step_length(model, state, now, end)
    rule_step = model.clock.rule_step
    while now < step_end:
        since = now
        now = step_end
        if len(model.operation.rules) > 0:
            next_rule_check = since + rule_step - since % rule_step
            now = min(step_end, next_rule_check)
        move_tank_levels(model, state, now - since)
        if apply_rules(model, state, since, now):
            return now
    return step_end


@inlined
def _note_actual_status(
    system: System, link: int, link_type: int, link_state: Record, junctions: int
) -> None:
    """Note the status that the heads gave a link, which is what rules and controls see."""
    law = system.laws[link]
    branch = system.branches[link]
    meets_storage = max(branch.start, branch.end) >= junctions
    ordered = link_state.status
    is_one_way = link_type in (CHECK_VALVE, PUMP) or law.regulator != NO_REGULATOR
    if link_state.failed or ordered == CLOSED:
        link_state.actual_status = CLOSED
    elif link_type == PUMP and link_state.setting <= 0:
        link_state.actual_status = ordered
    elif (is_one_way or meets_storage) and _is_held_shut(system, link):
        link_state.actual_status = CLOSED
        if meets_storage and ordered == ACTIVE:  # EPANET reopens it as OPEN, with its setting
            link_state.status = OPEN
    else:
        linearisation = system.linearisations[link]
        link_state.actual_status = open_valve_status(
            link_type, law, linearisation, branch, system.head, ordered
        )


@inlined
def _is_held_shut(system: System, link: int) -> bool:
    """Return whether the heads press a link's flow against a bound of zero.

    A link that merely has nothing to carry is not shut. A node that is cut off counts as having
    no pressure, and as lower than any that is supplied.
    """
    law = system.laws[link]
    branch = system.branches[link]
    linearisation = system.linearisations[link]
    if linearisation.mode == OFF:
        if system.supplied[branch.start] or system.supplied[branch.end]:
            return bool(law.min_flow == 0 or law.max_flow == 0)
        return bool(law.regulator == SUSTAINING)
    if linearisation.mode == FREE or linearisation.flow != 0:
        return False
    start_head = system.head[branch.start]
    end_head = system.head[branch.end]
    return abs(head_residual(law, 0.0, start_head, end_head, system.points)) > HEAD_MARGIN


@inlined
def _step_length(model: StaticModel, state: SolverState, now: int, end: int) -> int:
    """Return the seconds to the next event, apart from those that rules cause.

    The events are `end`, a hydraulic, report or pattern step, a tank that fills or empties, a leak
    that starts or ends, and a control that changes a link.
    """
    clock = model.clock
    to_report = clock.report_step - now % clock.report_step
    to_pattern = clock.pattern_step - (now + clock.pattern_start) % clock.pattern_step
    length = min(end - now, clock.hydraulic_step, to_report, to_pattern)

    for row in range(len(model.storage)):
        storage = model.storage[row]
        inflow = state.system.inflow[model.junctions + row]
        if storage.is_tank and abs(inflow) > NEGLIGIBLE_FLOW:
            length = _shortened(length, seconds_to_limit(storage, state.volumes[row], inflow))

    for index in range(len(model.timed_leaks)):
        leak = model.timed_leaks[index]
        length = _shortened(length, float(leak.start - now))
        length = _shortened(length, float(leak.end - now))

    controls = model.operation.controls
    for index in range(len(controls)):
        length = _shortened(length, seconds_to_control(model, state, controls[index], now))
    return length


@step
def _shortened(length: int, seconds_to_event: float) -> int:
    """End a step at an event that falls inside it, to the nearest second."""
    if 0.5 <= seconds_to_event < length:
        return int(seconds_to_event + 0.5)
    return length
