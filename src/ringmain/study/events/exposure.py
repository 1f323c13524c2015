"""What customers would lose if their pressure were lower by some metres at all times."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.model.physics import DemandLaw
from ringmain.runtime.kernels import kernel, step
from ringmain.study.events.intact_run import IntactRun
from ringmain.study.events.scoring import LOW_PRESSURE, VOLUME, WITHOUT_WATER, Standards

DOUBTED = [WITHOUT_WATER, VOLUME, LOW_PRESSURE]
"""The totals that an exposure, a doubt and an error are given for, in their order."""

REALISED = 0.2
"""The share of a worst case that counts as doubt. In public models under a tenth comes true."""

_LEAST_FALL = 1e-3  # m; a smaller one is within the solver's tolerance


class Margins(NamedTuple):
    """How near each demand point is to losing service in the intact run."""

    least: Floats  # the smallest fall in pressure that costs it anything
    pressure: Floats  # by point and moment
    required: Floats  # by point and moment
    stakes: Floats  # its customers, or more if it is critical
    zero_pressure: Floats
    full_pressure: Floats
    exponent: Floats
    service_pressure: Floats
    no_water_pressure: float


def find_margins(
    intact: IntactRun, steps: Ints, standards: Standards, law: DemandLaw, stakes: Floats
) -> Margins:
    """Take the margins from some evenly spread `steps` of the intact run."""
    nodes = standards.nodes
    lowest = intact.pressure.min(axis=0, where=np.isfinite(intact.pressure), initial=np.inf)
    pressure = np.ascontiguousarray(intact.pressure[steps].T)

    # Each point's worst moment stands in for the worst of those that were kept.
    worst = np.where(np.isfinite(pressure), pressure, np.inf).argmin(axis=1)
    has_water = np.flatnonzero(np.isfinite(lowest))
    pressure[has_water, worst[has_water]] = lowest[has_water]
    return Margins(
        least=np.maximum(lowest - standards.enough_pressure, _LEAST_FALL),
        pressure=pressure,
        required=np.ascontiguousarray(intact.required[steps].T),
        stakes=stakes,
        zero_pressure=law.zero_pressure[nodes],
        full_pressure=law.full_pressure[nodes],
        exponent=law.exponent[nodes],
        service_pressure=standards.service_pressure,
        no_water_pressure=standards.no_water_pressure,
    )


@kernel
def exposure(margins: Margins, falls: Floats) -> Floats:
    """Return the customers without water, the flow lost and the customers at low pressure.

    `falls` has a row for each case, and metres for each demand point. The result has a row for
    each case, with means over time. A point costs a comparison, unless its margin is exceeded.
    """
    losses = np.zeros((len(falls), 3))
    moments = margins.pressure.shape[1]
    for case in range(len(falls)):
        for point in range(falls.shape[1]):
            fall = falls[case, point]
            if not fall > margins.least[point]:
                continue
            for moment in range(moments):
                before = margins.pressure[point, moment]
                after = before - fall
                if before >= margins.no_water_pressure > after:
                    losses[case, 0] += margins.stakes[point]
                elif before >= margins.service_pressure[point] > after:
                    losses[case, 2] += margins.stakes[point]
                lost_share = _share(margins, point, before) - _share(margins, point, after)
                losses[case, 1] += lost_share * margins.required[point, moment]
    losses /= moments
    return losses


@step
def _share(margins: Margins, point: int, pressure: float) -> float:
    """Return the share of its demand that a point gets at a pressure."""
    zero = margins.zero_pressure[point]
    full = margins.full_pressure[point]
    if pressure >= full:
        return 1.0
    if not pressure > zero:
        return 0.0
    return float(((pressure - zero) / (full - zero)) ** margins.exponent[point])
