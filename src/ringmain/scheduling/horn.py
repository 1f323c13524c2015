"""Horn's (1972) rule, which gives one crew's best order for a tree of zones.

Each zone takes some time to connect, and can be connected only after its parent. The rule minimises
the sum of each zone's weight times the time at which it is connected.
"""

from __future__ import annotations

import heapq

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.scheduling.crews import MIN_TIME
from ringmain.scheduling.zones import ROOT

_END_OF_CHAIN = -1


def horn_order(parent: Ints, time: Floats, weight: Floats) -> list[int]:
    """Return the zones below the root in the best order, in which each comes after its parent.

    `parent` is negative for the root, and for a zone outside the tree, which is left out.

    Each zone starts as a chain by itself. The chain with the most weight for its time should follow
    its parent's chain at once, so it is appended to that. This is repeated until only the root's
    chain is left. The cost is O(n log n) for n zones.
    """
    zone_count = len(parent)
    parents = parent.tolist()

    # A chain is a linked list, and is known by its first zone.
    next_in_chain = [_END_OF_CHAIN] * zone_count
    last_in_chain = list(range(zone_count))
    chain_time = np.maximum(time, MIN_TIME).tolist()
    chain_weight = weight.tolist()
    merged_into = list(range(zone_count))  # a disjoint-set forest that leads to each zone's chain

    def priority(chain: int) -> float:
        """Return a key by which the chain with the most weight for its time sorts first."""
        return float(-chain_weight[chain] / chain_time[chain])

    heap = [(priority(zone), zone) for zone in range(1, zone_count) if parents[zone] >= 0]
    heapq.heapify(heap)
    while heap:
        queued_priority, chain = heapq.heappop(heap)
        is_outdated = merged_into[chain] != chain or queued_priority != priority(chain)
        if is_outdated:
            continue
        parent_chain = _chain_of(parents[chain], merged_into)
        next_in_chain[last_in_chain[parent_chain]] = chain
        last_in_chain[parent_chain] = last_in_chain[chain]
        chain_weight[parent_chain] += chain_weight[chain]
        chain_time[parent_chain] += chain_time[chain]
        merged_into[chain] = parent_chain
        if parent_chain != ROOT:
            heapq.heappush(heap, (priority(parent_chain), parent_chain))

    order = []
    zone = next_in_chain[ROOT]
    while zone != _END_OF_CHAIN:
        order.append(zone)
        zone = next_in_chain[zone]
    return order


def _chain_of(zone: int, merged_into: list[int]) -> int:
    """Return the first zone of the chain that holds `zone`, and halve the path to it on the way."""
    while merged_into[zone] != zone:
        merged_into[zone] = merged_into[merged_into[zone]]
        zone = merged_into[zone]
    return zone
