"""Maiolo's (2018) vulnerability of a link, from the graph that the intact flows direct."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.graph.downstream import downstream_sums

_NO_FLOW = 1e-7  # m³/s


class Vulnerability(NamedTuple):
    """The measure and its parts, by link."""

    value: Floats
    nodes_upstream: Ints
    demand_downstream: Floats


def vulnerability(
    start: Ints, end: Ints, flow: Floats, demand: Floats, alpha: float, beta: float
) -> Vulnerability:
    """Compute Eq. 4: a weighted sum of a link's flow, the demand beyond, and nearness to a source.

    For a link that flows into node j, the parts count the nodes that reach j and the demand that
    j reaches, each without j. In a cycle every node reaches every other. As in the paper's tables,
    the demand is divided by the sum of the flows. A link without flow has the weight -1, and is
    taken to lead to that end which more nodes reach.
    """
    is_flowing = np.abs(flow) > _NO_FLOW
    from_node = np.where(flow > 0, start, end)
    to_node = np.where(flow > 0, end, start)
    tails = from_node[is_flowing]
    heads = to_node[is_flowing]
    nodes_above = downstream_sums(heads, tails, np.ones(len(demand)))  # against the flow
    demand_below = downstream_sums(tails, heads, np.maximum(demand, 0))

    lower_end = np.where(nodes_above[start] > nodes_above[end], start, end)
    to_node = np.where(is_flowing, to_node, lower_end)
    upstream = nodes_above[to_node]
    downstream = demand_below[to_node]

    total_flow = np.abs(flow[is_flowing]).sum() if is_flowing.any() else np.inf
    flow_weight = np.where(is_flowing, np.abs(flow) / total_flow, -1.0)
    nearness = np.divide(1, upstream, out=np.zeros(len(flow)), where=upstream > 0)
    value = alpha * flow_weight + beta * downstream / total_flow + (1 - alpha - beta) * nearness
    return Vulnerability(value, upstream.astype(np.int64), downstream)
