"""Reads GeoJSON: a collection of features, or a single feature."""

from __future__ import annotations

import json
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from ringmain.model.crs import WGS84, are_degrees, system
from ringmain.model.shapes import Shapes
from ringmain.read.gis.layer import Layer, to_cell


def read_geojson(text: str, file: str) -> Layer:
    """Return the features as a layer.

    JSON of another structure raises whatever it leads to, such as KeyError or TypeError.
    """
    content = json.loads(text)
    features = [content] if content["type"] == "Feature" else content["features"]

    shapes = np.full(len(features), None)
    for number, feature in enumerate(features):
        if feature.get("geometry"):
            shapes[number] = shapely.force_2d(shape(feature["geometry"]))

    rows = [feature.get("properties") or {} for feature in features]
    names = dict.fromkeys(name for row in rows for name in row)  # each once, in order
    crs = _reference_system(content, shapes, file)
    fields = {name: [to_cell(row.get(name)) for row in rows] for name in names}
    return Layer(file, _layer_name(content, file), crs, shapes, fields)


def _reference_system(content: dict[str, Any], shapes: Shapes, file: str) -> str:
    """Return the system that the file states, else WGS 84 if the coordinates can be degrees.

    The standard allows only WGS 84, but many files ignore it.
    """
    crs_member = content.get("crs") or {}
    properties = crs_member.get("properties") or {}
    stated: str | None = properties.get("name")
    if stated:
        system(stated, file)  # raises if it is unknown
        return stated
    return WGS84 if are_degrees(shapely.get_coordinates(shapes)) else ""


def _layer_name(content: dict[str, Any], file: str) -> str:
    """Return the file's name and the collection's, since either may say what the layer holds."""
    stem = PurePosixPath(file).stem
    if content.get("name") in (None, stem):
        return stem
    return f"{stem} {content['name']}"
