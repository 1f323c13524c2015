"""The dominator tree, by the algorithm of Lengauer and Tarjan (1979) with path compression.

A vertex *dominates* another if every path from the root to the other passes through it. The
*semidominator* of v is the earliest vertex that has a path to v whose inner vertices are all later
than v. Vertices go by their numbers in the depth-first tree throughout.
"""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Bools, Ints
from ringmain.graph.arcs import Arcs
from ringmain.graph.depth_first import SearchTree
from ringmain.runtime.kernels import kernel, step


@kernel
def find_dominators(arcs: Arcs, link_up: Bools, tree: SearchTree) -> tuple[Ints, Bools]:
    """Return each vertex's immediate dominator, and whether every path enters it by its tree link.

    Vertices are taken in reverse preorder, and each is then linked to its parent in a forest. So
    the forest holds just the vertices whose semidominators are final. With n vertices and m links
    the cost is O(m log n).
    """
    size = tree.size
    semi = np.arange(size)
    dominator = np.zeros(size, np.int64)
    sole_entry = np.zeros(size, np.bool_)
    # The forest:
    ancestor = np.full(size, -1)
    best = np.arange(size)  # the vertex of least `semi` on the way from here up to `ancestor`
    path = np.empty(size, np.int64)
    # For each vertex, a linked list of those whose semidominator it is:
    bucket = np.full(size, -1)
    next_in_bucket = np.full(size, -1)

    for current in range(size - 1, 0, -1):
        # The tree link is left out at first, to see whether there is another way in.
        vertex = tree.vertex[current]
        for arc in range(arcs.first[vertex], arcs.first[vertex + 1]):
            predecessor = tree.number[arcs.head[arc]]
            if predecessor < 0 or not arcs.inward[arc]:
                continue
            if link_up[arcs.link[arc]] and arcs.link[arc] != tree.link[current]:
                least = _evaluate(predecessor, ancestor, best, semi, path)
                semi[current] = min(semi[current], semi[least])
        sole_entry[current] = semi[current] == current

        parent = tree.parent[current]
        ancestor[current] = parent
        semi[current] = min(semi[current], parent)
        next_in_bucket[current] = bucket[semi[current]]
        bucket[semi[current]] = current

        while bucket[parent] >= 0:
            waiting = bucket[parent]
            bucket[parent] = next_in_bucket[waiting]
            least = _evaluate(waiting, ancestor, best, semi, path)
            if semi[least] < semi[waiting]:
                dominator[waiting] = least  # stands for the dominator of `least`, not yet known
            else:
                dominator[waiting] = parent

    for current in range(1, size):
        if dominator[current] != semi[current]:
            dominator[current] = dominator[dominator[current]]
    return dominator, sole_entry


@step
def _evaluate(start: int, ancestor: Ints, best: Ints, semi: Ints, path: Ints) -> int:
    """Return the vertex of least semidominator on the forest's path above `start`.

    This is the algorithm's EVAL. It compresses that path, and uses `path` as its stack.
    """
    depth = 0
    current = start
    while ancestor[current] >= 0 and ancestor[ancestor[current]] >= 0:
        path[depth] = current
        depth += 1
        current = ancestor[current]
    for position in range(depth - 1, -1, -1):
        current = path[position]
        above = ancestor[current]
        if semi[best[above]] < semi[best[current]]:
            best[current] = best[above]
        ancestor[current] = ancestor[above]
    return int(best[start])
