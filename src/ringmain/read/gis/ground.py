"""The model's nodes and links as shapes in metres, and which of them lie at a layer's features."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.core.errors import InputError
from ringmain.model.crs import middle, system, transformed
from ringmain.model.network import Network
from ringmain.read.gis.layers import Layer


class Ground:
    """Without a reference system, layers are in the model's coordinates, whose unit the pipe lengths give."""

    def __init__(self, network: Network, crs: str | None) -> None:
        self.network, self.crs = network, crs
        self.is_known = bool(np.isfinite(network.geometry.xy).any())

    @cached_property
    def _own(self) -> Any:
        """By component, in the model's coordinates; None where those are missing."""
        geometry = self.network.geometry
        (points, owner), placed = geometry.polyline(), ~np.isnan(geometry.xy[:, 0])
        drawn = (placed[geometry.start] & placed[geometry.end])[owner] & ~np.isnan(points[:, 0])
        links = shapely.linestrings(
            points[drawn], indices=owner[drawn], out=np.full(len(geometry.start), None)
        )
        return np.append(links, np.where(placed, shapely.points(geometry.xy), None))

    @cached_property
    def _scale(self) -> float:
        links = self.network.links
        return links.length_over(shapely.length(self._own[: len(links)]))

    def _in_metres(self, shapes: Any, crs: str) -> Any:
        if not self.crs:
            return shapely.transform(shapes, lambda xy: xy * self._scale)
        longitude, latitude = middle(self.network.geometry.xy, self.crs)
        local = f"+proj=aeqd +lon_0={longitude} +lat_0={latitude} +datum=WGS84"
        return shapely.transform(shapes, lambda xy: transformed(xy, crs or str(self.crs), local))

    @cached_property
    def shapes(self) -> Any:
        return self._in_metres(self._own, "")

    def features(self, layer: Layer) -> Any:
        if not self.is_known:
            raise InputError(
                f"{layer}: the model has no coordinates to place its features by. Give them IDs."
            )
        if self.crs and layer.crs:
            system(layer.crs, str(layer))
        found = self._in_metres(layer.shapes, layer.crs)
        return np.where(np.isfinite(shapely.bounds(found)).all(axis=1), found, None)

    def overlaps(self, layer: Layer) -> bool:
        if not self.is_known:
            return False
        ours, theirs = (
            shapely.box(*np.nan_to_num(shapely.total_bounds(s)))
            for s in (self.shapes, self.features(layer))
        )
        return bool(shapely.distance(ours.exterior.convex_hull, theirs.exterior.convex_hull) < 100)

    def nearest(self, features: Any, among: Bools, within: float) -> tuple[Ints, Bools]:
        """The component nearest to each feature, or -1; and whether another is as near."""
        candidates, found = np.flatnonzero(among), np.full(len(features), -1)
        rows, hits = shapely.STRtree(self.shapes[candidates]).query_nearest(
            features, max(within, 1e-6)
        )
        order = np.lexsort((-hits, rows))
        found[rows[order]] = candidates[hits[order]]
        return found, np.bincount(rows, minlength=len(features)) > 1

    def along(self, lines: Any, within: float) -> list[tuple[int, int]]:
        """Pairs of a line and a link that it draws. A line may draw several links, or a part of one."""
        links = self.shapes[: len(self.network.links)]
        rows, hits = shapely.STRtree(links).query(lines, "dwithin", within)

        def astray(one: Any, other: Any) -> Floats:
            points = (
                shapely.line_interpolate_point(one, at, normalized=True)
                for at in np.linspace(0, 1, 5)
            )
            return np.asarray(np.max([shapely.distance(point, other) for point in points], axis=0))

        of_link, of_line = astray(links[hits], lines[rows]), astray(lines[rows], links[hits])
        lengths = shapely.length(links[hits])
        gap = np.where(
            of_link <= np.minimum(within, lengths / 3), of_link, np.inf
        )  # so no stub that only touches
        best = np.full(len(links), np.inf)
        np.minimum.at(best, hits, gap)
        whole = np.isfinite(gap) & (gap <= best[hits] + 1e-6)
        pairs, taken = (
            list(zip(rows[whole].tolist(), hits[whole].tolist(), strict=True)),
            set(rows[whole].tolist()),
        )
        for k in np.argsort(of_line, kind="stable").tolist():
            if of_line[k] <= within and rows[k] not in taken and np.isinf(best[hits[k]]):
                taken.add(rows[k])
                pairs.append((int(rows[k]), int(hits[k])))
        return sorted(pairs)

    def nearer_end(self, points: Any, links: Ints) -> Ints:
        share = shapely.line_locate_point(
            self.shapes[links], shapely.centroid(points), normalized=True
        )
        return np.where(share > 0.5, self.network.links.end[links], self.network.links.start[links])

    def touching(self, polygons: Any) -> Ints:
        """A row of polygons, and a row of the components that they touch."""
        return np.asarray(
            shapely.STRtree(self.shapes).query(shapely.make_valid(polygons), "intersects")
        )
