"""The kernel that Python calls: it starts the plant, runs it through time, or tries outages one after another."""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.hydraulics.connectivity import rewet_after, rewet_all
from ringmain.hydraulics.elements import renew_leaks, renew_link, set_demand, set_orifice
from ringmain.hydraulics.interior import interior_point
from ringmain.hydraulics.linear import restore
from ringmain.hydraulics.newton import newton
from ringmain.hydraulics.operation import advance, apply_pressure_controls, prepare
from ringmain.hydraulics.records import Condition, Plant
from ringmain.hydraulics.system import FREE, RELAWED, line_flow, mark, restart, tangent
from ringmain.model.states import States
from ringmain.runtime.kernels import kernel, step

START, APPROACH, REST, RUN, TRY, WALK = range(6)
_NEWTON_ITERATIONS, _STAGES = 30, 12


@kernel
def simulate(
    job: int, plant: Plant, condition: Condition, base: Condition, first: Ints, links: Ints, now: int, end: int,
    openings: Floats, states: States,
) -> tuple[int, int]:  # fmt: skip
    """Do a job, and return the rows of `states` that it filled and the time that it reached.

    START makes the laws. APPROACH steps towards `end`, and leaves that moment unsolved. REST solves it, before any
    pressure control acts, for outages to start from. RUN fails `links` and steps on. TRY solves each outage
    `links[first[i]:first[i + 1]]` from `base`, with any row of `openings`. WALK solves each from the one before. They
    share one entry, since each would compile the solver again.
    """
    if job == START:
        _start(plant, condition)
        prepare(plant, condition, now)
        return 0, now
    rows = len(states.solved)
    for row in range(rows):
        if job == TRY or (job == RUN and row == 0):
            _fail(plant, condition, links[first[row] : first[row + 1]])
        if len(openings):
            _open(plant, condition, openings[row])
        if job == WALK:
            _change_to(plant, condition, base, links[first[row] : first[row + 1]])
        states.solved[row], states.time[row] = _settle(plant, condition, job != REST), now
        _record(plant, condition, states, row)
        if job >= TRY:
            if job == TRY or not states.solved[row]:
                _undo(plant, condition, base)
        elif job == REST:
            if row < rows - 1:
                _sharpen(condition)
        else:
            if now == end or not states.solved[row]:
                return row + 1, now
            now = advance(plant, condition, now, end)
            prepare(plant, condition, now)
            if now == end and job == APPROACH:
                return row + 1, now
    return rows, now


@step
def _start(plant: Plant, condition: Condition) -> None:
    system = condition.system
    for branch in range(len(system.laws)):
        law = system.laws[branch]
        if branch < len(plant.links):
            renew_link(plant, condition, branch)
        elif law.resistance > 0:  # an emitter, as it was built
            set_orifice(law, law.resistance, law.exponent, law.offset, system.tolerance)
    for node in range(len(plant.sparsity.columns)):
        renew_leaks(plant, system, condition.switches, node)


@step
def _fail(plant: Plant, condition: Condition, links: Ints) -> None:
    for link in links:
        _set_failed(plant, condition, link, True)
    rewet_after(condition.system, plant.sparsity, condition.search, links)


@step
def _set_failed(plant: Plant, condition: Condition, link: int, failed: bool) -> None:
    system = condition.system
    condition.switches[link].failed = failed
    renew_link(plant, condition, link)
    if plant.links[link].leak_fixed > 0 or plant.links[link].leak_growing > 0:
        for node in (system.spans[link].start, system.spans[link].end):
            renew_leaks(plant, system, condition.switches, int(node))


@step
def _change_to(plant: Plant, condition: Condition, base: Condition, links: Ints) -> None:
    """Fail just these links, and take back what pressure controls did."""
    switches = condition.switches
    for link in links:
        switches[link].listed = True
    for link in range(len(switches)):
        switch, saved = switches[link], base.switches[link]
        if (
            switch.listed != switch.failed
            or switch.status != saved.status
            or abs(switch.setting - saved.setting) > 0
        ):
            switch.status, switch.setting = saved.status, saved.setting
            _set_failed(plant, condition, link, switch.listed)
        switch.listed = False
    rewet_all(condition.system, plant.sparsity, condition.search)


@step
def _open(plant: Plant, condition: Condition, openings: Floats) -> None:
    system = condition.system
    for node in range(len(plant.sparsity.columns)):
        if openings[node] > 0:
            branch = int(plant.nodes[node].burst)
            set_orifice(
                system.laws[branch],
                openings[node],
                0.5,
                plant.nodes[node].elevation,
                system.tolerance,
            )
            system.touched[branch] |= RELAWED
            restart(system, branch)


@step
def _settle(plant: Plant, condition: Condition, with_controls: bool) -> bool:
    """Solve, until no pressure control has more to do."""
    for _ in range(2 * len(plant.operations.pressure_controls) + 1):
        solved = _solve(plant, condition) or _solve_by_stages(plant, condition)
        if not (solved and with_controls and apply_pressure_controls(plant, condition)):
            return solved
    return False


@step
def _solve(plant: Plant, condition: Condition) -> bool:
    system, sparsity, factors = condition.system, plant.sparsity, condition.factors
    solved = newton(system, sparsity, factors, _NEWTON_ITERATIONS)
    for attempt in range(2):
        solved = solved or interior_point(
            system, sparsity, factors, condition.barriers, attempt > 0
        )
    return solved


@step
def _solve_by_stages(plant: Plant, condition: Condition) -> bool:
    """Over a narrow range of pressure, delivery is nearly a step. So start with a wide one, and narrow it."""
    system, solved = condition.system, False
    for stage in range(_STAGES, -1, -1):
        for node in plant.nodes:
            if node.demand >= 0 and system.laws[node.demand].high > 0:
                law, spread = system.laws[node.demand], plant.pressure_range * 1.5**stage
                set_demand(
                    law, law.high, node.elevation, plant.least_pressure, spread, system.tolerance
                )
                system.touched[node.demand] |= RELAWED
                restart(system, int(node.demand))
        solved = _solve(plant, condition)
    return solved


@step
def _sharpen(condition: Condition) -> None:
    """Move every line to the present flow, so that each branch sits in the middle of its span."""
    system = condition.system
    for branch in range(len(system.laws)):
        law, line, span = system.laws[branch], system.lines[branch], system.spans[branch]
        if line.state == FREE:
            flow = min(max(line_flow(line, span, system.head), law.low), law.high)
            tangent(law, line, span, flow, system.head, system.points, system.tolerance)
            mark(system, branch)


@step
def _record(plant: Plant, condition: Condition, states: States, row: int) -> None:
    system, junctions = condition.system, len(plant.sparsity.columns)
    head, outflow = states.head[row], states.outflow[row]
    for node in range(len(head)):
        head[node] = system.head[node] if system.wet[node] else np.nan
        branch = plant.nodes[node].demand
        outflow[node] = (
            system.inflow[node]
            if node >= junctions
            else system.flow[branch]
            if branch >= 0
            else 0.0
        )
    for link in range(states.flow.shape[1]):
        states.flow[row, link] = system.flow[link]


@step
def _undo(plant: Plant, condition: Condition, base: Condition) -> None:
    system, saved = condition.system, base.system
    for branch in range(len(system.touched)):
        if system.touched[branch]:
            system.lines[branch], system.spans[branch] = saved.lines[branch], saved.spans[branch]
            if system.touched[branch] & RELAWED:
                system.laws[branch] = saved.laws[branch]
                if branch < len(plant.links):
                    condition.switches[branch] = base.switches[branch]
            system.touched[branch] = 0
    for node in range(len(system.head)):
        system.head[node] = saved.head[node]
    for node in range(len(system.head)):
        system.wet[node] = saved.wet[node]
    for node in range(len(system.head)):
        condition.search.feeder[node] = base.search.feeder[node]
    restore(plant.sparsity, condition.factors, base.factors)
