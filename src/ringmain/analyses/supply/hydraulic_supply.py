"""Sufficient supply judged by hydraulics: every customer gets its demand at the minimum pressure.

Closing a link can raise pressures, so state-space decomposition does not apply. States with few
failures are listed and the rest are sampled, at one hydraulic solution for each distinct state.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ringmain.analyses.supply.options import SupplyOptions
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.graph.stratified_sampling import StratifiedEstimate, estimate
from ringmain.study.closures import closed_by
from ringmain.study.failures import FailureData
from ringmain.study.hydraulics import INTACT, Hydraulics
from ringmain.study.intact import IntactState
from ringmain.study.naming import node_ids
from ringmain.study.notes import Notes

_ENOUGH = 0.999  # of a node's demand


class HydraulicSupply(NamedTuple):
    """The probability that supply suffices by hydraulics."""

    estimate: StratifiedEstimate
    suffices_without: Floats
    """By link, when it fails alone: 1, 0, or NaN if that state was not solved."""

    short_when_intact: list[str]
    """The IDs of the customers that get too little even with nothing failed."""

    @property
    def method(self) -> str:
        """Sampled; else bounded if some state was not solved; else exact."""
        if self.estimate.sampled:
            return "sampled"
        return "bounded" if self.estimate.unknown else "exact"


def judge_by_hydraulics(
    hydraulics: Hydraulics,
    intact: IntactState,
    demand: Floats,
    failures: FailureData,
    options: SupplyOptions,
    notes: Notes,
) -> HydraulicSupply:
    """Estimate the probability that every node gets its `demand`, where that is positive."""
    network = hydraulics.network
    is_customer = demand > 0
    test = _SupplyTest(hydraulics, is_customer, _ENOUGH * demand[is_customer])
    found = estimate(test, failures.components, network.random_keys, options.samples, options.seed)
    _note_method(found, options, notes)
    single_links = [np.array([link]) for link in range(len(network.links))]
    is_short = is_customer & (intact.outflow < _ENOUGH * demand)
    return HydraulicSupply(found, test(single_links), node_ids(network, is_short))


class _SupplyTest:
    """Tells whether supply suffices in each set of failed components, and solves none twice."""

    def __init__(self, hydraulics: Hydraulics, is_customer: Bools, least_delivery: Floats) -> None:
        network = hydraulics.network
        self._hydraulics = hydraulics
        self._score = partial(_delivers_enough, hydraulics, is_customer, least_delivery)
        self._closes = closed_by(network, np.arange(len(network.ids)))
        self._verdicts: dict[tuple[int, ...], float] = {}

    def __call__(self, states: Sequence[Ints]) -> Floats:
        keys = [tuple(state.tolist()) for state in states]
        distinct = dict.fromkeys(keys)
        untried = [failed for failed in distinct if failed not in self._verdicts]
        if untried:
            outages = [self._closed_links(failed) for failed in untried]
            batches = self._hydraulics.sweep(outages, self._score, "Solving states")
            self._verdicts.update(zip(untried, np.concatenate(batches), strict=True))
        return np.array([self._verdicts[failed] for failed in keys])

    def _closed_links(self, failed: Sequence[int]) -> Ints:
        by_component = [self._closes[component] for component in failed]
        return np.unique(np.concatenate([INTACT, *by_component]))


def _delivers_enough(
    hydraulics: Hydraulics, is_customer: Bools, least_delivery: Floats, outages: Sequence[Ints]
) -> Floats:
    """For each outage, return 1 if every customer gets enough, 0 if not, and NaN if unsolved."""
    states = hydraulics.engine.snapshots(outages)
    has_enough = states.outflow[:, is_customer] >= least_delivery
    return np.where(states.solved, has_enough.all(axis=1), np.nan)


def _note_method(found: StratifiedEstimate, options: SupplyOptions, notes: Notes) -> None:
    if found.unknown:
        notes.notices.append(
            f"{words.count(found.unknown, 'state')} could not be solved. "
            "They count neither way, and widen the error."
        )
    method = f"Every state with up to {words.count(found.listed_order, 'failure')} was solved"
    if found.sampled:
        method += f", and {options.samples:,} with more were drawn with seed {options.seed}"
    notes.assumptions.append(
        f"By hydraulics, supply suffices if every customer gets {_ENOUGH:.1%} of its demand. "
        f"{method}."
    )
