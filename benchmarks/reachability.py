"""Every node's reachability, beside 10,000 Monte Carlo samples with NetworkX. Takes about five minutes."""

import tempfile

import numpy as np

from harness import best_of, public_model, row, table, whole_process

SAMPLES = 10_000


def monte_carlo(graph):
    """STOP-IT's Algorithm 2 as a careful user would write it: one graph, edited in place."""
    import networkx as nx

    peer = nx.MultiGraph()
    links = [(a, b, k) for k, (a, b) in enumerate(zip(graph.start.tolist(), graph.end.tolist(), strict=True))]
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


def compare(name, path, seconds, megabytes):
    import ringmain
    from ringmain.analyses.options import NetworkOptions
    from ringmain.analyses.study import Study

    network = ringmain.read_network(path)
    ours, result = best_of(3, lambda: ringmain.assess(network, [], sensitivity=False, workers=1))
    graph = Study(network, [], NetworkOptions()).graph
    theirs, sampled = best_of(1, lambda: monte_carlo(graph))
    nodes = result.tables["nodes"]
    bound, miss = nodes["reachability_error"].max(), abs(nodes["unreachability"] - sampled).max()
    row(name, f"{len(network.links):,}", f"{ours:.2f} s", f"{bound:.0e}", f"{theirs:.0f} s", f"{miss:.0e}",
        f"{theirs / ours:.0f}", f"{seconds:.0f} s, {megabytes:.0f} MB")  # fmt: skip


if __name__ == "__main__":
    models = {name: path for name in ("BWSN_Network_2", "NJ1") if (path := public_model(name))}
    with tempfile.TemporaryDirectory() as folder:  # first, since a child's peak memory starts at its parent's
        whole_process("-m", "ringmain", "assess", "--example", "--json")
        commands = {name: whole_process("-m", "ringmain", "assess", p, "--out", folder) for name, p in models.items()}
    table("Model", "Links", "Ringmain", "Its bound", "NetworkX", "Its worst error", "Ratio", "Whole command")
    for name, path in models.items():
        compare(name, path, *commands[name])
