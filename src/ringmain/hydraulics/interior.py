"""A primal-dual interior-point method, for the states in which Newton's active set goes round in circles.

Each bound on a flow has a multiplier, the head that it takes up. A regulator has two more: the head that it
throttles, and the margin to its target, of which one must be zero. The products of all these pairs are driven to
zero together. The result only tells Newton's method where to start, so every state passes the same test.
"""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.hydraulics.laws import CONSTANT_POWER, LEAST_SLOPE, PLAIN, REDUCING, VALVE_CURVE, loss
from ringmain.hydraulics.linear import Factors, Sparsity, factorise, substitute
from ringmain.hydraulics.newton import newton
from ringmain.hydraulics.system import (
    AT_HIGH,
    AT_LOW,
    OFF,
    System,
    hold,
    line_flow,
    mark,
    slack,
    tangent,
)
from ringmain.runtime.kernels import Record, Records, record_type, step

_VALUES = dict.fromkeys(("flow", "under", "over", "throttle", "margin"), "f8")
BARRIER = record_type(**_VALUES, **{f"d_{name}": "f8" for name in _VALUES}, lost="f8", slope="f8")
_FIRST_GAP = 10.0  # m
_FIRST_TRY = 1e-2  # the gap at which Newton's method first takes over


@step
def interior_point(
    system: System, sparsity: Sparsity, factors: Factors, barriers: Records, careful: bool
) -> bool:
    """Returns whether it succeeded. If `careful`, all branches take the same share of their step."""
    laws, lines, spans, head = system.laws, system.lines, system.spans, system.head
    for branch in range(len(laws)):
        _start(laws[branch], barriers[branch])
    gap, next_try = _FIRST_GAP, _FIRST_TRY
    for _ in range(300 if careful else 80):
        for branch in range(len(laws)):
            if lines[branch].state != OFF:
                _draw_line(laws[branch], lines[branch], barriers[branch], gap, system.points)
                mark(system, branch)
        factorise(sparsity, factors, lines, head, system.wet)
        substitute(sparsity, factors, head)
        shortest = 1.0
        for branch in range(len(laws)):
            if lines[branch].state != OFF:
                shortest = min(
                    shortest,
                    _direction(
                        laws[branch], lines[branch], spans[branch], barriers[branch], gap, head
                    ),
                )
        for branch in range(len(laws)):
            if lines[branch].state != OFF:
                _move(laws[branch], barriers[branch], shortest if careful else 1.0)
        if gap < next_try:
            _cross_over(system, barriers)
            if newton(system, sparsity, factors, 20):
                return True
            next_try /= 10
        gap *= 1 - 0.7 * max(shortest, 0.0 if careful else 0.6)
        if gap < 1e-11:
            break
    _cross_over(system, barriers)  # Newton's test holds only for lines of its own kind
    return False


@step
def _scale(law: Record) -> float:
    return float(min(law.typical, (law.high - law.low) / 2))


@step
def _room(law: Record, flow: float) -> tuple[float, float]:
    """The distances to both bounds. The slack leaves an interior even where the flow must be zero."""
    return flow - law.low + slack(law) / 2, law.high - flow + slack(law) / 2


@step
def _start(law: Record, barrier: Record) -> None:
    scale = _scale(law)
    barrier.flow = min(max(law.typical, law.low + scale), law.high - scale)
    below, above = _room(law, barrier.flow)
    barrier.under, barrier.over = _FIRST_GAP * scale / below, _FIRST_GAP * scale / above
    barrier.throttle = barrier.margin = _FIRST_GAP
    barrier.d_throttle = barrier.d_margin = 0.0


@step
def _draw_line(law: Record, line: Record, barrier: Record, gap: float, points: Records) -> None:
    lost, slope = barrier.lost, barrier.slope = loss(law, barrier.flow, points)
    below, above = _room(law, barrier.flow)
    start = end = 1.0
    if law.regulator != PLAIN:
        throttle, margin = barrier.throttle, barrier.margin
        share = margin / (margin + throttle)  # 1 when fully open, 0 when holding its target
        start, end = (share, 1.0) if law.regulator == REDUCING else (1.0, share)
        held = -law.target if law.regulator == REDUCING else law.target
        lost = (
            share * lost
            + (1 - share) * held
            + (gap * _FIRST_GAP + throttle * margin) / (margin + throttle)
        )
        slope = max(share * slope, LEAST_SLOPE)
    conductance = 1 / (slope + barrier.under / below + barrier.over / above)
    line.constant = barrier.flow + conductance * (
        gap * _scale(law) * (1 / below - 1 / above) - lost
    )
    line.at_start, line.at_end = conductance * start, conductance * end


@step
def _direction(
    law: Record, line: Record, span: Record, barrier: Record, gap: float, head: Floats
) -> float:
    """Find a branch's step, and return the share of it that stays inside the bounds."""
    below, above = _room(law, barrier.flow)
    change = barrier.d_flow = line_flow(line, span, head) - barrier.flow
    barrier.d_under = (gap * _scale(law) - barrier.under * change) / below - barrier.under
    barrier.d_over = (gap * _scale(law) + barrier.over * change) / above - barrier.over
    if law.regulator != PLAIN:
        throttle, margin = barrier.throttle, barrier.margin
        beyond = (
            head[span.start] - law.target
            if law.regulator == REDUCING
            else law.target - head[span.end]
        )
        beyond -= barrier.lost + barrier.slope * change
        barrier.d_margin = (gap * _FIRST_GAP + margin * (throttle - beyond)) / (
            margin + throttle
        ) - margin
        barrier.d_throttle = margin + barrier.d_margin + beyond - throttle
    duals = min(_share(barrier.under, barrier.d_under), _share(barrier.over, barrier.d_over))
    regulator = min(
        _share(barrier.throttle, barrier.d_throttle), _share(barrier.margin, barrier.d_margin)
    )
    return min(_share(below, change), _share(above, -change), duals, regulator)


@step
def _share(room: float, change: float) -> float:
    return -0.95 * room / change if change < -0.95 * room else 1.0


@step
def _move(law: Record, barrier: Record, share: float) -> None:
    below, above = _room(law, barrier.flow)
    flow = barrier.flow + min(max(share * barrier.d_flow, -0.95 * below), 0.95 * above)
    if law.shape == CONSTANT_POWER and barrier.flow > law.calm:
        flow = max(flow, barrier.flow / 4)
    barrier.flow = 0.0 if law.shape == VALVE_CURVE and flow * barrier.flow < 0 else flow
    barrier.under += max(share * barrier.d_under, -0.95 * barrier.under)
    barrier.over += max(share * barrier.d_over, -0.95 * barrier.over)
    barrier.throttle += max(share * barrier.d_throttle, -0.95 * barrier.throttle)
    barrier.margin += max(share * barrier.d_margin, -0.95 * barrier.margin)


@step
def _cross_over(system: System, barriers: Records) -> None:
    """Hold each flow whose bound takes up more head than its own law would need to reach that bound."""
    for branch in range(len(barriers)):
        law, line, span, barrier = (
            system.laws[branch],
            system.lines[branch],
            system.spans[branch],
            barriers[branch],
        )
        if line.state == OFF:
            continue
        below, above = _room(law, barrier.flow)
        slope = max(barrier.slope, 1 / _scale(law))
        if below < np.inf and barrier.under > below * slope:
            hold(law, line, span, AT_LOW, system.points, system.tolerance)
        elif above < np.inf and barrier.over > above * slope:
            hold(law, line, span, AT_HIGH, system.points, system.tolerance)
        else:
            tangent(law, line, span, barrier.flow, system.head, system.points, system.tolerance)
        mark(system, branch)
