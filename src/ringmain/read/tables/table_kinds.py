"""The kinds of table, the columns that each can have, and how a table's kind is recognised."""

from __future__ import annotations

from typing import NamedTuple

from ringmain.read.tables.attributes import ATTRIBUTES, CLASS_ATTRIBUTES
from ringmain.read.tables.headers import DIAMETER_FIELDS, FAILURE_FIELDS, PIPE_COST_FIELDS
from ringmain.read.tables.vocabulary import compact


class TableKind(NamedTuple):
    """A kind of table. Columns of other fields than these are reported as unused."""

    name: str  # as in "12 rows of links"
    keys: tuple[str, ...]  # the fields that can say what a row is about, the preferred one first
    values: tuple[str, ...]  # the fields that are read


DEFAULTS = TableKind("defaults", keys=("parameter",), values=("value", "unit"))
LINKS = TableKind(
    "links",
    keys=("link", "id"),
    values=(*FAILURE_FIELDS, "material", "capacity", "kind", *ATTRIBUTES),
)
NODES = TableKind(
    "nodes", keys=("node",), values=(*FAILURE_FIELDS, "critical", "weight", *ATTRIBUTES)
)
SOURCES = TableKind("sources", keys=("source", "node", "id"), values=(*FAILURE_FIELDS, *ATTRIBUTES))
CRITICAL_CUSTOMERS = TableKind(
    "critical customers", keys=("customer", "node", "id"), values=("weight",)
)
VALVES = TableKind("valves", keys=("link",), values=("node",))
PIPE_CLASSES = TableKind(
    "classes",
    keys=("material", *DIAMETER_FIELDS),
    values=(*FAILURE_FIELDS, "material", *DIAMETER_FIELDS, *CLASS_ATTRIBUTES),
)
PIPE_COSTS = TableKind(
    "pipe costs", keys=("max_diameter",), values=("max_diameter", *PIPE_COST_FIELDS)
)
ASSET_KINDS = TableKind("kinds", keys=("kind",), values=(*FAILURE_FIELDS, *ATTRIBUTES))
# A table is never recognised as a list of damage. It is one only if it is read as such.
DAMAGE = TableKind(
    "damage", keys=("link", "id", "node"), values=("kind", "breaks", "downtime", "importance")
)

# A sheet with one of these compact names must hold a table. The text ends "Head the table ...".
HEADERS_BY_SHEET_NAME = {
    "defaults": "Parameter and Value",
    "elementsprobabilities": "Link ID and Probability",
    "sources": "Sources ID",
    "criticalcustomers": "Critical customer ID",
    "pipecosts": "as `ringmain template` does",
    "scores": "Asset ID, and S0 to S13",
    "endusers": "End user ID",
    "isolationvalves": "Link ID and Node ID",
}


def recognise_kind(sheet_name: str, fields: set[str]) -> TableKind | None:
    """Return the kind of a table whose header names these fields, or None if it is not ours."""

    def has_any(*wanted: str) -> bool:
        return not fields.isdisjoint(wanted)

    # A list of nodes needs nothing but their IDs, if the name of its sheet says what they are.
    title = compact(sheet_name)
    if title == "endusers" and has_any("node", "id"):
        return CRITICAL_CUSTOMERS
    if title in ("source", "sources") and has_any(*SOURCES.keys):
        return SOURCES
    if title in ("criticalcustomer", "criticalcustomers") and has_any(*CRITICAL_CUSTOMERS.keys):
        return CRITICAL_CUSTOMERS

    has_link_values = has_any(*(field for field in LINKS.values if field != "kind"))
    if "link" in fields and "node" in fields and not has_link_values:
        return VALVES
    if "max_diameter" in fields and has_any(*PIPE_COST_FIELDS):
        return PIPE_COSTS
    if "customer" in fields:
        return CRITICAL_CUSTOMERS

    # The first key that is present decides. A table with a key and nothing to read is not ours.
    if has_any(*DEFAULTS.keys):
        return DEFAULTS if "value" in fields else None
    if has_any(*LINKS.keys):
        return LINKS if has_link_values else None
    if has_any(*NODES.keys):
        return NODES if has_any(*NODES.values) else None
    if "source" in fields:
        return SOURCES
    if has_any(*PIPE_CLASSES.keys):
        return PIPE_CLASSES if has_any(*FAILURE_FIELDS, *CLASS_ATTRIBUTES) else None
    if has_any(*ASSET_KINDS.keys):
        return ASSET_KINDS if has_any(*ASSET_KINDS.values) else None
    return None
