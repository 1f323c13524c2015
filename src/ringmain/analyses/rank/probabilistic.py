"""The probabilistic index: what paths say of each asset's failure (STOP-IT Eq. 10 and 11).

The index stands on Birnbaum's importance for the average end user. One tree decomposition gives
it for every asset of the network. `block_diagrams` takes it from the user's diagrams instead.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ringmain.analyses.rank.options import RankOptions
from ringmain.analyses.rank.register import Register
from ringmain.core.arrays import Bools, Floats
from ringmain.core.errors import InputError
from ringmain.graph.reachability import ReachabilitySolver
from ringmain.graph.supply_graph import Reachability
from ringmain.model.network import Network
from ringmain.study.end_users import EndUsers
from ringmain.study.importance import Birnbaum, birnbaum_in_network
from ringmain.study.notes import Notes
from ringmain.study.reachability import effort_of, solve_reachability

_MOST_SAMPLES_FOR_A_NODE = 2000


@dataclass(frozen=True, eq=False)
class Probabilistic:
    """The importance of each asset, by row of the register; NaN where it has none."""

    index: Floats
    error: Floats
    birnbaum: Floats
    """Eq. 10."""

    birnbaum_of_frequency: Floats | None
    """Eq. 11, in interruptions a second; None unless the index is by frequency."""

    method: str
    """Exact, bounded or sampled."""


def probabilistic_index(birnbaum: Birnbaum, downtime: Floats, method: str) -> Probabilistic:
    """Make the index from Birnbaum's measures: by frequency if that one is given, else by Eq. 10.

    Eq. 11 is negative for a sole path, whose users cannot be interrupted again while it is out.
    So the index by frequency counts the interruptions that one failure adds: its own, which is
    Eq. 10, and Eq. 11 through its downtime.
    """
    index = birnbaum.of_unavailability
    error = birnbaum.unavailability_error
    if birnbaum.of_frequency is not None:
        index = np.maximum(index + downtime * birnbaum.of_frequency, 0)
    if birnbaum.frequency_error is not None:
        error = error + downtime * birnbaum.frequency_error
    return Probabilistic(index, error, birnbaum.of_unavailability, birnbaum.of_frequency, method)


def importance_in_network(
    network: Network, end_users: EndUsers, register: Register, options: RankOptions, notes: Notes
) -> Probabilistic:
    """Find how much each asset matters to the end users' paths through the network."""
    paths = end_users.paths
    is_asset = np.isin(np.arange(len(network.ids)), register.components)
    is_facility = is_asset[len(network.links) :]
    rates = None
    if options.importance == "frequency":
        by_component = np.zeros(len(network.ids))
        by_component[register.components] = register.outage_rate
        rates = by_component[paths.in_graph]

    solver = ReachabilitySolver(end_users.weighted_graph, paths.reached, is_facility)
    reachability = solve_reachability(solver, options, notes, rates=rates)
    if reachability.method == "sampled":
        if options.importance == "frequency":
            raise InputError(
                "--importance frequency: sampling gives no frequencies. "
                "Raise --budget, or leave this out."
            )
        node_failure = paths.graph.node_failure
        reachability = _with_sampled_nodes(reachability, solver, node_failure, is_facility, options)

    birnbaum = birnbaum_in_network(paths, reachability).take(register.components)
    return probabilistic_index(birnbaum, register.downtime, reachability.method)


def _with_sampled_nodes(
    reachability: Reachability,
    solver: ReachabilitySolver,
    node_failure: Floats,
    is_facility: Bools,
    options: RankOptions,
) -> Reachability:
    """Add the importance of nodes, which sampling does not give, by holding each failed in turn.

    That raises the unavailability by the importance times the chance that the node works.
    """
    samples = min(options.samples, _MOST_SAMPLES_FOR_A_NODE)
    effort = effort_of(options)._replace(budget=0, samples=samples)
    usual = solver.solve(effort, totals_only=True)
    importance = np.zeros(len(node_failure))
    error = np.zeros(len(node_failure))
    for node in np.flatnonzero(is_facility & (node_failure < 1)).tolist():
        held_failed = node_failure.copy()
        held_failed[node] = 1.0
        without = solver.solve(effort, node_failure=held_failed, totals_only=True)
        availability = 1 - node_failure[node]
        importance[node] = min((without.unserved - usual.unserved) / availability, 1)
        error[node] = (without.unserved_error + usual.unserved_error) / availability
    return reachability._replace(node_importance=importance, node_importance_error=error)
