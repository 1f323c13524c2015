import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from brute import enumerate_states, grid, multigraphs
from ringmain.graph.criticality import link_criticality
from ringmain.graph.reachability import Effort, ReachabilitySolver
from ringmain.graph.tree_decomposition import solve as decomposition


def solve(graph, **effort):
    return ReachabilitySolver(graph, link_criticality(graph).reached).solve(Effort(**effort))


def assert_within_bounds(found, connectivity, unreachability, importance, rounding=1e-15):
    assert abs(found.connectivity - connectivity) <= found.connectivity_error + rounding
    assert np.all(
        abs(found.unreachability - unreachability) <= found.unreachability_error + rounding
    )
    assert np.all(abs(found.importance - importance) <= found.importance_error + 100 * rounding)


@pytest.mark.slow
@settings(max_examples=250)
@given(multigraphs())
def test_equals_brute_force(graph):
    connectivity, unreachability, importance = enumerate_states(graph)
    found = solve(graph)
    assert found.method == "exact"
    assert found.connectivity == pytest.approx(connectivity, abs=1e-12)
    assert found.disconnection == pytest.approx(1 - connectivity, abs=1e-12)
    assert found.unreachability == pytest.approx(unreachability, abs=1e-12)
    assert found.importance == pytest.approx(importance, abs=1e-12)
    supplied = link_criticality(graph).reached
    assert found.unserved == pytest.approx(
        (graph.demand * unreachability)[supplied].sum(), abs=1e-12
    )
    assert not found.unreachability_error.any()
    assert not found.importance_error.any()


@pytest.mark.slow
@settings(max_examples=250)
@given(multigraphs(), st.sampled_from([0.3, 0.05, 1e-2, 1e-4, 1e-7]))
def test_bound_contains_the_true_value_at_any_threshold(graph, threshold):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(decomposition, "_may_be_exact", lambda plan: False)
        patch.setattr(decomposition, "_FIRST_THRESHOLD", threshold)
        found = solve(graph, tolerance=1.0)
    assert found.method != "sampled"
    assert_within_bounds(found, *enumerate_states(graph), rounding=1e-14)


def test_small_failure_probabilities_keep_their_digits():
    ring = grid(2, 1e-12)
    found = solve(ring)
    # The far corner has two paths of two links; its neighbours have one of one link and one of three.
    assert found.unreachability == pytest.approx([0, 3e-24, 3e-24, 4e-24], rel=1e-9, abs=0)
    assert found.disconnection == pytest.approx(6e-24, rel=1e-9, abs=0)


def test_wide_grid_is_bounded_around_the_exact_value():
    graph = grid(7, 0.01)
    exact = solve(graph, tolerance=0, budget=2_000_000_000)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(decomposition, "_may_be_exact", lambda plan: False)
        bounded = solve(graph, tolerance=1e-6)
    assert (exact.method, bounded.method) == ("exact", "bounded")
    assert 0 < bounded.connectivity_error <= 1e-6
    assert_within_bounds(bounded, exact.connectivity, exact.unreachability, exact.importance)


@pytest.mark.parametrize(("side", "budget"), [(14, 1_000_000), (70, 400_000_000)])
def test_samples_past_the_budget_or_the_width(side, budget):
    assert solve(grid(side, 0.3), budget=budget, samples=200).method == "sampled"
