"""The capacity of each link: from the data, or from the model."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ringmain.analyses.supply.options import SupplyOptions
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats, Strings
from ringmain.core.errors import InputError
from ringmain.core.units import FLOW_UNITS, FOOT
from ringmain.epanet.physics import read_physics
from ringmain.model.network import Network
from ringmain.model.physics import FCV, Physics
from ringmain.study.inputs import Inputs
from ringmain.study.intact import IntactState
from ringmain.study.notes import Notes

_WAGNER = 0.2795 * FLOW_UNITS["MGD"][1] / FOOT**2.63  # the constant of the paper's Eq. 2, in SI
_GRAVITY = 9.80665  # m/s²

# The intact solution balances only this far, so its flows are covered with a margin.
_RELATIVE_MARGIN = 1e-4
_ABSOLUTE_MARGIN = 1e-7  # m³/s


@dataclass(frozen=True, eq=False)
class LinkCapacities:
    """The most that each link of the network can carry."""

    unscaled: Floats
    """Before the capacity factor; infinite where nothing limits the flow."""

    origin: Strings
    """Data, gradient, pump curve, valve setting, intact flow or unlimited."""

    is_scaled: Bools
    """Whether the capacity factor multiplies it."""

    def scaled(self, factor: float) -> Floats:
        """Return the capacities at a capacity factor."""
        return self.unscaled * np.where(self.is_scaled, factor, 1)


def link_capacities(
    inputs: Inputs, time: int, intact: IntactState | None, options: SupplyOptions, notes: Notes
) -> LinkCapacities:
    """Give each link its capacity from the data, or else one computed from the model at `time`.

    The `intact` state is needed only for `--cover-intact-flows`.
    """
    network = inputs.network
    capacity, origin = _from_model(network, time, options.gradient)
    if options.cover_intact_flows:
        if intact is None:
            raise InputError(
                "--cover-intact-flows: no steady state of the intact model was found. "
                "Run `ringmain check` on it."
            )
        flow = np.abs(intact.flow) * (1 + _RELATIVE_MARGIN) + _ABSOLUTE_MARGIN
        origin[flow > capacity] = "intact flow"
        capacity = np.maximum(capacity, flow)
    for link, stated in inputs.assets.capacities.items():
        capacity[link] = stated
        origin[link] = "data"

    notes.assumptions.append(_assumption(network, origin, options))
    return LinkCapacities(capacity, origin, _scaled_pipes(network, origin))


def _from_model(network: Network, time: int, gradient: float) -> tuple[Floats, Strings]:
    """Compute the capacities of pipes, pumps and flow-control valves, and name their origins."""
    physics = read_physics(network)
    is_pipe = network.links.kind == "pipe"
    capacity = np.where(is_pipe, _flow_at_gradient(network, physics, gradient), np.inf)
    origin = np.where(is_pipe, "gradient", "unlimited").astype("U16")  # with room for any origin
    for pump in np.flatnonzero(network.links.kind == "pump").tolist():
        if pump in physics.curves:  # one of constant power has none
            capacity[pump] = _pump_capacity(network, physics, pump, time)
            origin[pump] = "pump curve"
    controls_flow = (physics.link_type == FCV) & (physics.setting >= 0)
    capacity[controls_flow] = physics.setting[controls_flow]
    origin[controls_flow] = "valve setting"
    return capacity, origin


def _flow_at_gradient(network: Network, physics: Physics, gradient: float) -> Floats:
    """Find the flow at which each pipe loses head at this gradient, by the model's own formula."""
    diameter = network.links.diameter
    roughness = np.where(network.links.kind == "pipe", physics.roughness, np.nan)
    if network.headloss == "Hazen-Williams":
        return np.asarray(_WAGNER * roughness * diameter**2.63 * gradient**0.54)

    if network.headloss == "Darcy-Weisbach":
        # Colebrook's equation is explicit in the velocity.
        scale = np.sqrt(2 * _GRAVITY * diameter * gradient)
        roughness_term = roughness / (3.7 * diameter)
        viscous_term = 2.51 * physics.viscosity / (diameter * scale)
        velocity = -2 * scale * np.log10(roughness_term + viscous_term)
    else:
        # Manning's formula
        hydraulic_radius = diameter / 4
        velocity = hydraulic_radius ** (2 / 3) * math.sqrt(gradient) / roughness
    return np.asarray(np.maximum(velocity, 0) * math.pi / 4 * diameter**2)


def _pump_capacity(network: Network, physics: Physics, pump: int, time: int) -> float:
    """Take the last flow of the pump's curve, or twice that of a single point, times its speed.

    A pump that is idle at this time counts at full speed.
    """
    flows = physics.curves[pump][:, 0]
    at_full_speed = 2 * flows[0] if len(flows) == 1 else flows[-1]
    speed = physics.setting[pump]
    if physics.speed_pattern[pump]:
        demands = network.demands
        pattern = demands.patterns[physics.speed_pattern[pump]]
        period = (time + demands.pattern_start) // demands.pattern_step
        speed = pattern[period % len(pattern)]
    return float(at_full_speed * speed if speed else at_full_speed)


def _scaled_pipes(network: Network, origin: Strings) -> Bools:
    """Find the pipes that the capacity factor multiplies.

    As in the paper, a stated capacity at a tank is the tank's own, and is left as it is.
    """
    links = network.links
    is_tank = network.nodes.kind == "tank"
    is_at_tank = is_tank[links.start] | is_tank[links.end]
    is_tanks_own = (origin == "data") & is_at_tank
    return np.asarray((links.kind == "pipe") & ~is_tanks_own)


def _assumption(network: Network, origin: Strings, options: SupplyOptions) -> str:
    in_words = {
        "data": "from the data",
        "gradient": f"by {network.headloss} at a gradient of {words.number(options.gradient)}",
        "pump curve": "at the end of the pump's curve",
        "valve setting": "at the valve's setting",
        "intact flow": "raised to the intact flow",
        "unlimited": "unlimited",
    }
    counted = []
    for name, text in in_words.items():
        count = np.count_nonzero(origin == name)
        if count:
            counted.append(f"{count:,} {text}")
    assumption = f"Capacities: {words.listing(counted)}."
    if options.capacity_factor != 1:
        assumption += f" Those of pipes are multiplied by {options.capacity_factor:g}."
    return assumption
