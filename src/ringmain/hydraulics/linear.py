"""The linear system of one iteration: mass balance at every junction, with each branch replaced by a line.

A regulator makes the matrix unsymmetric in value, but its columns always sum to what drains to fixed heads. So
a pivot is a sum of positive terms, which loses no digits and is exactly zero where a zone has no fixed head.
Only the columns above a changed branch in the elimination tree are factorised again.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.graph.order import least_degree_order, least_fill_order
from ringmain.runtime.kernels import Records, record_type, records, step

END = record_type(
    branch="u4", other="u4", rank="u4", outward="?"
)  # of a branch, seen from one node
COLUMN = record_type(
    node="u4", parent="u4", first="u4", last="u4", first_source="u4", last_source="u4"
)
SOURCE = record_type(
    entry="u4", last="u4", column="u4"
)  # an entry of an earlier column, in this column's row
ENTRY = record_type(node="u4", other="u4")
_WIDEST, _MOST_LOOPS = 64, 10_000  # up to which the order of least fill is worth its time
_PINNED = 1e12  # the conductance that holds a floating zone at its head


class Sparsity(NamedTuple):
    """The pattern of the factors. Column k eliminates the junction of rank k; fixed heads share the last rank."""

    rank: Ints
    first_end: Records
    ends: Records
    columns: Records
    entries: Records
    sources: Records


class Factors(NamedTuple):
    lower: Floats
    upper: Floats  # over the pivot
    level: Floats  # the right-hand side, over the pivot
    drain: Floats  # the conductance to fixed heads
    stale: Records  # by rank
    changed: Records  # by rank: since the flag was last cleared
    floating: Ints  # ranks
    gathered: Floats  # by node: a column and a row being summed


def analyse(junctions: int, nodes: int, start: Ints, end: Ints) -> Sparsity:
    """The first `junctions` nodes have unknown heads."""
    inner = np.column_stack([start, end])[(start < junctions) & (end < junctions)]
    order, later = _eliminate(junctions, inner)
    rank = np.full(nodes, junctions)
    rank[order] = np.arange(junctions)

    sizes = np.array([len(later[node]) for node in order], dtype=np.int64)
    last = np.cumsum(sizes)
    column = np.repeat(np.arange(junctions), sizes)
    other = np.array([other for node in order for other in later[node]], dtype=np.int64)
    other = other[np.lexsort((rank[other], column))]
    by_row = np.argsort(rank[other], kind="stable")
    rows = np.searchsorted(rank[other][by_row], np.arange(junctions + 1))
    parent = np.where(sizes > 0, np.append(rank[other], 0)[last - sizes], junctions)

    near, far = np.concatenate([start, end]), np.concatenate([end, start])
    by_node = np.argsort(near, kind="stable")
    return Sparsity(
        rank=rank,
        first_end=np.searchsorted(near[by_node], np.arange(nodes + 1)).astype(np.uint32),
        ends=records(
            END, branch=by_node % len(start), other=far[by_node], rank=rank[far[by_node]], outward=by_node < len(start)
        ),
        columns=records(
            COLUMN, node=order, parent=parent, first=last - sizes, last=last, first_source=rows[:-1],
            last_source=rows[1:],
        ),
        entries=records(ENTRY, node=order[column], other=other),
        sources=records(SOURCE, entry=by_row, last=last[column[by_row]], column=column[by_row]),
    )  # fmt: skip


def _eliminate(size: int, edges: Ints) -> tuple[Ints, list[set[int]]]:
    """The order of elimination, and each junction's neighbours at its turn."""
    narrow = least_fill_order(size, edges, _WIDEST) if len(edges) - size < _MOST_LOOPS else None
    order = least_degree_order(size, edges) if narrow is None else narrow
    rank = np.argsort(order).tolist()
    later: list[set[int]] = [set() for _ in range(size)]
    for a, b in edges.tolist():
        a, b = (a, b) if rank[a] < rank[b] else (b, a)
        later[a].add(b)
    height = [0] * size
    for node in order:
        if later[node]:
            parent = min(later[node], key=rank.__getitem__)
            later[parent] |= later[node] - {parent}
            height[parent] = max(height[parent], height[node] + 1)
    if (
        narrow is None
    ):  # this order finishes each branch of the tree before the next, which suits the cache
        return np.array(order), later
    # Columns of one height do not wait for each other, and loops of one length are predicted well.
    return np.lexsort(([len(neighbours) for neighbours in later], height)), later


def new_factors(sparsity: Sparsity) -> Factors:
    entries, size = len(sparsity.entries), len(sparsity.columns)
    return Factors(
        np.zeros(entries), np.zeros(entries), np.zeros(size), np.zeros(size), np.ones(size + 1, np.uint8),
        np.zeros(size + 1, np.uint8), np.zeros(size, np.int64), np.zeros((len(sparsity.rank), 2)),
    )  # fmt: skip


@step
def factorise(
    sparsity: Sparsity, factors: Factors, lines: Records, head: Floats, wet: Records
) -> int:
    """Renew the stale columns. Returns how many zones float; each is pinned at its head, and stays stale."""
    columns, entries, sources, ends = (
        sparsity.columns,
        sparsity.entries,
        sparsity.sources,
        sparsity.ends,
    )
    lower, upper, stale, gathered = factors.lower, factors.upper, factors.stale, factors.gathered
    size, floating = len(columns), 0
    for k in range(size):
        if not stale[k]:
            continue
        column = columns[k]
        node, drain, supply = column.node, 0.0, 0.0
        for e in range(sparsity.first_end[node], sparsity.first_end[node + 1]):
            end = ends[e]
            line = lines[end.branch]
            own, far = (line.at_start, line.at_end) if end.outward else (line.at_end, line.at_start)
            supply += -line.constant if end.outward else line.constant
            if end.rank == size:
                drain += own
                supply += far * head[end.other]
            elif end.rank > k:
                gathered[end.other, 0] += own
                gathered[end.other, 1] += far
        for s in range(column.first_source, column.last_source):
            source = sources[s]
            down, across = lower[source.entry], upper[source.entry]
            drain += across * factors.drain[source.column]
            supply += down * factors.level[source.column]
            for e in range(np.uint32(source.entry + 1), source.last):
                gathered[entries[e].other, 0] += across * lower[e]
                gathered[entries[e].other, 1] += down * upper[e]
        pivot = drain
        for e in range(column.first, column.last):
            pivot += gathered[entries[e].other, 0]
        stale[k], stale[column.parent], factors.changed[k] = 0, 1, 1
        if pivot == 0:
            drain, pivot, supply = _PINNED, _PINNED, supply + _PINNED * head[node]
            if wet[node]:
                factors.floating[floating], stale[k] = k, 1
                floating += 1
        scale = 1 / pivot
        for e in range(column.first, column.last):
            other = entries[e].other
            lower[e], upper[e] = gathered[other, 0], gathered[other, 1] * scale
            gathered[other, 0] = gathered[other, 1] = 0.0
        factors.level[k], factors.drain[k] = supply * scale, drain
    return floating


@step
def substitute(sparsity: Sparsity, factors: Factors, head: Floats) -> None:
    columns, entries, upper = sparsity.columns, sparsity.entries, factors.upper
    for k in range(len(columns)):
        head[columns[k].node] = factors.level[k]
    for back in range(len(entries)):
        e = np.uint64(len(entries) - 1 - back)
        head[entries[e].node] += upper[e] * head[entries[e].other]


@step
def restore(sparsity: Sparsity, factors: Factors, saved: Factors) -> None:
    """Undo every change since `saved` was copied."""
    for k in range(len(sparsity.columns)):
        factors.stale[k] = saved.stale[k]
    for k in range(len(sparsity.columns)):
        if factors.changed[k]:
            factors.changed[k], factors.level[k], factors.drain[k] = (
                0,
                saved.level[k],
                saved.drain[k],
            )
            for e in range(sparsity.columns[k].first, sparsity.columns[k].last):
                factors.lower[e], factors.upper[e] = saved.lower[e], saved.upper[e]
