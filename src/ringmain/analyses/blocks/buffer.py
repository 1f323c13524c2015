"""What a buffer saves: by STOP-IT's Eq. 20 to 24, and cut set by cut set.

Repair times are exponential, and the buffer is full when a failure begins. So a repair at the rate
r outlasts storage for the time t with the chance exp(-r t).

The paper weighs that chance over the components upstream (Eq. 23), and applies it to the failures
that begin while no downstream cut set is out (Eq. 21 and 22). Cut set by cut set, each set begins
at its own frequency and lasts until its first repair, and the buffer is no help against one that
stops the downstream diagram. That holds for rare failures.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from ringmain.analyses.blocks.cut_sets import MOST_CUT_SETS, CutSets, Members
from ringmain.analyses.blocks.inputs import BlockInputs
from ringmain.core.arrays import Floats, Ints
from ringmain.core.errors import InputError
from ringmain.core.units import HOUR, YEAR
from ringmain.diagrams.cut_set_bound import CutSetBound
from ringmain.diagrams.exact import ExactSolver
from ringmain.model.distributions import Distribution
from ringmain.study.notes import Notes

# Eq. 20 passes over all cut sets for each downstream one, and a pass has a fixed cost too.
_MOST_PAIRS = 200_000_000
_FIXED_COST_IN_PAIRS = 1000

_SHORTEST_REPAIR = 1e-9  # s
_CURVE_STEPS = 16
_CURVE_REACH = 1.4  # times the typical repair


class Losses(NamedTuple):
    """How often customers lose water in spite of the buffer."""

    empty_probability: float
    """The chance that a repair outlasts it (Eq. 23)."""

    by_paper_per_year: float
    """Eq. 22 and 24."""

    by_cut_set_per_year: float


@dataclass(frozen=True, eq=False)
class Buffer:
    """The failures of a system, as a buffer meets them. Frequencies are by the second.

    Most components and cut sets share their rate of repair, so they are summed by that rate.
    """

    frequency: float
    """Of all failures (Eq. 19)."""

    while_downstream_failed: float
    """The part of it that begins while a downstream cut set is out (Eq. 20)."""

    uncovered_frequency: float
    """Of the cut sets that stop the downstream diagram too."""

    repair_rates: Floats
    """The distinct ones."""

    weights: Floats
    """By rate of repair: the weights I q of Eq. 23, summed over the components upstream."""

    covered_frequency: Floats
    """By rate of repair: that of the cut sets against which the buffer helps."""

    @property
    def while_downstream_works(self) -> float:
        """The frequency of the failures that Eq. 20 leaves (Eq. 21)."""
        return self.frequency - self.while_downstream_failed

    def losses(self, storage: Distribution) -> Losses:
        """Average the losses over the time that the buffer lasts."""
        return self._losses_given(storage.mean_of(self._chance_to_outlast))

    def curve(self, storage: Distribution | None) -> dict[float, Losses]:
        """Return the losses by storage time, in round steps past `storage` and a typical repair."""
        typical_repair = self._weighted_mean(1 / self.repair_rates, default=HOUR)
        longest = _CURVE_REACH * typical_repair
        if storage is not None:
            longest = max(longest, *storage.times)
        times = np.arange(_CURVE_STEPS + 1) * _round_step(longest / HOUR) * HOUR
        return {time: self._losses_given(self._chance_to_outlast(time)) for time in times.tolist()}

    def _chance_to_outlast(self, storage_time: float) -> Floats:
        """For each rate of repair, return the chance that the repair takes longer."""
        return np.asarray(np.exp(-storage_time * self.repair_rates))

    def _losses_given(self, chance_to_outlast: Floats) -> Losses:
        empty = self._weighted_mean(chance_to_outlast, default=1.0)
        by_paper = self.while_downstream_failed + self.while_downstream_works * empty
        by_cut_set = self.uncovered_frequency + float(self.covered_frequency @ chance_to_outlast)
        return Losses(empty, by_paper * YEAR, min(by_cut_set, self.frequency) * YEAR)

    def _weighted_mean(self, by_repair_rate: Floats, default: float) -> float:
        """Average with the weights of Eq. 23, or return the default if nothing upstream has any."""
        if not self.weights.any():
            return default
        return float(self.weights @ by_repair_rate / self.weights.sum())


class _SplitCutSets(NamedTuple):
    """Cut sets by their place relative to the buffer. Members are indices of `BlockInputs`."""

    downstream: Sequence[Members]
    """All those of the downstream diagram."""

    uncovered: Sequence[Members]
    """Those of them that stop the system."""

    covered: Sequence[Members]
    """Those of the system that leave the downstream diagram working."""


def model_buffer(
    inputs: BlockInputs, rates: Floats, system: ExactSolver, cut_sets: CutSets, notes: Notes
) -> Buffer:
    """Divide the system's failures into those that a buffer can cover and those that it cannot."""
    split = _split_at_buffer(inputs, system, cut_sets, notes)
    notes.assumptions.append(
        "Repair times are exponential, and the buffer is full when a failure begins."
    )
    failure = inputs.failure
    bound = CutSetBound(cut_sets.most_probable)
    frequency = bound.frequency(failure, rates)
    _, birnbaum = bound.unavailability(failure)
    weights = birnbaum * failure
    downstream_components = [member for members in split.downstream for member in members]
    weights[downstream_components] = 0

    # A set stops the system only while no other is out, so all are scaled to add up to Eq. 19.
    unscaled_total = float(_unscaled_frequencies(cut_sets.most_probable, failure, rates).sum())
    scale = frequency / unscaled_total if unscaled_total else frequency
    uncovered = scale * float(_unscaled_frequencies(split.uncovered, failure, rates).sum())
    covered = scale * _unscaled_frequencies(split.covered, failure, rates)

    of_components = _repair_rates(inputs, rates)
    of_sets = [sum(of_components[member] for member in members) for members in split.covered]
    repair_rates, group = np.unique(np.append(of_components, of_sets), return_inverse=True)
    group_of_component, group_of_set = np.split(group, [len(of_components)])
    return Buffer(
        frequency=frequency,
        while_downstream_failed=bound.frequency_past_buffer(failure, rates, split.downstream),
        uncovered_frequency=uncovered,
        repair_rates=repair_rates,
        weights=_sum_by_group(group_of_component, weights, len(repair_rates)),
        covered_frequency=_sum_by_group(group_of_set, covered, len(repair_rates)),
    )


def _split_at_buffer(
    inputs: BlockInputs, system: ExactSolver, cut_sets: CutSets, notes: Notes
) -> _SplitCutSets:
    """Find the downstream cut sets, and refuse more of either kind than the formulas can take."""
    if inputs.downstream is None:
        _require_few_enough(inputs, cut_sets, downstream_sets=0)
        return _SplitCutSets(downstream=[], uncovered=[], covered=cut_sets.most_probable)

    # The downstream diagram numbers its components in its own way.
    decisions = ExactSolver(inputs.downstream)
    in_inputs = [inputs.names.index(name) for name in inputs.downstream.components]
    in_downstream = {component: own for own, component in enumerate(in_inputs)}
    own_sets = islice(decisions.cut_sets(inputs.failure[in_inputs]), MOST_CUT_SETS + 1)
    downstream = [[in_inputs[member] for member in members] for members in own_sets]
    _require_few_enough(inputs, cut_sets, downstream_sets=len(downstream))

    covered = []
    for members in cut_sets.most_probable:
        failed = {in_downstream[member] for member in members if member in in_downstream}
        if not decisions.is_down(failed):
            covered.append(members)
    uncovered = [members for members in downstream if system.is_down(members)]
    harmless = len(downstream) - len(uncovered)
    if harmless:
        notes.notices.append(
            f"Of the downstream diagram's cut sets, the main one survives {harmless:,}. "
            "Those count as no loss."
        )
    return _SplitCutSets(downstream, uncovered, covered)


def _require_few_enough(inputs: BlockInputs, cut_sets: CutSets, downstream_sets: int) -> None:
    pairs = downstream_sets * (cut_sets.total + _FIXED_COST_IN_PAIRS)
    if not cut_sets.are_complete or pairs > _MOST_PAIRS:
        raise InputError(
            f"{inputs.system.file.name}: a buffer's formulas cannot take so many cut sets. "
            "Simplify it."
        )


def _unscaled_frequencies(sets: Sequence[Members], failure: Floats, rates: Floats) -> Floats:
    """Find how often each set begins, but for a factor that all share.

    A set is out from its last failure to its first repair. So it ends, and therefore begins, as
    often as its probability times the sum of its members' rates of repair. The floors only keep
    the divisions finite.
    """
    chances = failure.tolist()
    repairs = ((1 - failure) * rates / np.maximum(failure, 1e-300)).tolist()
    is_out = np.array([math.prod(chances[member] for member in members) for members in sets])
    first_repair = [sum(repairs[member] for member in members) for members in sets]
    odds = is_out / np.maximum(1 - is_out, 1e-16)
    return np.asarray(odds * first_repair)


def _repair_rates(inputs: BlockInputs, rates: Floats) -> Floats:
    """Invert each component's stated downtime, or else the one that Eq. 15 implies."""
    implied = np.divide(inputs.failure, rates, out=np.zeros(len(rates)), where=rates > 0)
    downtime = np.where(np.isnan(inputs.stated_downtime), implied, inputs.stated_downtime)
    return np.asarray(1 / np.maximum(downtime, _SHORTEST_REPAIR))


def _sum_by_group(group: Ints, values: Floats, groups: int) -> Floats:
    return np.asarray(np.bincount(group, values, groups), np.float64)


def _round_step(hours: float) -> float:
    """Find the least of 0.01, 0.02, 0.03, 0.05, 0.1 ... with which the curve reaches `hours`."""
    steps = (digit * 10.0**power for power in count(-2) for digit in (1, 2, 3, 5))
    return next(step for step in steps if _CURVE_STEPS * step >= hours)
