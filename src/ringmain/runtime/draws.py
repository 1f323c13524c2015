"""Random numbers that belong to an asset's ID.

Draw k of an asset is output k of SplitMix64 (Steele, Lea and Flood 2014), started from a hash of
the asset's ID and the seed. That generator can jump to any output at no cost. So no draw depends on
another asset, on the batch or on the number of workers, and two models draw the same numbers for
the assets that they share.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.kernels import kernel

# The constants of SplitMix64
_GOLDEN_GAMMA = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MULTIPLIER = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MULTIPLIER = np.uint64(0x94D049BB133111EB)


def keys_of(group: str, ids: Iterable[str]) -> Ints:
    """Return a 64-bit hash of each ID, which is the key to its random numbers.

    The `group` keeps a node apart from a link of the same ID.
    """
    digests = []
    for name in ids:
        text = f"{group}:{name}".encode(errors="replace")
        digests.append(hashlib.blake2b(text, digest_size=8).digest())
    return np.frombuffer(b"".join(digests), "<i8").astype(np.int64)


def uniforms(keys: Ints, seed: int, first: int, count: int, purpose: str = "") -> Floats:
    """Return `count` uniform draws for each key, starting with draw number `first`.

    There is a row for each draw and a column for each key. Every number lies strictly between 0
    and 1. Each `purpose` has numbers of its own.
    """
    seed_key = keys_of(purpose, [str(seed)])
    initial_states = (keys ^ seed_key).view(np.uint64)
    draws = np.empty((count, len(keys)))
    _fill_with_splitmix64(initial_states, first, draws)
    return draws


@kernel
def _fill_with_splitmix64(initial_states: NDArray[np.uint64], first: int, draws: Floats) -> None:
    """Set `draws[row, column]` to output `first + row` of the generator of that column.

    Sums and products wrap around at 2**64. The cost is constant for each number.
    """
    for row in range(len(draws)):
        jump = np.uint64(first + row + 1) * _GOLDEN_GAMMA
        for column in range(len(initial_states)):
            bits = initial_states[column] + jump
            bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_MULTIPLIER
            bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MULTIPLIER
            bits = bits ^ (bits >> np.uint64(31))
            # The top 52 bits choose one of 2**52 equal intervals, whose middle is never 0 or 1.
            interval = np.int64(bits >> np.uint64(12))
            draws[row, column] = (interval + 0.5) / 2**52
