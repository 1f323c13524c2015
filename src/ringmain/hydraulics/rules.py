"""Rule-based controls, evaluated as EPANET evaluates them.

Rules are checked at every rule step within a time step. They see the tank levels of that moment,
and the flows, junction heads and statuses of the last solved state. Every rule is tested before
any acts.
"""

from __future__ import annotations

import math

from ringmain.core.arrays import Floats
from ringmain.hydraulics.controls import give_order, order_setting
from ringmain.hydraulics.crests import has_water
from ringmain.hydraulics.records import SECONDS_PER_DAY, SolverState, StaticModel
from ringmain.hydraulics.sparsity import Sparsity
from ringmain.hydraulics.tanks import NEGLIGIBLE_FLOW, seconds_to_limit
from ringmain.hydraulics.valves import setting_tolerance
from ringmain.model.physics import (
    AT_LEAST,
    AT_MOST,
    CHECK_VALVE,
    CLOCK_TIME,
    CLOSED,
    DEMAND,
    EQUAL,
    FILL_TIME,
    FLOW,
    GPV,
    GRADE,
    HEAD,
    LESS,
    LEVEL,
    NO_STATUS,
    OPEN,
    PIPE,
    PRESSURE,
    PUMP,
    SETTING,
    STATUS,
    TIME,
    UNEQUAL,
    WHOLE_SYSTEM,
)
from ringmain.runtime.kernels import Record, Records, inlined, step

_NO_ACTION = -1


@step
def apply_rules(model: StaticModel, state: SolverState, since: int, now: int) -> bool:
    """Check the rules over the time from `since` to `now`, and return whether any changed a link.

    The caller must then update the laws.
    """
    _choose_actions(model, state, since, now)
    actions = model.operation.actions
    changed = False
    for index in range(len(actions)):
        action = actions[index]
        link_state = state.links[action.link]
        if link_state.chosen_action != index:
            continue
        link_type = model.links[action.link].type
        if link_state.awaits_repair:
            _keep_action_for_later(action, link_state, link_type)
        elif not link_state.failed and _take_action(action, link_state, link_type):
            changed = True
    return changed


@step
def _keep_action_for_later(action: Record, link_state: Record, link_type: int) -> None:
    """Change the orders of a failed link as if it were following them. It stays closed."""
    link_state.actual_status = link_state.status
    _take_action(action, link_state, link_type)
    link_state.actual_status = CLOSED


@inlined
def _choose_actions(model: StaticModel, state: SolverState, since: int, now: int) -> None:
    """Test every rule, and choose at most one action for each link.

    The rules are in order of priority, so the first action on a link wins. It does so even if it
    changes nothing.
    """
    link_states = state.links
    rules = model.operation.rules
    actions = model.operation.actions
    for index in range(len(actions)):
        link_states[actions[index].link].chosen_action = _NO_ACTION

    for rule_index in range(len(rules)):
        rule = rules[rule_index]
        if _rule_holds(model, state, rule, since, now):
            called_for = range(rule.first_then, rule.first_else)
        else:
            called_for = range(rule.first_else, rule.stop_else)
        for index in called_for:
            link_state = link_states[actions[index].link]
            if link_state.chosen_action == _NO_ACTION:
                link_state.chosen_action = index


@step
def _take_action(action: Record, link_state: Record, link_type: int) -> bool:
    """Give a link an action's status or setting, and return whether that is a change.

    OPEN acts only on a link that is shut, and CLOSED only on one that is not, whether an order or
    the heads made it so. ACTIVE does nothing.
    """
    if action.status == NO_STATUS:
        if abs(action.setting - link_state.setting) <= setting_tolerance(link_type):
            return False
        order_setting(link_state, link_type, action.setting)
        return True

    is_closed = link_state.actual_status == CLOSED
    opens = action.status == OPEN and is_closed
    closes = action.status == CLOSED and not is_closed
    if not (opens or closes):
        return False
    setting = math.nan
    if link_type == PUMP:
        setting = 1.0 if opens else 0.0
    give_order(link_state, action.status, setting)
    return True


@inlined
def _rule_holds(model: StaticModel, state: SolverState, rule: Record, since: int, now: int) -> bool:
    """Return whether a rule's premises hold together. OR binds tighter than AND."""
    holds = True
    for index in range(rule.first_premise, rule.stop_premise):
        premise = model.operation.premises[index]
        if premise.is_or and holds:
            continue
        if not premise.is_or and not holds:
            break
        holds = _premise_holds(model, state, premise, since, now)
    return holds


@step
def _premise_holds(
    model: StaticModel, state: SolverState, premise: Record, since: int, now: int
) -> bool:
    """Return whether one premise holds at `now`, or for a time, whether it came after `since`."""
    if premise.variable == TIME:
        return _time_holds(premise.relation, int(premise.value), since + 1, now)
    if premise.variable == CLOCK_TIME:
        start = model.clock.start_time_of_day
        first = (since + 1 + start) % SECONDS_PER_DAY
        last = (now + start) % SECONDS_PER_DAY
        return _time_holds(premise.relation, int(premise.value), first, last)
    if premise.status != NO_STATUS:
        if state.links[premise.subject].actual_status == premise.status:
            return bool(premise.relation == EQUAL)
        return bool(premise.relation == UNEQUAL)
    excess = _present_value(model, state, premise) - premise.value
    return _value_holds(premise.relation, excess, premise.margin)


@step
def _time_holds(relation: int, time: int, first: int, last: int) -> bool:
    """Compare the clock with `time`. They are equal if it fell from `first` to `last`."""
    if relation in (EQUAL, UNEQUAL):
        passed_midnight = last < first
        is_within = (time >= first or time <= last) if passed_midnight else first <= time <= last
        return is_within if relation == EQUAL else not is_within
    if relation == LESS:
        return last < time
    if relation == AT_MOST:
        return last <= time
    if relation == AT_LEAST:
        return last >= time
    return last > time


@step
def _value_holds(relation: int, excess: float, margin: float) -> bool:
    """Test the excess of a variable over a premise's value. NaN fails every test.

    EPANET widens the strict relations by its margin, and narrows the others.
    """
    if relation == EQUAL:
        return abs(excess) <= margin
    if relation == UNEQUAL:
        return abs(excess) >= margin
    if relation == LESS:
        return excess <= margin
    if relation == AT_MOST:
        return excess <= -margin
    if relation == AT_LEAST:
        return excess >= margin
    return excess >= -margin


@inlined
def _present_value(model: StaticModel, state: SolverState, premise: Record) -> float:
    """Return the value of a premise's variable, or NaN if it has none."""
    system = state.system
    variable = premise.variable
    subject = premise.subject
    if subject == WHOLE_SYSTEM:
        return _total_demand(model.demand_categories, state.multipliers)
    if variable == FLOW:
        return float(abs(system.flow[subject]))
    if variable == SETTING:
        return _present_setting(state.links[subject], model.links[subject].type)
    if variable == STATUS:  # compared with a number
        return math.nan

    elevation = model.nodes[subject].elevation
    head = system.head[subject] if has_water(system, state.scratch, subject) else elevation
    if variable in (HEAD, GRADE):
        return float(head)
    if variable in (LEVEL, PRESSURE):
        return float(head - elevation)

    row = subject - model.junctions
    is_junction = row < 0
    inflow = system.inflow[subject]
    if variable == DEMAND:
        if is_junction:
            return _junction_outflow(model.sparsity, system.flow, len(model.links), subject)
        return float(inflow)

    # What is left is the time for a tank to fill or to drain.
    towards_limit = inflow if variable == FILL_TIME else -inflow
    if is_junction or not model.storage[row].is_tank or towards_limit <= NEGLIGIBLE_FLOW:
        return math.nan
    return seconds_to_limit(model.storage[row], state.volumes[row], inflow)


@step
def _present_setting(link_state: Record, link_type: int) -> float:
    """Return the setting that a premise sees. A failed link has that of a closed one."""
    if link_type in (CHECK_VALVE, PIPE, GPV):  # the premise's value is counted from a constant
        return 0.0
    if link_state.failed:
        return 0.0 if link_type == PUMP else math.nan
    return float(link_state.setting)


@step
def _total_demand(categories: Records, multipliers: Floats) -> float:
    """Return the sum of the positive demands that are required now."""
    total = 0.0
    for index in range(len(categories)):
        category = categories[index]
        total += max(category.base_demand * multipliers[category.pattern], 0.0)
    return total


@step
def _junction_outflow(sparsity: Sparsity, flow: Floats, links: int, node: int) -> float:
    """Return what leaves a junction through its demand, emitter and leaks."""
    total = 0.0
    for index in range(sparsity.first_incidence[node], sparsity.first_incidence[node + 1]):
        branch = sparsity.incidences[index].branch
        is_outlet = branch >= links
        if is_outlet:
            total += flow[branch]
    return total
