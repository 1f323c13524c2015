"""Peak ground velocity, from a magnitude or from a grid."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats

EARTH_RADIUS = 6_371_008.8  # m
# Yu and Jin (2008): log PGV in cm/s = a + b M + c log(R + 17), with R in km
_LAWS = {"rock": (-0.848, 0.775, -1.834), "soil": (-0.285, 0.711, -1.851)}


def yu_and_jin(magnitude: float, distance: Floats, ground: str) -> Floats:
    """Li's Eq. 1, with the sign of its distance term corrected. `ground` is rock, soil or mean."""
    laws = [law for name, law in _LAWS.items() if ground in (name, "mean")]
    return np.asarray(
        np.mean(
            [10 ** (a + b * magnitude) * (distance / 1000 + 17) ** c for a, b, c in laws], axis=0
        )
        / 100
    )


def great_circle(one: Floats, other: Floats) -> Floats:
    """Metres between points of longitude and latitude."""
    a, b = np.radians(one), np.radians(other)
    half = np.sin((a - b) / 2) ** 2
    return np.asarray(
        2
        * EARTH_RADIUS
        * np.arcsin(np.sqrt(half[..., 1] + np.cos(a[..., 1]) * np.cos(b[..., 1]) * half[..., 0]))
    )


class Grid(NamedTuple):
    """Values at evenly spaced points, by row from the south and by column from the west."""

    values: Floats
    west: float
    south: float
    width: float  # degrees
    height: float

    def at(self, places: Floats) -> Floats:
        """Bilinear; NaN outside."""
        from scipy.ndimage import map_coordinates

        east = (places[:, 0] - self.west + 1e-9) % 360 - 1e-9
        shares = np.array([(places[:, 1] - self.south) / self.height, east / self.width])
        found = map_coordinates(
            self.values,
            shares * (np.array(self.values.shape)[:, None] - 1),
            order=1,
            mode="nearest",
        )
        return np.where((np.abs(shares - 0.5) <= 0.5 + 1e-7).all(axis=0), found, np.nan)
