"""Newton's method on heads and flows, with an active set for the bounds.

A branch gets a new line only once the heads have left the span in which its old one is good. So an iteration
that changes no line has met the tolerance on every branch.
"""

from __future__ import annotations

import math

from ringmain.core.arrays import Floats
from ringmain.hydraulics.laws import (
    CONSTANT_POWER,
    DARCY,
    PLAIN,
    POWER,
    VALVE_CURVE,
    excess_head,
    loss,
)
from ringmain.hydraulics.linear import Factors, Sparsity, factorise, substitute
from ringmain.hydraulics.system import (
    AT_HIGH,
    AT_LOW,
    FREE,
    MASS_TOLERANCE,
    OFF,
    RELINED,
    System,
    balanced,
    chord,
    hold,
    line_flow,
    slack,
    tangent,
)
from ringmain.runtime.kernels import Record, Records, step

_PUSH = 50.0  # m, the first move of a zone that floats
_PATIENCE = 4  # iterations, after which a shut regulator opens only while no other flow meets or leaves a bound


@step
def newton(system: System, sparsity: Sparsity, factors: Factors, iterations: int) -> bool:
    """Returns whether it met the tolerances."""
    push, switched = _PUSH, 0
    for iteration in range(iterations):
        floating = factorise(sparsity, factors, system.lines, system.head, system.wet)
        substitute(sparsity, factors, system.head)
        pushed = floating > 0 and _push_floating_zones(system, sparsity, factors, floating, push)
        if pushed:
            substitute(sparsity, factors, system.head)
        changes, switched = _revise_all(system, iteration >= _PATIENCE and switched > 0)
        if not (changes or pushed):
            return balanced(system, len(sparsity.columns))
        push = 3 * push if pushed and not changes else _PUSH
    return False


@step
def _push_floating_zones(
    system: System, sparsity: Sparsity, factors: Factors, count: int, push: float
) -> bool:
    """Where every way in and out has a fixed flow and these do not add up, the head moves until one gives way."""
    pushed = False
    for k in factors.floating[:count]:
        node, surplus = sparsity.columns[k].node, 0.0
        for end in sparsity.ends[sparsity.first_end[node] : sparsity.first_end[node + 1]]:
            flow = line_flow(system.lines[end.branch], system.spans[end.branch], system.head)
            surplus += -flow if end.outward else flow
        if abs(surplus) > MASS_TOLERANCE / 2:
            factors.level[k] += math.copysign(push, surplus)
            pushed = True
    return pushed


@step
def _revise_all(system: System, unsettled: bool) -> tuple[int, int]:
    """Returns how many branches are not yet right, and how many of them met or left a bound."""
    spans, head, changes, switched = system.spans, system.head, 0, 0
    for branch in range(len(spans)):
        span = spans[branch]
        fall = head[span.start] - head[span.end]
        if span.least <= fall <= span.most:
            continue
        law, line = system.laws[branch], system.lines[branch]
        state = line.state
        if unsettled and state == AT_LOW and law.regulator != PLAIN:
            changes += 1  # opened on a passing swing of the heads, it would act as a source and swing them back
        elif _revise(law, line, span, head, system.points, system.tolerance):
            system.touched[branch] |= RELINED
            system.stale[system.rank[span.start]] = system.stale[system.rank[span.end]] = 1
            changes += 1
            switched += line.state != state
    return changes, switched


@step
def _revise(
    law: Record, line: Record, span: Record, head: Floats, points: Records, tolerance: float
) -> bool:
    """Give a branch a new line, unless its residual is within the tolerance."""
    upstream, downstream = head[span.start], head[span.end]
    if line.state == OFF:
        return False
    if line.state != FREE:
        inwards = 1.0 if line.state == AT_LOW else -1.0
        if (
            inwards
            * excess_head(law, line.flow, loss(law, line.flow, points)[0], upstream, downstream)
            <= tolerance
        ):
            return False
        if line.flow == 0:
            chord(law, line, span, inwards * law.typical, head, points)
        else:
            tangent(law, line, span, line.flow, head, points, tolerance)
        return True

    flow = line_flow(line, span, head)
    within = law.low - slack(law) <= flow <= law.high + slack(law)
    unspanned = law.shape > DARCY or law.regulator != PLAIN or law.bend == 0
    if (
        within
        and unspanned
        and abs(excess_head(law, flow, loss(law, flow, points)[0], upstream, downstream))
        <= tolerance
    ):
        return False
    # Where the law bends the other way, a full step overshoots.
    if law.shape == CONSTANT_POWER and line.flow > law.calm and flow < line.flow / 4:
        flow, within = line.flow / 4, True
    elif law.shape == VALVE_CURVE and flow * line.flow < 0:
        flow = 0.0
    elif law.shape == POWER and law.exponent < 1 and upstream - downstream > law.offset + tolerance:
        flow, within = (
            ((upstream - downstream - law.offset) / law.resistance) ** (1 / law.exponent),
            True,
        )
    if within:
        tangent(law, line, span, flow, head, points, tolerance)
    else:
        hold(law, line, span, AT_LOW if flow < law.low else AT_HIGH, points, tolerance)
    return True
