"""Outages solved by EPANET, as a cross-check of our own solver."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.core.errors import InputError
from ringmain.epanet.project import (
    UNBALANCED,
    Count,
    EpanetError,
    LinkValue,
    NodeValue,
    Option,
    Project,
)
from ringmain.epanet.running import emptied, head_and_outflow, open_hydraulics, step_on
from ringmain.model import physics as ph
from ringmain.model.network import Network
from ringmain.model.states import States

_ACCURACIES = (1e-5, 1e-4, 1e-3)  # many real models cannot reach the first
_TRIALS, _DAMPING = 200, 0.01
_FRESH_FLOWS, _NO_SETTING = 10, -1e10
_CLOSED = 2  # a link's inner status


class EpanetEngine:
    """An `Engine`. Every outage starts from time zero, so that none depends on the one before."""

    threaded, travels_once = False, True

    def __init__(
        self, network: Network, physics: ph.Physics, service_pressure: float | None, at: int
    ) -> None:
        self._network, self._physics, self._pressure, self._at = (
            network,
            physics,
            service_pressure,
            at,
        )
        self._needs_edits = (
            (physics.link_type == ph.CHECK_VALVE)
            | physics.leak.any(axis=1)
            | (physics.speed_pattern > 0)
        )
        self._needs_edits[physics.operated_links] = True
        stack = ExitStack()
        weakref.finalize(self, stack.close)
        self._unedited = stack.enter_context(self._open(at))

    def __reduce__(self) -> tuple[object, ...]:
        return EpanetEngine, (self._network, self._physics, self._pressure, self._at)

    def snapshots(
        self, outages: Sequence[Ints], *, flows: bool = False, openings: Floats | None = None
    ) -> States:
        states = States.empty(
            len(outages), len(self._network.nodes), len(self._network.links) * flows
        )
        for row, outage in enumerate(outages):
            with ExitStack() as stack:
                edits = self._needs_edits[outage].any() or openings is not None
                project = stack.enter_context(self._open(self._at)) if edits else self._unedited
                if self._begin(project, outage):
                    if openings is not None:
                        self._open_junctions(project, openings[row])
                    self._solve(project, outage, self._at, states, row)
        return states

    def walker(self) -> Callable[[Sequence[Ints]], States]:
        return self.snapshots

    def history(self, outage: Ints, duration: int, *, stuck: bool = False) -> Iterator[States]:
        now, end = self._at, self._at + duration
        held, outage = (outage, outage[:0]) if stuck else (outage[:0], outage)
        with self._open(end) as project:
            begun = self._begin(project, outage)
            if stuck:
                self._solve(
                    project, outage, now, States.empty(1, len(self._network.nodes), 0), 0
                )  # its controls act
                _release(project, set((held + 1).tolist()))
            while True:
                states = States.empty(1, len(self._network.nodes), 0)
                solved = begun and self._solve(project, outage, now, states, 0)
                yield states
                if now == end or not solved:
                    return
                now = self._step(project, now, end)

    @contextmanager
    def _open(self, duration: int) -> Iterator[Project]:
        with open_hydraulics(self._network, duration) as project:
            required = max((self._pressure or 0) / self._network.units.size("pressure"), 0.1001)
            project.call("setdemandmodel", int(self._pressure is not None), 0.0, required, 0.5)
            project.call("setoption", Option.TRIALS, _TRIALS)
            project.call(
                "setoption", Option.EXTRA_TRIALS, 0
            )  # extra trials freeze statuses, and halting is ours to do
            if (
                self._physics.power.any()
            ):  # undamped, these pumps can stall at zero flow, which it takes as solved
                project.call("setoption", Option.DAMP_LIMIT, _DAMPING)
            yield project

    def _open_junctions(self, project: Project, openings: Floats) -> None:
        """EPANET has only emitters for this, and one exponent and one rule of backflow for all of them."""
        physics, units = self._physics, self._network.units
        if physics.emitter.any() and (physics.emitter_exponent != 0.5 or physics.emitter_backflow):
            raise InputError(
                "--engine epanet: EPANET cannot hold leaks beside this model's emitters. Leave it out."
            )
        project.call("setoption", Option.EMITTER_EXPONENT, 0.5)
        project.call("setoption", Option.EMITTER_BACKFLOW, 0)
        unit = units.size("flow") / units.size("pressure", "m" if units.metric else "psi") ** 0.5
        for node in np.flatnonzero(openings * (self._network.nodes.kind == "junction")).tolist():
            project.call(
                "setnodevalue",
                node + 1,
                NodeValue.EMITTER,
                (openings[node] + physics.emitter[node]) / unit,
            )

    def _step(self, project: Project, now: int, end: int) -> int:
        demands = self._network.demands
        to_next_period = demands.pattern_step - (now + demands.pattern_start) % demands.pattern_step
        longest = min(self._physics.hydraulic_step, to_next_period, end - now)
        return step_on(project, now, 1 if self._is_running_dry(project) else longest)

    def _is_running_dry(self, project: Project) -> bool:
        """Whether a tank has under a second's water left. EPANET would let it supply for a whole step."""
        units = self._network.units
        for tank in self._physics.tanks:
            volume, least, inflow = (
                project.call("getnodevalue", tank.node + 1, what)
                for what in (NodeValue.VOLUME, NodeValue.MIN_VOLUME, NodeValue.DEMAND)
            )
            if 0 < (volume - least) * units.size("length") ** 3 < -inflow * units.size("flow"):
                return True
        return False

    def _begin(self, project: Project, outage: Ints) -> bool:
        """Run the intact network to the snapshot, and close the links so that nothing reopens them."""
        call, now, scratch = project.call, 0, States.empty(1, len(self._network.nodes), 0)
        call("initH", _FRESH_FLOWS)
        while now < self._at:
            if not self._solve(project, outage[:0], now, scratch, 0):
                return False
            now = self._step(project, now, self._at)
        failed = set((outage + 1).tolist())
        for link in failed:
            if self._physics.link_type[link - 1] == ph.CHECK_VALVE:  # its status cannot be set
                call("setlinkvalue", link, LinkValue.DIAMETER, 1e-3)
            else:
                call("setlinkvalue", link, LinkValue.STATUS, 0)
        if self._needs_edits[outage].any():
            _release(project, failed)
        return True

    def _solve(self, project: Project, outage: Ints, now: int, states: States, row: int) -> bool:
        network, solved = self._network, False
        dry = self._dry(project, outage, now)
        if any(dry[control.node] for control in self._physics.controls if control.node >= 0):
            _balance(
                project
            )  # with its demands, so that the pressure falls and the control sees it
            dry = self._dry(project, outage, now)
        for _ in range(5):
            with emptied(project, dry):
                solved = _balance(project)
            dry, assumed = self._dry(project, outage, now), dry
            if (dry == assumed).all():
                break
        head, outflow = head_and_outflow(project, network)
        demand = network.demand_at(now)
        outflow = np.where(
            demand > 0, outflow.clip(0, demand), outflow
        )  # EPANET's bounds give a little
        states.solved[row] = solved and (dry == assumed).all() and np.isfinite(head).all()
        states.time[row], states.head[row], states.outflow[row] = (
            now,
            np.where(dry, np.nan, head),
            outflow * ~dry,
        )
        if states.flow.shape[1]:
            links = network.links
            flow = project.link_values(LinkValue.FLOW)[: len(links)] * network.units.size("flow")
            flow[outage] = 0.0
            states.flow[row] = flow * ~(dry[links.start] | dry[links.end])
        return bool(states.solved[row])

    def _dry(self, project: Project, outage: Ints, now: int) -> Bools:
        """The junctions that no water reaches, with the links as they stand."""
        network, types = self._network, self._physics.link_type
        size, links, fixed = len(network.nodes), network.links, network.nodes.kind != "junction"
        status, setting = (
            project.link_values(v)[: len(links)]
            for v in (LinkValue.INNER_STATUS, LinkValue.SETTING)
        )
        checks = (types == ph.CHECK_VALVE) | (np.isin(types, (ph.PRV, ph.PSV)) & (setting != 0))
        passes = (status != _CLOSED) | checks
        passes[outage] = False
        empty, head = (
            np.zeros(size, bool),
            project.node_values(NodeValue.HEAD) * network.units.size("length"),
        )
        empty[[tank.node for tank in self._physics.tanks if head[tank.node] <= tank.low + 1e-6]] = (
            True
        )
        forth, back = (
            passes & ~empty[links.start],
            passes & ~checks & (types != ph.PUMP) & ~empty[links.end],
        )
        inflows = network.demand_at(now) < 0
        roots = np.flatnonzero(
            fixed | (inflows & network.connected_to(fixed, passes) if inflows.any() else False)
        )
        start = np.concatenate([links.start[forth], links.end[back], np.full(len(roots), size)])
        end = np.concatenate([links.end[forth], links.start[back], roots])
        graph = coo_array((np.ones(len(start)), (start, end)), shape=(size + 1, size + 1))
        dry = np.ones(size + 1, bool)
        dry[breadth_first_order(graph, size, return_predecessors=False)] = False
        return dry[:size]


def _balance(project: Project) -> bool:
    """Solve at the tightest accuracy at which EPANET converges."""
    for accuracy in _ACCURACIES:
        project.call("setoption", Option.ACCURACY, accuracy)
        try:
            project.call("runH")
        except EpanetError:
            continue
        if project.warning != UNBALANCED:
            return True
    return False


def _release(project: Project, failed: set[int]) -> None:
    """Take failed links out of controls, rules and speed patterns, and stop their leaks."""
    call = project.call
    for control in range(call("getcount", Count.CONTROLS), 0, -1):
        if call("getcontrol", control)[1] in failed:
            call("deletecontrol", control)
    for rule in range(1, call("getcount", Count.RULES) + 1):
        for part, count in zip(("then", "else"), call("getrule", rule)[1:3], strict=True):
            for action in range(1, count + 1):
                if (link := call(f"get{part}action", rule, action)[0]) in failed:
                    call(
                        f"set{part}action", rule, action, link, ph.ACTIVE, _NO_SETTING
                    )  # which does nothing
    for link in failed:
        for what in (LinkValue.PATTERN, LinkValue.LEAK_AREA, LinkValue.LEAK_EXPANSION):
            call("setlinkvalue", link, what, 0.0)
