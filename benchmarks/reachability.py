"""Every node's reachability on one core, beside Monte Carlo with NetworkX and beside Graphillion's exact diagrams."""

import importlib.util
import time

import numpy as np
from ringmain.study.study import Study

import ringmain
from harness import best_of, measured, public_model
from ringmain.study.options.groups import NetworkOptions

SAMPLES = 10_000


def monte_carlo(graph):
    """STOP-IT's Algorithm 2 as a careful user would write it: one graph, edited in place."""
    import networkx as nx

    peer = nx.MultiGraph()
    links = [
        (a, b, k)
        for k, (a, b) in enumerate(zip(graph.start.tolist(), graph.end.tolist(), strict=True))
    ]
    peer.add_edges_from(links)
    peer.add_edges_from(("root", source) for source in np.flatnonzero(graph.source).tolist())
    random, nodes, cut_off = np.random.default_rng(0), set(peer), np.zeros(len(graph.source))
    for _ in range(SAMPLES):
        failed = [links[k] for k in np.flatnonzero(random.random(len(links)) < graph.link_failure)]
        if failed:
            peer.remove_edges_from(failed)
            cut_off[list(nodes - nx.node_connected_component(peer, "root"))] += 1
            peer.add_edges_from(failed)
    return cut_off / SAMPLES


def assessed(network, **options):
    return best_of(3, lambda: ringmain.assess(network, [], sensitivity=False, workers=1, **options))


def beside_networkx(name, path):
    network = ringmain.read_network(path)
    (ours, result), graph = assessed(network), Study(network, [], NetworkOptions()).graph
    theirs, sampled = best_of(1, lambda: monte_carlo(graph))
    nodes = result.tables["nodes"]
    bound, miss = nodes["reachability_error"].max(), abs(nodes["unreachability"] - sampled).max()
    measured(
        f"Every node of {name}",
        ours,
        "NetworkX",
        theirs,
        f"Our bound is {bound:.0e}, its worst error {miss:.0e}",
    )


def beside_graphillion(name, path, source):
    """It needs a diagram for each node, so it is timed on ten and scaled."""
    from graphillion import GraphSet

    ours, result = assessed(ringmain.read_network(path), source=source)
    failing = {}
    for link in result.tables["links"].itertuples():  # it has no parallel links
        ends = tuple(sorted((link.start_node, link.end_node)))
        failing[ends] = failing.get(ends, 1) * link.failure_probability
    works, nodes = (
        {ends: 1 - chance for ends, chance in failing.items()},
        result.tables["nodes"].query("not is_source"),
    )
    GraphSet.set_universe(list(works), traversal="greedy")
    some, began = nodes[:: len(nodes) // 10], time.perf_counter()
    gap = max(
        abs(GraphSet.reliability(works, [source, n.id]) - n.reachability) for n in some.itertuples()
    )
    theirs = (time.perf_counter() - began) / len(some) * len(nodes)
    measured(f"Every node of {name}", ours, "Graphillion", theirs, f"They differ by {gap:.0e}")


if __name__ == "__main__":
    for name, file in {"BWSN 2": "BWSN_Network_2", "NJ1": "NJ1"}.items():
        if path := public_model(file):
            beside_networkx(name, path)
    if importlib.util.find_spec("graphillion"):
        beside_graphillion("Net3", public_model("Net3"), "River")
