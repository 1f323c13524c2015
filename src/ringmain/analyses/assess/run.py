"""Computes the assessment."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from ringmain.analyses.assess.findings import findings
from ringmain.analyses.assess.options import AssessOptions
from ringmain.analyses.assess.view import present
from ringmain.core.arrays import Bools, Floats
from ringmain.export.result import Result
from ringmain.graph.cuts import Criticality, link_criticality
from ringmain.graph.reachability import Effort, ReachabilitySolver
from ringmain.graph.supply import Reachability
from ringmain.results.content import ModelCopy
from ringmain.runtime.parallel import parallel_map
from ringmain.study import columns
from ringmain.study.inputs import Assets, Model
from ringmain.study.power import todini
from ringmain.study.reachability import effort_of, solve
from ringmain.study.study import Study

_FACTORS = (0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0)


def run(model: Model, assets: Assets, options: AssessOptions) -> Result:
    study = Study(model, assets, options)
    varied = study.select(study.network.links, options.vary, "--vary") | (not options.vary)
    cuts = link_criticality(study.graph)
    study.note_unsupplied(cuts.reached)
    solver = ReachabilitySolver(study.graph, cuts.reached)
    effort, found = effort_of(options), solve(study, options, solver)

    summary = columns.common_summary(study) | _todini_summary(study)
    summary |= {
        "connectivity": found.connectivity,
        "connectivity_error": found.connectivity_error,
        "disconnection_probability": found.disconnection,
        "expected_unserved_demand": found.unserved,
        "expected_unserved_demand_error": found.unserved_error,
        "critical_links": int(np.count_nonzero(cuts.nodes_cut_off)),
        "method": found.method,
        "samples": options.samples if found.method == "sampled" else None,
        "seed": options.seed if found.method == "sampled" else None,
    }
    factors = _FACTORS if options.sensitivity else (1.0,)
    tables = {
        "nodes": columns.node_columns(study) | _node_results(found),
        "links": columns.link_columns(study) | _link_results(study, cuts, found),
        "pressure_sensitivity": _pressure_curve(study),
        "failure_sensitivity": _failure_curve(study, solver, effort, found, factors, varied),
    }
    presentation = present(study, summary, findings(study, summary, tables, cuts.reached), options)
    name = f"{Path(study.network.file.name).stem}-reachability.inp"
    copy = ModelCopy(name, study.network.text, tables["nodes"]["reachability"])
    return study.result("assess", summary, tables, presentation, copy)


def _todini_summary(study: Study) -> dict[str, float]:
    summary = {
        name: float(index[0])
        for name, index in _todini_indices(study, np.array([study.min_pressure])).items()
    }
    undefined = [name for name, index in summary.items() if np.isnan(index)]
    if undefined and study.snapshot:
        delivered = (study.snapshot.outflow > 0) & (study.network.nodes.kind == "junction")
        cause = "the power that it counts is no more than customers need at the minimum pressure"
        if not delivered.any():
            cause = "no demand is met at the snapshot"
        elif undefined == ["todini"]:
            cause = "tanks carry the supply, and it leaves them out. Use todini_with_tanks"
        which = (
            "The Todini index with tanks"
            if undefined == ["todini_with_tanks"]
            else "The Todini index"
        )
        study.notices.append(
            f"{which} is undefined, since its denominator is not positive: {cause}."
        )
    return summary


def _todini_indices(study: Study, pressures: Floats) -> dict[str, Floats]:
    state, unknown = study.snapshot, np.full(len(pressures), np.nan)
    return {
        name: todini(study.network, state, pressures, with_tanks=with_tanks) if state else unknown
        for name, with_tanks in (("todini", False), ("todini_with_tanks", True))
    }


def _pressure_curve(study: Study) -> dict[str, Floats]:
    pressures = np.union1d(
        np.linspace(0, 50 * max(1, np.ceil(study.min_pressure / 40)), 21), study.min_pressure
    )
    return {"min_pressure": pressures, **_todini_indices(study, pressures)}


def _failure_curve(
    study: Study, solver: ReachabilitySolver, effort: Effort, base: Reachability, factors: tuple[float, ...],
    varied: Bools,
) -> dict[str, Any]:  # fmt: skip
    """A curve needs few digits, so each further point gets a looser tolerance and a share of the work."""
    lighter = effort._replace(
        tolerance=max(effort.tolerance, 1e-3 * min(base.disconnection, 1e-3)),
        budget=effort.budget // 20 * (base.method != "sampled"),
        samples=min(effort.samples, 2000),
        workers=1,
    )

    def point(factor: float) -> Reachability:
        failure = np.minimum(study.link_failure * np.where(varied, factor, 1), 1)[study.usable]
        relaxed = lighter._replace(tolerance=min(lighter.tolerance * factor, 1e-4))
        return base if factor == 1 else solver.solve(relaxed, failure, totals_only=True)

    points = parallel_map(point, factors, workers=effort.workers, label="Varying the probabilities")
    total = study.graph.demand.sum() or 1.0
    return {
        "factor": factors,
        "connectivity": [p.connectivity for p in points],
        "disconnection_probability": [p.disconnection for p in points],
        "connectivity_error": [p.connectivity_error for p in points],
        "unserved_share": [p.unserved / total for p in points],
        "unserved_share_error": [p.unserved_error / total for p in points],
        "method": [p.method for p in points],
    }


def _node_results(found: Reachability) -> dict[str, Floats]:
    return {
        "reachability": 1 - found.unreachability,
        "unreachability": found.unreachability,
        "reachability_error": found.unreachability_error,
    }


def _link_results(study: Study, cuts: Criticality, found: Reachability) -> dict[str, Any]:
    nodes, demand = (
        study.of_every_link(cuts.nodes_cut_off),
        study.of_every_link(cuts.demand_cut_off),
    )
    return {
        "is_redundant": nodes == 0,
        "nodes_cut_off": nodes,
        "demand_cut_off": demand,
        "share_cut_off": np.minimum(demand / (study.graph.demand.sum() or 1.0), 1),
        "risk": demand * study.link_failure,
        "birnbaum_importance": study.of_every_link(found.importance),
        "birnbaum_error": study.of_every_link(found.importance_error),
    }
