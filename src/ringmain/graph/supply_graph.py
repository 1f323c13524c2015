"""The graph on which connectivity is judged, and the records of what is found about it."""

from __future__ import annotations

from typing import Literal, NamedTuple

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.runtime.draws import keys_of


class SupplyGraph(NamedTuple):
    """Nodes and links that fail independently. A failed node neither supplies nor passes water."""

    # By link:
    start: Ints
    end: Ints
    one_way: Bools  # the link carries water from start to end only
    link_failure: Floats  # probability
    # By node:
    source: Bools
    node_failure: Floats  # probability
    demand: Floats  # not negative
    # By component, which is the links and then the nodes:
    keys: Ints | None = None  # see `random_keys`

    def random_keys(self) -> Ints:
        """Return the key of each component's random numbers; by default made from its position."""
        if self.keys is not None:
            return self.keys
        components = len(self.start) + len(self.source)
        return keys_of("", map(str, range(components)))


class Frequencies(NamedTuple):
    """Interruptions of supply per second, with rigorous bounds on their errors."""

    total: float  # weighted by demand (STOP-IT Eq. 19)
    by_node: Floats
    error: float  # for a demand of 1
    # By component: `total` with it held failed, less `total` with it held working (Eq. 11).
    importance: Floats
    importance_error: Floats


class Reachability(NamedTuple):
    """The probabilities that nodes have no path to a source, and the importance of components.

    Probabilities of failure are kept as such, since `1 - reliability` would lose their digits.
    Each `_error` is a rigorous bound where the method is `bounded`, the longer side of a 95 %
    interval where it is `sampled`, and 0 where it is `exact`.
    """

    method: Literal["exact", "bounded", "sampled"]
    connectivity: float  # the probability that every node but the sources is supplied
    disconnection: float  # its complement
    connectivity_error: float
    unserved: float  # the expected demand without a path to a source
    unserved_error: float
    # By node:
    unreachability: Floats
    unreachability_error: Floats
    # By link, Birnbaum's measure: `unserved` with the link failed, less `unserved` with it working.
    importance: Floats
    importance_error: Floats
    # The same by node. It is 0 for a node that neither fails nor is watched, and None if sampled.
    node_importance: Floats | None = None
    node_importance_error: Floats | None = None
    frequencies: Frequencies | None = None
