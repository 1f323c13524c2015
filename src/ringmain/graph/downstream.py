"""Sums over everything that lies downstream in a directed graph, which may have cycles."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.kernels import kernel


def downstream_sums(tail: Ints, head: Ints, weight: Floats) -> Floats:
    """For every node, the weight of the other nodes that it reaches. Each counts once, by however many paths."""
    graph = coo_array((np.ones(len(tail)), (tail, head)), shape=(len(weight),) * 2)
    size, labels = connected_components(graph, connection="strong")
    between = labels[tail] != labels[head]
    merged = coo_array(
        (np.ones(between.sum()), (labels[head[between]], labels[tail[between]])), (size, size)
    ).tocsr()
    sums = _sums(
        merged.indptr.astype(np.int64),
        merged.indices.astype(np.int64),
        np.bincount(labels, weight, size).astype(float),
    )
    return np.maximum(sums[labels] - weight, 0)


@kernel
def _sums(first: Ints, upstream: Ints, weight: Floats) -> Floats:
    """Pass sets of 64 nodes up an acyclic graph as the bits of a word, and weigh each set a byte at a time."""
    size = len(weight)
    waiting, order, count = np.zeros(size, np.int64), np.zeros(size, np.int64), 0
    for node in upstream:
        waiting[node] += 1
    for node in range(size):
        if not waiting[node]:
            order[count], count = node, count + 1
    for k in range(size):
        for node in upstream[first[order[k]] : first[order[k] + 1]]:
            waiting[node] -= 1
            if not waiting[node]:
                order[count], count = node, count + 1

    sums, reached, by_byte = np.zeros(size), np.zeros(size, np.int64), np.zeros((8, 256))
    for block in range(0, size, 64):
        for bit in range(min(64, size - block)):
            reached[order[block + bit]] = 1 << bit
            for lower in range(1 << bit % 8):
                by_byte[bit // 8, lower + (1 << bit % 8)] = (
                    by_byte[bit // 8, lower] + weight[order[block + bit]]
                )
        for node in order[block:]:
            bits, reached[node] = reached[node], 0
            if bits:
                for byte in range(8):
                    sums[node] += by_byte[byte, bits >> 8 * byte & 255]
                for e in range(first[node], first[node + 1]):
                    reached[upstream[e]] |= bits
    return sums
