"""Finds the probabilities of a path to a source, by the best method that the budget allows.

The nodes that no source reaches are set aside. The solver then tries, in turn:

1. tree decomposition of the graph as it is;
2. tree decomposition with ever more links contracted, while the tolerance is missed;
3. Monte Carlo sampling, if there is no bound that is tighter than a sampled interval could be.

Only sampling can follow one-way links.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Floats
from ringmain.graph.contraction import Contraction, Forest, find_contractible
from ringmain.graph.sampling import sample
from ringmain.graph.supply_graph import Reachability, SupplyGraph
from ringmain.graph.tree_decomposition.plan import Plan, make_plan
from ringmain.graph.tree_decomposition.solve import decompose

_CONTRACTION_ERRORS = (5e-11, 1e-9, 1e-7, 1e-5)  # what contraction may add to the bound, in turn
_MIN_CONTRACTED_LINKS = 50  # fewer would make no difference to the width
_RULE_OF_THREE = 3  # no 95 % interval from n samples is narrower than about 3 / n


class Effort(NamedTuple):
    """How precise a result should be, and how much work it may take."""

    tolerance: float = 1e-10  # for the error of connectivity
    budget: int = 400_000_000  # table cells of a decomposition; 0 samples at once
    samples: int = 10_000
    seed: int = 0
    workers: int | None = None


class ReachabilitySolver:
    """Solves one graph for any failure probabilities, and plans its decomposition only once.

    `reached` marks the nodes that have a path to a source in the intact graph. The others have
    unreachability 1, and count for neither connectivity nor unserved demand. The `watched` nodes
    get an importance even if they never fail.
    """

    def __init__(self, graph: SupplyGraph, reached: Bools, watched: Bools | None = None) -> None:
        self._kept_nodes = reached
        self._kept_links = reached[graph.start] & reached[graph.end]
        self._kept_components = np.append(self._kept_links, self._kept_nodes)
        self._graph = _subgraph(graph, self._kept_links, self._kept_nodes)
        self._watched = None if watched is None else watched[reached]
        self._contractions: dict[int, Contraction] = {}  # by the number of links contracted

    def solve(
        self,
        effort: Effort,
        link_failure: Floats | None = None,
        node_failure: Floats | None = None,
        *,
        totals_only: bool = False,
        rates: Floats | None = None,
    ) -> Reachability:
        """Return the reachability of the graph, with its own probabilities or with those given.

        `node_failure` may be positive only for nodes that can fail in the graph, or are watched.
        With failure `rates` by component, a decomposition also gives frequencies. With
        `totals_only`, the arrays by node and by link in the result have no meaning.
        """
        graph = self._graph
        if link_failure is not None:
            graph = graph._replace(link_failure=link_failure[self._kept_links])
        if node_failure is not None:
            graph = graph._replace(node_failure=node_failure[self._kept_nodes])
        if rates is not None:
            rates = rates[self._kept_components]

        # A bound that misses the tolerance still wins while it is tighter than sampling could be.
        acceptable_error = max(effort.tolerance, _RULE_OF_THREE / effort.samples)
        result = self._decompose(graph, effort, acceptable_error, totals_only, rates)
        if result is None or result.connectivity_error > acceptable_error:
            result = sample(
                graph,
                samples=effort.samples,
                seed=effort.seed,
                workers=effort.workers,
                totals_only=totals_only,
            )
        if totals_only:
            return result
        return self._for_whole_graph(result)

    def _decompose(
        self,
        graph: SupplyGraph,
        effort: Effort,
        acceptable_error: float,
        totals_only: bool,
        rates: Floats | None,
    ) -> Reachability | None:
        """Return the tightest result of any decomposition, or None. Each gets the whole budget."""
        if not effort.budget or graph.one_way.any():
            return None
        best = None
        if self._plan is not None:
            best = decompose(
                graph,
                self._plan,
                tolerance=effort.tolerance,
                budget=effort.budget,
                totals_only=totals_only,
                rates=rates,
            )
        if rates is not None or effort.tolerance == 0:
            return best  # contraction gives no frequencies, and is not exact

        tried: list[Contraction] = []
        for allowed_error in _CONTRACTION_ERRORS:
            if best is not None and best.connectivity_error <= max(effort.tolerance, allowed_error):
                break
            contraction = self._contraction_within(allowed_error)
            if contraction is None or contraction in tried:
                continue
            tried.append(contraction)
            result = _decompose_contracted(
                graph, contraction, effort, acceptable_error, totals_only
            )
            if result is None:
                continue
            if best is None or result.connectivity_error < best.connectivity_error:
                best = result
        return best

    @cached_property
    def _plan(self) -> Plan | None:
        return make_plan(self._graph, self._watched)

    @cached_property
    def _contractible(self) -> Forest:
        must_stay = self._graph.source | (self._graph.node_failure > 0)
        if self._watched is not None:
            must_stay |= self._watched
        return find_contractible(self._graph, ~must_stay)

    def _contraction_within(self, allowed_error: float) -> Contraction | None:
        """Return the largest contraction within that error, or None if it is too small to help.

        The error is judged by the graph's own probabilities, so that all solves share the plans.
        """
        forest = self._contractible.within(self._graph.link_failure, allowed_error)
        size = len(forest.links)
        if size < _MIN_CONTRACTED_LINKS:
            return None
        if size not in self._contractions:
            self._contractions[size] = Contraction(self._graph, forest, self._watched)
        return self._contractions[size]

    def _for_whole_graph(self, result: Reachability) -> Reachability:
        """Return the result with entries for the nodes and links that were set aside."""
        nodes = self._kept_nodes
        links = self._kept_links
        components = self._kept_components
        if result.node_importance is not None and result.node_importance_error is not None:
            result = result._replace(
                node_importance=_scatter(result.node_importance, nodes),
                node_importance_error=_scatter(result.node_importance_error, nodes),
            )
        if result.frequencies is not None:
            frequencies = result.frequencies._replace(
                by_node=_scatter(result.frequencies.by_node, nodes),
                importance=_scatter(result.frequencies.importance, components),
                importance_error=_scatter(result.frequencies.importance_error, components),
            )
            result = result._replace(frequencies=frequencies)
        return result._replace(
            unreachability=_scatter(result.unreachability, nodes, elsewhere=1.0),
            unreachability_error=_scatter(result.unreachability_error, nodes),
            importance=_scatter(result.importance, links),
            importance_error=_scatter(result.importance_error, links),
        )


def _decompose_contracted(
    graph: SupplyGraph,
    contraction: Contraction,
    effort: Effort,
    acceptable_error: float,
    totals_only: bool,
) -> Reachability | None:
    """Return the result for `graph` by way of a contraction, or None if that gives none of use."""
    contraction_error = contraction.error_bound(graph.link_failure)
    if contraction_error >= acceptable_error or contraction.plan is None:
        return None
    result = decompose(
        contraction.contract(graph),
        contraction.plan,
        tolerance=max(effort.tolerance - contraction_error, contraction_error),
        budget=effort.budget,
        totals_only=totals_only,
    )
    if result is None:
        return None
    return contraction.expand(result, graph.link_failure)


def _subgraph(graph: SupplyGraph, links: Bools, nodes: Bools) -> SupplyGraph:
    """Return the graph of the marked links and nodes, which are renumbered in their order."""
    new_number = np.cumsum(nodes) - 1
    return SupplyGraph(
        start=new_number[graph.start[links]],
        end=new_number[graph.end[links]],
        one_way=graph.one_way[links],
        link_failure=graph.link_failure[links],
        source=graph.source[nodes],
        node_failure=graph.node_failure[nodes],
        demand=graph.demand[nodes],
        keys=None if graph.keys is None else graph.keys[np.append(links, nodes)],
    )


def _scatter(values: Floats, where: Bools, elsewhere: float = 0.0) -> Floats:
    """Return an array as long as the mask, with the values in its marked places."""
    scattered = np.full(len(where), elsewhere)
    scattered[where] = values
    return scattered
