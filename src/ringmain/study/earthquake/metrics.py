"""The four topology-based resilience metrics of Li, Mazumder and Li (2022)."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.graph.cutsets import CutSetSearch
from ringmain.graph.topology import ORIGINS, Estimate, edge_betweenness
from ringmain.study.study import Study

SUMS = ("farahmandfar", "modified", "betweenness")
_MOST_SETS, _STEPS = 200_000, 200_000_000


class Metrics:
    """Failure probabilities are by component. `failure` says which can fail, and which cut sets are likeliest."""

    def __init__(self, study: Study, failure: Floats, order: int) -> None:
        self._study, self._failure, self.order = study, failure, order
        self._pipes = (study.network.links.kind == "pipe") & study.usable

    @cached_property
    def _betweenness(self) -> Estimate:
        study, links = self._study, self._study.network.links
        ends, exact = (
            (links.start[study.usable], links.end[study.usable]),
            getattr(study.options, "exact_betweenness", False),
        )
        of_usable = edge_betweenness(len(study.sources), *ends, study.options.workers, exact).groups
        found = Estimate(np.zeros((len(of_usable), len(links))))
        found.groups[:, study.usable] = of_usable
        if len(of_usable) > 1:
            study.notices.append(
                f"Betweenness is estimated from the paths of {ORIGINS:,} random nodes, to within "
                f"{words.number(found.error(1.0).max(), 2)} for a link (95 %). --exact-betweenness follows all paths."
            )
        return found

    @cached_property
    def betweenness(self) -> Floats:
        """Eq. 8, as a share of all pairs of nodes."""
        return np.asarray(self._betweenness.value)

    def betweenness_errors(self, failure: Floats) -> tuple[Floats, float]:
        """Of each link, and of Eq. 9."""
        weights = self._betweenness.groups * self._pipes
        totals = weights.sum(axis=1)
        metric = Estimate(
            weights @ failure[: len(self._pipes)] / np.where(totals > 0, totals, np.nan)
        )
        return self._betweenness.error(1.0), float(metric.error())

    def weights(self, metric: str) -> Floats:
        """Eq. 6, 7 and 9 are each a sum over the pipes of a weight times the chance to survive. NaN if undefined."""
        links, demand = self._study.network.links, np.maximum(self._study.demand, 0)
        weights = self._pipes * (
            self.betweenness if metric == "betweenness" else demand[links.start] + demand[links.end]
        )
        return np.asarray(
            weights / ((4 * demand.sum() if metric == "farahmandfar" else weights.sum()) or np.nan)
        )

    @cached_property
    def cut_sets(self) -> Ints:
        """A row of components for each, padded with -1."""
        study, components = self._study, np.flatnonzero(self._study.in_graph)
        failure, links = self._failure[components], int(study.usable.sum())
        search = CutSetSearch(
            study.graph._replace(link_failure=failure[:links], node_failure=failure[links:]),
            self.order,
        )
        members, finished, more = search.members(_MOST_SETS, _STEPS)
        if finished < self.order or more:
            limit = (
                f"only the {_MOST_SETS:,} likeliest" if more else f"all only up to order {finished}"
            )
            study.notices.append(
                f"There are too many cut sets: the sum has {limit}, and so is too high. Lower --order."
            )
        self.order = finished
        return np.where(members >= 0, components[members], -1)

    def chances(self, failure: Floats) -> Floats:
        """Eq. 4."""
        return np.asarray(np.append(failure, 1.0)[self.cut_sets].prod(axis=1))

    def of(self, failure: Floats) -> dict[str, float]:
        working = 1 - failure[: len(self._pipes)]
        found = {f"{metric}_trm": float(self.weights(metric) @ working) for metric in SUMS}
        return found | {
            "cut_set_trm": 1 - float(self.chances(failure).sum())
            if self._study.graph.demand.any()
            else np.nan
        }
