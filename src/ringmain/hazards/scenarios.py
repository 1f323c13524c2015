"""Gay's scenarios: their sizes by a power law, their assets from an urn, and their weights."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array
from scipy.special import logsumexp

from ringmain.core.arrays import Floats, Ints
from ringmain.core.units import FOOT
from ringmain.runtime.draws import uniforms
from ringmain.runtime.parallel import parallel_map

_BATCH = 2_000_000  # random numbers


def power_law(scenarios: int, most: int) -> Ints:
    """The number of assets that each scenario draws."""
    return np.maximum(most // (2 * np.arange(1, scenarios + 1) - 1), min(most, 1))


def draw_matrix(
    probability: Floats,
    keys: Ints,
    seed: int,
    scenarios: int,
    sizes: Ints | None,
    workers: int | None = 1,
) -> csr_array:
    """A row for each scenario. `sizes` assets come from Wallenius's urn (Eq. 10); without, each fails alone.

    Drawing one at a time in proportion to the weights left is the same as taking the first of exponential clocks.
    """
    free, certain = (
        np.flatnonzero((probability > 0) & (probability < 1)),
        np.flatnonzero(probability == 1),
    )
    step = max(1, _BATCH // max(len(free), 1))

    def draw(first: int) -> list[Ints]:
        luck = uniforms(keys[free], seed, first, min(step, scenarios - first))
        if sizes is None:
            rows = [np.flatnonzero(row) for row in luck < probability[free]]
        else:
            clocks = -np.log1p(-luck) / probability[free]
            rows = [
                _first(row, size)
                for row, size in zip(clocks, sizes[first : first + step].tolist(), strict=True)
            ]
        return [np.append(certain, free[row]) for row in rows]

    parts = parallel_map(
        draw, range(0, scenarios, step), workers=workers, label="Drawing scenarios"
    )
    return matrix_of([row for part in parts for row in part], len(probability))


def _first(clocks: Floats, count: int) -> Ints:
    return (
        np.argpartition(clocks, count - 1)[:count]
        if count > 1
        else np.array([clocks.argmin()] if count else [], np.int64)
    )


def matrix_of(rows: list[Ints], components: int) -> csr_array:
    rows = [np.unique(row) if len(row) > 1 else row for row in rows]
    members, bounds = np.concatenate(rows), np.cumsum([0, *map(len, rows)])
    return csr_array(
        (np.ones(len(members)), members.astype(np.int64), bounds), (len(rows), components)
    )


def log_weights(matrix: csr_array, probability: Floats) -> Floats:
    """The product of the failed assets' probabilities, as a logarithm, since hundreds would underflow."""
    with np.errstate(divide="ignore"):
        return np.asarray(matrix @ np.log(probability))


def shares(logarithms: Floats) -> Floats:
    """Weights that add up to 1; NaN if all are 0."""
    return (
        np.asarray(np.exp(logarithms - logsumexp(logarithms)))
        if np.isfinite(logarithms).any()
        else logarithms * np.nan
    )


def equivalent_pgv(failures_per_metre: Floats) -> Floats:
    """The shaking that gives this repair rate, by the curve of the thesis's section 5.4.1."""
    return np.asarray((failures_per_metre * 1000 * FOOT / 0.00032) ** (1 / 1.98) * FOOT / 12)
