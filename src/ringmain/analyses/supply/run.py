"""Computes the probability of sufficient supply."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ringmain.analyses.supply.capacities import capacities, scaled_pipes
from ringmain.analyses.supply.findings import findings
from ringmain.analyses.supply.options import SupplyOptions
from ringmain.analyses.supply.pressures import by_hydraulics
from ringmain.analyses.supply.view import present
from ringmain.core import words
from ringmain.core.arrays import Bools
from ringmain.core.errors import InputError
from ringmain.export.result import Result
from ringmain.graph.cuts import Criticality, link_criticality
from ringmain.graph.reachability import Effort, ReachabilitySolver
from ringmain.graph.strata import estimate
from ringmain.graph.sufficiency import Bounds, Capacities
from ringmain.runtime.parallel import parallel_map
from ringmain.study import columns
from ringmain.study.hydraulics import HydraulicStudy
from ringmain.study.inputs import Assets, Model
from ringmain.study.study import Study

_FACTORS = (0.5, 0.75, 0.9, 1.0, 1.1, 1.25, 1.5, 2.0)
_WHEN_SHORT = (1.0, 1.25, 1.5, 2.0, 3.0, 5.0, 7.0, 10.0)


def run(model: Model, assets: Assets, options: SupplyOptions) -> Result:
    study = (
        HydraulicStudy(model, assets, options)
        if options.hydraulics
        else Study(model, assets, options, None)
    )
    cuts, pipe = link_criticality(study.graph), scaled_pipes(study)
    study.note_unsupplied(cuts.reached, "the figures")
    graph = study.graph._replace(demand=study.graph.demand * cuts.reached)
    if not graph.demand.any():
        raise InputError(
            "No supplied node has a demand at the snapshot. Choose another time with --at."
        )
    capacity, origin = capacities(study, options)
    inflow = np.where(study.demand < 0, -study.demand, np.inf)

    def at(factor: float) -> Capacities:
        scaled = (capacity * np.where(pipe, factor, 1))[study.usable]
        backwards = np.where(origin[study.usable] == "valve setting", np.inf, scaled)
        return Capacities(graph, scaled, inflow, backwards, options.workers)

    network = at(options.capacity_factor)
    bounds = network.bounds(options.tolerance, round(options.budget * 1e6))
    paths = ReachabilitySolver(graph, cuts.reached).solve(
        Effort(samples=options.samples, seed=options.seed, workers=options.workers),
        totals_only=True,
    )
    summary = columns.common_summary(study) | _probability(study, options, network, bounds)
    summary |= {
        "connectivity": paths.connectivity,
        "connectivity_error": paths.connectivity_error,
        "capacity_factor": options.capacity_factor,
        "unsupplied_demand": study.graph.demand[~cuts.reached].sum(),
        "intact_shortfall": network.shortfall,
        "bottleneck": [
            study.network.links.ids[k] for k in np.flatnonzero(study.usable)[network.bottleneck > 0]
        ],
        "minimal_states": None if bounds.minimal_states is None else len(bounds.minimal_states),
    }
    capacity = capacity * np.where(pipe, options.capacity_factor, 1)
    links = columns.link_columns(study) | {
        "capacity": np.where(np.isinf(capacity), np.nan, capacity)
    }
    tables: dict[str, dict[str, Any]] = {
        "links": links | {"capacity_origin": origin} | _link_results(study, network, bounds, cuts),
        "nodes": columns.node_columns(study),
        "comparison": {"id": [], "probability": [], "error": [], "method": []},
    }
    _compare(tables, "Connectivity", paths.connectivity, paths.connectivity_error, paths.method)
    _compare(
        tables,
        "Capacities",
        summary["sufficient_supply"],
        summary["sufficient_supply_error"],
        summary["method"],
    )
    if bounds.minimal_states is not None and len(bounds.minimal_states):
        _add_minimal_states(study, bounds.minimal_states, tables)
    if options.sensitivity:
        tables["capacity_sensitivity"] = _curve(
            options, at, bounds, _WHEN_SHORT if network.shortfall else _FACTORS
        )
    short = _add_hydraulics(study, options, cuts.reached, summary, tables)
    return study.result(
        "supply",
        summary,
        tables,
        present(study, summary, tables, findings(study, summary, tables, short)),
    )


def _probability(
    study: Study, options: SupplyOptions, network: Capacities, bounds: Bounds
) -> dict[str, Any]:
    """The figure is the middle of the bounds, unless sampling is more precise."""
    value, error, method = (
        (bounds.lower + bounds.upper) / 2,
        (bounds.upper - bounds.lower) / 2,
        "bounded",
    )
    figures: dict[str, Any] = dict.fromkeys(
        ("sampled_estimate", "sampled_error", "samples", "seed")
    )
    if bounds.exact:
        method = "exact"
        study.assumptions.append(
            "The probability of sufficient supply is exact, by state-space decomposition."
        )
    else:
        free = network.candidates
        drawn = estimate(
            lambda states: network.suffices([free[state] for state in states]).astype(float),
            network.failure[free], study.graph.random_keys()[free], options.samples, options.seed,
        )  # fmt: skip
        guess, reach = network.none_fatal * drawn.value, network.none_fatal * drawn.error
        figures = {
            "sampled_estimate": guess,
            "sampled_error": reach,
            "samples": options.samples,
            "seed": options.seed,
        }
        if drawn.sampled and reach < error:
            value, error, method = min(max(guess, bounds.lower), bounds.upper), reach, "sampled"
        study.assumptions.append(
            f"State-space decomposition leaves a gap of {words.number(bounds.upper - bounds.lower, 2)} between its "
            f"rigorous bounds; --budget narrows it. The sampled estimate tries every state with up to "
            f"{words.count(drawn.listed_order, 'failure')}, and draws {options.samples:,} with more, with seed "
            f"{options.seed}."
        )
    return figures | {
        "sufficient_supply": value,
        "sufficient_supply_error": error,
        "lower_bound": bounds.lower,
        "upper_bound": bounds.upper,
        "method": method,
    }


def _link_results(
    study: Study, network: Capacities, bounds: Bounds, cuts: Criticality
) -> dict[str, Any]:
    if network.shortfall:
        return {"bottleneck_flow": study.of_every_link(network.bottleneck)}
    needed, shortfall = network.fatal[: len(cuts.demand_cut_off)], cuts.demand_cut_off.copy()
    # Over two-way links, the loss of a part that is cut off only relieves the rest.
    limited = np.flatnonzero(
        needed & (cuts.nodes_cut_off == 0) if not study.graph.one_way.any() else needed
    )
    shortfall[limited] = parallel_map(
        network.shortfall_without,
        limited.tolist(),
        workers=study.options.workers,
        label="Failing links",
    )
    return {
        "is_needed": study.of_every_link(needed),
        "shortfall": study.of_every_link(shortfall),
        "demand_cut_off": study.of_every_link(cuts.demand_cut_off),
        "risk": study.of_every_link(shortfall) * study.link_failure,
        "limiting_probability": study.of_every_link(bounds.limiting),
    }


def _compare(tables: dict[str, dict[str, Any]], *row: Any) -> None:
    for column, value in zip(tables["comparison"].values(), row, strict=True):
        column.append(value)


def _add_minimal_states(study: Study, failed: Bools, tables: dict[str, dict[str, Any]]) -> None:
    links, nodes, usable = study.network.links, study.network.nodes, np.flatnonzero(study.usable)
    names = [links.ids[k] for k in usable] + [
        f"{kind} {name}" for kind, name in zip(nodes.kind, nodes.ids, strict=True)
    ]
    failed = failed[np.argsort(-failed.sum(axis=1), kind="stable")]
    tables["minimal_states"] = {
        "id": [f"M{number + 1}" for number in range(len(failed))],
        "failed": [[names[k] for k in np.flatnonzero(state)] for state in failed],
        "failures": failed.sum(axis=1),
    }
    tables["links"]["share_of_states"] = np.zeros(len(links))
    tables["links"]["share_of_states"][usable] = 1 - failed[:, : len(usable)].mean(axis=0)


def _curve(
    options: SupplyOptions,
    at: Callable[[float], Capacities],
    base: Bounds,
    factors: tuple[float, ...],
) -> dict[str, Any]:
    """A curve needs few digits, so each further point gets a looser tolerance and a share of the work."""

    def point(times: float) -> Bounds:
        if times == 1:
            return base
        return at(times * options.capacity_factor).bounds(
            max(options.tolerance, 1e-6), round(options.budget * 5e4)
        )

    points = parallel_map(point, factors, workers=options.workers, label="Varying the capacities")
    return {
        "capacity_factor": np.array(factors) * options.capacity_factor,
        "lower_bound": [each.lower for each in points],
        "upper_bound": [each.upper for each in points],
    }


def _add_hydraulics(
    study: Study,
    options: SupplyOptions,
    reached: Bools,
    summary: dict[str, Any],
    tables: dict[str, dict[str, Any]],
) -> list[str]:
    """Returns the customers that are short in the intact network."""
    names = (
        "hydraulic_supply",
        "hydraulic_supply_error",
        "hydraulic_lower_bound",
        "hydraulic_upper_bound",
        "unsolved",
    )
    summary |= dict.fromkeys(names)
    if not isinstance(study, HydraulicStudy):
        return []
    found, suffices, short = by_hydraulics(study, options, reached)
    summary |= dict(
        zip(names, (found.value, found.error, found.lower, found.upper, found.unknown), strict=True)
    )
    method = "sampled" if found.sampled else "bounded" if found.unknown else "exact"
    _compare(tables, "Hydraulics", found.value, found.error, method)
    tables["links"]["is_needed_hydraulically"] = pd.arrays.BooleanArray(
        suffices == 0, np.isnan(suffices)
    )
    return short
