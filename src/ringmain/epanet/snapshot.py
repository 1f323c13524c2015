"""EPANET's state of the intact network at one time, which `check` compares with ours."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Bools, Floats
from ringmain.epanet.project import (
    UNBALANCED,
    EpanetError,
    LinkValue,
    NodeValue,
    Option,
    Project,
    Time,
)
from ringmain.epanet.running import (
    open_hydraulics,
    read_flows,
    read_heads,
    take_time_step,
    without_outflows,
)
from ringmain.model.network import Network
from ringmain.model.physics import DemandLaw, Physics
from ringmain.runtime.progress import reporter

# The changes to the solver's options that are tried in turn. The model's own options come first,
# so that the result is the one that its owner sees in EPANET.
_SETTINGS: tuple[dict[Option, float], ...] = (
    {},
    {Option.TRIALS: 500},
    {Option.TRIALS: 500, Option.DAMP_LIMIT: 0.1, Option.CHECK_FREQUENCY: 10, Option.MAX_CHECK: 100},
)
_PRESSURE_DRIVEN = 1  # the toolkit's code
_LEAST_RANGE = 0.1001  # of pressure for delivery that the toolkit takes, in the model's unit
_ROUNDING = 1  # s by which a time step may pass the moment at which a tank is full or empty
_LEAST_FLOW = 1e-5  # m³/s

FORCED_HEAD = 1e4
"""Metres. EPANET needs more than this to force a demand through a link that cannot pass it."""


class Faults(NamedTuple):
    """What went wrong in EPANET's run, at the snapshot or on the way to it."""

    unbalanced_times: list[int]  # of the steps before the snapshot that did not converge
    overfilled: Bools  # by node: a tank that took water in while it was full
    overdrawn: Bools  # by node: a tank that gave water while it was empty
    force_fed: Bools  # by node: a junction that drew water through a link that could not pass it


class Snapshot(NamedTuple):
    """EPANET's heads and flows of the intact network at one time, in SI."""

    head: Floats  # by node; NaN where the node is cut off
    flow: Floats  # by link
    imbalance: Floats  # by node: what enters a junction, less what leaves it
    cut_off: Bools  # by node: it has no open path to a tank or reservoir
    faults: Faults
    accuracy: float
    retuned: bool  # the model's own solver settings did not converge


def solve_snapshot(
    network: Network,
    physics: Physics,
    at: int,
    law: DemandLaw | None = None,
    accuracy: float | None = None,
) -> Snapshot:
    """Simulate up to `at` seconds, with the settings that leave the fewest steps unbalanced.

    A `law` of demand, which must be the same at every node, and an `accuracy` replace the model's.

    Raises `EpanetError` if no settings make the state at that time converge, or if any step does
    not reach the `accuracy` that was given.
    """
    attempts = _SETTINGS
    if accuracy is not None:
        attempts = ({Option.TRIALS: 200, Option.ACCURACY: accuracy},)
    snapshots: list[Snapshot] = []
    last_error = EpanetError("")
    for settings in attempts:
        try:
            snapshot = _solve_with(network, physics, at, law, settings)
        except EpanetError as error:
            last_error = error
            continue
        if not snapshot.faults.unbalanced_times:
            return snapshot
        snapshots.append(snapshot)
    if not snapshots:
        raise last_error
    return min(snapshots, key=lambda snapshot: len(snapshot.faults.unbalanced_times))


def _solve_with(
    network: Network,
    physics: Physics,
    at: int,
    law: DemandLaw | None,
    settings: dict[Option, float],
) -> Snapshot:
    """Simulate up to `at` seconds, with some of the solver's options changed."""
    nodes = len(network.nodes)
    faults = Faults([], np.zeros(nodes, bool), np.zeros(nodes, bool), np.zeros(nodes, bool))
    with open_hydraulics(network, at) as project:
        # A negative number of extra trials would halt the run at a step that does not balance.
        extra_trials = max(project.call("getoption", Option.EXTRA_TRIALS), 0)
        project.call("setoption", Option.EXTRA_TRIALS, extra_trials)
        for option, value in settings.items():
            project.call("setoption", option, value)
        if law is not None:
            _set_demand_law(project, network, law)
        project.call("initH", 0)
        _run_up_to(project, network, physics, at, faults, must_converge=Option.ACCURACY in settings)
        cut_off = _solve_without_cut_off_demands(project, network)
        head = read_heads(project, network)
        flow = read_flows(project, network)
        drawn = _read_total_outflows(project, network)
        accuracy = project.call("getoption", Option.ACCURACY)

    if not np.isfinite(np.concatenate([head, flow, drawn])).all():
        raise EpanetError("its heads or flows are not finite")
    _record_tank_faults(physics, head, drawn, 2 * _ROUNDING, faults)
    links = network.links
    entering = np.bincount(links.end, flow, nodes) - np.bincount(links.start, flow, nodes)
    is_supplied_junction = (network.nodes.kind == "junction") & ~cut_off
    imbalance = np.where(is_supplied_junction, entering - drawn, 0.0)
    head[cut_off] = np.nan
    flow[cut_off[links.start] | cut_off[links.end]] = 0.0
    return Snapshot(head, flow, imbalance, cut_off, faults, accuracy, retuned=bool(settings))


def _set_demand_law(project: Project, network: Network, law: DemandLaw) -> None:
    unit = network.units.size("pressure")
    zero = law.zero_pressure[0] / unit
    full = max(law.full_pressure[0] / unit, zero + _LEAST_RANGE)
    project.call("setdemandmodel", _PRESSURE_DRIVEN, zero, full, law.exponent[0])


def _run_up_to(
    project: Project,
    network: Network,
    physics: Physics,
    at: int,
    faults: Faults,
    *,
    must_converge: bool,
) -> None:
    """Step up to `at`, which is left unsolved, and add to the `faults` on the way."""
    hydraulic_step = project.call("gettimeparam", Time.HYDRAULIC_STEP)
    now = 0
    with reporter().task(f"Simulating to {words.clock(at)} in EPANET") as show_progress:
        while now < at:
            project.call("runH")
            if project.warning == UNBALANCED:
                if must_converge:
                    raise EpanetError(f"it does not converge at {words.clock(now)}")
                faults.unbalanced_times.append(now)
            head = read_heads(project, network)
            drawn = _read_total_outflows(project, network)
            is_forced = head < -FORCED_HEAD
            if is_forced.any():
                faults.force_fed[is_forced & (network.demand_at(now) > 0)] = True
            start = now
            now = take_time_step(project, now, min(hydraulic_step, at - now))
            _record_tank_faults(physics, head, drawn, now - start, faults)
            show_progress(now / at)


def _record_tank_faults(
    physics: Physics, head: Floats, inflow: Floats, seconds: int, faults: Faults
) -> None:
    """Mark the tanks that their inflow takes past the top or the bottom within some seconds."""
    for tank in physics.tanks:
        node = tank.node
        if abs(inflow[node]) < _LEAST_FLOW or seconds <= _ROUNDING:
            continue
        empty, present, full = np.interp([tank.low, head[node], tank.high], *tank.curve.T)
        volume = present + inflow[node] * (seconds - _ROUNDING)
        faults.overfilled[node] |= volume > full and not tank.overflows
        faults.overdrawn[node] |= volume < empty


def _read_total_outflows(project: Project, network: Network) -> Floats:
    """Return what leaves the links at each node, with emitters and leakage."""
    outflow = project.node_values(NodeValue.DEMAND)[: len(network.nodes)]
    return outflow * network.units.size("flow")


def _solve_without_cut_off_demands(project: Project, network: Network) -> Bools:
    """Solve again until no cut-off node draws water, and return the nodes that are cut off."""
    has_fixed_head = network.nodes.kind != "junction"
    switched_off = np.zeros(len(network.nodes), dtype=bool)
    while True:
        with without_outflows(project, switched_off):
            project.call("runH")
            balanced = project.warning != UNBALANCED
        is_open = project.link_values(LinkValue.STATUS)[: len(network.links)] > 0
        cut_off = ~network.connected_to(has_fixed_head, is_open)
        draws_water = project.node_values(NodeValue.DEMAND)[: len(network.nodes)] != 0
        newly_found = cut_off & draws_water & ~switched_off
        if not newly_found.any():
            break
        switched_off |= newly_found
    if not balanced:
        raise EpanetError("its flows do not balance within the trials allowed")
    return cut_off | switched_off
