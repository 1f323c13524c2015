"""Finds the junctions that are supplied: those that water can reach, as the branches allow.

Water comes from fixed heads and from inflows. The method is a breadth-first search. It keeps its
tree, so that after a failure only the subtree below the failed link is searched again.

Invariant: after an update, every branch with an end that is not supplied is OFF. Fixed heads and
the ground always count as supplied, but no search passes through the ground.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Ints
from ringmain.hydraulics.laws import BACKWARDS, FORWARDS
from ringmain.hydraulics.linearisation import System, reset_linearisation
from ringmain.hydraulics.sparsity import Sparsity
from ringmain.runtime.kernels import Record, Records, inlined, step

_NO_BRANCH = -1


class SearchTree(NamedTuple):
    """The tree along which the supplied junctions were reached, and room to search again."""

    parent_branch: Records  # by node: the branch through which it was reached
    inflow_branches: Ints  # the demand branches whose demand can be negative
    pending: Ints  # the nodes to search again
    was_supplied: Records  # by place in `pending`
    queue: Ints


def new_search_tree(nodes: int, inflow_branches: Ints) -> SearchTree:
    """Allocate a tree that has reached none of the network's nodes."""
    return SearchTree(
        parent_branch=np.full(nodes + 1, _NO_BRANCH, np.int32),  # the ground is one more
        inflow_branches=inflow_branches,
        pending=np.zeros(nodes, np.int64),
        was_supplied=np.zeros(nodes, np.uint8),
        queue=np.zeros(nodes, np.int64),
    )


@step
def update_connectivity(system: System, sparsity: Sparsity, tree: SearchTree) -> None:
    """Search the whole network again, after any change. It costs a pass over all branches."""
    junctions = len(sparsity.columns)
    for node in range(junctions):
        tree.pending[node] = node
    _search_pending(system, sparsity, tree, junctions)


@inlined
def update_connectivity_after_closing(
    system: System, sparsity: Sparsity, tree: SearchTree, closed_links: Ints
) -> None:
    """Search again below some links that have closed. It costs a pass over those subtrees.

    Nothing else may have closed since the last update, and nothing may have opened.
    """
    parent_branch = tree.parent_branch
    first_incidence = sparsity.first_incidence
    count = 0
    for branch in closed_links:
        count = _detach_child(system, tree, branch, count)

    done = 0
    while done < count:
        node = tree.pending[done]
        for index in range(first_incidence[node], first_incidence[node + 1]):
            incidence = sparsity.incidences[index]
            if parent_branch[incidence.neighbour] == incidence.branch:
                parent_branch[incidence.neighbour] = _NO_BRANCH
                tree.pending[count] = incidence.neighbour
                count += 1
        done += 1
    _search_pending(system, sparsity, tree, count)


@step
def _detach_child(system: System, tree: SearchTree, index: int, count: int) -> int:
    """Add any node that was reached through a branch to the pending ones, and count those."""
    branch = system.branches[index]
    for node in (branch.start, branch.end):
        if tree.parent_branch[node] == index:
            tree.parent_branch[node] = _NO_BRANCH
            tree.pending[count] = node
            count += 1
    return count


@step
def can_carry(law: Record, forwards: bool) -> bool:
    """Return whether a branch's bounds allow flow in a direction.

    The direction that a link gives up while it spills still counts, since it gets that back.
    """
    if law.spill == (BACKWARDS if forwards else FORWARDS):
        return bool(law.suspended_bound > 0 if forwards else law.suspended_bound < 0)
    return bool(law.max_flow > 0 if forwards else law.min_flow < 0)


@step
def _search_pending(system: System, sparsity: Sparsity, tree: SearchTree, count: int) -> None:
    """Find which of the first `count` pending nodes are supplied, and update their branches."""
    supplied = system.supplied
    first_incidence = sparsity.first_incidence
    ground = len(supplied) - 1
    for place in range(count):
        node = tree.pending[place]
        tree.was_supplied[place] = supplied[node]
        tree.parent_branch[node] = _NO_BRANCH
        supplied[node] = False

    # Water enters from neighbours that are supplied.
    for place in range(count):
        node = tree.pending[place]
        for index in range(first_incidence[node], first_incidence[node + 1]):
            incidence = sparsity.incidences[index]
            if supplied[node] or not supplied[incidence.neighbour] or incidence.neighbour == ground:
                continue
            if can_carry(system.laws[incidence.branch], not incidence.outward):
                _spread_supply(system, sparsity, tree, node, incidence.branch)

    for branch in tree.inflow_branches:
        node = system.branches[branch].start
        if not supplied[node] and system.laws[branch].min_flow < 0:
            _spread_supply(system, sparsity, tree, node, branch)

    for place in range(count):
        node = tree.pending[place]
        if supplied[node] != tree.was_supplied[place]:
            for index in range(first_incidence[node], first_incidence[node + 1]):
                reset_linearisation(system, sparsity.incidences[index].branch)


@step
def _spread_supply(
    system: System, sparsity: Sparsity, tree: SearchTree, root: int, parent_branch: int
) -> None:
    """Mark `root` as supplied through a branch, and then every node that it can feed."""
    supplied = system.supplied
    supplied[root] = True
    tree.parent_branch[root] = parent_branch
    tree.queue[0] = root
    queued = 1
    done = 0
    while done < queued:
        node = tree.queue[done]
        for index in range(sparsity.first_incidence[node], sparsity.first_incidence[node + 1]):
            incidence = sparsity.incidences[index]
            neighbour = incidence.neighbour
            if supplied[neighbour]:
                continue
            if can_carry(system.laws[incidence.branch], incidence.outward):
                supplied[neighbour] = True
                tree.parent_branch[neighbour] = incidence.branch
                tree.queue[queued] = neighbour
                queued += 1
        done += 1
