"""The spellings of the column headers, and of the parameters of the Defaults and Costs sheets.

A field is our name for what a column or a parameter holds. Each has a list of spellings, of which
the first is the one to suggest. Case, spaces and punctuation do not matter, and a unit may follow.
The numeric columns of assets are declared in `attributes.py`, and only included here.
"""

from __future__ import annotations

from ringmain.model.assets import PLACEHOLDER_PROBABILITIES
from ringmain.model.costs import PipeCosts
from ringmain.read.tables.attributes import ATTRIBUTES

# A `length_rate` is a rate whose unit counts by length, so it has no spellings of its own.
FAILURE_FIELDS = ("probability", "availability", "rate", "length_rate", "downtime")
DIAMETER_FIELDS = ("diameter", "min_diameter", "max_diameter")
PIPE_COST_FIELDS = tuple(field for field in PipeCosts._fields if field != "diameter")

# The prices whose header ends with a unit, as in "Repair crew cost per day", with its dimension.
UNIT_PRICES = {
    "excavation_cost": "length",
    "replacement_cost": "length",
    "repair_cost_growth": "length",
    "repair_crew_cost": "time",
    "replacement_crew_cost": "time",
    "lost_revenue": "volume",
}

# The dimension of each field, other than an attribute, whose header can end with a unit.
DIMENSIONS = UNIT_PRICES | {
    "downtime": "time",
    "pressure": "pressure",
    "capacity": "flow",
    "length": "length",
    "diameter": "length",
    "min_diameter": "length",
    "max_diameter": "length",
    "repair_spacing": "length",
    "excavated_length": "length",
    "replacement_speed": "length",
}

# Alone, each of these heads a count. With a unit such as "per year", it heads a rate.
COUNT_NAMES = ["Breaks", "Failures", "Bursts"]
_RATE_NAMES = ["Break rate", "Failure rate", "Burst rate", "Lambda", "λ", *COUNT_NAMES]
_DOWNTIME_NAMES = [
    "Repair time",
    "Downtime",
    "Mean repair time",
    "Mean downtime",
    "Time to repair",
    "MTTR",
    "MDT",
    "Mean time to repair",
    "Average repair time",
    "Average downtime",
    "Repair duration",
]


def _id_headers(*nouns: str) -> list[str]:
    """Spell a column of IDs, as in "Pipe ID", "Pipes" or "Pipe name"."""
    endings = (" ID", "", " IDs", "s", "s ID", " name")
    return [noun + ending for noun in nouns for ending in endings]


def _diameter_headers(*words: str) -> list[str]:
    """Spell one end of a range of diameters, as in "Min diameter" or "Diameter min"."""
    headers = []
    for word in words:
        headers += [f"{word} diameter", f"Diameter {word.lower()}"]
    return headers


COLUMNS = {
    # What a row is about
    "link": _id_headers("Link", "Pipe", "Element", "Asset", "Pump", "Valve", "Component"),
    "node": _id_headers("Node", "Tank", "Reservoir", "Junction"),
    "source": ["Sources ID", *_id_headers("Source", "Source node")],
    "customer": _id_headers("Critical customer", "Critical node", "End user"),
    "critical": ["Critical", "Is critical"],
    "weight": ["Weight", "Weights"],
    "id": ["ID"],
    "kind": ["Kind", "Asset kind", "Kind of asset", "Asset type", "Type"],
    # Sheets of parameters
    "parameter": ["Parameter", "Parameters"],
    "value": ["Value", "Values"],
    "unit": ["Unit", "Units"],
    # Failure data and capacity
    "probability": [
        "Probability",
        "Failure probability",
        "Probability of failure",
        "Unavailability",
        "Probabilities",
        "Prob",
        "Failure prob",
    ],
    "availability": ["Availability"],
    "rate": [*_RATE_NAMES, *(f"Annual {name.lower()}" for name in _RATE_NAMES)],
    "downtime": _DOWNTIME_NAMES,
    "capacity": ["Capacity", "Link capacity", "Flow capacity"],
    # Lists of damage
    "breaks": ["Number of breaks", "Break count", "No of breaks", "Repairs", "Number of repairs"],
    # Attributes
    **{field: column.headers for field, column in ATTRIBUTES.items() if column.headers},
    # Pipe costs
    "repair_cost": ["Cost per repair"],
    "repair_cost_growth": ["Extra cost per"],
    "repair_speed": ["Repairs per day"],
    "replacement_cost": ["Replacement cost per"],
    "replacement_speed": ["Replaced per day"],
    # Pipes and their classes
    "length": ["Length"],
    "material": ["Material", "Pipe material"],
    "min_diameter": _diameter_headers("Min", "Minimum", "From"),
    "max_diameter": _diameter_headers("Max", "Maximum", "To"),
    "diameter": [
        "Diameter",
        "Diameter class",
        "Diameter range",
        "Nominal diameter",
        "Pipe diameter",
        "Dia",
        "DN",
        "Size",
        "Pipe size",
    ],
}


def _for_each_link_kind(field: str, names: list[str]) -> dict[str, list[str]]:
    """Spell a parameter for pipes, pumps and valves: "pump downtime" is "Pump repair time"."""
    return {
        f"{kind} {field}": [f"{kind.title()} {name.lower()}" for name in names]
        for kind in PLACEHOLDER_PROBABILITIES
    }


PARAMETERS = {
    **_for_each_link_kind("probability", ["Failure probability", "Probability"]),
    **_for_each_link_kind("downtime", _DOWNTIME_NAMES),
    "downtime": _DOWNTIME_NAMES,
    "k1": ["K1"],
    "currency": ["Currency"],
    "price_index": ["Price index"],
    "repair_spacing": ["Pipe length for each repair"],
    "excavation_cost": ["Excavation cost per"],
    "excavated_length": ["Length excavated for a repair"],
    "repair_crew_cost": ["Repair crew cost per"],
    "replacement_crew_cost": ["Replacement crew cost per"],
    "lost_revenue": ["Lost revenue per"],
    "format": ["Format version"],
    "pressure": [
        "Minimum pressure for Todini",
        "Minimum pressure",
        "Min pressure",
        "Service pressure",
    ],
}
