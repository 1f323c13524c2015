"""The openings that leaks and breaks make in pipes, and the water that they discharge.

A break parts a pipe, and each end pours through half of its length and its whole bore. A leak is
an orifice of some share of the bore. The size of an opening is its flow at one metre of pressure,
and the flow grows with the root of the pressure.
"""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.hazards.fragility import Damage, Fragility, open_end_coefficient, orifice_coefficient
from ringmain.hydraulics.assembly import pipe_resistance
from ringmain.model.states import States
from ringmain.study.hydraulics import Hydraulics

_FITTED_PRESSURE = 20.0  # m at which the friction before an open end is fitted
_SMOOTHEST = 1e-4  # relative roughness
_LEAST_DEPTH = 1e-6  # m of water, with which a tank is not yet empty


class Leaks:
    """Turns drawn damage into openings for the solver, and its solutions into discharge."""

    def __init__(self, hydraulics: Hydraulics, fragility: Fragility, leak_area: float) -> None:
        """`leak_area` is the opening of one leak, as a share of its pipe's bore."""
        network = hydraulics.network
        self._network = network
        self._leak_area = leak_area
        self._is_pipe = fragility.length > 0
        self._bore = np.pi / 4 * network.links.diameter**2
        resistance, exponent = _resistance(hydraulics)
        self._open_end = open_end_coefficient(
            self._bore, resistance / 2, exponent, _FITTED_PRESSURE
        )
        self._pours_above = _heads_when_empty(hydraulics) + _LEAST_DEPTH

    def openings(self, damage: Damage, scenarios: int) -> Floats:
        """Return the size of the openings by scenario and node. Only junctions have any.

        A break opens at each end of its pipe. A leak is shared by the junctions at those ends.
        """
        network = self._network
        of_pipe = self._is_pipe[damage.component]
        pipe = damage.component[of_pipe]
        ends = np.array([network.links.start[pipe], network.links.end[pipe]])
        is_junction = network.nodes.kind[ends] == "junction"

        open_share = np.minimum(damage.leaks[of_pipe] * self._leak_area, 1)
        junctions = np.maximum(is_junction.sum(axis=0), 1)
        leak_at_each = orifice_coefficient(self._bore[pipe] * open_share) / junctions
        size = np.where(damage.breaks[of_pipe] > 0, self._open_end[pipe], leak_at_each)

        openings = np.zeros((scenarios, len(network.nodes)))
        np.add.at(openings, (damage.scenario[of_pipe], ends), size * is_junction)
        return openings

    def discharge(self, damage: Damage, openings: Floats, states: States) -> Floats:
        """Return the water that each scenario loses; NaN if it was not solved.

        That is the flow through the `openings`, and what tanks and reservoirs lose straight
        through a break, which lies level with the lower end of its pipe.
        """
        links = self._network.links
        elevation = self._network.nodes.elevation
        scenario, node = np.nonzero(openings)
        pressure = np.fmax(states.head[scenario, node] - elevation[node], 0)
        flow = openings[scenario, node] * np.sqrt(pressure)
        total = np.bincount(scenario, flow, len(openings)).astype(np.float64)

        is_broken_pipe = (damage.breaks > 0) & self._is_pipe[damage.component]
        scenario = damage.scenario[is_broken_pipe]
        pipe = damage.component[is_broken_pipe]
        break_level = np.minimum(elevation[links.start[pipe]], elevation[links.end[pipe]])
        for end in (links.start[pipe], links.end[pipe]):
            head = states.head[scenario, end]
            flow = self._open_end[pipe] * np.sqrt(np.fmax(head - break_level, 0))
            pours = head > self._pours_above[end]
            np.add.at(total, scenario[pours], flow[pours])
        return np.where(states.solved, total, np.nan)


def _resistance(hydraulics: Hydraulics) -> tuple[Floats, float]:
    """Return the resistance of each pipe, and the exponent of the flow in its head loss."""
    network = hydraulics.network
    roughness = hydraulics.physics.roughness
    resistance, exponent = pipe_resistance(network, roughness)
    if network.headloss == "Darcy-Weisbach":
        # The friction factor of fully rough flow, but no less than that of a smooth pipe
        relative_roughness = np.maximum(roughness / network.links.diameter, _SMOOTHEST)
        resistance = resistance * 0.25 / np.log10(relative_roughness / 3.7) ** 2
    return resistance, exponent


def _heads_when_empty(hydraulics: Hydraulics) -> Floats:
    """Return the head at and under which each node has no stored water to lose.

    A reservoir always has some. A junction never has, nor has a tank that counts as empty.
    """
    heads = np.where(hydraulics.network.nodes.kind == "reservoir", -np.inf, np.inf)
    if not hydraulics.empty_tanks:
        for tank in hydraulics.physics.tanks:
            heads[tank.node] = tank.low
    return heads
