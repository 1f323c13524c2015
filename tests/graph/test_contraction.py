"""The bounds of a contracted graph hold, against the whole graph solved exactly."""

import numpy as np
import pytest

from ringmain.graph.contraction import Contraction, find_contractible
from ringmain.graph.reachability import Effort, ReachabilitySolver
from ringmain.graph.sampling import sample
from ringmain.graph.supply_graph import SupplyGraph
from ringmain.graph.tree_decomposition.plan import make_plan
from ringmain.graph.tree_decomposition.solve import decompose

EXACT = {"tolerance": 0, "budget": 10**9}


def grid(side, failure, random=None):
    at = np.arange(side * side).reshape(side, side)
    start, end = np.append(at[:-1], at[:, :-1]), np.append(at[1:], at[:, 1:])
    source, node_failure = at.ravel() == 0, np.zeros(at.size)
    if random:  # some links missing and some doubled, and nodes that fail or supply
        kept = np.append(
            np.arange(at.size - side + 1)[1:] - 1, random.choice(len(start), len(start))
        )
        kept = np.append(kept, at.size - side + np.arange(side - 1))
        start, end, failure = start[kept], end[kept], failure * random.random(len(kept))
        source[random.integers(at.size)], node_failure[random.integers(at.size, size=2)] = True, 0.1
    return SupplyGraph(
        start,
        end,
        np.zeros(len(start), bool),
        failure * np.ones(len(start)),
        source,
        node_failure,
        1.0 + at.ravel(),
    )


@pytest.mark.parametrize("seed", range(30))
def test_every_error_is_within_its_bound(seed):
    graph = grid(5, (0.003, 0.03, 0.2)[seed % 3], np.random.default_rng(seed))
    forest = find_contractible(graph, ~graph.source & (graph.node_failure == 0)).within(
        graph.link_failure, graph.link_failure.max() ** (seed % 2 + 1)
    )
    contraction, true = (
        Contraction(graph, forest, None),
        decompose(graph, make_plan(graph), **EXACT),
    )
    found = contraction.expand(
        decompose(contraction.contract(graph), contraction.plan, **EXACT), graph.link_failure
    )
    assert len(forest.links) > 0
    for name in ("connectivity", "unserved", "unreachability", "importance", "node_importance"):
        assert np.all(
            abs(getattr(found, name) - getattr(true, name))
            <= getattr(found, f"{name}_error") + 1e-12
        ), name


def test_grid_too_wide_to_decompose_is_bounded():
    side, p = 70, 1e-4
    graph = grid(side, p)
    assert make_plan(graph) is None
    found = ReachabilitySolver(graph, np.ones(side * side, bool)).solve(Effort())
    # The cuts of two links are the corners; of three, each other node of the edge, and a corner with a neighbour.
    cuts = 4 * p**2 + (4 * (side - 2) + 8) * p**3
    assert (found.method, found.connectivity_error <= 1e-10) == ("bounded", True)
    assert found.disconnection == pytest.approx(cuts, abs=found.connectivity_error + 1e-11)


@pytest.mark.parametrize("seed", range(5))
def test_sampled_totals_are_the_same_by_sets_and_by_search(seed):
    graph = grid(6, 0.6, np.random.default_rng(seed))
    quick, full = (
        sample(graph, samples=500, seed=0, workers=1, totals_only=only) for only in (True, False)
    )
    assert quick[:6] == full[:6]
