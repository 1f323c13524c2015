"""Computes the reliability of the end users."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.analyses.reliability.cut_sets import list_cut_sets
from ringmain.analyses.reliability.findings import findings
from ringmain.analyses.reliability.options import ReliabilityOptions
from ringmain.analyses.reliability.view import present
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats
from ringmain.core.units import HOUR, YEAR
from ringmain.export.result import Result
from ringmain.graph.reachability import ReachabilitySolver
from ringmain.graph.supply import Reachability
from ringmain.study import columns
from ringmain.study.end_users import end_users
from ringmain.study.importance import contradictions, failure_rates, importances
from ringmain.study.inputs import Assets, Model
from ringmain.study.reachability import effort_of, solve
from ringmain.study.study import Study

_MOST_PAIRED_SOURCES = 20


def run(model: Model, assets: Assets, options: ReliabilityOptions) -> Result:
    study = Study(model, assets, options, solver=None)
    nodes, reached = study.network.nodes, study.network.connected_to(study.sources, study.usable)
    weights, named = end_users(study, options, reached)
    facilities = study.facilities
    rates = _rates(study)
    solver = ReachabilitySolver(study.graph._replace(demand=weights), reached, facilities)
    found = solve(study, options, solver, None if rates is None else rates[study.in_graph])
    _note_precision(study, found, rates)

    frequencies, sampled = found.frequencies, found.method == "sampled"
    summary = columns.common_summary(study) | {
        "unavailability": found.unserved,
        "unavailability_error": found.unserved_error,
        "reliability": 1 - found.unserved,
        "hours_per_year": found.unserved * YEAR / HOUR,
        "failures_per_year": frequencies and frequencies.total * YEAR,
        "failures_per_year_error": frequencies and frequencies.error * YEAR,
        "mean_duration": found.unserved / frequencies.total
        if frequencies and frequencies.total
        else None,
        "end_users": int(np.count_nonzero(weights)),
        "method": found.method,
        "samples": options.samples if sampled else None,
        "seed": options.seed if sampled else None,
    }
    components, links = _components(study, found, rates), len(study.network.links)
    tables = {
        "links": columns.link_columns(study)
        | {name: values[:links] for name, values in components.items()},
        "facilities": {"id": study.node_names(facilities), "kind": nodes.kind[facilities]}
        | {name: values[links:][facilities] for name, values in components.items()},
        "nodes": columns.node_columns(study) | _node_results(found, weights),
    }
    if named and (pairs := _pairs(study, options, weights > 0, found)):
        tables["pairs"] = pairs
    listed = (
        list_cut_sets(study, options, weights, found.unreachability, _whole(found))
        if options.order
        else None
    )
    if listed:
        tables["cut_sets"], tables["links"]["cut_set"] = listed.table, listed.first_of_link
    summary |= {
        "cut_sets": listed and len(listed.table["id"]),
        "cut_set_order": listed and listed.order,
        "explained_share": listed and listed.explained,
    }
    presentation = present(study, summary, tables, findings(study, summary, tables, named))
    return study.result(
        "reliability", summary, tables, presentation, impacts=(listed.impacts,) if listed else ()
    )


def _whole(found: Reachability) -> float:
    """The unavailability that shares are taken of; NaN if it is too uncertain for that."""
    return np.nan if found.unserved_error > found.unserved / 2 else found.unserved


def _failure(study: Study) -> Floats:
    return np.append(study.link_failure, study.graph.node_failure)


def _rates(study: Study) -> Floats | None:
    """For the links and then the nodes; None, with a notice, unless every one that can fail has a rate."""
    network, data = study.network, study.assets
    kinds, ids, downtime = network.kinds, network.ids, data.downtimes(network.kinds)
    rates = failure_rates(_failure(study), np.append(data.links.rate, data.nodes.rate), downtime)
    study.notices += contradictions(network.links.ids, data.links) + contradictions(
        network.nodes.ids, data.nodes
    )
    if lacking := [
        f"{kinds[k]} {ids[k]}" for k in np.flatnonzero(np.isnan(rates) & study.in_graph)
    ]:
        study.notices.append(
            f"Frequencies and durations are left out, since only a probability is known for "
            f'{words.listing(lacking, 3)}. Give each a failure rate or a repair time, or add a row "Repair time" to '
            "the defaults."
        )
        return None
    return rates


def _note_precision(study: Study, found: Reachability, rates: Floats | None) -> None:
    if found.method == "sampled":
        study.notices.append(
            f"Sampling gives no importance of nodes{'' if rates is None else ', and no frequencies'}. Rare failures "
            "need many samples, and shares are left out while the error is over half of the unavailability."
        )
    elif found.unserved_error > 0.01 * found.unserved:
        study.notices.append(
            "The error bound is over 1 % of the unavailability. Lower --tolerance for a tighter one."
        )


def _components(study: Study, found: Reachability, rates: Floats | None) -> dict[str, Floats]:
    of_all = study.of_every_component
    birnbaum, frequencies = of_all(found.importance, found.node_importance), found.frequencies
    of_frequency = of_all(frequencies.importance) if frequencies else None
    results = importances(_failure(study), _whole(found), birnbaum, rates, of_frequency)
    if frequencies:
        results["birnbaum_frequency_error"] = of_all(frequencies.importance_error) * YEAR
    errors = of_all(found.importance_error, found.node_importance_error)
    return results | {"failure_probability": _failure(study), "birnbaum_error": errors}


def _node_results(found: Reachability, weights: Floats) -> dict[str, Any]:
    results = {
        "is_end_user": weights > 0,
        "weight": weights,
        "unavailability": found.unreachability,
        "unavailability_error": found.unreachability_error,
        "hours_per_year": found.unreachability * YEAR / HOUR,
    }
    if found.frequencies:
        often = found.frequencies.by_node
        results["failures_per_year"] = often * YEAR
        results["mean_duration"] = found.unreachability / np.where(often > 0, often, np.nan)
    return results


def _pairs(
    study: Study, options: ReliabilityOptions, users: Bools, found: Reachability
) -> dict[str, Any] | None:
    """Node-pair reliability: each source as if it were the only one."""
    sources, ids = np.flatnonzero(study.sources), study.network.nodes.ids
    if len(sources) > _MOST_PAIRED_SOURCES:
        study.notices.append(
            f"Node pairs are left out for over {_MOST_PAIRED_SOURCES} sources. Name some with --source."
        )
        return None
    alone = []
    for source in sources:
        only = np.arange(len(ids)) == source
        solver = ReachabilitySolver(
            study.graph._replace(source=only), study.network.connected_to(only, study.usable)
        )
        alone.append(found if len(sources) == 1 else solver.solve(effort_of(options)))
    unavailability = np.concatenate([each.unreachability[users] for each in alone])
    return {
        "source": [ids[source] for source in np.repeat(sources, users.sum())],
        "node": study.node_names(users) * len(sources),
        "reliability": 1 - unavailability,
        "unavailability": unavailability,
        "error": np.concatenate([each.unreachability_error[users] for each in alone]),
        "method": np.repeat([each.method for each in alone], users.sum()),
    }
