"""The probabilities and demands of a graph, in the numbering of its plan.

A frequency of interruptions is the derivative of a probability in the direction of the failure
rates. It is found by complex-step differentiation: each failure probability gets a tiny imaginary
part, which is what it would gain in `COMPLEX_STEP` seconds without repairs. The same two passes
then run on complex numbers, and the imaginary part of each result is the step times its
derivative. Unlike a finite difference, this loses no digits.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.graph.supply_graph import SupplyGraph
from ringmain.graph.tree_decomposition.plan import NO_VERTEX, Plan

COMPLEX_STEP = 1e-40  # seconds


class Problem(NamedTuple):
    """A graph and its plan, with the numbers that the two passes take."""

    graph: SupplyGraph
    plan: Plan
    rates: Floats | None  # by component; None if no frequencies are wanted
    factor_component: Ints  # by factor: its number among the links and then the nodes
    factor_failure: Floats  # by factor; complex if there are rates
    vertex_demand: Floats


def make_problem(graph: SupplyGraph, plan: Plan, rates: Floats | None) -> Problem:
    """Arrange the graph's failure probabilities by factor, and its demands by vertex."""
    links = len(graph.start)
    factor_component = np.append(np.arange(links), links + plan.factor_nodes)
    failure = np.concatenate([graph.link_failure, graph.node_failure])
    if rates is not None:
        failure = failure + 1j * COMPLEX_STEP * rates * (1 - failure)

    has_vertex = plan.node_vertex != NO_VERTEX
    vertex_demand = np.zeros(len(plan.schedule.needs_water))
    vertex_demand[plan.node_vertex[has_vertex]] = graph.demand[has_vertex]
    return Problem(graph, plan, rates, factor_component, failure[factor_component], vertex_demand)
