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
from ringmain.analyses.resilience.performance import Performance
from ringmain.core.arrays import Floats, Ints, Strings
from ringmain.study.intact import IntactState
from ringmain.study.notes import Notes

_MOST_ALONE = 20_000  # assets that are failed one at a time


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
    def main_limit(self) -> Strings:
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
    suspects = _worth_failing_alone(suspects, stakes, state, notes)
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


def _worth_failing_alone(suspects: Ints, stakes: Floats, state: IntactState, notes: Notes) -> Ints:
    """Limit the components that are failed one at a time, as a whole city needs.

    If there are too many `suspects`, those are kept that have the largest product of their stake
    and their flow in the intact network. `stakes` are by component.
    """
    if len(suspects) <= _MOST_ALONE:
        return suspects
    notes.notices.append(
        f"Of the {len(suspects):,} assets in scenarios of low performance, only the "
        f"{_MOST_ALONE:,} with the most flow and the fewest companions were failed alone, "
        "to share out the blame for it."
    )
    flow = np.abs(np.append(state.flow, state.outflow))
    priority = (stakes * flow)[suspects]
    first = np.argsort(-priority, kind="stable")[:_MOST_ALONE]
    return np.sort(suspects[first])
