"""Frequencies, importances and cut sets against every state enumerated."""

from functools import cache
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import brute
from ringmain.graph.cut_sets import CutSetSearch
from ringmain.graph.reachability import Effort, ReachabilitySolver
from ringmain.graph.tree_decomposition import solve as decomposition
from ringmain.graph.tree_decomposition.plan import make_plan


def supplied(graph):
    wet = ~brute.dry_nodes(graph, [])
    return graph._replace(demand=graph.demand * wet), wet


@settings(max_examples=60)
@given(brute.multigraphs(max_links=6), st.integers(0, 99))
def test_frequencies_and_importances(graph, seed):
    graph, wet = supplied(graph)
    failure, free = brute.components(graph)
    rates = np.random.default_rng(seed).random(len(failure)) * (failure > 0)
    found = ReachabilitySolver(graph, wet, graph.source).solve(Effort(tolerance=0), rates=rates)
    dry = cache(lambda failed: brute.dry_nodes(graph, failed))
    loss = cache(lambda failed: graph.demand @ dry(failed))

    assert (found.unserved, found.frequencies.total) == pytest.approx(
        brute.mean_and_frequency(loss, failure, rates, free), abs=1e-12
    )
    by_node = brute.mean_and_frequency(lambda failed: dry(failed) * 1.0, failure, rates, free)[1]
    assert found.frequencies.by_node == pytest.approx(by_node * np.ones(len(wet)), abs=1e-12)
    birnbaum = np.append(found.importance, found.node_importance)
    for k in np.flatnonzero(
        np.append(np.ones(len(graph.start)), graph.source | (graph.node_failure > 0))
    ).tolist():
        expected = brute.importances(loss, failure, rates, free, k)
        assert (birnbaum[k], found.frequencies.importance[k]) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("threshold", [1e-2, 1e-3, 1e-5])
@pytest.mark.parametrize("seed", range(4))
def test_bounds_hold_the_exact_frequencies(monkeypatch, seed, threshold):
    random, graph = np.random.default_rng(seed), brute.grid(4, 0.0)
    graph = graph._replace(link_failure=random.random(len(graph.start)) ** 3 / 10)
    graph.node_failure[[0, 5]] = 0.02
    rates, plan = (
        random.random(len(graph.start) + 16) * (brute.components(graph)[0] > 0),
        make_plan(graph),
    )
    exact = decomposition.decompose(graph, plan, tolerance=0, budget=10**9, rates=rates)
    monkeypatch.setattr(decomposition, "_may_be_exact", lambda plan: False)
    monkeypatch.setattr(decomposition, "_FIRST_THRESHOLD", threshold)
    rough = decomposition.decompose(graph, plan, tolerance=1, budget=10**9, rates=rates)
    truth, guess = exact.frequencies, rough.frequencies
    assert (exact.method, rough.method) == ("exact", "bounded")
    assert 0 < abs(guess.total - truth.total) <= guess.error * graph.demand.sum()
    assert (abs(guess.by_node - truth.by_node) <= guess.error).all()
    assert (abs(guess.importance - truth.importance) <= guess.importance_error).all()
    assert (abs(rough.node_importance - exact.node_importance) <= rough.node_importance_error).all()


def minimal_cut_sets(graph, order):
    """For each set, the users for whom it is minimal."""
    dry = cache(lambda failed: brute.dry_nodes(graph, failed))
    found = {}
    for size in range(1, order + 1):
        for members in combinations(brute.components(graph)[1], size):
            spared = np.any([dry(rest) for rest in combinations(members, size - 1)], axis=0)
            if users := np.flatnonzero(dry(members) & ~spared & (graph.demand > 0)).tolist():
                found[members] = users
    return found


def check_cut_sets(graph, order, most):
    expected, search = minimal_cut_sets(graph, order), CutSetSearch(graph, order)
    found, failure = search.most_probable(most, 10**9), brute.components(graph)[0]
    listed = [tuple(members.tolist()) for members in found.members]
    assert len(set(listed)) == len(listed) == min(len(expected), most)
    assert (found.more, found.finished_order) == (len(expected) > most, order)
    assert found.probability == pytest.approx(
        sorted((failure[list(s)].prod() for s in expected), reverse=True)[:most], rel=1e-12
    )
    for members, weight in zip(listed, found.weight, strict=True):
        assert (
            sorted(n for n in search.cut_off_by(np.array(members)) if graph.demand[n])
            == expected[members]
        )
        assert weight == pytest.approx(graph.demand[expected[members]].sum())


@pytest.mark.slow
@settings(max_examples=400)
@given(brute.multigraphs(max_links=10), st.integers(1, 5), st.sampled_from([1, 3, 1000]))
def test_cut_sets(graph, order, most):
    check_cut_sets(supplied(graph)[0], order, most)


@pytest.mark.slow
@pytest.mark.parametrize("most", [25, 10_000])
@pytest.mark.parametrize("seed", range(6))
def test_cut_sets_of_a_grid_in_which_nodes_fail_too(seed, most):
    random, graph = np.random.default_rng(seed), brute.grid(4, 0.0)
    kept = random.random(len(graph.start)) < 0.85
    graph = graph._replace(
        start=graph.start[kept],
        end=graph.end[kept],
        one_way=graph.one_way[kept],
        link_failure=random.random(kept.sum()) / 2,
        node_failure=random.random(16) * (random.random(16) < 0.4),
        demand=1.0 * (random.random(16) < (0.15, 1)[seed % 2]),
    )
    graph.source[13], graph.demand[10] = seed > 2, 1
    check_cut_sets(supplied(graph)[0], 3, most)


def test_a_search_that_runs_out_of_budget_says_how_far_it_got():
    assert CutSetSearch(brute.grid(12, 0.1), 6).most_probable(10**5, 200_000).finished_order in (
        2,
        3,
        4,
    )
