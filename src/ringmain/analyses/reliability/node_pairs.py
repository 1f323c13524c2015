"""Node-pair reliability: the chance of a path from each source, as if it were the only one.

It costs one more solution of the graph for each source.
"""

from __future__ import annotations

import numpy as np

from ringmain.analyses.reliability.options import ReliabilityOptions
from ringmain.graph.reachability import ReachabilitySolver
from ringmain.graph.supply_graph import Reachability
from ringmain.model.network import Network
from ringmain.study.end_users import EndUsers
from ringmain.study.notes import Notes
from ringmain.study.reachability import effort_of

_MOST_SOURCES = 20


def solve_node_pairs(
    network: Network,
    end_users: EndUsers,
    with_all_sources: Reachability,
    options: ReliabilityOptions,
    notes: Notes,
) -> dict[str, Reachability] | None:
    """Return every node's reachability by the ID of the source; None if there are too many."""
    paths = end_users.paths
    sources = np.flatnonzero(paths.graph.source)
    if len(sources) > _MOST_SOURCES:
        notes.notices.append(
            f"Node pairs are left out for over {_MOST_SOURCES} sources. Name some with --source."
        )
        return None
    if len(sources) == 1:
        return {network.nodes.ids[sources[0]]: with_all_sources}

    by_source = {}
    for source in sources:
        is_source = np.arange(len(network.nodes)) == source
        reached = network.connected_to(is_source, paths.usable)
        solver = ReachabilitySolver(paths.graph._replace(source=is_source), reached)
        by_source[network.nodes.ids[source]] = solver.solve(effort_of(options))
    return by_source
