"""One map for two networks: the later one, with what was removed from the earlier."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ringmain.analyses.compare.tables import Compared
from ringmain.model.network import Geometry


def joint_geometry(
    before: Geometry | None, after: Geometry | None, compared: Iterable[Compared]
) -> Geometry | None:
    """Draw the rows of the compared tables of nodes and links; None if either is lacking."""
    matches = {each.view.element: each.matches for each in compared}
    if before is None or after is None or "node" not in matches or "link" not in matches:
        return None
    nodes = matches["node"]
    links = matches["link"]
    removed_nodes = nodes.before[nodes.removed]
    removed_links = links.before[links.removed]
    joint_node = np.zeros(len(before.xy), np.int64)  # by node of the earlier network
    joint_node[nodes.before[~nodes.added]] = np.flatnonzero(~nodes.added)

    bends = [
        before.vertices[before.first_vertex[link] : before.first_vertex[link + 1]]
        for link in removed_links
    ]
    ends_of_bends = np.cumsum([len(of_link) for of_link in bends], dtype=np.int64)
    return Geometry(
        xy=np.vstack([after.xy, before.xy[removed_nodes]]),
        start=np.append(after.start, joint_node[before.start[removed_links]]),
        end=np.append(after.end, joint_node[before.end[removed_links]]),
        first_vertex=np.append(after.first_vertex, len(after.vertices) + ends_of_bends),
        vertices=np.vstack([after.vertices, *bends]),
        computed=before.computed or after.computed,
        crs=after.crs if before.crs == after.crs else "",
    )
