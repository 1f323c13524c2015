"""The jobs that Python can give the compiled solver.

Each job is a public function, followed by the compiled loop that does its work. All of them change
`state` in place. Three turn a newly assembled state into the base state:

    initialise -> run_up_to -> solve_base_state

The other jobs solve outages, on a copy of the base state.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.hydraulics.damage import (
    change_outage,
    fail_links,
    mend_links,
    open_bursts,
    restore_base_state,
)
from ringmain.hydraulics.links import update_link_law
from ringmain.hydraulics.outlets import set_orifice_law, update_leaks
from ringmain.hydraulics.records import SolverState, StaticModel
from ringmain.hydraulics.steady_state import centre_linearisations, solve_and_record
from ringmain.hydraulics.time_steps import advance_time, begin_time_step
from ringmain.model.states import States
from ringmain.runtime.kernels import allocates_nothing, inlined, kernel

NO_LINKS = np.zeros(0, np.int64)
_NO_OPENINGS = np.zeros((0, 0))

# One call takes at most this many time steps, and steps times nodes, so that Ctrl-C acts soon.
_MAX_STEPS = 64
_MAX_NODE_STEPS = 200_000

_BASE_STATE_SOLVES = 3

# The kinds of job
_INITIALISE = 0
_SOLVE_BASE_STATE = 1
_SOLVE_OUTAGES = 2
_SOLVE_OUTAGES_IN_SEQUENCE = 3
_RUN_TIME_STEPS = 4
_MEND = 5


class _Job(NamedTuple):
    """The arguments of a job. Each field has the same type in all jobs, even if it is not used."""

    kind: int
    now: int
    end: int = 0
    solves_end: bool = False
    links: Ints = NO_LINKS  # those that fail, outage after outage
    outage_bounds: Ints = NO_LINKS  # outage i is links[outage_bounds[i]:outage_bounds[i + 1]]
    openings: Floats = _NO_OPENINGS


def initialise(model: StaticModel, state: SolverState) -> None:
    """Complete the laws of a newly assembled state, and leave it ready to solve at time zero."""
    _run(_Job(_INITIALISE, now=0), model, state, rows=0)


@inlined
def _initialise(model: StaticModel, state: SolverState) -> None:
    """Set the laws of the links, emitters and leaks, and then those that depend on the time."""
    system = state.system
    for link in range(len(model.links)):
        update_link_law(model, state, link)
    for outlet in range(len(model.links), len(system.laws)):
        # Assembly leaves an emitter's coefficient, exponent and elevation in these fields.
        law = system.laws[outlet]
        if law.resistance > 0:
            set_orifice_law(law, law.resistance, law.exponent, law.offset, system.tolerance)
    for junction in range(model.junctions):
        update_leaks(model, system, state.links, junction)
    begin_time_step(model, state, 0)


def solve_base_state(model: StaticModel, state: SolverState, now: int) -> States:
    """Solve the state for outages to start from. The last row that is returned is its solution.

    No pressure control acts, since those must answer the outage. The state is solved several
    times, and its linearisations are centred in between. Then its flags of change are cleared.
    """
    states, _ = _run(_Job(_SOLVE_BASE_STATE, now), model, state, rows=_BASE_STATE_SOLVES)
    state.system.changes[:] = 0
    state.factors.changed[:] = 0
    return states


@inlined
def _solve_base_state(job: _Job, model: StaticModel, state: SolverState, states: States) -> None:
    for row in range(len(states.solved)):
        if row > 0:
            centre_linearisations(state.system)
        solve_and_record(model, state, states, row, job.now, False)


def solve_outages(
    model: StaticModel,
    state: SolverState,
    base: SolverState,
    outages: Sequence[Ints],
    now: int,
    *,
    flows: bool = False,
    openings: Floats | None = None,
) -> States:
    """Solve each outage from the base state, with its row of `openings` if there are any.

    `state` must equal `base`, and does so again afterwards.
    """
    links, bounds = _concatenate(outages)
    if openings is None:
        openings = _NO_OPENINGS
    job = _Job(_SOLVE_OUTAGES, now, links=links, outage_bounds=bounds, openings=openings)
    states, _ = _run(job, model, state, base=base, rows=len(outages), flows=flows)
    return states


@inlined
def _solve_outages(
    job: _Job, model: StaticModel, state: SolverState, base: SolverState, states: States
) -> None:
    for row in range(len(states.solved)):
        fail_links(model, state, job.links[job.outage_bounds[row] : job.outage_bounds[row + 1]])
        if len(job.openings) > 0:
            open_bursts(model.nodes, model.junctions, state.system, job.openings[row])
        solve_and_record(model, state, states, row, job.now, True)
        restore_base_state(model.sparsity, state, base)


def solve_outages_in_sequence(
    model: StaticModel, state: SolverState, base: SolverState, outages: Sequence[Ints], now: int
) -> States:
    """Solve each outage from the solution of the one before, which `state` keeps between calls.

    After an outage that is not solved, the next starts from the base state.
    """
    links, bounds = _concatenate(outages)
    job = _Job(_SOLVE_OUTAGES_IN_SEQUENCE, now, links=links, outage_bounds=bounds)
    states, _ = _run(job, model, state, base=base, rows=len(outages))
    return states


@inlined
def _solve_outages_in_sequence(
    job: _Job, model: StaticModel, state: SolverState, base: SolverState, states: States
) -> None:
    for row in range(len(states.solved)):
        links = job.links[job.outage_bounds[row] : job.outage_bounds[row + 1]]
        change_outage(model, state, base, links)
        solve_and_record(model, state, states, row, job.now, True)
        if not states.solved[row]:
            restore_base_state(model.sparsity, state, base)


def run_up_to(
    model: StaticModel,
    state: SolverState,
    now: int,
    end: int,
    *,
    failing: Ints = NO_LINKS,
    flows: bool = False,
) -> tuple[States, int]:
    """Take a batch of time steps towards `end`, and return their states and the time reached.

    That time is left ready to solve. The batch stops early at a state that is not solved. The
    `failing` links close first, and await `mend`.
    """
    state.links["awaits_repair"][failing] = True
    job = _Job(_RUN_TIME_STEPS, now, end, solves_end=False, links=failing)
    return _run(job, model, state, rows=_steps_per_call(model), flows=flows)


def mend(model: StaticModel, state: SolverState, links: Ints) -> None:
    """Put links back in service, in a state that is ready to solve."""
    _run(_Job(_MEND, now=0, links=links), model, state, rows=0)


def run_outage(
    model: StaticModel, state: SolverState, links: Ints, now: int, end: int
) -> tuple[States, int]:
    """Fail `links`, take a batch of time steps, and return their states and the time reached.

    The batch stops early once `end` is solved, or at a state that is not solved. Links stay
    failed, so a call that goes on from there needs none.
    """
    links, _ = _concatenate([links])
    job = _Job(_RUN_TIME_STEPS, now, end, solves_end=True, links=links)
    return _run(job, model, state, rows=_steps_per_call(model))


@inlined
def _run_time_steps(
    job: _Job, model: StaticModel, state: SolverState, states: States
) -> tuple[int, int]:
    """Do the work of `run_up_to` and `run_outage`. Return the rows filled, and the time."""
    fail_links(model, state, job.links)
    now = job.now
    for row in range(len(states.solved)):
        solve_and_record(model, state, states, row, now, True)
        if now == job.end or not states.solved[row]:
            return row + 1, now
        now = advance_time(model, state, now, job.end)
        begin_time_step(model, state, now)
        if now == job.end and not job.solves_end:
            return row + 1, now
    return len(states.solved), now


def _steps_per_call(model: StaticModel) -> int:
    return max(1, min(_MAX_STEPS, _MAX_NODE_STEPS // len(model.nodes)))


def _concatenate(outages: Sequence[Ints]) -> tuple[Ints, Ints]:
    """Return the links of all outages in one array, and the bounds of each outage in it."""
    sizes = [len(outage) for outage in outages]
    return np.concatenate([NO_LINKS, *outages]), np.cumsum([0, *sizes])


def _run(
    job: _Job,
    model: StaticModel,
    state: SolverState,
    *,
    rows: int,
    base: SolverState | None = None,
    flows: bool = False,
) -> tuple[States, int]:
    """Do a job with room for `rows` states. Return those that it filled, and the time reached."""
    flow_columns = len(model.links) if flows else 0
    states = States.empty(rows, len(model.nodes), flow_columns)
    filled, now = _dispatch(job, model, state, state if base is None else base, states)
    return states.first(filled), now


@allocates_nothing
@kernel
def _dispatch(
    job: _Job, model: StaticModel, state: SolverState, base: SolverState, states: States
) -> tuple[int, int]:
    """Run a job's loop. Return how many rows of `states` it filled, and the time that it reached.

    This is the solver's only kernel. Numba compiles a copy of all that a kernel calls into that
    kernel, so one kernel for each job would compile and store the solver once for each.
    """
    if job.kind == _RUN_TIME_STEPS:
        return _run_time_steps(job, model, state, states)
    if job.kind == _INITIALISE:
        _initialise(model, state)
    elif job.kind == _MEND:
        mend_links(model, state, job.links)
    elif job.kind == _SOLVE_BASE_STATE:
        _solve_base_state(job, model, state, states)
    elif job.kind == _SOLVE_OUTAGES:
        _solve_outages(job, model, state, base, states)
    elif job.kind == _SOLVE_OUTAGES_IN_SEQUENCE:
        _solve_outages_in_sequence(job, model, state, base, states)
    return len(states.solved), job.now
