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
from ringmain.hydraulics.records import SolverState
from ringmain.model.network import Network
from ringmain.model.physics import Physics
from ringmain.model.states import States
from ringmain.runtime.progress import reporter


class Solver:
    """An `Engine` that runs the intact network to the snapshot, and solves outages from there.

    Delivery is full at `service_pressure`. Without one, the solver is demand-driven. `at` is the
    time of the snapshot in seconds, and `tolerance` is in metres, on the head across any branch.
    The solver takes openings only if it is built for `bursts`.

    Raises `RingmainError` if the intact network cannot be solved up to the snapshot.
    """

    threaded = True
    travels_once = True  # a cluster sends it to each worker once

    def __init__(
        self,
        network: Network,
        physics: Physics,
        service_pressure: float | None,
        at: int,
        tolerance: float,
        bursts: bool = False,
    ) -> None:
        self._at = at
        self._model, self._base = assemble(network, physics, service_pressure, tolerance, bursts)
        self._spare_states: list[SolverState] = []  # copies of the base that no thread is using

        simulation.initialise(self._model, self._base)
        now = 0
        with reporter().task(f"Simulating to {words.clock(at)}") as show_progress:
            while now < at:
                states, now = simulation.run_up_to(self._model, self._base, now, at)
                _require_solved(states)
                show_progress(now / at)
        _require_solved(simulation.solve_base_state(self._model, self._base, at))

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_spare_states": []}

    def snapshots(
        self, outages: Sequence[Ints], *, flows: bool = False, openings: Floats | None = None
    ) -> States:
        """Return the state just after each outage begins. Their order changes no digit."""
        try:
            state = self._spare_states.pop()  # in one step, since other threads take them too
        except IndexError:
            state = copy.deepcopy(self._base)
        states = simulation.solve_outages(
            self._model, state, self._base, outages, self._at, flows=flows, openings=openings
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
                self._model, state, self._base, outages, self._at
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
        model = self._model
        failing = outage
        if stuck:
            model = without_control_of(model, outage)
            failing = simulation.NO_LINKS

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
