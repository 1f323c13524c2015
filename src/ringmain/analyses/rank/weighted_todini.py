"""Todini's index with a weight for each node (STOP-IT Eq. 6), and its inverse (Eq. 7).

As printed, the two misjudge the worst outages. So here an outage changes only the numerator,
through the share of pressure that customers lose, and the inverse is kept away from its pole.
docs/rank.md gives the reason for each change.

Power is counted as head times flow.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ringmain.analyses.rank.customer_losses import Customers, IntactService
from ringmain.core.arrays import Floats
from ringmain.study.notes import Notes
from ringmain.study.power import share_of_spare

LARGEST_RISE = 2.0
"""The value of `rise_of_inverse` when no customer has any pressure."""

_LEAST_SURPLUS = 0.25  # as a share of the intact pressure


@dataclass(frozen=True)
class WeightedTodini:
    """The terms of Eq. 6 in the intact network at the snapshot."""

    pressure_power: float
    """The sum over the customers of weight times demand times pressure."""

    surplus: float
    """The numerator: that sum, less the same at the minimum pressure."""

    per_spare_power: float
    """One over the denominator; NaN unless that is positive."""

    @property
    def has_customers(self) -> bool:
        """Whether any customer has a weight, a demand and pressure."""
        return self.pressure_power != 0

    @property
    def intact(self) -> float:
        """The index with nothing failed."""
        return self.surplus * self.per_spare_power if self.has_customers else math.nan

    @property
    def least_surplus(self) -> float:
        """The floor under the surplus, which keeps the inverse from leaping at the least outage."""
        return self.pressure_power * _LEAST_SURPLUS

    @property
    def leverage(self) -> float:
        """The intact pressure over the intact surplus, with the floor under that."""
        if not self.has_customers:
            return 1.0
        return self.pressure_power / max(self.surplus, self.least_surplus)

    def after(self, pressure_lost: Floats) -> Floats:
        """Return the index once customers have lost each of these shares of their pressure."""
        return self.intact - pressure_lost * self.pressure_power * self.per_spare_power


def weighted_todini(
    customers: Customers, at_snapshot: IntactService, supplied_power: Floats, min_pressure: float
) -> WeightedTodini:
    """Sum the terms of Eq. 6. `supplied_power` is the one figure for all sources and pumps."""
    weighted_demand = customers.records["weight"] * at_snapshot.demand[0]
    pressure_power = float(weighted_demand @ at_snapshot.pressure[0])
    for_pressure = float(weighted_demand.sum() * min_pressure)
    for_elevation = weighted_demand @ customers.records["elevation"]
    per_spare_power = share_of_spare(np.array(1.0), supplied_power, for_elevation + for_pressure)
    return WeightedTodini(pressure_power, pressure_power - for_pressure, float(per_spare_power))


def note_doubtful_index(todini: WeightedTodini, notes: Notes) -> None:
    """Say so if the surplus is under its floor, or if the index has no value."""
    if todini.surplus < todini.least_surplus:
        notes.notices.append(
            "The intact network has under a quarter of its pressure to spare, so the inverse of "
            "its index would leap at the least outage. Losses of pressure were measured against "
            "that quarter."
        )
    if todini.has_customers and math.isnan(todini.intact):
        notes.notices.append(
            "The weighted Todini index is left out, since its denominator is not positive. The "
            "ranking needs only its numerator. Where tanks carry the supply, --tanks-as-sources "
            "counts them."
        )


def rise_of_inverse(pressure_lost: Floats, leverage: float) -> Floats:
    """Return Eq. 7 over its intact value, less 1, for each share of pressure lost.

    `leverage` is the intact pressure over the intact surplus, so the index keeps the share
    `1 - leverage * pressure_lost` of its value. The rise is 1 where the index is halved. From
    there a straight line leads to 2, at which all pressure is lost.
    """
    halving_loss = 0.5 / leverage
    index_kept = 1 - leverage * np.minimum(pressure_lost, halving_loss)
    on_the_curve = 1 / index_kept - 1
    on_the_line = 1 + (pressure_lost - halving_loss) / (1 - halving_loss)
    return np.where(pressure_lost <= halving_loss, on_the_curve, on_the_line)
