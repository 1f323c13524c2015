"""Runs the scenarios, and judges them by the limits."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ringmain.analyses.resilience import curves
from ringmain.analyses.resilience.estimates import Estimates, bills_of, estimates_of
from ringmain.analyses.resilience.exposure import Scenarios, failure_probabilities, make_scenarios
from ringmain.analyses.resilience.findings import findings
from ringmain.analyses.resilience.limits import (
    Limits,
    Outcomes,
    blame,
    grids,
    of_customer,
    settle_limits,
)
from ringmain.analyses.resilience.options import ResilienceOptions
from ringmain.analyses.resilience.performance import Performance
from ringmain.analyses.resilience.view import OF_CRITICAL, present
from ringmain.core.arrays import Bools, Floats
from ringmain.export.result import Result
from ringmain.hazards.groups import group_of, probability_of
from ringmain.hazards.recovery import expectation
from ringmain.hazards.scenarios import equivalent_pgv, log_weights, shares
from ringmain.study import columns
from ringmain.study.hydraulics import HydraulicStudy
from ringmain.study.inputs import Assets, Model
from ringmain.study.naming import critical_customers
from ringmain.study.served_demand import mean_and_error
from ringmain.study.study import Study

Tables = dict[str, dict[str, Any]]


def run(model: Model, assets: Assets, options: ResilienceOptions) -> Result:
    study = HydraulicStudy(model, assets, options, demand_driven=options.remove_negative)
    (limits, critical_limits), probability = (
        settle_limits(study, options),
        failure_probabilities(study, options),
    )
    scenarios, critical = (
        make_scenarios(study, options, probability),
        critical_customers(study, options.critical),
    )
    matrix, performance = scenarios.matrix, Performance(study, options, critical)
    can_fail = (probability > 0) | (matrix.sum(axis=0) > 0)
    estimates = estimates_of(study, can_fail)
    bills, service = bills_of(study, options, estimates, matrix), performance.solve_all(matrix)

    level, costs = performance.share(service.delivered), study.assets.costs
    revenue = np.nan_to_num(1 - level) * performance.normal * bills.time / 2 * costs.lost_revenue
    outcomes = Outcomes(level, bills.time, bills.costs.sum(axis=1) + revenue)
    kept, logarithms = (
        limits.kept(outcomes),
        np.where(outcomes.solved, log_weights(matrix, probability), -np.inf),
    )
    study.note_unsolved(
        [f"scenario {scenarios.ids[row]}" for row in np.flatnonzero(~outcomes.solved)]
    )
    shown = curves.shown_scenario(options, scenarios, outcomes)
    summary: dict[str, Any] = columns.common_summary(study) | _means(outcomes, shares(logarithms)) | {
        **dict(zip(("resilience", "resilience_error"), outcomes.chance(kept), strict=True)),
        **dict(zip(("min_performance", "max_time", "max_cost"), limits, strict=True)),
        **{f"breaks_{name}": outcomes.chance(row)[0] for name,
           row in zip(Limits._fields, limits.broken(outcomes), strict=True)},
        "currency": costs.currency,
        "hazard": options.hazard,
        "scenarios": len(level),
        "max_failures": scenarios.max_failures,
        "can_fail": int(np.count_nonzero(probability)),
        "unsolved": int(np.sum(~outcomes.solved)),
        "engine": options.engine,
        "seed": options.seed,
        "scenario_shown": None if shown is None else scenarios.ids[shown],
    }  # fmt: skip
    tables = _assets(
        study,
        probability,
        estimates,
        scenarios,
        blame(performance, matrix, bills, outcomes, limits),
        can_fail,
    )
    tables["nodes"] |= {"service_lost": service.lost, "service_lost_error": service.lost_error}
    tables["scenarios"] = _scenarios(study, scenarios, outcomes, kept, logarithms) | {
        "lost_revenue": np.where(outcomes.solved, revenue, np.nan)
    }
    _add_critical(study, service.columns, outcomes, critical_limits, kept, summary, tables)
    tables |= grids(outcomes, limits) | {
        "convergence": curves.convergence(outcomes, kept, logarithms, options.seed),
        "functionality": curves.shaped(summary["robustness"], summary["recovery_time"]),
    }
    if shown is not None:
        tables["schedule"] = curves.scheduled(study, options, performance, bills, outcomes, shown)
    labels = tuple(study.network.labels[k] for k in np.flatnonzero(can_fail))
    presentation = present(
        study, summary, tables, findings(study, options, summary, tables), labels
    )
    return study.result("resilience", summary, tables, presentation)


def _means(outcomes: Outcomes, weights: Floats) -> dict[str, Any]:
    """Plain, and weighted by Eq. 11. A weighted mean is as sure as one of its effective number of scenarios."""
    solved, weights = outcomes.solved, weights[outcomes.solved]
    effective = 1 / (weights @ weights) if solved.any() else np.nan
    figures: dict[str, Any] = {"effective_sample_size": effective}
    for name, values in zip(
        ("robustness", "recovery_time", "recovery_cost"), outcomes, strict=True
    ):
        values, most = values[solved], 1.0 if name == "robustness" else 0.0
        figures[name], figures[f"{name}_error"] = mean_and_error(
            values, most or float(values.max(initial=0))
        )
        figures[f"weighted_{name}"] = weights @ values if solved.any() else np.nan
    spread = np.sqrt(
        np.sum((weights * (outcomes.performance[solved] - figures["weighted_robustness"])) ** 2)
    )
    return figures | {
        "weighted_robustness": np.minimum(figures["weighted_robustness"], 1),
        "weighted_robustness_error": np.minimum(1.96 * spread - np.log(0.025) / effective, 1),
    }


def _assets(
    study: Study,
    probability: Floats,
    estimates: Estimates,
    scenarios: Scenarios,
    blamed: Floats,
    can_fail: Bools,
) -> Tables:
    network, links, group = (
        study.network,
        len(study.network.links),
        group_of(probability).astype(np.int64),
    )
    by_component = {
        "group": group,
        "failure_probability": probability,
        "blame": blamed.sum(axis=0),
        "failed_in": scenarios.matrix.sum(axis=0).astype(np.int64),
        "recovery_time": np.where(can_fail, expectation(estimates.time), np.nan),
        "recovery_cost": np.where(can_fail, expectation(estimates.cost), np.nan),
    }
    drivers = np.argsort(-by_component["blame"], kind="stable")[
        : np.count_nonzero(by_component["blame"])
    ]
    return {
        "links": columns.link_columns(study) | {name: values[:links] for name, values in by_component.items()},
        "nodes": columns.node_columns(study) | {name: values[links:] for name, values in by_component.items()},
        "drivers": {name: values[drivers] for name, values in by_component.items()} | {
            "id": np.array(network.ids)[drivers],
            "kind": network.kinds[drivers],
            "mostly_by": np.array(Limits._fields)[blamed.argmax(axis=0)[drivers]],
        },
        "groups": {
            "id": [str(number) for number in range(11)],
            "failure_probability": probability_of(np.arange(11.0)),
            "links": np.bincount(group[:links], minlength=11),
            "nodes": np.bincount(group[links:], minlength=11),
            "failures": np.bincount(group, by_component["failed_in"], 11).astype(np.int64),
        },
    }  # fmt: skip


def _scenarios(
    study: Study, scenarios: Scenarios, outcomes: Outcomes, kept: Bools, logarithms: Floats
) -> dict[str, Any]:
    network, matrix = study.network, scenarios.matrix
    names, sizes = (
        np.array(network.labels, dtype=object)[matrix.indices],
        np.diff(matrix.indptr).astype(np.int64),
    )
    rate = sizes / (np.nansum(network.links.length) or np.nan)
    return {
        "id": scenarios.ids,
        "failures": sizes,
        "performance": outcomes.performance,
        "recovery_time": outcomes.time,
        "recovery_cost": outcomes.cost,
        "is_resilient": pd.arrays.BooleanArray(kept, ~outcomes.solved),
        "weight": np.where(outcomes.solved, shares(logarithms), np.nan),
        "log_probability": np.where(np.isfinite(logarithms), logarithms, np.nan),
        "failures_per_km": 1000 * rate,
        "equivalent_pgv": equivalent_pgv(rate),
        "status": np.where(outcomes.solved, "solved", "unsolved"),
        "failed": [names[first:last].tolist() for first, last in pairwise(matrix.indptr.tolist())],
    }


def _add_critical(
    study: Study, supplies: dict[str, Floats], outcomes: Outcomes, limits: Limits, kept: Bools, summary: dict[str, Any],
    tables: Tables,
) -> None:  # fmt: skip
    summary |= dict.fromkeys(OF_CRITICAL)
    if not supplies:
        if study.options.model_fields_set & {"critical_performance", "critical_time"}:
            study.notices.append(
                "There is no critical customer, so their limits were not used. Give --critical."
            )
        return
    passed = [limits.kept(of_customer(outcomes, share)) for share in supplies.values()]
    every = np.all(passed, axis=0)
    summary |= dict(
        zip(
            OF_CRITICAL,
            (*outcomes.chance(every), outcomes.chance(every & kept)[0], *limits[:2]),
            strict=True,
        )
    )
    chances, errors = zip(*map(outcomes.chance, passed), strict=True)
    tables["scenarios"]["critical_performance"] = np.min(list(supplies.values()), axis=0)
    tables["critical"] = {
        "id": [study.network.nodes.ids[int(node)] for node in supplies],
        "resilience": chances,
        "resilience_error": errors,
    }
