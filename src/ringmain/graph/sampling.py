"""Connectivity, reachability and importance by Monte Carlo (STOP-IT, Algorithms 1 and 2)."""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.graph.cuts import Tally, make_arcs, tally_states, tally_totals
from ringmain.graph.supply import Reachability, SupplyGraph
from ringmain.runtime.draws import uniforms
from ringmain.runtime.parallel import parallel_fold

_BATCH_DRAWS, _BATCHES = 500_000, 8  # in one item of the map
_TAIL = 0.025  # on each side of a 95 % interval


def sample(
    graph: SupplyGraph, *, samples: int, seed: int, workers: int | None, totals_only: bool = False
) -> Reachability:
    """Estimate from independent states. Each asset has its own random numbers, so workers change nothing."""
    arcs, nodes, links = make_arcs(graph), len(graph.source), len(graph.start)
    demand, keys = np.append(graph.demand, 0.0), graph.random_keys()
    batch = min(max(_BATCH_DRAWS // (nodes + links), 1), 250)

    def empty_tally() -> Tally:
        return Tally(np.zeros(nodes), np.zeros(links), np.zeros(links), np.zeros(3))

    def run(first: int) -> Tally:
        tally = empty_tally()
        for start in range(first, min(first + _BATCHES * batch, samples), batch):
            size = min(batch, samples - start)
            link_up = _draw(graph.link_failure, keys[:links], seed, start, size)
            node_up = _draw(graph.node_failure, keys[links:], seed, start, size)
            if totals_only and not arcs.directed:
                tally_totals(
                    graph.start, graph.end, link_up, node_up, graph.source, demand, tally.totals
                )
            else:
                tally_states(arcs, link_up, node_up, graph.source, demand, tally, not totals_only)
        return tally

    def add(tally: Tally, part: Tally) -> None:
        for total, addition in zip(tally, part, strict=True):
            total += addition

    firsts = range(0, samples, _BATCHES * batch)
    tally = parallel_fold(
        run, firsts, empty_tally(), add, workers=workers, label="Sampling failures"
    )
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
    fallible = slice(len(failure)) if failure.all() else np.flatnonzero(failure)
    works[:, fallible] = uniforms(keys[fallible], seed, first, size) >= failure[fallible]
    return works


def share_error(hits: Floats, samples: int) -> Floats:
    """How far the Clopper-Pearson interval reaches from the observed share."""
    from scipy.special import betaincinv

    fewer = np.minimum(
        hits, samples - hits
    )  # the interval is longer on the side that faces one half
    upper = betaincinv(fewer + 1, samples - fewer, 1 - _TAIL)
    return np.asarray(upper - fewer / samples, dtype=np.float64)


def mean_error(total: Floats, squares: Floats, samples: int, most: float) -> Floats:
    """The normal interval of a mean, widened by what a loss of all demand could add and yet go unseen."""
    variance = np.maximum(squares / samples - (total / samples) ** 2, 0)
    return np.asarray(
        np.minimum(1.96 * np.sqrt(variance / samples) - most * np.log(_TAIL) / samples, most)
    )
