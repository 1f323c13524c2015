"""The figures by which Li, Mazumder and Li (2022) describe a network in their Table 1."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools
from ringmain.model.network import Network
from ringmain.study.sources import Sources


class NetworkShape(NamedTuple):
    """The size and density of a network. A figure is NaN if it has too few nodes or pipes."""

    nodes: int
    """The junctions that are no source."""

    pipes: int
    """Those at sources included."""

    mean_degree: float
    mean_length: float
    meshedness: float
    """The loops over the most that a planar graph with as many nodes can have (Eq. 14)."""


def network_shape(network: Network, sources: Sources, pipes: Bools) -> NetworkShape:
    """Measure the network that the marked `pipes` form."""
    links = network.links
    is_counted = (network.nodes.kind == "junction") & ~sources.is_source
    node_count = int(is_counted.sum())
    pipe_count = int(pipes.sum())
    pipe_ends = is_counted[links.start[pipes]].sum() + is_counted[links.end[pipes]].sum()
    loops = pipe_count - node_count + 1
    most_loops = 2 * node_count - 5
    return NetworkShape(
        nodes=node_count,
        pipes=pipe_count,
        mean_degree=pipe_ends / node_count if node_count else np.nan,
        mean_length=links.length[pipes].sum() / pipe_count if pipe_count else np.nan,
        meshedness=loops / most_loops if most_loops > 0 else np.nan,
    )
