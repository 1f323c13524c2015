"""What a buffer saves (STOP-IT Eq. 20 to 24)."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.core.arrays import Bools, Floats
from ringmain.core.distributions import Distribution
from ringmain.core.units import HOUR, YEAR


class Buffer:
    def __init__(
        self, gain: Floats, caused: Floats, downtime: Floats, downstream: Bools, total: float, past_buffer: float
    ) -> None:
        """By component: `gain` is Birnbaum's measure times its unavailability, and `caused` the failures a second
        that begin with it. `total` and `past_buffer` are the frequencies of Eq. 19 and 20.
        """
        self._upstream = ~downstream & (downtime > 0) & (caused + gain > 0)
        self._gain, self._caused, self._downtime = (values[self._upstream] for values in (gain, caused, downtime))
        self._total, self._past, self._unbuffered = total, past_buffer, float(caused[downstream].sum())

    def figures(self, storage: Distribution | None) -> dict[str, Any]:
        split = {
            "downstream_failed_per_year": self._past * YEAR,
            "downstream_working_per_year": (self._total - self._past) * YEAR,
        }
        if storage is None:
            return split
        return split | self._given(storage.mean_of(self._outlasts) if self._upstream.any() else self._gain)

    def curve(self, storage: Distribution | None) -> dict[str, Any]:
        """In round steps, over the times that matter."""
        typical = float(self._gain @ self._downtime / self._gain.sum()) if self._gain.any() else HOUR
        longest = max(1.4 * typical, *(storage.times if storage else [0])) / HOUR
        steps = (m * 10.0**power for power in range(-2, 9) for m in (1, 2, 3, 5))
        times = np.arange(17) * next(step for step in steps if 16 * step >= longest) * HOUR
        rows = [self._given(self._outlasts(time)) for time in times]
        return {"storage": times} | {name: [row[name] for row in rows] for name in rows[0]}

    def _outlasts(self, storage: float) -> Floats:
        """By component, the chance that its repair takes longer."""
        return np.exp(-storage / self._downtime)

    def _given(self, outlasts: Floats) -> dict[str, float]:
        empty = float(self._gain @ outlasts / self._gain.sum()) if self._gain.any() else 1.0
        return {
            "empty_probability": empty,
            "buffered_per_year": (self._past + (self._total - self._past) * empty) * YEAR,
            "buffered_by_cause_per_year": (self._unbuffered + float(self._caused @ outlasts)) * YEAR,
        }
