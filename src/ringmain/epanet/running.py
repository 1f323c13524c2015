"""What every hydraulic run of EPANET needs: opening it, stepping it, and reading its results."""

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
    """Open a network with EPANET's hydraulic solver, for a run of `duration` seconds.

    The project can have more nodes and links than the network. They come after the network's own.
    """
    with open_project(network.text.engine + _island_connections(network)) as project:
        # EPANET 2.3 converts kilowatts twice when it reads them, and once when they are set.
        for link, power in network.text.pump_power.items():
            project.call("setlinkvalue", link + 1, LinkValue.PUMP_POWER, power)
        project.call("settimeparam", Time.DURATION, duration)
        project.call("openH")
        try:
            yield project
        finally:
            project.call("closeH")


def _island_connections(network: Network) -> str:
    """Return input that joins each part without a fixed head to an extra reservoir.

    EPANET's matrix is singular otherwise.
    """
    parts = network.parts()
    labels, first_nodes = np.unique(parts, return_index=True)
    has_fixed_head = np.isin(labels, parts[network.nodes.kind != "junction"])
    if has_fixed_head.all():
        return ""
    pipes = "".join(f"TIE{node} TIE N{node}\n" for node in first_nodes[~has_fixed_head])
    return f"[RESERVOIRS]\nTIE 0\n[PIPES]\n{pipes}"


def take_time_step(project: Project, now: int, longest: int) -> int:
    """Take a time step of at most `longest` seconds, and return the new time."""
    project.call("settimeparam", Time.HYDRAULIC_STEP, longest)
    length = int(project.call("nextH"))
    if length <= 0:
        raise EpanetError(f"its simulation stopped at {words.clock(now)}")
    return now + length


@contextmanager
def without_outflows(project: Project, junctions: Bools) -> Iterator[None]:
    """Take the demands and emitters of some junctions away for a while.

    EPANET would feed those of a cut-off junction through closed links.
    """
    demands: dict[tuple[int, int], float] = {}
    emitters: dict[int, float] = {}
    for number in (np.flatnonzero(junctions) + 1).tolist():
        for category in range(1, project.call("getnumdemands", number) + 1):
            demands[number, category] = project.call("getbasedemand", number, category)
        coefficient = project.call("getnodevalue", number, NodeValue.EMITTER)
        if coefficient:
            emitters[number] = coefficient

    def scale(factor: float) -> None:
        for (number, category), demand in demands.items():
            project.call("setbasedemand", number, category, demand * factor)
        for number, coefficient in emitters.items():
            project.call("setnodevalue", number, NodeValue.EMITTER, coefficient * factor)

    scale(0.0)
    try:
        yield
    finally:
        scale(1.0)


def read_heads(project: Project, network: Network) -> Floats:
    """Return the head at each of the network's nodes, in SI."""
    return project.node_values(NodeValue.HEAD)[: len(network.nodes)] * network.units.size("length")


def read_outflows(project: Project, network: Network) -> Floats:
    """Return what customers get at each junction, and the net inflow of storage nodes, in SI."""
    nodes = len(network.nodes)
    delivered = project.node_values(NodeValue.DEMAND_FLOW)[:nodes]
    stored = project.node_values(NodeValue.DEMAND)[:nodes]
    outflow = np.where(network.nodes.kind == "junction", delivered, stored)
    return outflow * network.units.size("flow")


def read_flows(project: Project, network: Network) -> Floats:
    """Return the flow in each of the network's links, in SI."""
    return project.link_values(LinkValue.FLOW)[: len(network.links)] * network.units.size("flow")
