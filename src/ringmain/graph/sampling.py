"""Connectivity, reachability and importance by Monte Carlo (STOP-IT, Algorithms 1 and 2).

States are drawn independently, and each costs about one search of the graph. Each component has
its own random numbers, and tallies are added in order, so the number of workers changes nothing.
"""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.graph.arcs import make_arcs
from ringmain.graph.supply_graph import Reachability, SupplyGraph
from ringmain.graph.tally import (
    DISCONNECTED,
    UNSERVED,
    UNSERVED_SQUARED,
    Tally,
    add_tally,
    empty_tally,
    tally_states,
    tally_totals,
)
from ringmain.runtime.draws import uniforms
from ringmain.runtime.parallel import parallel_fold

# A batch is the states that are drawn at once.
_MAX_BATCH_DRAWS = 500_000
_MAX_BATCH_STATES = 250
_BATCHES_PER_ITEM = 8  # in one item of the parallel map

_TAIL = 0.025  # the probability on each side of a 95 % interval
_NORMAL_QUANTILE = 1.96  # at 1 - _TAIL


def sample(
    graph: SupplyGraph, *, samples: int, seed: int, workers: int | None, totals_only: bool = False
) -> Reachability:
    """Estimate reachability from `samples` random states.

    With `totals_only`, the arrays by node and by link in the result have no meaning.
    """
    arcs = make_arcs(graph)
    nodes = len(graph.source)
    links = len(graph.start)
    demand = np.append(graph.demand, 0.0)
    keys = graph.random_keys()
    batch_size = min(max(_MAX_BATCH_DRAWS // (nodes + links), 1), _MAX_BATCH_STATES)
    item_size = _BATCHES_PER_ITEM * batch_size

    def tally_item(item_start: int) -> Tally:
        tally = empty_tally(nodes, links)
        item_end = min(item_start + item_size, samples)
        for first in range(item_start, item_end, batch_size):
            count = min(batch_size, samples - first)
            link_up = _draw_states(graph.link_failure, keys[:links], seed, first, count)
            node_up = _draw_states(graph.node_failure, keys[links:], seed, first, count)
            if totals_only and not arcs.directed:
                tally_totals(
                    graph.start, graph.end, link_up, node_up, graph.source, demand, tally.totals
                )
            else:
                tally_states(arcs, link_up, node_up, graph.source, demand, tally, not totals_only)
        return tally

    tally = parallel_fold(
        tally_item,
        range(0, samples, item_size),
        empty_tally(nodes, links),
        add_tally,
        workers=workers,
        label="Sampling failures",
    )
    return _estimates(graph, tally, samples)


def _draw_states(failure: Floats, keys: Ints, seed: int, first: int, count: int) -> Bools:
    """Return which components work in the states from number `first` on, with a row for each.

    A last column is added for the root, which always works.
    """
    works = np.ones((count, len(failure) + 1), dtype=bool)
    # A slice is faster than an array of all the indices.
    can_fail = slice(len(failure)) if failure.all() else np.flatnonzero(failure)
    works[:, can_fail] = uniforms(keys[can_fail], seed, first, count) >= failure[can_fail]
    return works


def _estimates(graph: SupplyGraph, tally: Tally, samples: int) -> Reachability:
    """Return the means of the tallied states, with their 95 % intervals."""
    disconnected = tally.totals[DISCONNECTED]
    unserved = tally.totals[UNSERVED]
    unserved_squared = tally.totals[UNSERVED_SQUARED]
    total_demand = float(graph.demand.sum())
    can_be_cut_off = ~graph.source | (graph.node_failure > 0)
    return Reachability(
        method="sampled",
        connectivity=float(samples - disconnected) / samples,
        disconnection=float(disconnected) / samples,
        connectivity_error=float(share_error(np.array(disconnected), samples)),
        unserved=float(unserved) / samples,
        unserved_error=float(mean_error(unserved, unserved_squared, samples, total_demand)),
        unreachability=tally.unreached / samples,
        unreachability_error=np.where(can_be_cut_off, share_error(tally.unreached, samples), 0.0),
        importance=tally.pivotal / samples,
        importance_error=mean_error(tally.pivotal, tally.pivotal_squared, samples, total_demand),
    )


def share_error(hits: Floats, samples: int) -> Floats:
    """Return the longer side of the 95 % Clopper-Pearson interval around `hits / samples`."""
    from scipy.special import betaincinv

    # The interval is longer on the side that faces one half, so mirror shares above one half.
    fewer = np.minimum(hits, samples - hits)
    upper = betaincinv(fewer + 1, samples - fewer, 1 - _TAIL)
    return np.asarray(upper - fewer / samples, dtype=np.float64)


def mean_error(total: Floats, squares: Floats, samples: int, most: float) -> Floats:
    """Return the half-width of a 95 % interval for the mean of values between 0 and `most`.

    `total` and `squares` are the sums of the values and of their squares. The normal interval is
    widened by what a value of `most` could add to the mean while too rare to have been drawn.
    """
    variance = np.maximum(squares / samples - (total / samples) ** 2, 0)
    normal = _NORMAL_QUANTILE * np.sqrt(variance / samples)
    unseen = -most * np.log(_TAIL) / samples
    return np.asarray(np.minimum(normal + unseen, most))
