import inspect

import networkx as nx
import numpy as np
import pytest
import wntr

import ringmain
from models import CLEAN, CLEAN_PATH, column, edited, packaged, refusal, shared
from ringmain.epanet import snapshot
from ringmain.epanet.project import open_project

LINE = """[JUNCTIONS]
A 10 4
B 5 6
[RESERVOIRS]
R 60
[PIPES]
P1 R A 500 200 120
P2 A B 500 150 120
P3 A B 500 100 120 0 Closed
[OPTIONS]
Units LPS
[END]"""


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


def test_sources(write):
    def sources(text=CLEAN, **options):
        return ringmain.check(write(text), **options).summary["sources"]

    assert sources() == ["R1"]
    assert sources(tanks_as_sources=True) == ["R1", "T1"]
    assert sources(source="J2") == ["J2"]
    assert sources(edited("J1 10 0", "J1 10 -3")) == ["J1", "R1"]
    assert sources(edited(add="[STATUS]\nPU1 CLOSED"), skip_closed=True) == ["R1", "T1"]
    assert "model.inp has no node R11. Did you mean R1?" in refusal(sources, source=["R11"])


@pytest.mark.parametrize(
    "table", ["Node ID,Probability\nR1,0.1\nT1,0.2", "Link ID,Probability\nR1,0.1\nT1,0.2"]
)
def test_tanks_and_sources_can_fail(write, table):
    never = {"pipe_failure": 0, "pump_failure": 0, "valve_failure": 0}
    both = ringmain.assess(CLEAN_PATH, write(table, "data.csv"), tanks_as_sources=True, **never)
    assert (
        column(both, "nodes", "reachability")["J4"],
        both.summary["connectivity"],
    ) == pytest.approx((0.98, 0.98))
    one = ringmain.assess(CLEAN_PATH, write(table, "data.csv"), **never)
    assert (
        column(one, "nodes", "reachability")["J4"],
        one.summary["connectivity"],
    ) == pytest.approx((0.9, 0.72))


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


def test_direction_is_respected_on_request():
    result = ringmain.assess(CLEAN_PATH, source="T1", directed=True)
    assert result.summary["method"] == "sampled"
    assert column(result, "nodes", "reachability")["R1"] == 0
    assert column(result, "links", "nodes_cut_off")["P3"] == 0
    assert (
        column(result, "links", "nodes_cut_off")["P2"] == 2
    )  # J2 and J1, which the check valve cannot feed


def test_snapshot_falls_between_time_steps_and_past_the_duration():
    level = [
        column(ringmain.check(CLEAN_PATH, at=at), "nodes", "head")["T1"]
        for at in ("1:00", "1:10", "1:30")
    ]
    assert level[1] == pytest.approx((2 * level[0] + level[2]) / 3)
    late = ringmain.check(CLEAN_PATH, at="36h")
    assert column(late, "nodes", "demand")["J2"] == pytest.approx(0.004 * 1.39)
    assert any("run on to 36:00" in notice for notice in late.notices)


def test_node_behind_a_closed_pipe_draws_nothing_and_has_no_pressure(write):
    text = edited("500 150 120\n", "500 150 120 0 Closed\n", add="[EMITTERS]\nB 1", text=LINE)
    result = ringmain.check(write(text))
    assert np.isnan(column(result, "nodes", "pressure")["B"])
    assert column(result, "links", "flow")["P1"] == pytest.approx(0.004, rel=1e-4)


def test_todini_counts_delivered_demand_and_not_emitters(write):
    model = write(edited(add="[EMITTERS]\nA 1", text=LINE))
    state, result = ringmain.check(model), ringmain.assess(model, min_pressure=0)
    pressure, supplied = (
        column(state, "nodes", "pressure"),
        column(state, "links", "flow")["P1"] * 1000,
    )
    expected = (4 * pressure["A"] + 6 * pressure["B"]) / (supplied * 60 - 4 * 10 - 6 * 5)
    assert result.summary["todini"] == pytest.approx(expected)


def test_unbalanced_model_is_retried_and_never_scored(write, monkeypatch):
    model = write(edited("Trials 40", "Trials 1"))
    assert ringmain.assess(model).summary["todini"] == pytest.approx(
        ringmain.assess(CLEAN_PATH).summary["todini"]
    )
    monkeypatch.setattr(snapshot, "_SETTINGS", ({},))
    result = ringmain.assess(model)
    assert result.summary["todini"] is None
    assert any("EPANET cannot solve" in notice for notice in result.notices)


def test_epanets_default_required_pressure_is_no_service_pressure(write):
    assert (
        ringmain.check(write(edited("Required Pressure 20", "Required Pressure 14"))).summary[
            "min_pressure"
        ]
        == 14
    )
    assert ringmain.check(write(edited("Required Pressure 20", ""))).summary["min_pressure"] == 20


def test_bindings_that_corrupt_memory_are_refused():
    with (
        open_project(ringmain.read_network(CLEAN_PATH).text.engine) as project,
        pytest.raises(RuntimeError),
    ):
        project.call("getstatistic", 0)


def test_bare_number_is_in_the_models_unit_and_is_echoed():
    result = ringmain.assess(packaged("Net1"), min_pressure=40)
    assert result.options["min_pressure"] == pytest.approx(28.13, abs=0.01)
    assert any("read as 40 psi" in notice for notice in result.notices)


def test_python_mistakes_get_our_errors():
    assert "Did you mean source?" in refusal(ringmain.assess, CLEAN_PATH, sources=["R1"])
    assert "A model is the path" in refusal(ringmain.assess, 5)
    foreign = ringmain.read_assets(ringmain.read_network(CLEAN_PATH))
    assert "another network" in refusal(ringmain.assess, ringmain.example(), foreign)
    assert "min_pressure" in inspect.signature(ringmain.assess).parameters
