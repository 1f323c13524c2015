"""Gives each node the zone of the polygon that it lies in."""

from __future__ import annotations

import numpy as np
import shapely

from ringmain.read.gis.features import Features
from ringmain.read.tables.sheet import Cell, Sheet


def zone_sheet(features: Features) -> Sheet:
    """Return a table of nodes and their zones. Where polygons overlap, the smallest counts."""
    network = features.network
    zone_fields = features.fields_meaning("zone")
    polygons, components = features.model.touching(features.shapes)
    is_node = components >= len(network.links)
    polygons = polygons[is_node]
    components = components[is_node]
    features.report_unmatched(polygons.tolist())
    features.report_unused_fields(used=zone_fields)

    areas = shapely.area(features.shapes)
    polygon_of_node: dict[int, int] = {}
    for pair in np.argsort(areas[polygons], kind="stable").tolist():
        polygon = int(polygons[pair])
        if any(features.fields[name][polygon] != "" for name in zone_fields):
            polygon_of_node.setdefault(int(components[pair]), polygon)
    rows: list[tuple[int, list[Cell]]] = [
        (polygon, [network.ids[component]]) for component, polygon in polygon_of_node.items()
    ]
    return features.to_sheet(["Node ID"], sorted(rows), zone_fields)
