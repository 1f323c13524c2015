"""Matches features to assets by a field of IDs, and checks that they lie where those assets do."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely

from ringmain.read.gis.features import DEFAULT_CUSTOMER_SNAP, DEFAULT_SNAP, POINTS, Features
from ringmain.read.log import Fault, Log
from ringmain.read.tables.ids import IdMatcher

# The meanings of the fields that can hold the model's IDs, the preferred one first.
ID_MEANINGS = ("link", "node", "customer", "source", "id")


class IdMatch(NamedTuple):
    """The assets that one field names, counted as the links and then the nodes."""

    field: str  # empty if the layer has no field of IDs
    components: dict[int, int]  # by feature, in order, for those that name one


def best_id_match(features: Features, fields: list[str], *, of_nodes: bool = False) -> IdMatch:
    """Return the match of the field that names the most assets; the first if several tie."""
    matches = [match_ids(features, field, of_nodes=of_nodes) for field in fields]
    return max(matches, key=lambda match: len(match.components), default=IdMatch("", {}))


def match_ids(features: Features, field: str, *, of_nodes: bool = False) -> IdMatch:
    """Find the asset that each feature names in a field.

    A field of links can also name tanks and reservoirs. A field called just "ID" is taken to name
    nodes if the layer is of points, and at least as many of them name a node as name a link.
    With `of_nodes`, any field is taken to name nodes.
    """
    network = features.network
    meaning = features.meanings[field]
    may_name_links = meaning in ("link", "id") and not of_nodes
    # Notices come later, when the rows of the layer's sheet are read.
    link_ids = IdMatcher("link", network.links.index, network.text.encoding, Log())
    node_ids = IdMatcher("node", network.nodes.index, network.text.encoding, Log())

    as_links = {}
    as_nodes = {}
    for feature, cell in enumerate(features.fields[field]):
        try:
            link = link_ids.look_up(cell, place="") if may_name_links else None
            if link is not None:
                as_links[feature] = link
            node = node_ids.look_up(cell, place="")
            if node is not None:
                as_nodes[feature] = len(network.links) + node
        except Fault:
            continue  # an ambiguous ID matches nothing

    is_id_of_points = meaning == "id" and features.dimension == POINTS
    if not may_name_links or (is_id_of_points and len(as_nodes) >= len(as_links)):
        return IdMatch(field, as_nodes)
    as_tanks_or_reservoirs = {
        feature: component
        for feature, component in as_nodes.items()
        if network.kinds[component] != "junction"
    }
    components = as_tanks_or_reservoirs | as_links
    return IdMatch(field, dict(sorted(components.items())))


def confirm_by_place(features: Features, match: IdMatch) -> bool:
    """Say whether the IDs can be trusted, given where the features lie, and log what is doubtful.

    A field called just "ID" may hold row numbers, which name other assets than those at its
    features. It is not trusted if most of them lie further from their asset than is snapped.
    """
    if not features.lies_over_model():
        features.note(
            f'features were matched by "{match.field}" alone, '
            "since they do not lie over the model's coordinates"
        )
        return True

    matched = np.array(list(match.components))
    components = list(match.components.values())
    distances = shapely.distance(features.shapes[matched], features.model.shapes[components])
    snap = features.snap or DEFAULT_SNAP  # a distance of 0 would rule out every ID
    if features.meanings[match.field] == "id" and np.mean(distances > snap) > 0.5:
        return False

    is_far = distances > max(DEFAULT_CUSTOMER_SNAP, snap)
    for feature in matched[is_far].tolist():
        features.note(
            "features that lie far from the asset that they name, and were used all the same",
            features.label(feature),
        )
    return True
