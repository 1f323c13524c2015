"""Coordinate reference systems, through pyproj."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.core.errors import InputError


@cache
def _transformer(crs: str) -> Any:
    try:
        import pyproj
    except ImportError:
        raise InputError('--crs needs the GIS extra. Install it with: pip install "ringmain[gis]"') from None
    pyproj.network.set_network_enabled(False)
    try:
        return pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(f"--crs: {crs} is no known reference system. Write it like EPSG:27700.") from None


def to_degrees(xy: Floats, crs: str) -> Floats:
    """Longitude and latitude in WGS 84. NaN stays NaN."""
    known, degrees = ~np.isnan(xy[:, 0]), np.full(xy.shape, np.nan)
    degrees[known] = np.column_stack(_transformer(crs).transform(*xy[known].T.tolist()))
    if not (np.abs(degrees[known]) <= (360, 90)).all():
        raise InputError(f"--crs: the coordinates lie outside what {crs} can express. Check the reference system.")
    return degrees
