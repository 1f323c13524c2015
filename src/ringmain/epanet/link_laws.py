"""The head that each link loses at a flow, by the formulas of the EPANET manual.

They are written here in NumPy, apart from Ringmain's solver, so that a check of EPANET's solution
shares no code with the solver that it is compared with.
"""

from __future__ import annotations

import math

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.core.units import FOOT
from ringmain.model.network import Network
from ringmain.model.physics import GPV, PBV, PCV, PIPE, PUMP, TCV, Physics

_GRAVITY = 32.2 * FOOT  # as EPANET rounds it
_VELOCITY_HEAD = 0.02517 / FOOT  # 8 / (g pi²), as EPANET rounds it
_LAMINAR_REYNOLDS = 2000.0
_TURBULENT_REYNOLDS = 4000.0
_SHUT_VALVE = 1e8 / FOOT**5  # the coefficient of the flow squared in a shut positional valve
_LEAST_FLOW = 1e-12  # m³/s, for formulas that divide by the flow
_SHUTOFF_RATIO = 1.33334  # of a pump's head at rest to the head of its curve's single point


class LinkLaws:
    """The laws of a network's links while they are open. Bounds and regulators are left out."""

    def __init__(self, network: Network, physics: Physics) -> None:
        self._physics = physics
        self._formula = network.headloss
        self._pipes = np.flatnonzero(physics.link_type <= PIPE)
        self._length = network.links.length[self._pipes]
        self._diameter = network.links.diameter[self._pipes]
        self._roughness = physics.roughness[self._pipes]
        self._velocity_head = _VELOCITY_HEAD / network.links.diameter**4
        self._minor = physics.minor_loss * self._velocity_head
        has_own_law = np.isin(physics.link_type, (PUMP, PBV, TCV, GPV, PCV))
        self._with_own_law = np.flatnonzero(has_own_law).tolist()

    def head_loss(self, flow: Floats, setting: Floats) -> Floats:
        """Return the loss along each link. The setting of a valve that is held open is NaN."""
        loss = self._minor * flow * np.abs(flow)
        pipe_flow = flow[self._pipes]
        loss[self._pipes] += np.sign(pipe_flow) * self._friction(np.abs(pipe_flow))
        for link in self._with_own_law:
            if self._physics.link_type[link] == PUMP:
                loss[link] = -self._lift(link, float(flow[link]), float(setting[link]))
            else:
                loss[link] = self._valve_loss(link, float(flow[link]), float(setting[link]))
        return loss

    def _friction(self, flow: Floats) -> Floats:
        """Return the friction loss of each pipe, at flows that are not negative."""
        length = self._length
        diameter = self._diameter
        if self._formula == "Hazen-Williams":
            slope = 4.727 * (flow / FOOT**3 / self._roughness) ** 1.852 / (diameter / FOOT) ** 4.871
            return slope * length
        velocity = np.maximum(flow, _LEAST_FLOW) / (math.pi / 4 * diameter**2)
        if self._formula == "Darcy-Weisbach":
            reynolds = velocity * diameter / self._physics.viscosity
            factor = _friction_factor(reynolds, self._roughness / diameter)
            return factor * length / diameter * velocity**2 / (2 * _GRAVITY)
        hydraulic_radius = diameter / FOOT / 4
        return length * (self._roughness * velocity / FOOT / 1.49) ** 2 / hydraulic_radius**1.333

    def _lift(self, link: int, flow: float, speed: float) -> float:
        """Return the head that a pump adds, by the affinity laws."""
        if not speed > 0:
            return 0.0
        flow_at_full_speed = max(flow / speed, _LEAST_FLOW)
        curve = self._physics.curves.get(link)
        if curve is None:
            return speed**2 * float(self._physics.power[link]) / flow_at_full_speed
        return speed**2 * _pump_head(curve, flow_at_full_speed)

    def _valve_loss(self, link: int, flow: float, setting: float) -> float:
        valve_type = self._physics.link_type[link]
        curve = self._physics.curves.get(link)
        if valve_type == GPV and curve is not None:
            return math.copysign(1.0, flow) * _along(curve, abs(flow))

        minor = float(self._minor[link])
        if valve_type == PBV and setting > 0 and minor * flow**2 <= setting:
            return setting  # in either direction of flow
        if valve_type == TCV and not math.isnan(setting):
            minor = setting * float(self._velocity_head[link])
        elif valve_type == PCV and setting <= 0:
            minor = _SHUT_VALVE
        elif valve_type == PCV and setting < 100:
            minor = min(minor / _flow_share(curve, setting) ** 2, _SHUT_VALVE)
        return minor * flow * abs(flow)


def _friction_factor(reynolds: Floats, relative_roughness: Floats) -> Floats:
    """Return Darcy's factor: laminar, by Swamee and Jain, or on the cubic that joins the two."""
    viscous_term = 5.74 / np.maximum(reynolds, _TURBULENT_REYNOLDS) ** 0.9
    both_terms = relative_roughness / 3.7 + viscous_term
    turbulent = 0.25 / np.log10(both_terms) ** 2

    # Hermite's cubic, with slopes by the place between the two regimes
    place = (reynolds / _LAMINAR_REYNOLDS - 1).clip(0, 1)
    last_laminar = 64 / _LAMINAR_REYNOLDS
    turbulent_slope = 0.9 * turbulent * viscous_term / (both_terms * np.log(both_terms))
    from_laminar = (1 - place) ** 2 * last_laminar * (1 + place)
    from_turbulent = place**2 * (turbulent * (3 - 2 * place) + turbulent_slope * (place - 1))
    return np.where(reynolds < _LAMINAR_REYNOLDS, 64 / reynolds, from_laminar + from_turbulent)


def _pump_head(curve: Floats, flow: float) -> float:
    """Return the head at full speed. One point, or three from zero flow, give a power function."""
    if len(curve) == 1:
        curve = curve * np.array([(0, _SHUTOFF_RATIO), (1, 1), (2, 0)])
    if len(curve) != 3 or curve[0, 0] != 0:
        return min(_along(curve, flow), float(curve[0, 1]))
    (_, shutoff_head), (design_flow, design_head), (last_flow, last_head) = curve.tolist()
    design_fall = shutoff_head - design_head
    exponent = math.log((shutoff_head - last_head) / design_fall, last_flow / design_flow)
    return float(shutoff_head - design_fall * (flow / design_flow) ** exponent)


def _flow_share(curve: Floats | None, percent_open: float) -> float:
    """Return the share of its open capacity that a positional valve has."""
    if curve is None:
        percent_flow = percent_open
    elif percent_open > curve[-1, 0]:  # EPANET follows the line through the point (1, 1)
        percent_flow = _along(np.array([(1.0, 1.0), curve[-1]]), percent_open)
    elif percent_open < curve[0, 0]:
        percent_flow = percent_open * curve[0, 1] / curve[0, 0]
    else:
        percent_flow = _along(curve, percent_open)
    return min(max(percent_flow / 100, 1e-6), 1.0)


def _along(curve: Floats, x: float) -> float:
    """Return the value of a piecewise linear curve, whose end segments continue."""
    if len(curve) == 1:
        return float(curve[0, 1])
    right = min(max(int(np.searchsorted(curve[:, 0], x)), 1), len(curve) - 1)
    (left_x, left_y), (right_x, right_y) = curve[right - 1 : right + 1].tolist()
    if right_x == left_x:
        return float(right_y)
    return float(left_y + (right_y - left_y) * (x - left_x) / (right_x - left_x))
