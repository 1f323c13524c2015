"""The model's nodes and links as shapes in metres, and the searches for those at a feature.

With a reference system, all shapes are put in an azimuthal equidistant projection about the middle
of the model. Without one, layers are taken to be in the model's own coordinates, whose unit the
pipe lengths give. Each search builds an R-tree (Shapely's `STRtree`) of the n shapes, in
O(n log n), and then takes about O(log n) for a feature.

Assets are counted as components: the links, and then the nodes.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np
import shapely

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.core.errors import InputError
from ringmain.model.crs import middle, system, transformed
from ringmain.model.network import Network
from ringmain.model.shapes import Shapes, link_lines, node_points
from ringmain.read.gis.layer import Layer

NO_MATCH = -1
_NEGLIGIBLE = 1e-6  # m
_POINTS_ALONG_A_LINE = 5  # at which it is compared with another


class NetworkShapes:
    """A network on the ground. `crs` is the reference system of its coordinates, if known."""

    def __init__(self, network: Network, crs: str | None) -> None:
        self.network = network
        self.crs = crs
        self.has_coordinates = bool(np.isfinite(network.geometry.xy).any())

    @cached_property
    def shapes(self) -> Shapes:
        """The shape of each component in metres, or None where coordinates are missing."""
        return self._to_metres(self._as_drawn, source_crs="")

    def project(self, layer: Layer) -> Shapes:
        """Return a layer's shapes in the metres of `shapes`; None for any that cannot be placed."""
        if not self.has_coordinates:
            raise InputError(
                f"{layer}: the model has no coordinates to place its features by. Give them IDs."
            )
        if self.crs and layer.crs:
            system(layer.crs, str(layer))  # if it is unknown, the error names the layer
        shapes = self._to_metres(layer.shapes, layer.crs)
        is_placed = np.isfinite(shapely.bounds(shapes)).all(axis=1)
        shapes[~is_placed] = None
        return shapes

    @cached_property
    def _as_drawn(self) -> Shapes:
        geometry = self.network.geometry
        return np.append(link_lines(geometry), node_points(geometry))

    @cached_property
    def _metres_per_unit(self) -> float:
        links = self.network.links
        return links.median_length_ratio(shapely.length(self._as_drawn[: len(links)]))

    def _to_metres(self, shapes: Shapes, source_crs: str) -> Shapes:
        """Return new shapes in metres. An empty `source_crs` stands for the model's."""
        moved: Shapes
        if self.crs:
            source = source_crs or self.crs
            longitude, latitude = middle(self.network.geometry.xy, self.crs)
            local = f"+proj=aeqd +lon_0={longitude} +lat_0={latitude} +datum=WGS84"
            moved = shapely.transform(shapes, lambda xy: transformed(xy, source, local))
        else:
            moved = shapely.transform(shapes, lambda xy: xy * self._metres_per_unit)
        return moved

    def nearest(self, features: Shapes, among: Bools, within: float) -> tuple[Ints, Bools]:
        """Return the component nearest to each feature, and whether another is as near.

        Only the components that `among` marks count. Of several that tie, the first is returned.
        A feature with none `within` that many metres gets `NO_MATCH`.
        """
        candidates = np.flatnonzero(among)
        tree = shapely.STRtree(self.shapes[candidates])
        feature_of_pair, candidate_of_pair = tree.query_nearest(features, max(within, _NEGLIGIBLE))

        # Of several values for one feature, the last is kept, so its first candidate goes last.
        order = np.lexsort((-candidate_of_pair, feature_of_pair))
        components = np.full(len(features), NO_MATCH)
        components[feature_of_pair[order]] = candidates[candidate_of_pair[order]]
        is_tied = np.bincount(feature_of_pair, minlength=len(features)) > 1
        return components, is_tied

    def links_along(self, lines: Shapes, within: float) -> list[tuple[int, int]]:
        """Return the sorted pairs of a line and a link that it draws.

        A line may draw several links, or a part of one. First, each link goes to the lines that
        follow its whole length most closely. Then each line that is left goes to the link that it
        lies closest along, of those that no line draws whole.
        """
        links = self.shapes[: len(self.network.links)]
        line_of_pair, link_of_pair = shapely.STRtree(links).query(lines, "dwithin", within)
        link_from_line = _greatest_distance(links[link_of_pair], lines[line_of_pair])
        line_from_link = _greatest_distance(lines[line_of_pair], links[link_of_pair])

        # The limit of a third of its length keeps out a short stub that only touches the line.
        limit = np.minimum(within, shapely.length(links[link_of_pair]) / 3)
        gap = np.where(link_from_line <= limit, link_from_line, np.inf)
        least_gap = np.full(len(links), np.inf)
        np.minimum.at(least_gap, link_of_pair, gap)
        is_whole = np.isfinite(gap) & (gap <= least_gap[link_of_pair] + _NEGLIGIBLE)
        whole_lines = line_of_pair[is_whole].tolist()
        whole_links = link_of_pair[is_whole].tolist()
        pairs = list(zip(whole_lines, whole_links, strict=True))

        matched_lines = set(whole_lines)
        for pair in np.argsort(line_from_link, kind="stable").tolist():
            line = int(line_of_pair[pair])
            link = int(link_of_pair[pair])
            lies_along = line_from_link[pair] <= within
            if lies_along and line not in matched_lines and np.isinf(least_gap[link]):
                matched_lines.add(line)
                pairs.append((line, link))
        return sorted(pairs)

    def nearer_end(self, points: Shapes, links: Ints) -> Ints:
        """Return for each point the node of its link that is nearer, measured along the link."""
        share_of_length = shapely.line_locate_point(
            self.shapes[links], shapely.centroid(points), normalized=True
        )
        starts = self.network.links.start[links]
        ends = self.network.links.end[links]
        return np.where(share_of_length > 0.5, ends, starts)

    def touching(self, polygons: Shapes) -> tuple[Ints, Ints]:
        """Return the polygon and the component of each pair that intersect."""
        tree = shapely.STRtree(self.shapes)
        polygon_of_pair, component_of_pair = tree.query(shapely.make_valid(polygons), "intersects")
        return polygon_of_pair, component_of_pair


def _greatest_distance(lines: Shapes, others: Shapes) -> Floats:
    """Return how far each line strays from its other: a sampled, directed Hausdorff distance."""
    distances = []
    for share in np.linspace(0, 1, _POINTS_ALONG_A_LINE):
        points = shapely.line_interpolate_point(lines, share, normalized=True)
        distances.append(shapely.distance(points, others))
    return np.asarray(np.max(distances, axis=0))
