"""A primal-dual interior-point method, for the states in which Newton's active set cycles.

Each bound on a flow has a multiplier, which is the head that the bound takes up. The multiplier
and the distance to the bound are a complementary pair: one of them must be zero. A regulator has
one more pair: the head that it throttles, and the margin to its target. So has a link that spills:
the head against which it works lies above both the head beyond and the floor, and equals one of
them. The method keeps every pair positive, and drives their products to zero together. So it needs
no guess of which bounds are active.

The result only tells Newton's method where to start, so every state passes the same test. An
iteration linearises every branch, and so costs a full factorisation.
"""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.hydraulics.factorisation import Factors, back_substitute, factorise
from ringmain.hydraulics.laws import (
    CONSTANT_POWER,
    FORWARDS,
    MIN_SLOPE,
    NO_REGULATOR,
    NO_SPILL,
    REDUCING,
    head_loss,
    is_steep_at_rest,
)
from ringmain.hydraulics.linearisation import (
    AT_MAX_FLOW,
    AT_MIN_FLOW,
    OFF,
    System,
    bound_slack,
    flag_new_linearisation,
    hold_at_bound,
    linearised_flow,
    set_tangent,
)
from ringmain.hydraulics.newton import MAX_PUMP_FLOW_FALL, newton
from ringmain.hydraulics.sparsity import Sparsity
from ringmain.runtime.kernels import Record, Records, record_type, step

# The variables of one branch. They are set anew on every call of `interior_point`.
ITERATE = record_type(
    flow="f8",
    min_multiplier="f8",  # the head that the lower bound takes up
    max_multiplier="f8",  # the head that the upper bound takes up
    throttle="f8",  # the head that a regulator takes up
    margin="f8",  # from the regulated head to its target
    fall="f8",  # from the head against which a link spills, to the head beyond
    submergence="f8",  # from that head to the floor
    # The search direction
    flow_step="f8",
    min_multiplier_step="f8",
    max_multiplier_step="f8",
    throttle_step="f8",
    margin_step="f8",
    fall_step="f8",
    submergence_step="f8",
    # The law at `flow`
    loss="f8",
    slope="f8",
    # A link that spills works against spill_weight times the head beyond, plus spill_constant.
    spill_weight="f8",
    spill_constant="f8",
)

# The barrier parameter is in metres. The product of each pair is drawn towards it, times a scale:
# the branch's flow scale for a bound, and `_FIRST_BARRIER` for a regulator.
_FIRST_BARRIER = 10.0
_FIRST_CROSSOVER = 1e-2  # Newton's method is tried below this, and then at every tenth of it
_LAST_BARRIER = 1e-11
_BARRIER_REDUCTION = 0.7  # the share by which a full step reduces it
_MIN_ASSUMED_STEP = 0.6  # unless the method is careful, it falls as if the step were this long

_FRACTION_TO_BOUNDARY = 0.95  # a step uses at most this share of the way to a bound
_MIN_SPILL_CONDUCTANCE = 1e-8  # m³/s per m, well under that of a small demand
_MAX_ADDED_SPILL_WEIGHT = 0.1
_MAX_ITERATIONS = 80
_MAX_CAREFUL_ITERATIONS = 300
_NEWTON_ITERATIONS = 20


@step
def interior_point(
    system: System,
    sparsity: Sparsity,
    factors: Factors,
    iterates: Records,
    lowest_head: float,
    careful: bool,
) -> bool:
    """Solve from a cold start, and return whether Newton's method then met the tolerances.

    If `careful`, all branches take the same step length, which is the longest that keeps them all
    inside their bounds. Otherwise each variable goes as far as it can, which is faster.
    """
    for index in range(len(iterates)):
        _set_starting_point(system.laws[index], iterates[index])

    barrier = _FIRST_BARRIER
    next_crossover = _FIRST_CROSSOVER
    for _ in range(_MAX_CAREFUL_ITERATIONS if careful else _MAX_ITERATIONS):
        _linearise_all(system, iterates, barrier)
        factorise(sparsity, factors, system.linearisations, system.head, system.supplied)
        back_substitute(sparsity, factors, system.head)
        step_length = _step_all(system, iterates, barrier, careful)

        if barrier < next_crossover:
            _cross_over(system, iterates, lowest_head)
            if newton(system, sparsity, factors, _NEWTON_ITERATIONS):
                return True
            next_crossover /= 10

        assumed_step = max(step_length, 0.0 if careful else _MIN_ASSUMED_STEP)
        barrier *= 1 - _BARRIER_REDUCTION * assumed_step
        if barrier < _LAST_BARRIER:
            break

    # Newton's method may run next, and its test holds only for linearisations of its own kind.
    _cross_over(system, iterates, lowest_head)
    return False


@step
def _linearise_all(system: System, iterates: Records, barrier: float) -> None:
    """Give every branch that is not OFF the linearisation of the barrier problem."""
    for index in range(len(iterates)):
        linearisation = system.linearisations[index]
        if linearisation.mode != OFF:
            _linearise(system.laws[index], linearisation, iterates[index], barrier, system.points)
            flag_new_linearisation(system, index)


@step
def _step_all(system: System, iterates: Records, barrier: float, careful: bool) -> float:
    """Move every branch towards the new heads, and return the step length that all could take."""
    step_length = 1.0
    for index in range(len(iterates)):
        linearisation = system.linearisations[index]
        if linearisation.mode != OFF:
            law = system.laws[index]
            branch = system.branches[index]
            iterate = iterates[index]
            longest = _find_direction(law, linearisation, branch, iterate, barrier, system.head)
            step_length = min(step_length, longest)

    for index in range(len(iterates)):
        if system.linearisations[index].mode != OFF:
            _take_step(system.laws[index], iterates[index], step_length if careful else 1.0)
    return step_length


@step
def _flow_scale(law: Record) -> float:
    """Return a flow of the right size for a branch, which fits twice between its bounds."""
    return float(min(law.typical_flow, (law.max_flow - law.min_flow) / 2))


@step
def _distances_to_bounds(law: Record, flow: float) -> tuple[float, float]:
    """Return the distances from a flow to its lower and upper bounds.

    The slack leaves an interior even where the flow must be zero.
    """
    slack = bound_slack(law) / 2
    return flow - law.min_flow + slack, law.max_flow - flow + slack


@step
def _set_starting_point(law: Record, iterate: Record) -> None:
    """Start well inside the bounds, with every product on the central path."""
    scale = _flow_scale(law)
    iterate.flow = min(max(law.typical_flow, law.min_flow + scale), law.max_flow - scale)
    to_min, to_max = _distances_to_bounds(law, iterate.flow)
    iterate.min_multiplier = _FIRST_BARRIER * scale / to_min
    iterate.max_multiplier = _FIRST_BARRIER * scale / to_max
    iterate.throttle = _FIRST_BARRIER
    iterate.margin = _FIRST_BARRIER
    iterate.throttle_step = 0.0
    iterate.margin_step = 0.0
    iterate.fall = _FIRST_BARRIER
    iterate.submergence = _FIRST_BARRIER
    iterate.fall_step = 0.0
    iterate.submergence_step = 0.0


@step
def _linearise_spill(law: Record, iterate: Record, barrier: float, conductance: float) -> None:
    """Linearise the head against which a link spills, as a function of the head beyond.

    Where the link would hardly feel that head, the line is turned about the present point until it
    does. Otherwise the head of a dry dead end, which nothing else bounds, would run away.
    """
    fall = iterate.fall
    submergence = iterate.submergence
    both = fall + submergence
    weight = submergence / both
    constant = (fall * law.spill_head + barrier * _FIRST_BARRIER + fall * submergence) / both
    least_weight = min(_MIN_SPILL_CONDUCTANCE / conductance, _MAX_ADDED_SPILL_WEIGHT)
    added_weight = max(least_weight - weight, 0.0)
    head_beyond = law.spill_head + submergence - fall
    iterate.spill_weight = weight + added_weight
    iterate.spill_constant = constant - added_weight * head_beyond


@step
def _linearise(
    law: Record, linearisation: Record, iterate: Record, barrier: float, points: Records
) -> None:
    """Linearise one branch, with the steps of its multipliers eliminated from the equations."""
    loss, slope = head_loss(law, iterate.flow, points)
    iterate.loss = loss
    iterate.slope = slope

    start_weight = 1.0
    end_weight = 1.0
    if law.regulator != NO_REGULATOR:
        # A regulator's equation is a blend of the open valve's and that of its target.
        throttle = iterate.throttle
        margin = iterate.margin
        openness = margin / (margin + throttle)  # 1 when fully open, 0 when holding its target
        if law.regulator == REDUCING:
            start_weight = openness
            target_term = -law.target_head
        else:
            end_weight = openness
            target_term = law.target_head
        centring = (barrier * _FIRST_BARRIER + throttle * margin) / (margin + throttle)
        loss = openness * loss + (1 - openness) * target_term + centring
        slope = max(openness * slope, MIN_SLOPE)

    to_min, to_max = _distances_to_bounds(law, iterate.flow)
    conductance = 1 / (slope + iterate.min_multiplier / to_min + iterate.max_multiplier / to_max)
    if law.spill != NO_SPILL:
        _linearise_spill(law, iterate, barrier, conductance)
        if law.spill == FORWARDS:
            loss += end_weight * iterate.spill_constant
            end_weight *= iterate.spill_weight
        else:
            loss -= start_weight * iterate.spill_constant
            start_weight *= iterate.spill_weight
    barrier_head = barrier * _flow_scale(law) * (1 / to_min - 1 / to_max)
    linearisation.constant = iterate.flow + conductance * (barrier_head - loss)
    linearisation.start_conductance = conductance * start_weight
    linearisation.end_conductance = conductance * end_weight


@step
def _find_direction(
    law: Record,
    linearisation: Record,
    branch: Record,
    iterate: Record,
    barrier: float,
    head: Floats,
) -> float:
    """Store a branch's search direction, and return the longest step that stays in the interior."""
    to_min, to_max = _distances_to_bounds(law, iterate.flow)
    flow_step = linearised_flow(linearisation, branch, head) - iterate.flow
    product = barrier * _flow_scale(law)
    new_min_multiplier = (product - iterate.min_multiplier * flow_step) / to_min
    new_max_multiplier = (product + iterate.max_multiplier * flow_step) / to_max
    iterate.flow_step = flow_step
    iterate.min_multiplier_step = new_min_multiplier - iterate.min_multiplier
    iterate.max_multiplier_step = new_max_multiplier - iterate.max_multiplier

    end_head = head[branch.end]
    if law.spill != NO_SPILL:
        beyond = head[branch.end] if law.spill == FORWARDS else head[branch.start]
        back_pressure = iterate.spill_weight * beyond + iterate.spill_constant
        iterate.fall_step = back_pressure - beyond - iterate.fall
        iterate.submergence_step = back_pressure - law.spill_head - iterate.submergence
        if law.spill == FORWARDS:
            end_head = back_pressure

    if law.regulator != NO_REGULATOR:
        throttle = iterate.throttle
        margin = iterate.margin
        # The overshoot is how far the regulated head would pass its target with the valve open.
        if law.regulator == REDUCING:
            overshoot = head[branch.start] - law.target_head
        else:
            overshoot = law.target_head - end_head
        overshoot -= iterate.loss + iterate.slope * flow_step
        pair_product = barrier * _FIRST_BARRIER
        new_margin = (pair_product + margin * (throttle - overshoot)) / (margin + throttle)
        iterate.margin_step = new_margin - margin
        iterate.throttle_step = margin + iterate.margin_step + overshoot - throttle

    for_multipliers = min(
        _longest_step(iterate.min_multiplier, iterate.min_multiplier_step),
        _longest_step(iterate.max_multiplier, iterate.max_multiplier_step),
    )
    for_regulator = min(
        _longest_step(iterate.throttle, iterate.throttle_step),
        _longest_step(iterate.margin, iterate.margin_step),
    )
    for_spill = min(
        _longest_step(iterate.fall, iterate.fall_step),
        _longest_step(iterate.submergence, iterate.submergence_step),
    )
    for_flow = min(_longest_step(to_min, flow_step), _longest_step(to_max, -flow_step))
    return min(for_flow, for_multipliers, for_regulator, for_spill)


@step
def _longest_step(value: float, change: float) -> float:
    """Return the share of a change, at most 1, that keeps a positive value clear of zero."""
    limit = -_FRACTION_TO_BOUNDARY * value
    return limit / change if change < limit else 1.0


@step
def _kept_positive(value: float, change: float) -> float:
    """Return a positive value after a change, which is cut short if it comes too near zero."""
    return value + max(change, -_FRACTION_TO_BOUNDARY * value)


@step
def _take_step(law: Record, iterate: Record, length: float) -> None:
    """Move a branch along its search direction, with each variable kept inside its bounds."""
    to_min, to_max = _distances_to_bounds(law, iterate.flow)
    change = max(length * iterate.flow_step, -_FRACTION_TO_BOUNDARY * to_min)
    change = min(change, _FRACTION_TO_BOUNDARY * to_max)
    flow = iterate.flow + change

    # Where a law is concave, a full step overshoots.
    if law.shape == CONSTANT_POWER and iterate.flow > law.linear_below:
        flow = max(flow, iterate.flow / MAX_PUMP_FLOW_FALL)
    if is_steep_at_rest(law) and flow * iterate.flow < 0:
        flow = 0.0

    iterate.flow = flow
    iterate.min_multiplier = _kept_positive(
        iterate.min_multiplier, length * iterate.min_multiplier_step
    )
    iterate.max_multiplier = _kept_positive(
        iterate.max_multiplier, length * iterate.max_multiplier_step
    )
    iterate.throttle = _kept_positive(iterate.throttle, length * iterate.throttle_step)
    iterate.margin = _kept_positive(iterate.margin, length * iterate.margin_step)
    iterate.fall = _kept_positive(iterate.fall, length * iterate.fall_step)
    iterate.submergence = _kept_positive(iterate.submergence, length * iterate.submergence_step)


@step
def _cross_over(system: System, iterates: Records, lowest_head: float) -> None:
    """Turn the interior point into an active set and tangents, as a start for Newton's method.

    A flow is held at a bound that takes up more head than the law would need to reach that bound.
    A zone that floats keeps its head, which the barrier may have driven so far that rounding would
    upset the balance. So heads are first raised to `lowest_head`.
    """
    for node in range(len(system.head) - 1):
        if not system.head[node] >= lowest_head:  # NaN too
            system.head[node] = lowest_head
    points = system.points
    tolerance = system.tolerance
    for index in range(len(iterates)):
        linearisation = system.linearisations[index]
        if linearisation.mode == OFF:
            continue
        law = system.laws[index]
        branch = system.branches[index]
        iterate = iterates[index]
        to_min, to_max = _distances_to_bounds(law, iterate.flow)
        slope = max(iterate.slope, 1 / _flow_scale(law))
        if to_min < np.inf and iterate.min_multiplier > to_min * slope:
            hold_at_bound(law, linearisation, branch, AT_MIN_FLOW, points, tolerance)
        elif to_max < np.inf and iterate.max_multiplier > to_max * slope:
            hold_at_bound(law, linearisation, branch, AT_MAX_FLOW, points, tolerance)
        else:
            set_tangent(law, linearisation, branch, iterate.flow, system.head, points, tolerance)
        flag_new_linearisation(system, index)
