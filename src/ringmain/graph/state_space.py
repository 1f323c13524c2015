"""State-space decomposition, as in Lee (1980) and Wagner.

A box is the states in which some components work, some have failed, and the rest are free. If a feasible flow exists
with the free ones working, the box's states in which all that the flow uses do work are feasible. The others fall
into smaller boxes, by the first of those components that has failed.
"""

from __future__ import annotations

from typing import NamedTuple

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.graph.flows import LOGGED, STEPS, Flows, Pipework, blame, fail, is_used, put_back
from ringmain.runtime.kernels import kernel, step


class Descent(NamedTuple):
    """The boxes from the whole space down to the present one. Candidates are the components that can be free."""

    component: Ints  # by candidate
    failure: Floats
    fixed_at: Ints  # by candidate: the level that fixed it; 0 while it is free
    # By level, from 1:
    cursor: Ints  # the candidate after the one whose failure leads to the next level
    left: Floats  # the probability of what is left of the box
    logged: Ints


class Found(NamedTuple):
    """Probabilities, by the candidate of the first level that they lie under, and last for none."""

    feasible: Floats
    infeasible: Floats
    limiting: Floats  # by edge
    working: (
        Bools  # by feasible box, while there is room: the candidates that work in its least state
    )
    boxes: Ints  # how many feasible ones there are
    largest_skipped: Floats


@kernel
def descend(
    pipes: Pipework,
    flows: Flows,
    descent: Descent,
    found: Found,
    level: int,
    threshold: float,
    pause: int,
) -> int:
    """Go on until the steps reach `pause`, and return the level; 0 at the end. Boxes under `threshold` are skipped."""
    size = len(descent.component)
    while level and flows.counters[STEPS] < pause:
        k = _next_box(pipes, flows, descent, found, level, threshold)
        top = k if level == 1 else descent.cursor[1] - 1
        if k == size:
            found.feasible[top] += descent.left[level]
            _close_box(descent, found, level)
            level -= 1
            if level:
                put_back(
                    pipes,
                    flows,
                    descent.component[descent.cursor[level] - 1],
                    descent.logged[level],
                )
            continue
        probability, descent.logged[level] = (
            descent.left[level] * descent.failure[k],
            flows.counters[LOGGED],
        )
        descent.left[level] *= 1 - descent.failure[k]
        if fail(pipes, flows, descent.component[k], descent.logged[level]):
            level += 1
            descent.cursor[level], descent.left[level] = 0, probability
        else:
            found.infeasible[top] += probability
            blame(pipes, flows, found.limiting, probability)
            put_back(pipes, flows, descent.component[k], descent.logged[level])
    return level


@step
def _next_box(
    pipes: Pipework, flows: Flows, descent: Descent, found: Found, level: int, threshold: float
) -> int:
    """Fix the free candidates that the flow uses, up to one whose failure is worth trying, and return that one."""
    first, size, links = descent.cursor[level], len(descent.component), pipes.links
    k, left, skipped, is_last = first, descent.left[level], 0.0, level == len(descent.left) - 1
    component, failure, fixed_at, flow, slack = (
        descent.component,
        descent.failure,
        descent.fixed_at,
        flows.flow,
        pipes.slack,
    )
    while k < size:
        own = component[k]
        if not fixed_at[k] and (
            abs(flow[own]) > slack if own < links else is_used(pipes, flows, own)
        ):
            fixed_at[k] = level
            if left * failure[k] >= threshold and not is_last:
                break
            skipped = max(skipped, left * failure[k], 1e-300)
            left *= 1 - failure[k]
        k += 1
    descent.cursor[level], descent.left[level] = k + 1, left
    found.largest_skipped[0] = max(found.largest_skipped[0], skipped)
    flows.counters[STEPS] += 1 + (k - first) // 4
    return int(k)


@step
def _close_box(descent: Descent, found: Found, level: int) -> None:
    if found.boxes[0] < len(found.working):
        for k in range(len(descent.component)):
            found.working[found.boxes[0], k] = descent.fixed_at[k] > 0
        for above in range(1, level):
            found.working[found.boxes[0], descent.cursor[above] - 1] = False
    found.boxes[0] += 1
    fixed_at = descent.fixed_at
    for k in range(len(fixed_at)):
        fixed_at[k] *= fixed_at[k] != level
