"""The surrogate measures of STOP-IT Table 1, for many states at once."""

from __future__ import annotations

import math

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.model.network import Network
from ringmain.model.states import States
from ringmain.runtime.kernels import kernel, step
from ringmain.study.power import share_of_spare, supplied_power


def uniformity(network: Network) -> Floats:
    """Prasad and Park's: the mean diameter of the pipes at a node over their largest; 1 where there are none."""
    links, size, pipe = network.links, len(network.nodes), network.links.kind == "pipe"
    ends, diameter = np.append(links.start[pipe], links.end[pipe]), np.tile(links.diameter[pipe], 2)
    largest = np.zeros(size)
    np.maximum.at(largest, ends, diameter)
    most = largest * np.bincount(ends, minlength=size)
    return np.divide(np.bincount(ends, diameter, size), most, out=np.ones(size), where=most > 0)


class Surrogates:
    """Power is counted as it is delivered, and required as it is demanded."""

    def __init__(
        self, network: Network, demand: Floats, min_pressure: float, weights: Floats, diameter_uniformity: Floats, *,
        with_tanks: bool,
    ) -> None:  # fmt: skip
        self._network, self._with_tanks = network, with_tanks
        self._customers = customers = np.flatnonzero(demand > 0)
        self._least_head = network.nodes.elevation[customers] + min_pressure
        self._demand = demand[customers]
        junction = network.nodes.kind == "junction"
        weights = weights / (weights[junction].mean() if weights[junction].any() else np.nan)
        self._factors = np.array(
            [np.ones(len(customers)), weights[customers], diameter_uniformity[customers]]
        )
        self._required = self._factors @ (self._demand * self._least_head)

    def of(self, states: States) -> dict[str, Floats]:
        head, delivered = states.head[:, self._customers], states.outflow[:, self._customers]
        power = np.where(np.isnan(head), 0, head) * delivered
        plain, weighted, uniform = (
            np.einsum("kn,sn->ks", self._factors, power) - self._required[:, None]
        )
        required = self._required if len(self._customers) else np.full(3, np.nan)
        supplied = [
            supplied_power(self._network, states, with_tanks=tanks) for tanks in (False, True)
        ]
        todini = [share_of_spare(plain, source, required[0]) for source in supplied]
        entropy, of_routes = self._entropy(states.flow)
        total = self._demand.sum() or np.nan
        return {
            "todini": todini[0],
            "todini_with_tanks": todini[1],
            "weighted_todini": share_of_spare(weighted, supplied[self._with_tanks], required[1]),
            "network_resilience": share_of_spare(uniform, supplied[self._with_tanks], required[0]),
            "modified_resilience": 100 * plain / (required[0] if required[0] > 0 else np.nan),
            "head_surplus": np.einsum("sn,n->s", np.fmax(head - self._least_head, 0), self._demand)
            / total,
            "flow_entropy": entropy,
            "mixed_surrogate": (todini[self._with_tanks] - np.expm1(-of_routes)) / 2,
            "served_fraction": np.fmin(delivered.sum(axis=1) / total, 1),
        }

    def _entropy(self, flow: Floats) -> tuple[Floats, Floats]:
        """Tanyimboh's flow entropy (STOP-IT Eq. 2), and the part of it that a branched network would not have."""
        links = self._network.links
        total, of_routes, of_uses = _entropy_sums(
            links.start, links.end, len(self._network.nodes), flow
        )
        total[total < 1e-9] = np.nan
        of_routes = np.maximum(of_routes / total, 0)
        return np.log(total) - of_uses / total + of_routes, of_routes


@kernel
def _entropy_sums(start: Ints, end: Ints, nodes: int, flow: Floats) -> Floats:
    """By state: the supply; x log x over the flows through nodes, less those into them; and over the uses."""
    sums = np.zeros((3, len(flow)))
    for state in range(len(flow)):
        leaving, drawn, supply, of_routes, of_uses = np.zeros(nodes), np.zeros(nodes), 0.0, 0.0, 0.0
        for link in range(len(start)):
            carried = flow[state, link]
            leaving[start[link] if carried > 0 else end[link]] += abs(carried)
            drawn[start[link]] -= carried
            drawn[end[link]] += carried
            of_routes -= _x_log_x(abs(carried))
        for node in range(nodes):
            own = _x_log_x(abs(drawn[node]))
            of_routes += _x_log_x(leaving[node] + max(drawn[node], 0.0))
            if drawn[node] < 0:
                supply, of_routes = supply - drawn[node], of_routes - own
            else:
                of_uses += own
        sums[0, state], sums[1, state], sums[2, state] = supply, of_routes, of_uses
    return sums


@step
def _x_log_x(flow: float) -> float:
    return flow * math.log(flow) if flow > 0 else 0.0
