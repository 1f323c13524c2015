"""The options of `quake`."""

from __future__ import annotations

from typing import Literal

from ringmain.study.options.base import option
from ringmain.study.options.groups import (
    DecompositionOptions,
    DisasterOptions,
    MetricOptions,
    ShakingOptions,
)
from ringmain.study.options.kinds import Ids, Probability


class QuakeOptions(DecompositionOptions, DisasterOptions, MetricOptions, ShakingOptions):
    """An earthquake, how its damage is drawn and solved, and the points of the curves."""

    heading = "More options"
    main = ("pgv", "shakemap", "magnitude", "epicentre", "damage", "scenarios")

    damage: Literal["closed", "leaks"] = option(
        "closed",
        "FORM",
        "A damaged pipe is closed, or it has leaks and breaks that discharge water.",
    )
    break_share: Probability = option(
        0.2, "SHARE", "With --damage leaks: the share of repairs that are breaks."
    )
    leak_area: Probability = option(
        0.03, "SHARE", "With --damage leaks: the opening of a leak, as a share of the bore."
    )
    scenarios: int = option(
        1000, "N", "Patterns of damage to draw and solve; 0 for none.", ge=0, le=10**7
    )
    sensitivity: bool = option(
        True, "", "Compute the curves against the strength of the earthquake."
    )
    level: Ids = option(
        (), "VALUE", "A point of the curves: a magnitude, or else a mean PGV; repeat for several."
    )
