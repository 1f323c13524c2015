"""The search for minimal cut sets, on a graph in which links are vertices too and only vertices fail.

A minimal cut set is the rim of a dry region, and each member also touches the wet part. So with one member fixed,
the others must cut every path from its dry side to its wet side. The search branches over the shortest such path,
which is a loop nearby, and so stays local.
"""

from __future__ import annotations

from typing import NamedTuple

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.runtime.kernels import kernel, step

_CLOCK, _STEPS = range(2)


class Mesh(NamedTuple):
    """The last vertex is the root, which adjoins every source."""

    first: Ints
    neighbour: Ints
    failure: Floats
    weight: Floats
    enter: Ints  # in a tree from the root, the vertices below v are those with `enter[v] <= enter < leave[v]`
    leave: Ints


class Work(NamedTuple):
    chosen: Ints  # the set being tried
    removed: Bools
    barred: Ints  # the level at which a vertex was set aside; 0 if it was not
    seen: Ints  # the clock of the last search that came by
    dry: Ints  # the same, for the last region
    before: Ints
    queue: Ints
    region: Ints
    paths: Ints  # by level: the vertices to branch over
    length: Ints
    cursor: Ints
    counters: Ints


class Kept(NamedTuple):
    """The most probable sets so far, as a heap with the least at the top. Empty places have probability 0."""

    probability: Floats
    weight: Floats
    members: Ints  # padded with -1


@kernel
def find_sets(
    mesh: Mesh, work: Work, kept: Kept, anchors: Ints, order: int, likeliest: float, limit: int
) -> int:
    """Find the sets of this order that hold each anchor and no earlier one. Returns the steps taken so far, and
    gives up once they pass `limit`. No vertex fails with more probability than `likeliest`.
    """
    for anchor in anchors:
        work.chosen[0], work.removed[anchor] = anchor, True
        if order == 1:
            _keep(kept, work, 1, mesh.failure[anchor], _weight(mesh, work, _region(mesh, work, 1)))
        elif mesh.failure[anchor] * likeliest ** (order - 1) >= kept.probability[0]:
            sides = mesh.neighbour[mesh.first[anchor] : mesh.first[anchor + 1]]
            for inner in sides:
                for outer in sides:
                    if inner != outer and inner != len(mesh.weight) - 1:
                        _branch(mesh, work, kept, inner, outer, order, likeliest, limit)
        work.removed[anchor], work.barred[anchor] = False, -1
    return int(work.counters[_STEPS])


@kernel
def cut_off_by(mesh: Mesh, work: Work, members: Ints) -> Ints:
    """The vertices for which a set is a minimal cut set."""
    for k in range(len(members)):
        work.chosen[k], work.removed[members[k]] = members[k], True
    size = _region(mesh, work, len(members))
    for member in members:
        work.removed[member] = False
    return work.region[:size]


@step
def _branch(
    mesh: Mesh,
    work: Work,
    kept: Kept,
    inner: int,
    outer: int,
    order: int,
    likeliest: float,
    limit: int,
) -> None:
    """Add to the anchor, in every way that leaves `inner` dry and `outer` wet. `level` counts the members."""
    level = 1
    _examine(mesh, work, kept, inner, outer, level, order)
    while level:
        if work.cursor[level] < work.length[level] and work.counters[_STEPS] <= limit:
            vertex = work.paths[level, work.cursor[level]]
            work.cursor[level] += 1
            work.chosen[level] = vertex
            if (
                _chance(mesh, work, level + 1) * likeliest ** (order - level - 1)
                >= kept.probability[0]
            ):
                work.removed[vertex] = True
                level += 1
                _examine(mesh, work, kept, inner, outer, level, order)
            continue
        for k in range(work.cursor[level]):
            work.barred[work.paths[level, k]] = 0
        level -= 1
        if level:  # every set that holds this vertex has now been found
            work.removed[work.chosen[level]], work.barred[work.chosen[level]] = False, level


@step
def _examine(
    mesh: Mesh, work: Work, kept: Kept, inner: int, outer: int, level: int, order: int
) -> None:
    work.length[level] = work.cursor[level] = 0
    if _flood(mesh, work, outer, level):
        return
    vertex = _nearest_water(mesh, work, inner, outer)
    if vertex < 0:
        if level == order:
            _offer(mesh, work, kept, inner, outer, order)
        return
    clock = _tick(work)
    while work.before[vertex] != inner:
        vertex = work.before[vertex]
        work.seen[vertex] = clock
        if level < order and mesh.failure[vertex] > 0 and not work.barred[vertex]:
            work.paths[level, work.length[level]] = vertex
            work.length[level] += 1
    if level == order:  # the last member must lie on this path too
        path, size = work.paths[level - 1], work.cursor[level - 1]
        for k in range(size, work.length[level - 1]):
            if work.seen[path[k]] == clock:
                path[size] = path[k]
                size += 1
        work.length[level - 1] = size


@step
def _tick(work: Work) -> int:
    work.counters[_CLOCK] += 1
    return int(work.counters[_CLOCK])


@step
def _nearest_water(mesh: Mesh, work: Work, start: int, outer: int) -> int:
    """Search for `outer` or the root, and return the one that was found, or -1."""
    clock, done, size = _tick(work), 0, 1
    work.seen[start], work.queue[0] = clock, start
    while done < size:
        vertex = work.queue[done]
        work.counters[_STEPS] += 1
        for arc in range(mesh.first[vertex], mesh.first[vertex + 1]):
            other = mesh.neighbour[arc]
            if work.seen[other] != clock and not work.removed[other]:
                work.seen[other], work.before[other], work.queue[size] = clock, vertex, other
                size += 1
                if other == outer or other == len(mesh.weight) - 1:
                    return int(other)
        done += 1
    return -1


@step
def _flood(mesh: Mesh, work: Work, start: int, members: int) -> int:
    """The size of the dry region around a vertex, which is left in the queue; 0 if the vertex is wet."""
    clock, done, size = _tick(work), 0, 1
    work.seen[start], work.queue[0] = clock, start
    while done < size:
        vertex, hangs = work.queue[done], False
        work.counters[_STEPS] += 1
        for k in range(members):
            hangs |= mesh.enter[work.chosen[k]] <= mesh.enter[vertex] < mesh.leave[work.chosen[k]]
        if not hangs:  # its path in the tree is whole
            return 0
        for arc in range(mesh.first[vertex], mesh.first[vertex + 1]):
            other = mesh.neighbour[arc]
            if work.seen[other] != clock and not work.removed[other]:
                work.seen[other], work.queue[size] = clock, other
                size += 1
        done += 1
    return size


@step
def _region(mesh: Mesh, work: Work, members: int) -> int:
    """Gather the dry regions that touch every member, and return their size. A lone member is cut off itself."""
    mark, anchor, size = _tick(work), work.chosen[0], int(members == 1)
    work.region[0] = anchor
    for side in mesh.neighbour[mesh.first[anchor] : mesh.first[anchor + 1]]:
        if work.removed[side] or work.dry[side] == mark:
            continue
        found, touched = _flood(mesh, work, side, members), 0
        for member in work.chosen[:members]:
            for other in mesh.neighbour[mesh.first[member] : mesh.first[member + 1]]:
                if work.seen[other] == work.counters[_CLOCK]:
                    touched += 1
                    break
        for k in range(found if touched == members else 0):
            work.region[size], work.dry[work.queue[k]] = work.queue[k], mark
            size += 1
    return size


@step
def _offer(mesh: Mesh, work: Work, kept: Kept, inner: int, outer: int, order: int) -> None:
    """Keep a set if it is minimal. Of all the pairs of sides that lead to it, only the first counts."""
    size = _region(mesh, work, order)
    if not size or work.region[0] != inner:
        return
    for k in range(order):
        member, wet_side = work.chosen[k], -1
        for side in mesh.neighbour[mesh.first[member] : mesh.first[member + 1]]:
            if not (
                work.removed[side]
                or work.dry[side] == work.dry[inner]
                or _flood(mesh, work, side, order)
            ):
                wet_side = side
                break
        if wet_side < 0 or (k == 0 and wet_side != outer):
            return
    _keep(kept, work, order, _chance(mesh, work, order), _weight(mesh, work, size))


@step
def _chance(mesh: Mesh, work: Work, members: int) -> float:
    chance = 1.0
    for member in work.chosen[:members]:
        chance *= mesh.failure[member]
    return chance


@step
def _weight(mesh: Mesh, work: Work, size: int) -> float:
    weight = 0.0
    for vertex in work.region[:size]:
        weight += mesh.weight[vertex]
    return weight


@step
def _keep(kept: Kept, work: Work, order: int, probability: float, weight: float) -> None:
    if weight == 0 or (probability, weight) <= (kept.probability[0], kept.weight[0]):
        return
    place, size = 0, len(kept.weight)
    while 2 * place + 1 < size:
        child = 2 * place + 1
        last = min(child + 1, size - 1)
        if (kept.probability[last], kept.weight[last]) < (
            kept.probability[child],
            kept.weight[child],
        ):
            child = last
        if (probability, weight) <= (kept.probability[child], kept.weight[child]):
            break
        kept.probability[place], kept.weight[place] = kept.probability[child], kept.weight[child]
        for k in range(kept.members.shape[1]):
            kept.members[place, k] = kept.members[child, k]
        place = child
    kept.probability[place], kept.weight[place] = probability, weight
    for k in range(kept.members.shape[1]):
        kept.members[place, k] = work.chosen[k] if k < order else -1
