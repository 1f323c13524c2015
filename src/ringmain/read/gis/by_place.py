"""Matches features to assets by where they lie: lines to links, and other shapes to nodes."""

from __future__ import annotations

from collections import Counter, defaultdict
from contextlib import suppress

import numpy as np
import shapely

from ringmain.read.gis.by_id import ID_MEANINGS
from ringmain.read.gis.features import DEFAULT_CUSTOMER_SNAP, DEFAULT_SNAP, LINES, Features
from ringmain.read.gis.network_shapes import NO_MATCH
from ringmain.read.numbers import WITH_POINT
from ringmain.read.tables.cells import YES_OR_NO, text_of
from ringmain.read.tables.facts import NAME_SEPARATOR
from ringmain.read.tables.headers import COUNT_FIELDS
from ringmain.read.tables.secondary_columns import CUSTOMER_NAME_HEADERS
from ringmain.read.tables.sheet import Cell, Sheet
from ringmain.read.tables.vocabulary import compact

_Pair = tuple[int, int]  # a feature and a component
_PRIORITY_IF_CRITICAL = 1e12  # more than any weight


def sheet_by_place(features: Features, node_header: str, *, are_customers: bool) -> Sheet:
    """Return a sheet with a row for each asset at which a feature lies.

    `node_header` heads the IDs, unless the layer is of lines. Customers are matched only to
    junctions, and from further away. If several features lie at one asset, the longest line
    counts, or the critical point, and then the one with the greatest weight. The customers and
    people of all points at a node are summed, and the names of the critical ones are joined.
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
    pooled = {} if features.dimension == LINES else _pool_customers(features, pairs)
    rows: list[tuple[int, list[Cell]]] = []
    for feature, component in pairs:
        if winners[component] == feature:
            pooled_cells = [cells.get(component, "") for cells in pooled.values()]
            rows.append((feature, [features.network.ids[component], *pooled_cells]))
    others = features.fields_not_meaning(*ID_MEANINGS, "kind")
    fields = [name for name in others if name not in pooled]
    return features.to_sheet([header, *pooled], rows, fields)


def _pool_customers(features: Features, pairs: list[_Pair]) -> dict[str, dict[int, Cell]]:
    """Return, by field and then by node, the sum of the counts and the joined names."""
    node_of_feature = dict(reversed(pairs))  # a feature of several parts counts at one node
    pooled: dict[str, dict[int, Cell]] = {}
    for name in features.fields_meaning(*COUNT_FIELDS):
        cells_by_node = defaultdict(list)
        for feature, node in node_of_feature.items():
            if features.fields[name][feature] != "":
                cells_by_node[node].append(features.fields[name][feature])
        pooled[name] = {node: _sum_of_counts(cells) for node, cells in cells_by_node.items()}

    name_field = features.field_named(*CUSTOMER_NAME_HEADERS)
    if name_field and name_field not in features.meanings:
        flags = [features.fields[name] for name in features.fields_meaning("critical")]
        names_by_node = defaultdict(list)
        for feature, node in pairs:
            if all(YES_OR_NO.get(compact(text_of(cells[feature]))) for cells in flags):
                names_by_node[node].append(text_of(features.fields[name_field][feature]))
        pooled[name_field] = {
            node: NAME_SEPARATOR.join(names) for node, names in names_by_node.items()
        }
    return pooled


def _sum_of_counts(cells: list[Cell]) -> Cell:
    """Return the sum, or else the first cell that is no count, which is reported with its row."""
    total = 0.0
    for cell in cells:
        text = text_of(cell).strip()
        if not WITH_POINT.fullmatch(text) or float(text) < 0:
            return cell
        total += float(text)
    return total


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

    # Counts are summed, so nothing gives way in a layer that has only them.
    meanings = set(features.meanings.values()).difference(ID_MEANINGS)
    has_only_counts = bool(meanings) and meanings.issubset(COUNT_FIELDS)
    winners: dict[int, int] = {}
    for feature, component in sorted(pairs, key=highest_priority_first):
        winner = winners.setdefault(component, feature)
        if winner != feature and not has_only_counts:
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
