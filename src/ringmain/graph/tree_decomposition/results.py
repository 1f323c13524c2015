"""Reads the figures and their error bounds from the two passes of a decomposition.

Every bound rests on the probability that the joins pruned. Where the numbers are complex, the real
part is the figure and the imaginary part gives its frequency; see `problem`.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.graph.supply_graph import Frequencies, Reachability
from ringmain.graph.tree_decomposition.downward import Adjoints
from ringmain.graph.tree_decomposition.plan import NO_VERTEX, Plan, Schedule
from ringmain.graph.tree_decomposition.problem import COMPLEX_STEP, Problem
from ringmain.graph.tree_decomposition.tables import Tables

_EPSILON = float(np.finfo(np.float64).eps)


class _ComponentFigures(NamedTuple):
    """Figures by component, which may be complex. They are 0 for a node that is not a factor."""

    importance: Floats
    pruned_if_working: Floats
    pruned_if_failed: Floats

    def worst_pruned(self) -> Floats:
        """Return the larger of the two pruned probabilities, as real numbers."""
        return np.maximum(self.pruned_if_working.real, self.pruned_if_failed.real).clip(0, 1)


def pruned_probability(tables: Tables) -> float:
    """Return the total that all joins left out."""
    return max(float(tables.pruned.sum().real), 0.0)


def read_totals(problem: Problem, tables: Tables) -> Reachability:
    """Return connectivity and unserved demand. The arrays by node and by link are left empty."""
    plan = problem.plan
    pruned = pruned_probability(tables)
    connectivity, disconnection = _connectivity(plan.schedule, tables)
    connectivity_error = float(_error_bound(min(connectivity, disconnection), pruned, plan))

    unserved = max(float(tables.unserved.sum().real), 0.0)
    total_demand = float(problem.graph.demand.sum())
    unserved_share = unserved / total_demand if total_demand > 0 else 0.0
    unserved_error = total_demand * float(_error_bound(unserved_share, pruned, plan))
    return Reachability(
        method="bounded" if pruned > 0 else "exact",
        connectivity=connectivity,
        disconnection=disconnection,
        connectivity_error=connectivity_error,
        unserved=unserved,
        unserved_error=unserved_error,
        unreachability=np.empty(0),
        unreachability_error=np.empty(0),
        importance=np.empty(0),
        importance_error=np.empty(0),
    )


def add_details(
    totals: Reachability, problem: Problem, tables: Tables, adjoints: Adjoints
) -> Reachability:
    """Return the totals with the figures by node and link, and frequencies if there are rates."""
    plan = problem.plan
    has_vertex = plan.node_vertex != NO_VERTEX
    by_node = np.zeros(len(has_vertex), adjoints.unreachability.dtype)
    by_node[has_vertex] = adjoints.unreachability[plan.node_vertex[has_vertex]]
    unreachability = by_node.real.clip(0, 1)
    unreachability_error = _error_bound(unreachability, pruned_probability(tables), plan)

    components = _component_figures(problem, tables, adjoints)
    importance = np.maximum(components.importance.real, 0)
    importance_error = components.worst_pruned() * problem.graph.demand.sum()
    frequencies = None
    if problem.rates is not None:
        frequencies = _frequencies(problem, problem.rates, tables, by_node, components)

    links = len(problem.graph.start)
    return totals._replace(
        unreachability=unreachability,
        unreachability_error=np.where(has_vertex, unreachability_error, 0.0),
        importance=importance[:links],
        importance_error=importance_error[:links],
        node_importance=importance[links:],
        node_importance_error=importance_error[links:],
        frequencies=frequencies,
    )


def _connectivity(schedule: Schedule, tables: Tables) -> tuple[float, float]:
    """Return connectivity and its complement. The smaller is computed, so that it keeps its digits.

    Each part of the graph ends in a table with an empty scope. That has one row, or none if all
    was pruned. The parts meet only at sources that cannot fail, and so are independent.
    """
    has_empty_scope = np.diff(schedule.first_vertex) == 0
    final_tables = np.flatnonzero(has_empty_scope & (schedule.left >= 0))
    has_row = np.diff(tables.first_row)[final_tables] > 0
    final_rows = tables.first_row[final_tables[has_row]]

    part_disconnected = tables.disconnected[final_rows].real.clip(0, 1)
    with np.errstate(divide="ignore"):
        log_connectivity = np.log1p(-part_disconnected).sum()
    disconnection = -math.expm1(log_connectivity) + 0.0  # the sum turns -0.0 into 0.0
    if disconnection <= 0.5:
        return 1 - disconnection, disconnection

    connectivity = float(tables.connected[final_rows].real.prod()) if has_row.all() else 0.0
    return connectivity, 1 - connectivity


def _error_bound(probability: Floats | float, pruned: float, plan: Plan) -> Floats:
    """Return the bound on the error of a probability, which is 0 if nothing was pruned.

    It includes an allowance for rounding, which could exceed a very small pruned total.
    """
    if pruned == 0:
        return np.zeros(np.shape(probability))
    table_count = len(plan.schedule.left)
    rounding = _EPSILON * (1 + table_count * np.asarray(probability))
    return np.asarray(np.minimum(pruned + rounding, 1.0))


def _component_figures(problem: Problem, tables: Tables, adjoints: Adjoints) -> _ComponentFigures:
    """Return each component's Birnbaum importance, and what was pruned given each of its states."""
    failure = problem.factor_failure
    working_row = tables.first_row[: len(failure)]
    failed_row = working_row + 1

    def by_component(by_factor: Floats) -> Floats:
        components = len(problem.graph.start) + len(problem.graph.source)
        values = np.zeros(components, failure.dtype)
        values[problem.factor_component] = by_factor
        return values

    # The pruned total is linear in each failure probability, so its slope gives it at 0 and at 1.
    pruned = tables.pruned.sum()
    slope = adjoints.pruned[failed_row] - adjoints.pruned[working_row]
    return _ComponentFigures(
        importance=by_component(adjoints.unserved[failed_row] - adjoints.unserved[working_row]),
        pruned_if_working=by_component(pruned - failure * slope),
        pruned_if_failed=by_component(pruned + (1 - failure) * slope),
    )


def _frequencies(
    problem: Problem,
    rates: Floats,
    tables: Tables,
    unreachability: Floats,
    components: _ComponentFigures,
) -> Frequencies:
    """Return the frequencies, from the imaginary parts of the figures by node and by component."""
    factor_pruned = components.worst_pruned()[problem.factor_component]
    error = float(factor_pruned @ problem.factor_failure.imag) / COMPLEX_STEP

    # The importance for frequency is a second derivative, by the probabilities of two components.
    # That of the pruned total is at most the sum of its values in the four states of the two.
    pruned_in_both = components.pruned_if_working + components.pruned_if_failed
    curvature = 2 * rates.sum() * pruned_in_both.real + pruned_in_both.imag / COMPLEX_STEP
    return Frequencies(
        total=max(float(tables.unserved.sum().imag) / COMPLEX_STEP, 0.0),
        by_node=np.maximum(unreachability.imag / COMPLEX_STEP, 0),
        error=error,
        importance=components.importance.imag / COMPLEX_STEP,
        importance_error=np.maximum(curvature, 0) * problem.graph.demand.sum(),
    )
