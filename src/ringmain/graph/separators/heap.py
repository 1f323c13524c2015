"""A binary heap of fixed size, which keeps the most probable cut sets found so far."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.kernels import step


class SetHeap(NamedTuple):
    """Sets ordered by probability and then by weight, with the least at place 0.

    An empty place has probability and weight 0. So `probability[0]` is always what a new set must
    reach to be kept.
    """

    probability: Floats
    weight: Floats  # of the users for whom the set is minimal
    members: Ints  # a row for each set, padded with -1


def make_heap(size: int, max_order: int) -> SetHeap:
    """Return an empty heap for `size` sets of up to `max_order` members."""
    return SetHeap(
        probability=np.zeros(size),
        weight=np.zeros(size),
        members=np.full((size, max_order), -1),
    )


@step
def offer_set(heap: SetHeap, members: Ints, order: int, probability: float, weight: float) -> None:
    """Put the set of the first `order` members in place of the least one, if it is greater.

    A set that cuts off no user is ignored. The new set sifts down from the top, in O(log size).
    """
    key = (probability, weight)
    if weight == 0 or key <= (heap.probability[0], heap.weight[0]):
        return
    size, max_order = heap.members.shape
    place = 0
    while 2 * place + 1 < size:
        left = 2 * place + 1
        right = min(left + 1, size - 1)
        left_key = (heap.probability[left], heap.weight[left])
        right_key = (heap.probability[right], heap.weight[right])
        child = right if right_key < left_key else left
        if key <= (heap.probability[child], heap.weight[child]):
            break
        heap.probability[place] = heap.probability[child]
        heap.weight[place] = heap.weight[child]
        for k in range(max_order):
            heap.members[place, k] = heap.members[child, k]
        place = child

    heap.probability[place] = probability
    heap.weight[place] = weight
    for k in range(max_order):
        heap.members[place, k] = members[k] if k < order else -1
