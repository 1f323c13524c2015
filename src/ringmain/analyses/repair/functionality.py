"""How well a damaged network works, in each of the forms that the scheduling engine takes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ringmain.analyses.repair.jobs import Jobs
from ringmain.analyses.repair.options import RepairOptions
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.core.errors import InputError
from ringmain.model import physics as ph
from ringmain.scheduling.crews import Functionality
from ringmain.scheduling.local_search import Remembered
from ringmain.scheduling.zones import Zones, make_zones
from ringmain.study.earthquake.metrics import Metrics
from ringmain.study.hydraulics import HydraulicStudy
from ringmain.study.impacts import closed_by
from ringmain.study.study import Study


class Model(NamedTuple):
    functionality: Functionality
    zones: Zones  # the same, or for hydraulics a ceiling on it
    by_node: (
        Callable[[Any], Floats] | None
    )  # from rows of flags for the jobs done: the share that each node gets
    by_source: Zones | None = (
        None  # for hydraulics: the demand that has a path to a source, where tanks would hide it
    )


def functionality_of(study: Study, options: RepairOptions, jobs: Jobs) -> Model:
    if options.functionality not in ("served", "connected"):
        zones = _metric(study, options, jobs)
        if np.any(jobs.importance != 1):
            study.notices.append(
                "Under a metric, only the repair index heeds importance. To schedule by it, give --strategy index."
            )
        return Model(zones, zones, None)
    weights = np.maximum(study.demand, 0) * jobs.node_importance
    if not weights.any():
        raise InputError("No node has a demand at the snapshot. Choose another time with --at.")
    weights, closes = weights / weights.sum(), closed_by(study.network, jobs.component)
    links, owner = (
        np.concatenate([jobs.component[:0], *closes]),
        np.repeat(np.arange(len(closes)), list(map(len, closes))),
    )
    if names := study.node_names((jobs.node_importance != 1) & (weights > 0)):
        study.notices.append(
            f"Demand counts with its importance factor, which is not 1 at {words.listing(names, 5)}."
        )
    study.assumptions.append(
        "A damaged asset is isolated and loses no water. It serves again when its repair ends."
    )
    if isinstance(study, HydraulicStudy):
        return _served(study, jobs, weights, lambda done: links[done[owner] == 0])
    study.assumptions.append(
        "A node is served if it has a path to a source, whatever the pressure."
    )
    zones = _connected(study, jobs.component, weights, study.sources, study.usable)

    def by_node(flags: Any) -> Floats:
        found = []
        for done in flags:
            works = study.in_graph
            works[np.append(links[done[owner] == 0], jobs.component[done == 0])] = False
            usable, alive = np.split(works, [len(study.usable)])
            found.append(study.network.connected_to(study.sources & alive, usable))
        return np.array(found, np.float64)

    return Model(zones, zones, by_node)


def _served(
    study: HydraulicStudy, jobs: Jobs, weights: Floats, closed: Callable[[Any], Ints]
) -> Model:
    study.assumptions.append(
        "Demands and tank levels stay those of the snapshot, so stored water never runs out."
    )
    walk, customers = study.engine.walker(), study.demand > 0
    demand = np.where(customers, study.demand, np.inf)

    def by_node(flags: Any) -> Floats:
        states = walk(study.damaged([closed(done) for done in flags]))
        return np.where(states.solved[:, None], (states.outflow / demand).clip(0, 1), np.nan)

    ceiling = hydraulic_ceiling(study, jobs.component, weights)
    return Model(
        Remembered(
            lambda flags: np.einsum("sn,n", by_node(flags), weights).round(12), len(jobs.time)
        ),
        ceiling,
        by_node,
        _connected(study, jobs.component, weights, study.sources, study.usable),
    )


def hydraulic_ceiling(study: HydraulicStudy, damaged: Ints, weights: Floats) -> Zones:
    """No node gets water without a path to a tank or reservoir, through links that are open or can be opened."""
    heads = np.isin(
        study.network.nodes.kind,
        ("reservoir", "" if getattr(study.options, "empty_tanks", False) else "tank"),
    )
    opens = study.physics.status != ph.CLOSED
    opens[study.physics.operated_links] = True
    opens |= study.physics.speed_pattern > 0
    return _connected(study, damaged, weights, heads, opens)


def _connected(
    study: Study, damaged: Ints, weights: Floats, sources: Bools, usable: Bools
) -> Zones:
    """Links and nodes are vertices here. A damaged one is a zone by itself, which its job joins to its neighbours."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links, root = study.network.links, len(study.network.ids)
    job = np.full(root + 1, -1)
    job[damaged] = np.arange(len(damaged))
    used = np.flatnonzero(usable)
    start, end, fed = (
        len(links) + nodes
        for nodes in (links.start[used], links.end[used], np.flatnonzero(sources))
    )
    # A link lies between two vertices of its own, one at each end, so that each edge waits for one job at most.
    near, far = root + 1 + np.arange(len(used)), root + 1 + len(used) + np.arange(len(used))
    ends = np.hstack([[start, near], [near, far], [far, end], [fed, np.full(len(fed), root)]]).T
    waits = np.concatenate([job[start], job[used], job[end], job[fed]])
    size = root + 1 + 2 * len(used)
    free = ends[waits < 0].T
    part = connected_components(
        coo_array((np.ones(free.shape[1]), (free[0], free[1])), (size, size)), directed=False
    )[1]
    parts = np.append(part[root], np.setdiff1d(part[ends[waits >= 0]], part[root]))
    zone = np.full(size, len(parts))
    zone[parts] = np.arange(len(parts))
    weight = np.bincount(zone[part[len(links) : root]], weights, len(parts) + 1)[:-1]
    return make_zones(
        weight.astype(np.float64), zone[part[ends[waits >= 0]]], waits[waits >= 0], len(damaged)
    )


def _metric(study: Study, options: RepairOptions, jobs: Jobs) -> Zones:
    links, count, failure = (
        len(study.network.links),
        len(jobs.time),
        np.zeros(len(study.network.ids)),
    )
    if options.expected and jobs.shaking:
        failure = jobs.shaking.fragility.probability(jobs.shaking.pgv)
        study.assumptions.append(
            "Every asset keeps its failure probability until it is repaired, as in the paper."
        )
    else:
        failure[jobs.component] = 1.0
        study.assumptions.append(
            "A damaged asset has the failure probability 1 until it is repaired, and any other 0."
        )
    study.link_failure, study.node_failure = failure[:links], failure[links:]
    metrics = Metrics(study, failure, options.order)
    if options.functionality == "cut-set":
        job = np.full(len(failure) + 1, -1)
        job[jobs.component] = np.arange(count)
        zones = cut_set_zones(job[metrics.cut_sets], metrics.chances(failure), count)
        if zones.weight[0] < 0:
            study.notices.append(
                "The cut-set metric starts below 0, so it is no probability. It still orders the repairs."
            )
        return zones
    weights = np.append(metrics.weights(options.functionality), np.zeros(len(study.sources)))
    if np.isnan(weights).any():
        raise InputError(
            f"--functionality {options.functionality} is undefined without pipes and demand. Try --at."
        )
    ends = np.column_stack([np.zeros(count, np.int64), 1 + np.arange(count)])
    return make_zones(
        np.append(weights @ (1 - failure), (weights * failure)[jobs.component]),
        ends,
        np.arange(count),
        count,
    )


def cut_set_zones(members: Ints, chances: Floats, jobs: int) -> Zones:
    """Eq. 5. `members` holds each set's jobs, and -1 for anything else; a set ends with the first of its jobs."""
    sets, kind = np.unique(np.sort(members, axis=1), axis=0, return_inverse=True)
    zone, place = np.nonzero(sets >= 0)
    weight = np.append(1 - chances.sum(), np.bincount(kind.ravel(), chances, len(sets)))
    return make_zones(weight, np.column_stack([0 * zone, 1 + zone]), sets[zone, place], jobs)
