"""The peak ground velocity (PGV) of an earthquake, from its magnitude or from a grid."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats

EARTH_RADIUS = 6_371_008.8  # m
_WEST_TOLERANCE = 1e-9  # degrees; a place this little west of a grid is not taken round the globe
_EDGE_TOLERANCE = 1e-7  # the share of a grid's extent by which a place may lie outside it


class _AttenuationLaw(NamedTuple):
    """The coefficients of log10(PGV in cm/s) = a + b M + c log10(R + 17), with R in km."""

    a: float
    b: float
    c: float

    def pgv_in_cm_per_second(self, magnitude: float, kilometres: Floats) -> Floats:
        return np.asarray(10 ** (self.a + self.b * magnitude) * (kilometres + 17) ** self.c)


# Yu and Jin (2008), by the kind of ground
_LAWS = {
    "rock": _AttenuationLaw(a=-0.848, b=0.775, c=-1.834),
    "soil": _AttenuationLaw(a=-0.285, b=0.711, c=-1.851),
}


def yu_and_jin(magnitude: float, distance: Floats, ground: str) -> Floats:
    """Return the PGV in m/s at each distance from the epicentre, in metres.

    `ground` is rock, soil, or mean for the mean of those two. The law is that of Yu and Jin (2008).
    It is Eq. 1 of Li, Mazumder and Li (2022), with the sign of the distance term corrected.
    """
    laws = list(_LAWS.values()) if ground == "mean" else [_LAWS[ground]]
    kilometres = distance / 1000
    by_law = [law.pgv_in_cm_per_second(magnitude, kilometres) for law in laws]
    return np.asarray(np.mean(by_law, axis=0) / 100)


def great_circle(one: Floats, other: Floats) -> Floats:
    """Return the metres between points on the globe, by the haversine formula.

    The last axis of each array holds a longitude and a latitude, in degrees.
    """
    start = np.radians(one)
    end = np.radians(other)
    haversines = np.sin((start - end) / 2) ** 2
    of_longitude = haversines[..., 0]
    of_latitude = haversines[..., 1]
    latitude_cosines = np.cos(start[..., 1]) * np.cos(end[..., 1])
    of_central_angle = of_latitude + latitude_cosines * of_longitude
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(of_central_angle)))


class Grid(NamedTuple):
    """Values at evenly spaced points of longitude and latitude. The extent is in degrees."""

    values: Floats  # by row from the south, and by column from the west
    west: float
    south: float
    width: float
    height: float

    def at(self, places: Floats) -> Floats:
        """Return the value at each longitude and latitude, by bilinear interpolation.

        A place outside the grid gets NaN. The grid may cross the date line.
        """
        # Imported late, since only a run with a ShakeMap needs this part of SciPy.
        from scipy.ndimage import map_coordinates

        longitude = places[:, 0]
        latitude = places[:, 1]
        eastward = (longitude - self.west + _WEST_TOLERANCE) % 360 - _WEST_TOLERANCE
        northward = latitude - self.south
        # For each axis of the grid, 0 at its first point and 1 at its last.
        position = np.array([northward / self.height, eastward / self.width])

        last_index = np.array(self.values.shape)[:, None] - 1
        values = map_coordinates(self.values, position * last_index, order=1, mode="nearest")
        is_inside = (np.abs(position - 0.5) <= 0.5 + _EDGE_TOLERANCE).all(axis=0)
        return np.where(is_inside, values, np.nan)
