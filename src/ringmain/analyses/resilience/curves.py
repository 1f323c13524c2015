"""Functionality through a recovery, and how the estimates settle."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.analyses.repair.functionality import hydraulic_ceiling
from ringmain.analyses.resilience.estimates import Bills
from ringmain.analyses.resilience.exposure import Scenarios
from ringmain.analyses.resilience.limits import Outcomes
from ringmain.analyses.resilience.options import ResilienceOptions
from ringmain.analyses.resilience.performance import Performance
from ringmain.core.arrays import Bools, Floats
from ringmain.core.errors import InputError, did_you_mean
from ringmain.hazards.recovery import shapes
from ringmain.scheduling.crews import Work
from ringmain.scheduling.local_search import Remembered
from ringmain.scheduling.plan import optimise, repair_index
from ringmain.study.hydraulics import HydraulicStudy

_MOST_SHOWN, _EFFORT = 40, 128
_ELAPSED = np.linspace(0, 1, 41)


def shown_scenario(
    options: ResilienceOptions, scenarios: Scenarios, outcomes: Outcomes
) -> int | None:
    """By default the worst of those with 3 to 40 failures, or else of the nearest in size."""
    if options.show is not None:
        if options.show not in scenarios.ids:
            raise InputError(
                f"--show: there is no scenario {options.show}.{did_you_mean(options.show, scenarios.ids)}"
            )
        return scenarios.ids.index(options.show)
    sizes = np.diff(scenarios.matrix.indptr)
    usable = np.flatnonzero(outcomes.solved & (sizes > 0) & (sizes <= 5 * _MOST_SHOWN))
    off, performance = (
        np.abs(sizes - sizes.clip(3, _MOST_SHOWN))[usable],
        outcomes.performance[usable],
    )
    return int(usable[np.lexsort((performance, off, performance == 1))[0]]) if len(usable) else None


def shaped(robustness: float, time: float) -> dict[str, Any]:
    return {"time": time * _ELAPSED, **shapes(robustness, _ELAPSED)}


def scheduled(
    study: HydraulicStudy,
    options: ResilienceOptions,
    performance: Performance,
    bills: Bills,
    outcomes: Outcomes,
    row: int,
) -> dict[str, Any]:
    """The three shapes for one scenario, beside what its repairs give in a good order."""
    own = slice(*bills.times.indptr[row : row + 2])
    components, work = (
        bills.times.indices[own].astype(np.int64),
        Work(bills.times.data[own], options.crews),
    )
    walk = study.engine.walker()

    def evaluate(done: Any) -> Floats:
        state, job = np.nonzero(done == 0)
        return performance.of(
            performance.states(performance.closures.of(state, components[job], len(done)), walk)
        )

    measure, weights = (
        Remembered(evaluate, len(components)),
        np.maximum(study.demand, 0) / performance.normal,
    )
    by_index = repair_index(measure, work.time, np.ones(len(components)), 1e-7).order
    found = optimise(
        measure,
        hydraulic_ceiling(study, components, weights),
        work,
        [by_index],
        _EFFORT,
        options.seed,
    ).best
    whole = outcomes.time[row]
    times = np.unique(np.concatenate([whole * _ELAPSED, found.times, found.times[1:] - 1]).clip(0))
    curves = shapes(outcomes.performance[row], np.minimum(times / (whole or 1), 1))
    return {
        "time": times,
        **curves,
        "schedule": found.levels[np.searchsorted(found.times, times, "right") - 1],
    }


def convergence(outcomes: Outcomes, kept: Bools, logarithms: Floats, seed: int) -> dict[str, Any]:
    """In a shuffled order, since the largest scenarios come first."""
    order = np.random.default_rng(seed).permutation(np.flatnonzero(outcomes.solved))
    counts = np.unique(np.linspace(1, len(order), 101)[1:].astype(np.int64))[: len(order)]
    performance, weights = outcomes.performance[order], logarithms[order]
    with np.errstate(divide="ignore", invalid="ignore"):
        weighted = np.exp(
            np.logaddexp.accumulate(weights + np.log(performance))
            - np.logaddexp.accumulate(weights)
        )
    return {
        "scenarios": counts,
        "robustness": np.cumsum(performance)[counts - 1] / counts,
        "weighted_robustness": weighted[counts - 1],
        "resilience": np.cumsum(kept[order])[counts - 1] / counts,
    }
