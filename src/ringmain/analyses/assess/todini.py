"""Todini's index of the intact network, with and without tanks, against the service pressure."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.model.network import Network
from ringmain.study.intact import IntactState
from ringmain.study.notes import Notes
from ringmain.study.power import todini
from ringmain.study.pressure import ServicePressure

_CURVE_POINTS = 21


class Todini(NamedTuple):
    """The two indices at each of some minimum pressures; NaN where one is undefined."""

    min_pressure: Floats
    without_tanks: Floats
    with_tanks: Floats


def todini_at_service_pressure(
    network: Network, state: IntactState | None, pressure: ServicePressure, notes: Notes
) -> Todini:
    """Compute the indices at that one pressure, and say why if either is undefined."""
    indices = _indices(network, state, np.array([pressure.required]))
    lacks_plain = np.isnan(indices.without_tanks[0])
    lacks_with_tanks = np.isnan(indices.with_tanks[0])
    if state is None or not (lacks_plain or lacks_with_tanks):
        return indices

    is_delivered = (state.outflow > 0) & (network.nodes.kind == "junction")
    if not is_delivered.any():
        cause = "no demand is met at the snapshot"
    elif not lacks_with_tanks:
        cause = "tanks carry the supply, and it leaves them out. Use todini_with_tanks"
    else:
        cause = "the power that it counts is no more than customers need at the minimum pressure"
    index = "The Todini index" if lacks_plain else "The Todini index with tanks"
    notes.notices.append(f"{index} is undefined, since its denominator is not positive: {cause}.")
    return indices


def todini_curve(network: Network, state: IntactState | None, pressure: ServicePressure) -> Todini:
    """Compute the indices from no pressure to well beyond the service pressure."""
    highest = 50 * max(1, np.ceil(pressure.required / 40))  # a round number, a quarter beyond
    pressures = np.union1d(np.linspace(0, highest, _CURVE_POINTS), pressure.required)
    return _indices(network, state, pressures)


def _indices(network: Network, state: IntactState | None, pressures: Floats) -> Todini:
    if state is None:
        unknown = np.full(len(pressures), np.nan)
        return Todini(pressures, unknown, unknown)
    return Todini(
        pressures,
        without_tanks=todini(network, state, pressures, with_tanks=False),
        with_tanks=todini(network, state, pressures, with_tanks=True),
    )
