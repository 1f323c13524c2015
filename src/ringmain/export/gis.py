"""Writes the tables of nodes and links with their shapes.

GeoJSON can always be written. A GeoPackage needs a reference system, and so the GIS extra.
"""

from __future__ import annotations

from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ringmain.core.arrays import Floats
from ringmain.export.json_document import records, to_json, values
from ringmain.model.crs import system, to_degrees
from ringmain.model.network import Geometry
from ringmain.model.shapes import link_lines, node_points
from ringmain.results.content import ResultContent
from ringmain.results.presentation import TableView

if TYPE_CHECKING:
    import pandas as pd

_UNITS = "Properties are in SI units (m, m3/s)."
_DECIMALS_OF_A_DEGREE = 8  # about a millimetre


def write_geojson(result: ResultContent, view: TableView, path: Path) -> None:
    """Write one table of nodes or links as a collection of features, one for each row."""
    geometry = result.geometry
    assert geometry is not None
    shapes = _geojson_points(geometry) if view.element == "node" else _geojson_lines(geometry)
    rows = records(result.tables[view.name])
    features = [
        {"type": "Feature", "geometry": shape, "properties": row}
        for shape, row in zip(shapes, rows, strict=True)
    ]
    collection = {
        "type": "FeatureCollection",
        "name": view.name,
        "description": f"Coordinates are {_describe_coordinates(geometry)}. {_UNITS}",
        "features": features,
    }
    path.write_text(to_json(collection), "ascii")


def _geojson_points(geometry: Geometry) -> list[dict[str, object]]:
    positions = _positions(geometry.xy, geometry.crs)
    return [{"type": "Point", "coordinates": position} for position in positions]


def _geojson_lines(geometry: Geometry) -> list[dict[str, object]]:
    points, link_of_point = geometry.polyline()
    positions = _positions(points, geometry.crs)
    first_points = link_of_point.searchsorted(range(len(geometry.start) + 1)).tolist()
    # The last point of each link is the NaN that separates it from the next.
    return [
        {"type": "LineString", "coordinates": positions[first : first_of_next - 1]}
        for first, first_of_next in pairwise(first_points)
    ]


def _positions(points: Floats, crs: str) -> list[list[float]]:
    """Return the points as lists, in degrees if their reference system is known."""
    if crs:
        points = to_degrees(points, crs).round(_DECIMALS_OF_A_DEGREE)
    positions: list[list[float]] = points.tolist()
    return positions


def _describe_coordinates(geometry: Geometry) -> str:
    if geometry.crs:
        return "longitude and latitude in WGS 84"
    if geometry.computed:
        return "a computed layout"
    return "the model's own, in no stated reference system"


def write_geopackage(result: ResultContent, path: Path) -> None:
    """Write every table of nodes or links as a layer, in the model's reference system.

    Raises OSError if the file cannot be written.
    """
    geometry = result.geometry
    assert geometry is not None
    crs = system(geometry.crs).to_wkt()  # this also checks that the GIS extra is installed
    import pyogrio
    import shapely

    path.unlink(missing_ok=True)
    shapes = {"node": node_points(geometry), "link": link_lines(geometry)}
    for view in result.presentation.tables:
        if not view.element:
            continue
        table = result.tables[view.name]
        names = [column.name for column in view.columns]
        field_data = [_field_values(table[column.name], column.kind) for column in view.columns]
        is_missing = [table[name].isna().to_numpy() for name in names]
        try:
            pyogrio.raw.write(
                str(path),
                geometry=shapely.to_wkb(shapes[view.element]),
                field_data=field_data,
                fields=names,
                field_mask=is_missing,
                layer=view.name,
                driver="GPKG",
                geometry_type="Point" if view.element == "node" else "LineString",
                crs=crs,
                layer_options={"DESCRIPTION": _UNITS},
                dataset_options={"VERSION": "1.2"},
            )
        except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
            raise OSError(str(error)) from None


def _field_values(column: pd.Series[Any], kind: str) -> NDArray[Any]:
    """Return a column as an array that GDAL takes. A missing number is 0, and must be masked."""
    cells = values(column)
    if kind == "text":
        texts = [", ".join(cell) if isinstance(cell, list) else cell for cell in cells]
        return np.array(texts, object)
    numbers = [cell or 0 for cell in cells]
    if column.dtype.kind == "b":
        return np.array(numbers, bool)
    if column.dtype.kind == "i":
        return np.array(numbers, np.int64)
    return np.array(numbers, float)
