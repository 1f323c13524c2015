"""The capacity of each link: from the data, or from the model."""

from __future__ import annotations

import math

import numpy as np

from ringmain.analyses.supply.options import SupplyOptions
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats, Words
from ringmain.core.errors import InputError
from ringmain.core.units import FLOW_UNITS, FOOT
from ringmain.epanet.physics import read_physics
from ringmain.model import physics as ph
from ringmain.model.network import Network
from ringmain.study.study import Study

_WAGNER = 0.2795 * FLOW_UNITS["MGD"][1] / FOOT**2.63  # the constant of the paper's Eq. 2, in SI
_GRAVITY = 9.80665


def capacities(study: Study, options: SupplyOptions) -> tuple[Floats, Words]:
    """Before the capacity factor, and where each comes from. Infinite where nothing limits the flow."""
    network, physics = study.network, read_physics(study.network)
    kind, setting = network.links.kind, physics.setting
    capacity = np.where(kind == "pipe", _at_gradient(network, physics, options.gradient), np.inf)
    origin = np.where(kind == "pipe", "gradient", "unlimited").astype("U16")
    period = (study.at + network.demands.pattern_start) // network.demands.pattern_step
    for pump in filter(physics.curves.__contains__, np.flatnonzero(kind == "pump").tolist()):
        flows, pattern = (
            physics.curves[pump][:, 0],
            network.demands.patterns[physics.speed_pattern[pump]],
        )
        speed = pattern[period % len(pattern)] if physics.speed_pattern[pump] else setting[pump]
        capacity[pump], origin[pump] = (
            flows[-1] * (2 if len(flows) == 1 else 1) * (speed or 1),
            "pump curve",
        )
    limiting = (physics.link_type == ph.FCV) & (setting >= 0)
    capacity[limiting], origin[limiting] = setting[limiting], "valve setting"
    if options.cover_intact_flows:
        if study.snapshot is None:
            raise InputError(
                "--cover-intact-flows: EPANET cannot solve the intact model. Run `ringmain check` on it."
            )
        flow = np.abs(study.snapshot.flow) * (1 + 1e-4) + 1e-7  # its solution balances only so far
        origin[flow > capacity] = "intact flow"
        capacity = np.maximum(capacity, flow)
    given = study.assets.capacities
    capacity[list(given)], origin[list(given)] = list(given.values()), "data"

    origins = {
        "data": "from the data",
        "gradient": f"by {network.headloss} at a gradient of {words.number(options.gradient)}",
        "pump curve": "at the end of the pump's curve",
        "valve setting": "at the valve's setting",
        "intact flow": "raised to the intact flow",
        "unlimited": "unlimited",
    }
    parts = [
        f"{np.sum(origin == name):,} {text}" for name, text in origins.items() if name in origin
    ]
    factor = f" Those of pipes are multiplied by {options.capacity_factor:g}." * (
        options.capacity_factor != 1
    )
    study.assumptions.append(f"Capacities: {words.listing(parts)}.{factor}")
    return capacity, origin


def scaled_pipes(study: Study) -> Bools:
    """Those that the capacity factor multiplies. As in the paper, a stated capacity at a tank is the tank's own."""
    links, tank = study.network.links, study.network.nodes.kind == "tank"
    stated = np.isin(np.arange(len(links)), list(study.assets.capacities))
    return np.asarray((links.kind == "pipe") & ~(stated & (tank[links.start] | tank[links.end])))


def _at_gradient(network: Network, physics: ph.Physics, gradient: float) -> Floats:
    diameter, roughness = (
        network.links.diameter,
        np.where(network.links.kind == "pipe", physics.roughness, np.nan),
    )
    if network.headloss == "Hazen-Williams":
        return np.asarray(_WAGNER * roughness * diameter**2.63 * gradient**0.54)
    if network.headloss == "Darcy-Weisbach":  # Colebrook's equation is explicit in the velocity
        scale = np.sqrt(2 * _GRAVITY * diameter * gradient)
        velocity = (
            -2
            * scale
            * np.log10(roughness / (3.7 * diameter) + 2.51 * physics.viscosity / (diameter * scale))
        )
    else:
        velocity = (diameter / 4) ** (2 / 3) * math.sqrt(gradient) / roughness
    return np.asarray(np.maximum(velocity, 0) * math.pi / 4 * diameter**2)
