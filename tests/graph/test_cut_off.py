"""The nodes that closed links cut off, against NetworkX."""

import networkx as nx
import numpy as np
import pytest

from ringmain.graph.cut_off import CutOffSearch
from ringmain.graph.supply_graph import SupplyGraph


def supplied(graph, usable):
    paths = nx.DiGraph()
    paths.add_edges_from(("root", node) for node in np.flatnonzero(graph.source))
    for link in np.flatnonzero(usable):
        paths.add_edge(graph.start[link], graph.end[link])
        if not graph.one_way[link]:
            paths.add_edge(graph.end[link], graph.start[link])
    return nx.descendants(paths, "root")


@pytest.mark.parametrize("seed", range(40))
def test_random_graphs(seed):
    random = np.random.default_rng(seed)
    nodes, links = 12, 16
    start = random.integers(nodes, size=links)
    end = (start + random.integers(1, nodes, links)) % nodes
    source = np.arange(nodes) < random.integers(1, 3)
    one_way = random.random(links) < 0.2
    graph = SupplyGraph(start, end, one_way, np.zeros(links), source, *np.zeros((2, nodes)))
    usable = random.random(links) < 0.9
    search = CutOffSearch(graph, usable)
    for _ in range(20):
        closed = random.choice(links, random.integers(1, 4), replace=False)
        left = usable & ~np.isin(np.arange(links), closed)
        cut_off, _ = search.without(closed)
        assert set(cut_off) == supplied(graph, usable) - supplied(graph, left)
