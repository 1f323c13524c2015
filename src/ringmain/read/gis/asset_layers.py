"""Decides what a layer of assets holds, and turns it into a sheet with the model's IDs.

Features are matched by their own IDs if those are the model's, and else by place.
"""

from __future__ import annotations

import re

from ringmain.read.gis.by_id import ID_MEANINGS, IdMatch, best_id_match, confirm_by_place, match_ids
from ringmain.read.gis.by_place import sheet_by_place
from ringmain.read.gis.features import LINES, NO_SHAPES, Features
from ringmain.read.gis.valves import is_named_as_isolation_valves, valve_sheet
from ringmain.read.tables.attributes import ATTRIBUTES
from ringmain.read.tables.headers import FAILURE_FIELDS
from ringmain.read.tables.sheet import Sheet

# A field with one of these meanings makes a layer worth reading.
_VALUE_MEANINGS = (*FAILURE_FIELDS, *ATTRIBUTES, "material", "capacity", "critical", "weight")
_CUSTOMER_TITLE = re.compile("critical|hospital|priority|sensitive|enduser|^customers?$")


def layer_to_sheet(features: Features) -> Sheet | None:
    """Return the layer as a sheet, or None if neither its name nor its fields are known."""
    has_values = bool(features.fields_meaning(*_VALUE_MEANINGS))
    link_fields = features.fields_meaning("link")
    names_link_and_node = bool(link_fields and features.fields_meaning("node"))
    is_of_customers = bool(_CUSTOMER_TITLE.search(features.title)) and features.dimension != LINES
    id_meanings = ("node", "customer") if is_of_customers else ID_MEANINGS
    match = best_id_match(features, features.fields_meaning(*id_meanings))

    if is_named_as_isolation_valves(features) and not names_link_and_node:
        # Valves with the model's IDs and with failure data are its own valves, which are links.
        are_model_valves = match.components and features.fields_meaning(*FAILURE_FIELDS)
        if not are_model_valves:
            return valve_sheet(features)
    if names_link_and_node and not has_values:
        return _sheet_of_placed_valves(features, link_fields[0])
    if not (has_values or is_of_customers or features.fields_meaning("customer", "source")):
        return None

    has_critical_field = bool(features.fields_meaning("critical"))
    if is_of_customers and not has_critical_field:
        node_header = "Critical customer ID"
        features.note(
            'every feature was taken as a critical customer, for want of a field "Critical"'
        )
    else:
        node_header = "Node ID"

    if features.dimension == NO_SHAPES or (match.components and confirm_by_place(features, match)):
        return _sheet_by_id(features, match, node_header)
    if match.field:
        features.note(
            f'features were matched by place, since "{match.field}" does not hold the model\'s IDs'
        )
    are_customers = is_of_customers or has_critical_field
    return sheet_by_place(features, node_header, are_customers=are_customers)


def _sheet_of_placed_valves(features: Features, link_field: str) -> Sheet:
    """A layer that names a link and a node, and no values, is a table of isolation valves."""
    matched = match_ids(features, link_field).components
    features.report_unmatched(matched)
    return features.to_sheet([], ((feature, []) for feature in matched), list(features.fields))


def _sheet_by_id(features: Features, match: IdMatch, node_header: str) -> Sheet:
    """Keep the matched field as the only column of IDs, under a header that says what they are."""
    features.report_unmatched(match.components)
    name_is_telling = features.meanings[match.field] in ("link", "customer", "source")
    names_a_link = min(match.components.values()) < len(features.network.links)
    header = match.field if name_is_telling or names_a_link else node_header

    ids = features.fields[match.field]
    rows = ((feature, [ids[feature]]) for feature in match.components)
    return features.to_sheet([header], rows, features.fields_not_meaning(*ID_MEANINGS))
