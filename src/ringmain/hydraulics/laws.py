"""The law of a branch: the head that it loses at a flow, and the bounds on that flow.

Every link is a branch. So are demands, emitters, leaks and bursts, which are called outlets: they
lead from a junction to a ground node at head 0. The formulas are those of the EPANET manual.
`links`, `valves` and `outlets` choose the law of each element, and this module evaluates it.

Invariant: `head_loss` returns a slope of at least `MIN_SLOPE`, so every branch has a finite,
positive conductance.
"""

from __future__ import annotations

import math

import numpy as np

from ringmain.runtime.kernels import Record, Records, record_type, step

# The shapes of a law, with the head loss at a positive flow q
POWER_LAW = 0  # offset + resistance * q^exponent + minor * q^2
DARCY_WEISBACH = 1  # offset + friction factor * resistance * q^2 + minor * q^2
PRESSURE_BREAKER = 2  # max(offset, minor * q^2)
CONSTANT_POWER = 3  # -power / q
PUMP_CURVE = 4  # minus the head on a piecewise linear curve
VALVE_CURVE = 5  # the head on a piecewise linear curve
PASSIVE_BREAKER = 6  # the same as PRESSURE_BREAKER, but in either direction of flow

# A regulator loses more head than its shape says, if that keeps one of its ends at a target.
NO_REGULATOR = 0
REDUCING = 1  # keeps the head at its end from rising above the target
SUSTAINING = 2  # keeps the head at its start from falling below the target

# A link that spills into a high point works against `spill_head`, if the head there is lower.
NO_SPILL = 0
FORWARDS = 1  # into its end
BACKWARDS = 2  # into its start

BREAKER_LINEAR_BELOW = 1e-6  # m³/s, over which a PASSIVE_BREAKER's loss rises to its setting
MIN_SLOPE = 1e-4  # m per m³/s; a branch without any loss would make the matrix singular
MAX_HEAD = 1000.0  # m; a constant-power pump or an inflow would otherwise push without limit

LAW = record_type(
    offset="f8",  # the loss at zero flow
    resistance="f8",  # for CONSTANT_POWER: the power, as head times flow
    exponent="f8",  # for PUMP_CURVE: the pump's relative speed
    minor="f8",  # the coefficient of the flow squared
    linear_below="f8",  # below this flow the law is replaced by a straight line
    linear_slope="f8",  # the slope of that line, for a friction law
    curvature_bound="f8",  # a bound on flow times curvature over slope; 0 if none is known
    min_flow="f8",
    max_flow="f8",  # equal to min_flow in a closed branch
    typical_flow="f8",  # a flow of the right size to start from
    target_head="f8",  # the head that a regulator holds
    spill_head="f8",
    suspended_bound="f8",  # of a link that spills: the bound of the other direction, now zero
    relative_roughness="f8",  # roughness over diameter, for DARCY_WEISBACH
    viscosity_diameter="f8",  # viscosity times diameter, for DARCY_WEISBACH
    first_point="i4",  # its curve is points[first_point:stop_point]
    stop_point="i4",
    shape="u1",
    regulator="u1",
    spill="u1",
)
POINT = record_type(x="f8", y="f8")

# Reynolds numbers of 2,000 and 4,000, as flow over viscosity times diameter
_LAMINAR_LIMIT = 500 * math.pi
_TURBULENT_LIMIT = 1000 * math.pi
_FACTOR_AT_LAMINAR_LIMIT = 0.032
_TYPICAL_FRICTION_FACTOR = 0.05

# Values of `curvature_bound`. For q^n the ratio is |n - 1|.
_DARCY_CURVATURE = 8.0
_POWER_LAW_CURVATURE = 1.1


@step
def is_closed(law: Record) -> bool:
    """Return whether the bounds leave the branch no flow."""
    return bool(law.min_flow == law.max_flow)


@step
def is_friction_law(law: Record) -> bool:
    """Return whether the law is one of the smooth shapes that `set_friction_law` sets up."""
    return bool(law.shape == POWER_LAW or law.shape == DARCY_WEISBACH)


@step
def depends_on_drop_alone(law: Record) -> bool:
    """Return whether the flow follows from the drop in head, whatever the heads themselves are."""
    return bool(law.regulator == NO_REGULATOR and law.spill == NO_SPILL)


@step
def is_steep_at_rest(law: Record) -> bool:
    """Return whether the loss can all but jump where the flow turns, so that a step overshoots."""
    return bool(law.shape == VALVE_CURVE or law.shape == PASSIVE_BREAKER)


@step
def clip_to_bounds(law: Record, flow: float) -> float:
    """Return the nearest flow that the law allows."""
    return float(min(max(flow, law.min_flow), law.max_flow))


@step
def head_loss(law: Record, flow: float, points: Records) -> tuple[float, float]:
    """Return the head lost at a flow, and its slope. Bounds and regulators are left out."""
    if is_friction_law(law):
        if abs(flow) <= law.linear_below:
            return law.offset + law.linear_slope * flow, law.linear_slope
        loss, slope = _friction_loss(law, abs(flow))
        return law.offset + math.copysign(loss, flow), max(slope, MIN_SLOPE)
    if law.shape == CONSTANT_POWER:
        return _constant_power_loss(law, flow)
    if law.shape == PRESSURE_BREAKER:
        return _pressure_breaker_loss(law, flow)
    if law.shape == PASSIVE_BREAKER:
        return _passive_breaker_loss(law, flow)
    if law.shape == PUMP_CURVE:
        return _pump_curve_loss(law, flow, points)
    return _valve_curve_loss(law, flow, points)


@step
def head_residual(law: Record, flow: float, start: float, end: float, points: Records) -> float:
    """Return the error in a branch's law, given its flow and the heads at its start and end.

    It is positive if the heads would drive more than this flow. A regulator is satisfied when it
    is either fully open or at its target, so its residual is the smaller of those two.
    """
    if law.spill == FORWARDS:
        end = max(end, law.spill_head)
    elif law.spill == BACKWARDS:
        start = max(start, law.spill_head)
    loss, _ = head_loss(law, flow, points)
    residual = start - end - loss
    if law.regulator == REDUCING:
        return float(min(residual, law.target_head - MIN_SLOPE * flow - end))
    if law.regulator == SUSTAINING:
        return float(min(residual, start - law.target_head - MIN_SLOPE * flow))
    return residual


@step
def interpolate(points: Records, first: int, stop: int, x: float) -> tuple[float, float]:
    """Return the value and slope of the piecewise linear curve `points[first:stop]` at `x`.

    The first and last segments continue past the curve's ends.
    """
    if stop - first < 2:
        return points[first].y, 0.0
    index = first + 1
    while index < stop - 1 and points[index].x < x:
        index += 1
    left = points[index - 1]
    right = points[index]
    slope = (right.y - left.y) / (right.x - left.x)
    return left.y + slope * (x - left.x), slope


@step
def set_friction_law(
    law: Record, offset: float, resistance: float, exponent: float, minor: float, tolerance: float
) -> None:
    """Set the coefficients of a law whose shape is POWER_LAW or DARCY_WEISBACH.

    At zero flow such a law has a slope of zero or infinity, which Newton's method cannot use. So
    it is replaced by its chord up to the flow at which a term reaches the tolerance, or up to
    where that term's chord is as steep as `MIN_SLOPE`.
    """
    law.offset = offset
    law.resistance = resistance
    law.exponent = exponent
    law.minor = minor

    linear_below = np.inf
    if resistance > 0:
        if law.shape == DARCY_WEISBACH:
            resistance *= _TYPICAL_FRICTION_FACTOR
        linear_below = (tolerance / resistance) ** (1 / exponent)
        if exponent > 1.2:
            too_flat_below = (MIN_SLOPE / resistance) ** (1 / (exponent - 1))
            linear_below = max(linear_below, too_flat_below)
    if minor > 0:
        minor_negligible_below = max(math.sqrt(tolerance / minor), MIN_SLOPE / minor)
        linear_below = min(linear_below, minor_negligible_below)
    law.linear_below = linear_below

    if linear_below == np.inf:
        law.linear_slope = MIN_SLOPE
    else:
        loss, _ = _friction_loss(law, linear_below)
        law.linear_slope = max(loss / linear_below, MIN_SLOPE)

    if law.shape == DARCY_WEISBACH:
        law.curvature_bound = _DARCY_CURVATURE
    elif 0.6 <= exponent <= 2:
        law.curvature_bound = _POWER_LAW_CURVATURE
    else:
        law.curvature_bound = 0.0


@step
def _constant_power_loss(law: Record, flow: float) -> tuple[float, float]:
    """Follow head = power / flow, and its tangent below the flow `linear_below`."""
    power = law.resistance
    tangent_flow = max(flow, law.linear_below)
    slope = power / tangent_flow**2
    loss = slope * (flow - tangent_flow) - power / tangent_flow
    return loss, max(slope, MIN_SLOPE)


@step
def _pressure_breaker_loss(law: Record, flow: float) -> tuple[float, float]:
    """Lose the valve's setting, or its minor loss if that is greater."""
    minor_loss = law.minor * flow * abs(flow)
    slope = 2 * law.minor * abs(flow) if minor_loss > law.offset else 0.0
    return max(minor_loss, law.offset) + MIN_SLOPE * flow, slope + MIN_SLOPE


@step
def _passive_breaker_loss(law: Record, flow: float) -> tuple[float, float]:
    """Lose the same in the direction of flow. Under a smaller drop, next to nothing passes."""
    loss, slope = _pressure_breaker_loss(law, max(abs(flow), BREAKER_LINEAR_BELOW))
    if abs(flow) < BREAKER_LINEAR_BELOW:
        return loss * flow / BREAKER_LINEAR_BELOW, loss / BREAKER_LINEAR_BELOW
    return math.copysign(loss, flow), slope


@step
def _pump_curve_loss(law: Record, flow: float, points: Records) -> tuple[float, float]:
    """Follow the curve, scaled by the affinity laws, up to the head of its first point."""
    speed = law.exponent
    first = points[law.first_point]
    first_flow = first.x * speed
    if flow < first_flow:
        return MIN_SLOPE * (flow - first_flow) - first.y * speed**2, MIN_SLOPE
    head, slope = interpolate(points, law.first_point, law.stop_point, flow / speed)
    return -head * speed**2, max(-slope * speed, MIN_SLOPE)


@step
def _valve_curve_loss(law: Record, flow: float, points: Records) -> tuple[float, float]:
    """Follow the curve in either direction of flow."""
    curve_flow = max(abs(flow), law.linear_below)
    loss, slope = interpolate(points, law.first_point, law.stop_point, curve_flow)
    if abs(flow) < law.linear_below:
        # A curve that starts above zero would jump where the flow turns.
        return loss * flow / law.linear_below, max(loss / law.linear_below, MIN_SLOPE)
    signed_loss = loss if flow > 0 else -loss
    return signed_loss, max(slope, MIN_SLOPE)


@step
def _friction_loss(law: Record, flow: float) -> tuple[float, float]:
    """Return the friction and minor losses at a positive flow, and their slope."""
    friction_per_flow = 0.0
    exponent = law.exponent
    if law.shape == DARCY_WEISBACH:
        scaled_flow = flow / law.viscosity_diameter
        factor, factor_slope = _friction_factor(scaled_flow, law.relative_roughness)
        friction_per_flow = factor * law.resistance * flow
        exponent = 2 + factor_slope / factor
    elif law.resistance > 0:
        friction_per_flow = law.resistance * math.exp((exponent - 1) * math.log(flow))
    loss = (friction_per_flow + law.minor * flow) * flow
    slope = exponent * friction_per_flow + 2 * law.minor * flow
    return loss, slope


@step
def _friction_factor(scaled_flow: float, relative_roughness: float) -> tuple[float, float]:
    """Return Darcy's friction factor, and its derivative by the logarithm of the flow.

    `scaled_flow` is the flow over viscosity times diameter, or pi / 4 times the Reynolds number.
    The three regimes are those of the EPANET manual.
    """
    if scaled_flow <= _LAMINAR_LIMIT:  # 64 over the Reynolds number
        return 16 * math.pi / scaled_flow, -16 * math.pi / scaled_flow

    # Swamee and Jain's formula for turbulent flow
    reynolds = 4 / math.pi * max(scaled_flow, _TURBULENT_LIMIT)
    viscous_term = 5.74 * reynolds**-0.9
    both_terms = relative_roughness / 3.7 + viscous_term
    factor = 0.25 / math.log10(both_terms) ** 2
    factor_slope = 1.8 * factor * viscous_term / (both_terms * math.log(both_terms))
    if scaled_flow >= _TURBULENT_LIMIT:
        return factor, factor_slope

    # Dunlop's cubic meets both regimes in value and slope, as t goes from 0 to 1.
    t = scaled_flow / _LAMINAR_LIMIT - 1
    rise = factor - _FACTOR_AT_LAMINAR_LIMIT
    start_slope = -_FACTOR_AT_LAMINAR_LIMIT
    end_slope = factor_slope / 2
    quadratic = 3 * rise - 2 * start_slope - end_slope
    cubic = start_slope + end_slope - 2 * rise
    value = _FACTOR_AT_LAMINAR_LIMIT + t * (start_slope + t * (quadratic + t * cubic))
    slope_by_t = start_slope + t * (2 * quadratic + 3 * t * cubic)
    return value, (1 + t) * slope_by_t
