"""Computes what an earthquake does."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.analyses.quake.findings import findings
from ringmain.analyses.quake.options import QuakeOptions
from ringmain.analyses.quake.scenarios import Scenarios
from ringmain.analyses.quake.view import OF_SERVICE, present
from ringmain.core import words
from ringmain.core.arrays import Floats
from ringmain.core.errors import InputError
from ringmain.core.units import parse_quantity
from ringmain.export.result import Result
from ringmain.graph.reachability import ReachabilitySolver
from ringmain.graph.supply import Reachability
from ringmain.study import columns
from ringmain.study.earthquake.metrics import Metrics
from ringmain.study.earthquake.shaking import Shaking, settle_shaking
from ringmain.study.hydraulics import HydraulicStudy
from ringmain.study.inputs import Assets, Model
from ringmain.study.reachability import effort_of, solve
from ringmain.study.served_demand import Service, mean_and_error
from ringmain.study.study import Study

_FACTORS = (0.0, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0)
_STEPS_OF_MAGNITUDE = (-1.5, -1.0, -0.5, -0.25, 0.0, 0.25, 0.5, 1.0)
_CURVE_SCENARIOS, _CURVE_SAMPLES = 200, 2000


def run(model: Model, assets: Assets, options: QuakeOptions) -> Result:
    study = (
        HydraulicStudy(model, assets, options, bursts=options.damage == "leaks")
        if options.scenarios
        else Study(model, assets, options, None)
    )
    network, links, shaking = (
        study.network,
        len(study.network.links),
        settle_shaking(study, options),
    )
    levels, fragility = _levels(study, options, shaking), shaking.fragility
    failure = fragility.probability(shaking.pgv)
    study.link_failure, study.node_failure = failure[:links], failure[links:]
    metrics = Metrics(
        study,
        np.max([failure, *(fragility.probability(pgv) for _, pgv in levels)], axis=0),
        options.order,
    )
    reached = network.connected_to(study.sources, study.usable)
    study.note_unsupplied(reached, "connectivity and of connected demand")
    paths = solve(study, options, ReachabilitySolver(study.graph, reached))
    scenarios = Scenarios(study, options, fragility) if isinstance(study, HydraulicStudy) else None
    service = (
        scenarios.solve(shaking.pgv, options.scenarios, "Solving earthquakes")
        if scenarios
        else None
    )

    expected = fragility.expected_repairs(shaking.pgv)
    summary = (
        columns.common_summary(study)
        | _point(study, shaking, metrics, shaking.pgv, paths, service)
        | _table_1(study)
    )
    summary |= {
        "magnitude": options.magnitude,
        "max_pgv": np.nanmax(shaking.pgv),
        "expected_repairs": expected.sum(),
        "expected_damaged": failure.sum(),
        "cut_sets": len(metrics.cut_sets),
        "cut_set_order": metrics.order,
        "scenarios": options.scenarios,
        "samples": options.samples if paths.method == "sampled" else None,
        "seed": options.seed,
    }
    betweenness_error, summary["betweenness_trm_error"] = metrics.betweenness_errors(failure)
    summary |= _spread_of_service(study, service)
    _note_cut_sets(study, summary)
    if options.damage == "closed" and options.model_fields_set & {"break_share", "leak_area"}:
        study.notices.append("--break-share and --leak-area have no effect without --damage leaks.")
    risk = np.where(
        failure > 0, study.of_every_component(paths.importance, paths.node_importance) * failure, 0
    )
    by_component = {"pgv": shaking.pgv, "failure_probability": failure, "risk": risk}
    by_component |= {} if shaking.distance is None else {"distance": shaking.distance}
    tables = {
        "links": columns.link_columns(study) | {name: values[:links] for name, values in by_component.items()} | {
            "k1": np.where(fragility.length > 0, fragility.k1, np.nan)[:links],
            "repairs_per_km": 1000 * fragility.repair_rate(shaking.pgv)[:links],
            "expected_repairs": expected[:links],
            "betweenness": metrics.betweenness,
            "betweenness_error": betweenness_error,
        },
        "nodes": columns.node_columns(study) | {name: values[links:] for name, values in by_component.items()} | {
            "reachability": 1 - paths.unreachability,
            "unreachability": paths.unreachability,
            "reachability_error": paths.unreachability_error,
        },
    }  # fmt: skip
    if service:
        tables["nodes"] |= {"service_lost": service.lost, "service_lost_error": service.lost_error}
        tables["scenarios"] = _scenario_table(study, service)
    if levels:
        tables["curves"] = _curves(
            study, options, shaking, levels, metrics, scenarios, (paths, service)
        )
    return study.result(
        "quake",
        summary,
        tables,
        present(study, summary, tables, findings(study, options, summary, tables)),
    )


def _share(study: Study, flow: Any) -> Any:
    return flow / (study.graph.demand.sum() or np.nan)


def _point(
    study: Study,
    shaking: Shaking,
    metrics: Metrics,
    pgv: Floats,
    paths: Reachability,
    service: Service | None,
) -> dict[str, Any]:
    """The figures that each point of the curves has too."""
    point: dict[str, Any] = metrics.of(shaking.fragility.probability(pgv))
    served = mean_and_error(_share(study, service.delivered)) if service else (np.nan, np.nan)
    reached = study.graph.demand @ study.network.connected_to(study.sources, study.usable)
    return point | {
        "mean_pgv": shaking.mean(pgv),
        "cut_set_is_probability": bool(point["cut_set_trm"] >= 0),
        "connectivity": paths.connectivity,
        "connectivity_error": paths.connectivity_error,
        "connected_fraction": np.clip(_share(study, reached - paths.unserved), 0, 1),
        "connected_fraction_error": _share(study, paths.unserved_error),
        "method": paths.method,
        "served_fraction": np.minimum(served[0], 1),
        "served_fraction_error": served[1],
        "unsolved": int(np.isnan(service.delivered).sum()) if service else 0,
    }


def _spread_of_service(study: Study, service: Service | None) -> dict[str, Any]:
    figures: dict[str, Any] = dict.fromkeys(OF_SERVICE)
    if not (service and isinstance(study, HydraulicStudy)):
        return figures
    study.note_unsolved([f"scenario {k + 1}" for k in np.flatnonzero(np.isnan(service.delivered))])
    figures["intact_served_fraction"] = _share(
        study, study.snapshot.outflow[study.demand > 0].sum()
    )
    if len(solved := service.delivered[~np.isnan(service.delivered)]):
        figures["served_fraction_low"], figures["served_fraction_high"] = _share(
            study, np.quantile(solved, (0.05, 0.95))
        )
        if (discharge := service.columns.get("discharge")) is not None:
            figures["discharge"], figures["discharge_error"] = mean_and_error(
                discharge, float(np.nanmax(discharge))
            )
    return figures


def _scenario_table(study: Study, service: Service) -> dict[str, Any]:
    return {
        name: values if name == "discharge" else values.astype(np.int64)
        for name, values in service.columns.items()
    } | {
        "id": [str(number + 1) for number in range(len(service.delivered))],
        "served_fraction": np.minimum(_share(study, service.delivered), 1),
        "status": np.where(np.isnan(service.delivered), "unsolved", "solved"),
    }


def _table_1(study: Study) -> dict[str, Any]:
    links, nodes = study.network.links, study.network.nodes
    pipes, counted = (
        (links.kind == "pipe") & study.usable,
        (nodes.kind == "junction") & ~study.sources,
    )
    size, edges = int(counted.sum()), int(pipes.sum())
    return {
        "nodes": size,
        "pipes": edges,
        "mean_degree": (counted[links.start[pipes]].sum() + counted[links.end[pipes]].sum())
        / (size or np.nan),
        "mean_length": links.length[pipes].sum() / (edges or np.nan),
        "meshedness": (edges - size + 1) / (2 * size - 5) if size > 2 else None,
    }


def _note_cut_sets(study: Study, summary: dict[str, Any]) -> None:
    if summary["cut_set_trm"] < 0:
        study.notices.append(
            f"The cut-set metric is {words.number(summary['cut_set_trm'], 3)}, which is no probability: Eq. 5 adds up "
            "cut sets as if no two failed together. Use connectivity instead."
        )


def _levels(study: Study, options: QuakeOptions, shaking: Shaking) -> list[tuple[float, Floats]]:
    """The magnitude, if there is one, and the shaking of each point of the curves."""
    if not options.sensitivity:
        return []
    try:
        if shaking.at_magnitude and options.magnitude is not None:
            steps = {round(options.magnitude + step, 9) for step in _STEPS_OF_MAGNITUDE}
            magnitudes = {float(level) for level in options.level} or {
                m for m in steps if 0 <= m <= 10
            }
            if all(0 <= magnitude <= 10 for magnitude in magnitudes):
                return [
                    (magnitude, shaking.at_magnitude(magnitude)) for magnitude in sorted(magnitudes)
                ]
        else:
            mean, units = shaking.mean(shaking.pgv), study.network.units
            shape = shaking.pgv / mean if mean else np.ones(len(shaking.pgv))
            means = {
                units.to_si(parse_quantity(level, "velocity"), "velocity")
                for level in options.level
            }
            if not means:
                return [(np.nan, shaking.pgv * factor) for factor in (_FACTORS if mean else (1.0,))]
            if all(0 <= value <= 20 for value in means):
                return [(np.nan, shape * value) for value in sorted(means)]
    except ValueError:
        pass
    wanted = "a magnitude from 0 to 10" if shaking.at_magnitude else "a velocity such as 23cm/s"
    raise InputError(f"--level: each of {words.listing(options.level)} must be {wanted}.")


def _curves(
    study: Study, options: QuakeOptions, shaking: Shaking, levels: list[tuple[float, Floats]], metrics: Metrics,
    scenarios: Scenarios | None, own: tuple[Reachability, Service | None],
) -> dict[str, Any]:  # fmt: skip
    """A curve needs few digits, so each further point gets a looser tolerance and a share of the work."""
    effort, links, reached = (
        effort_of(options),
        len(study.usable),
        study.network.connected_to(study.sources, study.usable),
    )
    effort = effort._replace(
        tolerance=max(effort.tolerance, 1e-6),
        budget=effort.budget // 20,
        samples=min(effort.samples, _CURVE_SAMPLES),
    )
    points: list[dict[str, Any]] = []
    solver = ReachabilitySolver(study.graph, reached, ~np.isnan(shaking.fragility.median[links:]))
    for magnitude, pgv in levels:
        (paths, service), count = own, min(options.scenarios, _CURVE_SCENARIOS)
        if np.array_equal(pgv, shaking.pgv, equal_nan=True):
            service = service and service._replace(delivered=service.delivered[:count])
        else:
            failure = shaking.fragility.probability(pgv)
            paths = solver.solve(
                effort, failure[:links][study.usable], failure[links:], totals_only=True
            )
            label = f"Curve, point {len(points) + 1} of {len(levels)}"
            service = scenarios.solve(pgv, count, label) if scenarios else None
        points.append(
            _point(study, shaking, metrics, pgv, paths, service) | {"magnitude": magnitude}
        )
    names = set.intersection(*map(set, points)) - (
        {"magnitude"} if options.magnitude is None else set()
    )
    names -= set() if scenarios else {"served_fraction", "served_fraction_error"}
    return {name: [point[name] for point in points] for name in names}
