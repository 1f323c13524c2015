"""The most probable minimal cut sets of the end users, and what the map shows for each.

A set is listed if it is minimal for some end user. Its members are components of the graph: the
usable links, and then the nodes.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ringmain.analyses.reliability.options import ReliabilityOptions
from ringmain.core.arrays import Floats, Ints
from ringmain.graph.cut_sets import CutSets, CutSetSearch
from ringmain.model.network import Network
from ringmain.results.content import GRADES, Impacts
from ringmain.study.closures import closed_by
from ringmain.study.end_users import EndUsers
from ringmain.study.impacts import depth_first_node_order
from ringmain.study.notes import Notes
from ringmain.study.paths import component_names

_DEFAULT_BUDGET = 400
_STEPS_AT_DEFAULT_BUDGET = 500_000_000  # a smaller budget does not shorten the search
_CUT_OFF = GRADES.index("Cut off")


@dataclass(frozen=True, eq=False)
class ListedCutSets:
    """The cut sets, from the most probable."""

    ids: list[str]
    members: list[list[str]]
    probability: Floats
    share: Floats
    """Of the unavailability, during which the set is out."""

    end_users: Ints
    """For how many the set is minimal."""

    weight: Floats
    """Of those end users."""

    first_of_link: list[str | None]
    """By link of the network: the ID of the first set that holds it."""

    explained_share: float
    """Of the unavailability, by all the sets together."""

    finished_order: int
    """Up to which the search was complete."""

    impacts: Impacts


def list_cut_sets(
    network: Network,
    end_users: EndUsers,
    unavailability_by_node: Floats,
    unavailability: float,
    options: ReliabilityOptions,
    notes: Notes,
) -> ListedCutSets:
    """Search for the cut sets, and set them against the exact unavailability.

    If the end users' mean `unavailability` is NaN, so are the shares.
    """
    search = CutSetSearch(end_users.weighted_graph, options.order)
    steps = round(_STEPS_AT_DEFAULT_BUDGET * max(options.budget / _DEFAULT_BUDGET, 1))
    sets = search.most_probable(options.cut_sets, steps)
    _note_limits(sets, options, notes)

    weights = end_users.weights
    in_network = np.flatnonzero(end_users.paths.in_graph)
    closes = closed_by(network, in_network)
    node_order = depth_first_node_order(network, weights > 0)
    position = np.argsort(node_order)
    some_set_is_out = np.zeros(len(network.nodes))
    users = []
    runs = []
    closed = []
    # A set can cut off most of the network, so its nodes are reduced at once and not kept.
    for members, probability in zip(sets.members, sets.probability, strict=True):
        nodes = search.cut_off_by(members)
        some_set_is_out[nodes] += probability * (1 - some_set_is_out[nodes])  # Eq. 17
        users.append(np.count_nonzero(weights[nodes]))
        runs.append(_runs(np.sort(position[nodes])))
        closed.append(np.concatenate([closes[member] for member in members]))

    ids = [f"C{number + 1}" for number in range(len(sets.members))]
    names = component_names(network, end_users.paths)
    explained = weights @ np.minimum(some_set_is_out, unavailability_by_node)
    # If the end users are never cut off, every share is 0 whatever the divisor.
    divisor = unavailability if unavailability != 0 else 1.0
    return ListedCutSets(
        ids=ids,
        members=[[names[member] for member in members] for members in sets.members],
        probability=sets.probability,
        share=np.minimum(sets.probability * sets.weight / divisor, 1),
        end_users=np.array(users, np.int64),
        weight=np.minimum(sets.weight, 1),
        first_of_link=_first_set_of_each_link(network, ids, sets, in_network),
        explained_share=float(np.minimum(explained / divisor, 1)),
        finished_order=sets.finished_order,
        impacts=_impacts(node_order, runs, closed),
    )


def _note_limits(sets: CutSets, options: ReliabilityOptions, notes: Notes) -> None:
    if sets.finished_order < options.order:
        notes.notices.append(
            f"The search for cut sets is complete up to order {sets.finished_order} only. "
            "Raise --budget, lower --cut-sets, or name fewer end users."
        )
    if sets.more:
        notes.notices.append(
            f"The list of cut sets ends after the {options.cut_sets:,} most probable."
        )


def _first_set_of_each_link(
    network: Network, ids: Sequence[str], sets: CutSets, in_network: Ints
) -> list[str | None]:
    """Find each link's likeliest set. `in_network` maps the graph's components to the network's."""
    first: list[str | None] = [None] * len(network.links)
    for set_id, members in zip(ids, sets.members, strict=True):
        for component in in_network[members].tolist():
            is_link = component < len(first)
            if is_link and first[component] is None:
                first[component] = set_id
    return first


def _runs(positions: Ints) -> Ints:
    """Pack sorted positions into rows of a first position, a count, and the grade "Cut off"."""
    follows_a_gap = np.diff(positions, prepend=-2) > 1
    starts = np.flatnonzero(follows_a_gap)
    lengths = np.diff(starts, append=len(positions))
    return np.column_stack([positions[starts], lengths, np.full(len(starts), _CUT_OFF)])


def _impacts(node_order: Ints, runs: Sequence[Ints], closed: Sequence[Ints]) -> Impacts:
    """Join the runs of nodes that each set cuts off, and the links that it closes."""
    return Impacts(
        table="cut_sets",
        nodes=node_order,
        first_run=np.cumsum([0, *map(len, runs)]),
        runs=np.concatenate([np.zeros((0, 3), np.int64), *runs]),
        first_link=np.cumsum([0, *map(len, closed)]),
        links=np.concatenate([np.zeros(0, np.int64), *closed]),
    )
