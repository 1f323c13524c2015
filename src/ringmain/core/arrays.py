"""Names for NumPy array types, and the base of records whose arrays must not change."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Strings = NDArray[np.str_]


class ReadOnlyArrays:
    """A base for frozen dataclasses, which makes their array fields read-only too."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False


def without_noise(values: Floats) -> Floats:
    """Round to 13 significant digits.

    That removes the rounding error of a conversion to another unit and back.
    """
    return np.array([float(f"{value:.13g}") for value in values.tolist()])
