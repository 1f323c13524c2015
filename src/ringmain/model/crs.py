"""Coordinate reference systems, through pyproj.

Points are the rows of an array, with x or the longitude first. pyproj belongs to the optional GIS
extra, so it is imported only after `require_gis` has found it.
"""

from __future__ import annotations

from functools import cache
from importlib.util import find_spec
from typing import TYPE_CHECKING

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.core.errors import InputError

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

WGS84 = "EPSG:4326"
_GIS_PACKAGES = ("pyproj", "pyogrio", "shapely")
_MAX_LONGITUDE = 360  # longitudes may run from 0 to 360, as well as from -180 to 180
_MAX_LATITUDE = 90
_AREA_MARGIN = 1  # degrees


def require_gis(what: str) -> None:
    """Raise InputError unless the GIS extra is installed. `what` is the input that needs it."""
    if not all(find_spec(package) for package in _GIS_PACKAGES):
        raise InputError(
            f'{what} needs the GIS extra. Install it with: pip install "ringmain[gis]"'
        )


@cache
def system(crs: str, place: str = "--crs") -> CRS:
    """Return the projected or geographic reference system that a text such as EPSG:27700 names.

    Raises InputError for any other text. `place` tells the user where the text was given.
    """
    require_gis(place)
    import pyproj

    pyproj.network.set_network_enabled(False)  # PROJ must not download grids
    try:
        found = pyproj.CRS.from_user_input(crs)
        if found.is_projected or found.is_geographic:
            return found
    except pyproj.exceptions.ProjError:
        pass
    raise InputError(f"{place}: {crs[:60]} is no known reference system. Write it like EPSG:27700.")


@cache
def _transformer(source: str, target: str) -> Transformer:
    source_system = system(source)
    target_system = system(target)
    import pyproj

    return pyproj.Transformer.from_crs(source_system, target_system, always_xy=True)


def transformed(xy: Floats, source: str, target: str) -> Floats:
    """Return points of the `source` system in the `target` system.

    NaN stays NaN, and a point that cannot be expressed becomes infinite.
    """
    is_known = ~np.isnan(xy[:, 0])
    x, y = xy[is_known].T.tolist()
    new_x, new_y = _transformer(source, target).transform(x, y)
    points = np.full(xy.shape, np.nan)
    points[is_known] = np.column_stack([new_x, new_y])
    return points


def are_degrees(xy: Floats) -> bool:
    """Return whether every point could be a longitude and a latitude. NaN is passed over."""
    is_out_of_range = np.abs(xy) > (_MAX_LONGITUDE, _MAX_LATITUDE)
    return not is_out_of_range.any()


def to_degrees(xy: Floats, crs: str) -> Floats:
    """Return the longitude and latitude of each point in WGS 84.

    Raises InputError if a point lies outside what the reference system can express.
    """
    degrees = transformed(xy, crs, WGS84)
    if not are_degrees(degrees):
        raise InputError(
            f"--crs: the coordinates lie outside what {crs} can express. "
            "Check the reference system."
        )
    return degrees


def middle(xy: Floats, crs: str) -> tuple[float, float]:
    """Return the longitude and latitude of the median point."""
    median = np.nanmedian(xy, axis=0, keepdims=True)
    longitude, latitude = to_degrees(median, crs)[0].tolist()
    return longitude, latitude


def is_in_its_area(xy: Floats, crs: str) -> bool:
    """Return whether the median point is within a degree of the reference system's area of use."""
    longitude, latitude = middle(xy, crs)
    area = system(crs).area_of_use
    if area is None:
        return True

    # Longitudes are counted eastward from the west edge, since an area may cross the date line.
    width = (area.east - area.west) % 360
    if width == 0:  # the area goes round the globe
        width = 360
    eastward = (longitude - area.west + _AREA_MARGIN) % 360
    longitude_fits = eastward <= width + 2 * _AREA_MARGIN
    latitude_fits = area.south - _AREA_MARGIN <= latitude <= area.north + _AREA_MARGIN
    return bool(longitude_fits and latitude_fits)
