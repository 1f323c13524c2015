"""Sufficient supply judged by hydraulics: every customer gets its demand at the minimum pressure."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ringmain.analyses.supply.options import SupplyOptions
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.graph.strata import Estimate, estimate
from ringmain.study.hydraulics import INTACT, HydraulicStudy
from ringmain.study.impacts import closed_by

_ENOUGH = 0.999  # of a node's demand


class Hydraulic(NamedTuple):
    estimate: Estimate
    suffices_without: Floats  # by link: 1, 0, or NaN if unsolved
    short_when_intact: list[str]


def by_hydraulics(study: HydraulicStudy, options: SupplyOptions, reached: Bools) -> Hydraulic:
    customers, size = (study.demand > 0) & reached, len(study.network.links)
    closes = closed_by(study.network, np.arange(len(study.network.ids)))

    def score(outages: Sequence[Ints]) -> Floats:
        states = study.engine.snapshots(outages)
        passed = (states.outflow[:, customers] >= _ENOUGH * study.demand[customers]).all(axis=1)
        return np.where(states.solved, passed, np.nan)

    known: dict[tuple[int, ...], float] = {}

    def test(states: Sequence[Ints]) -> Floats:
        keys = [tuple(state.tolist()) for state in states]
        if new := [key for key in dict.fromkeys(keys) if key not in known]:
            outages = [
                np.unique(np.concatenate([INTACT, *(closes[k] for k in key)])) for key in new
            ]
            known.update(
                zip(new, np.concatenate(study.sweep(outages, score, "Solving states")), strict=True)
            )
        return np.array([known[key] for key in keys])

    short = study.node_names(customers & (study.snapshot.outflow < _ENOUGH * study.demand))
    failure = np.append(study.link_failure, study.graph.node_failure)
    found = estimate(test, failure, study.network.random_keys, options.samples, options.seed)
    if found.unknown:
        study.notices.append(
            f"{words.count(found.unknown, 'state')} could not be solved. They count neither way, and widen the error."
        )
    study.assumptions.append(
        f"By hydraulics, supply suffices if every customer gets {_ENOUGH:.1%} of its demand. Every state with up to "
        f"{words.count(found.listed_order, 'failure')} was solved"
        + (
            f", and {options.samples:,} with more were drawn with seed {options.seed}."
            if found.sampled
            else "."
        )
    )
    return Hydraulic(found, test(closes[:size]), short)
