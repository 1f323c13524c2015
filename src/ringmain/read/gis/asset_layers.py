"""Decides what a layer of assets holds, and turns it into a sheet with the model's IDs.

Features are matched by their own IDs if those are the model's, and else by place.
"""

from __future__ import annotations

import re

from ringmain.read.gis.by_id import ID_MEANINGS, IdMatch, best_id_match, confirm_by_place, match_ids
from ringmain.read.gis.by_place import sheet_by_place
from ringmain.read.gis.features import LINES, NO_SHAPES, POINTS, POLYGONS, Features
from ringmain.read.gis.meters import is_of_meters, is_of_network_meters, meter_sheet
from ringmain.read.gis.valves import is_named_as_isolation_valves, valve_sheet
from ringmain.read.gis.zones import zone_sheet
from ringmain.read.tables.attributes import ATTRIBUTES
from ringmain.read.tables.headers import (
    COUNT_FIELDS,
    CUSTOMER_FIELDS,
    FAILURE_FIELDS,
    VALVE_END_FIELDS,
)
from ringmain.read.tables.sheet import Sheet

# A field with one of these meanings makes a layer worth reading.
_VALUE_MEANINGS = (*FAILURE_FIELDS, *ATTRIBUTES, "material", "capacity", "critical", "weight")
_CUSTOMER_TITLE = re.compile("critical|hospital|priority|sensitive|enduser|^customers?$")
_NODE_TITLE = re.compile("node|junction")


def layer_to_sheets(features: Features) -> list[Sheet]:
    """Return the sheets of a layer; none if neither its name nor its fields are known."""
    if not is_of_meters(features):
        sheet = _sheet_of_assets(features) or _sheet_of_secondary_fields(features)
        return [sheet] if sheet else []

    sheets = [meter_sheet(features)]
    if features.fields_meaning("critical", "weight"):  # some meters are of critical customers
        features.forget_fields(*CUSTOMER_FIELDS, "meter")
        sheet = _sheet_of_assets(features)
        sheets += [sheet] if sheet else []
    return sheets


def _sheet_of_secondary_fields(features: Features) -> Sheet | None:
    """Return the sheet of a layer that has only customers, people, zones or valved ends."""
    if is_of_network_meters(features):
        return None
    if features.dimension == NO_SHAPES and features.fields_meaning("meter", *VALVE_END_FIELDS):
        rows = range(len(features.layer.shapes))
        return features.to_sheet([], ((feature, []) for feature in rows), list(features.fields))
    if features.dimension == POLYGONS and features.fields_meaning("zone"):
        return zone_sheet(features)
    if features.dimension not in (POINTS, NO_SHAPES):
        return None
    if not features.fields_meaning(*CUSTOMER_FIELDS):
        return None

    features.forget_fields("meter")  # beside the nodes, it would make this a table of meters
    match = best_id_match(features, features.fields_meaning("node", "id"), of_nodes=True)
    if features.dimension == NO_SHAPES:
        is_about_nodes = match.components and not features.fields_meaning("link")
        return _sheet_by_id(features, match, "Node ID") if is_about_nodes else None
    if match.components and confirm_by_place(features, match):
        return _sheet_by_id(features, match, "Node ID")
    has_counts = bool(features.fields_meaning(*COUNT_FIELDS))
    if not has_counts and not _NODE_TITLE.search(features.title):
        return None  # hydrants and the like have a zone too
    return sheet_by_place(features, "Node ID", are_customers=has_counts)


def _sheet_of_assets(features: Features) -> Sheet | None:
    """Return the sheet of a layer of assets, isolation valves or critical customers."""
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
