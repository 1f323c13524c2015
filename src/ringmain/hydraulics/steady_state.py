"""Solves one steady state, by trying ever more robust methods, and records it.

1. Newton's method starts from the present linearisations.
2. The interior-point method finds a new start for it: first fast, and then with care.
3. Continuation solves a series of easier states that leads to the real one.

The physical limits and then the pressure controls act on the solution, and the state is solved
again until none has more to do.
"""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Bools, Floats
from ringmain.hydraulics.controls import apply_pressure_controls
from ringmain.hydraulics.crests import release_all_spills
from ringmain.hydraulics.interior_point import interior_point
from ringmain.hydraulics.laws import clip_to_bounds
from ringmain.hydraulics.limits import apply_limits, record_breaches
from ringmain.hydraulics.linearisation import (
    FREE,
    System,
    adopt_new_law,
    flag_new_linearisation,
    linearised_flow,
    set_tangent,
)
from ringmain.hydraulics.newton import newton
from ringmain.hydraulics.outlets import set_demand_law
from ringmain.hydraulics.records import DRAINED_MARGIN, NO_OUTLET, RECORD, SolverState, StaticModel
from ringmain.model.states import States
from ringmain.runtime.kernels import Records, inlined, step

_NEWTON_ITERATIONS = 30
_MAX_LIMIT_ROUNDS = 200

# Continuation widens the range of pressure this many times by this factor, and narrows it back.
_CONTINUATION_STAGES = 12
_WIDENING = 1.5


@step
def solve_and_record(
    model: StaticModel,
    state: SolverState,
    states: States,
    row: int,
    now: int,
    with_pressure_controls: bool,
) -> None:
    """Solve the state as its laws stand, and write the result into a row of `states`.

    Connectivity must be up to date.
    """
    states.solved[row] = _solve(model, state, with_pressure_controls)
    states.time[row] = now
    lowest_head = model.limits.drained_head + DRAINED_MARGIN
    _record(model.nodes, model.junctions, lowest_head, state.system, states, row)
    if states.solved[row] and model.limits.policy == RECORD:
        record_breaches(model.limits, state.system, state.search_tree.parent_branch, now)
    if states.solved[row] and state.scratch.crests[0].may_be_dry:
        _record_crests(model.limits.floor, state.scratch.is_wet, states.head[row])


@inlined
def _solve(model: StaticModel, state: SolverState, with_pressure_controls: bool) -> bool:
    """Return whether a steady state was found. Controls that undo each other leave none."""
    control_rounds_left = 2 * len(model.operation.pressure_controls) + 1
    limit_rounds = 0
    crests = state.scratch.crests[0]
    crests.one_at_a_time = False
    while control_rounds_left > 0 and limit_rounds < _MAX_LIMIT_ROUNDS:
        if not (_solve_equations(model, state) or _solve_by_continuation(model, state)):
            # Many new spills at once can be too hard, above all on level ground.
            if crests.one_at_a_time or not release_all_spills(state.system):
                return False
            crests.one_at_a_time = True
        elif apply_limits(model, state, limit_rounds):
            limit_rounds += 1
        elif with_pressure_controls and apply_pressure_controls(model, state):
            control_rounds_left -= 1
        else:
            return True
    return False


@inlined
def _solve_equations(model: StaticModel, state: SolverState) -> bool:
    """Try Newton's method, and then the interior-point method."""
    system = state.system
    sparsity = model.sparsity
    factors = state.factors
    lowest_head = model.limits.drained_head
    solved = newton(system, sparsity, factors, _NEWTON_ITERATIONS)
    for careful in (False, True):
        if not solved:
            solved = interior_point(system, sparsity, factors, state.iterates, lowest_head, careful)
    return solved


@inlined
def _solve_by_continuation(model: StaticModel, state: SolverState) -> bool:
    """Solve with a wide range of pressure for delivery, and narrow it back in stages.

    Over a narrow range, delivery is nearly a step. The last stage is the real state, and only its
    result counts.
    """
    solved = False
    for stage in range(_CONTINUATION_STAGES, -1, -1):
        _widen_pressure_ranges(model, state.system, _WIDENING**stage)
        solved = _solve_equations(model, state)
    return solved


@inlined
def _widen_pressure_ranges(model: StaticModel, system: System, widening: float) -> None:
    """Make every positive demand grow to its full size over a multiple of its range of pressure."""
    for junction in range(model.junctions):
        node = model.nodes[junction]
        if node.demand_branch == NO_OUTLET:
            continue
        law = system.laws[node.demand_branch]
        demand = law.max_flow
        if demand > 0:
            set_demand_law(law, demand, node, widening, system.tolerance)
            adopt_new_law(system, node.demand_branch)


@step
def centre_linearisations(system: System) -> None:
    """Linearise every free branch at its present flow.

    Each then sits in the middle of its range of validity, so that outages push few out of it.
    """
    head = system.head
    for index in range(len(system.laws)):
        linearisation = system.linearisations[index]
        if linearisation.mode == FREE:
            law = system.laws[index]
            branch = system.branches[index]
            flow = clip_to_bounds(law, linearised_flow(linearisation, branch, head))
            set_tangent(law, linearisation, branch, flow, head, system.points, system.tolerance)
            flag_new_linearisation(system, index)


@step
def _record(
    nodes: Records, junctions: int, lowest_head: float, system: System, states: States, row: int
) -> None:
    """Copy the heads, the outflows and any flows that were asked for into a row of `states`."""
    head = states.head[row]
    outflow = states.outflow[row]
    for node in range(len(head)):
        has_water = system.supplied[node] and system.head[node] > lowest_head
        head[node] = system.head[node] if has_water else np.nan
        demand_branch = nodes[node].demand_branch
        if node >= junctions:
            outflow[node] = system.inflow[node]
        elif demand_branch >= 0:
            outflow[node] = system.flow[demand_branch]
        else:
            outflow[node] = 0.0
    for link in range(states.flow.shape[1]):
        states.flow[row, link] = system.flow[link]


@step
def _record_crests(floor: Floats, is_wet: Bools, head: Floats) -> None:
    """Give a dry junction no head, and one that water spills through the head of its floor."""
    for node in range(len(head)):
        if not is_wet[node]:
            head[node] = np.nan
        elif head[node] < floor[node]:
            head[node] = floor[node]
