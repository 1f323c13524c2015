"""The consequence of each asset's failure, from 0 to 1 (STOP-IT D4.1, section 3.5.1).

Each of the two indices is divided by its largest value, and an asset's contribution is the mean
of those that it has.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ringmain.analyses.rank.deterministic import Deterministic
from ringmain.analyses.rank.inherent import InherentVulnerability
from ringmain.analyses.rank.probabilistic import Probabilistic
from ringmain.analyses.rank.register import Register
from ringmain.core import words
from ringmain.core.arrays import Floats
from ringmain.core.units import YEAR
from ringmain.study.notes import Notes

_LEAST_DIVISOR = 0.01  # of the probabilistic index


@dataclass(frozen=True, eq=False)
class Contribution:
    """By row of the register; NaN for an asset that has neither index."""

    deterministic: Floats | None
    """The deterministic index over the largest; None if there is no such index."""

    probabilistic: Floats | None
    """The same for the probabilistic index."""

    relative: Floats
    """The mean of those two: the paper's contribution, relative to the worst asset of the run."""

    relative_error: Floats
    absolute: Floats
    """The mean with each index over the most that it can be, which can be compared between runs."""

    absolute_error: Floats


def combine_indices(
    register: Register,
    inherent: InherentVulnerability,
    deterministic: Deterministic | None,
    probabilistic: Probabilistic | None,
    notes: Notes,
) -> Contribution:
    """Scale the indices that were computed, and average them. Only paths bring an error."""
    by_hydraulics = None
    by_paths = None
    absolute_sum = np.zeros(len(register))
    relative_error = np.zeros(len(register))
    absolute_error = np.zeros(len(register))
    if deterministic is not None:
        largest = np.nanmax(deterministic.index, initial=0)
        by_hydraulics = deterministic.index / largest if largest else deterministic.index
        absolute_sum += np.nan_to_num(deterministic.index) / deterministic.largest_possible
    if probabilistic is not None:
        share_of_time_out = inherent.events_per_year * register.downtime / YEAR
        by_paths, relative_error = _scale_probabilistic(probabilistic, share_of_time_out, notes)
        absolute_sum += np.nan_to_num(probabilistic.index)
        absolute_error = np.nan_to_num(probabilistic.error)

    parts = np.array([part for part in (by_hydraulics, by_paths) if part is not None])
    known_parts = np.sum(~np.isnan(parts), axis=0)
    weight = np.divide(1, known_parts, out=np.full(len(register), np.nan), where=known_parts > 0)
    return Contribution(
        deterministic=by_hydraulics,
        probabilistic=by_paths,
        relative=np.nansum(parts, axis=0) * weight,
        relative_error=relative_error * weight,
        absolute=absolute_sum * weight,
        absolute_error=absolute_error * weight,
    )


def _scale_probabilistic(
    probabilistic: Probabilistic, share_of_time_out: Floats, notes: Notes
) -> tuple[Floats, Floats]:
    """Divide the index by its largest value, and return the quotient and its error.

    The divisor has two floors that the paper lacks. Without `_LEAST_DIVISOR`, a chance of one in a
    million could count in full. Without the asset's own `share_of_time_out`, a higher failure rate
    could lower its total, by making its twin the most important asset.
    """
    index = probabilistic.index
    largest = float(np.nanmax(index, initial=0))
    divisor = np.maximum(largest, np.clip(share_of_time_out, _LEAST_DIVISOR, 1))
    scaled = index / divisor
    if largest < _LEAST_DIVISOR:
        notes.notices.append(
            f"No failure has even a {words.percent(_LEAST_DIVISOR)} chance of cutting off the "
            "average end user, so probabilistic indices were divided by that, and not by their "
            "largest."
        )

    error = np.nan_to_num(probabilistic.error)
    could_be_largest = index + error >= largest
    error_of_largest = error[could_be_largest].max(initial=0)
    scaled_error = (error + np.nan_to_num(scaled) * error_of_largest) / divisor
    return scaled, np.minimum(scaled_error, 1)
