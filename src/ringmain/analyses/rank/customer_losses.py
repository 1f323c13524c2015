"""Compares damaged states with intact ones, by the pressure and the water that customers lose.

A comparison is one row of a matrix of losses, so that a mean over time is a matrix product. The
constants below name its columns.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.model.network import Network
from ringmain.model.states import States
from ringmain.runtime.kernels import Records, kernel, record_type, records
from ringmain.study.inputs import Inputs

PRESSURE_LOST = 0
"""The share of pressure lost, weighted by demand and by node weight."""

WEIGHTED_UNSERVED = 1
"""The share of demand lost, weighted by node weight."""

UNSERVED = 2
"""The plain share of demand lost."""

_FIRST_CRITICAL = 3
CRITICAL_AFFECTED = slice(_FIRST_CRITICAL, -1)
"""A column for each critical customer: 1 if it is affected, else 0."""

RISE_OF_INVERSE = -1
"""The rise of Eq. 7, which follows from `PRESSURE_LOST`. The kernel leaves it to its caller."""

_CUSTOMER = record_type(node="u4", weight="f8", elevation="f8", critical="i4")
_NOT_CRITICAL = -1
_HEAD_NOISE = 1e-3  # m


class Customers(NamedTuple):
    """The nodes that ever have a demand, and the critical ones."""

    nodes: Ints
    records: Records
    """For each: its node, weight and elevation, and its index in `critical_ids` or else -1."""

    critical_ids: list[str]

    @property
    def loss_columns(self) -> int:
        """The number of columns in a matrix of losses."""
        return _FIRST_CRITICAL + len(self.critical_ids) + 1


class IntactService(NamedTuple):
    """What the intact network gives, in a row for each time step and a column for each customer."""

    times: Ints
    demand: Floats
    pressure: Floats
    """0 where it is negative, or where the node is cut off."""

    delivered: Floats


def find_customers(inputs: Inputs) -> Customers:
    """List the customers, with weights whose mean over junctions is 1: the paper's n times w."""
    network = inputs.network
    weights = inputs.assets.node_weights()
    mean_weight = weights[network.nodes.kind == "junction"].mean()
    if mean_weight != 0:
        weights /= mean_weight

    critical = np.array(sorted(inputs.assets.critical), np.int64)
    with_demand = network.demands.node[network.demands.base != 0]
    nodes = np.union1d(with_demand, critical)
    is_critical = np.isin(nodes, critical)
    table = records(
        _CUSTOMER,
        node=nodes,
        weight=weights[nodes],
        elevation=network.nodes.elevation[nodes],
        critical=np.where(is_critical, np.searchsorted(critical, nodes), _NOT_CRITICAL),
    )
    return Customers(nodes, table, [network.nodes.ids[node] for node in critical])


def intact_service(
    network: Network, customers: Customers, history: Iterable[States]
) -> IntactService:
    """Keep what customers get in the states of the intact network, which come in batches."""
    nodes = customers.nodes
    times = []
    demands = []
    pressures = []
    deliveries = []
    for states in history:
        demand = np.array([network.demand_at(time)[nodes] for time in states.time.tolist()])
        pressure = states.head[:, nodes] - customers.records["elevation"]
        times.append(states.time)
        demands.append(demand.clip(0))
        pressures.append(np.fmax(pressure, 0))
        deliveries.append(states.outflow[:, nodes].clip(0))

    def joined(batches: list[Floats]) -> Floats:
        """Give the kernel one memory layout, so that it is compiled once."""
        return np.ascontiguousarray(np.concatenate(batches))

    return IntactService(
        times=np.concatenate(times),
        demand=joined(demands),
        pressure=joined(pressures),
        delivered=joined(deliveries),
    )


@kernel
def measure_losses(
    customers: Records,
    intact: IntactService,
    intact_steps: Ints,
    damaged_rows: Ints,
    head: Floats,
    outflow: Floats,
    losses: Floats,
    noise: float,
    noticeable: float,
) -> None:
    """Fill row i of `losses` by comparing state `damaged_rows[i]` with step `intact_steps[i]`.

    `head` and `outflow` are by damaged state and node, and the head is NaN at a node that is cut
    off. A customer that loses no more than the share `noise` of its demand loses nothing. A
    critical one is affected if it is cut off, or loses over the share `noticeable`.

    Each figure is a share, and a customer's gain counts as 0. The cost is one pass over the
    customers for each row.
    """
    for i in range(len(damaged_rows)):
        row = damaged_rows[i]
        step = intact_steps[i]
        weighted_pressure = 0.0
        weighted_drop = 0.0
        weighted_demand = 0.0
        weighted_shortfall = 0.0
        total_demand = 0.0
        total_shortfall = 0.0
        for k in range(len(customers)):
            customer = customers[k]
            demand = intact.demand[step, k]
            before = intact.pressure[step, k]
            after = head[row, customer.node] - customer.elevation
            is_cut_off = np.isnan(after)
            drop = before if is_cut_off else before - max(after, 0.0)
            shortfall = intact.delivered[step, k] - outflow[row, customer.node]

            weighted_pressure += customer.weight * demand * before
            weighted_demand += customer.weight * demand
            total_demand += demand
            if drop > _HEAD_NOISE:
                weighted_drop += customer.weight * demand * drop
            if demand > 0 and shortfall > noise * demand:
                weighted_shortfall += customer.weight * shortfall
                total_shortfall += shortfall
            if customer.critical != _NOT_CRITICAL:
                loses_pressure = is_cut_off and before > 0
                loses_water = demand > 0 and shortfall > noticeable * demand
                losses[i, _FIRST_CRITICAL + customer.critical] = loses_pressure or loses_water

        losses[i, PRESSURE_LOST] = weighted_drop / weighted_pressure if weighted_pressure else 0.0
        losses[i, WEIGHTED_UNSERVED] = (
            weighted_shortfall / weighted_demand if weighted_demand else 0.0
        )
        losses[i, UNSERVED] = total_shortfall / total_demand if total_demand else 0.0
