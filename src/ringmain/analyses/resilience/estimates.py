"""The time and cost of recovering from each scenario."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ringmain.analyses.resilience.options import ResilienceOptions
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats
from ringmain.core.errors import InputError
from ringmain.hazards.recovery import expectation, pipe_estimates, triangular
from ringmain.model.costs import CURRENCY, ESTIMATES, FACILITY_COSTS, Costs
from ringmain.runtime.draws import uniforms
from ringmain.scheduling.crews import Work, time_to_finish
from ringmain.study.study import Study


class Estimates(NamedTuple):
    """The least, likeliest and largest value of each component."""

    cost: Floats
    time: Floats


class Bills(NamedTuple):
    """Matrices hold the part of each failed asset, by scenario and component."""

    costs: csr_array
    times: csr_array
    time: Floats  # by scenario, with the crews


def estimates_of(study: Study, used: Bools) -> Estimates:
    network, costs = study.network, study.assets.costs
    usual, pipes = np.zeros((6, len(network.ids))), np.flatnonzero(network.kinds == "pipe")
    for kind, six in FACILITY_COSTS.items():
        usual[:, network.kinds == kind] = np.array(six)[:, None]
    for first, pair in zip(
        (0, 3),
        pipe_estimates(network.links.length[pipes], network.links.diameter[pipes], costs),
        strict=True,
    ):
        usual[first : first + 3, pipes] = (
            pair.min(axis=0),
            np.full(len(pipes), np.nan),
            pair.max(axis=0),
        )
    stated = np.array([study.assets.attribute(name, network.kinds) for name in ESTIMATES])
    found = np.where(np.isnan(stated), usual, stated).reshape(2, 3, -1)
    found[:, 1] = np.where(np.isnan(found[:, 1]), (found[:, 0] + found[:, 2]) / 2, found[:, 1])

    def names(which: Bools) -> str:
        return words.listing(network.names(np.flatnonzero(which & used)), 5)

    if wide := names(np.isnan(found.sum(axis=(0, 1)))):
        raise InputError(
            f"The table of pipe costs has no row for the diameter of {wide}. Add a last row without a diameter."
        )
    for noun, values in zip(("cost", "time"), found, strict=True):
        if odd := names(np.asarray((np.diff(values, axis=0) < 0).any(axis=0))):
            raise InputError(
                f"The least, likeliest and largest {noun} of {odd} are not in that order. An empty one is the "
                "default, so "
                f'give both "Min {noun}" and "Max {noun}".'
            )
    defaults = np.isclose(found[0, 0], usual[0]) & np.isclose(found[0, 2], usual[2])
    same_pipes = len(costs.pipes) == len(Costs().pipes) and np.allclose(
        costs.pipes, Costs().pipes, rtol=1e-6, atol=0
    )
    defaults[pipes] &= same_pipes
    _note_defaults(study, costs, sorted(set(network.kinds[defaults & used].tolist())))
    return Estimates(np.nan_to_num(found[0]) * costs.price_index, np.nan_to_num(found[1]))


def _note_defaults(study: Study, costs: Costs, kinds: list[str]) -> None:
    if kinds:
        scaled = f" times a price index of {costs.price_index:g}" * (costs.price_index != 1)
        relabelled = f", though they are labelled {costs.currency}" * (
            costs.currency != CURRENCY and not scaled
        )
        study.notices.append(
            f"The costs of {words.listing([f'{kind}s' for kind in kinds])} are defaults, in "
            f"{CURRENCY}{scaled}{relabelled}. "
            "Run `ringmain template` for the tables of costs and times."
        )
    study.assumptions.append(
        f"Costs are in {costs.currency}. A pipe costs between its repair and its replacement. "
        + (f"Water that is not delivered costs {words.number(costs.lost_revenue)} for each m³, over a linear recovery."
           if costs.lost_revenue else "Lost revenue is not counted.")
    )  # fmt: skip


def bills_of(
    study: Study, options: ResilienceOptions, estimates: Estimates, matrix: csr_array
) -> Bills:
    members, rows = matrix.indices, list(pairwise(matrix.indptr.tolist()))
    if options.draw_estimates:
        keys = study.network.random_keys[members]
        luck = np.concatenate(
            [
                uniforms(keys[a:b], options.seed, row, 1, "estimate")[0]
                for row, (a, b) in enumerate(rows)
            ]
        )
        cost, time = (triangular(values[:, members], luck) for values in estimates)
    else:
        cost, time = (expectation(values)[members] for values in estimates)
    costs, times = (
        csr_array((values, members, matrix.indptr), matrix.shape) for values in (cost, time)
    )
    study.assumptions.append(
        ("Each time and cost is drawn from its triangle, both at one quantile. " if options.draw_estimates else
         "Each time and cost is its expectation. ")
        + ("Times add up." if options.crews == 1 else f"{options.crews} crews share the repairs, longest first.")
    )  # fmt: skip
    if options.crews == 1:
        return Bills(costs, times, times.sum(axis=1))
    return Bills(
        costs, times, np.array([time_to_finish(Work(time[a:b], options.crews)) for a, b in rows])
    )
