"""Reads [COORDINATES] and [VERTICES], and copies them to the user's copy of the model.

They do not bear on hydraulics, so a faulty row is skipped with a notice.
"""

from __future__ import annotations

from array import array

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.read.inp.draft import Draft
from ringmain.read.inp.names import Names
from ringmain.read.log import Fault


def read_coordinates(draft: Draft) -> Floats:
    """Return the x and y of each node, or NaN for a node that has none."""
    nodes, points = _read_points(draft, "COORDINATES", draft.nodes)
    xy = np.full((len(draft.nodes.by_text), 2), np.nan)
    xy[nodes] = points
    return xy


def read_vertices(draft: Draft) -> tuple[Ints, Floats]:
    """Return `first_vertex` and `vertices`, the points at which links bend.

    Those of link i are `vertices[first_vertex[i]:first_vertex[i + 1]]`, in the order of the file.
    """
    links, points = _read_points(draft, "VERTICES", draft.links)
    by_link = np.argsort(links, kind="stable")
    link_count = len(draft.links.by_text)
    first_vertex = np.searchsorted(links[by_link], np.arange(link_count + 1))
    return first_vertex.astype(np.int64), points[by_link]


def _read_points(draft: Draft, section: str, names: Names) -> tuple[Ints, Floats]:
    """Read and copy rows of the form `ID x y`. Return the index of each ID, and the points."""
    # There can be millions of points, and these arrays take far less memory than lists.
    owners = array("q")
    values = array("d")
    for row in draft.sections.rows(section):
        name = names.by_text.get(row.tokens[0])
        if name is None:
            what = f"skipped rows of [{section}] that name something undefined"
            draft.note(what, row, row.tokens[0])
            continue
        try:
            x = draft.number(row, 1, "x")
            y = draft.number(row, 2, "y")
        except (Fault, IndexError):  # the latter for a row that is too short
            draft.note(f"skipped rows of [{section}] that cannot be read", row)
            continue
        owners.append(name.index)
        values.extend((float(x), float(y)))
        draft.write(section, [name, x, y])
    return np.array(owners, dtype=np.int64), np.array(values).reshape(-1, 2)
