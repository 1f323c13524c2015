"""Connectivity, reachability and importance by Monte Carlo (STOP-IT, Algorithms 1 and 2)."""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.core.draws import uniforms
from ringmain.core.parallel import parallel_map
from ringmain.graph.cuts import Tally, make_arcs, tally_states
from ringmain.graph.supply import Reachability, SupplyGraph

_BATCH_DRAWS = 2_000_000
_TAIL = 0.025  # on each side of a 95 % interval


def sample(
    graph: SupplyGraph, *, samples: int, seed: int, workers: int | None, totals_only: bool = False
) -> Reachability:
    """Estimate from independent states. Each asset has its own random numbers, so workers change nothing."""
    arcs, nodes, links = make_arcs(graph), len(graph.source), len(graph.start)
    demand, keys = np.append(graph.demand, 0.0), graph.random_keys()
    batch = min(max(_BATCH_DRAWS // (nodes + links), 1), 2000)

    def empty_tally() -> Tally:
        return Tally(np.zeros(nodes), np.zeros(links), np.zeros(links), np.zeros(3))

    def run(first: int) -> Tally:
        size = min(batch, samples - first)
        link_up = _draw(graph.link_failure, keys[:links], seed, first, size)
        node_up = _draw(graph.node_failure, keys[links:], seed, first, size)
        tally = empty_tally()
        tally_states(arcs, link_up, node_up, graph.source, demand, tally, not totals_only)
        return tally

    tally = empty_tally()
    for part in parallel_map(run, range(0, samples, batch), workers=workers, label="Sampling failures"):
        for total, addition in zip(tally, part, strict=True):
            total += addition

    disconnected, unserved, unserved_squared = tally.totals
    most = float(graph.demand.sum())
    can_fail = ~graph.source | (graph.node_failure > 0)
    return Reachability(
        method="sampled",
        connectivity=float(samples - disconnected) / samples,
        disconnection=float(disconnected) / samples,
        connectivity_error=float(share_error(np.array(disconnected), samples)),
        unserved=float(unserved) / samples,
        unserved_error=float(mean_error(unserved, unserved_squared, samples, most)),
        unreachability=tally.unreached / samples,
        unreachability_error=share_error(tally.unreached, samples) * can_fail,
        importance=tally.pivotal / samples,
        importance_error=mean_error(tally.pivotal, tally.pivotal_squared, samples, most),
    )


def _draw(failure: Floats, keys: Ints, seed: int, first: int, size: int) -> Bools:
    """Which elements work in each state, with a last column for the root, which always does."""
    works = np.ones((size, len(failure) + 1), dtype=bool)
    if failure.any():
        works[:, :-1] = uniforms(keys, seed, first, size) >= failure
    return works


def share_error(hits: Floats, samples: int) -> Floats:
    """How far the Clopper-Pearson interval reaches from the observed share."""
    from scipy.special import betaincinv

    fewer = np.minimum(hits, samples - hits)  # the interval is longer on the side that faces one half
    upper = betaincinv(fewer + 1, samples - fewer, 1 - _TAIL)
    return np.asarray(upper - fewer / samples, dtype=np.float64)


def mean_error(total: Floats, squares: Floats, samples: int, most: float) -> Floats:
    """The normal interval of a mean, widened by what a loss of all demand could add and yet go unseen."""
    variance = np.maximum(squares / samples - (total / samples) ** 2, 0)
    return np.asarray(np.minimum(1.96 * np.sqrt(variance / samples) - most * np.log(_TAIL) / samples, most))
