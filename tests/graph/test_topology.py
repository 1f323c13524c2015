"""Topological measures against NetworkX, and their sampled forms against the exact ones."""

import networkx as nx
import numpy as np
import pytest

import ringmain
from earthquakes import PATHS, rate
from models import column, packaged
from ringmain.graph import topology


@pytest.mark.parametrize(
    "path", [packaged("Net3"), packaged("ky3"), ringmain.example()], ids=lambda path: path.stem
)
def test_topology_equals_networkx(path):
    result = ringmain.indices(path, [])
    links = result.tables["links"]
    multi = nx.MultiGraph(zip(links.start_node, links.end_node, strict=True))
    graph = nx.Graph(multi)
    betweenness = nx.betweenness_centrality(graph)
    expected = {
        "algebraic_connectivity": np.sort(nx.normalized_laplacian_spectrum(multi))[1],
        "average_degree": np.mean([degree for _, degree in multi.degree]),
        "average_shortest_path": nx.average_shortest_path_length(graph),
        "mean_betweenness": np.mean(list(betweenness.values())),
        "max_betweenness": max(betweenness.values()),
        "edges": multi.number_of_edges(),
        "density": nx.density(multi),
        "diameter": nx.diameter(graph),
        "efficiency": nx.global_efficiency(graph),
        "radius": nx.radius(graph),
        "meshedness": (len(nx.cycle_basis(graph)) + len(multi.edges) - len(graph.edges))
        / (2 * len(graph) - 5),
        "single_degree_nodes": sum(degree == 1 for _, degree in multi.degree),
    }
    assert {name: result.summary[name] for name in expected} == pytest.approx(expected, rel=1e-9)
    assert column(result, "nodes", "betweenness") == pytest.approx(betweenness, abs=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Net3", "Anytown", "ky2"])
def test_betweenness_against_networkx(name):
    result = ringmain.quake(packaged(name), pgv="23cm/s", method="sample", samples=1, **PATHS)
    links, graph = result.tables["links"], nx.MultiGraph()
    graph.add_edges_from(zip(links["start_node"], links["end_node"], links["id"], strict=True))
    expected = {edge[2]: value for edge, value in nx.edge_betweenness_centrality(graph).items()}
    assert column(result, "links", "betweenness") == pytest.approx(expected, rel=1e-9)
    pipes = links[links["kind"] == "pipe"]
    survival = np.exp(-rate(23) * pipes["length"])
    assert result.summary["betweenness_trm"] == pytest.approx(
        np.average(survival, weights=pipes["id"].map(expected))
    )


@pytest.mark.slow
def test_sampled_betweenness_says_so_and_its_errors_hold(city, monkeypatch):
    monkeypatch.setattr(topology, "MAX_EXACT_NODES", 1000)
    shaking = {
        "pgv": "30cm/s",
        "scenarios": 0,
        "sensitivity": False,
        "order": 1,
        "method": "sample",
        "samples": 9,
    }
    for function, options, table, names in (
        (
            ringmain.indices,
            {},
            "nodes",
            ("average_shortest_path", "efficiency", "mean_betweenness", "max_betweenness"),
        ),
        (ringmain.quake, shaking, "links", ("betweenness_trm",)),
    ):
        found, true = (
            function(city, exact_betweenness=exact, **options) for exact in (False, True)
        )
        assert ["random nodes" in " ".join(result.notices) for result in (found, true)] == [
            True,
            False,
        ]
        for name in names:
            assert (
                true.summary[f"{name}_error"]
                == 0
                < abs(found.summary[name] - true.summary[name])
                <= found.summary[f"{name}_error"]
            )
        gaps = abs(found.tables[table]["betweenness"] - true.tables[table]["betweenness"])
        assert np.mean(gaps <= found.tables[table]["betweenness_error"]) >= 0.95
        assert [found.summary.get(name) for name in ("diameter", "radius")] == [
            true.summary.get(name) for name in ("diameter", "radius")
        ]
