"""A distribution of repair times as a few durations, each with its chance."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.model.distributions import Distribution
from ringmain.model.planning import REPAIR_SPREAD

# A continuous distribution is cut at these quantiles, which are closer in its long tail.
_CUTS = (*(np.arange(16) / 16), 0.97, 0.99, 1.0)
_SAMPLES = 20_000


class RepairTimes(NamedTuple):
    """The lengths that a repair can have."""

    durations: Ints  # seconds, rising
    chances: Floats

    @classmethod
    def of(cls, durations: Floats, chances: Floats) -> RepairTimes:
        """Round durations to whole seconds, and merge those that are then equal."""
        distinct, place = np.unique(np.round(durations).astype(np.int64), return_inverse=True)
        merged = np.bincount(place, chances).astype(np.float64)
        return cls(distinct[merged > 0], merged[merged > 0])

    @property
    def mean(self) -> float:
        """The expected time."""
        return float(self.chances @ self.durations)

    def longer_than(self, times: Floats) -> Floats:
        """Return the chance of lasting longer than each of the times."""
        return np.asarray((self.durations > times[:, np.newaxis]) @ self.chances)

    def mean_beyond(self, times: Floats) -> Floats:
        """Return the expected time by which a repair outlasts each of the times."""
        return np.asarray((self.durations - times[:, np.newaxis]).clip(0) @ self.chances)


def fixed(seconds: float) -> RepairTimes:
    """Return a repair that always takes the same time."""
    return RepairTimes.of(np.array([seconds]), np.ones(1))


def with_default_spread(mean: float) -> RepairTimes:
    """Return a short, a usual and a long repair, with this mean."""
    multiples, chances = np.array(REPAIR_SPREAD).T
    return RepairTimes.of(mean * multiples, chances)


def from_distribution(distribution: Distribution, threshold: float) -> RepairTimes:
    """Cut a distribution into slices, and let the mean of each stand for it.

    One cut lies at the `threshold`, where a loss jumps. The mean of the whole stays as it is.
    """
    if distribution.kind == "discrete":
        return RepairTimes.of(np.array(distribution.times), np.array(distribution.chances))
    shares = (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    times = np.array([distribution.quantile(share) for share in shares.tolist()])
    times[-1] = max(times[-1] + _SAMPLES * distribution.mean - times.sum(), times[-2])
    slices = np.searchsorted(_CUTS, shares) + (times >= threshold)
    sizes = np.bincount(slices)
    means = np.bincount(slices, times) / np.maximum(sizes, 1)
    return RepairTimes.of(means, sizes / _SAMPLES)
