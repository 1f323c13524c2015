"""Runs the decomposition with ever lower pruning thresholds, until its error bound is met."""

from __future__ import annotations

from typing import NamedTuple

from ringmain.core.arrays import Floats
from ringmain.graph.supply_graph import Reachability, SupplyGraph
from ringmain.graph.tree_decomposition.downward import differentiate
from ringmain.graph.tree_decomposition.partitions import make_scratch
from ringmain.graph.tree_decomposition.plan import Plan
from ringmain.graph.tree_decomposition.problem import Problem, make_problem
from ringmain.graph.tree_decomposition.results import add_details, pruned_probability, read_totals
from ringmain.graph.tree_decomposition.tables import Tables, allocate, grow
from ringmain.graph.tree_decomposition.upward import build_tables
from ringmain.runtime.progress import reporter

_CELLS_PER_SLICE = 10_000_000  # between two chances for Ctrl-C

# Up to this width, or this many tables, it is worth a trial that prunes nothing.
_EXACT_TRIAL_WIDTH = 9
_EXACT_TRIAL_TABLES = 3000
_EXACT_TRIAL_CELLS = 20_000_000  # the most that such a trial may spend

_FIRST_THRESHOLD = 1e-10


class _UpwardPass(NamedTuple):
    tables: Tables | None  # None if the allowance or the memory ran out
    spent: int  # cells


def decompose(
    graph: SupplyGraph,
    plan: Plan,
    *,
    tolerance: float,
    budget: int,
    totals_only: bool = False,
    rates: Floats | None = None,
) -> Reachability | None:
    """Lower the threshold until the bound meets `tolerance` or `budget` cells are spent.

    Returns the tightest result reached, or None if no pass was finished. A tolerance of 0 allows
    no pruning. Every link must be two-way, and every node must have a path to a source.

    With `totals_only` the downward pass is skipped, and the arrays by node and by link are empty.
    With failure `rates` for the links and then the nodes, the result has frequencies.
    """
    problem = make_problem(graph, plan, rates)
    best: Reachability | None = None
    threshold = 0.0 if tolerance == 0 or _may_be_exact(plan) else _FIRST_THRESHOLD
    while budget > 0:
        is_exact_trial = threshold == 0 and tolerance != 0
        allowance = min(budget // 2, _EXACT_TRIAL_CELLS) if is_exact_trial else budget
        tables, spent = _run_upward(problem, threshold, allowance)
        budget -= spent
        if tables is None:
            if not is_exact_trial:
                break
            threshold = _FIRST_THRESHOLD
            continue

        best = read_totals(problem, tables)
        if not totals_only:
            adjoints = differentiate(plan.schedule, tables, problem.vertex_demand)
            best = add_details(best, problem, tables, adjoints)
            del adjoints
        pruned = pruned_probability(tables)
        del tables  # the next pass needs their memory

        # With so little pruned, what is left of the bound is the allowance for rounding.
        only_rounding_left = pruned <= tolerance / 100
        if best.connectivity_error <= tolerance or only_rounding_left:
            break
        threshold *= _threshold_factor(tolerance, pruned)
    return best


def _may_be_exact(plan: Plan) -> bool:
    return plan.width <= _EXACT_TRIAL_WIDTH or len(plan.schedule.left) <= _EXACT_TRIAL_TABLES


def _threshold_factor(tolerance: float, pruned: float) -> float:
    """Return the factor by which to lower the threshold, so that the next pass meets the tolerance.

    The pruned total falls a little slower than the threshold, which the exponent allows for. The
    factor is limited, since small steps keep a result in hand for when the budget runs out.
    """
    needed: float = (tolerance / pruned) ** 1.25 / 4
    return min(max(needed, 1e-4), 0.1)


def _run_upward(problem: Problem, threshold: float, allowance: int) -> _UpwardPass:
    """Build all tables within `allowance` cells, and enlarge their storage as they need it."""
    schedule = problem.plan.schedule
    count = len(schedule.left)
    tables = allocate(count, problem.factor_failure.dtype)
    next_table = 0
    spent = 0
    with reporter().task("Decomposing the network") as advance:
        while next_table < count:
            scratch = make_scratch(len(tables.connected))
            next_table, cost, lacks_room = build_tables(
                schedule,
                problem.factor_failure,
                problem.vertex_demand,
                threshold,
                tables,
                scratch,
                next_table,
                allowance - spent,
                _CELLS_PER_SLICE,
            )
            spent += cost
            advance(next_table / count)
            if spent > allowance:
                return _UpwardPass(None, allowance)
            if lacks_room:
                grown = grow(tables, next_table)
                if grown is None:
                    return _UpwardPass(None, spent)
                tables = grown
    return _UpwardPass(tables, spent)
