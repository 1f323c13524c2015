"""The network as a graph of paths."""

import numpy as np
import pytest

import ringmain
from models import CLEAN, CLEAN_PATH, column, edited
from ringmain.study.notes import Notes
from ringmain.study.paths import build_paths
from ringmain.study.snapshot import Snapshot
from ringmain.study.sources import Sources
from steps import ids_where, inputs_of

# P1 to P6, PU1 and V1, and then J1 to J6, R1 and T1. Each has a probability of its own.
FAILURE = np.arange(1, 17) / 100
TANK_SHUT_OFF = edited(add="[STATUS]\nP2 Closed\nP6 Closed")


def build(model=CLEAN, *, skip_closed=False, directed=False):
    network, notes = inputs_of(model=model).network, Notes()
    snapshot = Snapshot(0, network.demand_at(0), in_words="")
    sources = Sources(network.nodes.kind == "reservoir", ("R1",))
    paths = build_paths(
        network, snapshot, sources, FAILURE, notes, skip_closed=skip_closed, directed=directed
    )
    return network, paths, notes


def test_the_graph_has_the_models_links_demands_and_probabilities():
    network, paths, notes = build()
    graph, ids = paths.graph, network.nodes.ids
    ends = [f"{ids[start]}-{ids[end]}" for start, end in zip(graph.start, graph.end, strict=True)]
    assert ends == ["J1-J2", "J2-J3", "J3-J4", "J2-J5", "J5-J4", "J3-T1", "R1-J1", "J5-J6"]
    assert graph.demand == pytest.approx(0.61 * np.array([0, 4, 6, 5, 3, 2.5, 0, 0]) / 1000)
    assert [*graph.link_failure, *graph.node_failure] == FAILURE.tolist()
    assert ids_where(network.nodes, graph.source) == ["R1"]
    assert not notes.unsupplied


@pytest.mark.parametrize(("directed", "one_way"), [(False, []), (True, ["P4", "PU1", "V1"])])
def test_check_valve_pump_and_reducing_valve_are_one_way_if_directed(directed, one_way):
    network, paths, _ = build(directed=directed)
    assert ids_where(network.links, paths.graph.one_way) == one_way


def test_closed_links_are_paths_unless_skipped():
    assert build(TANK_SHUT_OFF)[1].usable.all()
    network, paths, notes = build(TANK_SHUT_OFF, skip_closed=True)
    assert ids_where(network.links, ~paths.usable) == ["P2", "P6"]
    assert ids_where(network.nodes, ~paths.reached) == ["T1"]
    assert notes.unsupplied == {network.nodes.index["T1"]}
    spread = paths.of_every_link(paths.graph.link_failure)
    assert spread.tolist() == [0.01, 0, 0.03, 0.04, 0.05, 0, 0.07, 0.08]


def test_direction_is_respected_on_request():
    result = ringmain.assess(CLEAN_PATH, source="T1", directed=True)
    assert result.summary["method"] == "sampled"
    assert column(result, "nodes", "reachability")["R1"] == 0
    assert column(result, "links", "nodes_cut_off")["P3"] == 0
    assert (
        column(result, "links", "nodes_cut_off")["P2"] == 2
    )  # J2 and J1, which the check valve cannot feed
