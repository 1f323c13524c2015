"""Chooses the end users over which reliability is averaged, and their weights."""

from __future__ import annotations

from ringmain.core import words
from ringmain.core.arrays import Bools, Floats
from ringmain.core.errors import InputError
from ringmain.study.options.groups import EndUserOptions
from ringmain.study.study import Study


def end_users(study: Study, options: EndUserOptions, reached: Bools) -> tuple[Floats, bool]:
    """Weights that add up to 1, and whether the users were named."""
    if options.node and options.all_nodes:
        raise InputError("--node and --all-nodes contradict each other. Give one of them.")
    chosen, data = study.select(study.network.nodes, options.node, "--node"), study.assets
    if not (options.node or options.all_nodes):
        chosen[[*data.critical, *data.weights]] = True
    if not chosen.any():
        study.note_unsupplied(reached, "the figures")
        weights = study.graph.demand * reached
        if not weights.any():
            raise InputError(
                "No supplied node has a demand at the snapshot. Name end users with --node, or use --at."
            )
        study.assumptions.append(
            "The end users are all nodes, weighted by their demand at the snapshot."
        )
        return weights / weights.sum(), False
    if lost := study.node_names(chosen & ~reached):
        flags = "--source" + " and --skip-closed" * options.skip_closed
        raise InputError(
            f"No path leads from a source to the end user {words.listing(lost)}. Check {flags}."
        )
    weights = data.node_weights()
    if not (weights * chosen).any():
        raise InputError(
            "Every end user has the weight 0 in the asset data. Give one a weight, or use --all-nodes."
        )
    names = words.listing(study.node_names(chosen & (weights > 0)))
    study.assumptions.append(
        f"The end users are {names}, each with its weight in the data, or else 1."
    )
    if not options.node:
        study.notices.append(
            f"The end users were taken from the asset data: {names}. For all nodes, add --all-nodes."
        )
    return weights * chosen / (weights @ chosen), True
