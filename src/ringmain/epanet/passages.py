"""The ways that water can take through the links, as EPANET has them at present."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.epanet.physics import units_of_settings
from ringmain.epanet.project import InnerStatus, LinkValue, Project
from ringmain.model.network import Network
from ringmain.model.physics import CHECK_VALVE, PRV, PSV, PUMP, Physics

AT_LIMIT = 1e-6  # m from its top or its lowest level, within which a tank is full or empty


class Passages(NamedTuple):
    """What the links and tanks allow. A link that only the heads have shut counts as open."""

    status: Ints  # by link: an `InnerStatus`
    setting: Floats  # by link, in SI; NaN for a valve that is held open or shut
    is_open: Bools  # by link
    is_one_way: Bools  # by link
    is_full: Bools  # by node: a tank that can take no more
    is_empty: Bools  # by node
    forwards: Bools  # by link: whether water may pass from its start to its end
    backwards: Bools


def read_passages(
    project: Project, network: Network, physics: Physics, head: Floats, failed: Ints
) -> Passages:
    """Return what the links allow, given EPANET's heads and the links that have failed."""
    links = network.links
    types = physics.link_type
    status = project.link_values(LinkValue.INNER_STATUS)[: len(links)].astype(np.int64)
    setting = project.link_values(LinkValue.SETTING)[: len(links)]
    setting *= units_of_settings(network.units, types)
    # The toolkit gives a setting of zero for a valve that has none.
    setting[(types > PUMP) & (setting == 0) & (status <= InnerStatus.OPEN)] = np.nan

    regulates = ((types == PRV) | (types == PSV)) & ~np.isnan(setting)
    stops_backflow = (types == CHECK_VALVE) | regulates
    is_open = (status != InnerStatus.CLOSED) | stops_backflow
    is_open[(types == PUMP) & (setting == 0)] = False
    is_open[failed] = False
    is_one_way = stops_backflow | (types == PUMP)

    is_full = np.zeros(len(head), bool)
    is_empty = np.zeros(len(head), bool)
    for tank in physics.tanks:
        is_full[tank.node] = head[tank.node] >= tank.high - AT_LIMIT and not tank.overflows
        is_empty[tank.node] = head[tank.node] <= tank.low + AT_LIMIT
    return Passages(
        status=status,
        setting=setting,
        is_open=is_open,
        is_one_way=is_one_way,
        is_full=is_full,
        is_empty=is_empty,
        forwards=is_open & ~is_empty[links.start] & ~is_full[links.end],
        backwards=is_open & ~is_one_way & ~is_empty[links.end] & ~is_full[links.start],
    )


def downstream_of(network: Network, roots: Bools, forwards: Bools, backwards: Bools) -> Bools:
    """Return the nodes that water can reach from the roots, which are among them."""
    # Imported late, so that a state that needs no search does not load SciPy.
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import breadth_first_order

    links = network.links
    origin = len(roots)  # an extra node, with an arc to every root
    root_nodes = np.flatnonzero(roots)
    from_origin = np.full(len(root_nodes), origin)
    tails = np.concatenate([links.start[forwards], links.end[backwards], from_origin])
    heads = np.concatenate([links.end[forwards], links.start[backwards], root_nodes])
    graph = coo_array((np.ones(len(tails)), (tails, heads)), shape=(origin + 1, origin + 1))
    reached = np.zeros(origin + 1, bool)
    reached[breadth_first_order(graph, origin, return_predecessors=False)] = True
    return reached[:origin]


def upstream_of(network: Network, roots: Bools, forwards: Bools, backwards: Bools) -> Bools:
    """Return the nodes from which water can reach the roots, which are among them."""
    return downstream_of(network, roots, backwards, forwards)
