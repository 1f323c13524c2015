"""The parts of the four topology-based resilience metrics of Li, Mazumder and Li (2022).

Three of the metrics (Eq. 6, 7 and 9) are each a sum over the pipes of a weight times the chance to
survive. The functions that end in `_weights` give those weights by link: 0 for a link that is not
among the `pipes`, and NaN for all where the metric is undefined. The fourth metric (Eq. 5) is one
less the sum of the probabilities of the minimal cut sets.

Failure probabilities are by component: the links, and then the nodes.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.graph.cut_sets import CutSetSearch
from ringmain.graph.topology import ORIGINS, GroupedEstimate, edge_betweenness
from ringmain.model.network import Network
from ringmain.study.notes import Notes
from ringmain.study.options.groups import MetricOptions
from ringmain.study.paths import Paths
from ringmain.study.snapshot import Snapshot

_FULL_DEGREE = 4  # the pipes at a node for which Farahmandfar's metric gives full marks
_MOST_CUT_SETS = 200_000
_MOST_SEARCH_STEPS = 200_000_000


class CutSets(NamedTuple):
    """The minimal cut sets that cut off a node with demand."""

    members: Ints
    """A row of components for each set, padded with -1."""

    order: int
    """The number of members up to which the search was complete."""

    def probabilities(self, failure: Floats) -> Floats:
        """Return the probability that all members of each set fail (Eq. 4)."""
        with_padding = np.append(failure, 1.0)  # the index -1 picks the factor 1
        return np.asarray(with_padding[self.members].prod(axis=1))


def find_cut_sets(paths: Paths, failure: Floats, order: int, notes: Notes) -> CutSets:
    """Search for the minimal cut sets of up to `order` members, and say if there are too many.

    `failure` takes the place of the graph's own probabilities. It tells which components can fail,
    and which sets are the likeliest, if not all can be kept.
    """
    link_failure, node_failure = np.split(failure, [len(paths.usable)])
    graph = paths.graph._replace(link_failure=link_failure[paths.usable], node_failure=node_failure)
    search = CutSetSearch(graph, order)
    members, complete_order, some_left_out = search.members(_MOST_CUT_SETS, _MOST_SEARCH_STEPS)
    if some_left_out or complete_order < order:
        if some_left_out:
            kept = f"only the {_MOST_CUT_SETS:,} likeliest"
        else:
            kept = f"all only up to order {complete_order}"
        notes.notices.append(
            f"There are too many cut sets: the sum has {kept}, and so is too high. Lower --order."
        )
    in_network = np.flatnonzero(paths.in_graph)
    return CutSets(np.where(members >= 0, in_network[members], -1), complete_order)


def counted_pipes(network: Network, usable: Bools) -> Bools:
    """Mark the links over which the metrics sum: the pipes among the `usable` ones."""
    return np.asarray((network.links.kind == "pipe") & usable)


def link_betweenness(
    network: Network, usable: Bools, options: MetricOptions, notes: Notes
) -> GroupedEstimate:
    """Find the share of the shortest paths between all pairs of nodes that use each link (Eq. 8).

    Paths run through the `usable` links of every kind. A large network is sampled, with a notice.
    """
    links = network.links
    of_usable = edge_betweenness(
        len(network.nodes),
        links.start[usable],
        links.end[usable],
        options.workers,
        options.exact_betweenness,
    ).groups
    groups = np.zeros((len(of_usable), len(links)))
    groups[:, usable] = of_usable
    betweenness = GroupedEstimate(groups)
    is_sampled = len(groups) > 1
    if is_sampled:
        error = words.number(betweenness.error(1.0).max(), 2)
        notes.notices.append(
            f"Betweenness is estimated from the paths of {ORIGINS:,} random nodes, to within "
            f"{error} for a link (95 %). --exact-betweenness follows all paths."
        )
    return betweenness


def farahmandfar_weights(network: Network, snapshot: Snapshot, pipes: Bools) -> Floats:
    """Weigh the pipes for Eq. 6: the surviving pipes at a node over 4, averaged by demand."""
    weights = pipes * _demand_at_ends(network, snapshot)
    return _divided(weights, _FULL_DEGREE * snapshot.total_demand)


def modified_weights(network: Network, snapshot: Snapshot, pipes: Bools) -> Floats:
    """Weigh the pipes for Eq. 7, which is Eq. 6 scaled to be 1 when all pipes survive."""
    weights = pipes * _demand_at_ends(network, snapshot)
    return _divided(weights, weights.sum())


def betweenness_weights(betweenness: GroupedEstimate, pipes: Bools) -> Floats:
    """Weigh the pipes for Eq. 9, in proportion to their betweenness."""
    weights = pipes * betweenness.value
    return _divided(weights, weights.sum())


def betweenness_metric_error(betweenness: GroupedEstimate, pipes: Bools, failure: Floats) -> float:
    """Return the error that a sampled betweenness leaves in Eq. 9; 0 if it is exact.

    It comes from the spread of the metric among the groups of origins.
    """
    weights = betweenness.groups * pipes
    totals = weights.sum(axis=1)
    link_failure = failure[: len(pipes)]
    failed_share = weights @ link_failure / np.where(totals > 0, totals, np.nan)
    return float(GroupedEstimate(failed_share).error())


def _demand_at_ends(network: Network, snapshot: Snapshot) -> Floats:
    demand = snapshot.required
    return demand[network.links.start] + demand[network.links.end]


def _divided(weights: Floats, total: float) -> Floats:
    if total == 0:
        return np.full(len(weights), np.nan)
    return weights / total
