"""Computes the indices."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ringmain.analyses.indices.findings import findings
from ringmain.analyses.indices.maiolo import vulnerability
from ringmain.analyses.indices.options import IndicesOptions
from ringmain.analyses.indices.surrogates import Surrogates, uniformity
from ringmain.analyses.indices.view import HARMS, present
from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.export.result import Result
from ringmain.graph.topology import ORIGINS, Estimate, topology
from ringmain.study import columns
from ringmain.study.hydraulics import HydraulicStudy
from ringmain.study.inputs import Assets, Model

# Entropy and Maiolo's graph depend on small flows, in pipes that lose next to no head.
_HEAD_TOLERANCE = 1e-7


def run(model: Model, assets: Assets, options: IndicesOptions) -> Result:
    study = HydraulicStudy(
        model, assets, options, demand_driven=options.demand_driven, tolerance=_HEAD_TOLERANCE
    )
    network, links = study.network, study.network.links
    weights, evenness = study.assets.node_weights(), uniformity(network)
    surrogates = Surrogates(
        network,
        study.demand,
        study.min_pressure,
        weights,
        evenness,
        with_tanks=options.tanks_as_sources,
    )
    intact = {name: float(values[0]) for name, values in surrogates.of(study.intact).items()}
    _note_conventions(study, options, intact)

    def score(outages: Sequence[Ints]) -> dict[str, Any]:
        states = study.engine.snapshots(outages, flows=True)
        for values in states[2:]:
            values[~states.solved] = 0
        found = {
            name: np.where(states.solved, values, np.nan)
            for name, values in surrogates.of(states).items()
        }
        return found | {"status": np.where(states.solved, "solved", "unsolved")}

    batches = study.sweep(list(np.arange(len(links))[:, None]), score, "Failing links", steps=4)
    table = columns.link_columns(study) | {
        name: np.concatenate([b[name] for b in batches]) for name in batches[0]
    }
    unsolved = np.flatnonzero(table["status"] == "unsolved")
    study.note_unsolved(network.names(unsolved))
    table |= vulnerability(
        links.start, links.end, study.snapshot.flow, study.demand, options.alpha, options.beta
    )
    table["flow"] = study.snapshot.flow
    for harm, measure in HARMS.items():
        fall = intact[measure] - table[measure]
        table[harm] = np.where(np.abs(fall) < 1e-7, 0.0, fall)

    if misled := int(np.sum((table["demand_lost"] > 1e-3) & ~(table["todini_lost"] >= 0))):
        study.notices.append(
            f"In {words.count(misled, 'outage')}, demand is lost and yet the Todini index rises or is undefined, since "
            "less power is supplied too. Do not rank outages by it or its relatives; use the surplus or demand lost."
        )

    correlations = _correlations(table)
    measures, by_node = _topology(study, options)
    summary = (
        columns.common_summary(study)
        | intact
        | measures
        | {"unsolved": len(unsolved), "engine": options.engine}
    )
    summary |= {
        "vulnerability_correlation": correlations["pearson"][0],
        "vulnerability_rank_correlation": correlations["spearman"][0],
    }
    tables: dict[str, dict[str, Any]] = {
        "links": table,
        "nodes": columns.node_columns(study)
        | by_node
        | {"weight": weights, "uniformity": evenness},
        "correlations": correlations,
    }
    return study.result(
        "indices", summary, tables, present(study, findings(study, summary, tables))
    )


def _note_conventions(
    study: HydraulicStudy, options: IndicesOptions, intact: dict[str, float]
) -> None:
    study.assumptions.append(
        f"Maiolo's weights are {words.number(options.alpha)} for flow and {words.number(options.beta)} for demand "
        "downstream, with the flows of the snapshot. "
        + (
            "Nodes are weighted as in the asset data."
            if study.assets.weights
            else "All nodes have the same weight."
        )
    )
    if intact["served_fraction"] < 1 - 1e-6 and not options.demand_driven:
        study.notices.append(
            f"The intact network delivers {words.percent(intact['served_fraction'])} of demand at this minimum "
            "pressure, and the indices count the rest as lost. For their classical values, add --demand-driven."
        )
    if np.isnan(intact["todini"]) and (study.demand > 0).any():
        advice = "" if np.isnan(intact["todini_with_tanks"]) or options.tanks_as_sources else (
            " Tanks carry the supply: add --tanks-as-sources to count them in its relatives."
        )  # fmt: skip
        study.notices.append(
            f"The Todini index is undefined, since its denominator is not positive.{advice}"
        )


def _correlations(table: dict[str, Any]) -> dict[str, list[Any]]:
    def correlation(pair: pd.DataFrame) -> float:
        varies = len(pair) > 2 and (pair.max() > pair.min()).all()
        return float(np.corrcoef(pair.to_numpy().T)[0, 1]) if varies else np.nan

    pairs = [
        pd.DataFrame({name: table[name] for name in ("vulnerability", harm)}).dropna()
        for harm in HARMS
    ]
    return {
        "id": list(HARMS),
        "pearson": [correlation(pair) for pair in pairs],
        "spearman": [correlation(pair.rank()) for pair in pairs],
        "outages": [len(pair) for pair in pairs],
    }


def _topology(
    study: HydraulicStudy, options: IndicesOptions
) -> tuple[dict[str, Any], dict[str, Floats | Ints]]:
    links, nodes, edges = study.network.links, len(study.network.nodes), int(study.usable.sum())
    found = topology(
        nodes,
        links.start[study.usable],
        links.end[study.usable],
        options.workers,
        options.exact_betweenness,
    )
    betweenness, errors = found.betweenness.value, found.betweenness.error(1.0)
    if found.parts > 1:
        study.notices.append(
            f"The graph has {found.parts:,} parts. Algebraic connectivity, average shortest path, diameter and radius "
            "are those of the largest."
        )
    if errors.any():
        study.notices.append(
            f"Betweenness, the average shortest path and efficiency are estimated from the paths of {ORIGINS:,} random "
            "nodes, each with the reach of a 95 % interval as its error. --exact-betweenness follows all paths."
        )
    for name, (least, most) in (("diameter", found.diameter), ("radius", found.radius)):
        if least < most:
            study.notices.append(f"The {name} is given as {least}, and may be up to {most}.")
    measures = {
        "algebraic_connectivity": found.algebraic_connectivity,
        "average_degree": 2 * edges / nodes,
        "average_shortest_path": found.average_path.value,
        "average_shortest_path_error": found.average_path.error(),
        "mean_betweenness": betweenness.mean(),
        "mean_betweenness_error": Estimate(found.betweenness.groups.mean(axis=1)).error(),
        "max_betweenness": betweenness.max(),
        "max_betweenness_error": errors[betweenness.argmax()],
        "edges": edges,
        "density": 2 * edges / (nodes * (nodes - 1)),
        "diameter": found.diameter[0],
        "efficiency": found.efficiency.value,
        "efficiency_error": found.efficiency.error(),
        "radius": found.radius[0],
        "meshedness": (edges - nodes + found.parts) / (2 * nodes - 5) if nodes > 2 else np.nan,
        "single_degree_nodes": int(np.sum(found.degree == 1)),
    }
    return measures, {
        "degree": found.degree,
        "betweenness": betweenness,
        "betweenness_error": errors,
    }
