"""The head of a well that is modelled as a negative demand.

Such a well has a rate, but no curve. While its water has a way out, it gives its full rate at
whatever head that takes, as in EPANET. Otherwise it is throttled: it holds its working head, or as
much more as its customers need, and gives what they take.
"""

from __future__ import annotations

from ringmain.hydraulics.downstream import look_downstream
from ringmain.hydraulics.linearisation import (
    AT_MIN_FLOW,
    System,
    adopt_new_law,
)
from ringmain.hydraulics.records import ENFORCE, Limits, Scratch
from ringmain.hydraulics.sparsity import Sparsity
from ringmain.runtime.kernels import step

_LEAST_RISE = 2.0  # m in one round
_MOST_EXCESS = 30.0  # m over its working head, which a well gives only to fill storage


@step
def limit_wells(limits: Limits, system: System, sparsity: Sparsity, scratch: Scratch) -> bool:
    """Throttle the wells of a solved state, or raise their heads, and return whether any changed.

    A well that gives its full rate near its working head costs nothing. Any other costs a search
    of the network downstream.
    """
    changed = False
    for place in range(len(limits.wells)):
        branch = limits.wells[place]
        law = system.laws[branch]
        if law.min_flow == 0:
            continue
        node = system.branches[branch].start
        head = system.head[node]
        working_head = limits.working_head[place]
        gives_all = system.linearisations[branch].mode == AT_MIN_FLOW
        held_head = law.offset
        if held_head == limits.unthrottled_head[place]:
            if not gives_all or head > limits.ceiling:
                held_head = working_head
            elif limits.policy == ENFORCE and head > working_head + _MOST_EXCESS:
                downstream = look_downstream(limits, system, sparsity, scratch, node)
                if not downstream.fills_storage:
                    held_head = working_head
        elif not gives_all:
            lacking = look_downstream(limits, system, sparsity, scratch, node).lacking
            highest = min(limits.ceiling, limits.unthrottled_head[place] - _LEAST_RISE)
            if lacking > system.tolerance and held_head < highest:
                held_head = min(held_head + max(lacking, _LEAST_RISE), highest)
        if held_head != law.offset:
            law.offset = held_head
            adopt_new_law(system, branch)
            changed = True
    return changed


@step
def release_wells(limits: Limits, system: System) -> None:
    """Let every well that was throttled try its full rate again, after the network has changed."""
    for place in range(len(limits.wells)):
        branch = limits.wells[place]
        law = system.laws[branch]
        if law.min_flow < 0 and law.offset != limits.unthrottled_head[place]:
            law.offset = limits.unthrottled_head[place]
            adopt_new_law(system, branch)
