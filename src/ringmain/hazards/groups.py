"""Gay's eleven groups of failure probability (Table 3.1): group 0 always fails, and group 10 never does."""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Floats

NEVER = 10
_LIFE = 100.0  # years, over which age moves an asset from group 9 to group 1


def probability_of(group: Floats) -> Floats:
    return np.asarray(np.round(1 - group / 10, 12))


def group_of(probability: Floats) -> Floats:
    """The nearest group that is as certain, or as uncertain."""
    return np.where(
        (probability > 0) & (probability < 1),
        np.clip(np.round(10 - 10 * probability), 1, 9),
        10 - 10 * probability,
    )


def by_elevation(elevation: Floats, flood_level: float | None) -> Floats:
    """Ninths of the assets, from the lowest. Under a flood level: ninths of its depth, and above it no failure."""
    if flood_level is None:
        ordered = np.sort(elevation)
        middle = (
            np.searchsorted(ordered, elevation) + np.searchsorted(ordered, elevation, "right")
        ) / 2
        return np.asarray(1 + np.floor(9 * middle / len(elevation)))
    depth = flood_level - elevation
    return np.where(
        depth > 0, np.clip(10 - np.ceil(9 * depth / max(depth.max(), 1e-9) - 1e-9), 1, 9), NEVER
    )


def by_wear(condition: Floats, age: Floats) -> Floats:
    """By a grade from 1, very good, to 5, very poor; else by years. NaN with neither."""
    return np.where(
        np.isnan(condition),
        np.maximum(9 - np.floor(9 * age / _LIFE), 1),
        np.round(11 - 2 * condition),
    )


def by_criticality(total: Floats) -> Floats:
    """Group 1 has over half of the largest value, group 2 over a quarter, and so on."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.minimum(1 + np.floor(-np.log2(total / (total.max() or 1))), 9))
