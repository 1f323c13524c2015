"""The demand that is served in many scenarios, and how precise its mean is."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.graph.sampling import mean_error
from ringmain.model.states import States
from ringmain.study.hydraulics import Hydraulics
from ringmain.study.snapshot import Snapshot

Details = TypeVar("Details")

_STATES_EACH = 4  # a scenario with many failures costs about as much as this many single outages


class Service(NamedTuple):
    """What the customers get in the scenarios."""

    delivered: Floats
    """By scenario: the total flow to the customers; NaN if it was not solved."""

    lost: Floats
    """By node: the mean share of its demand that it does not get; NaN if it has no demand."""

    lost_error: Floats
    """By node: the reach of a 95 % interval around that mean."""


class Mean(NamedTuple):
    """A sampled mean, and the reach of its 95 % interval."""

    value: float
    error: float


class _Tally(NamedTuple, Generic[Details]):
    """The running total of one or more batches. A checkpoint can store a named tuple."""

    delivered: list[Floats]
    details: list[Details]
    lost_sum: Floats
    """By customer: the sum, over the solved scenarios, of the share of its demand that it loses."""

    lost_squares: Floats

    def add(self, other: _Tally[Details]) -> None:
        self.delivered.extend(other.delivered)
        self.details.extend(other.details)
        self.lost_sum[:] += other.lost_sum
        self.lost_squares[:] += other.lost_squares


def solve_scenarios(
    hydraulics: Hydraulics,
    snapshot: Snapshot,
    count: int,
    solve: Callable[[Sequence[int]], tuple[States, Details]],
    label: str,
) -> tuple[Service, list[Details]]:
    """Solve `count` scenarios in parallel batches, and add up what the customers get.

    Only sums are kept for each node, so the memory grows with the scenarios plus the nodes, and
    not with their product.

    Args:
        solve: Takes the consecutive numbers of a batch's scenarios. It returns their states, and
            any details that the caller wants kept, as arrays or a named tuple of arrays.
        label: What the progress bar calls the work.

    Returns:
        The service, and the details of each batch in order.
    """
    customers = np.flatnonzero(snapshot.has_demand)
    demand = snapshot.demand[customers]

    def score(numbers: Sequence[int]) -> _Tally[Details]:
        states, details = solve(numbers)
        delivered = states.outflow[:, customers].clip(0, demand)
        lost = 1 - delivered[states.solved] / demand
        return _Tally(
            delivered=[np.where(states.solved, delivered.sum(axis=1), np.nan)],
            details=[details],
            lost_sum=lost.sum(axis=0),
            lost_squares=np.einsum("sn,sn->n", lost, lost),
        )

    empty: _Tally[Details] = _Tally([], [], np.zeros(len(customers)), np.zeros(len(customers)))
    total = hydraulics.fold(range(count), score, empty, _Tally.add, label, states_each=_STATES_EACH)

    delivered = np.concatenate(total.delivered)
    solved = int(np.sum(~np.isnan(delivered)))
    lost = np.full(len(snapshot.demand), np.nan)
    lost_error = np.full(len(snapshot.demand), np.nan)
    if solved:
        lost[customers] = np.round(total.lost_sum / solved, 12)
        lost_error[customers] = mean_error(total.lost_sum, total.lost_squares, solved, 1.0)
    return Service(delivered, lost, lost_error), total.details


def sampled_mean(values: Floats, most: float = 1.0) -> Mean:
    """Average the values that are not NaN. If there are none, the mean and its error are NaN.

    The interval allows for a value that was never drawn, and that lies as far as `most` away.
    """
    known = values[~np.isnan(values)]
    if not len(known):
        return Mean(np.nan, np.nan)
    error = mean_error(known.sum(), known @ known, len(known), most)
    return Mean(float(known.mean()), float(error))
