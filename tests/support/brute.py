"""Reachability by trying every state: the oracle for the graph engines."""

import math
from itertools import product

import numpy as np
from hypothesis import strategies as st

from ringmain.graph.supply_graph import SupplyGraph


def reached(graph, link_up, node_up):
    wet = {int(n) for n in np.flatnonzero(graph.source) if node_up[n]}
    arcs = [(a, b) for a, b, up in zip(graph.start, graph.end, link_up, strict=True) if up]
    arcs += [
        (b, a)
        for a, b, up in zip(graph.start, graph.end, link_up & ~graph.one_way, strict=True)
        if up
    ]
    while new := {b for a, b in arcs if a in wet and b not in wet and node_up[b]}:
        wet |= new
    return np.array([n in wet for n in range(len(graph.source))])


def enumerate_states(graph):
    """Return connectivity, unreachability by node, and Birnbaum importance by link."""
    links, nodes = len(graph.start), len(graph.source)
    failing = np.flatnonzero(graph.node_failure)
    failure = np.concatenate([graph.link_failure, graph.node_failure[failing]])
    intact = reached(graph, np.ones(links, bool), np.ones(nodes, bool))
    connectivity, unreachability, importance = 0.0, np.zeros(nodes), np.zeros(links)
    for state in product([True, False], repeat=len(failure)):
        up = np.array(state, dtype=bool)
        node_up = np.ones(nodes, bool)
        node_up[failing] = up[links:]
        dry = ~reached(graph, up[:links], node_up)
        chances = np.where(up, 1 - failure, failure)
        unreachability += chances.prod() * dry
        connectivity += chances.prod() * (not (dry & intact & ~graph.source).any())
        for link in range(links):
            importance[link] += (
                np.delete(chances, link).prod() * graph.demand[dry].sum() * (-1) ** up[link]
            )
    return connectivity, unreachability, importance


PROBABILITIES = st.one_of(st.sampled_from([0.0, 1.0, 1e-9, 1e-4, 0.5]), st.floats(0.001, 0.999))


@st.composite
def multigraphs(draw, one_way=False, max_links=9):
    """Small graphs with parallel links, islands, several sources, failing nodes and certain events."""
    nodes = draw(st.integers(2, 7))
    node = st.integers(0, nodes - 1)
    ends = draw(
        st.lists(st.tuples(node, st.integers(1, nodes - 1)), min_size=1, max_size=max_links)
    )

    def each(strategy, size):
        return np.array(draw(st.lists(strategy, min_size=size, max_size=size)))

    source, node_failure = np.zeros(nodes, bool), np.zeros(nodes)
    source[draw(st.lists(node, min_size=1, max_size=3))] = True
    for failing in draw(st.lists(node, max_size=2)):
        node_failure[failing] = draw(PROBABILITIES)
    return SupplyGraph(
        start=np.array([a for a, _ in ends]),
        end=np.array([(a + step) % nodes for a, step in ends]),
        one_way=each(st.booleans() if one_way else st.just(False), len(ends)),
        link_failure=each(PROBABILITIES, len(ends)),
        source=source,
        node_failure=node_failure,
        demand=each(st.sampled_from([0.0, 0.1, 0.25, 1.0]), nodes),
    )


def grid(side, failure):
    """A square street grid fed at one corner."""
    index = np.arange(side * side).reshape(side, side)
    start = np.concatenate([index[:, :-1].ravel(), index[:-1].ravel()])
    end = np.concatenate([index[:, 1:].ravel(), index[1:].ravel()])
    source, links = index.ravel() == 0, len(start)
    return SupplyGraph(
        start,
        end,
        np.zeros(links, bool),
        np.full(links, failure),
        source,
        np.zeros(side**2),
        np.ones(side**2),
    )


def components(graph):
    """Failure probabilities of the links and then the nodes, and the places of those that can fail."""
    failure = np.append(graph.link_failure, graph.node_failure)
    return failure, np.flatnonzero(failure).tolist()


def dry_nodes(graph, failed):
    up = np.ones(len(graph.start) + len(graph.source), bool)
    up[list(failed)] = False
    return ~reached(graph, up[: len(graph.start)], up[len(graph.start) :])


def states(failure, free):
    """Every set of failed components among the free ones, with its probability."""
    for state in product([False, True], repeat=len(free)):
        chances = [
            failure[k] if down else 1 - failure[k] for k, down in zip(free, state, strict=True)
        ]
        yield frozenset(k for k, down in zip(free, state, strict=True) if down), math.prod(chances)


def mean_and_frequency(loss, failure, rates, free, held=()):
    """The mean of `loss(failed)`, and how much of it begins a second, by counting transitions between states."""
    mean = frequency = 0.0
    for failed, chance in states(failure, free):
        now = loss(failed | set(held))
        mean += chance * now
        frequency += chance * sum(
            rates[k] * (loss(failed | {k, *held}) - now) for k in free if k not in failed
        )
    return mean, frequency


def importances(loss, failure, rates, free, component):
    """Birnbaum's measures for the mean and for the frequency (STOP-IT Eq. 10 and 11)."""
    others = [k for k in free if k != component]
    return np.subtract(
        *(mean_and_frequency(loss, failure, rates, others, held) for held in ([component], []))
    )
