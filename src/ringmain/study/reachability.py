"""Runs the tree decomposition as the options ask, and says how good its figures are."""

from __future__ import annotations

from ringmain.core import words
from ringmain.core.arrays import Floats
from ringmain.core.errors import InputError
from ringmain.graph.reachability import Effort, ReachabilitySolver
from ringmain.graph.supply_graph import Reachability
from ringmain.study.notes import Notes
from ringmain.study.options.groups import DecompositionOptions


def effort_of(options: DecompositionOptions) -> Effort:
    """Convert the options to the engine's terms, in which a budget of 0 means sampling."""
    budget = 0 if options.method == "sample" else round(options.budget * 1e6)
    return Effort(options.tolerance, budget, options.samples, options.seed, options.workers)


def solve_reachability(
    solver: ReachabilitySolver,
    options: DecompositionOptions,
    notes: Notes,
    *,
    rates: Floats | None = None,
    one_way_links: bool = False,
) -> Reachability:
    """Solve, and say why if the tolerance is missed. Under `--method exact` that is an error.

    With failure `rates` by component of the graph, the frequencies of interruptions are found too.
    `one_way_links` tells whether the graph has any, since those rule out the decomposition.
    """
    reachability = solver.solve(effort_of(options), rates=rates)
    method = _method_in_words(reachability, options)
    notes.assumptions.append(method)
    is_sampled = reachability.method == "sampled"
    if not (is_sampled or reachability.connectivity_error > options.tolerance):
        return reachability
    if options.method == "sample":
        notes.notices.append(f"Sampling was asked for. {method}")
        return reachability

    if one_way_links:
        obstacle = "cannot follow the direction of links"
        remedy = "Leave out --directed"
    else:
        tolerance = words.number(options.tolerance)
        obstacle = f"could not reach a tolerance of {tolerance} within its budget"
        remedy = "Raise --budget or --tolerance"
    if options.method == "exact":
        raise InputError(
            f"--method exact: the decomposition {obstacle}. {remedy}, or allow sampling."
        )
    notes.notices.append(f"The decomposition {obstacle}. {method}")
    return reachability


def _method_in_words(reachability: Reachability, options: DecompositionOptions) -> str:
    if reachability.method == "sampled":
        samples = words.count(options.samples, "sample")
        return (
            f"Probabilities are Monte Carlo estimates from {samples} with seed {options.seed}; "
            "each error is the reach of a 95 % interval."
        )
    if reachability.method == "bounded":
        bound = words.number(reachability.connectivity_error, 2)
        return f"Probabilities come from a tree decomposition, within a rigorous bound of {bound}."
    return "Probabilities come from a tree decomposition, and are exact."
