"""Every node's reachability on one core, beside NetworkX's Monte Carlo and exact Graphillion."""

import importlib.util
import time

import numpy as np

import ringmain
from harness import best_of, measured, public_model
from supply_graph import supply_graph

SAMPLES = 10_000


def monte_carlo(graph):
    """STOP-IT's Algorithm 2 as a careful user would write it: one graph, edited in place."""
    import networkx as nx

    ends = zip(graph.start.tolist(), graph.end.tolist(), strict=True)
    links = [(start, end, key) for key, (start, end) in enumerate(ends)]
    peer = nx.MultiGraph()
    peer.add_edges_from(links)
    peer.add_edges_from(("root", source) for source in np.flatnonzero(graph.source).tolist())
    nodes = set(peer)
    random = np.random.default_rng(0)
    times_cut_off = np.zeros(len(graph.source))
    for _ in range(SAMPLES):
        has_failed = random.random(len(links)) < graph.link_failure
        failed = [links[link] for link in np.flatnonzero(has_failed)]
        if failed:
            peer.remove_edges_from(failed)
            cut_off = nodes - nx.node_connected_component(peer, "root")
            times_cut_off[list(cut_off)] += 1
            peer.add_edges_from(failed)
    return times_cut_off / SAMPLES


def assessed(network, **options):
    """Return the best time of `assess` in three runs, and its result."""
    return best_of(3, lambda: ringmain.assess(network, [], sensitivity=False, workers=1, **options))


def beside_networkx(name, path):
    """Compare the times, and our bound with the worst error of the samples."""
    network = ringmain.read_network(path)
    ours, result = assessed(network)
    graph = supply_graph(network)
    theirs, sampled = best_of(1, lambda: monte_carlo(graph))
    nodes = result.tables["nodes"]
    bound = nodes["reachability_error"].max()
    worst_error = abs(nodes["unreachability"] - sampled).max()
    remark = f"Our bound is {bound:.0e}, its worst error {worst_error:.0e}"
    measured(f"Every node of {name}", ours, "NetworkX", theirs, remark)


def beside_graphillion(name, path, source):
    """Graphillion needs a diagram for each node, so it is timed on ten and scaled."""
    from graphillion import GraphSet

    ours, result = assessed(ringmain.read_network(path), source=source)
    failure = {}
    for link in result.tables["links"].itertuples():  # it has no parallel links, so they are joined
        ends = tuple(sorted((link.start_node, link.end_node)))
        failure[ends] = failure.get(ends, 1) * link.failure_probability
    availability = {ends: 1 - chance for ends, chance in failure.items()}
    GraphSet.set_universe(list(availability), traversal="greedy")
    nodes = result.tables["nodes"].query("not is_source")
    timed_nodes = nodes[:: len(nodes) // 10]

    began = time.perf_counter()
    gap = 0.0
    for node in timed_nodes.itertuples():
        reachability = GraphSet.reliability(availability, [source, node.id])
        gap = max(gap, abs(reachability - node.reachability))
    theirs = (time.perf_counter() - began) / len(timed_nodes) * len(nodes)
    measured(f"Every node of {name}", ours, "Graphillion", theirs, f"They differ by {gap:.0e}")


if __name__ == "__main__":
    for name, file in {"BWSN 2": "BWSN_Network_2", "NJ1": "NJ1"}.items():
        path = public_model(file)
        if path:
            beside_networkx(name, path)
    if importlib.util.find_spec("graphillion"):
        beside_graphillion("Net3", public_model("Net3"), "River")
