"""The attributes: numeric columns that can be given for one asset, for a kind, or for all.

To add a column of asset data, add an entry to `ATTRIBUTES`. From that entry alone,

- `vocabulary.py` recognises its header, with a unit that suits it;
- `rows/values.py` reads its cells, converts them to SI units and checks their range;
- `combine/attributes.py` stores it in `AssetData.attributes`, under the entry's key.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Literal, NamedTuple

from ringmain.core.units import Dimension
from ringmain.model.assets import IMPORTANCE_FACTORS
from ringmain.model.attack_scores import SCORES

# What a column holds:
#   number    a plain number, without a unit
#   years     a plain number, whose header may say "years"
#   money     a sum, whose header may name a currency, and whose cell may have a currency sign
#   score     a share from 0 to 1, or a percentage
#   a dimension such as "time": a quantity, with its unit in the header or in the cell
Measure = Literal["number", "years", "money", "score"] | Dimension


class Grades(NamedTuple):
    """The words that a cell can hold in place of a number."""

    values: Mapping[str, float]  # by word, in lower case and without spaces
    choices: str  # as an error lists them


class AttributeColumn(NamedTuple):
    """How one attribute is headed, read and checked."""

    # Case, spaces and punctuation do not matter. The first is the one that the template writes.
    headers: list[str]
    # What a message calls it, as in "the {noun} of pipe P1".
    noun: str
    measure: Measure = "number"
    # The range of its values, in SI units.
    minimum: float = 0
    maximum: float = math.inf
    whole_number: bool = False
    allows_zero: bool = True
    grades: Grades | None = None
    # Whether a table of pipe classes, by material and diameter, can give it too.
    by_class: bool = False
    # Whether a header that nearly spells it is an error, and not only an unused column.
    typo_is_error: bool = False


_IMPORTANCE_GRADES = Grades(IMPORTANCE_FACTORS, "residential, essential or critical")
_CONDITION_GRADES = Grades(
    {"verygood": 1, "excellent": 1, "good": 2, "fair": 3, "poor": 4, "verypoor": 5},
    "very good, good, fair, poor or very poor",
)


def _attack_score(field: str) -> AttributeColumn:
    """Declare one of S0 to S13. `vocabulary.py` knows their headers by a pattern, not a list."""
    is_frequency = field == "s0"  # it counts attacks a year
    return AttributeColumn([], f"score {field.upper()}", "number" if is_frequency else "score")


def _estimate(words: list[str], noun: str, measure: Measure) -> AttributeColumn:
    """Declare an estimate of recovery, headed like "Min cost" or "Minimum recovery cost"."""
    headers = [f"{word} {noun}" for word in words]
    headers += [f"{word} recovery {noun}" for word in words]
    return AttributeColumn(headers, headers[0].lower(), measure, typo_is_error=True)


ATTRIBUTES = {
    # Attacks
    **{field: _attack_score(field) for field in SCORES},
    # Earthquakes
    "k1": AttributeColumn(["K1", "K1 factor"], "K1", by_class=True),
    "pgv": AttributeColumn(["PGV", "Peak ground velocity"], "PGV", measure="velocity"),
    "median_pgv": AttributeColumn(
        ["Median PGV", "Fragility median", "PGV median"],
        "median PGV",
        measure="velocity",
        allows_zero=False,
        typo_is_error=True,
    ),
    "beta": AttributeColumn(["Beta", "Fragility beta", "Dispersion"], "beta", allows_zero=False),
    "importance": AttributeColumn(
        ["Importance factor", "Importance", "IMF"],
        "importance factor",
        allows_zero=False,
        grades=_IMPORTANCE_GRADES,
        typo_is_error=True,
    ),
    # Failure groups and ageing
    "group": AttributeColumn(
        ["Group", "Failure group"], "group", maximum=10, whole_number=True, by_class=True
    ),
    "condition": AttributeColumn(
        ["Condition", "Condition grade"],
        "condition",
        minimum=1,
        maximum=5,
        grades=_CONDITION_GRADES,
        typo_is_error=True,
    ),
    "age": AttributeColumn(["Age"], "age", measure="years", maximum=500),
    "installed": AttributeColumn(
        [
            "Year installed",
            "Installed",
            "Install year",
            "Installation year",
            "Year laid",
            "Year built",
        ],
        "year of installation",
        minimum=1500,
        maximum=2500,
    ),
    # Recovery
    "min_cost": _estimate(["Min", "Minimum"], "cost", "money"),
    "likely_cost": _estimate(["Likely", "Most likely"], "cost", "money"),
    "max_cost": _estimate(["Max", "Maximum"], "cost", "money"),
    "min_time": _estimate(["Min", "Minimum"], "time", "time"),
    "likely_time": _estimate(["Likely", "Most likely"], "time", "time"),
    "max_time": _estimate(["Max", "Maximum"], "time", "time"),
}

CLASS_ATTRIBUTES = tuple(field for field, column in ATTRIBUTES.items() if column.by_class)
