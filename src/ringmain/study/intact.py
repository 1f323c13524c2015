"""The heads and flows of the network with nothing failed."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Bools, Floats
from ringmain.core.errors import RingmainError
from ringmain.epanet.physics import read_physics
from ringmain.epanet.project import EpanetError
from ringmain.epanet.snapshot import solve_snapshot
from ringmain.model.network import Network
from ringmain.model.states import States
from ringmain.study.diagnosis import breaches, diameters, pumps, tanks
from ringmain.study.hydraulics import INTACT, SOLVER_NAMES, Hydraulics
from ringmain.study.naming import node_ids
from ringmain.study.notes import Notes
from ringmain.study.snapshot import Snapshot

_OURS = SOLVER_NAMES["ringmain"]
_EPANET = SOLVER_NAMES["epanet"]
_MOST_LOOPS = 20_000  # beyond which EPANET can take minutes to order its matrix
_HEAD_TOLERANCE = 1e-6  # m


@dataclass(frozen=True, eq=False)
class IntactState:
    """The solution of the intact network at the snapshot."""

    head: Floats
    """By node; NaN where it is cut off, or behind a dead-headed constant-power pump."""

    pressure: Floats
    """By node; NaN where the head is, and at a reservoir."""

    outflow: Floats
    """Delivered at a junction, without emitters and leakage; net inflow of a tank or reservoir."""

    flow: Floats
    """By link, from its start to its end."""

    cut_off: Bools
    """By node: whether no open path leads to it from a tank or reservoir."""


def intact_state(
    hydraulics: Hydraulics, snapshot: Snapshot, notes: Notes, *, duration: int = 0
) -> IntactState:
    """Solve the intact network with the engine that solves the damaged ones, and diagnose it.

    An analysis that goes on from the snapshot gives its `duration`, for the diagnosis to cover.
    """
    state = _from_states(hydraulics.network, hydraulics.intact)
    return _diagnosed(hydraulics, snapshot, state, notes, duration)


def solver_as_modelled(network: Network) -> str:
    """Name the solver that `state_as_modelled` uses: EPANET, unless the model is too large for it.

    Only EPANET follows a model's own law of pressure-driven demand.
    """
    loops = len(network.links) - len(network.nodes)
    if loops > _MOST_LOOPS and not network.pressure_driven:
        return _OURS
    return _EPANET


def state_as_modelled(network: Network, snapshot: Snapshot, notes: Notes) -> IntactState | None:
    """Solve the intact network as its owner sees it in EPANET, with the model's own demand law.

    This serves the analyses that solve no damaged state. If there is no solution, it says so in a
    notice and returns None.
    """
    state = None
    if solver_as_modelled(network) == _OURS:
        state = _by_our_solver(network, snapshot)
        if state is None:
            notes.notices.append(
                f"{_OURS} could not solve the intact model, so it was given to {_EPANET}."
            )
    if state is None:
        state = _by_epanet(network, snapshot, notes)
    if state is not None:
        _note_dry_nodes(network, snapshot, state, notes)
    return state


def pressure_at(network: Network, head: Floats) -> Floats:
    """Convert heads by node to pressures. A reservoir has none."""
    nodes = network.nodes
    return np.where(nodes.kind == "reservoir", np.nan, head - nodes.elevation)


def _from_states(network: Network, intact: States) -> IntactState:
    head = intact.head[0]
    return IntactState(
        head=head,
        pressure=pressure_at(network, head),
        outflow=intact.outflow[0],
        flow=intact.flow[0],
        cut_off=np.isnan(head),
    )


def _by_our_solver(network: Network, snapshot: Snapshot) -> IntactState | None:
    from ringmain.hydraulics.solver import Solver  # slow to import, and seldom needed here

    try:
        solver = Solver(network, read_physics(network), None, snapshot.time, _HEAD_TOLERANCE)
        intact = solver.snapshots([INTACT], flows=True)
    except RingmainError:
        return None
    return _from_states(network, intact) if intact.solved[0] else None


def _by_epanet(network: Network, snapshot: Snapshot, notes: Notes) -> IntactState | None:
    try:
        solution = solve_snapshot(network, snapshot.time)
    except EpanetError as error:
        notes.notices.append(
            f"EPANET cannot solve the intact model at {snapshot.clock}: {error}. "
            "Pressures, and the figures that need them, are left out. "
            "Run the model in EPANET to find the cause."
        )
        return None
    if solution.retuned:
        notes.notices.append(
            "EPANET did not converge with the model's own settings, and was given more trials."
        )
    if solution.unbalanced_steps:
        steps = words.count(solution.unbalanced_steps, "time step")
        notes.notices.append(
            f"EPANET left {steps} before {snapshot.clock} unbalanced, so tank levels may be off."
        )
    return IntactState(
        head=solution.head,
        pressure=pressure_at(network, solution.head),
        outflow=solution.outflow,
        flow=solution.flow,
        cut_off=solution.cut_off,
    )


def _diagnosed(
    hydraulics: Hydraulics, snapshot: Snapshot, state: IntactState, notes: Notes, duration: int = 0
) -> IntactState:
    """Note the faults of the model, and return the state without the heads that are not real."""
    network = hydraulics.network
    _note_dry_nodes(network, snapshot, state, notes)
    faults = pumps.find_pump_faults(hydraulics, INTACT, hydraulics.intact)
    notes.notices += pumps.pump_notices(network, faults, f"At {snapshot.clock}")
    notes.notices += diameters.placeholder_notices(network)
    notes.notices += breaches.breach_notices(hydraulics, duration)
    notes.findings += diameters.starved_when_intact(hydraulics, hydraulics.intact)
    times = tanks.times_of_running_dry(hydraulics, duration)
    notes.findings += tanks.dry_tank_findings(hydraulics, times)

    head = np.where(faults.has_no_pressure, np.nan, state.head)
    return replace(state, head=head, pressure=pressure_at(network, head))


def _note_dry_nodes(network: Network, snapshot: Snapshot, state: IntactState, notes: Notes) -> None:
    notes.unsupplied.update(np.flatnonzero(state.cut_off & snapshot.has_demand).tolist())
    cut_off = node_ids(network, state.cut_off)
    if cut_off:
        notes.notices.append(
            f"At {snapshot.clock}, no open path leads from a reservoir or a tank with water to "
            f"{words.count(len(cut_off), 'node')}: {words.listing(cut_off)}. "
            "Such nodes get no water and no pressure."
        )
    negative = node_ids(network, (state.head < network.nodes.elevation) & snapshot.has_demand)
    if negative:
        notes.notices.append(
            f"At {snapshot.clock}, the pressure is negative at "
            f"{words.count(len(negative), 'node')} with demand: {words.listing(negative)}."
        )
