"""Outages solved by EPANET, as a cross-check of Ringmain's own solver.

This module fails the links and records the states. `simulation` solves and verifies them.
"""

from __future__ import annotations

import weakref
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.core.errors import InputError
from ringmain.epanet.physics import emitter_pressure_unit
from ringmain.epanet.project import Count, LinkValue, NodeValue, Option, Project
from ringmain.epanet.running import open_hydraulics, read_flows, read_heads, read_outflows
from ringmain.epanet.simulation import Simulation
from ringmain.model.network import Network
from ringmain.model.physics import ACTIVE, CHECK_VALVE, DemandLaw, Physics
from ringmain.model.states import Breaches, States

_MIN_PRESSURE_RANGE = 0.1001  # in the model's units, from no delivery to full delivery
_SQUARE_ROOT = 0.5  # the exponent of the pressure in bursts
_BLOCKED_DIAMETER = 1e-3  # in the model's units
_NO_SETTING = -1e10  # the toolkit's code

_NO_LINKS = np.zeros(0, np.int64)


class EpanetEngine:
    """An `Engine`. Every outage starts from time zero, so that none depends on the one before.

    Without a `demand_law`, the engine is demand-driven. `at` is the time of the snapshot in
    seconds. Raises `InputError` for a law that EPANET cannot follow.
    """

    threaded = False
    travels_once = True  # a cluster sends it to each worker once

    def __init__(
        self, network: Network, physics: Physics, demand_law: DemandLaw | None, at: int
    ) -> None:
        self._network = network
        self._physics = physics
        self._demand_law = demand_law
        self._at = at
        self._demand_model = _demand_model(network, demand_law)

        # To fail one of these links, the model itself must be edited, in a project of its own.
        self._needs_edits = (
            (physics.link_type == CHECK_VALVE)
            | physics.leak.any(axis=1)
            | (physics.speed_pattern > 0)
        )
        self._needs_edits[physics.operated_links] = True

        # All other outages share one project, which stays open as long as the engine lives.
        stack = ExitStack()
        weakref.finalize(self, stack.close)
        self._shared_simulation = stack.enter_context(self._open(at))

    def __reduce__(self) -> tuple[object, ...]:
        return EpanetEngine, (self._network, self._physics, self._demand_law, self._at)

    def snapshots(
        self, outages: Sequence[Ints], *, flows: bool = False, openings: Floats | None = None
    ) -> States:
        """Return the state just after each outage begins, as `Engine.snapshots` describes."""
        flow_columns = len(self._network.links) if flows else 0
        states = States.empty(len(outages), len(self._network.nodes), flow_columns)
        for row, outage in enumerate(outages):
            with ExitStack() as stack:
                simulation = self._shared_simulation
                if self._needs_edits[outage].any() or openings is not None:
                    simulation = stack.enter_context(self._open(self._at))
                if not self._begin_outage(simulation, outage):
                    continue
                if openings is not None:
                    self._open_bursts(simulation.project, openings[row])
                states.solved[row] = simulation.solve(outage)
                self._record(states, row, simulation, outage)
        return states

    def walker(self) -> Callable[[Sequence[Ints]], States]:
        """Return `snapshots`, since this engine gains nothing from outages that are alike."""
        return self.snapshots

    def history(self, outage: Ints, duration: int, *, stuck: bool = False) -> Iterator[States]:
        """Yield every time step of one outage, one at a time, as `Engine.history` describes."""
        failed = _NO_LINKS if stuck else outage
        end = self._at + duration
        with self._open(end) as simulation:
            has_begun = self._begin_outage(simulation, failed)
            if has_begun and stuck:
                has_begun = simulation.solve(failed)  # so that the controls of the snapshot act
                _remove_from_operation(simulation.project, outage)
            if not has_begun:
                yield States.empty(1, len(self._network.nodes), 0)
                return
            while True:
                state = States.empty(1, len(self._network.nodes), 0)
                solved = simulation.solve_step(failed)
                state.solved[0] = solved
                self._record(state, 0, simulation, failed)
                yield state
                if simulation.now == end or not solved:
                    return
                simulation.advance(end)

    def breaches(self, duration: int = 0) -> Breaches:
        """Return none, since this engine keeps no physical limits from which to exempt them."""
        return Breaches(_NO_LINKS, _NO_LINKS, _NO_LINKS)

    @contextmanager
    def _open(self, duration: int) -> Iterator[Simulation]:
        """Open the network with this engine's demand model."""
        with open_hydraulics(self._network, duration) as project:
            project.call("setdemandmodel", *self._demand_model)
            yield Simulation(project, self._network, self._physics, duration)

    def _begin_outage(self, simulation: Simulation, outage: Ints) -> bool:
        """Run the intact network to the snapshot, and close the links so that none reopens.

        Returns False if a time step on the way is not solved.
        """
        simulation.restart()
        while simulation.now < self._at:
            if not simulation.solve_step(_NO_LINKS):
                return False
            simulation.advance(self._at)

        project = simulation.project
        for link in set(outage.tolist()):
            if self._physics.link_type[link] == CHECK_VALVE:  # its status cannot be set
                project.call("setlinkvalue", link + 1, LinkValue.DIAMETER, _BLOCKED_DIAMETER)
            else:
                project.call("setlinkvalue", link + 1, LinkValue.STATUS, 0)
        if self._needs_edits[outage].any():
            _remove_from_operation(project, outage)
        return True

    def _open_bursts(self, project: Project, openings: Floats) -> None:
        """Add the openings to the junctions as emitters.

        EPANET has one exponent and one rule of backflow for all emitters, so the model's own must
        agree with those of a burst.
        """
        physics = self._physics
        differs_from_burst = physics.emitter_exponent != _SQUARE_ROOT or physics.emitter_backflow
        if physics.emitter.any() and differs_from_burst:
            raise InputError(
                "--engine epanet: EPANET cannot hold leaks beside this model's emitters. "
                "Leave it out."
            )
        project.call("setoption", Option.EMITTER_EXPONENT, _SQUARE_ROOT)
        project.call("setoption", Option.EMITTER_BACKFLOW, 0)

        units = self._network.units
        unit = units.size("flow") / emitter_pressure_unit(units) ** _SQUARE_ROOT
        is_junction = self._network.nodes.kind == "junction"
        for node in np.flatnonzero(is_junction & (openings != 0)).tolist():
            coefficient = (openings[node] + physics.emitter[node]) / unit
            project.call("setnodevalue", node + 1, NodeValue.EMITTER, coefficient)

    def _record(self, states: States, row: int, simulation: Simulation, outage: Ints) -> None:
        """Copy the state that was solved last into a row of `states`."""
        network = self._network
        states.time[row] = simulation.now

        project = simulation.project
        cut_off = simulation.cut_off
        outflow = read_outflows(project, network)
        demand = network.demand_at(simulation.now)
        # EPANET's bounds on delivery give a little.
        outflow = np.where(demand > 0, outflow.clip(0, demand), outflow)
        states.head[row] = np.where(cut_off, np.nan, read_heads(project, network))
        states.outflow[row] = np.where(cut_off, 0.0, outflow)
        if states.flow.shape[1] > 0:
            flow = read_flows(project, network)
            flow[outage] = 0.0
            meets_cut_off = cut_off[network.links.start] | cut_off[network.links.end]
            states.flow[row] = np.where(meets_cut_off, 0.0, flow)


def _demand_model(network: Network, law: DemandLaw | None) -> tuple[int, float, float, float]:
    """Return the arguments of `setdemandmodel`: whether it is pressure-driven, and its law."""
    if law is None:
        return 0, 0.0, _MIN_PRESSURE_RANGE, _SQUARE_ROOT

    customers = np.unique(network.demands.node[network.demands.base != 0])
    first = customers[0] if len(customers) else 0
    by_node = np.column_stack(law)
    others = customers[(by_node[customers] != by_node[first]).any(axis=1)]
    if len(others):
        ids = network.nodes.ids
        raise InputError(
            f"--engine epanet: junctions {ids[first]} and {ids[others[0]]} differ in the pressure "
            "that they need, but EPANET has one law of delivery for all junctions. "
            "Leave out --engine."
        )
    zero_pressure, full_pressure, exponent = by_node[first].tolist()
    if zero_pressure < 0:
        raise InputError(
            "--engine epanet: EPANET cannot deliver water at a negative pressure. "
            "Raise --zero-pressure, or leave out --engine."
        )
    unit = network.units.size("pressure")
    zero = zero_pressure / unit
    return 1, zero, max(full_pressure / unit, zero + _MIN_PRESSURE_RANGE), exponent


def _remove_from_operation(project: Project, links: Ints) -> None:
    """Take links out of controls, rules and speed patterns, and stop their leaks."""
    link_numbers = set((links + 1).tolist())
    for control in range(project.call("getcount", Count.CONTROLS), 0, -1):
        _kind, link_number, *_ = project.call("getcontrol", control)
        if link_number in link_numbers:
            project.call("deletecontrol", control)

    for rule in range(1, project.call("getcount", Count.RULES) + 1):
        _premises, then_count, else_count, _priority = project.call("getrule", rule)
        for clause, count in (("then", then_count), ("else", else_count)):
            for action in range(1, count + 1):
                link_number, *_ = project.call(f"get{clause}action", rule, action)
                if link_number in link_numbers:
                    # An action cannot be deleted, but this one does nothing.
                    project.call(
                        f"set{clause}action", rule, action, link_number, ACTIVE, _NO_SETTING
                    )

    for link_number in link_numbers:
        for what in (LinkValue.PATTERN, LinkValue.LEAK_AREA, LinkValue.LEAK_EXPANSION):
            project.call("setlinkvalue", link_number, what, 0.0)
