"""The summary and the tables of `indices`."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ringmain.analyses.indices.maiolo import Vulnerability
from ringmain.analyses.indices.surrogates import Outages, Surrogates, uniformity
from ringmain.core.arrays import Floats
from ringmain.graph.topology import GroupedEstimate, Topology
from ringmain.results.tables import Summary, table
from ringmain.study import columns
from ringmain.study.inputs import Inputs
from ringmain.study.intact import IntactState
from ringmain.study.pressure import ServicePressure
from ringmain.study.snapshot import Snapshot
from ringmain.study.sources import Sources

_HARMS = ("surplus_lost", "todini_lost", "demand_lost")
_NO_CHANGE = 1e-7


def summary(
    snapshot: Snapshot,
    sources: Sources,
    pressure: ServicePressure,
    intact: Surrogates,
    topology: Topology,
    *,
    outages: Outages,
    correlations: pd.DataFrame,
    engine: str,
) -> Summary:
    """Gather the surrogates of the intact network and the measures of STOP-IT Table 2."""
    nodes = len(topology.degree)
    edges = topology.edges
    loops = edges - nodes + topology.parts
    betweenness = topology.betweenness.value
    with_surplus_lost = correlations.set_index("id").loc["surplus_lost"]
    return {
        **columns.common_figures(snapshot, sources, pressure),
        **{name: float(values[0]) for name, values in intact._asdict().items()},
        "algebraic_connectivity": topology.algebraic_connectivity,
        "average_degree": 2 * edges / nodes,
        "average_shortest_path": topology.average_path.value,
        "average_shortest_path_error": topology.average_path.error(),
        "mean_betweenness": betweenness.mean(),
        "mean_betweenness_error": GroupedEstimate(topology.betweenness.groups.mean(axis=1)).error(),
        "max_betweenness": betweenness.max(),
        "max_betweenness_error": topology.betweenness.error(1.0)[betweenness.argmax()],
        "edges": edges,
        "density": 2 * edges / (nodes * (nodes - 1)),
        "diameter": topology.diameter.least,
        "efficiency": topology.efficiency.value,
        "efficiency_error": topology.efficiency.error(),
        "radius": topology.radius.least,
        "meshedness": loops / (2 * nodes - 5) if nodes > 2 else np.nan,
        "single_degree_nodes": int(np.sum(topology.degree == 1)),
        "vulnerability_correlation": with_surplus_lost["pearson"],
        "vulnerability_rank_correlation": with_surplus_lost["spearman"],
        "unsolved": int(np.sum(~outages.solved)),
        "engine": engine,
    }


def links(
    inputs: Inputs, state: IntactState, intact: Surrogates, outages: Outages, maiolo: Vulnerability
) -> pd.DataFrame:
    """Tabulate the surrogates with each link out, what that takes away, and Maiolo's measure."""
    damaged = outages.surrogates
    return table(
        **columns.link_columns(inputs.network),
        **damaged._asdict(),
        status=np.where(outages.solved, "solved", "unsolved"),
        surplus_lost=_fall(intact.head_surplus, damaged.head_surplus),
        todini_lost=_fall(intact.todini_with_tanks, damaged.todini_with_tanks),
        demand_lost=_fall(intact.served_fraction, damaged.served_fraction),
        flow=state.flow,
        vulnerability=maiolo.value,
        nodes_upstream=maiolo.nodes_upstream,
        demand_downstream=maiolo.demand_downstream,
    )


def nodes(
    inputs: Inputs, snapshot: Snapshot, sources: Sources, state: IntactState, topology: Topology
) -> pd.DataFrame:
    """Tabulate each node's place in the graph, and its weights in the surrogates."""
    return table(
        **columns.node_columns(inputs.network, snapshot, sources),
        pressure=state.pressure,
        degree=topology.degree,
        betweenness=topology.betweenness.value,
        betweenness_error=topology.betweenness.error(1.0),
        weight=inputs.assets.node_weights(),
        uniformity=uniformity(inputs.network),
    )


def correlations(links: pd.DataFrame) -> pd.DataFrame:
    """Tabulate how well Maiolo's measure follows each simulated harm."""
    pairs = [links[["vulnerability", harm]].dropna() for harm in _HARMS]
    return table(
        id=list(_HARMS),
        pearson=[_correlation(pair) for pair in pairs],
        spearman=[_correlation(pair.rank()) for pair in pairs],
        outages=[len(pair) for pair in pairs],
    )


def _fall(intact: Floats, damaged: Floats) -> Floats:
    fall = intact - damaged
    return np.where(np.abs(fall) < _NO_CHANGE, 0.0, fall)


def _correlation(pair: pd.DataFrame) -> float:
    both_vary = len(pair) > 2 and (pair.max() > pair.min()).all()
    if not both_vary:
        return np.nan
    return float(np.corrcoef(pair.to_numpy().T)[0, 1])
