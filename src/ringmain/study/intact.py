"""The heads and flows of the network with nothing failed."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Bools, Floats
from ringmain.core.errors import RingmainError
from ringmain.epanet.physics import read_physics
from ringmain.model.network import Network
from ringmain.model.physics import DemandLaw, Physics
from ringmain.model.states import States
from ringmain.study.diagnosis import breaches, diameters, pumps, tanks
from ringmain.study.hydraulics import INTACT, Hydraulics
from ringmain.study.inputs import Inputs
from ringmain.study.naming import node_ids
from ringmain.study.notes import Notes
from ringmain.study.pressure import ServicePressure
from ringmain.study.snapshot import Snapshot

_HEAD_TOLERANCES = (1e-6, 1e-4)  # m; the second, that of outages, serves if the first is not met
_FLOW_TOLERANCE = 1e-7  # m³/s, as in the solver's mass balance
_LEAST_SUCTION = 1e-4  # m under zero, from which a pressure counts as negative
_LEAST_RANGE = 0.1  # in the model's unit: EPANET's range of pressure for delivery if none is set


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


class ModelledState(NamedTuple):
    """The intact state for an analysis that solves no damaged one, and how it was found."""

    state: IntactState
    solution: States  # as the solver gave it
    law: DemandLaw | None  # None if it is demand-driven
    replaces_law: bool  # whether that is the law of the service pressure, and not the model's own

    @property
    def service_law(self) -> DemandLaw | None:
        """The law of demand that replaced the model's own, if one did."""
        return self.law if self.replaces_law else None


def intact_state(
    hydraulics: Hydraulics, snapshot: Snapshot, notes: Notes, *, duration: int = 0
) -> IntactState:
    """Solve the intact network with the engine that solves the damaged ones, and diagnose it.

    An analysis that goes on from the snapshot gives its `duration`, for the diagnosis to cover.
    """
    state = _from_states(hydraulics.network, hydraulics.intact)
    return _diagnosed(hydraulics, snapshot, state, notes, duration)


def state_as_modelled(
    inputs: Inputs, snapshot: Snapshot, pressure: ServicePressure, notes: Notes
) -> IntactState | None:
    """Return the state that `solve_as_modelled` finds, if it finds one."""
    modelled = solve_as_modelled(inputs, read_physics(inputs.network), snapshot, pressure, notes)
    return modelled.state if modelled else None


def solve_as_modelled(
    inputs: Inputs, physics: Physics, snapshot: Snapshot, pressure: ServicePressure, notes: Notes
) -> ModelledState | None:
    """Solve the intact network with the model's own law of demand.

    If that cannot meet every demand, a notice names the places, and the state is the
    pressure-driven one at the service pressure. If there is no solution, a notice says so, and the
    result is None.
    """
    network = inputs.network
    own_law = _own_demand_law(network)
    hydraulics = _solved(network, physics, own_law, snapshot.time)
    if hydraulics is None:
        problem = f"Up to {snapshot.clock}, no steady state was found that meets the demand."
    else:
        problem = _unmet_demands_in_words(network, snapshot, hydraulics.intact)

    is_own_law = own_law is not None and all(map(np.array_equal, own_law, pressure.law))
    replaces_law = bool(problem) and not is_own_law
    if replaces_law:
        hydraulics = _solved(network, physics, pressure.law, snapshot.time)
    if hydraulics is None:
        notes.notices.append(f"{problem} {_unsolved_in_words(network, physics)}")
        return None
    if problem:
        delivery = _delivery_in_words(snapshot, pressure, hydraulics.intact)
        notes.notices.append(f"{problem} {delivery}")
    state = intact_state(hydraulics, snapshot, notes)
    return ModelledState(state, hydraulics.intact, hydraulics.demand_law, replaces_law)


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


def _own_demand_law(network: Network) -> DemandLaw | None:
    """Return the law of a pressure-driven model, or None for a demand-driven one."""
    if not network.pressure_driven:
        return None
    zero = network.zero_pressure
    full = network.required_pressure
    least_range = _LEAST_RANGE * network.units.size("pressure")
    if full is None:
        full = max(zero, 0) + least_range
    law = DemandLaw.uniform(len(network.nodes), full, zero, network.pressure_exponent)
    law = law.with_own(network.own_pressures)
    lacks_range = law.full_pressure <= law.zero_pressure  # a junction has only one of the two
    law.full_pressure[lacks_range] = law.zero_pressure[lacks_range] + least_range
    return law


def _solved(
    network: Network, physics: Physics, law: DemandLaw | None, time: int
) -> Hydraulics | None:
    """Return our solver at a time, or None if it finds no state of the intact network there."""
    for tolerance in _HEAD_TOLERANCES:
        hydraulics = Hydraulics(
            network=network,
            physics=physics,
            time=time,
            demand_law=law,
            uses_epanet=False,
            epanet_physics=False,
            head_tolerance=tolerance,
            bursts=False,
            empty_tanks=False,
            workers=1,
        )
        with suppress(RingmainError):
            hydraulics.require_solved(hydraulics.intact)
            return hydraulics
    return None


def _unmet_demands_in_words(network: Network, snapshot: Snapshot, intact: States) -> str:
    """Name any customers that get less than their demand, or get it at a negative pressure.

    Those that are cut off are not named, since no law of demand would change their state.
    """
    head = intact.head[0]
    is_short = intact.outflow[0] < snapshot.demand - _FLOW_TOLERANCE
    is_negative = head < network.nodes.elevation - _LEAST_SUCTION
    names = node_ids(network, snapshot.has_demand & ~np.isnan(head) & (is_short | is_negative))
    if not names:
        return ""
    return (
        f"At {snapshot.clock}, the demand cannot be met at {words.count(len(names), 'node')}: "
        f"{words.listing(names)}. The network cannot deliver it in full, or only at a negative "
        "pressure."
    )


def _delivery_in_words(snapshot: Snapshot, pressure: ServicePressure, intact: States) -> str:
    sentence = "So heads and flows are those of the pressure-driven state"
    if snapshot.total_demand:
        delivered = intact.outflow[0][snapshot.has_demand].sum()
        share = round(min(delivered / snapshot.total_demand, 1.0), 9)
        sentence += f", which delivers {words.percent(share, 3)} of all demand"
    return f"{sentence}. {pressure.law_in_words}"


def _unsolved_in_words(network: Network, physics: Physics) -> str:
    notice = (
        "No pressure-driven state was found, so heads, flows and the figures that need them are "
        "left out."
    )
    watched = [control.node for control in physics.controls if control.node >= 0]
    if np.any(network.nodes.kind[watched] == "junction"):
        notice += " Look for pressure controls that undo each other."
    return notice


def _diagnosed(
    hydraulics: Hydraulics, snapshot: Snapshot, state: IntactState, notes: Notes, duration: int = 0
) -> IntactState:
    """Note the faults of the model, and return the state without the heads that are not real."""
    network = hydraulics.network
    _note_dry_nodes(network, snapshot, state, notes)
    _note_throttled_wells(network, snapshot, state, notes)
    faults = pumps.find_pump_faults(hydraulics, INTACT, hydraulics.intact)
    notes.notices += pumps.pump_notices(network, faults, f"At {snapshot.clock}")
    notes.notices += diameters.placeholder_notices(network)
    notes.notices += breaches.breach_notices(hydraulics, duration)
    notes.findings += diameters.starved_when_intact(hydraulics, hydraulics.intact)
    times = tanks.times_of_running_dry(hydraulics, duration)
    notes.findings += tanks.dry_tank_findings(hydraulics, times)

    head = np.where(faults.has_no_pressure, np.nan, state.head)
    return replace(state, head=head, pressure=pressure_at(network, head))


def _note_throttled_wells(
    network: Network, snapshot: Snapshot, state: IntactState, notes: Notes
) -> None:
    gives_less = state.outflow > 0.99 * snapshot.demand
    names = node_ids(network, (snapshot.demand < -_FLOW_TOLERANCE) & gives_less)
    if names:
        notes.notices.append(
            f"At {snapshot.clock}, the well at {words.listing(names)} gives less than its rate, "
            "since the water has no way out. The model sets no head there, so the pressures in "
            "its zone follow from an assumed one, which serves the highest customer."
        )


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
