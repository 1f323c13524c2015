"""The failure scenarios of Gay (2013): their sizes, the assets that fail, and their weights.

A scenario matrix is sparse, with a row for each scenario and a column for each component. It holds
1 where the component fails.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array
from scipy.special import logsumexp

from ringmain.core.arrays import Floats, Ints
from ringmain.core.units import FOOT
from ringmain.runtime.draws import uniforms
from ringmain.runtime.parallel import parallel_map

_DRAWS_PER_BATCH = 2_000_000

# The curve of the thesis's section 5.4.1: repairs per 1,000 ft = factor * (PGV in in/s)**exponent
_REPAIR_RATE_FACTOR = 0.00032
_REPAIR_RATE_EXPONENT = 1.98


def power_law(scenarios: int, most: int) -> Ints:
    """Return the number of assets that each scenario draws.

    Scenario i, counted from 1, draws `most / (2i - 1)`, rounded down. It draws at least one, unless
    `most` is 0.
    """
    number = np.arange(1, scenarios + 1)
    fewest = min(most, 1)
    return np.maximum(most // (2 * number - 1), fewest)


def draw_matrix(
    probability: Floats,
    keys: Ints,
    seed: int,
    scenarios: int,
    sizes: Ints | None,
    workers: int | None = 1,
) -> csr_array:
    """Draw a scenario matrix, from each component's failure probability and random key.

    A component with the probability 1 fails in every scenario, and one with 0 in none. Without
    `sizes`, each of the others fails independently. With them, scenario i draws `sizes[i]` of the
    others from Wallenius's urn (Eq. 10): one at a time, in proportion to the probabilities of
    those that are left.

    The urn is not drawn from one at a time. Each component gets an exponential waiting time, with
    its probability as the rate, and the shortest are taken, which has the same distribution. So the
    cost is one random number for each scenario and uncertain component.
    """
    uncertain = np.flatnonzero((probability > 0) & (probability < 1))
    certain = np.flatnonzero(probability == 1)
    batch_size = max(1, _DRAWS_PER_BATCH // max(len(uncertain), 1))

    def draw_batch(first: int) -> list[Ints]:
        """Return the failed components of each scenario in the batch that starts at `first`."""
        count = min(batch_size, scenarios - first)
        draws = uniforms(keys[uncertain], seed, first, count)
        if sizes is None:
            fails = draws < probability[uncertain]
            chosen = [np.flatnonzero(row) for row in fails]
        else:
            waiting_times = -np.log1p(-draws) / probability[uncertain]
            batch_sizes = sizes[first : first + batch_size].tolist()
            chosen = [
                _indices_of_smallest(row, size)
                for row, size in zip(waiting_times, batch_sizes, strict=True)
            ]
        return [np.append(certain, uncertain[indices]) for indices in chosen]

    batches = parallel_map(
        draw_batch, range(0, scenarios, batch_size), workers=workers, label="Drawing scenarios"
    )
    rows = [row for batch in batches for row in batch]
    return matrix_of(rows, len(probability))


def _indices_of_smallest(values: Floats, count: int) -> Ints:
    """Return where the `count` smallest values are, in no particular order."""
    if count == 0:
        return np.array([], np.int64)
    if count == 1:  # the commonest case under the power law
        return np.array([values.argmin()], np.int64)
    return np.argpartition(values, count - 1)[:count]


def matrix_of(rows: list[Ints], components: int) -> csr_array:
    """Build a scenario matrix from each scenario's failed components. Repeats count once."""
    rows = [np.unique(row) if len(row) > 1 else row for row in rows]
    columns = np.concatenate(rows).astype(np.int64)
    row_starts = np.cumsum([0, *map(len, rows)])
    return csr_array((np.ones(len(columns)), columns, row_starts), shape=(len(rows), components))


def log_weights(matrix: csr_array, probability: Floats) -> Floats:
    """Return the logarithm of each scenario's weight.

    The weight is the product of the failed assets' probabilities, which would underflow for
    hundreds of assets.
    """
    with np.errstate(divide="ignore"):
        return np.asarray(matrix @ np.log(probability))


def shares(logarithms: Floats) -> Floats:
    """Return weights that add up to 1, from their logarithms. They are NaN if every weight is 0."""
    if not np.isfinite(logarithms).any():
        return np.full(logarithms.shape, np.nan)
    return np.asarray(np.exp(logarithms - logsumexp(logarithms)))


def equivalent_pgv(failures_per_metre: Floats) -> Floats:
    """Return the peak ground velocity in m/s that gives a repair rate, by the thesis's curve."""
    per_1000_feet = failures_per_metre * 1000 * FOOT
    inches_per_second = (per_1000_feet / _REPAIR_RATE_FACTOR) ** (1 / _REPAIR_RATE_EXPONENT)
    return np.asarray(inches_per_second * FOOT / 12)
