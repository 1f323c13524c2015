"""Solves a block diagram exactly, by its binary decision diagram (BDD).

The BDD gives probabilities, and a zero-suppressed diagram (ZDD) made from it gives the minimal cut
sets (Rauzy 1993). `bdd` builds both. Components fail independently of each other.
"""

from __future__ import annotations

import heapq
import math
import sys
from collections.abc import Container, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.core.errors import InputError
from ringmain.diagrams.bdd import (
    FAILED,
    LAST_TERMINAL,
    NO_SETS,
    ONLY_EMPTY_SET,
    WORKS,
    NodeStore,
    TooManySteps,
)
from ringmain.model.block_diagram import Structure

MOST_STEPS = 3_000_000
_COMPLEX_STEP = 1e-40  # seconds
_LEAST_PROBABILITY = 1e-300  # keeps the logarithm finite for a component that never fails


class Solution(NamedTuple):
    """The exact figures of a diagram, and each component's Birnbaum importance for them."""

    unavailability: float
    frequency: float  # failures a second
    birnbaum: Floats
    birnbaum_of_frequency: Floats


class ExactSolver:
    """The decision diagrams of one structure. They are built once, and serve for any failure data.

    Raises `InputError` if building takes more than `MOST_STEPS` steps. In the methods, `failure`
    holds the probability that each component has failed.
    """

    def __init__(self, structure: Structure) -> None:
        self._component_count = len(structure.components)
        self._store = NodeStore(self._component_count, MOST_STEPS)
        try:
            with _deeper_recursion(3 * self._component_count):
                self._bdd = self._build_bdd(structure)
                self._cut_sets = self._store.minimal_sets(self._bdd)
        except TooManySteps:
            raise InputError(
                f"{structure.file.name}: the diagram is too tangled to solve within the limit of "
                f"{MOST_STEPS:,} steps. Repeat fewer components, or list those that belong "
                "together side by side."
            ) from None
        self._store.forget_results()

    def _build_bdd(self, structure: Structure) -> int:
        """Return the BDD of the top block. A block's parts come before it, and are built first."""
        block_bdds: list[int] = []
        for block in structure.blocks:
            part_bdds = []
            for part in block.parts:
                if part >= 0:
                    part_bdds.append(block_bdds[part])
                else:
                    part_bdds.append(self._store.has_failed(component=~part))
            failures_to_fail = len(block.parts) - block.needed + 1
            block_bdds.append(self._store.at_least(failures_to_fail, part_bdds))
        return block_bdds[-1]

    def solve(self, failure: Floats, rates: Floats) -> Solution:
        """Return the exact figures, for components that fail at `rates` while they work.

        The system's failure frequency is the derivative of its unavailability in the direction of
        the components' own frequencies, `rates * (1 - failure)`. A tiny imaginary step in that
        direction gives it, free of cancellation: this is complex-step differentiation.
        """
        stepped = failure + 1j * _COMPLEX_STEP * rates * (1 - failure)
        unavailability, birnbaum = self.unavailability(stepped)
        return Solution(
            unavailability=max(unavailability.real, 0.0),
            frequency=unavailability.imag / _COMPLEX_STEP,
            birnbaum=np.maximum(birnbaum.real, 0),
            birnbaum_of_frequency=birnbaum.imag / _COMPLEX_STEP,
        )

    def unavailability(self, failure: Floats) -> tuple[complex, Floats]:
        """Return the exact probability of failure, and its derivative by each component's.

        The probabilities may be complex. It takes one pass up the BDD and one down.
        """
        nodes = self._store.nodes
        inner_nodes = self._store.inner_nodes(self._bdd)
        chance = failure.tolist()

        # The probability that the system has failed, once a node is reached
        failed_from = {WORKS: 0.0, FAILED: 1.0}
        for node in inner_nodes:
            component, low, high = nodes[node]
            fails = chance[component]
            failed_from[node] = (1 - fails) * failed_from[low] + fails * failed_from[high]

        # The probability that the path from the root reaches a node
        reached = dict.fromkeys(failed_from, 0.0)
        reached[self._bdd] = 1.0
        derivative = [0.0] * self._component_count
        for node in reversed(inner_nodes):
            component, low, high = nodes[node]
            fails = chance[component]
            derivative[component] += reached[node] * (failed_from[high] - failed_from[low])
            reached[low] += reached[node] * (1 - fails)
            reached[high] += reached[node] * fails
        return failed_from[self._bdd], np.array(derivative)

    def is_down(self, failed: Container[int]) -> bool:
        """Return whether the system has failed when just these components have."""
        node = self._bdd
        while node > LAST_TERMINAL:
            component, low, high = self._store.nodes[node]
            node = high if component in failed else low
        return node == FAILED

    def count_cut_sets(self) -> int:
        """Return the number of minimal cut sets, without listing them."""
        count = {NO_SETS: 0, ONLY_EMPTY_SET: 1}
        for node in self._store.inner_nodes(self._cut_sets):
            _, low, high = self._store.nodes[node]
            count[node] = count[low] + count[high]
        return count[self._cut_sets]

    def cut_sets(self, failure: Floats) -> Iterator[tuple[int, ...]]:
        """Yield the components of every minimal cut set, the most probable set first.

        A set is a path through the ZDD, whose cost is minus the logarithm of its probability. The
        paths are found by best-first search, with the least cost below each node known beforehand.
        So each set takes one walk down, with a push to a heap for each branch that is not taken.
        """
        nodes = self._store.nodes
        cost = (-np.log(np.maximum(failure, _LEAST_PROBABILITY))).tolist()
        least_cost = {NO_SETS: math.inf, ONLY_EMPTY_SET: 0.0}
        for node in self._store.inner_nodes(self._cut_sets):
            component, low, high = nodes[node]
            least_cost[node] = min(least_cost[low], cost[component] + least_cost[high])

        # Unfinished paths: the least cost at which each can end, its members, and its next node
        heap: list[tuple[float, tuple[int, ...], int]] = []
        heap.append((least_cost[self._cut_sets], (), self._cut_sets))
        while heap:
            path_cost, members, node = heapq.heappop(heap)
            while node > LAST_TERMINAL:  # follow the cheaper branch, and keep the other for later
                component, low, high = nodes[node]
                cost_without = least_cost[low]
                cost_with = cost[component] + least_cost[high]
                extended = (*members, component)
                if cost_with < cost_without:
                    if low != NO_SETS:  # in a ZDD, only a low branch can be empty
                        heapq.heappush(heap, (path_cost + cost_without - cost_with, members, low))
                    members = extended
                    node = high
                else:
                    heapq.heappush(heap, (path_cost + cost_with - cost_without, extended, high))
                    node = low
            yield members


@contextmanager
def _deeper_recursion(extra_depth: int) -> Iterator[None]:
    """Raise Python's limit on recursion for a while.

    That is safe for plain Python calls, which take no C stack. Calls through `functools.cache`
    would take some, so `NodeStore` remembers its results by itself.
    """
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(usual + extra_depth)
    try:
        yield
    finally:
        sys.setrecursionlimit(usual)
