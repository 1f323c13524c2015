"""Maiolo's vulnerability of a link, from the graph that the flows direct."""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.graph.downstream import downstream_sums

_NO_FLOW = 1e-7  # m³/s


def vulnerability(
    start: Ints, end: Ints, flow: Floats, demand: Floats, alpha: float, beta: float
) -> dict[str, Floats]:
    """Maiolo's Eq. 4 and its parts. As in the paper's tables, demand downstream is divided by the sum of flows.

    For a link that flows into node j, the parts count the nodes that reach j and the demand that j reaches, each
    without j. In a cycle every node reaches every other. A link without flow has the weight -1, and is taken to
    lead to that end which more nodes reach.
    """
    flowing = np.abs(flow) > _NO_FLOW
    tail, head = np.where(flow > 0, start, end), np.where(flow > 0, end, start)
    above = downstream_sums(head[flowing], tail[flowing], np.ones(len(demand)))
    below = downstream_sums(tail[flowing], head[flowing], np.maximum(demand, 0))
    head = np.where(flowing, head, np.where(above[start] > above[end], start, end))
    total = np.abs(flow[flowing]).sum() or np.inf
    weight = np.where(flowing, np.abs(flow) / total, -1.0)
    nearness = np.divide(1, above[head], out=np.zeros(len(flow)), where=above[head] > 0)
    return {
        "vulnerability": alpha * weight
        + beta * below[head] / total
        + (1 - alpha - beta) * nearness,
        "nodes_upstream": above[head].astype(np.int64),
        "demand_downstream": below[head],
    }
