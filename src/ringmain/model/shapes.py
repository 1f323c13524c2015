"""A network's nodes and links as Shapely geometries, for reading and writing GIS layers.

Importing this module needs no GIS extra, but calling its functions does.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ringmain.model.network import Geometry

Shapes = NDArray[np.object_]  # each item is a Shapely geometry, or None


def node_points(geometry: Geometry) -> Shapes:
    """Return a point for each node, or None for a node without coordinates."""
    import shapely

    has_coordinates = ~np.isnan(geometry.xy[:, 0])
    points: Shapes = shapely.points(geometry.xy)
    points[~has_coordinates] = None
    return points


def link_lines(geometry: Geometry) -> Shapes:
    """Return a line for each link through its vertices, or None if an end has no coordinates."""
    import shapely

    node_has_coordinates = ~np.isnan(geometry.xy[:, 0])
    link_has_ends = node_has_coordinates[geometry.start] & node_has_coordinates[geometry.end]
    points, link_of_point = geometry.polyline()
    is_separator = np.isnan(points[:, 0])
    is_drawn = link_has_ends[link_of_point] & ~is_separator

    lines: Shapes = np.full(len(geometry.start), None)
    shapely.linestrings(points[is_drawn], indices=link_of_point[is_drawn], out=lines)
    return lines
