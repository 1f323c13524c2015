"""The approximations of STOP-IT's Appendix A, which work from the minimal cut sets."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ringmain.core.arrays import Floats

_ALMOST_ONE = 1 - 2.0**-53  # keeps the logarithm of a certain cut set finite


class CutSetBound:
    def __init__(self, cut_sets: Sequence[Sequence[int]]) -> None:
        by_order: dict[int, list[Sequence[int]]] = {}
        for members in cut_sets:
            by_order.setdefault(len(members), []).append(members)
        self._sets = [np.array(sets) for sets in by_order.values()]

    def unavailability(self, failure: Floats) -> tuple[float, Floats]:
        """The upper bound of Eq. 17, and Birnbaum's measure of that bound (Eq. 18)."""
        total, own, given = (
            0.0,
            np.zeros(len(failure)),
            np.zeros(len(failure)),
        )  # logarithms of "no set has failed"
        for sets in self._sets:
            chances, ones = failure[sets], np.ones((len(sets), 1))
            before = np.cumprod(np.hstack([ones, chances[:, :-1]]), axis=1)
            after = np.cumprod(np.hstack([ones, chances[:, :0:-1]]), axis=1)[:, ::-1]
            whole = np.log1p(-np.minimum(chances.prod(axis=1), _ALMOST_ONE))
            total += float(whole.sum())
            own += np.bincount(sets.ravel(), np.repeat(whole, sets.shape[1]), len(failure))
            given += np.bincount(
                sets.ravel(),
                np.log1p(-np.minimum(before * after, _ALMOST_ONE)).ravel(),
                len(failure),
            )
        return 0 - float(np.expm1(total)), np.exp(total - own) * (0 - np.expm1(given))

    def frequency(self, failure: Floats, rates: Floats) -> float:
        """Eq. 19."""
        return float(self.unavailability(failure)[1] @ ((1 - failure) * rates))

    def frequency_past_buffer(
        self, failure: Floats, rates: Floats, downstream: Sequence[Sequence[int]]
    ) -> float:
        """Eq. 20: the failures that occur while a cut set downstream of the buffer has failed."""
        total = 0.0
        for members in map(list, downstream):
            given = failure.copy()
            given[members] = 1.0
            total += self.frequency(given, rates) * float(failure[members].prod())
        return total
