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
from ringmain.epanet.running import emptied, head_and_outflow, open_hydraulics, step_on
from ringmain.model.network import Network
from ringmain.model.states import States
from ringmain.runtime.progress import reporter

# The model's own settings come first, so that the result is the one that its owner sees in EPANET.
_SETTINGS: tuple[dict[Option, float], ...] = (
    {},
    {Option.TRIALS: 500},
    {Option.TRIALS: 500, Option.DAMP_LIMIT: 0.1, Option.CHECK_FREQUENCY: 10, Option.MAX_CHECK: 100},
)


class Snapshot(NamedTuple):
    head: Floats  # NaN where the node is cut off
    outflow: Floats  # delivered at a junction, without emitters and leakage; net inflow of a tank or reservoir
    flow: Floats
    cut_off: Bools  # no open path to a tank or reservoir
    unbalanced_steps: int  # before the snapshot
    retuned: bool  # the model's own solver settings did not converge

    @classmethod
    def of(cls, intact: States) -> Snapshot:
        return cls(
            intact.head[0], intact.outflow[0], intact.flow[0], np.isnan(intact.head[0]), 0, False
        )


def solve_snapshot(network: Network, at: int) -> Snapshot:
    """Simulate up to `at` seconds. Raises EpanetError if that state does not balance."""
    solved: list[Snapshot] = []
    failure = EpanetError("")
    for settings in _SETTINGS:
        try:
            solved.append(_solve(network, at, settings))
        except EpanetError as error:
            failure = error
        if solved and not solved[-1].unbalanced_steps:
            break
    if not solved:
        raise failure
    return min(solved, key=lambda snapshot: snapshot.unbalanced_steps)


def _solve(network: Network, at: int, settings: dict[Option, float]) -> Snapshot:
    with open_hydraulics(network, at) as project:
        extra_trials = max(
            project.call("getoption", Option.EXTRA_TRIALS), 0
        )  # never halt on the way
        for option, value in {Option.EXTRA_TRIALS: extra_trials, **settings}.items():
            project.call("setoption", option, value)
        project.call("initH", 0)
        unbalanced_steps = _run_to(project, at)
        cut_off = _solve_without_dry_nodes(project, network)
        head, outflow = head_and_outflow(project, network)
        flow = project.link_values(LinkValue.FLOW)[: len(network.links)] * network.units.size(
            "flow"
        )
    if not np.isfinite(np.concatenate([head, flow, outflow])).all():
        raise EpanetError("its heads or flows are not finite")
    head[cut_off], outflow[cut_off] = np.nan, 0.0
    flow[cut_off[network.links.start] | cut_off[network.links.end]] = 0.0
    return Snapshot(head, outflow, flow, cut_off, unbalanced_steps, bool(settings))


def _run_to(project: Project, at: int) -> int:
    """Step up to `at`, without solving that last state. Returns the number of steps that did not balance."""
    now = unbalanced = 0
    usual = project.call("gettimeparam", Time.HYDRAULIC_STEP)
    with reporter().task(f"Simulating to {words.clock(at)}") as advance:
        while now < at:
            project.call("runH")
            unbalanced += project.warning == UNBALANCED
            now = step_on(project, now, min(usual, at - now))
            advance(now / at)
    return unbalanced


def _solve_without_dry_nodes(project: Project, network: Network) -> Bools:
    """Solve again until no cut-off node draws water."""
    junction = network.nodes.kind == "junction"
    dry = np.zeros(len(junction), dtype=bool)
    while True:
        with emptied(project, dry):
            project.call("runH")
            balanced = project.warning != UNBALANCED
        is_open = project.link_values(LinkValue.STATUS)[: len(network.links)] > 0
        cut_off = ~network.connected_to(~junction, is_open)
        drawing = cut_off & ~dry & (project.node_values(NodeValue.DEMAND)[: len(junction)] != 0)
        if not drawing.any():
            break
        dry |= drawing
    if not balanced:
        raise EpanetError("its flows do not balance within the trials allowed")
    return cut_off | dry
