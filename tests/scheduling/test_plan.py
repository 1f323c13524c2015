"""Orders of repair against every permutation, and against their bound."""

import itertools
from functools import cache

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from repair_orders import loss_of
from ringmain.scheduling.crews import Work
from ringmain.scheduling.plan import optimise
from ringmain.scheduling.trees import least_possible_loss
from ringmain.scheduling.zones import make_zones


def random_zones(seed, jobs):
    random = np.random.default_rng(seed)
    size, extra = int(random.integers(2, jobs + 2)), int(random.integers(0, 3))
    ends, job = (
        random.integers(0, size, (jobs + extra, 2)),
        np.append(np.arange(jobs), random.integers(0, jobs, extra)),
    )
    weight, times = (
        random.random(size) * (random.random(size) < 0.7),
        random.integers(1, 9, jobs) * 1.0,
    )

    @cache
    def level(left):
        graph = nx.Graph(
            [
                (0, 0),
                *(tuple(pair) for pair, j in zip(ends.tolist(), job, strict=True) if j not in left),
            ]
        )
        return weight[list(nx.node_connected_component(graph, 0))].sum()

    return make_zones(weight, ends, job, jobs), times, level


@pytest.mark.slow
@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sampled_from([1, 2, 3, 4, 5, 5, 6, 6, 7, 8]), st.integers(1, 3))
def test_the_exact_order_is_the_best_of_all_permutations_and_the_bound_holds(seed, jobs, crews):
    zones, times, level = random_zones(seed, jobs)
    least = min(
        loss_of(order, times, crews, level) for order in itertools.permutations(range(jobs))
    )
    plan = optimise(zones, zones, Work(times, crews), [np.arange(jobs)], 0, 0)
    assert plan.is_exact
    assert (plan.best.loss, loss_of(plan.best.order, times, crews, level)) == pytest.approx(
        (least, least), abs=1e-9
    )
    assert least_possible_loss(zones, Work(times, crews)) <= least + 1e-6


@settings(max_examples=20)
@given(st.integers(0, 10**6))
def test_one_crew_on_a_tree_meets_the_bound_at_any_size(seed):
    random = np.random.default_rng(seed)
    ends = np.array([(random.integers(0, zone), zone) for zone in range(1, 41)])
    zones = make_zones(random.random(41) ** 4, ends, np.arange(40), 40)
    assert optimise(zones, zones, Work(random.uniform(1, 9, 40), 1), [np.arange(40)], 0, 0).is_exact
