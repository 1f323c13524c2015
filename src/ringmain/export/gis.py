"""The tables of nodes and links with their shapes: as GeoJSON, and with a reference system as a GeoPackage."""

from __future__ import annotations

from itertools import pairwise
from pathlib import Path

import numpy as np

from ringmain.export.json_document import records, to_json, values
from ringmain.model.crs import system, to_degrees
from ringmain.results.content import ResultContent
from ringmain.results.presentation import TableView

_UNITS = "Properties are in SI units (m, m3/s)."


def write_geojson(result: ResultContent, view: TableView, path: Path) -> None:
    geometry = result.geometry
    assert geometry is not None
    points, owner = (geometry.xy, None) if view.element == "node" else geometry.polyline()
    listed = (to_degrees(points, geometry.crs).round(8) if geometry.crs else points).tolist()
    if owner is None:
        shapes = [{"type": "Point", "coordinates": xy} for xy in listed]
    else:
        bounds = owner.searchsorted(range(len(geometry.start) + 1)).tolist()
        shapes = [
            {"type": "LineString", "coordinates": listed[a : b - 1]} for a, b in pairwise(bounds)
        ]
    origin = (
        "a computed layout"
        if geometry.computed
        else "the model's own, in no stated reference system"
    )
    collection = {
        "type": "FeatureCollection",
        "name": view.name,
        "description": f"Coordinates are {'longitude and latitude in WGS 84' if geometry.crs else origin}. {_UNITS}",
        "features": [
            {"type": "Feature", "geometry": shape, "properties": row}
            for shape, row in zip(shapes, records(result.tables[view.name]), strict=True)
        ],
    }
    path.write_text(to_json(collection), "ascii")


def write_geopackage(result: ResultContent, path: Path) -> None:
    geometry = result.geometry
    assert geometry is not None
    crs = system(geometry.crs).to_wkt()
    import pyogrio
    import shapely

    path.unlink(missing_ok=True)
    points, owner = geometry.polyline()
    drawn = ~np.isnan(points[:, 0])
    shapes = {
        "node": shapely.points(geometry.xy),
        "link": shapely.linestrings(points[drawn], indices=owner[drawn]),
    }
    for view in (view for view in result.presentation.tables if view.element):
        table, fields = result.tables[view.name], []
        for column in view.columns:
            cells, kind = values(table[column.name]), table[column.name].dtype.kind
            if column.kind == "text":
                fields.append(
                    np.array([", ".join(c) if isinstance(c, list) else c for c in cells], object)
                )
            else:
                fields.append(
                    np.array(
                        [cell or 0 for cell in cells], {"b": bool, "i": np.int64}.get(kind, float)
                    )
                )
        try:
            pyogrio.raw.write(
                str(path), shapely.to_wkb(shapes[view.element]), fields, [column.name for column in view.columns],
                [table[column.name].isna().to_numpy() for column in view.columns], layer=view.name, driver="GPKG",
                geometry_type="Point" if view.element == "node" else "LineString", crs=crs,
                layer_options={"DESCRIPTION": _UNITS}, dataset_options={"VERSION": "1.2"},
            )  # fmt: skip
        except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
            raise OSError(str(error)) from None
