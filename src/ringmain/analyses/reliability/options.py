"""The options of `reliability`."""

from __future__ import annotations

from ringmain.study.options.base import option
from ringmain.study.options.groups import EndUserOptions


class ReliabilityOptions(EndUserOptions):
    """The end users, and how far the search for their cut sets goes."""

    heading = "More options"
    main = ("node", "all_nodes", "source", "order")

    order: int = option(
        3, "N", "The most members of a cut set to search for; 0 for no search.", ge=0, le=12
    )
    cut_sets: int = option(
        10_000, "N", "How many of the most probable cut sets to list.", ge=1, le=10**6
    )
