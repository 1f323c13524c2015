"""Reads a GeoPackage or a Shapefile with GDAL, from a private copy in a temporary folder."""

from __future__ import annotations

import re
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyogrio
import shapely
from numpy.typing import NDArray

from ringmain.core.errors import InputError
from ringmain.read.gis.layer import Layer, to_cell
from ringmain.read.limits import MAX_TABLE_ROWS
from ringmain.read.tables.sheet import Cell

# How GDAL describes coordinates that are not tied to the Earth.
_NO_REFERENCE_SYSTEM = re.compile("Undefined|ENGCRS|LOCAL_CS")


def read_with_gdal(
    file: str, parts: dict[str, bytes], shapefile_name: str = "", encoding: str | None = None
) -> list[Layer]:
    """Return the layers of a file whose format has been checked.

    `parts` holds the content of its files by suffix. It is a Shapefile if it has a
    `shapefile_name`, which its layer takes, and else a GeoPackage.
    """
    layers = []
    with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for suffix, content in parts.items():
            Path(folder, f"layer{suffix}").write_bytes(content)
        path = Path(folder, "layer.shp" if shapefile_name else "layer.gpkg")
        for name, _ in pyogrio.list_layers(path):
            layer = _read_layer(path, name, file, encoding)
            if shapefile_name:
                layer = layer._replace(name=shapefile_name, is_shapefile=True)
            layers.append(layer)
    return layers


def _read_layer(path: Path, name: str, file: str, encoding: str | None) -> Layer:
    metadata, feature_ids, wkb, columns = pyogrio.raw.read(
        path,
        layer=name,
        encoding=encoding,
        force_2d=True,
        max_features=MAX_TABLE_ROWS + 1,
        return_fids=True,
    )
    if len(feature_ids) > MAX_TABLE_ROWS:
        raise InputError(
            f"{file}: a layer has more than the limit of {MAX_TABLE_ROWS:,} features. Clip it."
        )
    fields = {
        str(field): _to_cells(column)
        for field, column in zip(metadata["fields"], columns, strict=True)
    }
    if wkb is None:  # a table without shapes
        shapes = np.full(len(feature_ids), None)
    else:
        shapes = shapely.from_wkb(wkb, on_invalid="ignore")
    crs = metadata["crs"]
    if not crs or _NO_REFERENCE_SYSTEM.search(crs):
        crs = ""
    return Layer(file, str(name), crs, shapes, fields)


def _to_cells(column: NDArray[Any]) -> list[Cell]:
    if column.dtype == np.float32:
        # Through text, single precision keeps the digits that were typed: 0.1, not 0.10000000149.
        return [to_cell(float(str(value))) for value in column]
    return [to_cell(value) for value in column.tolist()]
