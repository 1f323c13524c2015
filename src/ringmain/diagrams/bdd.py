"""Binary decision diagrams (BDDs), and their zero-suppressed form (ZDDs), in one store of nodes.

A diagram is known by the index of its root. An inner node tests one component, and has a low and a
high child. The same nodes are read in two ways:

- A BDD says whether a system has failed. The low child holds if the component works, and the high
  child if it has failed. The terminals are `WORKS` and `FAILED`.
- A ZDD is a family of sets of components (Rauzy 1993). The low child has the sets without the
  component, and the high child the rest of each set with it. The terminals are `NO_SETS` and
  `ONLY_EMPTY_SET`.

Invariants: components rise along every path; no two nodes are equal, so equal diagrams have the
same root; and a node's index is higher than those of its children.

Each operation is recursive, and remembers its results. So it takes at most one step for each
combination of its operands' nodes. A diagram can still grow exponentially with the number of
components, which is why the steps are limited.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

WORKS = NO_SETS = 0
FAILED = ONLY_EMPTY_SET = 1
LAST_TERMINAL = 1  # every higher index is an inner node


class TooManySteps(Exception):
    """The operations on a store have passed its limit on steps."""


class Node(NamedTuple):
    """The component that a node tests, and the indices of its two children."""

    component: int
    low: int
    high: int


class NodeStore:
    """The nodes of some diagrams, and the operations that build them."""

    def __init__(self, component_count: int, most_steps: int) -> None:
        # The terminals count as testing a component past the last, so they sort below all others.
        self.nodes = [Node(component_count, WORKS, WORKS), Node(component_count, FAILED, FAILED)]
        self._index_of_node: dict[Node, int] = {}
        self._steps_left = most_steps
        self._if_then_else_results: dict[tuple[int, int, int], int] = {}
        self._minimal_sets_results: dict[int, int] = {}
        self._difference_results: dict[tuple[int, int], int] = {}

    def has_failed(self, component: int) -> int:
        """Return the BDD that says whether one component has failed."""
        return self._add_node(component, WORKS, FAILED)

    def at_least(self, count: int, parts: Sequence[int]) -> int:
        """Return the BDD that says whether at least `count` of the BDDs in `parts` have failed.

        It takes the parts one at a time, with at most `count` if-then-else operations for each.
        """
        # failed[j] says whether at least j of the parts so far have failed.
        failed = [FAILED] + [WORKS] * count
        # A part that tests only earlier components goes on top of the others, which is quick.
        last_first = sorted(parts, key=lambda part: -self.nodes[part].component)
        for taken, part in enumerate(last_first, start=1):
            remaining = len(parts) - taken
            most = min(taken, count)
            fewest = max(count - remaining, 1)  # with fewer, the rest could not make up the count
            for j in range(most, fewest - 1, -1):
                failed[j] = self._if_then_else(part, failed[j - 1], failed[j])
        return failed[count]

    def minimal_sets(self, bdd: int) -> int:
        """Return the ZDD of the minimal cut sets of a BDD.

        The system must be monotone: no failure of a component can make it work again.
        """
        if bdd <= LAST_TERMINAL:
            return bdd  # WORKS has no cut set, and FAILED only the empty one
        if bdd in self._minimal_sets_results:
            return self._minimal_sets_results[bdd]

        component, if_works, if_failed = self.nodes[bdd]
        sets_without = self.minimal_sets(if_works)
        # A set that is a cut without the component is not minimal with it. In a monotone system,
        # no other superset can arise, so a plain difference removes them all.
        sets_with = self._difference(self.minimal_sets(if_failed), sets_without)
        result = self._zdd_node(component, sets_without, sets_with)

        self._count_step()
        self._minimal_sets_results[bdd] = result
        return result

    def inner_nodes(self, root: int) -> list[int]:
        """Return the inner nodes of a diagram, each after its children."""
        reached = {root}
        for index in range(root, LAST_TERMINAL, -1):
            if index in reached:
                node = self.nodes[index]
                reached.add(node.low)
                reached.add(node.high)
        return sorted(reached - {WORKS, FAILED})

    def forget_results(self) -> None:
        """Free the memory of the operations' remembered results. The diagrams stay."""
        self._if_then_else_results.clear()
        self._minimal_sets_results.clear()
        self._difference_results.clear()

    def _if_then_else(self, test: int, then: int, otherwise: int) -> int:
        """Return the BDD that equals `then` where `test` has failed, and `otherwise` elsewhere."""
        if test == WORKS:
            return otherwise
        if test == FAILED or then == otherwise:
            return then
        operands = (test, then, otherwise)
        if operands in self._if_then_else_results:
            return self._if_then_else_results[operands]

        nodes = self.nodes
        component = min(nodes[test].component, nodes[then].component, nodes[otherwise].component)
        test_low, test_high = self._cofactors(test, component)
        then_low, then_high = self._cofactors(then, component)
        otherwise_low, otherwise_high = self._cofactors(otherwise, component)
        low = self._if_then_else(test_low, then_low, otherwise_low)
        high = self._if_then_else(test_high, then_high, otherwise_high)
        result = low if low == high else self._add_node(component, low, high)

        self._count_step()
        self._if_then_else_results[operands] = result
        return result

    def _cofactors(self, bdd: int, component: int) -> tuple[int, int]:
        """Return what a BDD becomes if a component works, and if it has failed.

        The BDD must test no earlier component.
        """
        node = self.nodes[bdd]
        if node.component == component:
            return node.low, node.high
        return bdd, bdd

    def _difference(self, sets: int, others: int) -> int:
        """Return the ZDD of those of the `sets` that are not among the `others`."""
        if sets in (NO_SETS, others):
            return NO_SETS
        if others == NO_SETS:
            return sets
        operands = (sets, others)
        if operands in self._difference_results:
            return self._difference_results[operands]

        node = self.nodes[sets]
        other = self.nodes[others]
        if node.component > other.component:  # none of the sets has the other's component
            result = self._difference(sets, other.low)
        elif node.component < other.component:  # none of the others has this component
            low = self._difference(node.low, others)
            result = self._zdd_node(node.component, low, node.high)
        else:
            low = self._difference(node.low, other.low)
            high = self._difference(node.high, other.high)
            result = self._zdd_node(node.component, low, high)

        self._count_step()
        self._difference_results[operands] = result
        return result

    def _zdd_node(self, component: int, low: int, high: int) -> int:
        """Return a ZDD with these children. A component that no set has gets no node."""
        if high == NO_SETS:
            return low
        return self._add_node(component, low, high)

    def _add_node(self, component: int, low: int, high: int) -> int:
        """Return the index of a node, which is added unless the store has it already."""
        node = Node(component, low, high)
        index = self._index_of_node.setdefault(node, len(self.nodes))
        if index == len(self.nodes):
            self.nodes.append(node)
        return index

    def _count_step(self) -> None:
        self._steps_left -= 1
        if self._steps_left < 0:
            raise TooManySteps
