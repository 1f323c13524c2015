"""The equations of a steady state, and the line that stands for each branch in them."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.hydraulics.laws import DARCY, LEAST_SLOPE, PLAIN, REDUCING, SUSTAINING, loss
from ringmain.runtime.kernels import Record, Records, record_type, step

OFF, FREE, AT_LOW, AT_HIGH = range(4)
MASS_TOLERANCE = 1e-7  # m³/s at a junction
BOUND_TOLERANCE = 1e-8  # m³/s, so that rounding does not shut a check valve that carries nothing

# The flow is `constant + at_start * head at the start - at_end * head at the end`; `flow` is where that is exact.
LINE = record_type(constant="f8", at_start="f8", at_end="f8", flow="f8", state="u1")
# While the fall in head lies from `least` to `most`, the line is within tolerance of the law.
SPAN = record_type(start="u4", end="u4", least="f8", most="f8")
RELINED, RELAWED = 1, 2


class System(NamedTuple):
    laws: Records
    lines: Records
    spans: Records
    points: Records
    head: Floats  # by node, and last the ground's
    flow: Floats  # by branch, once solved
    inflow: Floats  # by node, once solved: the residual at a junction
    wet: Records  # by node
    rank: Ints
    stale: Records  # the same array as in the factors
    touched: Records  # by branch: RELINED or RELAWED since the flag was last cleared
    tolerance: float  # m, on the head across a branch


@step
def line_flow(line: Record, span: Record, head: Floats) -> float:
    return float(line.constant + line.at_start * head[span.start] - line.at_end * head[span.end])


@step
def mark(system: System, branch: int) -> None:
    """Record that a branch has a new line."""
    span = system.spans[branch]
    system.touched[branch] |= RELINED
    system.stale[system.rank[span.start]] = system.stale[system.rank[span.end]] = 1


@step
def slack(law: Record) -> float:
    return float(min(BOUND_TOLERANCE, 1e-4 * law.typical))


@step
def switch_off(line: Record, span: Record) -> None:
    line.state, line.constant, line.at_start, line.at_end, line.flow = OFF, 0.0, 0.0, 0.0, 0.0
    span.least, span.most = -np.inf, np.inf


@step
def hold(
    law: Record, line: Record, span: Record, state: int, points: Records, tolerance: float
) -> None:
    """Fix the flow at one of its bounds, for as long as the heads press it there."""
    flow = law.low if state == AT_LOW else law.high
    line.state, line.constant, line.at_start, line.at_end, line.flow = state, flow, 0.0, 0.0, flow
    lost = loss(law, flow, points)[0]
    span.least, span.most = (
        (-np.inf, lost + tolerance) if state == AT_LOW else (lost - tolerance, np.inf)
    )
    if law.regulator != PLAIN:
        span.least = np.inf


@step
def draw_line(
    law: Record, line: Record, span: Record, flow: float, lost: float, slope: float, head: Floats
) -> None:
    """Put the line through a point of the law, with an empty span. A regulator that must throttle holds its head."""
    line.state, line.flow, span.least, span.most = FREE, flow, np.inf, -np.inf
    if law.regulator == REDUCING and head[span.start] - lost > law.target:
        line.constant, line.at_start, line.at_end = law.target / LEAST_SLOPE, 0.0, 1 / LEAST_SLOPE
    elif law.regulator == SUSTAINING and head[span.end] + lost < law.target:
        line.constant, line.at_start, line.at_end = -law.target / LEAST_SLOPE, 1 / LEAST_SLOPE, 0.0
    else:
        line.at_start = line.at_end = 1 / slope
        line.constant = flow - lost * line.at_start


@step
def tangent(
    law: Record,
    line: Record,
    span: Record,
    flow: float,
    head: Floats,
    points: Records,
    tolerance: float,
) -> None:
    lost, slope = loss(law, flow, points)
    draw_line(law, line, span, flow, lost, slope, head)
    if law.shape > DARCY or law.regulator != PLAIN:
        return
    if abs(flow) <= law.calm:
        least, most = -law.calm, law.calm
    elif law.bend > 0:  # the remainder of Taylor's formula
        reach = min(
            0.5 * abs(flow), math.sqrt(2 * tolerance * abs(flow) * line.at_start / law.bend)
        )
        least, most = flow - reach, flow + reach
    else:
        return
    span.least = lost + slope * (max(least, law.low - slack(law)) - flow)
    span.most = lost + slope * (min(most, law.high + slack(law)) - flow)


@step
def chord(
    law: Record, line: Record, span: Record, towards: float, head: Floats, points: Records
) -> None:
    """Start from rest. The tangent there is flat, and would make the branch a short circuit."""
    lost = loss(law, 0.0, points)[0]
    slope = max((loss(law, towards, points)[0] - lost) / towards, LEAST_SLOPE)
    draw_line(law, line, span, 0.0, lost, slope, head)


@step
def restart(system: System, branch: int) -> None:
    """Give a branch a line that suits its present law and the wetness of its ends, near the line that it had."""
    law, line, span = system.laws[branch], system.lines[branch], system.spans[branch]
    state, is_outlet = line.state, span.end == len(system.head) - 1
    if law.low == law.high or not (system.wet[span.start] and system.wet[span.end]):
        if state == OFF:
            return
        switch_off(line, span)
    else:
        if state == OFF and is_outlet and law.high - law.low < np.inf:
            state = AT_HIGH if law.high > 0 else AT_LOW
        if (state == AT_LOW and law.low > -np.inf) or (state == AT_HIGH and law.high < np.inf):
            hold(law, line, span, state, system.points, system.tolerance)
        elif state == FREE and line.flow != 0:
            tangent(
                law,
                line,
                span,
                min(max(line.flow, law.low), law.high),
                system.head,
                system.points,
                system.tolerance,
            )
        else:
            chord(
                law,
                line,
                span,
                law.typical if law.high > 0 else -law.typical,
                system.head,
                system.points,
            )
    mark(system, branch)


@step
def balanced(system: System, junctions: int) -> bool:
    """Compute every flow from its line, and test the mass balance."""
    lines, spans, head, inflow = system.lines, system.spans, system.head, system.inflow
    for node in range(len(inflow)):
        inflow[node] = 0.0
    for branch in range(len(lines)):
        span = spans[branch]
        flow = system.flow[branch] = line_flow(lines[branch], span, head)
        inflow[span.start] -= flow
        if span.end != len(inflow) - 1:
            inflow[span.end] += flow
    misses = 0
    for node in range(junctions):
        misses += not abs(inflow[node]) <= MASS_TOLERANCE
    return misses == 0
