"""The kinds of table, the columns that each can have, and how a table's kind is recognised."""

from __future__ import annotations

import re
from typing import NamedTuple

from ringmain.read.tables.attributes import ATTRIBUTES, CLASS_ATTRIBUTES
from ringmain.read.tables.headers import (
    COUNT_FIELDS,
    CUSTOMER_FIELDS,
    DIAMETER_FIELDS,
    FAILURE_FIELDS,
    PIPE_COST_FIELDS,
    SECONDARY_FIELDS,
    VALVE_END_FIELDS,
)
from ringmain.read.tables.vocabulary import Header, compact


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
    "nodes",
    keys=("node", "id"),
    values=(*FAILURE_FIELDS, "critical", "weight", *CUSTOMER_FIELDS, *ATTRIBUTES),
)
SOURCES = TableKind(
    "sources", keys=("source", "node", "id"), values=(*FAILURE_FIELDS, "zone", *ATTRIBUTES)
)
CRITICAL_CUSTOMERS = TableKind(
    "critical customers", keys=("customer", "node", "id"), values=("weight", *CUSTOMER_FIELDS)
)
VALVES = TableKind("valves", keys=("link",), values=("node",))
VALVED_PIPES = TableKind("pipes and their valves", keys=("link", "id"), values=VALVE_END_FIELDS)
METERS = TableKind("meters", keys=("node",), values=("meter", *COUNT_FIELDS))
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

# In the compact name of a sheet, these words say that a column "ID" holds no nodes.
_TITLE_OF_LINKS = re.compile("pipe|link|mains|valve|pump|hydrant|meter")
# These say that its meters measure mains, and not customers.
NETWORK_METER_TITLE = re.compile("(?:flow|bulk|district|dma|zone|master|pressure)meter")
_CUSTOMER_VALUES = ("customer", "critical", "weight", "importance")


def recognise_kind(sheet_name: str, headers: list[Header]) -> TableKind | None:
    """Return the kind of a table with these headers, from the left, or None if it is not ours.

    Secondary fields, such as a zone, decide only if the others give no kind.
    """
    fields = {header.field for header in headers}
    kind = kind_by_primary_fields(sheet_name, fields)
    if kind is None:
        return _kind_by_secondary_fields(sheet_name, fields)
    if kind in (VALVES, LINKS, NODES) and _is_register_of_meters(sheet_name, headers):
        return METERS
    return kind


def _is_register_of_meters(sheet_name: str, headers: list[Header]) -> bool:
    """A table that starts with a meter's ID may also give its pipe, its material or its age."""
    fields = [header.field for header in headers]
    if "meter" not in fields or "node" not in fields:
        return False
    if NETWORK_METER_TITLE.search(compact(sheet_name)):
        return False
    keys = [field for field in fields if field in ("meter", "node", "link")]
    texts = [sheet_name, *(header.text for header in headers)]
    names_valves = any("valve" in compact(text) for text in texts)
    has_other_data = not set(fields).isdisjoint((*FAILURE_FIELDS, *_CUSTOMER_VALUES))
    return keys[0] == "meter" and not names_valves and not has_other_data


def _kind_by_secondary_fields(sheet_name: str, fields: set[str]) -> TableKind | None:
    if "meter" in fields and "node" in fields:
        return None if NETWORK_METER_TITLE.search(compact(sheet_name)) else METERS
    if not fields.isdisjoint(VALVE_END_FIELDS) and not fields.isdisjoint(VALVED_PIPES.keys):
        return VALVED_PIPES
    if fields.isdisjoint(CUSTOMER_FIELDS):
        return None
    if "node" in fields:
        return NODES
    describes_others = not fields.isdisjoint(("link", "meter", "length", *DIAMETER_FIELDS))
    if "id" in fields and not describes_others and not _TITLE_OF_LINKS.search(compact(sheet_name)):
        return NODES
    return None


def kind_by_primary_fields(sheet_name: str, fields: set[str]) -> TableKind | None:
    """Return the kind that a table has without its secondary fields, or None if it has none."""
    fields = fields - SECONDARY_FIELDS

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
    if "node" in fields:
        return NODES if has_any(*NODES.values) else None
    if "source" in fields:
        return SOURCES
    if has_any(*PIPE_CLASSES.keys):
        return PIPE_CLASSES if has_any(*FAILURE_FIELDS, *CLASS_ATTRIBUTES) else None
    if has_any(*ASSET_KINDS.keys):
        return ASSET_KINDS if has_any(*ASSET_KINDS.values) else None
    return None
