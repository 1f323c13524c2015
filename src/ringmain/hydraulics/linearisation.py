"""The equations of a steady state, and the linearisation that stands for each branch in them.

The unknowns are the heads at the junctions. Each branch's law is replaced by a linear function of
the heads at its two ends, which makes the mass balance at the junctions a linear system.

A linearisation comes with a range of validity: the drops in head over which it is known to be
within the tolerance of the law, and to respect the law's bounds. Newton's method skips a branch
whose drop is in that range. An empty range is always safe: it makes the method test the branch's
residual in every iteration.

Invariant: whoever changes a linearisation calls `flag_new_linearisation`, and whoever changes a
law calls `adopt_new_law`. The functions that take single records leave that to their callers.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.hydraulics.laws import (
    BACKWARDS,
    FORWARDS,
    MIN_SLOPE,
    REDUCING,
    SUSTAINING,
    clip_to_bounds,
    depends_on_drop_alone,
    head_loss,
    is_closed,
    is_friction_law,
)
from ringmain.runtime.kernels import Record, Records, inlined, record_type, step

MASS_TOLERANCE = 1e-7  # m³/s at a junction
BOUND_TOLERANCE = 1e-8  # m³/s, so that rounding does not shut a check valve that carries nothing

# The modes of a branch. Those at a bound are the active set.
OFF = 0  # closed, or with an end that is cut off
FREE = 1  # the flow follows the heads
AT_MIN_FLOW = 2
AT_MAX_FLOW = 3

# flow = constant + start_conductance * head[start] - end_conductance * head[end]
LINEARISATION = record_type(
    constant="f8",
    start_conductance="f8",
    end_conductance="f8",  # differs from start_conductance only in a regulator
    flow="f8",  # the flow at which it is exact
    mode="u1",
)

# A branch's end nodes, and its linearisation's range of validity in head[start] - head[end].
# They share a record because they are all that Newton's method reads of most branches.
BRANCH = record_type(start="u4", end="u4", valid_from="f8", valid_to="f8")

# Bits of `System.changes`
LINEARISATION_CHANGED = 1
LAW_CHANGED = 2


class System(NamedTuple):
    """The equations of the network in its present condition, and their latest solution."""

    laws: Records  # LAW, by branch
    linearisations: Records  # LINEARISATION, by branch
    branches: Records  # BRANCH
    points: Records  # POINT: the curves of all pumps, valves and tanks
    head: Floats  # by node, with the ground node last
    flow: Floats  # by branch, once solved
    inflow: Floats  # by node, once solved: the net inflow, which is the residual at a junction
    supplied: Records  # by node: whether water can reach it
    rank: Ints  # the same array as in the `Sparsity`
    needs_refactorising: Records  # the same array as in the `Factors`
    changes: Records  # by branch: what has changed since the base state
    tolerance: float  # m, on the head across a branch


@step
def linearised_flow(linearisation: Record, branch: Record, head: Floats) -> float:
    """Return the flow that a linearisation gives at the present heads."""
    from_start = linearisation.start_conductance * head[branch.start]
    from_end = linearisation.end_conductance * head[branch.end]
    return float(linearisation.constant + from_start - from_end)


@step
def bound_slack(law: Record) -> float:
    """Return how far a flow may pass a bound and still count as within it."""
    return float(min(BOUND_TOLERANCE, 1e-4 * law.typical_flow))


@step
def flag_new_linearisation(system: System, index: int) -> None:
    """Note that a branch has changed, and that the columns of its two ends need refactorising."""
    branch = system.branches[index]
    system.changes[index] |= LINEARISATION_CHANGED
    system.needs_refactorising[system.rank[branch.start]] = True
    system.needs_refactorising[system.rank[branch.end]] = True


@inlined
def adopt_new_law(system: System, index: int) -> None:
    """Note that a branch's law has changed, and give it a linearisation that suits the new one."""
    system.changes[index] |= LAW_CHANGED
    reset_linearisation(system, index)


@step
def hold_at_bound(
    law: Record, linearisation: Record, branch: Record, mode: int, points: Records, tolerance: float
) -> None:
    """Fix the flow at one of its bounds, for as long as the heads press it there."""
    flow = law.min_flow if mode == AT_MIN_FLOW else law.max_flow
    _fix_flow(linearisation, mode, flow)

    loss, _ = head_loss(law, flow, points)
    if mode == AT_MIN_FLOW:
        branch.valid_from = -np.inf
        branch.valid_to = loss + tolerance
    else:
        branch.valid_from = loss - tolerance
        branch.valid_to = np.inf
    if not depends_on_drop_alone(law):
        branch.valid_from = np.inf


@step
def set_tangent(
    law: Record,
    linearisation: Record,
    branch: Record,
    flow: float,
    head: Floats,
    points: Records,
    tolerance: float,
) -> None:
    """Linearise a law by its tangent at `flow`, and find the range of validity.

    By the remainder in Taylor's formula, the tangent is out by at most curvature * d^2 / 2 at a
    distance d from `flow`. The law's `curvature_bound` turns that into the greatest d that meets
    the tolerance. Other laws, regulators and links that spill get an empty range.
    """
    loss, slope = head_loss(law, flow, points)
    _set_through_point(law, linearisation, branch, flow, loss, slope, head)
    if not (is_friction_law(law) and depends_on_drop_alone(law)):
        return

    if abs(flow) <= law.linear_below:
        lowest = -law.linear_below
        highest = law.linear_below
    elif law.curvature_bound > 0:
        conductance = linearisation.start_conductance
        distance = math.sqrt(2 * tolerance * abs(flow) * conductance / law.curvature_bound)
        distance = min(0.5 * abs(flow), distance)
        lowest = flow - distance
        highest = flow + distance
    else:
        return

    lowest = max(lowest, law.min_flow - bound_slack(law))
    highest = min(highest, law.max_flow + bound_slack(law))
    branch.valid_from = loss + slope * (lowest - flow)
    branch.valid_to = loss + slope * (highest - flow)


@step
def set_chord(
    law: Record, linearisation: Record, branch: Record, flow: float, head: Floats, points: Records
) -> None:
    """Linearise a law by its chord from zero to `flow`, with an empty range of validity.

    A branch at rest starts from this. Its tangent is flat there, and would be a short circuit.
    """
    loss_at_rest, _ = head_loss(law, 0.0, points)
    loss, _ = head_loss(law, flow, points)
    slope = max((loss - loss_at_rest) / flow, MIN_SLOPE)
    _set_through_point(law, linearisation, branch, 0.0, loss_at_rest, slope, head)


@step
def reset_linearisation(system: System, index: int) -> None:
    """Linearise a branch again, after a change in its law or in which of its ends are supplied.

    It keeps its mode and flow as far as the law allows, as a warm start for Newton's method.
    """
    law = system.laws[index]
    linearisation = system.linearisations[index]
    branch = system.branches[index]
    head = system.head
    points = system.points
    mode = linearisation.mode

    if is_closed(law) or not (system.supplied[branch.start] and system.supplied[branch.end]):
        if mode != OFF:
            _fix_flow(linearisation, OFF, 0.0)
            branch.valid_from = -np.inf
            branch.valid_to = np.inf
            flag_new_linearisation(system, index)
        return

    ground = len(head) - 1
    is_demand = branch.end == ground and law.max_flow - law.min_flow < np.inf
    if mode == OFF and is_demand:  # guess that it is met in full
        mode = AT_MAX_FLOW if law.max_flow > 0 else AT_MIN_FLOW

    stays_at_min = mode == AT_MIN_FLOW and law.min_flow > -np.inf
    stays_at_max = mode == AT_MAX_FLOW and law.max_flow < np.inf
    if stays_at_min or stays_at_max:
        hold_at_bound(law, linearisation, branch, mode, points, system.tolerance)
    elif mode == FREE and linearisation.flow != 0:
        flow = clip_to_bounds(law, linearisation.flow)
        set_tangent(law, linearisation, branch, flow, head, points, system.tolerance)
    else:
        flow = law.typical_flow if law.max_flow > 0 else -law.typical_flow
        set_chord(law, linearisation, branch, flow, head, points)
    flag_new_linearisation(system, index)


@step
def compute_flows(system: System, junctions: int) -> bool:
    """Fill in `flow` and `inflow` from the heads, and return whether every junction balances.

    It costs one pass over all branches.
    """
    inflow = system.inflow
    ground = len(inflow) - 1
    for node in range(len(inflow)):
        inflow[node] = 0.0

    for index in range(len(system.linearisations)):
        branch = system.branches[index]
        flow = linearised_flow(system.linearisations[index], branch, system.head)
        system.flow[index] = flow
        inflow[branch.start] -= flow
        if branch.end != ground:
            inflow[branch.end] += flow

    # Counting, with no early exit, lets the compiler vectorise this loop. NaN counts as unbalanced.
    balanced = 0
    for node in range(junctions):
        if abs(inflow[node]) <= MASS_TOLERANCE:
            balanced += 1
    return balanced == junctions


@step
def _fix_flow(linearisation: Record, mode: int, flow: float) -> None:
    """Make the flow independent of the heads."""
    linearisation.mode = mode
    linearisation.constant = flow
    linearisation.start_conductance = 0.0
    linearisation.end_conductance = 0.0
    linearisation.flow = flow


@step
def _set_through_point(
    law: Record,
    linearisation: Record,
    branch: Record,
    flow: float,
    loss: float,
    slope: float,
    head: Floats,
) -> None:
    """Put the linearisation through a point of the law, with an empty range of validity.

    A regulator that must throttle instead ties one of its ends to the target head, through the
    largest conductance that any branch can have. A link that spills does not feel the head beyond.
    """
    linearisation.mode = FREE
    linearisation.flow = flow
    branch.valid_from = np.inf
    branch.valid_to = -np.inf

    spills_forwards = law.spill == FORWARDS and head[branch.end] < law.spill_head
    spills_backwards = law.spill == BACKWARDS and head[branch.start] < law.spill_head
    end_head = law.spill_head if spills_forwards else head[branch.end]
    if law.regulator == REDUCING and head[branch.start] - loss > law.target_head:
        linearisation.constant = law.target_head / MIN_SLOPE
        linearisation.start_conductance = 0.0
        linearisation.end_conductance = 1 / MIN_SLOPE
    elif law.regulator == SUSTAINING and end_head + loss < law.target_head:
        linearisation.constant = -law.target_head / MIN_SLOPE
        linearisation.start_conductance = 1 / MIN_SLOPE
        linearisation.end_conductance = 0.0
    else:
        conductance = 1 / slope
        linearisation.constant = flow - loss * conductance
        linearisation.start_conductance = conductance
        linearisation.end_conductance = conductance
        if spills_forwards:
            linearisation.constant -= conductance * law.spill_head
            linearisation.end_conductance = 0.0
        elif spills_backwards:
            linearisation.constant += conductance * law.spill_head
            linearisation.start_conductance = 0.0
