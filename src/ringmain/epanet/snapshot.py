"""The hydraulic state of the intact network at one time, from EPANET."""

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
    read_outflows,
    take_time_step,
    without_outflows,
)
from ringmain.model.network import Network
from ringmain.model.states import States
from ringmain.runtime.progress import reporter

# The changes to the solver's options that are tried in turn. The model's own options come first,
# so that the result is the one that its owner sees in EPANET.
_SETTINGS: tuple[dict[Option, float], ...] = (
    {},
    {Option.TRIALS: 500},
    {Option.TRIALS: 500, Option.DAMP_LIMIT: 0.1, Option.CHECK_FREQUENCY: 10, Option.MAX_CHECK: 100},
)


class Snapshot(NamedTuple):
    """The heads and flows of the intact network at one time, in SI."""

    head: Floats  # by node; NaN where the node is cut off
    # By node: what a junction delivers, without emitters and leakage, or the net inflow of a tank
    # or reservoir.
    outflow: Floats
    flow: Floats  # by link
    cut_off: Bools  # by node: it has no open path to a tank or reservoir
    unbalanced_steps: int  # the time steps before the snapshot that did not converge
    retuned: bool  # the model's own solver settings did not converge

    @classmethod
    def of(cls, intact: States) -> Snapshot:
        """Make a snapshot of the first of an engine's states, which must be solved."""
        return cls(
            head=intact.head[0],
            outflow=intact.outflow[0],
            flow=intact.flow[0],
            cut_off=np.isnan(intact.head[0]),
            unbalanced_steps=0,
            retuned=False,
        )


def solve_snapshot(network: Network, at: int) -> Snapshot:
    """Simulate up to `at` seconds, with the settings that leave the fewest steps unbalanced.

    Raises `EpanetError` if no settings make the state at that time balance.
    """
    snapshots: list[Snapshot] = []
    last_error = EpanetError("")
    for settings in _SETTINGS:
        try:
            snapshot = _solve_with(network, at, settings)
        except EpanetError as error:
            last_error = error
            continue
        if snapshot.unbalanced_steps == 0:
            return snapshot
        snapshots.append(snapshot)
    if not snapshots:
        raise last_error
    return min(snapshots, key=lambda snapshot: snapshot.unbalanced_steps)


def _solve_with(network: Network, at: int, settings: dict[Option, float]) -> Snapshot:
    """Simulate up to `at` seconds, with some of the solver's options changed."""
    with open_hydraulics(network, at) as project:
        # A negative number of extra trials would halt the run at a step that does not balance.
        extra_trials = max(project.call("getoption", Option.EXTRA_TRIALS), 0)
        project.call("setoption", Option.EXTRA_TRIALS, extra_trials)
        for option, value in settings.items():
            project.call("setoption", option, value)
        project.call("initH", 0)
        unbalanced_steps = _run_up_to(project, at)
        cut_off = _solve_without_cut_off_demands(project, network)
        head = read_heads(project, network)
        outflow = read_outflows(project, network)
        flow = read_flows(project, network)

    if not np.isfinite(np.concatenate([head, flow, outflow])).all():
        raise EpanetError("its heads or flows are not finite")
    head[cut_off] = np.nan
    outflow[cut_off] = 0.0
    flow[cut_off[network.links.start] | cut_off[network.links.end]] = 0.0
    return Snapshot(head, outflow, flow, cut_off, unbalanced_steps, retuned=bool(settings))


def _run_up_to(project: Project, at: int) -> int:
    """Step up to `at`, which is left unsolved, and return how many steps did not balance."""
    hydraulic_step = project.call("gettimeparam", Time.HYDRAULIC_STEP)
    now = 0
    unbalanced_steps = 0
    with reporter().task(f"Simulating to {words.clock(at)}") as show_progress:
        while now < at:
            project.call("runH")
            if project.warning == UNBALANCED:
                unbalanced_steps += 1
            now = take_time_step(project, now, min(hydraulic_step, at - now))
            show_progress(now / at)
    return unbalanced_steps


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
