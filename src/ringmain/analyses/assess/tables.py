"""The summary and the tables of `assess`."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ringmain.analyses.assess.options import AssessOptions
from ringmain.analyses.assess.todini import Todini
from ringmain.core.arrays import Floats
from ringmain.graph.criticality import Criticality
from ringmain.graph.supply_graph import Reachability
from ringmain.model.network import Network
from ringmain.results.tables import Summary, table
from ringmain.study import columns
from ringmain.study.failures import FailureData
from ringmain.study.intact import IntactState
from ringmain.study.paths import Paths
from ringmain.study.pressure import ServicePressure
from ringmain.study.snapshot import Snapshot
from ringmain.study.sources import Sources


def summary(
    snapshot: Snapshot,
    sources: Sources,
    pressure: ServicePressure,
    todini: Todini,
    cuts: Criticality,
    reachability: Reachability,
    options: AssessOptions,
) -> Summary:
    """Gather the figures of the whole network."""
    is_sampled = reachability.method == "sampled"
    return {
        **columns.common_figures(snapshot, sources, pressure),
        "todini": todini.without_tanks[0],
        "todini_with_tanks": todini.with_tanks[0],
        "connectivity": reachability.connectivity,
        "connectivity_error": reachability.connectivity_error,
        "disconnection_probability": reachability.disconnection,
        "expected_unserved_demand": reachability.unserved,
        "expected_unserved_demand_error": reachability.unserved_error,
        "critical_links": int(np.count_nonzero(cuts.nodes_cut_off)),
        "method": reachability.method,
        "samples": options.samples if is_sampled else None,
        "seed": options.seed if is_sampled else None,
    }


def nodes(
    network: Network,
    snapshot: Snapshot,
    sources: Sources,
    state: IntactState | None,
    reachability: Reachability,
) -> pd.DataFrame:
    """Tabulate each node's chance of a path to a source."""
    return table(
        **columns.node_columns(network, snapshot, sources),
        pressure=state.pressure if state else np.nan,
        reachability=1 - reachability.unreachability,
        unreachability=reachability.unreachability,
        reachability_error=reachability.unreachability_error,
    )


def links(
    network: Network,
    snapshot: Snapshot,
    failures: FailureData,
    paths: Paths,
    cuts: Criticality,
    reachability: Reachability,
) -> pd.DataFrame:
    """Tabulate what each link cuts off, and how much it matters."""
    nodes_cut_off = paths.of_every_link(cuts.nodes_cut_off)
    demand_cut_off = paths.of_every_link(cuts.demand_cut_off)
    return table(
        **columns.link_columns(network),
        failure_probability=failures.links,
        is_redundant=nodes_cut_off == 0,
        nodes_cut_off=nodes_cut_off,
        demand_cut_off=demand_cut_off,
        share_cut_off=np.minimum(_share_of_demand(demand_cut_off, snapshot), 1),
        risk=demand_cut_off * failures.links,
        birnbaum_importance=paths.of_every_link(reachability.importance),
        birnbaum_error=paths.of_every_link(reachability.importance_error),
    )


def pressure_sensitivity(curve: Todini) -> pd.DataFrame:
    """Tabulate Todini's index against the minimum pressure."""
    return table(
        min_pressure=curve.min_pressure,
        todini=curve.without_tanks,
        todini_with_tanks=curve.with_tanks,
    )


def failure_sensitivity(snapshot: Snapshot, curve: dict[float, Reachability]) -> pd.DataFrame:
    """Tabulate the loss of supply against the factor on the failure probabilities."""
    points = curve.values()
    unserved = np.array([point.unserved for point in points])
    unserved_error = np.array([point.unserved_error for point in points])
    return table(
        factor=list(curve),
        connectivity=[point.connectivity for point in points],
        disconnection_probability=[point.disconnection for point in points],
        connectivity_error=[point.connectivity_error for point in points],
        unserved_share=_share_of_demand(unserved, snapshot),
        unserved_share_error=_share_of_demand(unserved_error, snapshot),
        method=[point.method for point in points],
    )


def _share_of_demand(flow: Floats, snapshot: Snapshot) -> Floats:
    if snapshot.total_demand == 0:
        return np.zeros(len(flow))
    return flow / snapshot.total_demand
