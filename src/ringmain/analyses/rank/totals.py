"""Each asset's total vulnerability (STOP-IT Eq. 14), and the order in which that puts them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ringmain.analyses.rank.contribution import Contribution
from ringmain.analyses.rank.inherent import InherentVulnerability
from ringmain.analyses.rank.register import Register
from ringmain.core.arrays import Floats, Ints

TOP = 20
"""How many assets make the head of the ranking."""


@dataclass(frozen=True, eq=False)
class Totals:
    """By row of the register; NaN for an asset without a contribution."""

    total: Floats
    absolute: Floats
    """From the absolute contribution, and with no attacks on an asset that has no scores."""

    absolute_error: Floats
    order: Ints
    """All rows, from the first in rank to the last."""

    @property
    def rank(self) -> Ints:
        """Each row's place in the order, from 1."""
        return np.argsort(self.order) + 1

    def leading(self, count: int) -> Ints:
        """Return the first rows in rank: at most `count`, and only those with a total above 0."""
        at_risk = self.order[self.total[self.order] > 0]
        return at_risk[:count]


def total_vulnerability(
    register: Register, contribution: Contribution, inherent: InherentVulnerability
) -> Totals:
    """Multiply consequence by likelihood, and rank the assets by the product.

    Ties go by contribution, then by inherent vulnerability. Assets without a total come last.
    """
    total = contribution.relative * inherent.events_per_year
    # The last key of a lexsort comes first.
    order = np.lexsort(
        (
            -inherent.events_per_year,
            -np.nan_to_num(contribution.relative),
            -np.nan_to_num(total, nan=-1),
        )
    )
    scored_attacks = np.where(register.is_scored, inherent.attacks_per_year, 0.0)
    events = inherent.failures_per_year + scored_attacks
    return Totals(
        total=total,
        absolute=contribution.absolute * events,
        absolute_error=contribution.absolute_error * events,
        order=order,
    )
