"""Sufficient supply against every state enumerated, with NetworkX's maximum flow as the test."""

import math
from functools import cache

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import brute
from ringmain.graph.stratified_sampling import estimate
from ringmain.graph.sufficiency import CapacitatedNetwork
from ringmain.runtime.draws import keys_of


def shortfall(graph, capacity, inflow, failed):
    """In whole numbers of 0.05, in which NetworkX is exact."""
    flows, links = nx.DiGraph(), len(graph.start)
    flows.add_nodes_from(["in", "out"])

    def add(tail, head, size):
        if not {links + node for node in (tail, head) if not isinstance(node, str)} & failed:
            before = flows.get_edge_data(tail, head, {"capacity": 0})["capacity"]
            flows.add_edge(tail, head, capacity=before + round(min(size, 1e3) * 20))

    for k in set(range(links)) - failed:
        add(graph.start[k], graph.end[k], capacity[k])
        add(graph.end[k], graph.start[k], 0 if graph.one_way[k] else capacity[k])
    for node in range(len(graph.source)):
        add("in", node, inflow[node] if graph.source[node] else 0)
        add(node, "out", graph.demand[node])
    return (round(graph.demand.sum() * 20) - nx.maximum_flow_value(flows, "in", "out")) / 20


@pytest.mark.slow
@settings(max_examples=150)
@given(brute.multigraphs(one_way=True, max_links=7), st.integers(0, 999))
def test_exact_value_bounds_and_minimal_states(graph, seed):
    random = np.random.default_rng(seed)
    graph = graph._replace(demand=graph.demand * ~brute.dry_nodes(graph, []))
    capacity, inflow = (
        random.choice([0.25, 0.5, 1, 1.35, 3, np.inf], len(graph.start)),
        random.choice([1, np.inf, np.inf], len(graph.source)),
    )
    short = cache(lambda failed: shortfall(graph, capacity, inflow, failed))
    failure, free = brute.components(graph)
    feasible = {
        failed: chance for failed, chance in brute.states(failure, free) if not short(failed)
    }

    network = CapacitatedNetwork(graph, capacity, inflow)
    assert network.shortfall == pytest.approx(short(frozenset()))
    for link in range(len(graph.start)):
        assert network.shortfall_without(link) == pytest.approx(short(frozenset([link])))
    found = network.bounds(1e-9, 10**8)
    assert (found.exact, found.lower, found.upper) == (
        True,
        *[pytest.approx(math.fsum(feasible.values()), abs=1e-13)] * 2,
    )
    minimal = [
        failed
        for failed in feasible
        if all(failed | {k} not in feasible for k in free if k not in failed)
    ]
    assert sorted(np.flatnonzero(state).tolist() for state in found.minimal_states) == sorted(
        map(sorted, minimal)
    )
    for budget in (0, 10, 40):
        rough = network.bounds(1e-9, budget)
        assert rough.lower - 1e-15 <= math.fsum(feasible.values()) <= rough.upper + 1e-15


def tight_grid(side, failure, scale):
    graph = brute.grid(side, failure)
    graph.source[[side - 1, -1]] = True
    return (
        graph,
        np.random.default_rng(0).choice([2.0, 3, 5], len(graph.start)) * scale,
        np.full(side**2, np.inf),
    )


@pytest.mark.slow
def test_bounds_tighten_around_the_value_of_every_state_enumerated():
    graph, capacity, inflow = tight_grid(3, 0.05, 1)
    failure, free = brute.components(graph)
    truth = math.fsum(
        chance
        for failed, chance in brute.states(failure, free)
        if not shortfall(graph, capacity, inflow, failed)
    )
    found = [
        CapacitatedNetwork(graph, capacity, inflow).bounds(1e-12, budget)
        for budget in (30, 300, 1000, 10**6)
    ]
    assert all(each.lower - 1e-15 <= truth <= each.upper + 1e-15 for each in found)
    assert np.all(np.diff([each.upper - each.lower for each in found]) < 0)


@pytest.mark.slow
def test_bounds_of_a_larger_grid_hold_a_plain_sample():
    graph, capacity, inflow = tight_grid(7, 0.01, 4)
    network, random = CapacitatedNetwork(graph, capacity, inflow), np.random.default_rng(0)
    states = [np.flatnonzero(random.random(len(graph.start)) < 0.01) for _ in range(40_000)]
    suffices = network.suffices(states)
    assert suffices[:300].tolist() == [
        not shortfall(graph, capacity, inflow, set(state)) for state in states[:300]
    ]
    found = network.bounds(1e-9, 30_000_000)
    assert not found.exact
    assert 0.5 < found.lower < found.upper < found.lower + 0.01
    assert found.lower - 0.004 < suffices.mean() < found.upper + 0.004


def test_intervals_of_the_sampled_estimate_cover_the_truth():
    failure = np.linspace(0.01, 0.2, 24)
    counts = (
        np.polynomial.polynomial.polyfromroots(1 - 1 / failure) * failure.prod()
    )  # the chance of each number of failures

    def test(states):
        return np.array([len(state) <= 3 for state in states]) * 1.0

    found = [
        estimate(test, failure, keys_of("link", map(str, range(len(failure)))), 200, seed)
        for seed in range(200)
    ]
    assert all(each.sampled and each.lower < counts[:4].sum() < each.upper for each in found)
    assert np.mean([abs(each.value - counts[:4].sum()) <= each.error for each in found]) >= 0.93
    assert np.mean([each.value for each in found]) == pytest.approx(counts[:4].sum(), abs=0.005)
