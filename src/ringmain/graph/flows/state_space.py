"""State-space decomposition, after Lee (1980) as Wagner, Shamir and Marks (1988) apply it.

A *box* is the set of states in which some components are fixed as working, some are fixed as
failed, and the rest are free. A failure never makes a flow feasible. So if there is no feasible
flow with all free components working, the whole box is infeasible.

If there is one, the states of the box in which all that this flow uses works are feasible. The
other states fall into smaller boxes, by the first of those components that has failed. These boxes
are disjoint, so their probabilities add. They are searched depth first, and the flow of each is
repaired from that of its parent.

The number of boxes is exponential at worst. Boxes whose probability is under a threshold are
skipped, and count neither way. That gives a lower and an upper bound.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.graph.flows.augmenting_paths import (
    add_to_minimum_cut,
    carries_flow,
    fail_component,
    restore_component,
)
from ringmain.graph.flows.network import LOG_SIZE, STEPS, FlowNetwork, FlowState
from ringmain.runtime.kernels import kernel, step

MAX_LEVELS = 64  # of nested boxes; deeper ones are skipped
_STEPS_PER_SLICE = 5_000_000  # between two chances for Ctrl-C
_CANDIDATES_PER_STEP = 4  # scanning so many counts as one step of work
_TINY = 1e-300  # a skipped box counts as at least this likely, so that it is never overlooked


class BoxTotals(NamedTuple):
    """What a search has found. *Candidates* are the components that are free at the start.

    The probabilities are by *branch*, which is the candidate whose failure defines the box of the
    second level. The last entry is for the states that lie in none of those boxes.
    """

    feasible: Floats
    infeasible: Floats
    limiting: Floats  # by edge: the probability of the infeasible boxes with it in their cut
    # By feasible box, while there is room, and by candidate: it is fixed as working.
    working: Bools
    # Arrays of one entry:
    feasible_boxes: Ints  # how many there are, even beyond the room in `working`
    largest_skipped: Floats  # the probability of the likeliest box skipped; 0 if none was


class Decomposition(NamedTuple):
    """The outcome of one search of the state space."""

    totals: BoxTotals
    steps: int
    finished: bool  # every box was decided or skipped before the allowance ran out


class _BoxStack(NamedTuple):
    """The nested boxes from the whole space, at level 1, down to the present one."""

    # By candidate:
    component: Ints
    failure: Floats
    fixed_at: Ints  # the level that fixed it; 0 while it is free
    # By level:
    cursor: Ints  # the candidate after the one whose failure leads to the next level
    remaining: Floats  # the probability of the box, less the smaller boxes split off so far
    checkpoint: Ints  # of the flow before that failure


def decompose_states(
    network: FlowNetwork,
    state: FlowState,
    candidates: Ints,
    failure: Floats,
    *,
    threshold: float,
    allowance: int,
    boxes_to_record: int,
) -> Decomposition:
    """Search the states of the candidates once, for about `allowance` steps at most.

    `failure` is by candidate, and all other components work. `state` must be new, with a feasible
    flow and a log for MAX_LEVELS; the search uses it up.
    """
    size = len(candidates)
    stack = _BoxStack(
        component=candidates,
        failure=failure,
        fixed_at=np.zeros(size, np.int64),
        cursor=np.zeros(MAX_LEVELS, np.int64),
        remaining=np.ones(MAX_LEVELS),
        checkpoint=np.zeros(MAX_LEVELS, np.int64),
    )
    totals = BoxTotals(
        feasible=np.zeros(size + 1),
        infeasible=np.zeros(size + 1),
        limiting=np.zeros(len(state.flow)),
        working=np.zeros((boxes_to_record, size), bool),
        feasible_boxes=np.zeros(1, np.int64),
        largest_skipped=np.zeros(1),
    )
    level = 1
    steps = 0
    while level > 0 and steps < allowance:
        pause_at = min(steps + _STEPS_PER_SLICE, allowance)
        level = _search_boxes(network, state, stack, totals, level, threshold, pause_at)
        steps = int(state.counters[STEPS])
    return Decomposition(totals, steps, finished=level == 0)


@kernel
def _search_boxes(
    network: FlowNetwork,
    state: FlowState,
    stack: _BoxStack,
    totals: BoxTotals,
    level: int,
    threshold: float,
    pause_at: int,
) -> int:
    """Go on from `level` until the steps reach `pause_at`, and return the level; 0 at the end.

    At the top of the loop, the flow is feasible with the failures of the present box. A box costs
    one repair of the flow and, if that succeeds, one scan of the candidates.
    """
    while level > 0 and state.counters[STEPS] < pause_at:
        candidate = _next_failure(network, state, stack, totals, level, threshold)
        branch = candidate if level == 1 else stack.cursor[1] - 1

        if candidate == len(stack.component):
            # The flow holds in all that remains of the box. Go back to its parent.
            totals.feasible[branch] += stack.remaining[level]
            _close_box(stack, totals, level)
            level -= 1
            if level > 0:
                failed = stack.component[stack.cursor[level] - 1]
                restore_component(network, state, failed, stack.checkpoint[level])
            continue

        # Split off the box in which the candidate has failed.
        component = stack.component[candidate]
        probability = stack.remaining[level] * stack.failure[candidate]
        stack.remaining[level] *= 1 - stack.failure[candidate]
        stack.checkpoint[level] = state.counters[LOG_SIZE]
        if fail_component(network, state, component, stack.checkpoint[level]):
            level += 1
            stack.cursor[level] = 0
            stack.remaining[level] = probability
        else:
            totals.infeasible[branch] += probability
            add_to_minimum_cut(network, state, totals.limiting, probability)
            restore_component(network, state, component, stack.checkpoint[level])
    return level


@step
def _next_failure(
    network: FlowNetwork,
    state: FlowState,
    stack: _BoxStack,
    totals: BoxTotals,
    level: int,
    threshold: float,
) -> int:
    """Return the next candidate whose failure is worth a box; their number if there is none.

    The free candidates that the flow uses are fixed, up to and including that one. The boxes of
    those before it are skipped.
    """
    components = stack.component
    failure = stack.failure
    fixed_at = stack.fixed_at
    flow = state.flow
    links = network.links
    tolerance = network.tolerance
    can_go_deeper = level < len(stack.remaining) - 1

    first = stack.cursor[level]
    remaining = stack.remaining[level]
    largest_skipped = 0.0
    candidate = first
    while candidate < len(components):
        if fixed_at[candidate] == 0:
            component = components[candidate]
            if component < links:  # the common case, which needs no list of edges
                is_used = abs(flow[component]) > tolerance
            else:
                is_used = carries_flow(network, state, component)
            if is_used:
                fixed_at[candidate] = level
                probability = remaining * failure[candidate]
                if probability >= threshold and can_go_deeper:
                    break
                largest_skipped = max(largest_skipped, probability, _TINY)
                remaining *= 1 - failure[candidate]
        candidate += 1

    stack.cursor[level] = candidate + 1
    stack.remaining[level] = remaining
    totals.largest_skipped[0] = max(totals.largest_skipped[0], largest_skipped)
    state.counters[STEPS] += 1 + (candidate - first) // _CANDIDATES_PER_STEP
    return int(candidate)


@step
def _close_box(stack: _BoxStack, totals: BoxTotals, level: int) -> None:
    """Record the feasible rest of the present box, and free the candidates that its level fixed."""
    fixed_at = stack.fixed_at
    box = totals.feasible_boxes[0]
    if box < len(totals.working):
        for candidate in range(len(fixed_at)):
            totals.working[box, candidate] = fixed_at[candidate] > 0
        for outer_level in range(1, level):
            failed = stack.cursor[outer_level] - 1
            totals.working[box, failed] = False
    totals.feasible_boxes[0] += 1

    for candidate in range(len(fixed_at)):
        if fixed_at[candidate] == level:
            fixed_at[candidate] = 0
