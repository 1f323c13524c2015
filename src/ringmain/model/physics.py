"""What a hydraulic solver needs beyond the network's layout, in SI units.

Nodes and links are given by their indices. `ringmain.epanet.physics` reads these values from a
model, and `ringmain.hydraulics` solves with them.

The codes below are EPANET's. They are plain numbers, so that compiled kernels can use them.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Floats, Ints, ReadOnlyArrays
from ringmain.model.network import Network, OwnPressures

# Types of link, with the meaning of each one's setting. The docstring of
# `ringmain.hydraulics.valves` lists the steps to add a type of valve.
CHECK_VALVE = 0  # a pipe that lets water pass forwards only
PIPE = 1
PUMP = 2  # its relative speed
PRV = 3  # pressure-reducing valve: the highest pressure head downstream
PSV = 4  # pressure-sustaining valve: the lowest pressure head upstream
PBV = 5  # pressure-breaker valve: the head loss
FCV = 6  # flow-control valve: the highest forward flow
TCV = 7  # throttle-control valve: the minor loss coefficient
GPV = 8  # general-purpose valve: no setting, but a curve of head loss by flow
PCV = 9  # positional control valve: the percentage by which it is open

# Statuses of a link
NO_STATUS = 0  # in a premise or action that is about a number instead
OPEN = 1
CLOSED = 2
ACTIVE = 3  # a valve that follows its setting

# Kinds of simple control
BELOW = 0  # acts when a node's head is below the threshold
ABOVE = 1  # acts when a node's head is above the threshold
TIMER = 2  # acts at a time since the start of the simulation
TIME_OF_DAY = 3

# Variables that the premise of a rule can test
DEMAND = 0
HEAD = 1
GRADE = 2  # another word for the head
LEVEL = 3
PRESSURE = 4
FLOW = 5
STATUS = 6
SETTING = 7
POWER = 8
TIME = 9
CLOCK_TIME = 10
FILL_TIME = 11
DRAIN_TIME = 12

# Relations between a premise's variable and its value
EQUAL = 0
UNEQUAL = 1
AT_MOST = 2
AT_LEAST = 3
LESS = 4
MORE = 5

NO_NODE = -1  # the node of a control that acts by time
WHOLE_SYSTEM = -1  # the subject of a premise about the time or the total demand

MAX_SUCTION = 10.0  # m by which the atmosphere can lift water
_CEILING_MARGIN = 200.0  # m over the highest head that a network needs
NEAR_CEILING = 100.0  # m under the ceiling, which is still far above any head that a model needs
_SAME_HEAD = 0.01  # m
MOST_FRICTION = 300.0  # m by which a pump may pass the ceiling, to drive water through a long main


class DemandLaw(NamedTuple):
    """How delivery depends on pressure, by node.

    Nothing is delivered up to `zero_pressure`. From there the share grows as a power of the
    pressure, and is 1 from `full_pressure` on.
    """

    zero_pressure: Floats
    full_pressure: Floats
    exponent: Floats

    @classmethod
    def uniform(
        cls, nodes: int, full_pressure: float, zero_pressure: float = 0.0, exponent: float = 0.5
    ) -> DemandLaw:
        """Make the same law for every node."""
        values = (zero_pressure, full_pressure, exponent)
        return cls(*(np.full(nodes, float(value)) for value in values))

    def with_own(self, own_pressures: dict[int, OwnPressures]) -> DemandLaw:
        """Return this law, changed where junctions have values of their own."""
        law = DemandLaw._make(values.copy() for values in self)
        for node, own in own_pressures.items():
            if own.zero is not None:
                law.zero_pressure[node] = own.zero
            if own.required is not None:
                law.full_pressure[node] = own.required
            if own.exponent is not None:
                law.exponent[node] = own.exponent
        return law

    def share(self, pressure: Floats, nodes: Ints) -> Floats:
        """Return the share of a demand that each of these nodes gets at a pressure; 0 at NaN."""
        zero = self.zero_pressure[nodes]
        within_range = np.nan_to_num((pressure - zero) / (self.full_pressure[nodes] - zero))
        return np.asarray(within_range.clip(0, 1) ** self.exponent[nodes])


class Tank(NamedTuple):
    """A tank whose level moves."""

    node: int
    low: float  # the head when it is empty
    high: float  # the head when it is full
    overflows: bool
    curve: Floats  # rows of head and volume
    top_up: float = 0.0  # a steady inflow from outside the network; no model file has one


class Control(NamedTuple):
    """A simple control, which gives a link a status and a setting at a head or at a time."""

    kind: int
    link: int
    status: int
    setting: float  # NaN for none
    node: int  # NO_NODE for a control by time
    threshold: float  # a head, or seconds


class Premise(NamedTuple):
    """One condition of a rule. It compares either a status or a value."""

    is_or: bool  # whether OR, and not AND, joins it to the premise before
    variable: int
    subject: int  # a node, a link or WHOLE_SYSTEM
    relation: int
    status: int  # NO_STATUS if it compares a value
    value: float  # for the setting of a pipe or GPV, the excess over what EPANET takes it to be
    margin: float  # within which EPANET takes two values as equal


class Action(NamedTuple):
    """One action of a rule. It gives a link either a status or a setting."""

    link: int
    status: int  # NO_STATUS if it gives a setting
    setting: float  # NaN for none


class Rule(NamedTuple):
    """A rule-based control. Of the rules that act on one link, the highest priority wins."""

    premises: tuple[Premise, ...]
    then: tuple[Action, ...]
    otherwise: tuple[Action, ...]
    priority: float


@dataclass(frozen=True, eq=False)
class Physics(ReadOnlyArrays):
    """The hydraulic properties of a network's links and nodes, and how it is operated."""

    # By link
    link_type: Ints
    roughness: Floats  # a coefficient, or metres under Darcy-Weisbach
    minor_loss: Floats  # the coefficient K
    status: Ints  # at the start
    setting: Floats  # at the start, as the link's type defines it; NaN for a fixed status
    speed_pattern: Ints  # 0 for none
    power: Floats  # head times flow of a constant-power pump
    curves: dict[int, Floats]  # rows of flow and head, or of percent open and percent flow
    leak: Floats  # of a whole pipe, the coefficients of pressure^0.5 and pressure^1.5

    # Emitters
    emitter: Floats  # by node: the flow at one metre of pressure
    emitter_exponent: float
    emitter_backflow: bool

    # Tanks and reservoirs
    head_pattern: Ints  # by node; 0 for none
    fixed_head: Floats  # by node: the head of a tank or reservoir at the start
    tanks: tuple[Tank, ...]  # those whose level moves

    controls: tuple[Control, ...]
    rules: tuple[Rule, ...]
    viscosity: float  # kinematic

    # In seconds
    hydraulic_step: int
    report_step: int
    rule_step: int

    @property
    def operated_links(self) -> list[int]:
        """The links that a control or a rule acts on. A link can appear more than once."""
        links = [control.link for control in self.controls]
        for rule in self.rules:
            links.extend(action.link for action in rule.then + rule.otherwise)
        return links

    @property
    def is_operated(self) -> Bools:
        """By link: whether a control, a rule or a pattern acts on it."""
        is_operated = self.speed_pattern > 0
        is_operated[self.operated_links] = True
        return is_operated

    @property
    def always_closed(self) -> Bools:
        """By link: whether it starts closed, and nothing opens it."""
        is_idle_pump = (self.link_type == PUMP) & (self.setting <= 0)
        return np.asarray(((self.status == CLOSED) | is_idle_pump) & ~self.is_operated)


def top_water_levels(network: Network, physics: Physics) -> Floats:
    """Return the highest head that each tank and reservoir can have; -inf for a junction."""
    highest_factor = np.array([pattern.max() for pattern in network.demands.patterns])
    levels = physics.fixed_head * highest_factor[physics.head_pattern]
    for tank in physics.tanks:
        levels[tank.node] = tank.high
    return np.where(network.nodes.kind == "junction", -np.inf, levels)


def head_ceiling(network: Network, physics: Physics) -> float:
    """Return the highest head that a constant-power pump or a well is taken to give.

    Neither has a shut-off head, so against a closed end each would push without limit. The ceiling
    lies far above every node and every water level, where no sound model comes.
    """
    highest = max(network.nodes.elevation.max(), top_water_levels(network, physics).max())
    return float(highest + _CEILING_MARGIN)


def pumps_at_ceiling(network: Network, physics: Physics, head: Floats) -> Bools:
    """Mark the constant-power pumps whose head is at the ceiling, or over it for no good reason.

    The good reason is friction: the water reaches a customer or storage at an ordinary head.
    """
    links = network.links
    ceiling = head_ceiling(network, physics)
    excess = head[links.end] - ceiling
    is_high = (physics.power > 0) & (excess > -_SAME_HEAD)
    may_need_it = is_high & (excess > _SAME_HEAD) & (excess <= MOST_FRICTION)
    if not may_need_it.any():
        return is_high

    takes_water = network.nodes.kind != "junction"
    takes_water[network.demands.node[network.demands.base > 0]] = True
    is_plain = ~np.isin(physics.link_type, (PUMP, PRV, FCV)) & (physics.status != CLOSED)
    needs_it = network.connected_to(takes_water & (head < ceiling - NEAR_CEILING), is_plain)
    return is_high & ~(may_need_it & needs_it[links.end])
