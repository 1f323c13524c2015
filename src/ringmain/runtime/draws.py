"""Random numbers that belong to an asset's ID, so that two models draw the same ones for the assets that they share.

Draw k of an asset is output k of SplitMix64 (Steele, Lea and Flood 2014), started from a hash of its ID and the seed.
No draw depends on another asset, on the batch or on the number of workers.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from typing import Any

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.kernels import kernel

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def keys_of(group: str, ids: Iterable[str]) -> Ints:
    """A number for each ID. The `group` keeps a node apart from a link of the same ID."""
    digests = (
        hashlib.blake2b(f"{group}:{name}".encode(errors="replace"), digest_size=8).digest()
        for name in ids
    )
    return np.frombuffer(b"".join(digests), "<i8").astype(np.int64)


def uniforms(keys: Ints, seed: int, first: int, count: int, purpose: str = "") -> Floats:
    """Draws `first` onward, strictly between 0 and 1, with a column for each key. Each `purpose` has its own."""
    drawn = np.empty((count, len(keys)))
    _fill((keys ^ keys_of(purpose, [str(seed)])).view(np.uint64), first, drawn)
    return drawn


@kernel
def _fill(keys: Any, first: int, drawn: Floats) -> None:
    for row in range(len(drawn)):
        stride = np.uint64(first + row + 1) * _GOLDEN
        for k in range(len(keys)):
            bits = keys[k] + stride
            bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
            bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
            drawn[row, k] = (
                np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(12)) + 0.5
            ) / 2**52
