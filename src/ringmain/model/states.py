"""The interface of a hydraulic engine, and the states that it returns."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ringmain.core.arrays import Bools, Floats, Ints


class States(NamedTuple):
    """Hydraulic states, one to a row. A row that is not `solved` holds nothing of use."""

    solved: Bools
    time: Ints  # seconds since the start of the simulation
    head: Floats  # by node; NaN where the node is cut off
    # By node: what a junction delivers, without emitters and leakage, or the net inflow of a tank
    # or reservoir.
    outflow: Floats
    flow: Floats  # by link; has no columns unless flows were asked for

    @classmethod
    def empty(cls, rows: int, nodes: int, links: int) -> States:
        """Allocate unsolved states for an engine to fill. With `links=0` they hold no flows."""
        return cls(
            solved=np.zeros(rows, bool),
            time=np.zeros(rows, np.int64),
            head=np.empty((rows, nodes)),
            outflow=np.empty((rows, nodes)),
            flow=np.empty((rows, links)),
        )

    def first(self, rows: int) -> States:
        """Return a view of the first `rows` states."""
        return States._make(values[:rows] for values in self)


class Breaches(NamedTuple):
    """Where the intact network does what no real one can. It is left to do so when damaged too."""

    suction: Ints  # the junctions whose pressure falls under that of vapour
    emitters: Ints  # the junctions whose emitters draw water in
    breakers: Ints  # the pressure-breaker valves that add head


class Engine(Protocol):
    """A pressure-driven solver, set to a network at the time of the snapshot.

    An outage is given as the indices of the links that it closes.
    """

    threaded: bool  # whether several threads can call it at once

    def snapshots(
        self, outages: Sequence[Ints], *, flows: bool = False, openings: Floats | None = None
    ) -> States:
        """Return the state just after each outage begins.

        `openings` hold, by outage and node, the flow that damage lets out of a junction at one
        metre of pressure.
        """

    def walker(self) -> Callable[[Sequence[Ints]], States]:
        """Return a function like `snapshots`, for use by one thread.

        It is faster than `snapshots` if each outage is like the one before.
        """

    def history(self, outage: Ints, duration: int, *, stuck: bool = False) -> Iterator[States]:
        """Yield every time step of one outage, in batches.

        The last step is the outage's end, or the first step that is not solved. Links that are
        `stuck` do not close, but stay as they are at the snapshot.
        """

    def breaches(self, duration: int = 0) -> Breaches:
        """Find where the intact network breaks a physical limit, within `duration` seconds."""
