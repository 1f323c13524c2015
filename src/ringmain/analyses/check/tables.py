"""The summary and the tables of `check`."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ringmain.analyses.check.agreement import Agreement
from ringmain.analyses.check.view import KINDS
from ringmain.model.network import Network
from ringmain.results.tables import Summary, table
from ringmain.study import columns
from ringmain.study.failures import FailureData
from ringmain.study.intact import IntactState
from ringmain.study.pressure import ServicePressure
from ringmain.study.snapshot import Snapshot
from ringmain.study.sources import Sources


def count_by_kind(network: Network) -> dict[str, int]:
    """Count the junctions, reservoirs, tanks, pipes, pumps and valves."""
    return {kind: int(np.sum(network.kinds == kind)) for kind in KINDS}


def summary(
    network: Network,
    snapshot: Snapshot,
    sources: Sources,
    pressure: ServicePressure,
    state: IntactState | None,
    agreement: Agreement,
) -> Summary:
    """Gather the size of the model, whether it was solved, and how well EPANET agrees."""
    return {
        **columns.common_figures(snapshot, sources, pressure),
        **{f"{kind}s": count for kind, count in count_by_kind(network).items()},
        "nodes": len(network.nodes),
        "links": len(network.links),
        "pipe_length": np.nansum(network.links.length),
        "solved": state is not None,
        "epanet_solved": agreement.is_solved,
        "epanet_agrees": agreement.agrees,
        "epanet_head_difference": agreement.head_difference,
        "epanet_flow_difference": agreement.flow_difference,
    }


def nodes(
    network: Network,
    snapshot: Snapshot,
    sources: Sources,
    failures: FailureData,
    state: IntactState | None,
) -> pd.DataFrame:
    """Tabulate each node as it was read and solved."""
    return table(
        **columns.node_columns(network, snapshot, sources),
        pressure=state.pressure if state else np.nan,
        elevation=network.nodes.elevation,
        head=state.head if state else np.nan,
        failure_probability=failures.nodes,
    )


def links(network: Network, failures: FailureData, state: IntactState | None) -> pd.DataFrame:
    """Tabulate each link as it was read and solved."""
    return table(
        **columns.link_columns(network),
        failure_probability=failures.links,
        probability_origin=failures.link_origin,
        flow=state.flow if state else np.nan,
    )
