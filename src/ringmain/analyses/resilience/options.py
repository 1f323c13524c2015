"""The options of `resilience`."""

from __future__ import annotations

from typing import Literal

from ringmain.study.options.base import option
from ringmain.study.options.groups import DisasterOptions, ShakingOptions
from ringmain.study.options.kinds import Elevation, File, Ids, LongTime, Name, Probability


class ResilienceOptions(ShakingOptions, DisasterOptions):
    """The hazard, how its scenarios are made and repaired, and the limits that they must keep."""

    heading = "More options"
    main = (
        "hazard",
        "flood_level",
        "scenarios",
        "max_failures",
        "min_performance",
        "max_time",
        "max_cost",
        "crews",
        "critical",
    )

    hazard: Literal["flood", "ageing", "attack", "quake"] | None = option(
        None,
        "flood|ageing|attack|quake",
        "What puts assets into groups. A group in the asset data always wins.",
    )
    flood_level: Elevation | None = option(
        None, "ELEVATION", "The level of the flood, such as 25m. Nothing above it fails."
    )
    year: int | None = option(
        None, "YEAR", "The year in which ages are counted; this one if not given.", ge=1800, le=2500
    )
    fail_junctions: bool = option(
        False, "", "Let a flood or ageing take junctions too, each with all of its links."
    )
    scenarios: int = option(1500, "N", "Scenarios to draw.", ge=1, le=10**7)
    max_failures: int | None = option(
        None,
        "N",
        "Assets drawn in the largest scenario. If not given, all that can fail.",
        ge=0,
        le=10**9,
    )
    sampling: Literal["urn", "independent"] | None = option(
        None,
        "urn|independent",
        "Sizes by the power law and assets from the urn; or each asset by its own probability. If "
        "not given: independent for an earthquake without --max-failures, and else urn.",
    )
    matrix: File | None = option(None, "FILE", "Scenarios of your own, in place of drawn ones.")
    seed: int = option(0, "N", "Seed for drawing scenarios.", ge=0)
    remove_negative: bool = option(
        False,
        "",
        "The thesis's rule: draw every demand in full, and remove nodes at negative pressure one "
        "at a time.",
    )
    crews: int = option(
        1, "N", "Crews that share a scenario's repairs. With one, the times add up.", ge=1, le=1000
    )
    draw_estimates: bool = option(
        False, "", "Draw each time and cost from its triangle, instead of taking its expectation."
    )
    min_performance: Probability | None = option(
        None, "SHARE", "The least acceptable performance; 0.8 if not given."
    )
    max_time: LongTime | None = option(
        None, "TIME", "The longest acceptable recovery, such as 5d; 10d if not given."
    )
    max_cost: float | None = option(
        None, "COST", "The highest acceptable cost; 100,000 if not given.", ge=0, le=1e18
    )
    critical: Ids = option(
        (), "NODE", "A critical customer's node, beside those in the data; repeat for several."
    )
    critical_performance: Probability | None = option(
        None,
        "SHARE",
        "The least that each critical customer must get; by default as --min-performance.",
    )
    critical_time: LongTime | None = option(
        None, "TIME", "The longest that a critical customer may go short; by default as --max-time."
    )
    show: Name | None = option(
        None, "SCENARIO", "The scenario whose repairs are scheduled; by default a bad one."
    )
