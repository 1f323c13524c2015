"""The run with nothing failed, from which every event starts and against which it is judged."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.hydraulics.run import Run
from ringmain.hydraulics.solver import Solver
from ringmain.model.states import States
from ringmain.runtime.progress import reporter
from ringmain.study.hydraulics import Hydraulics


class IntactRun(NamedTuple):
    """A row for each time step. Step k holds from `times[k]` until `times[k + 1]`."""

    times: Ints
    # By step and demand point:
    required: Floats
    delivered: Floats
    pressure: Floats  # -inf where it is cut off
    # By step and tank:
    tank_head: Floats
    tank_inflow: Floats
    # By step and link:
    flow: Floats

    def step_at(self, times: Ints) -> Ints:
        """Return the step that holds at each of the times."""
        steps = np.searchsorted(self.times, times, side="right") - 1
        return np.minimum(steps, len(self.times) - 2)

    def mean(self, by_step: Floats | Bools) -> Floats:
        """Average over the whole run, along the first axis."""
        lengths = np.diff(self.times)
        return np.asarray(lengths @ by_step / lengths.sum())


def start_run(hydraulics: Hydraulics, end: int) -> Run:
    """Begin an intact run that may go on to `end`. Only our own solver can mend links."""
    assert isinstance(hydraulics.engine, Solver)
    return hydraulics.engine.run(end - hydraulics.time)


def record_intact_run(hydraulics: Hydraulics, points: Ints, end: int) -> IntactRun:
    """Run the intact network to `end`, and keep what it gives the demand `points`."""
    run = start_run(hydraulics, end)
    start = run.now
    batches = []
    with reporter().task("Running the intact network") as advance:
        for states in run.advance(end, flows=True):
            hydraulics.require_solved(states)
            batches.append(_kept_of(hydraulics, states, points))
            advance((run.now - start) / (end - start))
    whole = IntactRun._make(np.concatenate(field) for field in zip(*batches, strict=True))
    return whole._replace(times=np.append(whole.times, end))


def _kept_of(hydraulics: Hydraulics, states: States, points: Ints) -> IntactRun:
    network = hydraulics.network
    tanks = np.array([tank.node for tank in hydraulics.physics.tanks], np.int64)
    required = np.array([network.demand_at(time)[points] for time in states.time.tolist()])
    pressure = states.head.take(points, axis=1) - network.nodes.elevation[points]
    return IntactRun(
        times=states.time,
        required=required.clip(0),
        delivered=states.outflow.take(points, axis=1).clip(0),
        pressure=np.where(np.isnan(pressure), -np.inf, pressure),
        tank_head=states.head.take(tanks, axis=1),
        tank_inflow=states.outflow.take(tanks, axis=1),
        flow=states.flow.astype(np.float32),
    )
