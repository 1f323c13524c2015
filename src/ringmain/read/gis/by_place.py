"""Matches features to assets by where they lie: lines to links, and other shapes to nodes."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress

import numpy as np
import shapely

from ringmain.read.gis.by_id import ID_MEANINGS
from ringmain.read.gis.features import DEFAULT_CUSTOMER_SNAP, DEFAULT_SNAP, LINES, Features
from ringmain.read.gis.network_shapes import NO_MATCH
from ringmain.read.tables.cells import YES_OR_NO, text_of
from ringmain.read.tables.sheet import Cell, Sheet
from ringmain.read.tables.vocabulary import compact

_Pair = tuple[int, int]  # a feature and a component
_PRIORITY_IF_CRITICAL = 1e12  # more than any weight


def sheet_by_place(features: Features, node_header: str, *, are_customers: bool) -> Sheet:
    """Return a sheet with a row for each asset at which a feature lies.

    `node_header` heads the IDs, unless the layer is of lines. Customers are matched only to
    junctions, and from further away. If several features lie at one asset, the longest line
    counts, or the critical point, and then the one with the greatest weight.
    """
    within = features.snap_distance(DEFAULT_CUSTOMER_SNAP if are_customers else DEFAULT_SNAP)
    if features.dimension == LINES:
        header = "Link ID"
        pairs = features.model.links_along(features.shapes, within)
        priorities = shapely.length(features.shapes).tolist()
        _note_lines_along_several_links(features, pairs)
    else:
        header = node_header
        pairs = _nearest_nodes(features, within, only_junctions=are_customers)
        priorities = _priorities_of_points(features)
    features.report_unmatched(feature for feature, _ in pairs)

    winners = _choose_feature_by_component(features, pairs, priorities)
    rows: list[tuple[int, list[Cell]]] = [
        (feature, [features.network.ids[component]])
        for feature, component in pairs
        if winners[component] == feature
    ]
    return features.to_sheet([header], rows, features.fields_not_meaning(*ID_MEANINGS, "kind"))


def _nearest_nodes(features: Features, within: float, *, only_junctions: bool) -> list[_Pair]:
    """Return the sorted pairs of a feature and a node that is nearest to one of its parts."""
    network = features.network
    if only_junctions:
        candidates = network.kinds == "junction"
    else:
        candidates = np.arange(len(network.ids)) >= len(network.links)
    parts, feature_of_part = shapely.get_parts(features.shapes, return_index=True)
    components, _ = features.model.nearest(parts, candidates, within)
    is_matched = components != NO_MATCH
    pairs = zip(feature_of_part[is_matched].tolist(), components[is_matched].tolist(), strict=True)
    return sorted(set(pairs))


def _priorities_of_points(features: Features) -> list[float]:
    priorities = [0.0] * len(features.shapes)
    for name in features.fields_meaning("weight"):
        for feature, cell in enumerate(features.fields[name]):
            with suppress(ValueError):  # it is reported when the feature's row is read
                priorities[feature] += float(str(cell))
    for name in features.fields_meaning("critical"):
        for feature, cell in enumerate(features.fields[name]):
            if YES_OR_NO.get(compact(text_of(cell))):
                priorities[feature] += _PRIORITY_IF_CRITICAL
    return priorities


def _choose_feature_by_component(
    features: Features, pairs: list[_Pair], priorities: list[float]
) -> dict[int, int]:
    """Return the feature of the highest priority at each component, and list the others."""

    def highest_priority_first(pair: _Pair) -> float:
        feature, _ = pair
        return -priorities[feature]

    winners: dict[int, int] = {}
    for feature, component in sorted(pairs, key=highest_priority_first):
        winner = winners.setdefault(component, feature)
        if winner != feature:
            features.note(
                "features that gave way to a longer or weightier one at the same asset",
                f"{features.label(feature)} at {features.network.ids[component]}",
            )
    return winners


def _note_lines_along_several_links(features: Features, pairs: list[_Pair]) -> None:
    """Warn that a probability or a rate of a whole line is given whole to each of its links."""
    of_whole_line = features.fields_meaning("probability", "availability", "rate")
    if not of_whole_line:
        return
    link_counts = Counter(feature for feature, _ in pairs)
    for feature, count in link_counts.items():
        if count > 1:
            features.note(
                f'lines along several links gave each the whole "{of_whole_line[0]}"; '
                "a rate by length would be shared",
                features.label(feature),
            )
