"""The graph on which connectivity is judged, and what the engines say about it."""

from __future__ import annotations

from typing import Literal, NamedTuple

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.runtime.draws import keys_of


class SupplyGraph(NamedTuple):
    """Nodes and links that fail independently. A failed node neither supplies nor passes water."""

    start: Ints
    end: Ints
    one_way: Bools  # links that carry water from start to end only
    link_failure: Floats
    source: Bools
    node_failure: Floats
    demand: Floats  # not negative
    keys: Ints | None = (
        None  # of the links and then the nodes, for their random numbers; by default their positions
    )

    def random_keys(self) -> Ints:
        return (
            keys_of("", map(str, range(len(self.start) + len(self.source))))
            if self.keys is None
            else self.keys
        )


class Frequencies(NamedTuple):
    """Interruptions a second, each with a rigorous bound. Components are the links, then the nodes."""

    total: float  # weighted by demand (STOP-IT Eq. 19)
    by_node: Floats
    error: float  # for a demand of 1
    importance: (
        Floats  # `total` with the component held failed, less `total` with it held working (Eq. 11)
    )
    importance_error: Floats


class Reachability(NamedTuple):
    """Failure probabilities, kept as such since `1 - R` would lose their digits.

    Each `_error` is a rigorous bound where the method is `bounded`, the reach of a 95 % interval where it
    is `sampled`, and 0 where it is `exact`. Connectivity asks that every node but the sources be supplied.
    """

    method: Literal["exact", "bounded", "sampled"]
    connectivity: float
    disconnection: float
    connectivity_error: float
    unserved: float  # expected demand without a path to a source
    unserved_error: float
    unreachability: Floats
    unreachability_error: Floats
    importance: Floats  # Birnbaum: `unserved` with the link failed, less `unserved` with it working
    importance_error: Floats
    node_importance: Floats | None = (
        None  # 0 for a node that the plan does not let fail; None if sampled
    )
    node_importance_error: Floats | None = None
    frequencies: Frequencies | None = None
