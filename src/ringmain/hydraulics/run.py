"""A simulation in progress, in which links fail and are mended, and which can branch."""

from __future__ import annotations

import copy
from bisect import bisect_right
from collections.abc import Iterator, Sequence

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.hydraulics import simulation
from ringmain.hydraulics.records import SolverState, StaticModel
from ringmain.model.physics import OPEN, PUMP
from ringmain.model.states import States


class Run:
    """The network at the time `now`, ready to solve. Start one with `Solver.run`.

    It begins a time step at each of the rising `stops`, beside those of the model.
    A run belongs to one thread. But any number may `branch` from one that none of them changes.
    """

    def __init__(
        self, model: StaticModel, state: SolverState, now: int, stops: tuple[int, ...]
    ) -> None:
        limits = model.limits
        own_limits = limits._replace(  # the exemptions change these as time passes
            floor=limits.floor.copy(),
            is_exempt=limits.is_exempt.copy(),
            exemptions=limits.exemptions.copy(),
        )
        self.now = now
        self._stops = stops
        self._model = model._replace(limits=own_limits)
        self._state = _copy_of(state)

    @property
    def size(self) -> int:
        """About how many bytes a branch takes."""
        state = self._state
        parts = (*state.system, *state.factors, *state.search_tree, state.iterates, state.links)
        return sum(part.nbytes for part in parts if isinstance(part, np.ndarray))

    @property
    def volumes(self) -> Floats:
        """What each tank holds now, by node from the first that is no junction."""
        return self._state.volumes

    def branch(self) -> Run:
        """Return a copy, which goes its own way."""
        return Run(self._model, self._state, self.now, self._stops)

    def advance(
        self, end: int, *, failing: Ints = simulation.NO_LINKS, flows: bool = False
    ) -> Iterator[States]:
        """Close the `failing` links, and yield the time steps before `end` in batches.

        Each state holds until the next begins, and the last of a batch until `now`. A state that
        is not solved is the last, and the run is then of no further use.
        """
        while self.now < end:
            later_stops = self._stops[bisect_right(self._stops, self.now) :]
            until = min([end, *later_stops[:1]])
            states, self.now = simulation.run_up_to(
                self._model, self._state, self.now, until, failing=failing, flows=flows
            )
            yield states
            if not states.solved[-1]:
                return
            failing = simulation.NO_LINKS

    def skip_to(self, time: int) -> None:
        """Advance to a time, on a course that is known to have a solution."""
        for _ in self.advance(time):
            pass

    def open(self, links: Ints) -> None:
        """Open closed links fully, and start idle pumps at their full speed."""
        link_states = self._state.links
        is_pump = self._model.links["type"][links] == PUMP
        link_states["status"][links] = OPEN
        link_states["setting"][links] = np.where(is_pump, 1.0, np.nan)
        self.mend(links)

    def mend(self, links: Ints) -> None:
        """Put failed links back in service. They follow what the controls ordered meanwhile."""
        simulation.mend(self._model, self._state, links)

    def solved(self) -> SolvedMoment:
        """Solve the present moment, for outages to start from. The run itself does not change."""
        moment = self.branch()
        simulation.solve_base_state(moment._model, moment._state, self.now)
        return SolvedMoment(moment._model, moment._state, self.now)


class SolvedMoment:
    """One moment of a run, in which outages are solved as snapshots. Threads can share it."""

    def __init__(self, model: StaticModel, base: SolverState, now: int) -> None:
        self._model = model
        self._base = base
        self._now = now

    def snapshots(self, outages: Sequence[Ints]) -> States:
        """Return the state just after each outage begins."""
        state = _copy_of(self._base)
        return simulation.solve_outages(self._model, state, self._base, outages, self._now)


def _copy_of(state: SolverState) -> SolverState:
    """Copy a state. NumPy copies records field by field, so these go as plain bytes."""
    system = state.system
    tables = (system.laws, system.linearisations, system.branches, state.iterates, state.links)
    copies = {id(table): table.view(np.uint8).copy().view(table.dtype) for table in tables}
    return copy.deepcopy(state, copies)
