"""Chooses between decomposition and sampling, and sets aside the nodes that no source reaches."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Floats
from ringmain.graph.decomposition import decompose
from ringmain.graph.plan import Plan, make_plan
from ringmain.graph.sampling import sample
from ringmain.graph.supply import Reachability, SupplyGraph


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
        self._nodes, self._links = reached, inside
        renumbered = np.cumsum(reached) - 1
        self._graph = SupplyGraph(
            renumbered[graph.start[inside]], renumbered[graph.end[inside]], graph.one_way[inside],
            graph.link_failure[inside], graph.source[reached], graph.node_failure[reached], graph.demand[reached],
            None if graph.keys is None else graph.keys[np.append(inside, reached)],
        )  # fmt: skip

    @cached_property
    def _plan(self) -> Plan | None:
        return None if self._graph.one_way.any() else make_plan(self._graph, self._watched)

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
        found = None
        if effort.budget and self._plan is not None:
            found = decompose(
                graph, self._plan, tolerance=effort.tolerance, budget=effort.budget, totals_only=totals_only,
                rates=None if rates is None else rates[components],
            )  # fmt: skip
        # A bound that misses the tolerance still wins while it is tighter than any sampled interval.
        if found is None or found.connectivity_error > max(effort.tolerance, 3 / effort.samples):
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
