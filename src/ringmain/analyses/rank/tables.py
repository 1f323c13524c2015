"""The summary and the tables of `rank`."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ringmain.analyses.rank.contribution import Contribution
from ringmain.analyses.rank.deterministic import Deterministic
from ringmain.analyses.rank.inherent import InherentVulnerability
from ringmain.analyses.rank.options import RankOptions
from ringmain.analyses.rank.probabilistic import Probabilistic
from ringmain.analyses.rank.register import Register
from ringmain.analyses.rank.stability import Stability
from ringmain.analyses.rank.totals import TOP, Totals
from ringmain.core.units import YEAR
from ringmain.model.network import Network
from ringmain.results.tables import Summary, table
from ringmain.study import columns
from ringmain.study.failures import FailureData
from ringmain.study.pressure import ServicePressure
from ringmain.study.snapshot import Snapshot
from ringmain.study.sources import Sources

_STABLE_SHARE = 0.9  # of the draws in which an asset stays in the top


def summary(
    sources: Sources,
    pressure: ServicePressure,
    register: Register,
    deterministic: Deterministic | None,
    probabilistic: Probabilistic | None,
    totals: Totals,
    stability: Stability,
    options: RankOptions,
) -> Summary:
    """Gather the figures of the whole register."""
    top = totals.leading(TOP)
    sum_of_totals = float(np.nansum(totals.total))
    return {
        "assets": len(register),
        "top_asset": register.names(top)[0] if len(top) else None,
        "top_share": totals.total[top].sum() / sum_of_totals if sum_of_totals else None,
        "stable": int(np.sum(stability.share_in_top >= _STABLE_SHARE)),
        "absolute_total": np.nansum(totals.absolute),
        "absolute_total_error": np.nansum(totals.absolute_error),
        "weighted_todini": deterministic.intact_todini if deterministic else None,
        "measure": options.measure if options.by_hydraulics else None,
        "timing": options.timing if options.by_hydraulics else None,
        "unsolved": len(deterministic.unsolved) if deterministic else None,
        "method": probabilistic.method if probabilistic else None,
        "sources": list(sources.ids),
        "min_pressure": pressure.required,
    }


def assets(
    register: Register,
    inherent: InherentVulnerability,
    deterministic: Deterministic | None,
    probabilistic: Probabilistic | None,
    contribution: Contribution,
    totals: Totals,
    reasons: list[str | None],
) -> pd.DataFrame:
    """Tabulate the register in the order of rank. The index holds each asset's row in it."""
    birnbaum_frequency = None
    if probabilistic and probabilistic.birnbaum_of_frequency is not None:
        birnbaum_frequency = probabilistic.birnbaum_of_frequency * YEAR
    by_row = table(
        id=register.ids,
        kind=register.kinds,
        rank=pd.arrays.IntegerArray(totals.rank, mask=np.isnan(totals.total)),
        total=totals.total,
        contribution=contribution.relative,
        inherent=inherent.events_per_year,
        deterministic=contribution.deterministic,
        probabilistic=contribution.probabilistic,
        unserved_share=deterministic.unserved_share if deterministic else None,
        pressure_lost=deterministic.pressure_lost if deterministic else None,
        critical_customers=deterministic.critical_customers if deterministic else None,
        failures_per_year=inherent.failures_per_year,
        attacks_per_year=inherent.attacks_per_year,
        weighted_todini=deterministic.weighted_todini if deterministic else None,
        deterministic_index=deterministic.index if deterministic else None,
        birnbaum=probabilistic.birnbaum if probabilistic else None,
        birnbaum_frequency=birnbaum_frequency,
        probabilistic_index=probabilistic.index if probabilistic else None,
        general_frequency=inherent.general_frequency,
        attempt_factor=inherent.attempt_factor,
        success_probability=inherent.success_probability,
        downtime=register.downtime,
        contribution_error=contribution.relative_error,
        absolute_total=totals.absolute,
        absolute_total_error=totals.absolute_error,
        status=deterministic.status if deterministic else None,
        reason=reasons,
    )
    return by_row.iloc[totals.order]


def stability(register: Register, ranks: Stability) -> pd.DataFrame:
    """Tabulate the range of ranks of the top assets."""
    return table(
        asset=register.names(ranks.rows),
        rank=np.arange(1, len(ranks.rows) + 1),
        best_rank=ranks.best_rank,
        worst_rank=ranks.worst_rank,
        share_in_top=ranks.share_in_top,
    )


def links(network: Network, failures: FailureData, assets: pd.DataFrame) -> pd.DataFrame:
    """Tabulate the links for the map. They are the first rows of the register."""
    of_links = assets.reindex(range(len(network.links)))
    return table(
        **columns.link_columns(network),
        failure_probability=failures.links,
        **_map_columns(of_links),
    )


def nodes(
    network: Network, snapshot: Snapshot, sources: Sources, register: Register, assets: pd.DataFrame
) -> pd.DataFrame:
    """Tabulate the nodes for the map. One that is no asset has no figures."""
    no_row = -1
    row_of_component = np.full(len(network.ids), no_row)
    row_of_component[register.components] = np.arange(len(register.components))
    of_nodes = assets.reindex(row_of_component[len(network.links) :])
    return table(**columns.node_columns(network, snapshot, sources), **_map_columns(of_nodes))


def _map_columns(assets: pd.DataFrame) -> dict[str, pd.Series]:
    """Take the columns of the register that links and nodes repeat."""
    names = ("rank", "total", "contribution", "inherent", "absolute_total", "absolute_total_error")
    return {name: assets[name].reset_index(drop=True) for name in names}
