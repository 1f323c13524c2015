"""Connectivity, reachability and importance by tree decomposition (Rosenthal 1977, Wagner et al. 1988).

Joins may leave out pairs of rows under a threshold. What they leave out is added up, and since every
result is a sum of probabilities, that total bounds its error.

Frequencies are derivatives in the direction of the failure rates. They come from the same two passes, run on complex
probabilities whose tiny imaginary parts carry that direction; unlike a difference, this loses no digits.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.graph.downward import Outlook, spread_outlook
from ringmain.graph.plan import FED, Plan
from ringmain.graph.supply import Frequencies, Reachability, SupplyGraph
from ringmain.graph.upward import Scratch, Tables, build_tables
from ringmain.runtime.progress import reporter

_SLICE = 10_000_000  # cells between two chances for Ctrl-C
_MAX_CELLS = 2**25  # with _MAX_ROWS, holds memory to about 1 GB
_MAX_ROWS = 2**22
_NARROW, _SMALL = (
    9,
    3000,
)  # up to this width, or this many steps, it is worth trying to leave nothing out
_EXACT_ALLOWANCE = 20_000_000
_FIRST_THRESHOLD = 1e-10
_NUDGE = 1e-40  # seconds
_EPSILON = float(np.finfo(np.float64).eps)


class _Attempt(NamedTuple):
    tables: Tables | None  # None if the budget or the memory ran out
    spent: int


def decompose(
    graph: SupplyGraph, plan: Plan, *, tolerance: float, budget: int, totals_only: bool = False,
    rates: Floats | None = None,
) -> Reachability | None:  # fmt: skip
    """Lower the threshold until the bound meets `tolerance` or `budget` cells are spent.

    Returns the tightest result reached, or None if there is none. Every node must have a path to a source.
    With `totals_only` the downward pass is skipped, and the arrays by node and link are empty. With failure
    `rates` for the links and then the nodes, the result has frequencies.
    """
    failure = np.concatenate([graph.link_failure, graph.node_failure])
    failure = (failure if rates is None else failure + 1j * _NUDGE * rates * (1 - failure))[
        _factors(graph, plan)
    ]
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
        dropped = float(tables.dropped.sum().real)
        if not totals_only:
            best = _with_details(best, graph, plan, tables, demand, failure, rates)
        del tables
        # Past the second test, what is left of the bound is the allowance for rounding.
        if best.connectivity_error <= tolerance or dropped <= tolerance / 100:
            break
        # The bound falls a little slower than the threshold; small steps keep a result in hand.
        threshold *= min(max((tolerance / dropped) ** 1.25 / 4, 1e-4), 0.1)
    return best


def _factors(graph: SupplyGraph, plan: Plan) -> Ints:
    """Each factor's place among the links and nodes."""
    return np.append(np.arange(len(graph.start)), len(graph.start) + plan.failing_nodes)


def _may_be_exact(plan: Plan) -> bool:
    return plan.width <= _NARROW or len(plan.steps.left) <= _SMALL


def _upward(
    plan: Plan, failure: Floats, demand: Floats, threshold: float, allowance: int
) -> _Attempt:
    count = len(plan.steps.left)
    tables = _allocate(
        count,
        _start(4 * count, _MAX_ROWS),
        _start(16 * count, _MAX_CELLS),
        8 * count,
        failure.dtype,
    )
    step = spent = 0
    with reporter().task("Decomposing the network") as advance:
        while step < count:
            scratch = Scratch(
                np.empty(2 * len(tables.whole), np.int32), *np.empty((2, 256), np.int64)
            )
            step, cost, full = build_tables(
                plan.steps,
                failure,
                demand,
                threshold,
                tables,
                scratch,
                step,
                allowance - spent,
                _SLICE,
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


def _allocate(steps: int, rows: int, cells: int, pairs: int, number: np.dtype[Any]) -> Tables:
    first_row, first_cell, first_pair, larger = np.zeros((4, steps + 1), dtype=np.int64)
    return Tables(
        first_row, first_cell, first_pair, larger, dropped=np.zeros(steps, number), lost=np.zeros(steps, number),
        whole=np.empty(rows, number), broken=np.empty(rows, number), priority=np.empty(rows),
        ranked=np.empty(rows, np.int64), reach=np.empty(rows, np.int64),
        label=np.empty(cells, np.uint8), load=np.empty(cells, number), target=np.empty(pairs, np.int32),
    )  # fmt: skip


def _grow(tables: Tables, step: int) -> Tables | None:
    """Make room for the step that ran out of it, or return None at the limit of memory."""
    rows, cells, pairs = len(tables.whole), len(tables.label), int(tables.first_pair[step + 1])
    if pairs > len(tables.target):
        sizes = {"target": 2 * pairs}
    else:
        sizes = dict.fromkeys(
            ("whole", "broken", "priority", "ranked", "reach"), min(4 * rows, _MAX_ROWS)
        )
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
        disconnection = -math.expm1(np.log1p(-tables.broken[rows].real.clip(0, 1)).sum()) + 0.0
    dropped = max(float(tables.dropped.sum().real), 0.0)
    connectivity = 1 - disconnection
    if disconnection > 0.5:  # now the product is the figure that keeps its digits
        connectivity = float(tables.whole[rows].real.prod()) if len(rows) == len(closed) else 0.0
        disconnection = 1 - connectivity
    error = float(_bound(min(connectivity, disconnection), dropped, plan))
    unserved, total = max(float(tables.lost.sum().real), 0.0), float(graph.demand.sum())
    unserved_error = total * float(_bound(unserved / (total or 1), dropped, plan))
    figures, none = (connectivity, disconnection, error, unserved, unserved_error), np.empty(0)
    return Reachability("bounded" if dropped else "exact", *figures, none, none, none, none)


def _with_details(
    totals: Reachability, graph: SupplyGraph, plan: Plan, tables: Tables, demand: Floats, failure: Floats,
    rates: Floats | None,
) -> Reachability:  # fmt: skip
    rows, count, links = tables.first_row[-1], len(plan.steps.left), len(graph.start)
    outlook = Outlook(
        *(
            np.zeros(size, failure.dtype)
            for size in (tables.first_cell[-1], rows, rows, len(demand))
        )
    )
    for high in range(count, 0, -1000):
        spread_outlook(plan.steps, tables, demand, outlook, max(high - 1000, 0), high)

    dropped, has_vertex = tables.dropped.sum(), plan.node_vertex != FED
    by_node = np.zeros(len(has_vertex), failure.dtype)
    by_node[has_vertex] = outlook.unreachability[plan.node_vertex[has_vertex]]
    unreachability = by_node.real.clip(0, 1)

    works, factors = (
        tables.first_row[: len(failure)],
        _factors(graph, plan),
    )  # a factor's next row is its failure
    difference = np.zeros(links + len(has_vertex), failure.dtype)
    difference[factors] = outlook.loss[works + 1] - outlook.loss[works]
    # The dropped mass is linear in each probability, which gives it for the factor working and for it failed.
    slope, given = (
        outlook.dropped[works + 1] - outlook.dropped[works],
        np.zeros((2, len(difference)), failure.dtype),
    )
    given[:, factors] = dropped - failure * slope, dropped + (1 - failure) * slope
    importance, worst, total = (
        np.maximum(difference.real, 0),
        given.real.max(axis=0).clip(0, 1),
        graph.demand.sum(),
    )
    frequencies = None
    if rates is not None:
        # A second derivative of what was dropped is at most the sum of its values in the four states of the pair.
        curvature = 2 * rates.sum() * given.real.sum(axis=0) + given.imag.sum(axis=0) / _NUDGE
        frequencies = Frequencies(
            total=max(float(tables.lost.sum().imag) / _NUDGE, 0.0),
            by_node=np.maximum(by_node.imag / _NUDGE, 0),
            error=float(worst[factors] @ failure.imag) / _NUDGE,
            importance=difference.imag / _NUDGE,
            importance_error=np.maximum(curvature, 0) * total,
        )
    return totals._replace(
        unreachability=unreachability,
        unreachability_error=_bound(unreachability, max(dropped.real, 0.0), plan) * has_vertex,
        importance=importance[:links],
        importance_error=worst[:links] * total,
        node_importance=importance[links:],
        node_importance_error=worst[links:] * total,
        frequencies=frequencies,
    )
