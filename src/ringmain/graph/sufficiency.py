"""Wagner's probability of sufficient supply: that some flow within the capacities meets every demand."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.graph.flows import STEPS, Flows, Pipework, meet_demands, try_states
from ringmain.graph.state_space import Descent, Found, descend
from ringmain.graph.supply import SupplyGraph
from ringmain.runtime.parallel import parallel_map
from ringmain.runtime.progress import reporter

_SLACK = 1e-10  # of the total demand, so that a capacity that equals a demand suffices
_SLICE = 5_000_000  # steps between two chances for Ctrl-C
_MOST_LEVELS = 64
_FEW, _MOST_BOXES = (
    48,
    100_000,
)  # up to these candidates, try for the exact value, and to list the minimal states


class Bounds(NamedTuple):
    lower: float
    upper: float
    exact: bool
    limiting: Floats  # by link: the probability of the failures that were traced to its being full
    minimal_states: Bools | None  # by state and component: whether it has failed


class Capacities:
    """A network with capacities. Components are the links, then the nodes.

    `inflow` limits what each source can give. `backwards` is the capacity from end to start, if that differs.
    Every node with demand must have a path to a source.
    """

    def __init__(
        self,
        graph: SupplyGraph,
        capacity: Floats,
        inflow: Floats,
        backwards: Floats | None = None,
        workers: int | None = 1,
    ) -> None:
        self._workers = workers
        self._links, root, sources = (
            len(graph.start),
            len(graph.source),
            np.flatnonzero(graph.source),
        )
        start, end = (
            np.append(graph.start, np.full(len(sources), root)),
            np.append(graph.end, sources),
        )
        forth = np.append(capacity, inflow[sources])
        back = np.append(
            np.where(graph.one_way, 0, capacity if backwards is None else backwards),
            np.zeros(len(sources)),
        )
        tail, head = np.column_stack([start, end]).ravel(), np.column_stack([end, start]).ravel()
        arriving = np.argsort(head, kind="stable")
        first = np.searchsorted(head[arriving], np.arange(root + 2))
        self._demand = np.append(graph.demand, 0.0)
        self._pipes = Pipework(
            first, arriving, tail, np.column_stack([forth, back]).ravel(),
            first_edge=np.append(np.arange(self._links), self._links + first[:-1]),
            edges=np.append(np.arange(self._links), arriving // 2), links=self._links,
            slack=_SLACK * float(graph.demand.sum()),
        )  # fmt: skip
        self._flows, limiting = self._new_flows(_MOST_LEVELS), np.zeros(len(start))
        self.failure = np.append(graph.link_failure, graph.node_failure)
        self.shortfall = meet_demands(self._pipes, self._flows, self._demand, limiting)
        self.bottleneck = np.where(
            limiting[: self._links] > 0, capacity, 0.0
        )  # the flow in each of its links
        self.fatal, self._limiting = np.ones(len(self.failure), bool), np.zeros(len(start))
        if not self.shortfall:
            self.fatal = ~self.suffices(list(np.arange(len(self.failure))[:, None]))
            fatal = np.flatnonzero(self.fatal)
            first_to_fail = (
                self.failure[fatal] * np.cumprod(np.append(1, 1 - self.failure[fatal]))[:-1]
            )
            try_states(
                self._pipes,
                self._flows,
                np.arange(len(fatal) + 1),
                fatal,
                first_to_fail,
                self._limiting,
            )
        self.candidates = np.flatnonzero(~self.fatal & (self.failure > 0))
        self.candidates = self.candidates[np.argsort(-self.failure[self.candidates], kind="stable")]
        self.none_fatal = 0.0 if self.shortfall else float(np.prod(1 - self.failure[self.fatal]))

    def _new_flows(self, levels: int) -> Flows:
        edges, vertices = len(self._pipes.tail) // 2, len(self._demand)
        seen, onward, queue = np.zeros((3, vertices), np.int64)
        return Flows(
            np.zeros(edges), np.zeros(edges, np.int64), seen, onward, queue,
            np.empty(levels * edges, np.int64), np.empty(levels * edges), np.zeros(edges, np.int64),
            np.zeros(4, np.int64),
        )  # fmt: skip

    def _intact_flows(self) -> Flows:
        """A copy to work on."""
        flows = self._new_flows(_MOST_LEVELS)
        flows.flow[:] = self._flows.flow
        return flows

    def suffices(self, states: Sequence[Ints]) -> Bools:
        """For each set of failed components, whether every demand can still be met. The intact network must do."""

        def tried(some: Sequence[Ints]) -> Bools:
            flows = self._intact_flows()
            first, failed = np.cumsum([0, *map(len, some)]), np.concatenate(some)
            return try_states(
                self._pipes, flows, first, failed, np.zeros(len(some)), np.zeros(len(flows.flow))
            )

        batches = [states[first : first + 1000] for first in range(0, len(states), 1000)]
        found = parallel_map(tried, batches, workers=self._workers, label="Trying states")
        return np.concatenate([np.zeros(0, bool), *found])

    def shortfall_without(self, component: int) -> float:
        """The demand that no flow can meet with a component out."""
        pipes, flows = self._pipes, self._new_flows(1)
        flows.down[pipes.edges[pipes.first_edge[component] : pipes.first_edge[component + 1]]] = 1
        return meet_demands(pipes, flows, self._demand, np.zeros(len(flows.flow)))

    def bounds(self, tolerance: float, budget: int) -> Bounds:
        """Decompose ever smaller boxes, until the bounds lie within `tolerance` or `budget` steps are spent."""
        size, limiting = len(self.candidates), np.zeros(len(self._limiting))
        if self.shortfall:
            return Bounds(
                0.0, 0.0, True, limiting[: self._links], np.zeros((0, len(self.failure)), bool)
            )
        feasible, infeasible = np.zeros((2, size + 1))
        threshold = (
            0.0 if size <= _FEW or not tolerance else float(self.failure[self.candidates[0]]) / 10
        )
        allowed, exact, minimal = budget, False, None
        with reporter().task("Decomposing the states") as advance:
            while True:
                gamble = not threshold and tolerance > 0
                found, spent, finished = self._pass(
                    threshold, max(budget // 8 if gamble else budget, size + 2)
                )
                # Each pass refines the one before, so one that was cut short still adds what it has.
                feasible, infeasible = (
                    np.maximum(feasible, found.feasible),
                    np.maximum(infeasible, found.infeasible),
                )
                limiting, budget = np.maximum(limiting, found.limiting), budget - spent
                advance(min(1 - budget / max(allowed, 1), 1))
                if exact := finished and not found.largest_skipped[0]:
                    minimal = self._minimal(found)
                gap = self.none_fatal * (1 - feasible.sum() - infeasible.sum())
                if (
                    exact
                    or budget <= 0
                    or gap <= tolerance > 0
                    or (finished and not threshold > 1e-30)
                ):
                    break
                threshold = (
                    float(
                        found.largest_skipped[0] if threshold else self.failure[self.candidates[0]]
                    )
                    / 10
                )
        lower = self.none_fatal * float(feasible.sum())
        rounding = 0.0 if exact else 1e-13 + 4e-16 * len(self.failure)
        upper = (
            lower if exact else min(self.none_fatal * (1 - float(infeasible.sum())) + rounding, 1.0)
        )
        limiting = (self._limiting + self.none_fatal * limiting)[: self._links]
        return Bounds(max(lower - rounding, 0.0), upper, bool(exact), limiting, minimal)

    def _pass(self, threshold: float, allowance: int) -> tuple[Found, int, bool]:
        size, flows = len(self.candidates), self._intact_flows()
        cursor, logged = np.zeros((2, _MOST_LEVELS), np.int64)
        descent = Descent(
            self.candidates, self.failure[self.candidates], np.zeros(size, np.int64), cursor, np.ones(_MOST_LEVELS),
            logged,
        )  # fmt: skip
        working = np.zeros((_MOST_BOXES if size <= _FEW else 0, size), bool)
        found = Found(
            np.zeros(size + 1),
            np.zeros(size + 1),
            np.zeros(len(flows.flow)),
            working,
            np.zeros(1, np.int64),
            np.zeros(1),
        )
        level = 1
        while level and (spent := int(flows.counters[STEPS])) < allowance:
            level = descend(
                self._pipes, flows, descent, found, level, threshold, min(spent + _SLICE, allowance)
            )
        return found, int(flows.counters[STEPS]), not level

    def _minimal(self, found: Found) -> Bools | None:
        """A minimal feasible state is the least state of its box, and no further failure spares it."""
        if found.boxes[0] > len(found.working):
            return None
        working = found.working[: found.boxes[0]]
        for k, candidate in enumerate(self.candidates):
            holds = np.flatnonzero(working[:, k])
            spared = self.suffices(
                [np.append(self.candidates[~working[row]], candidate) for row in holds]
            )
            working = np.delete(working, holds[spared], axis=0)
        failed = np.zeros((len(working), len(self.failure)), bool)
        failed[:, self.candidates] = ~working
        return failed
