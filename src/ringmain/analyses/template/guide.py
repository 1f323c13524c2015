"""The sheet that explains the others."""

from __future__ import annotations

from typing import Any

from ringmain.analyses.template.planning import defaults_in_words
from ringmain.core.units import Units
from ringmain.export.xlsx import add_sheet
from ringmain.model.attack_scores import SCORES

_HOW_TO_FILL = {
    "Every sheet": (
        "Fill in what you know and leave the rest empty. Columns headed Model or Note are not "
        "read. A row such as All pumps serves those that have no value of their own."
    ),
    "Defaults": (
        "Values for links that have no data of their own, and the pressure that service requires. "
        "The planning figures are for `risk`. One that is empty takes the default in its note."
    ),
    "Elements probabilities": (
        "For a link, give its probability of being out of service, or a rate and a repair time. A "
        "probability wins over a rate. Give a material to use the pipe classes. A capacity counts "
        "in `supply`."
    ),
    "Pipe classes": (
        "Break rates by material and diameter, for pipes without data of their own. An empty "
        "material or diameter fits any pipe. Both ends of a range count."
    ),
    "Tanks and reservoirs": (
        "They never fail unless you give them a probability, or a rate and a repair time."
    ),
    "Kinds": ("Failure data for all assets of a kind that have none of their own and no class."),
    "Sources": (
        "The nodes that supply water. If empty: reservoirs, junctions with net inflow, and tanks "
        "in parts that have no other source."
    ),
    "Customers": (
        "Write yes under Critical for hospitals and the like, and outages will name them. A "
        "weight, 1 if empty, counts in the weighted Todini index. `reliability` takes the "
        "critical and weighted nodes as its end users. For `repair`, the importance factor is 1 "
        "for homes, 1.5 for essential and 2 for critical customers. For `risk`, give each junction "
        "its number of customers (service connections), its population and its zone, and each "
        "critical customer its name. An empty cell means unknown, and 0 means none."
    ),
    "Isolation valves": (
        "One row for each valve: the link that it is on, the node at that end, and any name."
    ),
    "Hazards": (
        "For `resilience`: a group from 0, which always fails, to 10, which never does; or for "
        "ageing, a condition from 1, very good, to 5, very poor, or an age. For `quake`: K1 "
        "scales a pipe's repair rate, and is 1 if empty. PGV is the shaking at the asset, if you "
        "have it. Median PGV and Beta give any other asset a lognormal fragility curve."
    ),
    "Costs": (
        "For `resilience`. The price index multiplies every cost but the lost revenue, so one "
        "figure can bring the defaults to your own year and currency. Then name that currency."
    ),
    "Pipe costs": (
        "A row holds for pipes wider than the row before. A failed pipe costs between repairing "
        "it along its whole length and replacing it."
    ),
    "Asset costs": (
        "The least, likeliest and largest cost and time to restore an asset. The likeliest is "
        "halfway if empty. A pipe can have a row too."
    ),
    "Scores": (
        "For `rank`: how open each asset is to attack. Scores run from 0 to 1, the worst, and are "
        "multiplied. An empty cell takes the value of the asset's kind, else of all assets, else "
        "1. Give S0 to S4 once, in the first row. The assets whose failure matters most come "
        "first, so start there."
    ),
}


def add_guide(book: Any, units: Units) -> None:
    """Add a row on each sheet, on each default of `risk`, and on each score."""
    rows = list(_HOW_TO_FILL.items())
    rows += defaults_in_words(units)
    rows += [(f"{name.upper()} {score.title}", score.question) for name, score in SCORES.items()]
    formats: list[dict[str, Any]] = [{"valign": "top"}, {"text_wrap": True}]
    headers = ["Sheet", "How to fill it in"]
    add_sheet(book, "Guide", headers, rows, widths=[30, 100], formats=formats)
