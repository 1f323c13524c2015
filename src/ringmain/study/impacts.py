"""Helps to say which links an outage closes, and which nodes it affects."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import depth_first_order

from ringmain.core.arrays import Bools, Ints
from ringmain.model.network import Network
from ringmain.results.content import Impacts


def grouped(labels: Ints, values: Ints, size: int) -> list[Ints]:
    """The values that have each label."""
    order = np.argsort(labels, kind="stable")
    values, bounds = values[order], np.searchsorted(labels[order], np.arange(size + 1)).tolist()
    return [values[first:last] for first, last in pairwise(bounds)]


def links_at(network: Network) -> list[Ints]:
    links = network.links
    return grouped(
        np.concatenate([links.start, links.end]),
        np.tile(np.arange(len(links)), 2),
        len(network.nodes),
    )


def closed_by(network: Network, components: Ints) -> list[Ints]:
    """The links that the failure of each component closes. A node closes all of its own."""
    every = [*np.arange(len(network.links))[:, None], *links_at(network)]
    return [every[k] for k in components.tolist()]


class Closures:
    """Turns failed components into closed links, for many scenarios at once."""

    def __init__(self, network: Network) -> None:
        links, own = network.links, np.arange(len(network.links))
        components = np.concatenate([own, len(own) + links.start, len(own) + links.end])
        self._closes = csr_array(
            (np.ones(3 * len(own)), (components, np.tile(own, 3))), (len(network.ids), len(own))
        )

    def of(self, scenario: Ints, component: Ints, scenarios: int) -> list[Ints]:
        shape = scenarios, self._closes.shape[0]
        return self.of_rows(csr_array((np.ones(len(scenario)), (scenario, component)), shape))

    def of_rows(self, failed: csr_array) -> list[Ints]:
        closed = failed @ self._closes
        closed.sort_indices()
        return np.split(closed.indices.astype(np.int64), closed.indptr[1:])[:-1]


def marking(table: str, links: list[Ints]) -> Impacts:
    """Lets the map mark the links of each row, and no nodes."""
    none = np.zeros(0, np.int64)
    runs = np.zeros(len(links) + 1, np.int64), none.reshape(0, 3)
    return Impacts(
        table, none, *runs, np.cumsum([0, *map(len, links)]), np.concatenate([none, *links])
    )


def neighbourly_order(network: Network, customer: Bools) -> Ints:
    """The nodes, customers first, in an order that turns those whom an outage affects into a few long runs."""
    size, links = len(network.nodes), network.links
    roots = np.unique(network.parts()[::-1], return_index=True)[
        1
    ]  # the last node of a part is its fixed head
    start, end = (
        np.append(links.start, np.full(len(roots), size)),
        np.append(links.end, size - 1 - roots),
    )
    graph = coo_array((np.ones(len(start)), (start, end)), shape=(size + 1, size + 1))
    order = depth_first_order(graph, size, directed=False, return_predecessors=False)[1:].astype(
        np.int64
    )
    return np.concatenate([order[customer[order]], order[~customer[order]]])
