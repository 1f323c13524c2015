"""Coordinate reference systems, through pyproj."""

from __future__ import annotations

from functools import cache
from importlib.util import find_spec
from typing import Any

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.core.errors import InputError

WGS84 = "EPSG:4326"


def require_gis(what: str) -> None:
    if not all(map(find_spec, ("pyproj", "pyogrio", "shapely"))):
        raise InputError(
            f'{what} needs the GIS extra. Install it with: pip install "ringmain[gis]"'
        )


@cache
def system(crs: str, place: str = "--crs") -> Any:
    require_gis(place)
    import pyproj

    pyproj.network.set_network_enabled(False)
    try:
        if (found := pyproj.CRS.from_user_input(crs)).is_projected or found.is_geographic:
            return found
    except pyproj.exceptions.ProjError:
        pass
    raise InputError(f"{place}: {crs[:60]} is no known reference system. Write it like EPSG:27700.")


@cache
def _transformer(source: str, target: str) -> Any:
    systems = system(source), system(target)
    import pyproj

    return pyproj.Transformer.from_crs(*systems, always_xy=True)


def transformed(xy: Floats, source: str, target: str) -> Floats:
    """NaN stays NaN, and what cannot be expressed becomes infinite."""
    known, moved = ~np.isnan(xy[:, 0]), np.full(xy.shape, np.nan)
    moved[known] = np.column_stack(_transformer(source, target).transform(*xy[known].T.tolist()))
    return moved


def are_degrees(xy: Floats) -> bool:
    return not (np.abs(xy) > (360, 90)).any()


def to_degrees(xy: Floats, crs: str) -> Floats:
    """Longitude and latitude in WGS 84."""
    if not are_degrees(degrees := transformed(xy, crs, WGS84)):
        raise InputError(
            f"--crs: the coordinates lie outside what {crs} can express. Check the reference system."
        )
    return degrees


def middle(xy: Floats, crs: str) -> tuple[float, float]:
    """The longitude and latitude of the median point."""
    longitude, latitude = to_degrees(np.nanmedian(xy, axis=0)[None], crs)[0].tolist()
    return longitude, latitude


def is_in_its_area(xy: Floats, crs: str) -> bool:
    """Within a degree of where the reference system is meant to be used."""
    (longitude, latitude), area = middle(xy, crs), system(crs).area_of_use
    if area is None:
        return True
    across = (area.east - area.west) % 360 or 360
    return bool(
        (longitude - area.west + 1) % 360 <= across + 2
        and area.south - 1 <= latitude <= area.north + 1
    )
