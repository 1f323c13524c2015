"""Gives each point of a layer of customers' meters to a junction.

A meter goes to the nearest pipe, and then to that pipe's nearer junction. For m meters and n pipes
this takes O((m + n) log n).
"""

from __future__ import annotations

import re

import numpy as np
import shapely

from ringmain.core import words
from ringmain.core.arrays import Ints
from ringmain.model.shapes import Shapes
from ringmain.read.gis.by_id import best_id_match
from ringmain.read.gis.features import DEFAULT_CUSTOMER_SNAP, POINTS, Features
from ringmain.read.gis.network_shapes import NO_MATCH
from ringmain.read.tables.headers import COUNT_FIELDS, FAILURE_FIELDS
from ringmain.read.tables.sheet import Cell, Sheet
from ringmain.read.tables.table_kinds import NETWORK_METER_TITLE

# Words in a compact title: those of meters, and those of other layers.
_METER_TITLE = re.compile("(?<!dia)(?<!peri)(?<!para)meter(?!ed)|(?<!inter)connection|servicepoint")
_OTHER_TITLE = re.compile("valve|critical|hospital|priority|sensitive|enduser|hydrant|pump|tank")
_MOST_LISTED = 10


def is_of_meters(features: Features) -> bool:
    """Say whether a layer is of customers' meters, by its name or else by its fields."""
    if features.dimension != POINTS or is_of_network_meters(features):
        return False
    if _OTHER_TITLE.search(features.title):
        return False
    if _METER_TITLE.search(features.title):
        return True
    if features.fields_meaning("customer", "source", "critical", "weight", *FAILURE_FIELDS):
        return False
    if features.title in ("customer", "customers") and features.fields_meaning("customers"):
        return True
    return bool(features.fields_meaning("meter"))


def is_of_network_meters(features: Features) -> bool:
    """Say whether a layer's name is that of meters which measure a main, and not a customer."""
    return bool(NETWORK_METER_TITLE.search(features.title))


def meter_sheet(features: Features) -> Sheet:
    """Return a table of meters, with a row for each point that has a junction.

    A meter whose own field names a junction goes to that. Each point of a multipoint is a meter,
    unless the feature states its customers.
    """
    network = features.network
    count_fields = features.fields_meaning(*COUNT_FIELDS)
    node_field, named_junctions = _named_junctions(features)
    points, feature_of_point = shapely.get_parts(features.shapes, return_index=True)

    junctions_by_feature: dict[int, list[int]] = {}
    if len(named_junctions) < len(features.shapes):
        junctions = _nearest_junctions(features, points)
        for feature, junction in zip(feature_of_point.tolist(), junctions.tolist(), strict=True):
            junctions_by_feature.setdefault(feature, []).append(junction)
    point_counts = np.bincount(feature_of_point, minlength=len(features.shapes)).tolist()
    for feature, junction in named_junctions.items():
        junctions_by_feature[feature] = [junction] * max(point_counts[feature], 1)

    # A meter is known by its number and its place, so a layer that is given twice counts once.
    places = shapely.bounds(features.shapes)[:, :2].round(1).tolist()
    rows: list[tuple[int, list[Cell]]] = []
    lost = []
    for feature, place in enumerate(places):
        counts = [features.fields[name][feature] for name in count_fields]
        states_customers = any(
            features.fields[name][feature] != ""
            for name in count_fields
            if features.meanings[name] == "customers"
        )
        found = junctions_by_feature.get(feature, [NO_MATCH])
        placed = [junction for junction in found if junction != NO_MATCH]
        if states_customers and placed:
            placed = placed[:1]
        else:
            lost += [feature] * (len(found) - len(placed))
        for part, junction in enumerate(placed):
            meter = f"{feature + 1}.{part + 1} at {place}"
            rows.append((feature, [meter, network.nodes.ids[junction], *counts]))
            counts = [""] * len(counts)

    if not rows:
        features.report_unmatched([])
    _report_lost(features, lost, total=len(rows) + len(lost))
    features.report_unused_fields(
        used=[node_field, *count_fields, *features.fields_meaning("meter", "critical", "weight")]
    )
    return features.to_sheet(["Meter ID", "Node ID", *count_fields], rows, fields=[])


def _named_junctions(features: Features) -> tuple[str, dict[int, int]]:
    """Return the layer's field of nodes, if any, and by feature the junction that it names."""
    network = features.network
    match = best_id_match(features, features.fields_meaning("node"))
    junctions = {
        feature: component - len(network.links)
        for feature, component in match.components.items()
        if network.kinds[component] == "junction"
    }
    if match.field:
        for feature, cell in enumerate(features.fields[match.field]):
            if cell != "" and feature not in junctions:
                features.note(
                    f'meters that were matched by place, since "{match.field}" names no junction',
                    features.label(feature),
                )
    return match.field, junctions


def _nearest_junctions(features: Features, points: Shapes) -> Ints:
    """Return for each point the nearer junction of the nearest pipe that has one, or `NO_MATCH`."""
    network = features.network
    links = network.links
    is_junction = network.nodes.kind == "junction"
    candidates = network.kinds == "pipe"
    candidates[: len(links)] &= is_junction[links.start] | is_junction[links.end]
    within = features.snap_distance(DEFAULT_CUSTOMER_SNAP)
    pipes, _ = features.model.nearest(points, candidates, within)

    is_near = pipes != NO_MATCH
    pipes = pipes[is_near]
    nearer = features.model.nearer_end(points[is_near], pipes)
    further = np.where(nearer == links.start[pipes], links.end[pipes], links.start[pipes])
    junctions = np.full(len(points), NO_MATCH)
    junctions[is_near] = np.where(is_junction[nearer], nearer, further)
    return junctions


def _report_lost(features: Features, lost: list[int], total: int) -> None:
    """Count the meters that have no junction in a notice, and name the first of them."""
    if not lost:
        return
    labels = [features.label(feature) for feature in lost[:_MOST_LISTED]]
    if len(lost) > len(labels):
        labels.append(f"{len(lost) - len(labels):,} more")
    features.note(
        f"{len(lost):,} of {words.count(total, 'meter')} had no pipe within the snapping distance, "
        "so their customers are not counted. A larger --snap takes in more. "
        f"The features: {words.listing(labels, len(labels))}"
    )
