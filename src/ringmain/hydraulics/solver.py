"""Ringmain's own hydraulic engine."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.core.errors import RingmainError
from ringmain.hydraulics.assembly import assemble, without_orders_to
from ringmain.hydraulics.records import Condition, Plant
from ringmain.hydraulics.simulation import APPROACH, REST, RUN, START, TRY, WALK, simulate
from ringmain.model.network import Network
from ringmain.model.physics import Physics
from ringmain.model.states import States
from ringmain.runtime.progress import reporter

_NO_LINKS = np.zeros(0, np.int64)


class Solver:
    """Runs the intact network to the snapshot, and solves every outage from that state. It is an `Engine`.

    Without a service pressure, it is demand-driven. It takes openings only if it is built for `bursts`.
    """

    threaded = travels_once = True

    def __init__(
        self,
        network: Network,
        physics: Physics,
        service_pressure: float | None,
        at: int,
        tolerance: float,
        bursts: bool = False,
    ) -> None:
        self._nodes, self._links, self._at = len(network.nodes), len(network.links), at
        self._plant, self._base = assemble(network, physics, service_pressure, tolerance, bursts)
        self._steps = max(
            1, min(64, 200_000 // self._nodes)
        )  # for one call, so that Ctrl-C acts soon
        self._idle: list[Condition] = []
        self._call(START, self._base, [], 0, 0, rows=0)
        now = 0
        with reporter().task(f"Simulating to {words.clock(at)}") as advance:
            while now < at:
                states, now = self._call(APPROACH, self._base, [], now, at, rows=self._steps)
                self._require(states)
                advance(now / at)
        self._require(self._call(REST, self._base, [], at, at, rows=3)[0])
        self._base.system.touched[:] = self._base.factors.changed[:] = 0

    def snapshots(
        self, outages: Sequence[Ints], *, flows: bool = False, openings: Floats | None = None
    ) -> States:
        try:
            condition = self._idle.pop()
        except IndexError:
            condition = copy.deepcopy(self._base)
        states = self._call(
            TRY,
            condition,
            outages,
            self._at,
            self._at,
            rows=len(outages),
            flows=flows,
            openings=openings,
        )[0]
        self._idle.append(condition)
        return states

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_idle": []}

    def walker(self) -> Callable[[Sequence[Ints]], States]:
        condition = copy.deepcopy(self._base)

        def walk(outages: Sequence[Ints]) -> States:
            states = self._call(WALK, condition, outages, self._at, self._at, rows=len(outages))[0]
            if len(lost := np.flatnonzero(~states.solved)):
                for values, again in zip(
                    states, self.snapshots([outages[row] for row in lost.tolist()]), strict=True
                ):
                    values[lost] = again
            return states

        return walk

    def history(self, outage: Ints, duration: int, *, stuck: bool = False) -> Iterator[States]:
        condition, now, end = copy.deepcopy(self._base), self._at, self._at + duration
        plant, outage = (
            (without_orders_to(self._plant, outage), _NO_LINKS) if stuck else (self._plant, outage)
        )
        while True:
            states, now = self._call(
                RUN, condition, [outage], now, end, rows=self._steps, plant=plant
            )
            yield states
            if states.time[-1] == end or not states.solved[-1]:
                return
            outage = _NO_LINKS

    def _call(
        self, job: int, condition: Condition, outages: Sequence[Ints], now: int, end: int, *, rows: int,
        flows: bool = False, plant: Plant | None = None, openings: Floats | None = None,
    ) -> tuple[States, int]:  # fmt: skip
        states = States.empty(rows, self._nodes, self._links * flows)
        first, links = np.cumsum([0, *map(len, outages)]), np.concatenate([_NO_LINKS, *outages])
        openings = np.zeros((0, 0)) if openings is None else openings
        rows, now = simulate(
            job,
            plant or self._plant,
            condition,
            self._base,
            first,
            links,
            now,
            end,
            openings,
            states,
        )
        return states.first(rows), now

    def _require(self, states: States) -> None:
        if not states.solved[-1]:
            raise RingmainError(
                f"The intact network has no steady state that could be found at {words.clock(states.time[-1])}. "
                "Look for pressure controls that undo each other, or try --engine epanet."
            )
