import networkx as nx
import pytest
import wntr

import ringmain
from models import column, edited, packaged, refusal, shared
from small_models import LINE


def test_figures_of_a_line_worked_out_on_paper(write):
    data = write("Link ID,Probability\nP1,0.1\nP2,0.2\nP3,0.5", "data.csv")
    result = ringmain.assess(write(LINE), data, min_pressure="30m")
    assert column(result, "nodes", "reachability") == pytest.approx({"A": 0.9, "B": 0.81, "R": 1})
    assert result.summary["connectivity"] == pytest.approx(0.81)
    assert result.summary["expected_unserved_demand"] == pytest.approx(0.1 * 0.004 + 0.19 * 0.006)
    assert column(result, "links", "nodes_cut_off") == {"P1": 2, "P2": 0, "P3": 0}
    assert column(result, "links", "risk") == pytest.approx({"P1": 0.001, "P2": 0, "P3": 0})
    importance = {"P1": 0.004 + 0.9 * 0.006, "P2": 0.9 * 0.5 * 0.006, "P3": 0.9 * 0.2 * 0.006}
    assert column(result, "links", "birnbaum_importance") == pytest.approx(importance)

    def loss(flow, diameter):
        return 10.667 * 500 * flow**1.852 / 120**1.852 / diameter**4.871

    a = 60 - loss(0.010, 0.2)
    b = a - loss(0.006, 0.15)
    for pressure, index in result.tables["pressure_sensitivity"][
        ["min_pressure", "todini"]
    ].to_numpy():
        required = 4 * (10 + pressure) + 6 * (5 + pressure)
        assert index == pytest.approx((4 * a + 6 * b - required) / (10 * 60 - required), abs=1e-4)

    curve = result.tables["failure_sensitivity"].set_index("factor")["connectivity"]
    assert curve[[0.1, 3, 10]].tolist() == pytest.approx([0.99 * (1 - 0.02 * 0.05), 0.7 * 0.4, 0])
    cluster = (
        ringmain.assess(write(LINE), data, vary=["P2"])
        .tables["failure_sensitivity"]
        .set_index("factor")
    )
    assert cluster["connectivity"][3] == pytest.approx(0.9 * (1 - 0.6 * 0.5))

    open_only = ringmain.assess(write(LINE), data, skip_closed=True)
    assert open_only.summary["connectivity"] == pytest.approx(0.72)
    assert column(open_only, "links", "nodes_cut_off") == {"P1": 2, "P2": 1, "P3": 0}


def test_denominator_that_is_not_positive_is_flagged(write):
    result = ringmain.assess(write(LINE), min_pressure="55m")
    assert result.summary["todini"] is None
    assert any("denominator is not positive" in notice for notice in result.notices)


@pytest.mark.parametrize(("name", "hour"), [("Net1", 0), ("Net3", 0), ("Net3", 2)])
def test_todini_and_a_wntr_model_object_agree_with_wntr(name, hour):
    model = wntr.network.WaterNetworkModel(str(packaged(name)))
    model.options.time.duration = hour * 3600
    solved = wntr.sim.EpanetSimulator(model).run_sim()
    node, flow = solved.node, solved.link["flowrate"]
    expected = wntr.metrics.todini_index(
        node["head"], node["pressure"], node["demand"], flow, model, 20
    )
    for given in (model, packaged(name)):
        result = ringmain.assess(given, min_pressure="20m", at=hour)
        assert result.summary["todini"] == pytest.approx(expected[hour * 3600], abs=1e-4)


@pytest.mark.slow
def test_equals_graphillion_on_a_mid_sized_model():
    graph_set = pytest.importorskip("graphillion").GraphSet
    result = ringmain.assess(packaged("Net3"), source="River", pipe_failure=0.02, pump_failure=0.1)
    links = result.tables["links"]
    works = {
        (a, b): 1 - q
        for a, b, q in links[["start_node", "end_node", "failure_probability"]].to_numpy()
    }
    assert len({frozenset(ends) for ends in works}) == len(links) == 119
    graph_set.set_universe(list(works))
    nodes = column(result, "nodes", "reachability")
    assert result.summary["connectivity"] == pytest.approx(
        graph_set.reliability(works, list(nodes)), abs=1e-12
    )
    for node in list(nodes)[::8]:
        assert nodes[node] == pytest.approx(
            graph_set.reliability(works, ["River", node]), abs=1e-12
        )


@pytest.mark.slow
@pytest.mark.parametrize("name", ["BWSN_Network_2", "NJ1"])
def test_large_model_is_within_its_bound(name):
    network = ringmain.read_network(shared("networks/NJ1.inp") if name == "NJ1" else packaged(name))
    usual, tight = (
        ringmain.assess(network, tolerance=t, sensitivity=False) for t in (1e-10, 1e-12)
    )
    nodes = usual.tables["nodes"]
    assert (usual.summary["method"], nodes["reachability_error"].max() < 1e-8) == ("bounded", True)
    assert all(
        abs(nodes["reachability"] - tight.tables["nodes"]["reachability"])
        <= nodes["reachability_error"]
    )

    links = usual.tables["links"]
    merged = dict.fromkeys(usual.summary["sources"], "all sources")
    peer = nx.MultiGraph(
        [
            (merged.get(a, a), merged.get(b, b))
            for a, b in links[["start_node", "end_node"]].to_numpy()
        ]
    )
    assert usual.summary["critical_links"] == sum(1 for _ in nx.bridges(peer))


def test_net6_equals_an_independent_exact_run():
    summary = ringmain.assess(
        packaged("Net6"), tanks_as_sources=True, pipe_failure=1e-3, sensitivity=False
    ).summary
    assert abs(summary["connectivity"] - 0.395156940880) <= summary["connectivity_error"] < 1e-10


@pytest.mark.slow
def test_sampling_says_so_and_covers_the_exact_values():
    exact = ringmain.assess(ringmain.example(), [], pipe_failure=0.01)
    for options, reason in (
        ({"method": "sample"}, "asked for"),
        ({"budget": 0.001}, "within its budget"),
    ):
        sampled = ringmain.assess(ringmain.example(), [], pipe_failure=0.01, seed=7, **options)
        assert (sampled.summary["method"], sampled.summary["seed"]) == ("sampled", 7)
        assert any(reason in notice and "seed 7" in notice for notice in sampled.notices)
        miss = abs(sampled.tables["nodes"]["reachability"] - exact.tables["nodes"]["reachability"])
        assert all(miss <= 2 * sampled.tables["nodes"]["reachability_error"])
    assert "Raise --budget" in refusal(
        ringmain.assess, ringmain.example(), method="exact", budget=0.001
    )


def test_todini_counts_delivered_demand_and_not_emitters(write):
    model = write(edited(add="[EMITTERS]\nA 1", text=LINE))
    state, result = ringmain.check(model), ringmain.assess(model, min_pressure=0)
    pressure, supplied = (
        column(state, "nodes", "pressure"),
        column(state, "links", "flow")["P1"] * 1000,
    )
    expected = (4 * pressure["A"] + 6 * pressure["B"]) / (supplied * 60 - 4 * 10 - 6 * 5)
    assert result.summary["todini"] == pytest.approx(expected)
