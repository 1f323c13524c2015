"""The probability that the links can carry every demand, and its curve against their capacity.

State-space decomposition bounds it rigorously, and is exact for a few dozen links. Otherwise
stratified sampling gives an estimate too, and the more precise of the two is taken.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ringmain.analyses.supply.capacities import LinkCapacities
from ringmain.analyses.supply.options import SupplyOptions
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.graph.stratified_sampling import StratifiedEstimate, estimate
from ringmain.graph.sufficiency import Bounds, CapacitatedNetwork
from ringmain.graph.supply_graph import SupplyGraph
from ringmain.runtime.parallel import parallel_map
from ringmain.study.notes import Notes

_STEPS_PER_BUDGET = 1e6

# The curve multiplies the capacity factor by these; by the second set if the intact network is
# short. It needs few digits, so each point gets a looser tolerance and a share of the work.
_MULTIPLES = (0.5, 0.75, 0.9, 1.0, 1.1, 1.25, 1.5, 2.0)
_MULTIPLES_WHEN_SHORT = (1.0, 1.25, 1.5, 2.0, 3.0, 5.0, 7.0, 10.0)
_CURVE_TOLERANCE = 1e-6
_CURVE_STEPS_PER_BUDGET = 5e4


@dataclass(frozen=True, eq=False)
class FlowProblem:
    """Demands to be met over a graph whose capacities can be scaled."""

    graph: SupplyGraph
    """Every node with a demand has a path to a source."""

    usable: Bools
    """By link of the network: whether the graph has it."""

    capacities: LinkCapacities
    demand: Floats
    """By node. A source gives any flow, unless it is an inflow, whose demand is negative."""

    workers: int | None

    def at(self, capacity_factor: float) -> CapacitatedNetwork:
        """Build the flow network at a capacity factor. A valve's setting holds forwards only."""
        forwards = self.capacities.scaled(capacity_factor)[self.usable]
        is_setting = self.capacities.origin[self.usable] == "valve setting"
        backwards = np.where(is_setting, np.inf, forwards)
        most_from_source = np.where(self.demand < 0, -self.demand, np.inf)
        return CapacitatedNetwork(self.graph, forwards, most_from_source, backwards, self.workers)


class Sufficiency(NamedTuple):
    """The probability of sufficient supply."""

    value: float
    error: float
    method: str
    """Exact, bounded or sampled."""

    bounds: Bounds
    sampled_estimate: float | None = None
    """None if the value is exact."""

    sampled_error: float | None = None


class CurvePoint(NamedTuple):
    """The bounds on the probability at one capacity factor."""

    capacity_factor: float
    bounds: Bounds


def solve_sufficiency(
    graph: SupplyGraph, flow_network: CapacitatedNetwork, options: SupplyOptions, notes: Notes
) -> Sufficiency:
    """Take the middle of the bounds, unless sampling is more precise."""
    bounds = flow_network.bounds(options.tolerance, round(options.budget * _STEPS_PER_BUDGET))
    middle = (bounds.lower + bounds.upper) / 2
    gap = bounds.upper - bounds.lower
    if bounds.exact:
        notes.assumptions.append(
            "The probability of sufficient supply is exact, by state-space decomposition."
        )
        return Sufficiency(middle, gap / 2, "exact", bounds)

    conditional = _estimate_given_no_fatal_failure(graph, flow_network, options)
    sampled = flow_network.none_fatal * conditional.value
    sampled_error = flow_network.none_fatal * conditional.error
    notes.assumptions.append(
        f"State-space decomposition leaves a gap of {words.number(gap, 2)} between its rigorous "
        "bounds; --budget narrows it. The sampled estimate tries every state with up to "
        f"{words.count(conditional.listed_order, 'failure')}, and draws {options.samples:,} with "
        f"more, with seed {options.seed}."
    )
    if conditional.sampled and sampled_error < gap / 2:
        within_bounds = min(max(sampled, bounds.lower), bounds.upper)
        return Sufficiency(within_bounds, sampled_error, "sampled", bounds, sampled, sampled_error)
    return Sufficiency(middle, gap / 2, "bounded", bounds, sampled, sampled_error)


def capacity_curve(
    problem: FlowProblem, known: Bounds, options: SupplyOptions, *, is_short: bool
) -> list[CurvePoint]:
    """Bound the probability at other capacity factors than the options', whose bounds are `known`.

    If the intact network `is_short` of demand, only larger factors are of interest.
    """
    multiples = _MULTIPLES_WHEN_SHORT if is_short else _MULTIPLES
    tolerance = max(options.tolerance, _CURVE_TOLERANCE)
    steps = round(options.budget * _CURVE_STEPS_PER_BUDGET)

    def bounds_at(multiple: float) -> Bounds:
        if multiple == 1:
            return known
        return problem.at(multiple * options.capacity_factor).bounds(tolerance, steps)

    label = "Varying the capacities"
    all_bounds = parallel_map(bounds_at, multiples, workers=options.workers, label=label)
    return [
        CurvePoint(multiple * options.capacity_factor, bounds)
        for multiple, bounds in zip(multiples, all_bounds, strict=True)
    ]


def _estimate_given_no_fatal_failure(
    graph: SupplyGraph, flow_network: CapacitatedNetwork, options: SupplyOptions
) -> StratifiedEstimate:
    """Sample among the components whose failure alone causes no shortfall."""
    candidates = flow_network.candidates

    def suffices(states: Sequence[Ints]) -> Floats:
        failed = [candidates[state] for state in states]
        return flow_network.suffices(failed).astype(float)

    failure = flow_network.failure[candidates]
    keys = graph.random_keys()[candidates]
    return estimate(suffices, failure, keys, options.samples, options.seed)
