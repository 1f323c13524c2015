"""What every hydraulic run of EPANET needs."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Bools, Floats
from ringmain.epanet.project import EpanetError, LinkValue, NodeValue, Project, Time, open_project
from ringmain.model.network import Network


@contextmanager
def open_hydraulics(network: Network, duration: int) -> Iterator[Project]:
    with open_project(network.text.engine + _island_ties(network)) as project:
        # EPANET 2.3 converts kilowatts twice when it reads them, and once when they are set.
        for link, power in network.text.pump_power.items():
            project.call("setlinkvalue", link + 1, LinkValue.PUMP_POWER, power)
        project.call("settimeparam", Time.DURATION, duration)
        project.call("openH")
        try:
            yield project
        finally:
            project.call("closeH")


def _island_ties(network: Network) -> str:
    """Give each part without a fixed head a reservoir of its own; EPANET's matrix is singular otherwise."""
    parts = network.parts()
    labels, first = np.unique(parts, return_index=True)
    islands = first[~np.isin(labels, parts[network.nodes.kind != "junction"])]
    if not len(islands):
        return ""
    return "[RESERVOIRS]\nTIE 0\n[PIPES]\n" + "".join(
        f"TIE{node} TIE N{node}\n" for node in islands
    )


def step_on(project: Project, now: int, longest: int) -> int:
    """Take a time step of at most `longest` seconds, and return the new time."""
    project.call("settimeparam", Time.HYDRAULIC_STEP, longest)
    step = int(project.call("nextH"))
    if step <= 0:
        raise EpanetError(f"its simulation stopped at {words.clock(now)}")
    return now + step


@contextmanager
def emptied(project: Project, junctions: Bools) -> Iterator[None]:
    """Take demands and emitters away for a while. EPANET would feed those of a cut-off node through closed links."""
    call, nodes = project.call, (np.flatnonzero(junctions) + 1).tolist()
    demands = {
        (n, k + 1): call("getbasedemand", n, k + 1)
        for n in nodes
        for k in range(call("getnumdemands", n))
    }
    emitters = {n: size for n in nodes if (size := call("getnodevalue", n, NodeValue.EMITTER))}

    def scale(factor: float) -> None:
        for category, demand in demands.items():
            call("setbasedemand", *category, demand * factor)
        for node, size in emitters.items():
            call("setnodevalue", node, NodeValue.EMITTER, size * factor)

    scale(0.0)
    try:
        yield
    finally:
        scale(1.0)


def head_and_outflow(project: Project, network: Network) -> tuple[Floats, Floats]:
    """In SI. The outflow is what customers get at a junction, and the net inflow of a tank or reservoir."""
    size, units = len(network.nodes), network.units
    head, stored, delivered = (
        project.node_values(what)[:size]
        for what in (NodeValue.HEAD, NodeValue.DEMAND, NodeValue.DEMAND_FLOW)
    )
    outflow = np.where(network.nodes.kind == "junction", delivered, stored)
    return head * units.size("length"), outflow * units.size("flow")
