"""Chooses between decomposition and sampling, and sets aside the nodes that no source reaches."""

from __future__ import annotations

from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Floats
from ringmain.graph.decomposition import decompose
from ringmain.graph.merging import Merger, Ties, find_ties
from ringmain.graph.plan import Plan, make_plan
from ringmain.graph.sampling import sample
from ringmain.graph.supply import Reachability, SupplyGraph

_DOUBTS, _FEWEST_TIES = (5e-11, 1e-9, 1e-7, 1e-5), 50


class Effort(NamedTuple):
    tolerance: float = 1e-10
    budget: int = 400_000_000  # table cells; 0 samples at once
    samples: int = 10_000
    seed: int = 0
    workers: int | None = None


class ReachabilitySolver:
    """Solves one graph for any link probabilities, planning its decomposition once.

    Nodes outside `reached` have unreachability 1, and count for neither connectivity nor unserved demand.
    """

    def __init__(self, graph: SupplyGraph, reached: Bools, watched: Bools | None = None) -> None:
        """The `watched` nodes get an importance even if they never fail."""
        self._watched = None if watched is None else watched[reached]
        inside = reached[graph.start] & reached[graph.end]
        self._nodes, self._links, self._mergers = reached, inside, dict[int, Merger]()
        renumbered = np.cumsum(reached) - 1
        self._graph = SupplyGraph(
            renumbered[graph.start[inside]], renumbered[graph.end[inside]], graph.one_way[inside],
            graph.link_failure[inside], graph.source[reached], graph.node_failure[reached], graph.demand[reached],
            None if graph.keys is None else graph.keys[np.append(inside, reached)],
        )  # fmt: skip

    @cached_property
    def _plan(self) -> Plan | None:
        return make_plan(self._graph, self._watched)

    @cached_property
    def _ties(self) -> Ties:
        special = (
            self._graph.source
            | (self._graph.node_failure > 0)
            | (False if self._watched is None else self._watched)
        )
        return find_ties(self._graph, ~special)

    def _merger(self, doubt: float) -> Merger | None:
        """None if too few nodes merge to make a difference."""
        ties = self._ties.within(self._graph.link_failure, doubt)
        if len(ties.links) >= _FEWEST_TIES and len(ties.links) not in self._mergers:
            self._mergers[len(ties.links)] = Merger(self._graph, ties, self._watched)
        return self._mergers.get(len(ties.links))

    def _decomposed(
        self,
        graph: SupplyGraph,
        effort: Effort,
        loosest: float,
        totals_only: bool,
        rates: Floats | None,
    ) -> Reachability | None:
        """The graph as it is; and if that misses the tolerance, with ever more nodes merged."""
        if not effort.budget or graph.one_way.any():
            return None
        attempt = partial(decompose, budget=effort.budget, totals_only=totals_only)
        best = self._plan and attempt(graph, self._plan, tolerance=effort.tolerance, rates=rates)
        tried = []
        for allowed in _DOUBTS if rates is None and effort.tolerance else ():
            if best and best.connectivity_error <= max(effort.tolerance, allowed):
                break
            merger = self._merger(allowed)
            if (
                merger
                and merger not in tried
                and (doubt := merger.doubt(graph.link_failure)) < loosest
                and merger.plan
            ):
                tried.append(merger)
                found = attempt(
                    merger.merged(graph),
                    merger.plan,
                    tolerance=max(effort.tolerance - doubt, doubt),
                )
                found = found and merger.parted(found, graph.link_failure)
                best = min(
                    filter(None, (best, found)),
                    key=lambda one: one.connectivity_error,
                    default=None,
                )
        return best

    def solve(
        self, effort: Effort, link_failure: Floats | None = None, node_failure: Floats | None = None, *,
        totals_only: bool = False, rates: Floats | None = None,
    ) -> Reachability:  # fmt: skip
        """With failure `rates` for the links and then the nodes, a decomposition also gives frequencies."""
        graph, components = self._graph, np.append(self._links, self._nodes)
        if link_failure is not None:
            graph = graph._replace(link_failure=link_failure[self._links])
        if node_failure is not None:  # of nodes that can fail in the graph, or are watched
            graph = graph._replace(node_failure=node_failure[self._nodes])
        loosest = max(effort.tolerance, 3 / effort.samples)
        found = self._decomposed(
            graph, effort, loosest, totals_only, None if rates is None else rates[components]
        )
        # A bound that misses the tolerance still wins while it is tighter than any sampled interval.
        if found is None or found.connectivity_error > loosest:
            found = sample(
                graph,
                samples=effort.samples,
                seed=effort.seed,
                workers=effort.workers,
                totals_only=totals_only,
            )
        if totals_only:
            return found
        if found.node_importance is not None and found.node_importance_error is not None:
            found = found._replace(
                node_importance=_spread(found.node_importance, self._nodes, 0.0),
                node_importance_error=_spread(found.node_importance_error, self._nodes, 0.0),
            )
        if frequencies := found.frequencies:
            found = found._replace(
                frequencies=frequencies._replace(
                    by_node=_spread(frequencies.by_node, self._nodes, 0.0),
                    importance=_spread(frequencies.importance, components, 0.0),
                    importance_error=_spread(frequencies.importance_error, components, 0.0),
                )
            )
        return found._replace(
            unreachability=_spread(found.unreachability, self._nodes, 1.0),
            unreachability_error=_spread(found.unreachability_error, self._nodes, 0.0),
            importance=_spread(found.importance, self._links, 0.0),
            importance_error=_spread(found.importance_error, self._links, 0.0),
        )


def _spread(values: Floats, where: Bools, elsewhere: float) -> Floats:
    spread = np.full(len(where), elsewhere)
    spread[where] = values
    return spread
