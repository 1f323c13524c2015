"""What a hydraulic solver needs beyond the network's layout, in SI units. Nodes and links are indices."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from ringmain.core.arrays import Floats, Ints, ReadOnlyArrays

# EPANET's codes, as plain numbers so that kernels can use them
CHECK_VALVE, PIPE, PUMP, PRV, PSV, PBV, FCV, TCV, GPV, PCV = range(10)
BELOW, ABOVE, TIMER, TIME_OF_DAY = range(4)
(
    DEMAND,
    HEAD,
    GRADE,
    LEVEL,
    PRESSURE,
    FLOW,
    STATUS,
    SETTING,
    POWER,
    TIME,
    CLOCK_TIME,
    FILL_TIME,
    DRAIN_TIME,
) = range(13)
EQUAL, UNEQUAL, AT_MOST, AT_LEAST, LESS, MORE = range(6)
NO_STATUS, OPEN, CLOSED, ACTIVE = range(4)


class Tank(NamedTuple):
    node: int
    low: float  # heads
    high: float
    overflows: bool
    curve: Floats  # rows of head and volume


class Control(NamedTuple):
    kind: int
    link: int
    status: int
    setting: float  # NaN for none
    node: int  # -1 for a control by time
    threshold: float  # a head, or seconds


class Premise(NamedTuple):
    is_or: bool
    variable: int
    subject: int  # a node or a link; -1 for the system
    relation: int
    status: int
    value: float
    margin: float  # within which EPANET takes two values as equal


class Action(NamedTuple):
    link: int
    status: int
    setting: float  # NaN for none


class Rule(NamedTuple):
    premises: tuple[Premise, ...]
    then: tuple[Action, ...]
    otherwise: tuple[Action, ...]
    priority: float


@dataclass(frozen=True, eq=False)
class Physics(ReadOnlyArrays):
    link_type: Ints
    roughness: Floats  # a coefficient, or metres under Darcy-Weisbach
    minor_loss: Floats  # the coefficient K
    status: Ints  # at the start
    setting: Floats  # speed, pressure head, flow, loss coefficient or percent open; NaN for a fixed status
    speed_pattern: Ints  # 0 for none
    power: Floats  # head times flow of a constant-power pump
    curves: dict[int, Floats]  # by link: rows of flow and head, or of percent open and percent flow
    leak: Floats  # of a whole pipe, the coefficients of pressure^0.5 and pressure^1.5
    emitter: Floats  # flow at one metre of pressure
    emitter_exponent: float
    emitter_backflow: bool
    head_pattern: Ints  # by node; 0 for none
    fixed_head: Floats  # by node: of a tank or reservoir at the start
    tanks: tuple[Tank, ...]  # those whose level moves
    controls: tuple[Control, ...]
    rules: tuple[Rule, ...]
    viscosity: float
    hydraulic_step: int
    report_step: int
    rule_step: int

    @property
    def operated_links(self) -> list[int]:
        """The links that a control or a rule acts on."""
        ruled = [action.link for rule in self.rules for action in rule.then + rule.otherwise]
        return [control.link for control in self.controls] + ruled
