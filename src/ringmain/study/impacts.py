"""When a node counts as affected by an outage, and what the map shows of each outage."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import depth_first_order

from ringmain.core.arrays import Bools, Ints
from ringmain.model.network import Network
from ringmain.results.content import Impacts

# A kernel takes these as arguments. Its cache would not notice a change in another package.
NOTICEABLE = 0.01
"""The share of its demand that a node must lose to count as affected."""

NOISE = 1e-4
"""A smaller share is within the solver's tolerance."""


def marked_links(table: str, links: list[Ints]) -> Impacts:
    """Let the map mark the links of each row of a table, and no nodes."""
    nothing = np.zeros(0, np.int64)
    counts = [len(of_row) for of_row in links]
    return Impacts(
        table=table,
        nodes=nothing,
        first_run=np.zeros(len(links) + 1, np.int64),
        runs=nothing.reshape(0, 3),
        first_link=np.cumsum([0, *counts]),
        links=np.concatenate([nothing, *links]),
    )


def depth_first_node_order(network: Network, is_customer: Bools) -> Ints:
    """Order the nodes, customers first, so that those of one outage form a few long runs.

    A depth-first search from the sources keeps each branch of the network together.
    """
    size = len(network.nodes)
    links = network.links
    # Tanks and reservoirs come after the junctions, so the last node of a part is its fixed head.
    from_the_end = np.unique(network.parts()[::-1], return_index=True)[1]
    roots = size - 1 - from_the_end
    super_root = size
    start = np.append(links.start, np.full(len(roots), super_root))
    end = np.append(links.end, roots)
    graph = coo_array((np.ones(len(start)), (start, end)), shape=(size + 1, size + 1))
    visited = depth_first_order(graph, super_root, directed=False, return_predecessors=False)
    order = visited[1:].astype(np.int64)
    return np.concatenate([order[is_customer[order]], order[~is_customer[order]]])
