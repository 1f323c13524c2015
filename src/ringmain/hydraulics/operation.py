"""How the plant is run through time: patterns, simple controls and tank levels, with EPANET's time steps."""

from __future__ import annotations

import math

from ringmain.hydraulics.connectivity import rewet_all
from ringmain.hydraulics.elements import renew_link, set_demand
from ringmain.hydraulics.laws import PLAIN, along
from ringmain.hydraulics.records import Condition, Plant
from ringmain.hydraulics.rules import DAY, STILL, apply_rules, set_setting
from ringmain.hydraulics.system import AT_HIGH, FREE, OFF, restart
from ringmain.model import physics as ph
from ringmain.runtime.kernels import Record, Records, step

_HEAD_MARGIN = 1.524e-4  # m, within which a pressure control fires


@step
def prepare(plant: Plant, condition: Condition, now: int) -> None:
    """Apply the patterns and the controls that do not depend on the solution, and renew the laws."""
    system, junctions = condition.system, len(plant.sparsity.columns)
    period = (now + plant.clock.pattern_start) // plant.clock.pattern_step
    for k in range(len(condition.multipliers)):
        first = plant.first_factor[k]
        condition.multipliers[k] = plant.pattern_factors[
            first + period % (plant.first_factor[k + 1] - first)
        ]
    for k in range(len(plant.stores)):
        if not plant.stores[k].moves:
            system.head[junctions + k] = (
                plant.stores[k].head * condition.multipliers[plant.stores[k].pattern]
            )
    _set_demands(plant, condition)
    for link in plant.operations.links:
        if plant.links[link].pattern:
            set_setting(
                condition.switches[link], ph.PUMP, condition.multipliers[plant.links[link].pattern]
            )
    for k in range(len(plant.operations.controls)):
        control = plant.operations.controls[k]
        if _is_due(plant, condition, control, now):
            condition.switches[control.link].status = control.status
            condition.switches[control.link].setting = control.setting
    for link in plant.operations.links:
        renew_link(plant, condition, link)
    rewet_all(system, plant.sparsity, condition.search)
    for k in range(junctions):
        system.stale[k] = 1


@step
def _set_demands(plant: Plant, condition: Condition) -> None:
    system = condition.system
    for index in range(len(plant.sparsity.columns)):
        node, demand = plant.nodes[index], 0.0
        if node.demand < 0:
            continue
        for k in range(node.first_category, node.last_category):
            demand += plant.categories[k].base * condition.multipliers[plant.categories[k].pattern]
        law, line = system.laws[node.demand], system.lines[node.demand]
        before = law.low + law.high
        if demand == before:
            continue
        if demand * before > 0:
            line.flow *= demand / before
        else:
            line.state = AT_HIGH if demand >= 0 else OFF
            line.constant = line.at_start = line.at_end = 0.0
        set_demand(
            law,
            demand,
            node.elevation,
            plant.least_pressure,
            plant.pressure_range,
            system.tolerance,
        )
        restart(system, int(node.demand))


@step
def _volume_at(store: Record, head: float, points: Records) -> float:
    within = min(max(head, points[store.first].x), points[store.middle - 1].x)
    return along(points, store.first, store.middle, within)[0]


@step
def _is_due(plant: Plant, condition: Condition, control: Record, now: int) -> bool:
    if control.kind == ph.TIMER:
        return bool(control.threshold == now)
    if control.kind == ph.TIME_OF_DAY:
        return bool(control.threshold == (now + plant.clock.start) % DAY)
    store = control.node - len(plant.sparsity.columns)
    if store < 0 or not plant.stores[store].moves:
        return bool(store >= 0)  # EPANET compares volumes, and a reservoir's are all equal
    above = condition.volume[store] - _volume_at(
        plant.stores[store], control.threshold, condition.system.points
    )
    # Time steps are whole seconds, so a level counts as reached within one second's flow.
    return bool(
        (above if control.kind == ph.ABOVE else -above)
        >= -abs(condition.system.inflow[control.node]) - 1e-9
    )


@step
def _differs(switch: Record, control: Record) -> bool:
    same = switch.setting == control.setting or (
        math.isnan(switch.setting) and math.isnan(control.setting)
    )
    return bool(not switch.failed and not (same and switch.status == control.status))


@step
def _pressure_reached(plant: Plant, condition: Condition, control: Record) -> bool:
    if not condition.system.wet[control.node]:
        return bool(control.kind == ph.BELOW)
    above = condition.system.head[control.node] - control.threshold
    return bool((above if control.kind == ph.ABOVE else -above) >= -_HEAD_MARGIN)


@step
def apply_pressure_controls(plant: Plant, condition: Condition) -> bool:
    """Returns whether a link changed. Of several controls that act on one link, the last wins."""
    operations, switches, changed = plant.operations, condition.switches, False
    for k in operations.pressure_controls:
        switches[operations.controls[k].link].ruled = False
    for back in range(len(operations.pressure_controls)):
        control = operations.controls[operations.pressure_controls[-1 - back]]
        switch = switches[control.link]
        if not switch.ruled and _pressure_reached(plant, condition, control):
            switch.ruled = True
            if _differs(switch, control):
                switch.status, switch.setting, changed = control.status, control.setting, True
                renew_link(plant, condition, int(control.link))
    if changed:
        rewet_all(condition.system, plant.sparsity, condition.search)
    return changed


@step
def advance(plant: Plant, condition: Condition, now: int, end: int) -> int:
    """Move the tanks on to the next event, but not past `end`, and return its time."""
    _observe(plant, condition)
    clock = plant.clock
    span = min(end - now, clock.hydraulic_step, clock.report_step - now % clock.report_step)
    span = min(span, clock.pattern_step - (now + clock.pattern_start) % clock.pattern_step)
    then = now + _until_event(plant, condition, now, span)
    while now < then:
        next_ = (
            min(then, now + clock.rule_step - now % clock.rule_step)
            if len(plant.operations.rules)
            else then
        )
        _fill(plant, condition, next_ - now)
        if apply_rules(plant, condition, now, next_):
            return next_
        now = next_
    return then


@step
def _observe(plant: Plant, condition: Condition) -> None:
    """Record the status that the heads gave each link, which is what rules test."""
    for index in plant.operations.links:
        switch, law, line = (
            condition.switches[index],
            condition.system.laws[index],
            condition.system.lines[index],
        )
        kind = plant.links[index].type
        if law.low == law.high or (line.state > FREE and line.flow == 0):
            switch.seen = ph.CLOSED
        elif line.state == OFF:
            switch.seen = ph.CLOSED if law.low == 0 or law.high == 0 else switch.status
        elif law.regulator != PLAIN:
            switch.seen = ph.ACTIVE if line.at_start != line.at_end else ph.OPEN
        elif kind == ph.FCV:
            switch.seen = ph.ACTIVE if line.state == AT_HIGH else ph.OPEN
        else:
            switch.seen = switch.status


@step
def _until_event(plant: Plant, condition: Condition, now: int, span: int) -> int:
    """Shorten a step to the moment when a tank fills or empties, or a control would change a link."""
    junctions, inflow, volume = (
        len(plant.sparsity.columns),
        condition.system.inflow,
        condition.volume,
    )
    for k in range(len(plant.stores)):
        store, flow = plant.stores[k], inflow[junctions + k]
        if store.moves and abs(flow) > STILL:
            span = _sooner(span, ((store.full if flow > 0 else store.empty) - volume[k]) / flow)
    for c in range(len(plant.operations.controls)):
        control = plant.operations.controls[c]
        switch, k = condition.switches[control.link], control.node - junctions
        if switch.failed or not (_differs(switch, control) or switch.seen != control.status):
            continue
        if control.kind == ph.TIMER:
            span = _sooner(span, control.threshold - now)
        elif control.kind == ph.TIME_OF_DAY:
            span = _sooner(span, (control.threshold - now - plant.clock.start) % DAY)
        elif k >= 0 and plant.stores[k].moves:
            flow = inflow[control.node]
            if (flow if control.kind == ph.ABOVE else -flow) > STILL:
                span = _sooner(
                    span,
                    (
                        _volume_at(plant.stores[k], control.threshold, condition.system.points)
                        - volume[k]
                    )
                    / flow,
                )
    return span


@step
def _sooner(span: int, seconds: float) -> int:
    return int(seconds + 0.5) if 0.5 <= seconds < span else span


@step
def _fill(plant: Plant, condition: Condition, seconds: int) -> None:
    system, junctions = condition.system, len(plant.sparsity.columns)
    for k in range(len(plant.stores)):
        store, flow = plant.stores[k], system.inflow[junctions + k]
        if not store.moves or abs(flow) <= STILL:
            continue
        volume = condition.volume[k] + flow * seconds
        if volume + flow >= store.full and flow > 0:
            volume = store.full
        elif volume + flow <= store.empty and flow < 0:
            volume = store.empty
        condition.volume[k] = volume
        system.head[junctions + k] = along(system.points, store.middle, store.last, volume)[0]
