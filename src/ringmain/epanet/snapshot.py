"""The hydraulic state of the intact network at one time, from EPANET."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Bools, Floats
from ringmain.core.network import Network
from ringmain.core.progress import reporter
from ringmain.epanet.project import (
    UNBALANCED,
    EpanetError,
    LinkValue,
    NodeValue,
    Option,
    Project,
    Time,
    open_project,
)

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
    nodes, links, units = len(network.nodes), len(network.links), network.units
    with open_project(network.text.engine + _island_ties(network)) as project:
        # EPANET 2.3 converts kilowatts twice when it reads them, and once when they are set.
        for link, power in network.text.pump_power.items():
            project.call("setlinkvalue", link + 1, LinkValue.PUMP_POWER, power)
        extra_trials = max(project.call("getoption", Option.EXTRA_TRIALS), 0)  # never halt on the way
        for option, value in {Option.EXTRA_TRIALS: extra_trials, **settings}.items():
            project.call("setoption", option, value)
        project.call("settimeparam", Time.DURATION, at)
        project.call("openH")
        try:
            project.call("initH", 0)
            unbalanced_steps = _run_to(project, at)
            cut_off = _solve_without_dry_nodes(project, network)
            head = project.node_values(NodeValue.HEAD)[:nodes] * units.size("length")
            flow = project.link_values(LinkValue.FLOW)[:links] * units.size("flow")
            stored, delivered = (project.node_values(v)[:nodes] for v in (NodeValue.DEMAND, NodeValue.DEMAND_FLOW))
        finally:
            project.call("closeH")
    outflow = np.where(network.nodes.kind == "junction", delivered, stored) * units.size("flow")
    if not np.isfinite(np.concatenate([head, flow, outflow])).all():
        raise EpanetError("its heads or flows are not finite")
    head[cut_off], outflow[cut_off] = np.nan, 0.0
    flow[cut_off[network.links.start] | cut_off[network.links.end]] = 0.0
    return Snapshot(head, outflow, flow, cut_off, unbalanced_steps, bool(settings))


def _island_ties(network: Network) -> str:
    """Give each part without a fixed head a reservoir of its own; EPANET's matrix is singular otherwise."""
    parts = network.parts()
    labels, first = np.unique(parts, return_index=True)
    islands = first[~np.isin(labels, parts[network.nodes.kind != "junction"])]
    if not len(islands):
        return ""
    return "[RESERVOIRS]\nTIE 0\n[PIPES]\n" + "".join(f"TIE{node} TIE N{node}\n" for node in islands)


def _run_to(project: Project, at: int) -> int:
    """Step up to `at`, without solving that last state. Returns the number of steps that did not balance."""
    now = unbalanced = 0
    usual = project.call("gettimeparam", Time.HYDRAULIC_STEP)
    with reporter().task(f"Simulating to {words.clock(at)}") as advance:
        while now < at:
            project.call("runH")
            unbalanced += project.warning == UNBALANCED
            project.call("settimeparam", Time.HYDRAULIC_STEP, min(usual, at - now))
            step = project.call("nextH")
            if step <= 0:
                raise EpanetError(f"its simulation stopped at {words.clock(now)}")
            now += step
            advance(now / at)
    return unbalanced


def _solve_without_dry_nodes(project: Project, network: Network) -> Bools:
    """EPANET feeds a cut-off node through its closed links, so take its demand away and solve again."""
    junction = network.nodes.kind == "junction"
    emptied = np.zeros(len(junction), dtype=bool)
    while True:
        project.call("runH")
        balanced = project.warning != UNBALANCED
        is_open = project.link_values(LinkValue.STATUS)[: len(network.links)] > 0
        cut_off = ~network.connected_to(~junction, is_open)
        drawing = cut_off & ~emptied & (project.node_values(NodeValue.DEMAND)[: len(junction)] != 0)
        if not drawing.any():
            break
        for node in (np.flatnonzero(drawing) + 1).tolist():
            project.call("setnodevalue", node, NodeValue.EMITTER, 0.0)
            for category in range(project.call("getnumdemands", node)):
                project.call("setbasedemand", node, category + 1, 0.0)
        emptied |= drawing
    if not balanced:
        raise EpanetError("its flows do not balance within the trials allowed")
    return cut_off | emptied
