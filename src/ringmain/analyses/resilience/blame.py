"""Shares out the scenarios that are not resilient among the assets that fail in them.

A scenario is shared equally among the limits that it breaks. Each of those parts goes to the failed
assets in proportion to the performance that each loses alone, to their times, or to their costs.
So all blame adds up to one less the resilience.

The cost is one more hydraulic solution for each asset in a scenario of too low a performance.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ringmain.analyses.resilience.estimates import Repairs
from ringmain.analyses.resilience.limits import Limits
from ringmain.analyses.resilience.outcomes import Outcomes
from ringmain.analyses.resilience.performance import Performance, worth_failing_alone
from ringmain.core.arrays import Floats, Words
from ringmain.study.intact import IntactState
from ringmain.study.notes import Notes


class Blame(NamedTuple):
    """By component: its part of the scenarios that break each limit, as a share of the solved."""

    performance: Floats
    time: Floats
    cost: Floats

    @property
    def total(self) -> Floats:
        """The blame of each component for all three limits."""
        return self.performance + self.time + self.cost

    @property
    def main_limit(self) -> Words:
        """The name of the limit that most of each component's blame is for."""
        largest = np.argmax(self, axis=0)
        return np.asarray(np.take(self._fields, largest))


def assign_blame(
    matrix: csr_array,
    outcomes: Outcomes,
    limits: Limits,
    repairs: Repairs,
    performance: Performance,
    state: IntactState,
    notes: Notes,
) -> Blame:
    """Find the blame of every component in the scenario `matrix`."""
    broken = limits.broken(outcomes)
    limits_broken = np.maximum(np.sum(broken, axis=0), 1)
    solved = max(outcomes.solved.sum(), 1)
    for_performance = broken.performance / limits_broken / solved
    for_time = broken.time / limits_broken / solved
    for_cost = broken.cost / limits_broken / solved

    suspects = np.flatnonzero(broken.performance @ matrix)
    stakes = _shared_equally(for_performance, matrix)
    suspects = worth_failing_alone(suspects, stakes, state, notes)
    lost = performance.undamaged - performance.of_each_alone(suspects)
    loss_alone = np.zeros(matrix.shape[1])
    loss_alone[suspects] = np.nan_to_num(lost).clip(0)

    return Blame(
        performance=_shared_by(for_performance, csr_array(matrix * loss_alone), matrix),
        time=_shared_by(for_time, repairs.times, matrix),
        cost=_shared_by(for_cost, repairs.costs, matrix),
    )


def _shared_by(parts: Floats, amounts: csr_array, matrix: csr_array) -> Floats:
    """Share each scenario's part among its failed assets, and add up what each component gets.

    They get it in proportion to their `amounts`, or equally where none of them has any.
    """
    total = amounts.sum(axis=1)
    in_proportion = (parts / np.where(total > 0, total, np.inf)) @ amounts
    equally = _shared_equally(np.where(total == 0, parts, 0), matrix)
    return np.asarray(in_proportion + equally)


def _shared_equally(parts: Floats, matrix: csr_array) -> Floats:
    failures = np.maximum(matrix.sum(axis=1), 1)
    return np.asarray((parts / failures) @ matrix)
