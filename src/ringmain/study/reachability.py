"""What the analyses of paths share: running the decomposition, and saying how good its figures are."""

from __future__ import annotations

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Floats
from ringmain.core.errors import InputError
from ringmain.graph.reachability import Effort, ReachabilitySolver
from ringmain.graph.supply import Reachability
from ringmain.study.options import DecompositionOptions
from ringmain.study.study import Study


def effort_of(options: DecompositionOptions) -> Effort:
    budget = 0 if options.method == "sample" else round(options.budget * 1e6)
    return Effort(options.tolerance, budget, options.samples, options.seed, options.workers)


def solve(
    study: Study,
    options: DecompositionOptions,
    solver: ReachabilitySolver,
    rates: Floats | None = None,
) -> Reachability:
    found = solver.solve(effort_of(options), rates=rates)
    study.assumptions.append(method_in_words(found, options))
    missed = found.method == "sampled" or found.connectivity_error > options.tolerance
    if not missed:
        return found
    if options.method == "sample":
        reason, remedy = "Sampling was asked for", ""
    elif study.graph.one_way.any():
        reason, remedy = (
            "The decomposition cannot follow the direction of links",
            "Leave out --directed",
        )
    else:
        reason = f"The decomposition could not reach a tolerance of {words.number(options.tolerance)} within its budget"
        remedy = "Raise --budget or --tolerance"
    if options.method == "exact":
        raise InputError(
            f"--method exact: {reason[0].lower()}{reason[1:]}. {remedy}, or allow sampling."
        )
    study.notices.append(f"{reason}. {method_in_words(found, options)}")
    return found


def method_in_words(found: Reachability, options: DecompositionOptions) -> str:
    if found.method == "sampled":
        return (
            f"Probabilities are Monte Carlo estimates from {words.count(options.samples, 'sample')} with seed "
            f"{options.seed}; each error is the reach of a 95 % interval."
        )
    if found.method == "bounded":
        bound = words.number(found.connectivity_error, 2)
        return f"Probabilities come from a tree decomposition, within a rigorous bound of {bound}."
    return "Probabilities come from a tree decomposition, and are exact."


def placeholders_in_words(study: Study) -> str:
    if guessed := int(np.sum(study.failure_origin == "placeholder")):
        return f"These chances rest on placeholder failure probabilities for {words.count(guessed, 'link')}, not on data."
    return ""
