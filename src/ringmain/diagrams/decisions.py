"""A block diagram as a binary decision diagram, which gives exact probabilities and the minimal cut sets.

Node 0 stands for "works" and node 1 for "has failed". The same store holds families of sets, as zero-suppressed
diagrams (Rauzy 1993), in which 0 is the empty family and 1 holds only the empty set.
"""

from __future__ import annotations

import heapq
import sys
from collections.abc import Container, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.core.errors import InputError
from ringmain.model.block_diagram import Structure

MOST_STEPS = 3_000_000
_NUDGE = 1e-40  # seconds: the imaginary part that carries the derivative by the failure rates


class Solution(NamedTuple):
    unavailability: float
    frequency: float  # failures a second
    birnbaum: Floats
    birnbaum_of_frequency: Floats


class Decisions:
    def __init__(self, structure: Structure) -> None:
        self._file, self._size = structure.file.name, len(structure.components)
        self._nodes = [
            (self._size, 0, 0),
            (self._size, 1, 1),
        ]  # component, and the nodes if it works and if not
        self._known: dict[tuple[int, int, int], int] = {}
        self._results: dict[
            tuple[int, ...], int
        ] = {}  # of the three operations, which take 3, 1 and 2 nodes
        with _deep_calls(3 * self._size):
            failed: list[int] = []
            for block in structure.blocks:
                parts = [
                    failed[part] if part >= 0 else self._node(~part, 0, 1) for part in block.parts
                ]
                failed.append(self._at_least(len(parts) - block.needed + 1, parts))
            self._top, self._sets = failed[-1], self._minimal(failed[-1])
        self._results.clear()

    def solve(self, failure: Floats, rates: Floats) -> Solution:
        value, slope = self.unavailability(failure + 1j * _NUDGE * rates * (1 - failure))
        return Solution(
            max(value.real, 0.0),
            value.imag / _NUDGE,
            np.maximum(slope.real, 0),
            slope.imag / _NUDGE,
        )

    def unavailability(self, failure: Floats) -> tuple[complex, Floats]:
        """The exact probability of failure, and its derivative by each component's. These may be complex."""
        chance, below = failure.tolist(), self._below(self._top)
        value, reach, slope = (
            {0: 0.0, 1: 1.0},
            dict.fromkeys([0, 1, *below], 0.0),
            [0.0] * self._size,
        )
        for node in below:
            k, works, fails = self._nodes[node]
            value[node] = (1 - chance[k]) * value[works] + chance[k] * value[fails]
        reach[self._top] = 1.0
        for node in reversed(below):
            k, works, fails = self._nodes[node]
            slope[k] += reach[node] * (value[fails] - value[works])
            reach[works] += reach[node] * (1 - chance[k])
            reach[fails] += reach[node] * chance[k]
        return value[self._top], np.array(slope)

    def is_down(self, failed: Container[int]) -> bool:
        node = self._top
        while node > 1:
            component, works, fails = self._nodes[node]
            node = fails if component in failed else works
        return bool(node)

    def count_cut_sets(self) -> int:
        count = {0: 0, 1: 1}
        for node in self._below(self._sets):
            count[node] = count[self._nodes[node][1]] + count[self._nodes[node][2]]
        return count[self._sets]

    def cut_sets(self, failure: Floats) -> Iterator[tuple[int, ...]]:
        """Every minimal cut set, the most probable first."""
        cost, least = (-np.log(np.maximum(failure, 1e-300))).tolist(), {0: np.inf, 1: 0.0}
        for node in self._below(self._sets):
            k, absent, present = self._nodes[node]
            least[node] = min(least[absent], cost[k] + least[present])
        waiting: list[tuple[float, tuple[int, ...], int]] = [(least[self._sets], (), self._sets)]
        while waiting:
            total, members, node = heapq.heappop(waiting)
            while node > 1:  # follow the best branch, and put the other by
                k, absent, present = self._nodes[node]
                branches = [
                    (least[absent], members, absent),
                    (cost[k] + least[present], (*members, k), present),
                ]
                best, other = sorted(branches, key=lambda branch: branch[0])
                if other[2]:
                    heapq.heappush(waiting, (total + other[0] - best[0], *other[1:]))
                _, members, node = best
            yield members

    def _below(self, top: int) -> list[int]:
        """The inner nodes under `top`, each after its own."""
        wanted = {top}
        for node in range(top, 1, -1):
            if node in wanted:
                wanted.update(self._nodes[node][1:])
        return sorted(wanted - {0, 1})

    def _node(self, component: int, works: int, fails: int) -> int:
        node = self._known.setdefault((component, works, fails), len(self._nodes))
        if node == len(self._nodes):
            self._nodes.append((component, works, fails))
        return node

    def _at_least(self, count: int, parts: Sequence[int]) -> int:
        """`reached[j]` says that j of the parts so far have failed. Taking the last first keeps merges short."""
        reached = [1] + [0] * count
        for done, part in enumerate(sorted(parts, key=lambda part: -self._nodes[part][0]), start=1):
            for j in range(min(done, count), max(count - (len(parts) - done), 1) - 1, -1):
                reached[j] = self._merged(part, reached[j - 1], reached[j])
        return reached[count]

    def _merged(self, test: int, then: int, otherwise: int) -> int:
        """If-then-else."""
        if test <= 1 or then == otherwise:
            return then if test else otherwise
        if (key := (test, then, otherwise)) not in self._results:
            first = min(self._nodes[node][0] for node in key)
            a, b, c = (
                self._nodes[node] if self._nodes[node][0] == first else (first, node, node)
                for node in key
            )
            works, fails = self._merged(a[1], b[1], c[1]), self._merged(a[2], b[2], c[2])
            self._remember(key, works if works == fails else self._node(first, works, fails))
        return self._results[key]

    def _minimal(self, node: int) -> int:
        if node <= 1:
            return node
        if (node,) not in self._results:
            component, works, fails = self._nodes[node]
            absent = self._minimal(works)
            self._remember(
                (node,),
                self._family(component, absent, self._without(self._minimal(fails), absent)),
            )
        return self._results[node,]

    def _without(self, sets: int, others: int) -> int:
        """The sets that are not among the others. In a monotone structure, no other superset can arise."""
        if not (sets and others) or sets == others:
            return 0 if sets == others else sets
        if (sets, others) not in self._results:
            (mine, absent, present), (theirs, their_absent, their_present) = (
                self._nodes[sets],
                self._nodes[others],
            )
            if mine > theirs:
                found = self._without(sets, their_absent)
            elif mine < theirs:
                found = self._family(mine, self._without(absent, others), present)
            else:
                found = self._family(
                    mine, self._without(absent, their_absent), self._without(present, their_present)
                )
            self._remember((sets, others), found)
        return self._results[sets, others]

    def _remember(self, operands: tuple[int, ...], result: int) -> None:
        self._results[operands] = result
        if len(self._results) > MOST_STEPS:
            raise InputError(
                f"{self._file}: the diagram is too tangled to solve within the limit of {MOST_STEPS:,} steps. "
                "Repeat fewer components, or list those that belong together side by side."
            )

    def _family(self, component: int, absent: int, present: int) -> int:
        return self._node(component, absent, present) if present else absent


@contextmanager
def _deep_calls(depth: int) -> Iterator[None]:
    """Safe for plain Python calls, which take no C stack. `functools.cache` would."""
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(usual + depth)
    try:
        yield
    finally:
        sys.setrecursionlimit(usual)
