"""The demand that is served in many drawn scenarios, and how sure its mean is."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.graph.sampling import mean_error
from ringmain.model.states import States
from ringmain.study.hydraulics import HydraulicStudy

# Solves some scenarios, and returns any further columns for them
Solve = Callable[[Sequence[int]], tuple[States, dict[str, Floats]]]


class Service(NamedTuple):
    delivered: Floats  # by scenario; NaN if it was not solved
    columns: dict[str, Floats]
    lost: Floats  # by node: the mean share of its demand that it does not get; NaN if it has none
    lost_error: Floats


def serve(study: HydraulicStudy, scenarios: int, solve: Solve, label: str) -> Service:
    customers = np.flatnonzero(study.demand > 0)
    demand = study.demand[customers]

    def score(numbers: Sequence[int]) -> tuple[dict[str, Floats], Floats]:
        states, columns = solve(numbers)
        delivered = states.outflow[:, customers].clip(0, demand)
        lost = 1 - delivered[states.solved] / demand
        columns["delivered"] = np.where(states.solved, delivered.sum(axis=1), np.nan)
        return columns, np.array([lost.sum(axis=0), np.einsum("sn,sn->n", lost, lost)])

    def add(
        state: tuple[list[dict[str, Floats]], Floats], found: tuple[dict[str, Floats], Floats]
    ) -> None:
        state[0].append(found[0])
        state[1][:] += found[1]

    empty = list[dict[str, Floats]](), np.zeros((2, len(customers)))
    parts, sums = study.fold(range(scenarios), score, empty, add, label, steps=4)
    joined = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    delivered, by_node = joined.pop("delivered"), np.full((2, len(study.demand)), np.nan)
    if solved := int(np.sum(~np.isnan(delivered))):
        by_node[:, customers] = (
            np.round(sums[0] / solved, 12),
            mean_error(sums[0], sums[1], solved, 1.0),
        )
    return Service(delivered, joined, *by_node)


def mean_and_error(values: Floats, most: float = 1.0) -> tuple[float, float]:
    """Of the known values, with the reach of a 95 % interval. An undrawn one could lie `most` away."""
    known = values[~np.isnan(values)]
    if not len(known):
        return np.nan, np.nan
    return float(known.mean()), float(mean_error(known.sum(), known @ known, len(known), most))
