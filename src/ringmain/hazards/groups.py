"""The eleven groups of failure probability of Gay (2013, Table 3.1).

An asset in group g fails with the probability 1 - g / 10. So group 0 always fails, group 10 never
does, and the nine between are uncertain. Groups are held as floats, so that NaN can stand for none.
"""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Floats

NEVER = 10
_SERVICE_LIFE = 100.0  # years, over which age moves an asset from group 9 to group 1
_MIN_FLOOD_DEPTH = 1e-9  # m; keeps a flood that reaches no asset from a division by zero
_ROUNDING = 1e-9  # keeps a depth on the boundary of two ninths in the shallower one


def probability_of(group: Floats) -> Floats:
    """Return the failure probability of each group."""
    return np.asarray(np.round(1 - group / 10, 12))


def group_of(probability: Floats) -> Floats:
    """Return the nearest group to each probability. Only 1 gets group 0, and only 0 group 10."""
    unrounded = 10 - 10 * probability
    is_uncertain = (probability > 0) & (probability < 1)
    nearest_uncertain = np.clip(np.round(unrounded), 1, 9)
    return np.where(is_uncertain, nearest_uncertain, unrounded)


def by_elevation(elevation: Floats, flood_level: float | None) -> Floats:
    """Group assets for a flood, with the lowest in group 1.

    Without a flood level, each of the groups 1 to 9 holds a ninth of the assets. With one, each
    holds a ninth of the flood's greatest depth, and an asset at or above the level never fails.
    """
    if flood_level is None:
        # Assets at the same elevation share the middle of their ranks, and so one group.
        ordered = np.sort(elevation)
        count_below = np.searchsorted(ordered, elevation, "left")
        count_up_to = np.searchsorted(ordered, elevation, "right")
        rank = (count_below + count_up_to) / 2
        return np.asarray(1 + np.floor(9 * rank / len(elevation)))

    depth = flood_level - elevation
    greatest_depth = max(depth.max(), _MIN_FLOOD_DEPTH)
    ninths = np.ceil(9 * depth / greatest_depth - _ROUNDING)
    return np.where(depth > 0, np.clip(10 - ninths, 1, 9), NEVER)


def by_wear(condition: Floats, age: Floats) -> Floats:
    """Group assets by their condition, or by their age in years where the condition is NaN.

    The condition is a grade from 1, very good, to 5, very poor, which give the groups 9 to 1. An
    asset that has neither gets NaN.
    """
    by_condition = np.round(11 - 2 * condition)
    by_age = np.maximum(9 - np.floor(9 * age / _SERVICE_LIFE), 1)
    return np.where(np.isnan(condition), by_age, by_condition)


def by_criticality(total: Floats) -> Floats:
    """Group assets for an attack, by how critical each is.

    Group 1 has over half of the largest value, group 2 over a quarter, and so on. Group 9 has all
    the rest.
    """
    largest = total.max()
    share = total if largest == 0 else total / largest
    with np.errstate(divide="ignore"):
        halvings = np.floor(-np.log2(share))
    return np.asarray(np.minimum(1 + halvings, 9))
