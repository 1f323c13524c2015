"""Rule-based controls, evaluated as EPANET evaluates them."""

from __future__ import annotations

import math

from ringmain.core.units import FOOT
from ringmain.hydraulics.records import Condition, Plant
from ringmain.model import physics as ph
from ringmain.runtime.kernels import Record, step

DAY = 86400
STILL = 1e-6 * FOOT**3  # m³/s; a tank with less flow is at rest


@step
def apply_rules(plant: Plant, condition: Condition, since: int, now: int) -> bool:
    """Check the rules over the time from `since` to `now`, and return whether any changed a link."""
    operations, switches, changed = plant.operations, condition.switches, False
    for k in range(len(operations.actions)):
        switches[operations.actions[k].link].ruled = False
    for r in range(len(operations.rules)):
        rule, holds = operations.rules[r], True
        for k in range(rule.first, rule.last):  # OR binds tighter than AND
            premise = operations.premises[k]
            if not (holds or premise.is_or):
                break
            holds = (holds and premise.is_or) or _holds(plant, condition, premise, since, now)
        for k in range(
            rule.then if holds else rule.otherwise, rule.otherwise if holds else rule.end
        ):
            action = operations.actions[k]
            switch = switches[action.link]
            if not (switch.ruled or switch.failed):
                switch.ruled = True
                changed |= _act(switch, plant.links[action.link].type, action)
    return changed


@step
def set_setting(switch: Record, kind: int, setting: float) -> None:
    switch.setting = setting
    switch.status = ph.ACTIVE if kind != ph.PUMP else ph.OPEN if setting > 0 else ph.CLOSED


@step
def _act(switch: Record, kind: int, action: Record) -> bool:
    if action.status == (ph.OPEN if switch.seen == ph.CLOSED else ph.CLOSED):
        switch.status = action.status
        switch.setting = math.nan if kind != ph.PUMP else 1.0 if action.status == ph.OPEN else 0.0
        return True
    margin = 1e-3 * (FOOT**3 if kind == ph.FCV else FOOT if ph.PRV <= kind <= ph.PBV else 1.0)
    if action.status == ph.NO_STATUS and not abs(action.setting - switch.setting) <= margin:
        set_setting(switch, kind, action.setting)
        return True
    return False


@step
def _holds(plant: Plant, condition: Condition, premise: Record, since: int, now: int) -> bool:
    relation = premise.relation
    if premise.variable == ph.TIME:
        return _time_holds(relation, int(premise.value), since + 1, now)
    if premise.variable == ph.CLOCK_TIME:
        start = plant.clock.start
        return _time_holds(
            relation, int(premise.value), (since + 1 + start) % DAY, (now + start) % DAY
        )
    if premise.status != ph.NO_STATUS:
        same = condition.switches[premise.subject].seen == premise.status
        return bool(relation == (ph.EQUAL if same else ph.UNEQUAL))
    beyond, margin = (
        _value(plant, condition, premise) - premise.value,
        premise.margin,
    )  # NaN fails every test
    if relation <= ph.UNEQUAL:
        return bool(abs(beyond) <= margin if relation == ph.EQUAL else abs(beyond) >= margin)
    # EPANET widens the strict relations by its margin, and narrows the others.
    margin = margin if relation >= ph.LESS else -margin
    return bool(
        beyond <= margin if relation == ph.LESS or relation == ph.AT_MOST else beyond >= -margin
    )


@step
def _time_holds(relation: int, time: int, first: int, now: int) -> bool:
    if relation <= ph.UNEQUAL:
        passed = first <= time <= now if first <= now else time >= first or time <= now
        return passed == (relation == ph.EQUAL)
    if now == time:
        return relation <= ph.AT_LEAST
    return (now < time) == (relation == ph.LESS or relation == ph.AT_MOST)


@step
def _value(plant: Plant, condition: Condition, premise: Record) -> float:
    system, variable, subject = condition.system, premise.variable, premise.subject
    if subject < 0:
        total = 0.0
        for k in range(len(plant.categories)):
            total += max(
                plant.categories[k].base * condition.multipliers[plant.categories[k].pattern], 0.0
            )
        return total
    if variable == ph.FLOW:
        return float(abs(system.flow[subject]))
    if variable == ph.SETTING:
        return float(condition.switches[subject].setting)
    store, elevation = subject - len(plant.sparsity.columns), plant.nodes[subject].elevation
    if ph.HEAD <= variable <= ph.PRESSURE:
        head = system.head[subject] if system.wet[subject] else elevation
        return float(head - elevation if variable >= ph.LEVEL else head)
    if variable == ph.DEMAND:
        return float(system.inflow[subject]) if store >= 0 else _drawn(plant, condition, subject)
    inflow = system.inflow[subject]
    if (
        store < 0
        or not plant.stores[store].moves
        or (inflow if variable == ph.FILL_TIME else -inflow) <= STILL
    ):
        return math.nan
    limit = plant.stores[store].full if variable == ph.FILL_TIME else plant.stores[store].empty
    return float((limit - condition.volume[store]) / inflow)


@step
def _drawn(plant: Plant, condition: Condition, node: int) -> float:
    """What leaves a junction through its demand, emitter and leaks."""
    sparsity, total = plant.sparsity, 0.0
    for e in range(sparsity.first_end[node], sparsity.first_end[node + 1]):
        if sparsity.ends[e].branch >= len(plant.links):
            total += condition.system.flow[sparsity.ends[e].branch]
    return total
