"""The loss of an order of repair: the oracle for the scheduling engine."""

import heapq
import itertools


def loss_of(order, times, crews, level):
    """By a plain simulation. `level` takes the set of jobs that are left."""
    free, finish = [0.0] * crews, {}
    for job in order:
        finish[job] = heapq.heappop(free) + times[job]
        heapq.heappush(free, finish[job])
    moments = sorted({0.0, *finish.values()})
    return sum(
        (level(frozenset()) - level(frozenset(j for j in order if finish[j] > now))) * (then - now)
        for now, then in itertools.pairwise(moments)
    )
