"""The surrogate measures of resilience in STOP-IT Table 1, for many states at once."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ringmain.analyses.indices.entropy import flow_entropy
from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.model.network import Network
from ringmain.model.states import States
from ringmain.study.closures import each_link_alone
from ringmain.study.hydraulics import Hydraulics
from ringmain.study.power import share_of_spare, supplied_power
from ringmain.study.pressure import ServicePressure
from ringmain.study.snapshot import Snapshot


class Surrogates(NamedTuple):
    """Each measure by state, under the name of its column. NaN where it is undefined."""

    todini: Floats
    todini_with_tanks: Floats
    weighted_todini: Floats
    network_resilience: Floats
    modified_resilience: Floats
    head_surplus: Floats
    flow_entropy: Floats
    mixed_surrogate: Floats
    served_fraction: Floats


class Outages(NamedTuple):
    """The measures with each link out in turn; NaN where that state is not solved."""

    solved: Bools
    surrogates: Surrogates


def uniformity(network: Network) -> Floats:
    """Compute Prasad and Park's uniformity: a node's mean pipe diameter over its largest, or 1."""
    links = network.links
    size = len(network.nodes)
    is_pipe = links.kind == "pipe"
    ends = np.append(links.start[is_pipe], links.end[is_pipe])
    diameter = np.tile(links.diameter[is_pipe], 2)
    largest = np.zeros(size)
    np.maximum.at(largest, ends, diameter)
    if_all_largest = largest * np.bincount(ends, minlength=size)
    summed = np.bincount(ends, diameter, size)
    return np.divide(summed, if_all_largest, out=np.ones(size), where=if_all_largest > 0)


class SurrogateMeasures:
    """Measures states of one network. Power counts as it is delivered, and is required as demanded.

    `with_tanks` says whether the relatives of Todini's index count the power of tanks.
    """

    def __init__(
        self,
        network: Network,
        snapshot: Snapshot,
        pressure: ServicePressure,
        weights: Floats,
        *,
        with_tanks: bool,
    ) -> None:
        customers = np.flatnonzero(snapshot.has_demand)
        self._network = network
        self._with_tanks = with_tanks
        self._customers = customers
        self._demand = snapshot.demand[customers]
        self._required_head = network.nodes.elevation[customers] + pressure.required

        is_junction = network.nodes.kind == "junction"
        mean_weight = weights[is_junction].mean() if is_junction.any() else np.nan
        # Three ways to weigh the customers: alike, by their weights, and by uniformity
        self._weighings = np.array(
            [
                np.ones(len(customers)),
                (weights / mean_weight)[customers],
                uniformity(network)[customers],
            ]
        )
        self._required_power = self._weighings @ (self._demand * self._required_head)
        if not len(customers):
            self._required_power[:] = np.nan

    def of(self, states: States) -> Surrogates:
        """Compute every measure of each state."""
        head = states.head[:, self._customers]
        delivered = states.outflow[:, self._customers]
        power = np.where(np.isnan(head), 0, head) * delivered
        surpluses = np.einsum("kn,sn->ks", self._weighings, power) - self._required_power[:, None]
        surplus, weighted_surplus, uniform_surplus = surpluses
        required, weighted_required, _ = self._required_power

        without_tanks = supplied_power(self._network, states, with_tanks=False)
        with_tanks = supplied_power(self._network, states, with_tanks=True)
        supplied = with_tanks if self._with_tanks else without_tanks

        entropy = flow_entropy(self._network, states.flow)
        variety_of_routes = -np.expm1(-entropy.of_routes)
        total_demand = self._demand.sum() if len(self._customers) else np.nan
        spare_head = np.fmax(head - self._required_head, 0)
        return Surrogates(
            todini=share_of_spare(surplus, without_tanks, required),
            todini_with_tanks=share_of_spare(surplus, with_tanks, required),
            weighted_todini=share_of_spare(weighted_surplus, supplied, weighted_required),
            network_resilience=share_of_spare(uniform_surplus, supplied, required),
            modified_resilience=100 * surplus / (required if required > 0 else np.nan),
            head_surplus=np.einsum("sn,n->s", spare_head, self._demand) / total_demand,
            flow_entropy=entropy.total,
            mixed_surrogate=(share_of_spare(surplus, supplied, required) + variety_of_routes) / 2,
            served_fraction=np.fmin(delivered.sum(axis=1) / total_demand, 1),
        )


def with_each_link_out(hydraulics: Hydraulics, measures: SurrogateMeasures) -> Outages:
    """Solve and measure the outage of every link."""

    def score(outages: Sequence[Ints]) -> Outages:
        states = hydraulics.engine.snapshots(outages, flows=True)
        for values in (states.head, states.outflow, states.flow):
            values[~states.solved] = 0  # whatever the solver left there could overflow
        known = [np.where(states.solved, values, np.nan) for values in measures.of(states)]
        return Outages(states.solved, Surrogates(*known))

    every_link = each_link_alone(hydraulics.network)
    batches = hydraulics.sweep(every_link, score, "Failing links", states_each=4)
    solved = np.concatenate([batch.solved for batch in batches])
    by_measure = np.hstack([batch.surrogates for batch in batches])
    return Outages(solved, Surrogates(*by_measure))
