import json
from functools import cache

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import wntr

import epanet_loop
import ringmain
from models import CLEAN_PATH, DATA, column, edited, packaged, refusal
from ringmain.analyses.indices.maiolo import vulnerability

PAPERS = DATA / "papers"
MAIOLO = json.loads((PAPERS / "maiolo2018.json").read_text())
NAMES = {
    "Ir": "todini",
    "NRI": "network_resilience",
    "MIr": "modified_resilience",
    "Hs": "head_surplus",
}


def values_of(*tables):
    values = [
        value
        for value in MAIOLO["values"]
        if value["id"].split("/")[0] in tables and "/unit" not in value["id"]
    ]
    return pytest.mark.parametrize("value", values, ids=[value["id"] for value in values])


@cache
def classical(model):
    text, pressure = (
        (PAPERS / f"{model.removesuffix('_short')}.inp").read_text(),
        "45m" if model == "walski" else "15m",
    )
    if model.endswith("_short"):  # Table 12 drops node 1 and pipe 1, and keeps the flows
        lines = [
            line for line in text.splitlines() if not line.startswith((" 1 27", " 1 R1", " 1 -100"))
        ]
        text = "\n".join(lines).replace(
            " 2 1 2 243.8", f" 2 R1 2 {243.8 + 609.6 * (128 / 130) ** 1.852}"
        )
    with open("model.inp", "w") as file:
        file.write(text)
    return ringmain.indices("model.inp", min_pressure=pressure, demand_driven=True)


def figure(model, case, name):
    result, pipe = classical(model), case.removeprefix("pipe").removesuffix("_closed")
    return result.summary[name] if case == "intact" else column(result, "links", name)[pipe]


def assert_published(found, value):
    if value["status"] == "reproduced":
        assert found == pytest.approx(value["published"], abs=value["tolerance"])


@values_of("table8", "table9", "table12")
def test_maiolo_vulnerability(value):
    table, pipe = value["id"].split("/")
    model = {"table8": "walski", "table9": "ozger_mays", "table12": "ozger_mays_short"}[table]
    # The paper computes from its printed flows. Ours are solved, and differ from those by up to 0.1 L/s.
    network = ringmain.read_network(PAPERS / f"{model.removesuffix('_short')}.inp")
    links, flows = (
        network.links,
        pd.read_csv(PAPERS / f"{model.removesuffix('_short')}_flows.csv").iloc[:, -1].to_numpy(),
    )
    flows = flows / (1000 if model == "walski" else 3600)
    start, kept = links.start.copy(), slice(model.endswith("_short"), None)
    start[1] = links.start[0] if model.endswith("_short") else start[1]
    found = vulnerability(
        start[kept], links.end[kept], flows[kept], network.demand_at(0), 1 / 5, 1 / 9
    ).value
    printed = found[links.ids[kept].index(pipe.removeprefix("pipe"))]
    assert printed == pytest.approx(value["recomputed"], abs=1e-8)
    assert_published(printed, value)
    assert figure(model, pipe, "vulnerability") == pytest.approx(value["recomputed"], abs=1e-4)


@values_of("table10")
def test_maiolo_indices_of_walskis_network(value):
    _, case, index = value["id"].split("/")
    found = figure("walski", case, NAMES[index])
    assert found == pytest.approx(value["recomputed"], rel=2e-4, abs=1e-4)
    assert_published(found, value)


@values_of("table11")
def test_maiolo_indices_of_ozger_and_mays_network(value):
    _, case, index = value["id"].split("/")
    found = figure("ozger_mays", case, NAMES[index])
    assert found == pytest.approx(
        value.get("as_defined", value["recomputed"]), rel=2e-4, abs=1e-3 if index == "MIr" else 1e-4
    )
    assert_published(found if index == "Hs" else as_printed(case)[index], value)


@cache
def as_printed(case):
    """Table 11 takes 0.998 of the pressure for the head, leaves out elevations, and misreads one diameter."""
    intact = classical("ozger_mays")
    pipes = intact.tables["links"].set_index("id")
    pipes.loc["7", "diameter"] = 0.381
    sizes = pd.concat(
        [pipes.set_index(end).diameter for end in ("start_node", "end_node")]
    ).groupby(level=0)
    closed = (
        ""
        if case == "intact"
        else f"[STATUS]\n{case.removeprefix('pipe').removesuffix('_closed')} Closed"
    )
    with open("closed.inp", "w") as file:
        file.write(edited(add=closed, text=(PAPERS / "ozger_mays.inp").read_text()))
    nodes = (
        ringmain.indices("closed.inp", demand_driven=True)
        .tables["nodes"]
        .set_index("id")
        .query("demand > 0")
    )
    surplus, total = nodes.demand * (0.998 * nodes.pressure - 15), nodes.demand.sum()
    uniform = (surplus * sizes.mean() / sizes.max()).sum()
    return {
        "Ir": surplus.sum() / (55 * total),
        "NRI": uniform / (55 * total),
        "MIr": 100 * surplus.sum() / (15 * total),
    }


def test_maiolo_correlation():
    assert classical("ozger_mays").summary["vulnerability_correlation"] ** 2 == pytest.approx(
        0.55, abs=0.011
    )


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


def test_vulnerability_where_a_pump_closes_a_cycle(write):
    path = write(edited(add="[PUMPS]\nBack J4 J1 HEAD C1\n"))
    result = ringmain.indices(path, alpha=0.3, beta=0.5)
    links, demand = result.tables["links"], column(result, "nodes", "demand")
    flow = epanet_loop.outage(path)["flow"]
    ends = {
        k.id: (k.start_node, k.end_node)[:: 1 if flow[k.id] > 0 else -1] for k in links.itertuples()
    }
    graph, total = nx.DiGraph(list(ends.values())), sum(map(abs, flow.values()))
    assert not nx.is_directed_acyclic_graph(graph)
    expected = {
        link: 0.3 * abs(flow[link]) / total
        + 0.5 * sum(demand[node] for node in nx.descendants(graph, head)) / total
        + 0.2 / len(nx.ancestors(graph, head))
        for link, (_, head) in ends.items()
    }
    assert column(result, "links", "vulnerability") == pytest.approx(expected, abs=1e-5)


def test_entropy_by_tanyimbohs_formula():
    result = classical("ozger_mays")
    flow = epanet_loop.outage(PAPERS / "ozger_mays.inp", pressure=0.2)["flow"]
    links, demand = result.tables["links"], column(result, "nodes", "demand")
    leaving = {
        node: [flow[link] for link in links.id[links.start_node == node]] for node in demand
    }  # along the flow

    def entropy(flows):
        shares = np.array([flow for flow in flows if flow > 0]) / sum(flows)
        return -shares @ np.log(shares)

    total = sum(demand.values())
    at_nodes = sum(
        (sum(flows) + demand[node]) * entropy([*flows, demand[node]])
        for node, flows in leaving.items()
    )
    expected = entropy(leaving["R1"] + leaving["R2"]) + at_nodes / total
    assert result.summary["flow_entropy"] == pytest.approx(expected, abs=1e-5)
    routes = expected - entropy(list(demand.values()))
    assert result.summary["mixed_surrogate"] == pytest.approx(
        (0.627684 + 1 - np.exp(-routes)) / 2, abs=1e-5
    )


def test_todini_and_modified_resilience_equal_wntrs():
    model = wntr.network.WaterNetworkModel(packaged("Net1"))
    model.options.time.duration = 0
    solved = wntr.sim.EpanetSimulator(model).run_sim()
    node, junctions = solved.node, model.junction_name_list
    todini = wntr.metrics.todini_index(
        node["head"], node["pressure"], node["demand"], solved.link["flowrate"], model, 30
    )
    modified = wntr.metrics.modified_resilience_index(
        node["pressure"][junctions],
        model.query_node_attribute("elevation")[junctions],
        30,
        node["demand"][junctions],
        False,
    )
    summary = ringmain.indices(packaged("Net1"), min_pressure="30m").summary
    assert (summary["todini"], summary["modified_resilience"]) == pytest.approx(
        (todini[0], 100 * modified[0]), rel=1e-4
    )


def test_weighted_todini(write):
    path = PAPERS / "walski.inp"
    head, demand = (
        pd.Series(epanet_loop.outage(path)[name]).drop("T") for name in ("head", "delivered")
    )
    weight = pd.Series([4, 1, 1, 1, 0.5, 1], head.index) / (8.5 / 6)
    expected = (weight * demand) @ (head - 45) / (60.9 * demand.sum() - 45 * weight @ demand)
    result = ringmain.indices(
        path, write("Node ID,Weight\n1,4\n5,0.5", "weights.csv"), min_pressure="45m"
    )
    assert result.summary["weighted_todini"] == pytest.approx(expected, rel=1e-4)


def test_engines_agree_and_workers_change_nothing():
    ours, alone, theirs = (
        ringmain.indices(packaged("Net3"), **options)
        for options in ({"workers": 3}, {"workers": 1}, {"engine": "epanet"})
    )
    assert ours.to_dict() == alone.to_dict()
    for name in ("todini_with_tanks", "head_surplus", "flow_entropy", "served_fraction"):
        assert column(ours, "links", name) == pytest.approx(
            column(theirs, "links", name), abs=2e-3, nan_ok=True
        )


def test_weights_must_leave_a_rest():
    assert "add up to 1 or less" in refusal(ringmain.indices, CLEAN_PATH, alpha=0.95)
