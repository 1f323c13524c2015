"""Finds the junctions that water can reach, along the directions that the branches allow.

Water comes from fixed heads, and from inflows that have an open path to one. The search keeps its tree, so that
after a failure only what hung below the failed link is searched again.
"""

from __future__ import annotations

from typing import NamedTuple

from ringmain.core.arrays import Ints
from ringmain.hydraulics.linear import Sparsity
from ringmain.hydraulics.system import System, restart
from ringmain.runtime.kernels import Record, Records, step

DRY, WET = 0, 1


class Search(NamedTuple):
    feeder: Records  # by node: the branch through which it was reached; -1 if none, -2 in the ground search
    doubtful: Ints  # the nodes to search again
    queue: Ints
    inflows: Ints  # the demand branches that can be negative


@step
def _passes(law: Record, outward: bool) -> bool:
    return bool(law.high > 0 if outward else law.low < 0)


@step
def rewet_all(system: System, sparsity: Sparsity, search: Search) -> None:
    junctions = len(sparsity.columns)
    for node in range(junctions):
        search.doubtful[node] = node
    _search(system, sparsity, search, junctions)


@step
def rewet_after(system: System, sparsity: Sparsity, search: Search, shut: Ints) -> None:
    """The links `shut` have closed since the last search, and nothing has opened."""
    count = 0
    for branch in shut:
        count = _doubt(system, search, branch, count)
    for branch in search.inflows:  # their path to a fixed head is not part of the tree
        count = _doubt(system, search, branch, count)
    done = 0
    while done < count:
        node = search.doubtful[done]
        for e in range(sparsity.first_end[node], sparsity.first_end[node + 1]):
            end = sparsity.ends[e]
            if search.feeder[end.other] == end.branch:
                search.feeder[end.other], search.doubtful[count] = -1, end.other
                count += 1
        done += 1
    _search(system, sparsity, search, count)


@step
def _doubt(system: System, search: Search, branch: int, count: int) -> int:
    for node in (system.spans[branch].start, system.spans[branch].end):
        if search.feeder[node] == branch:
            search.feeder[node], search.doubtful[count] = -1, node
            count += 1
    return count


@step
def _search(system: System, sparsity: Sparsity, search: Search, count: int) -> None:
    """Settle the first `count` doubtful nodes, and switch the branches of those that changed."""
    wet, doubtful, ground = system.wet, search.doubtful, len(system.wet) - 1
    for i in range(count):
        node = doubtful[i]
        doubtful[i] = 2 * node + wet[node]  # remembers what it was
        wet[node], search.feeder[node] = DRY, -1
    for i in range(count):
        node = doubtful[i] // 2
        for e in range(sparsity.first_end[node], sparsity.first_end[node + 1]):
            end = sparsity.ends[e]
            if (
                not wet[node]
                and wet[end.other]
                and end.other != ground
                and _passes(system.laws[end.branch], not end.outward)
            ):
                _flood(system, sparsity, search, node, end.branch)
    for branch in search.inflows:
        node = system.spans[branch].start
        if (
            not wet[node]
            and system.laws[branch].low < 0
            and _is_grounded(system, sparsity, search, node)
        ):
            _flood(system, sparsity, search, node, branch)
    for i in range(count):
        node = doubtful[i] // 2
        if wet[node] != doubtful[i] % 2:
            for e in range(sparsity.first_end[node], sparsity.first_end[node + 1]):
                restart(system, int(sparsity.ends[e].branch))


@step
def _flood(system: System, sparsity: Sparsity, search: Search, root: int, feeder: int) -> None:
    system.wet[root], search.feeder[root], search.queue[0] = WET, feeder, root
    done, count = 0, 1
    while done < count:
        node = search.queue[done]
        for e in range(sparsity.first_end[node], sparsity.first_end[node + 1]):
            end = sparsity.ends[e]
            if not system.wet[end.other] and _passes(system.laws[end.branch], end.outward):
                system.wet[end.other], search.feeder[end.other], search.queue[count] = (
                    WET,
                    end.branch,
                    end.other,
                )
                count += 1
        done += 1


@step
def _is_grounded(system: System, sparsity: Sparsity, search: Search, root: int) -> bool:
    """Whether open links join a dry node to a wet one, in any direction."""
    search.feeder[root], search.queue[0] = -2, root
    done, count, found, ground = 0, 1, False, len(system.wet) - 1
    while done < count and not found:
        node = search.queue[done]
        for e in range(sparsity.first_end[node], sparsity.first_end[node + 1]):
            end = sparsity.ends[e]
            law = system.laws[end.branch]
            if law.low == law.high or end.other == ground or search.feeder[end.other] == -2:
                continue
            if system.wet[end.other]:
                found = True
            else:
                search.feeder[end.other], search.queue[count] = -2, end.other
                count += 1
        done += 1
    for i in range(count):
        search.feeder[search.queue[i]] = -1
    return found
