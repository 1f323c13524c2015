"""Outages solved by EPANET, as a cross-check of Ringmain's own solver.

EPANET's closed links leak a little, and so feed nodes that are cut off. This engine finds those
nodes by a search of its own, and solves without their demands and emitters.
"""

from __future__ import annotations

import weakref
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.core.errors import InputError
from ringmain.epanet.physics import emitter_pressure_unit
from ringmain.epanet.project import (
    UNBALANCED,
    Count,
    EpanetError,
    LinkValue,
    NodeValue,
    Option,
    Project,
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
from ringmain.model.physics import ACTIVE, CHECK_VALVE, NO_NODE, PRV, PSV, PUMP, DemandLaw, Physics
from ringmain.model.states import Breaches, States

_ACCURACIES = (1e-5, 1e-4, 1e-3)  # many real models cannot reach the first
_TRIALS = 200
_DAMP_LIMIT = 0.01
_MIN_REQUIRED_PRESSURE = 0.1001  # in the model's units
_SQUARE_ROOT = 0.5  # the exponent of the pressure, in delivery and in bursts
_MAX_CUT_OFF_ROUNDS = 5  # solves for the set of cut-off nodes to settle
_EMPTY_MARGIN = 1e-6  # m above its lowest head, within which a tank is empty
_BLOCKED_DIAMETER = 1e-3  # in the model's units

# The toolkit's codes
_REINITIALISE_FLOWS = 10
_NO_SETTING = -1e10
_INNER_STATUS_CLOSED = 2

_NO_LINKS = np.zeros(0, np.int64)


class EpanetEngine:
    """An `Engine`. Every outage starts from time zero, so that none depends on the one before.

    Without a `demand_law`, the engine is demand-driven. `at` is the
    time of the snapshot in seconds.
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
        self._shared_project = stack.enter_context(self._open(at))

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
                project = self._shared_project
                if self._needs_edits[outage].any() or openings is not None:
                    project = stack.enter_context(self._open(self._at))
                if not self._begin_outage(project, outage):
                    continue
                if openings is not None:
                    self._open_bursts(project, openings[row])
                self._solve_into(states, row, project, outage, self._at)
        return states

    def walker(self) -> Callable[[Sequence[Ints]], States]:
        """Return `snapshots`, since this engine gains nothing from outages that are alike."""
        return self.snapshots

    def history(self, outage: Ints, duration: int, *, stuck: bool = False) -> Iterator[States]:
        """Yield every time step of one outage, one at a time, as `Engine.history` describes."""
        failed = _NO_LINKS if stuck else outage
        now = self._at
        end = self._at + duration
        with self._open(end) as project:
            has_begun = self._begin_outage(project, failed)
            if stuck:
                self._solve(project, failed, now)  # so that the controls of the snapshot act
                _remove_from_operation(project, outage)
            if not has_begun:
                yield States.empty(1, len(self._network.nodes), 0)
                return
            while True:
                state = self._solve(project, failed, now)
                solved = state.solved[0]
                yield state
                if now == end or not solved:
                    return
                now = self._advance(project, now, end)

    def breaches(self, duration: int = 0) -> Breaches:
        """Return none, since this engine keeps no physical limits from which to exempt them."""
        return Breaches(_NO_LINKS, _NO_LINKS, _NO_LINKS)

    @contextmanager
    def _open(self, duration: int) -> Iterator[Project]:
        """Open the network with this engine's demand model and solver options."""
        pressure_driven = int(self._demand_law is not None)
        law = self._demand_law or DemandLaw.uniform(1, 0.0)
        unit = self._network.units.size("pressure")
        zero = law.zero_pressure[0] / unit
        required = max(law.full_pressure[0] / unit, zero + _MIN_REQUIRED_PRESSURE)
        with open_hydraulics(self._network, duration) as project:
            project.call("setdemandmodel", pressure_driven, zero, required, law.exponent[0])
            project.call("setoption", Option.TRIALS, _TRIALS)
            # Extra trials would freeze the statuses, and this engine decides when to halt.
            project.call("setoption", Option.EXTRA_TRIALS, 0)
            if self._physics.power.any():
                # Undamped, constant-power pumps can stall at zero flow, which counts as solved.
                project.call("setoption", Option.DAMP_LIMIT, _DAMP_LIMIT)
            yield project

    def _begin_outage(self, project: Project, outage: Ints) -> bool:
        """Run the intact network to the snapshot, and close the links so that none reopens.

        Returns False if a time step on the way is not solved.
        """
        project.call("initH", _REINITIALISE_FLOWS)
        now = 0
        while now < self._at:
            if not self._solve(project, _NO_LINKS, now).solved[0]:
                return False
            now = self._advance(project, now, self._at)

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

    def _advance(self, project: Project, now: int, end: int) -> int:
        """Take one time step, which never passes a change of pattern, and return the new time."""
        if self._is_a_tank_running_dry(project):
            return take_time_step(project, now, longest=1)
        demands = self._network.demands
        to_next_period = demands.pattern_step - (now + demands.pattern_start) % demands.pattern_step
        longest = min(self._physics.hydraulic_step, to_next_period, end - now)
        return take_time_step(project, now, longest)

    def _is_a_tank_running_dry(self, project: Project) -> bool:
        """Return whether a tank has under a second's water left.

        EPANET would let it supply for a whole step.
        """
        units = self._network.units
        for tank in self._physics.tanks:
            volume = project.call("getnodevalue", tank.node + 1, NodeValue.VOLUME)
            min_volume = project.call("getnodevalue", tank.node + 1, NodeValue.MIN_VOLUME)
            inflow = project.call("getnodevalue", tank.node + 1, NodeValue.DEMAND)
            water_left = (volume - min_volume) * units.size("length") ** 3
            if 0 < water_left < -inflow * units.size("flow"):
                return True
        return False

    def _solve(self, project: Project, outage: Ints, now: int) -> States:
        """Solve the present time step, and return its one state, without flows."""
        states = States.empty(1, len(self._network.nodes), 0)
        self._solve_into(states, 0, project, outage, now)
        return states

    def _solve_into(
        self, states: States, row: int, project: Project, outage: Ints, now: int
    ) -> None:
        """Solve the present time step, and record it in a row of `states`."""
        network = self._network
        converged, cut_off = self._solve_without_cut_off_demands(project, outage, now)
        head = read_heads(project, network)
        outflow = read_outflows(project, network)
        demand = network.demand_at(now)
        # EPANET's bounds on delivery give a little.
        outflow = np.where(demand > 0, outflow.clip(0, demand), outflow)

        states.solved[row] = converged and np.isfinite(head).all()
        states.time[row] = now
        states.head[row] = np.where(cut_off, np.nan, head)
        states.outflow[row] = outflow * ~cut_off
        if states.flow.shape[1] > 0:
            flow = read_flows(project, network)
            flow[outage] = 0.0
            meets_cut_off = cut_off[network.links.start] | cut_off[network.links.end]
            states.flow[row] = flow * ~meets_cut_off

    def _solve_without_cut_off_demands(
        self, project: Project, outage: Ints, now: int
    ) -> tuple[bool, Bools]:
        """Solve until the set of cut-off nodes settles. Return whether all did, and those nodes."""
        cut_off = self._find_cut_off(project, outage, now)
        watched = [control.node for control in self._physics.controls if control.node != NO_NODE]
        if cut_off[watched].any():
            # Solve once with its demands, so that the pressure falls and the control sees it.
            _balance(project)
            cut_off = self._find_cut_off(project, outage, now)

        for _ in range(_MAX_CUT_OFF_ROUNDS):
            assumed = cut_off
            with without_outflows(project, assumed):
                balanced = _balance(project)
            cut_off = self._find_cut_off(project, outage, now)
            if (cut_off == assumed).all():
                return balanced, cut_off
        return False, cut_off

    def _find_cut_off(self, project: Project, outage: Ints, now: int) -> Bools:
        """Return the junctions that no water reaches, with the links as they stand."""
        network = self._network
        links = network.links
        types = self._physics.link_type
        status = project.link_values(LinkValue.INNER_STATUS)[: len(links)]
        setting = project.link_values(LinkValue.SETTING)[: len(links)]

        # The heads may have shut a link that stops backflow, and could open it again.
        regulates = np.isin(types, (PRV, PSV)) & (setting != 0)
        stops_backflow = (types == CHECK_VALVE) | regulates
        is_open = (status != _INNER_STATUS_CLOSED) | stops_backflow
        is_open[outage] = False

        head = read_heads(project, network)
        is_empty = np.zeros(len(network.nodes), bool)
        for tank in self._physics.tanks:
            is_empty[tank.node] = head[tank.node] <= tank.low + _EMPTY_MARGIN
        forwards = is_open & ~is_empty[links.start]
        backwards = is_open & ~stops_backflow & (types != PUMP) & ~is_empty[links.end]

        # An inflow supplies only while open links join it to a fixed head.
        is_source = network.nodes.kind != "junction"
        is_inflow = network.demand_at(now) < 0
        if is_inflow.any():
            is_source = is_source | (is_inflow & network.connected_to(is_source, is_open))

        tails = np.concatenate([links.start[forwards], links.end[backwards]])
        heads = np.concatenate([links.end[forwards], links.start[backwards]])
        return ~_reachable(is_source, tails, heads)


def _reachable(is_source: Bools, tails: Ints, heads: Ints) -> Bools:
    """Return the nodes that a path along the arcs from `tails` to `heads` joins to a source."""
    root = len(is_source)  # an extra node, with an arc to every source
    sources = np.flatnonzero(is_source)
    tails = np.concatenate([tails, np.full(len(sources), root)])
    heads = np.concatenate([heads, sources])
    graph = coo_array((np.ones(len(tails)), (tails, heads)), shape=(root + 1, root + 1))
    reached = np.zeros(root + 1, bool)
    reached[breadth_first_order(graph, root, return_predecessors=False)] = True
    return reached[:root]


def _balance(project: Project) -> bool:
    """Solve at the tightest accuracy at which EPANET converges, and return whether there is one."""
    for accuracy in _ACCURACIES:
        project.call("setoption", Option.ACCURACY, accuracy)
        try:
            project.call("runH")
        except EpanetError:
            continue
        if project.warning != UNBALANCED:
            return True
    return False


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
