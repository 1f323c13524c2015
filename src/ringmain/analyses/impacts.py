"""Helps to say which links an outage closes, and which nodes it affects."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import depth_first_order

from ringmain.core.arrays import Bools, Ints
from ringmain.core.network import Network


def grouped(labels: Ints, values: Ints, size: int) -> list[Ints]:
    """The values that have each label."""
    order = np.argsort(labels, kind="stable")
    values, bounds = values[order], np.searchsorted(labels[order], np.arange(size + 1)).tolist()
    return [values[first:last] for first, last in pairwise(bounds)]


def links_at(network: Network) -> list[Ints]:
    links = network.links
    return grouped(np.concatenate([links.start, links.end]), np.tile(np.arange(len(links)), 2), len(network.nodes))


def neighbourly_order(network: Network, customer: Bools) -> Ints:
    """The nodes, customers first, in an order that turns those whom an outage affects into a few long runs."""
    size, links = len(network.nodes), network.links
    roots = np.unique(network.parts()[::-1], return_index=True)[1]  # the last node of a part is its fixed head
    start, end = np.append(links.start, np.full(len(roots), size)), np.append(links.end, size - 1 - roots)
    graph = coo_array((np.ones(len(start)), (start, end)), shape=(size + 1, size + 1))
    order = depth_first_order(graph, size, directed=False, return_predecessors=False)[1:].astype(np.int64)
    return np.concatenate([order[customer[order]], order[~customer[order]]])
