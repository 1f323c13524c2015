"""Ringmain's own hydraulic engine."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.core.errors import RingmainError
from ringmain.hydraulics import simulation
from ringmain.hydraulics.assembly import assemble
from ringmain.hydraulics.control_tables import without_control_of
from ringmain.hydraulics.limit_tables import enforcing, recording
from ringmain.hydraulics.linearisation import AT_MIN_FLOW
from ringmain.hydraulics.records import NEVER, Limits, SolverState, StaticModel
from ringmain.hydraulics.run import Run
from ringmain.model.network import Network
from ringmain.model.physics import DemandLaw, Physics
from ringmain.model.states import Breaches, States
from ringmain.runtime.progress import reporter

_EXEMPTION_LEAD = 600  # seconds
_MOST_RECORDED = 64  # durations whose breaches are kept


class Solver:
    """An `Engine` that runs the intact network to the snapshot, and solves outages from there.

    Without a `demand_law`, the solver is demand-driven. `at` is the time of the snapshot in
    seconds, and `tolerance` is in metres, on the head across any branch. The solver takes openings
    only if it is built for `bursts`. It keeps damaged states within the physical `limits`, unless
    it is demand-driven or has `epanet_physics`.

    Raises `RingmainError` if the intact network cannot be solved up to the snapshot.
    """

    threaded = True
    travels_once = True  # a cluster sends it to each worker once

    def __init__(
        self,
        network: Network,
        physics: Physics,
        demand_law: DemandLaw | None,
        at: int,
        tolerance: float,
        bursts: bool = False,
        *,
        epanet_physics: bool = False,
    ) -> None:
        self._at = at
        self._has_bursts = bursts
        self._enforces_limits = demand_law is not None and not epanet_physics
        self._model, self._base = assemble(
            network, physics, demand_law, tolerance, bursts, has_ceiling=not epanet_physics
        )
        self._recorded: dict[int, Limits] = {}  # by duration
        self._spare_states: list[SolverState] = []  # copies of the base that no thread is using

        simulation.initialise(self._model, self._base)
        now = 0
        with reporter().task(f"Simulating to {words.clock(at)}") as show_progress:
            while now < at:
                states, now = simulation.run_up_to(self._model, self._base, now, at)
                _require_solved(states)
                show_progress(now / at)
        _require_solved(simulation.solve_base_state(self._model, self._base, at))
        self._keep_intact_heads_of_wells()
        self._model_at_snapshot = self._model_for(duration=0)

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_spare_states": []}

    def snapshots(
        self, outages: Sequence[Ints], *, flows: bool = False, openings: Floats | None = None
    ) -> States:
        """Return the state just after each outage begins. Their order changes no digit."""
        if openings is not None and not self._has_bursts:
            raise ValueError("This solver was not built for bursts.")
        try:
            state = self._spare_states.pop()  # in one step, since other threads take them too
        except IndexError:
            state = copy.deepcopy(self._base)
        states = simulation.solve_outages(
            self._model_at_snapshot,
            state,
            self._base,
            outages,
            self._at,
            flows=flows,
            openings=openings,
        )
        self._spare_states.append(state)
        return states

    def walker(self) -> Callable[[Sequence[Ints]], States]:
        """Return a function that solves each outage from the one before, for use by one thread.

        An outage that it cannot solve in that way is tried again from the base state.
        """
        state = copy.deepcopy(self._base)

        def walk(outages: Sequence[Ints]) -> States:
            states = simulation.solve_outages_in_sequence(
                self._model_at_snapshot, state, self._base, outages, self._at
            )
            unsolved = np.flatnonzero(~states.solved).tolist()
            if unsolved:
                retried = self.snapshots([outages[row] for row in unsolved])
                for values, retried_values in zip(states, retried, strict=True):
                    values[unsolved] = retried_values
            return states

        return walk

    def history(self, outage: Ints, duration: int, *, stuck: bool = False) -> Iterator[States]:
        """Yield every time step of one outage in batches, as `Engine.history` describes."""
        model = self._model_for(duration)
        if stuck:
            return self._run(without_control_of(model, outage), simulation.NO_LINKS, duration)
        return self._run(model, outage, duration)

    def run(self, duration: int, stops: tuple[int, ...] = ()) -> Run:
        """Begin a simulation of the intact network at the snapshot, for `duration` at most."""
        return Run(self._model_for(duration), self._base, self._at, stops)

    def breaches(self, duration: int = 0) -> Breaches:
        """Find where the intact network breaks a physical limit, as `Engine.breaches` describes."""
        recorded = self._recorded_for(duration)
        branches = np.flatnonzero(recorded.branch_breach < NEVER)
        is_link = branches < len(self._model.links)
        return Breaches(
            suction=np.flatnonzero(recorded.node_breach < NEVER),
            emitters=self._base.system.branches["start"][branches[~is_link]].astype(np.int64),
            breakers=branches[is_link],
        )

    def _keep_intact_heads_of_wells(self) -> None:
        """Raise each well's working head to its head in the intact network, if that is higher."""
        limits = self._model.limits
        system = self._base.system
        intact_head = system.head[system.branches["start"][limits.wells]]
        gives_all = system.linearisations["mode"][limits.wells] == AT_MIN_FLOW
        is_flowing = system.flow[limits.wells] < 0
        raised = np.maximum(limits.working_head, intact_head)
        limits.working_head[:] = np.where(gives_all & is_flowing, raised, limits.working_head)

    def _model_for(self, duration: int) -> StaticModel:
        """Return the model whose limits suit an outage of this duration."""
        if not self._enforces_limits:
            return self._model
        limits = enforcing(self._recorded_for(duration), self._at, _EXEMPTION_LEAD)
        return self._model._replace(limits=limits)

    def _recorded_for(self, duration: int) -> Limits:
        """Run the intact network, and record its breaches. Two threads may both do so."""
        recorded = self._recorded.get(duration)
        if recorded is None:
            recorded = recording(self._model.limits)
            for _ in self._run(
                self._model._replace(limits=recorded), simulation.NO_LINKS, duration
            ):
                pass
            if len(self._recorded) >= _MOST_RECORDED:
                self._recorded.clear()
            self._recorded[duration] = recorded
        return recorded

    def _run(self, model: StaticModel, failing: Ints, duration: int) -> Iterator[States]:
        state = copy.deepcopy(self._base)
        now = self._at
        end = self._at + duration
        while True:
            states, now = simulation.run_outage(model, state, failing, now, end)
            yield states
            if states.time[-1] == end or not states.solved[-1]:
                return
            failing = simulation.NO_LINKS


def _require_solved(intact: States) -> None:
    """Raise an error unless the last state of the intact network is solved."""
    if not intact.solved[-1]:
        raise RingmainError(
            "The intact network has no steady state that could be found at "
            f"{words.clock(intact.time[-1])}. "
            "Look for pressure controls that undo each other, or try --engine epanet."
        )
