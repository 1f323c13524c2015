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
COUNT_FIELDS = ("customers", "population")
CUSTOMER_FIELDS = (*COUNT_FIELDS, "zone")
VALVE_END_FIELDS = ("valve_at_start", "valve_at_end")

# The headers of these fields are everyday words, which registers of pipes and valves have too, as
# do titles. So they count only beside a key, and only in a kind of table that reads them.
SECONDARY_FIELDS = frozenset((*CUSTOMER_FIELDS, *VALVE_END_FIELDS, "meter"))

# The planning figures that are sums of money.
PLANNING_PRICES = ("water_value", "failure_cost")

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
    "no_water_pressure": "pressure",
    "long_interruption": "time",
    "demand_per_person": "flow",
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


def _count_headers(*nouns: str) -> list[str]:
    """Spell a column of counts, as in "Meters", "Number of meters" or "Meters served"."""
    forms = ("{}", "Number of {}", "No of {}", "No {}", "Num {}", "Total {}", "{} served", "{} no")
    return [form.format(noun).capitalize() for noun in nouns for form in forms]


def _valve_end_headers(number: int, *words: str) -> list[str]:
    """Spell whether one end of a pipe has a valve, as in "Valve at start" or "Start valve"."""
    forms = ("Valve at {}", "{} valve", "Valve {}", "Valve at {} node", "{} node valve")
    headers = [form.format(word).capitalize() for word in words for form in forms]
    return [*headers, f"V{number}", f"Valve {number}", f"Valve at node {number}"]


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
    # Who is supplied. Of several columns of one field, the one that is spelled first here is read.
    "customers": [
        *_count_headers("customers", "connections", "service connections", "customer connections"),
        *_count_headers("properties", "households", "dwellings", "accounts", "services", "meters"),
        *(f"{noun} count" for noun in ("Customer", "Connection", "Property", "Meter")),
    ],
    "population": _count_headers("population", "people", "inhabitants", "residents", "persons"),
    "zone": [
        noun + ending
        for noun in (
            "Zone",
            "Pressure zone",
            "Supply zone",
            "DMA",
            "District metered area",
            "District",
        )
        for ending in ("", " name", " ID", " code")
    ],
    "meter": [
        *(
            f"Meter{ending}"
            for ending in (" ID", "", " number", " no", " serial", " serial number")
        ),
        "Connection ID",
        "Service connection ID",
    ],
    # Isolation valves, by the ends of a pipe
    "valve_at_start": _valve_end_headers(1, "start", "upstream", "from", "first"),
    "valve_at_end": _valve_end_headers(2, "end", "downstream", "to", "second"),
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
    "no_water_pressure": ["No-water pressure", "Pressure for no water", "No-supply pressure"],
    "long_interruption": ["Long interruption", "Long interruption threshold", "Long outage"],
    "water_value": [
        "Value of a person's day without water",
        "Value of a day without water",
        "Value of water per person per day",
        "Value of water",
        "Water value",
    ],
    "failure_cost": ["Cost of a failure", "Cost per failure", "Failure cost"],
    "demand_per_person": ["Demand per person", "Demand per capita", "Per capita demand"],
    "people_per_customer": [
        "People per customer",
        "Persons per customer",
        "People per connection",
        "Persons per connection",
    ],
    "format": ["Format version"],
    "pressure": [
        "Minimum pressure for Todini",
        "Minimum pressure",
        "Min pressure",
        "Service pressure",
    ],
}
