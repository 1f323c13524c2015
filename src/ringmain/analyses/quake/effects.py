"""What one earthquake does to the network as a whole: by metrics, by paths and by hydraulics."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from ringmain.analyses.quake.metrics import Metrics, MetricValues
from ringmain.analyses.quake.scenarios import SolvedScenarios
from ringmain.core.arrays import Floats
from ringmain.graph.supply_graph import Reachability
from ringmain.study.earthquake.shaking import Shaking
from ringmain.study.intact import IntactState
from ringmain.study.paths import Paths
from ringmain.study.served_demand import sampled_mean
from ringmain.study.snapshot import Snapshot

Flow = TypeVar("Flow", float, Floats)

_QUANTILES = (0.05, 0.95)


@dataclass(frozen=True, eq=False)
class Effects:
    """The figures that the given earthquake and each point of the curves have alike."""

    shaking: Shaking
    metrics: MetricValues
    reachability: Reachability
    connected_fraction: float
    """The mean share of demand that has an undamaged path to a source."""

    connected_fraction_error: float
    delivered: Floats
    """By scenario; NaN if it was not solved. It is empty if no scenarios were drawn."""

    served_fraction: float
    """The mean share of demand that is delivered in the solved scenarios; NaN without any."""

    served_fraction_error: float

    @property
    def unsolved(self) -> int:
        """The number of scenarios without a solution."""
        return int(np.isnan(self.delivered).sum())


class ServiceDetails(NamedTuple):
    """Further figures of the given earthquake's scenarios. One that is not known is NaN."""

    intact_served_fraction: float = np.nan
    served_fraction_low: float = np.nan
    served_fraction_high: float = np.nan
    discharge: float = np.nan
    discharge_error: float = np.nan


def measure_effects(
    snapshot: Snapshot,
    paths: Paths,
    metrics: Metrics,
    shaking: Shaking,
    reachability: Reachability,
    delivered: Floats,
) -> Effects:
    """Reduce the solutions of paths and hydraulics for one earthquake to shares of demand."""
    connected_demand = float(snapshot.required @ paths.reached) - reachability.unserved
    served = sampled_mean(share_of_demand(delivered, snapshot))
    return Effects(
        shaking=shaking,
        metrics=metrics.evaluate(shaking.failure_probability()),
        reachability=reachability,
        connected_fraction=np.clip(share_of_demand(connected_demand, snapshot), 0, 1),
        connected_fraction_error=share_of_demand(reachability.unserved_error, snapshot),
        delivered=delivered,
        served_fraction=np.minimum(served.value, 1),
        served_fraction_error=served.error,
    )


def service_details(
    snapshot: Snapshot, state: IntactState, scenarios: SolvedScenarios
) -> ServiceDetails:
    """Find the service when intact, its range among the scenarios, and the mean discharge."""
    intact = share_of_demand(state.outflow[snapshot.has_demand].sum(), snapshot)
    delivered = scenarios.service.delivered
    solved = delivered[~np.isnan(delivered)]
    if not len(solved):
        return ServiceDetails(intact)
    low, high = share_of_demand(np.quantile(solved, _QUANTILES), snapshot)
    discharge = scenarios.damage.discharge
    if discharge is None:
        return ServiceDetails(intact, low, high)
    mean = sampled_mean(discharge, most=float(np.nanmax(discharge)))
    return ServiceDetails(intact, low, high, mean.value, mean.error)


def share_of_demand(flow: Flow, snapshot: Snapshot) -> Flow:
    """Divide by the total demand. If there is none, every share is NaN."""
    if snapshot.total_demand == 0:
        return flow * np.nan
    return flow / snapshot.total_demand
