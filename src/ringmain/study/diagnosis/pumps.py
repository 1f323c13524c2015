"""Finds the pumps that run against a closed end, and the pressures that are not real behind them.

A pump with a curve then gives its shut-off head, which a gauge would show too. A constant-power
pump has no shut-off head. The solver holds it at `head_ceiling`, which is no real pressure.

A state does not say which pumps are switched on. So where water stands still behind some, the state
is solved again with those pumps closed, and with each left as it is. One that keeps the head up
alone is running.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.model.network import Network
from ringmain.model.physics import NEAR_CEILING, head_ceiling, pumps_at_ceiling
from ringmain.model.states import States
from ringmain.study.hydraulics import Hydraulics
from ringmain.study.naming import node_ids

_TRICKLE = 5e-6  # m³/s, which is more than a closed link leaks in EPANET
_SAME_HEAD = 0.01  # m


class PumpFaults(NamedTuple):
    """The pumps of one state that do not work as pumps should. Each is given as its link."""

    at_shut_off: Ints
    """Pumps with a curve that run against a closed end."""

    without_limit: Ints
    """Constant-power pumps that run against a closed end."""

    at_ceiling: Ints
    """Constant-power pumps that deliver water at the ceiling."""

    has_no_pressure: Bools
    """By node: whether only a pump `without_limit` sets its head."""


def find_pump_faults(hydraulics: Hydraulics, outage: Ints, state: States) -> PumpFaults:
    """Examine the one solved `state` of an outage at the snapshot, which must hold flows."""
    network = hydraulics.network
    links = network.links
    head = state.head[0]
    is_flowing = np.abs(state.flow[0]) > _TRICKLE
    is_pump = links.kind == "pump"
    is_pump[outage] = False
    has_constant_power = hydraulics.physics.power > 0
    is_at_ceiling = pumps_at_ceiling(network, hydraulics.physics, head) & is_pump

    lift = head[links.end] - head[links.start]
    # EPANET lets a constant-power pump stall at any head.
    lifts = np.where(has_constant_power, ~np.isnan(lift), lift > _SAME_HEAD)
    is_idle = is_pump & lifts & ~is_flowing
    if not (is_idle | is_at_ceiling).any():
        none = np.zeros(0, np.int64)
        return PumpFaults(none, none, none, has_no_pressure=np.zeros(len(head), bool))

    is_still = _stands_still(network, state, is_flowing)
    idle = np.flatnonzero(is_idle & is_still[links.end])
    is_dead_headed = np.zeros(len(links), bool)
    is_dead_headed[_running(hydraulics, outage, head, idle)] = True

    without_limit = is_dead_headed & has_constant_power
    behind = np.zeros(len(head), bool)
    behind[links.end[without_limit]] = True
    behind = network.connected_to(behind, _is_level(network, head))
    behind |= near_ceiling_behind(hydraulics, head, without_limit)
    return PumpFaults(
        at_shut_off=np.flatnonzero(is_dead_headed & ~has_constant_power),
        without_limit=np.flatnonzero(without_limit),
        at_ceiling=np.flatnonzero(is_at_ceiling & ~is_still[links.end] & (state.flow[0] > 0)),
        has_no_pressure=behind & is_still,
    )


def with_lowest_heads(
    hydraulics: Hydraulics, at_start: PumpFaults, lowest_head: Floats
) -> PumpFaults:
    """Keep a node without a pressure only if it has no real one at any time of a period."""
    is_at_ceiling = pumps_at_ceiling(hydraulics.network, hydraulics.physics, lowest_head)
    always_high = near_ceiling_behind(hydraulics, lowest_head, is_at_ceiling)
    return at_start._replace(has_no_pressure=at_start.has_no_pressure & always_high)


def near_ceiling_behind(hydraulics: Hydraulics, head: Floats, pumps: Bools) -> Bools:
    """Mark the nodes that some of the `pumps` hold near the ceiling, or above it."""
    network = hydraulics.network
    links = network.links
    is_high = head > head_ceiling(network, hydraulics.physics) - NEAR_CEILING
    outlets = np.zeros(len(head), bool)
    outlets[links.end[pumps]] = True
    return is_high & network.connected_to(outlets, is_high[links.start] & is_high[links.end])


def pump_notices(network: Network, faults: PumpFaults, when: str) -> list[str]:
    """Describe the faults in sentences that open with `when`, such as "At 6:00"."""
    notices = []
    closed_end = "against a closed end: the path is open, but the water has no way out."
    advice = "Look for a closed link, a full tank or a missing control."
    if len(faults.without_limit):
        sentences = [
            f"{when}, {_pumps_run(network, faults.without_limit)} {closed_end}",
            "A constant-power pump has no shut-off head, so the pressure behind it is unknown.",
        ]
        hidden = node_ids(network, faults.has_no_pressure)
        if hidden:
            sentences.append(f"None is shown at {words.listing(hidden, 5)}.")
        notices.append(" ".join([*sentences, advice]))
    if len(faults.at_shut_off):
        notices.append(
            f"{when}, {_pumps_run(network, faults.at_shut_off)} {closed_end} "
            f"The pressure there comes from the shut-off head. {advice}"
        )
    if len(faults.at_ceiling):
        notices.append(
            f"{when}, {_pumps_run(network, faults.at_ceiling)} at constant power with too little "
            "flow, which gives a head far above all that the network needs. The pressures that "
            "follow from it are not to be trusted. Give each such pump a head curve."
        )
    return notices


def _pumps_run(network: Network, pumps: Ints) -> str:
    names = words.listing([network.links.ids[pump] for pump in pumps], 5)
    return f"pump {names} runs" if len(pumps) == 1 else f"pumps {names} run"


def _is_level(network: Network, head: Floats) -> Bools:
    """Mark the pipes and valves whose two ends have the same head."""
    links = network.links
    fall = np.abs(head[links.start] - head[links.end])
    return np.asarray((fall < _SAME_HEAD) & (links.kind != "pump"))


def _stands_still(network: Network, state: States, is_flowing: Bools) -> Bools:
    """Mark the junctions of each level body of water that nothing enters or leaves."""
    links = network.links
    is_active = (network.nodes.kind != "junction") | (state.outflow[0] != 0)
    is_active[links.start[is_flowing]] = True
    is_active[links.end[is_flowing]] = True
    return ~network.connected_to(is_active, _is_level(network, state.head[0]))


def _running(hydraulics: Hydraulics, outage: Ints, head: Floats, idle: Ints) -> Ints:
    """Return those of the `idle` pumps, which carry no flow, that keep up the head behind them."""
    network = hydraulics.network
    if not len(idle):
        return idle
    outlets = network.links.end[idle]
    body_of_water = network.parts(_is_level(network, head))[outlets]
    running = []
    for pump, outlet, body in zip(idle, outlets, body_of_water, strict=True):
        all_closed = np.union1d(outage, idle[body_of_water == body])
        others_closed = all_closed[all_closed != pump]
        trials = hydraulics.engine.snapshots([others_closed, all_closed])
        alone, without = trials.head[:, outlet]
        stays_up = np.abs(alone - head[outlet]) < _SAME_HEAD
        if hydraulics.physics.power[pump] > 0:  # without a ceiling, its head is arbitrary
            stays_up = not np.isnan(alone)
        falls_without = np.isnan(without) or without < alone - _SAME_HEAD
        if trials.solved.all() and stays_up and falls_without:
            running.append(pump)
    return np.array(running, np.int64)
