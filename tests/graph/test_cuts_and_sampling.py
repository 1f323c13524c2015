import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

from brute import enumerate_states, grid, multigraphs, reached
from ringmain.graph.arcs import make_arcs
from ringmain.graph.criticality import link_criticality
from ringmain.graph.reachability import Effort, ReachabilitySolver
from ringmain.graph.sampling import sample
from ringmain.graph.supply_graph import SupplyGraph
from ringmain.graph.tally import empty_tally, tally_states


@pytest.mark.slow
@settings(max_examples=400)
@given(multigraphs(max_links=12) | multigraphs(one_way=True, max_links=14))
def test_criticality_equals_removing_each_link(graph):
    links, node_up = len(graph.start), np.ones(len(graph.source), bool)
    intact = reached(graph, np.ones(links, bool), node_up)
    found = link_criticality(graph)
    assert found.reached.tolist() == intact.tolist()
    for link in range(links):
        lost = intact & ~reached(graph, np.arange(links) != link, node_up)
        assert found.nodes_cut_off[link] == lost.sum()
        assert found.demand_cut_off[link] == pytest.approx(graph.demand[lost].sum())


@pytest.mark.parametrize("seed", range(10))
def test_one_way_criticality_equals_networkx_on_larger_graphs(seed):
    random = np.random.default_rng(seed)
    start = random.integers(0, 60, 110)
    end = (start + random.integers(1, 6, 110)) % 60
    one_way = random.random(110) < 0.6
    graph = SupplyGraph(
        start, end, one_way, np.zeros(110), np.arange(60) < 2, np.zeros(60), np.ones(60)
    )

    def supplied(without):
        peer = nx.DiGraph([("root", 0), ("root", 1)])
        for link in set(range(110)) - {without}:
            peer.add_edge(start[link], end[link])
            if not one_way[link]:
                peer.add_edge(end[link], start[link])
        return len(nx.descendants(peer, "root"))

    assert link_criticality(graph).nodes_cut_off.tolist() == [
        supplied(-1) - supplied(k) for k in range(110)
    ]


@pytest.mark.slow
@settings(max_examples=400)
@given(multigraphs(max_links=12) | multigraphs(one_way=True, max_links=14))
def test_pivotal_demand_of_a_state_equals_switching_each_link(graph):
    link_up, node_up = graph.link_failure < 0.5, graph.node_failure < 0.5
    tally = empty_tally(len(node_up), len(link_up))
    states = [np.append(up, True)[None] for up in (link_up, node_up)]
    tally_states(make_arcs(graph), *states, graph.source, np.append(graph.demand, 0), tally, True)
    assert tally.unreached.tolist() == (~reached(graph, link_up, node_up)).tolist()
    for link, this in enumerate(np.eye(len(link_up), dtype=bool)):
        gained = reached(graph, link_up | this, node_up) & ~reached(graph, link_up & ~this, node_up)
        assert tally.pivotal[link] == pytest.approx(graph.demand[gained].sum())


@pytest.mark.slow
def test_intervals_cover_the_true_value_nineteen_times_in_twenty():
    graph = grid(3, 0.1)._replace(
        one_way=np.arange(12) % 4 == 0, node_failure=(np.arange(9) == 4) * 0.2
    )
    connectivity, unreachability, importance = enumerate_states(graph)
    runs = [sample(graph, samples=500, seed=seed, workers=1) for seed in range(3000)]
    covered = [
        [abs(run.connectivity - connectivity) <= run.connectivity_error for run in runs],
        [abs(run.unserved - unreachability.sum()) <= run.unserved_error for run in runs],
        [abs(run.unreachability - unreachability) <= run.unreachability_error for run in runs],
        [abs(run.importance - importance) <= run.importance_error for run in runs],
    ]
    assert min(np.mean(hits) for hits in covered) >= 0.95
    assert runs[0].connectivity_error < 0.05


def test_workers_change_nothing_and_the_seed_does():
    graph = grid(12, 0.2)
    solver = ReachabilitySolver(graph, np.ones(144, bool))
    one, three, other = (
        solver.solve(Effort(budget=0, samples=7000, seed=seed, workers=workers))
        for seed, workers in [(1, 1), (1, 3), (2, 1)]
    )
    assert all(np.array_equal(a, b) for a, b in zip(one, three, strict=True))
    assert one.unserved != other.unserved
