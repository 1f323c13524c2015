"""What a hydraulic engine is asked, and what it answers."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ringmain.core.arrays import Bools, Floats, Ints


class States(NamedTuple):
    """Hydraulic states, one to a row. A row that is not `solved` holds nothing of use."""

    solved: Bools
    time: Ints
    head: Floats  # NaN where the node is cut off
    outflow: Floats  # delivered at a junction, without emitters and leakage; net inflow of a tank or reservoir
    flow: Floats  # has no columns unless flows were asked for

    @classmethod
    def empty(cls, rows: int, nodes: int, links: int) -> States:
        values = (np.empty((rows, columns)) for columns in (nodes, nodes, links))
        return cls(np.zeros(rows, bool), np.zeros(rows, np.int64), *values)

    def first(self, rows: int) -> States:
        return States._make(values[:rows] for values in self)


class Engine(Protocol):
    """A pressure-driven solver, set to a network at the snapshot. An outage is the links that it closes."""

    threaded: bool  # whether threads can call it at once

    def snapshots(
        self, outages: Sequence[Ints], *, flows: bool = False, openings: Floats | None = None
    ) -> States:
        """The state just after each outage begins.

        `openings` hold, by outage and node, the flow that damage lets out of a junction at one metre of pressure.
        """

    def walker(self) -> Callable[[Sequence[Ints]], States]:
        """A function like `snapshots`, for one thread, which is faster if each outage is like the one before."""

    def history(self, outage: Ints, duration: int, *, stuck: bool = False) -> Iterator[States]:
        """Every time step of one outage, up to and including its end or the first that is not solved.

        Links that are `stuck` do not close, but stay as they are at the snapshot.
        """
