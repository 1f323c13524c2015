"""The total that only one year in twenty exceeds.

Failures come at random and independently, so a year's total has a compound Poisson distribution.
That is found on a fine grid by the fast Fourier transform, with exponential tilting against the
wrap-around.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.study.events.losses import Loss, Outage
from ringmain.study.events.scoring import WITHOUT_WATER

CHANCE = 1 / 20

_CELLS = 2**17
_TILT = 20.0  # over the whole grid


def bad_year(outages: Sequence[Outage], losses: Sequence[Loss]) -> float:
    """Return the customer seconds without water that are exceeded with the `CHANCE`."""
    sizes = []
    rates = []
    for outage, loss in zip(outages, losses, strict=True):
        events = loss.totals[..., WITHOUT_WATER]
        solved = events[~np.isnan(events[:, 0])]
        if solved.any():
            sizes.append(solved.ravel())
            rates.append(np.tile(outage.per_year / len(solved), len(solved)))
    if not sizes:
        return 0.0
    return exceeded_total(np.concatenate(sizes), np.concatenate(rates), CHANCE)


def exceeded_total(sizes: Floats, rates: Floats, chance: float) -> float:
    """Return the least total that is exceeded with at most this chance, for events at rates."""
    mean = float(rates @ sizes)
    if np.exp(-rates[sizes > 0].sum()) >= 1 - chance:
        return 0.0
    deviation = float(np.sqrt(rates @ sizes**2))
    # The inequalities of Markov and of Cantelli each bound the answer.
    bound = min(mean / chance, mean + deviation * np.sqrt(1 / chance - 1))
    cell = 2 * bound / _CELLS

    # An event is shared between the two nearest cells, so that its mean is kept.
    place = np.minimum(sizes / cell, _CELLS - 2)
    lower = place.astype(np.int64)
    upper_share = place - lower
    by_cell = np.bincount(lower, rates * (1 - upper_share), _CELLS).astype(np.float64)
    by_cell += np.bincount(lower + 1, rates * upper_share, _CELLS)

    tilt = np.exp(-_TILT * np.arange(_CELLS) / _CELLS)
    transform = np.exp(np.fft.rfft(by_cell * tilt) - rates.sum())
    below = np.cumsum(np.fft.irfft(transform) / tilt)
    return float(cell * np.argmax(below >= 1 - chance))
