"""Sums over everything that lies downstream in a directed graph, which may have cycles.

Sums cannot simply be passed upstream, since a node with two paths to it would count twice. So the
strongly connected parts are condensed, and the transitive closure of the acyclic graph that remains
is found for 64 vertices at a time, as the bits of a word. With n nodes and m arcs this takes
O(n (n + m) / 64) time and linear memory.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.kernels import kernel

_WORD_BITS = 64
_WORD_BYTES = 8


def downstream_sums(tail: Ints, head: Ints, weight: Floats) -> Floats:
    """Return, for every node, the weight of the other nodes that it reaches along the arcs.

    Each of those counts once, by however many paths it is reached.
    """
    nodes = len(weight)
    adjacency = coo_array((np.ones(len(tail)), (tail, head)), shape=(nodes, nodes))
    parts, part_of = connected_components(adjacency, connection="strong")
    part_weight = np.bincount(part_of, weight, parts).astype(float)

    between_parts = part_of[tail] != part_of[head]
    reversed_arcs = (part_of[head[between_parts]], part_of[tail[between_parts]])
    condensed = coo_array((np.ones(between_parts.sum()), reversed_arcs), (parts, parts)).tocsr()
    first = condensed.indptr.astype(np.int64)
    upstream = condensed.indices.astype(np.int64)

    order = _downstream_first(first, upstream)
    sums = _reachable_weight(first, upstream, order, part_weight)
    return np.maximum(sums[part_of] - weight, 0)


@kernel
def _downstream_first(first: Ints, upstream: Ints) -> Ints:
    """Sort an acyclic graph topologically, with each vertex after all that it reaches.

    The vertices with an arc to v are `upstream[first[v]:first[v + 1]]`. The cost is linear.
    """
    size = len(first) - 1
    unplaced_successors = np.zeros(size, np.int64)
    for vertex in upstream:
        unplaced_successors[vertex] += 1

    order = np.zeros(size, np.int64)
    placed = 0
    for vertex in range(size):
        if unplaced_successors[vertex] == 0:
            order[placed] = vertex
            placed += 1
    for done in range(size):
        successor = order[done]
        for vertex in upstream[first[successor] : first[successor + 1]]:
            unplaced_successors[vertex] -= 1
            if unplaced_successors[vertex] == 0:
                order[placed] = vertex
                placed += 1
    return order


@kernel
def _reachable_weight(first: Ints, upstream: Ints, order: Ints, weight: Floats) -> Floats:
    """Return the weight that each vertex of an acyclic graph reaches, its own included.

    For each block of 64 vertices of `order`, one sweep passes upstream the set of those that each
    vertex reaches. No vertex before the block reaches any. A set is weighed a byte at a time.
    """
    size = len(weight)
    sums = np.zeros(size)
    reached = np.zeros(size, np.int64)  # by vertex: a set of bits; all 0 between sweeps
    byte_weight = np.zeros((_WORD_BYTES, 256))  # by byte of the word, and by its value
    for block in range(0, size, _WORD_BITS):
        for bit in range(min(_WORD_BITS, size - block)):
            vertex = order[block + bit]
            reached[vertex] = 1 << bit
            byte = bit // 8
            top_bit = 1 << (bit % 8)
            for lower_bits in range(top_bit):
                without_vertex = byte_weight[byte, lower_bits]
                byte_weight[byte, top_bit + lower_bits] = without_vertex + weight[vertex]

        for vertex in order[block:]:
            bits = reached[vertex]
            reached[vertex] = 0
            if bits != 0:
                for byte in range(_WORD_BYTES):
                    value = (bits >> (8 * byte)) & 0xFF
                    sums[vertex] += byte_weight[byte, value]
                for arc in range(first[vertex], first[vertex + 1]):
                    reached[upstream[arc]] |= bits
    return sums
