"""Finds how deep a layer's flood polygons lie over each asset."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.core.units import SPELLINGS, Quantity, Units, parse_quantity
from ringmain.read.gis.features import POLYGONS, Features
from ringmain.read.tables.sheet import Cell
from ringmain.read.tables.vocabulary import compact

_FLOOD_TITLE = re.compile("flood|inundat")
_DEPTH_FIELD = re.compile("(?:flood|water|max)?depth(?P<unit>.*)")


class _DepthField(NamedTuple):
    name: str = ""  # empty if the layer has none
    unit: str = ""  # empty if its name states none


def is_flood(features: Features) -> bool:
    """Say whether a layer is of polygons, and is named as a flood or has a field of depths."""
    if features.dimension != POLYGONS:
        return False
    return bool(_FLOOD_TITLE.search(features.title) or _find_depth_field(features).name)


def flood_depths(features: Features) -> Floats:
    """Return the depth of the deepest polygon that touches each link and then each node.

    It is infinite where a polygon states no depth, and NaN outside every polygon.
    """
    field = _find_depth_field(features)
    polygon_of_pair, component_of_pair = features.model.touching(features.shapes)
    features.report_unmatched(polygon_of_pair.tolist())
    features.report_unused_fields(used=[field.name])

    polygon_depths = np.full(len(features.shapes), np.inf)
    for feature, cell in enumerate(features.fields.get(field.name, ())):
        if cell == "":
            continue
        depth = _parse_depth(cell, field.unit, features.network.units)
        if depth is None:
            place = f'{features.layer}, feature {feature + 1}, field "{field.name}"'
            features.log.error(place, "this is no depth. Write it like 0.5.")
        else:
            polygon_depths[feature] = depth

    depths = np.full(len(features.network.ids), np.nan)
    np.fmax.at(depths, component_of_pair, polygon_depths[polygon_of_pair])
    return depths


def _find_depth_field(features: Features) -> _DepthField:
    for name in features.fields:
        match = _DEPTH_FIELD.fullmatch(compact(name))
        if match and (not match["unit"] or match["unit"] in SPELLINGS["length"]):
            return _DepthField(name, match["unit"])
    return _DepthField()


def _parse_depth(cell: Cell, unit_of_field: str, units: Units) -> float | None:
    """Return the depth in metres, or None if the cell holds no length, or a negative one."""
    try:
        given = parse_quantity(str(cell), "length")
    except ValueError:
        return None
    depth = units.to_si(Quantity(given.value, given.unit or unit_of_field), "length")
    return None if depth < 0 else depth
