"""Which nodes count as sources of water."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Bools
from ringmain.study.inputs import Inputs
from ringmain.study.naming import node_ids, select
from ringmain.study.notes import Notes
from ringmain.study.snapshot import Snapshot


@dataclass(frozen=True, eq=False)
class Sources:
    """The nodes that supply water."""

    is_source: Bools
    ids: tuple[str, ...]


def choose_sources(
    inputs: Inputs,
    snapshot: Snapshot,
    notes: Notes,
    *,
    named: Sequence[str],
    with_tanks: bool,
    usable: Bools,
    by_paths: bool,
) -> Sources:
    """Take the nodes that are `named`, else those of the asset data, else those of the model.

    The model's are its reservoirs and inflows, and the tanks that no `usable` links join to one
    of those. Only an analysis `by_paths` treats other tanks as mere storage: in hydraulics, every
    tank supplies.
    """
    network = inputs.network
    is_tank = network.nodes.kind == "tank"
    if named:
        origin = "as given"
        is_source = select(network, "node", named, "--source")
    elif inputs.assets.sources:
        origin = "from the asset data"
        is_source = np.isin(np.arange(len(network.nodes)), inputs.assets.sources)
    else:
        origin = "from the model"
        is_source = (network.nodes.kind == "reservoir") | (snapshot.demand < 0)
        is_source |= is_tank & ~network.connected_to(is_source, usable)
    if with_tanks:
        is_source |= is_tank

    sources = Sources(is_source, tuple(node_ids(network, is_source)))
    assumption = f"Sources, {origin}: {words.listing(sources.ids, 30)}."
    if by_paths and (is_tank & ~is_source).any():
        assumption += " Other tanks count as storage, not as sources."
    notes.assumptions.append(assumption)
    return sources
