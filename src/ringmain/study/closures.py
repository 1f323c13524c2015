"""Which links a failure closes: a link closes itself, and a node closes all of its own."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from ringmain.core.arrays import Ints
from ringmain.model.network import Network


def grouped(labels: Ints, values: Ints, size: int) -> list[Ints]:
    """List, for each of the labels from 0 to `size` - 1, the values that have it, in order."""
    order = np.argsort(labels, kind="stable")
    sorted_values = values[order]
    bounds = np.searchsorted(labels[order], np.arange(size + 1)).tolist()
    return [sorted_values[first:last] for first, last in pairwise(bounds)]


def links_at(network: Network) -> list[Ints]:
    """List the links that meet at each node."""
    links = network.links
    ends = np.concatenate([links.start, links.end])
    link_of_end = np.tile(np.arange(len(links)), 2)
    return grouped(ends, link_of_end, len(network.nodes))


def each_link_alone(network: Network) -> list[Ints]:
    """List the outage of every link by itself."""
    return list(np.arange(len(network.links)).reshape(-1, 1))


def closed_by(network: Network, components: Ints) -> list[Ints]:
    """List the links that each component closes when it fails alone."""
    by_component = each_link_alone(network)
    if np.any(components >= len(network.links)):
        by_component += links_at(network)
    return [by_component[component] for component in components.tolist()]


class Closures:
    """Turns failed components into closed links, for many scenarios at once."""

    def __init__(self, network: Network) -> None:
        links = network.links
        every_link = np.arange(len(links))
        first_node = len(links)
        # A link is closed by itself, by its start node and by its end node.
        closers = np.concatenate([every_link, first_node + links.start, first_node + links.end])
        closed = np.tile(every_link, 3)
        shape = len(network.ids), len(links)
        self._closes = csr_array((np.ones(len(closed)), (closers, closed)), shape)

    def of(self, scenario: Ints, component: Ints, scenarios: int) -> list[Ints]:
        """List the closed links of each scenario, where `component[k]` fails in `scenario[k]`."""
        shape = scenarios, self._closes.shape[0]
        failed = csr_array((np.ones(len(scenario)), (scenario, component)), shape)
        return self.of_rows(failed)

    def of_rows(self, failed: csr_array) -> list[Ints]:
        """List the closed links of each row of a matrix of scenarios by components."""
        closed = failed @ self._closes
        closed.sort_indices()
        links = closed.indices.astype(np.int64)
        return [links[first:last] for first, last in pairwise(closed.indptr.tolist())]
