"""The options of `reliability`."""

from __future__ import annotations

from ringmain.analyses.options import DecompositionOptions, Ids, PathOptions, option


class ReliabilityOptions(DecompositionOptions, PathOptions):
    node: Ids = option(
        (), "ID", "An end user's node; repeat for several. If not given: the nodes that the data mark as critical or "
        "give a weight, or else all nodes, weighted by demand."
    )  # fmt: skip
    all_nodes: bool = option(False, "", "Take all nodes, weighted by demand, even if the data name end users.")
    order: int = option(3, "N", "The most members of a cut set to search for; 0 for no search.", ge=0, le=12)
    cut_sets: int = option(10_000, "N", "How many of the most probable cut sets to list.", ge=1, le=10**6)
