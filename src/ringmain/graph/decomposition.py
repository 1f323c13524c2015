"""Connectivity, reachability and importance by tree decomposition (Rosenthal 1977, Wagner et al. 1988).

Joins may leave out pairs of rows under a threshold. What they leave out is added up, and since every
result is a sum of probabilities, that total bounds its error.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.core.progress import reporter
from ringmain.graph.downward import Outlook, spread_outlook
from ringmain.graph.plan import FED, Plan
from ringmain.graph.supply import Reachability, SupplyGraph
from ringmain.graph.upward import Scratch, Tables, build_tables

_SLICE = 10_000_000  # cells between two chances for Ctrl-C
_MAX_CELLS = 2**25  # with _MAX_ROWS, holds memory to about 1 GB
_MAX_ROWS = 2**22
_NARROW, _SMALL = 9, 3000  # up to this width, or this many steps, it is worth trying to leave nothing out
_EXACT_ALLOWANCE = 20_000_000
_FIRST_THRESHOLD = 1e-10
_EPSILON = float(np.finfo(np.float64).eps)


class _Attempt(NamedTuple):
    tables: Tables | None  # None if the budget or the memory ran out
    spent: int


def decompose(
    graph: SupplyGraph, plan: Plan, *, tolerance: float, budget: int, totals_only: bool = False
) -> Reachability | None:
    """Lower the threshold until the bound meets `tolerance` or `budget` cells are spent.

    Returns the tightest result reached, or None if there is none. Every node must have a path to a source.
    With `totals_only` the downward pass is skipped, and the arrays by node and link are empty.
    """
    failure = np.concatenate([graph.link_failure, graph.node_failure[plan.failing_nodes]])
    has_vertex = plan.node_vertex != FED
    demand = np.zeros(len(plan.steps.needs_water))
    demand[plan.node_vertex[has_vertex]] = graph.demand[has_vertex]

    best: Reachability | None = None
    threshold = 0.0 if tolerance == 0 or _may_be_exact(plan) else _FIRST_THRESHOLD
    while budget > 0:
        allowance = budget if threshold or tolerance == 0 else min(budget // 2, _EXACT_ALLOWANCE)
        tables, spent = _upward(plan, failure, demand, threshold, allowance)
        budget -= spent
        if tables is None:
            if threshold or tolerance == 0:
                break
            threshold = _FIRST_THRESHOLD
            continue
        best = _totals(graph, plan, tables)
        dropped = float(tables.dropped.sum())
        if not totals_only:
            best = _with_details(best, graph, plan, tables, demand)
        del tables
        # Past the second test, what is left of the bound is the allowance for rounding.
        if best.connectivity_error <= tolerance or dropped <= tolerance / 100:
            break
        # The bound falls a little slower than the threshold; small steps keep a result in hand.
        threshold *= min(max((tolerance / dropped) ** 1.25 / 4, 1e-4), 0.1)
    return best


def _may_be_exact(plan: Plan) -> bool:
    return plan.width <= _NARROW or len(plan.steps.left) <= _SMALL


def _upward(plan: Plan, failure: Floats, demand: Floats, threshold: float, allowance: int) -> _Attempt:
    count = len(plan.steps.left)
    tables = _allocate(count, rows=_start(4 * count, _MAX_ROWS), cells=_start(16 * count, _MAX_CELLS), pairs=8 * count)
    step = spent = 0
    with reporter().task("Decomposing the network") as advance:
        while step < count:
            scratch = Scratch(np.empty(2 * len(tables.whole), np.int32), *np.empty((2, 256), np.int64))
            step, cost, full = build_tables(
                plan.steps, failure, demand, threshold, tables, scratch, step, allowance - spent, _SLICE
            )
            spent += cost
            advance(step / count)
            if spent > allowance:
                return _Attempt(None, allowance)
            if full:
                grown = _grow(tables, step)
                if grown is None:
                    return _Attempt(None, spent)
                tables = grown
    return _Attempt(tables, spent)


def _start(wanted: int, most: int) -> int:
    """A power of two, which the hash table needs."""
    return min(1 << max(wanted.bit_length(), 16), most)


def _allocate(steps: int, rows: int, cells: int, pairs: int) -> Tables:
    first_row, first_cell, first_pair, larger = np.zeros((4, steps + 1), dtype=np.int64)
    return Tables(
        first_row, first_cell, first_pair, larger, dropped=np.zeros(steps), lost=np.zeros(steps),
        whole=np.empty(rows), broken=np.empty(rows), priority=np.empty(rows),
        ranked=np.empty(rows, np.int64), reach=np.empty(rows, np.int64),
        label=np.empty(cells, np.uint8), load=np.empty(cells), target=np.empty(pairs, np.int32),
    )  # fmt: skip


def _grow(tables: Tables, step: int) -> Tables | None:
    """Make room for the step that ran out of it, or return None at the limit of memory."""
    rows, cells, pairs = len(tables.whole), len(tables.label), int(tables.first_pair[step + 1])
    if pairs > len(tables.target):
        sizes = {"target": 2 * pairs}
    else:
        sizes = dict.fromkeys(("whole", "broken", "priority", "ranked", "reach"), min(4 * rows, _MAX_ROWS))
        sizes |= dict.fromkeys(("label", "load"), min(4 * cells, _MAX_CELLS))
        if rows == _MAX_ROWS and cells == _MAX_CELLS:
            return None
    grown = {}
    for name, size in sizes.items():
        old = getattr(tables, name)
        grown[name] = np.empty(size, old.dtype)
        grown[name][: len(old)] = old
    return tables._replace(**grown)


def _bound(value: Floats | float, dropped: float, plan: Plan) -> Floats:
    """The dropped mass, with an allowance for rounding that could exceed a very small one."""
    rounding = _EPSILON * (1 + len(plan.steps.left) * np.asarray(value))
    return np.asarray(np.minimum(dropped + rounding, 1.0) * (dropped > 0))


def _totals(graph: SupplyGraph, plan: Plan, tables: Tables) -> Reachability:
    steps = plan.steps
    closed = np.flatnonzero((np.diff(steps.first_vertex) == 0) & (steps.left >= 0))
    rows = tables.first_row[closed[np.diff(tables.first_row)[closed] > 0]]
    with np.errstate(divide="ignore"):
        disconnection = -math.expm1(np.log1p(-np.minimum(tables.broken[rows], 1)).sum()) + 0.0
    dropped = float(tables.dropped.sum())
    connectivity = 1 - disconnection
    if disconnection > 0.5:  # now the product is the figure that keeps its digits
        connectivity = float(tables.whole[rows].prod()) if len(rows) == len(closed) else 0.0
        disconnection = 1 - connectivity
    error = float(_bound(min(connectivity, disconnection), dropped, plan))
    unserved, total = float(tables.lost.sum()), float(graph.demand.sum())
    unserved_error = total * float(_bound(unserved / (total or 1), dropped, plan))
    figures, none = (connectivity, disconnection, error, unserved, unserved_error), np.empty(0)
    return Reachability("bounded" if dropped else "exact", *figures, none, none, none, none)


def _with_details(totals: Reachability, graph: SupplyGraph, plan: Plan, tables: Tables, demand: Floats) -> Reachability:
    rows, count = tables.first_row[-1], len(plan.steps.left)
    outlook = Outlook(np.zeros(tables.first_cell[-1]), np.zeros(rows), np.zeros(rows), np.zeros(len(demand)))
    for high in range(count, 0, -1000):
        spread_outlook(plan.steps, tables, demand, outlook, max(high - 1000, 0), high)

    dropped = float(tables.dropped.sum())
    has_vertex = plan.node_vertex != FED
    unreachability = np.zeros(len(has_vertex))
    unreachability[has_vertex] = np.minimum(outlook.unreachability[plan.node_vertex[has_vertex]], 1)

    works = tables.first_row[: len(graph.start)]  # the first tables are the links; their next row is failure
    importance = np.maximum(outlook.loss[works + 1] - outlook.loss[works], 0)
    # The dropped mass is linear in each probability, which gives it for the link failed and for it working.
    slope, failure = outlook.dropped[works + 1] - outlook.dropped[works], graph.link_failure
    worst = np.minimum(dropped + np.maximum((1 - failure) * slope, -failure * slope), 1)
    return totals._replace(
        unreachability=unreachability,
        unreachability_error=_bound(unreachability, dropped, plan) * has_vertex,
        importance=importance,
        importance_error=worst * graph.demand.sum(),
    )
