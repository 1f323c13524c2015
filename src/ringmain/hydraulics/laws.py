"""The law of a branch: the head that it loses at a flow, and the bounds on that flow.

Links are branches, and so are demands, emitters and leaks, which lead from a junction to a ground node at head 0.
"""

from __future__ import annotations

import math

import numpy as np

from ringmain.runtime.kernels import Record, Records, record_type, step

POWER, DARCY, BREAKER, CONSTANT_POWER, PUMP_CURVE, VALVE_CURVE = range(6)
PLAIN, REDUCING, SUSTAINING = range(3)
LEAST_SLOPE = 1e-4  # m per m³/s; a branch without any loss would make the matrix singular
MOST_HEAD = 1000.0  # m; a constant-power pump or an inflow would otherwise push without limit

LAW = record_type(
    offset="f8",  # the loss at zero flow
    resistance="f8",
    exponent="f8",  # of a pump curve: its speed
    minor="f8",  # the coefficient of the flow squared
    calm="f8",  # below this flow the loss is negligible, and taken as linear
    calm_slope="f8",
    bend="f8",  # a bound on flow times curvature over slope; 0 if none is known
    low="f8",
    high="f8",
    typical="f8",  # a flow of the right size to start from
    target="f8",  # the head that a regulator holds
    roughness="f8",  # over diameter
    viscous="f8",  # viscosity times diameter
    first="i4",  # the points of its curve
    last="i4",
    shape="u1",
    regulator="u1",
)
POINT = record_type(x="f8", y="f8")

_LAMINAR, _TURBULENT = (
    500 * math.pi,
    1000 * math.pi,
)  # Reynolds numbers 2,000 and 4,000, as flow over `viscous`


@step
def loss(law: Record, flow: float, points: Records) -> tuple[float, float]:
    """The head lost at a flow, and its slope."""
    size = abs(flow)
    if law.shape <= DARCY:
        if size <= law.calm:
            return law.offset + law.calm_slope * flow, law.calm_slope
        lost, slope = _friction(law, size)
        return law.offset + math.copysign(lost, flow), max(slope, LEAST_SLOPE)
    if law.shape == CONSTANT_POWER:  # continued along its tangent below `calm`
        at = max(flow, law.calm)
        slope = law.resistance / at**2
        return slope * (flow - at) - law.resistance / at, max(slope, LEAST_SLOPE)
    if law.shape == BREAKER:
        lost = law.minor * flow * size
        slope = 2 * law.minor * size if lost > law.offset else 0.0
        return max(lost, law.offset) + LEAST_SLOPE * flow, slope + LEAST_SLOPE
    if law.shape == PUMP_CURVE:  # a pump gives no more head than its first point
        speed, first = law.exponent, points[law.first]
        if flow < first.x * speed:
            return LEAST_SLOPE * (flow - first.x * speed) - first.y * speed**2, LEAST_SLOPE
        head, slope = along(points, law.first, law.last, flow / speed)
        return -head * speed**2, max(-slope * speed, LEAST_SLOPE)
    lost, slope = along(points, law.first, law.last, max(size, law.calm))
    if size < law.calm:  # a curve that starts above zero would jump where the flow turns
        return lost * flow / law.calm, max(lost / law.calm, LEAST_SLOPE)
    return lost if flow > 0 else -lost, max(slope, LEAST_SLOPE)


@step
def along(points: Records, first: int, last: int, x: float) -> tuple[float, float]:
    """The value and slope of a piecewise linear curve, continued past its ends."""
    if last - first < 2:
        return points[first].y, 0.0
    k = first + 1
    while k < last - 1 and points[k].x < x:
        k += 1
    slope = (points[k].y - points[k - 1].y) / (points[k].x - points[k - 1].x)
    return points[k - 1].y + slope * (x - points[k - 1].x), slope


@step
def _friction(law: Record, size: float) -> tuple[float, float]:
    main, power = 0.0, law.exponent
    if law.shape == DARCY:
        factor, change = _friction_factor(size / law.viscous, law.roughness)
        main, power = factor * law.resistance * size, 2 + change / factor
    elif law.resistance > 0:
        main = law.resistance * math.exp((power - 1) * math.log(size))
    return (main + law.minor * size) * size, power * main + 2 * law.minor * size


@step
def _friction_factor(flow: float, roughness: float) -> tuple[float, float]:
    """Darcy's factor, and its derivative by the logarithm of the flow, as in the EPANET manual."""
    if flow <= _LAMINAR:
        return 16 * math.pi / flow, -16 * math.pi / flow
    smooth = 5.74 * (4 / math.pi * max(flow, _TURBULENT)) ** -0.9  # Swamee and Jain
    inner = roughness / 3.7 + smooth
    factor = 0.25 / math.log10(inner) ** 2
    change = 1.8 * factor * smooth / (inner * math.log(inner))
    if flow >= _TURBULENT:
        return factor, change
    # Dunlop's cubic meets both regimes in value and slope.
    t, rise, start, end = flow / _LAMINAR - 1, factor - 0.032, -0.032, change / 2
    square, cube = 3 * rise - 2 * start - end, start + end - 2 * rise
    return 0.032 + t * (start + t * (square + t * cube)), (1 + t) * (
        start + t * (2 * square + 3 * t * cube)
    )


@step
def set_power_law(
    law: Record, offset: float, resistance: float, exponent: float, minor: float, tolerance: float
) -> None:
    """Make the loss `offset + resistance q^exponent + minor q²`, or Darcy's if the shape says so."""
    law.offset, law.resistance, law.exponent, law.minor = offset, resistance, exponent, minor
    calm = np.inf
    if resistance > 0:
        resistance *= 0.05 if law.shape == DARCY else 1.0
        calm = (tolerance / resistance) ** (1 / exponent)
        if exponent > 1.2:
            calm = max(calm, (LEAST_SLOPE / resistance) ** (1 / (exponent - 1)))
    if minor > 0:
        calm = min(calm, max(math.sqrt(tolerance / minor), LEAST_SLOPE / minor))
    law.calm = calm
    law.calm_slope = (
        LEAST_SLOPE if calm == np.inf else max(_friction(law, calm)[0] / calm, LEAST_SLOPE)
    )
    law.bend = 8.0 if law.shape == DARCY else 1.1 if 0.6 <= exponent <= 2 else 0.0


@step
def excess_head(law: Record, flow: float, lost: float, upstream: float, downstream: float) -> float:
    """The head residual: positive if the heads would drive more than this flow."""
    excess = upstream - downstream - lost
    if law.regulator == REDUCING:
        return float(min(excess, law.target - LEAST_SLOPE * flow - downstream))
    if law.regulator == SUSTAINING:
        return float(min(excess, upstream - law.target - LEAST_SLOPE * flow))
    return excess
