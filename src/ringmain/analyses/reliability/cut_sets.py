"""The table of minimal cut sets, and what the map shows for each."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ringmain.analyses.reliability.options import ReliabilityOptions
from ringmain.core.arrays import Floats, Ints
from ringmain.graph.cutsets import CutSetSearch
from ringmain.results.content import GRADES, Impacts
from ringmain.study.impacts import links_at, neighbourly_order
from ringmain.study.study import Study

_STEPS = 500_000_000  # at the default budget


class Listed(NamedTuple):
    table: dict[str, Any]
    impacts: Impacts
    first_of_link: list[str | None]
    explained: float
    order: int  # up to which the search was complete


def list_cut_sets(
    study: Study, options: ReliabilityOptions, weights: Floats, by_node: Floats, whole: float
) -> Listed:
    network, usable = study.network, np.flatnonzero(study.usable)
    search = CutSetSearch(study.graph._replace(demand=weights), options.order)
    sets = search.most_probable(options.cut_sets, round(_STEPS * max(options.budget / 400, 1)))
    if sets.finished_order < options.order:
        study.notices.append(
            f"The search for cut sets is complete up to order {sets.finished_order} only. Raise --budget, lower "
            "--cut-sets, or name fewer end users."
        )
    if sets.more:
        study.notices.append(
            f"The list of cut sets ends after the {options.cut_sets:,} most probable."
        )

    order, attached = neighbourly_order(network, weights > 0), links_at(network)
    position, struck = np.argsort(order), np.zeros(len(weights))
    names = [network.links.ids[k] for k in usable]
    names += [
        f"{kind} {name}"
        for kind, name in zip(network.nodes.kind.tolist(), network.nodes.ids, strict=True)
    ]
    runs, closed, users = [np.zeros((0, 3), np.int64)], [np.zeros(0, np.int64)], []
    ids = [f"C{number + 1}" for number in range(len(sets.members))]
    first_of_link: list[str | None] = [None] * len(network.links)
    for name, members, probability in zip(ids, sets.members, sets.probability, strict=True):
        nodes, links = search.cut_off_by(members), usable[members[members < len(usable)]]
        struck[nodes] += probability * (1 - struck[nodes])  # Eq. 17
        users.append(np.count_nonzero(weights[nodes]))
        runs.append(_runs(np.sort(position[nodes])))
        closed.append(
            np.concatenate([links, *(attached[k - len(usable)] for k in members[len(links) :])])
        )
        for link in links:
            first_of_link[link] = first_of_link[link] or name
    total = whole or 1.0
    table = {
        "id": ids,
        "members": [[names[k] for k in members] for members in sets.members],
        "order": np.array(list(map(len, sets.members)), np.int64),
        "probability": sets.probability,
        "share": np.minimum(sets.probability * sets.weight / total, 1),
        "end_users": np.array(users, np.int64),
        "weight": np.minimum(sets.weight, 1),
    }
    first_run, first_link = (np.cumsum(list(map(len, parts))) for parts in (runs, closed))
    impacts = Impacts(
        "cut_sets", order, first_run, np.concatenate(runs), first_link, np.concatenate(closed)
    )
    explained = float(np.minimum(weights @ np.minimum(struck, by_node) / total, 1))
    return Listed(table, impacts, first_of_link, explained, sets.finished_order)


def _runs(positions: Ints) -> Ints:
    starts = np.flatnonzero(np.diff(positions, prepend=-2) > 1)
    lengths = np.diff(starts, append=len(positions))
    return np.column_stack([positions[starts], lengths, np.full(len(starts), len(GRADES) - 1)])
