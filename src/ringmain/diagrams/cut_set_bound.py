"""The approximations of STOP-IT's Appendix A, which work from the minimal cut sets.

They treat the cut sets as if they failed independently, which gives an upper bound on the
unavailability. Equation numbers are those of STOP-IT D4.1.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ringmain.core.arrays import Floats

_ALMOST_ONE = 1 - 2.0**-53  # keeps the logarithm of a certain cut set finite


class CutSetBound:
    """The figures that follow from all minimal cut sets of a system.

    In the methods, `failure` holds the probability that each component has failed, and `rates` the
    rate at which it fails while it works.
    """

    def __init__(self, cut_sets: Sequence[Sequence[int]]) -> None:
        by_order: dict[int, list[Sequence[int]]] = {}
        for members in cut_sets:
            by_order.setdefault(len(members), []).append(members)
        # One matrix for each order (size of set), with the components of one set in each row
        self._sets_by_order = [np.array(sets) for sets in by_order.values()]

    def unavailability(self, failure: Floats) -> tuple[float, Floats]:
        """Return the upper bound of Eq. 17, and Birnbaum's measure of that bound (Eq. 18).

        The bound is the probability that some cut set has failed. A component's measure is the
        probability that no set without it has failed, and that some set with it would if it did.
        Products over sets are sums of logarithms, which keeps small probabilities accurate. The
        cost is linear in the total size of the sets.
        """
        size = len(failure)
        # Logarithms of the probability that no set has failed:
        log_all = 0.0  # among all sets
        log_own = np.zeros(size)  # among each component's sets
        log_own_if_failed = np.zeros(size)  # the same, given that the component has failed
        for sets in self._sets_by_order:
            order = sets.shape[1]
            members = sets.ravel()
            member_failure = failure[sets]
            log_set = _log_complement(member_failure.prod(axis=1))
            log_set_if_failed = _log_complement(_product_of_others(member_failure))
            log_all += float(log_set.sum())
            log_own += np.bincount(members, np.repeat(log_set, order), size)
            log_own_if_failed += np.bincount(members, log_set_if_failed.ravel(), size)

        # Subtracting from 0 never gives -0.0, as a minus sign would.
        bound = 0 - float(np.expm1(log_all))
        no_other_set_failed = np.exp(log_all - log_own)
        own_set_would_fail = 0 - np.expm1(log_own_if_failed)
        return bound, no_other_set_failed * own_set_would_fail

    def frequency(self, failure: Floats, rates: Floats) -> float:
        """Return the system's failure frequency by Eq. 19.

        That is the sum of the components' own frequencies, each times its Birnbaum measure.
        """
        _, birnbaum = self.unavailability(failure)
        component_frequency = (1 - failure) * rates
        return float(birnbaum @ component_frequency)

    def frequency_past_buffer(
        self, failure: Floats, rates: Floats, downstream: Sequence[Sequence[int]]
    ) -> float:
        """Return the frequency of failures while a cut set downstream of the buffer has failed.

        This is Eq. 20. It evaluates the bound once for each of the `downstream` cut sets.
        """
        total = 0.0
        for cut_set in downstream:
            members = list(cut_set)
            set_probability = float(failure[members].prod())
            with_set_failed = failure.copy()
            with_set_failed[members] = 1.0
            total += self.frequency(with_set_failed, rates) * set_probability
        return total


def _log_complement(probability: Floats) -> Floats:
    """Return log(1 - probability), which is finite even for a probability of 1."""
    return np.log1p(-np.minimum(probability, _ALMOST_ONE))


def _product_of_others(factors: Floats) -> Floats:
    """Return for each entry the product of the others in its row.

    It multiplies those before the entry by those after it, since to divide by the entry would fail
    for a factor of 0.
    """
    ones = np.ones((len(factors), 1))
    before = np.cumprod(np.hstack([ones, factors[:, :-1]]), axis=1)
    mirrored = factors[:, ::-1]
    after = np.cumprod(np.hstack([ones, mirrored[:, :-1]]), axis=1)[:, ::-1]
    products: Floats = before * after
    return products
