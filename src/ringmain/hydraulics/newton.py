"""Newton's method on heads and flows, with an active set for the bounds on the flows.

Each iteration solves the linear system for the heads, and then updates the linearisations. A flow
that passes a bound is held there, until the heads draw it back inside.

A branch gets a new linearisation only once the heads have left the old one's range of validity.
So an iteration that updates no branch has met the tolerance on every branch. That, with the mass
balance, is the only test by which a state is ever accepted.

An iteration costs a partial factorisation, a back substitution and one pass over the branches.
"""

from __future__ import annotations

import math

from ringmain.core.arrays import Floats
from ringmain.hydraulics.factorisation import Factors, back_substitute, factorise
from ringmain.hydraulics.laws import (
    CONSTANT_POWER,
    FORWARDS,
    NO_REGULATOR,
    POWER_LAW,
    depends_on_drop_alone,
    head_residual,
    is_friction_law,
    is_steep_at_rest,
)
from ringmain.hydraulics.linearisation import (
    AT_MAX_FLOW,
    AT_MIN_FLOW,
    FREE,
    MASS_TOLERANCE,
    OFF,
    System,
    bound_slack,
    compute_flows,
    flag_new_linearisation,
    hold_at_bound,
    linearised_flow,
    set_chord,
    set_tangent,
)
from ringmain.hydraulics.sparsity import Sparsity
from ringmain.runtime.kernels import Record, Records, step

# In one iteration, the flow of a constant-power pump falls by at most this factor.
MAX_PUMP_FLOW_FALL = 4

# The head of a floating zone moves by this much, and by more each time that nothing gives way.
_FIRST_SHIFT = 50.0  # m
_SHIFT_GROWTH = 3

# After this many iterations, a shut regulator opens only while the active set is not changing.
_ITERATIONS_BEFORE_CAUTION = 4


@step
def newton(system: System, sparsity: Sparsity, factors: Factors, max_iterations: int) -> bool:
    """Iterate from the present linearisations, and return whether the tolerances were met.

    Connectivity must be up to date. On success, `system` holds the heads, flows and net inflows.
    """
    head = system.head
    shift = _FIRST_SHIFT
    mode_changes = 0
    for iteration in range(max_iterations):
        floating = factorise(sparsity, factors, system.linearisations, head, system.supplied)
        back_substitute(sparsity, factors, head)
        shifted = floating > 0 and _shift_floating_zones(system, sparsity, factors, floating, shift)
        if shifted:
            back_substitute(sparsity, factors, head)

        keep_regulators_shut = iteration >= _ITERATIONS_BEFORE_CAUTION and mode_changes > 0
        unconverged, mode_changes = _update_linearisations(system, keep_regulators_shut)
        if unconverged > 0:
            shift = _FIRST_SHIFT
        elif shifted:
            shift *= _SHIFT_GROWTH
        else:
            return compute_flows(system, len(sparsity.columns))
    return False


@step
def _shift_floating_zones(
    system: System, sparsity: Sparsity, factors: Factors, zones: int, shift: float
) -> bool:
    """Move the pinned head of each floating zone that does not balance. Return whether any moved.

    Every way in and out of such a zone has a fixed flow. If those flows do not add up, its head
    must rise or fall until one of them leaves its bound.
    """
    shifted = False
    for zone in range(zones):
        rank = factors.floating[zone]
        node = sparsity.columns[rank].node
        surplus = 0.0
        for index in range(sparsity.first_incidence[node], sparsity.first_incidence[node + 1]):
            incidence = sparsity.incidences[index]
            linearisation = system.linearisations[incidence.branch]
            flow = linearised_flow(linearisation, system.branches[incidence.branch], system.head)
            surplus += -flow if incidence.outward else flow
        if abs(surplus) > MASS_TOLERANCE / 2:
            factors.right_side[rank] += math.copysign(shift, surplus)
            shifted = True
    return shifted


@step
def _update_linearisations(system: System, keep_regulators_shut: bool) -> tuple[int, int]:
    """Update the branches that miss the tolerance at the present heads.

    Returns how many branches have not converged, and how many of those met or left a bound.
    """
    head = system.head
    points = system.points
    tolerance = system.tolerance
    unconverged = 0
    mode_changes = 0
    for index in range(len(system.branches)):
        branch = system.branches[index]
        drop = head[branch.start] - head[branch.end]
        if branch.valid_from <= drop <= branch.valid_to:
            continue

        law = system.laws[index]
        linearisation = system.linearisations[index]
        mode = linearisation.mode
        if mode == OFF:
            continue
        if keep_regulators_shut and mode == AT_MIN_FLOW and law.regulator != NO_REGULATOR:
            # Opened on a passing swing of the heads, it would act as a source and swing them back.
            unconverged += 1
            continue

        if mode == FREE:
            updated = _update_free_branch(law, linearisation, branch, head, points, tolerance)
        else:
            updated = _release_from_bound(law, linearisation, branch, head, points, tolerance)
        if updated:
            flag_new_linearisation(system, index)
            unconverged += 1
            if linearisation.mode != mode:
                mode_changes += 1
    return unconverged, mode_changes


@step
def _release_from_bound(
    law: Record,
    linearisation: Record,
    branch: Record,
    head: Floats,
    points: Records,
    tolerance: float,
) -> bool:
    """Free a flow that is held at a bound if the heads draw it inside, and return whether so."""
    flow = linearisation.flow
    inwards = 1.0 if linearisation.mode == AT_MIN_FLOW else -1.0
    residual = head_residual(law, flow, head[branch.start], head[branch.end], points)
    if inwards * residual <= tolerance:
        return False
    if flow == 0:
        set_chord(law, linearisation, branch, inwards * law.typical_flow, head, points)
    else:
        set_tangent(law, linearisation, branch, flow, head, points, tolerance)
    return True


@step
def _update_free_branch(
    law: Record,
    linearisation: Record,
    branch: Record,
    head: Floats,
    points: Records,
    tolerance: float,
) -> bool:
    """Take Newton's step on a branch outside its range of validity. Return whether it needed one.

    A law that never gets a range of validity needs no step if its residual meets the tolerance.
    """
    start_head = head[branch.start]
    end_head = head[branch.end]
    flow = linearised_flow(linearisation, branch, head)
    slack = bound_slack(law)
    within_bounds = law.min_flow - slack <= flow <= law.max_flow + slack

    gets_range = is_friction_law(law) and depends_on_drop_alone(law) and law.curvature_bound != 0
    if within_bounds and not gets_range:
        residual = head_residual(law, flow, start_head, end_head, points)
        if abs(residual) <= tolerance:
            return False

    # Where a law is concave, a full step overshoots.
    old_flow = linearisation.flow
    drop = start_head - end_head
    if law.spill == FORWARDS:
        drop = start_head - max(end_head, law.spill_head)
    if law.shape == CONSTANT_POWER:
        if old_flow > law.linear_below and flow < old_flow / MAX_PUMP_FLOW_FALL:
            flow = old_flow / MAX_PUMP_FLOW_FALL
            within_bounds = True
    elif is_steep_at_rest(law):
        if flow * old_flow < 0:
            flow = 0.0
    elif law.shape == POWER_LAW and law.exponent < 1 and drop > law.offset + tolerance:
        flow = ((drop - law.offset) / law.resistance) ** (1 / law.exponent)  # the law's inverse
        within_bounds = flow <= law.max_flow

    if within_bounds:
        set_tangent(law, linearisation, branch, flow, head, points, tolerance)
    else:
        mode = AT_MIN_FLOW if flow < law.min_flow else AT_MAX_FLOW
        hold_at_bound(law, linearisation, branch, mode, points, tolerance)
    return True
