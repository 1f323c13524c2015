"""What a buffer saves: by STOP-IT's Eq. 20 to 24, and cut set by cut set."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.core.units import HOUR, YEAR
from ringmain.diagrams.bound import CutSetBound
from ringmain.model.distributions import Distribution

Sets = Sequence[Sequence[int]]


class Buffer:
    def __init__(
        self, failure: Floats, rates: Floats, downtime: Floats, *, cut_sets: Sets, downstream: Sets, covered: Sets,
        uncovered: Sets,
    ) -> None:  # fmt: skip
        """`cut_sets` and `downstream` are those of the two diagrams. Of the sets that stop the system, the buffer
        helps against the `covered` ones.
        """
        bound, repair = CutSetBound(cut_sets), 1 / np.maximum(downtime, 1e-9)
        self._total, self._past = (
            bound.frequency(failure, rates),
            bound.frequency_past_buffer(failure, rates, downstream),
        )
        gain = bound.unavailability(failure)[1] * failure
        gain[[k for members in downstream for k in members]] = 0

        # A set is out from its last failure to its first repair.
        chances, turns = (
            failure.tolist(),
            ((1 - failure) * rates / np.maximum(failure, 1e-300)).tolist(),
        )

        def frequencies(sets: Sets) -> Floats:
            """But for a common factor: a set stops the system only while no other is out."""
            out = np.array([math.prod(chances[k] for k in members) for members in sets])
            return np.asarray(
                out
                / np.maximum(1 - out, 1e-16)
                * [sum(turns[k] for k in members) for members in sets]
            )

        overlap = self._total / (float(frequencies(cut_sets).sum()) or 1)
        self._uncovered = overlap * float(frequencies(uncovered).sum())
        ends = np.append(repair, [sum(repair[k] for k in members) for members in covered])
        self._repair, kind = np.unique(
            ends, return_inverse=True
        )  # most sets share their rate of repair
        self._gain = np.bincount(kind[: len(repair)], gain, len(self._repair))
        self._covered = np.bincount(
            kind[len(repair) :], overlap * frequencies(covered), len(self._repair)
        )

    def figures(self, storage: Distribution | None) -> dict[str, Any]:
        split = {
            "downstream_failed_per_year": self._past * YEAR,
            "downstream_working_per_year": (self._total - self._past) * YEAR,
        }
        return split if storage is None else split | self._given(storage.mean_of(self._outlasts))

    def curve(self, storage: Distribution | None) -> dict[str, Any]:
        """In round steps, over the times that matter."""
        typical = (
            float(self._gain @ (1 / self._repair) / self._gain.sum()) if self._gain.any() else HOUR
        )
        longest = max(1.4 * typical, *(storage.times if storage else [0])) / HOUR
        steps = (m * 10.0**power for power in range(-2, 300) for m in (1, 2, 3, 5))
        times = np.arange(17) * next(step for step in steps if 16 * step >= longest) * HOUR
        rows = [self._given(self._outlasts(time)) for time in times]
        return {"storage": times} | {name: [row[name] for row in rows] for name in rows[0]}

    def _outlasts(self, storage: float) -> Floats:
        """For each rate of repair, the chance that the repair takes longer."""
        return np.asarray(np.exp(-storage * self._repair))

    def _given(self, outlasts: Floats) -> dict[str, float]:
        empty = float(self._gain @ outlasts / self._gain.sum()) if self._gain.any() else 1.0
        return {
            "empty_probability": empty,
            "buffered_per_year": (self._past + (self._total - self._past) * empty) * YEAR,
            "losses_per_year": min(self._uncovered + float(self._covered @ outlasts), self._total)
            * YEAR,
        }
