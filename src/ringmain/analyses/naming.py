"""Finds the asset that a user names, where a node and a link may share an ID."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ringmain.analyses.study import Study, id_hint
from ringmain.core.arrays import Bools
from ringmain.core.errors import InputError
from ringmain.core.network import Network


def find_component(network: Network, name: str) -> int | None:
    """Its place among the links and then the nodes. A link wins, unless the name is `node:ID`."""
    links, nodes = network.links.index, network.nodes.index
    prefix, _, rest = name.partition(":")
    for index, first, key in (
        (links, 0, name),
        (nodes, len(links), name),
        (nodes if prefix == "node" else {}, len(links), rest),
        (links if prefix == "link" else {}, 0, rest),
    ):
        if key in index:
            return first + index[key]
    return None


def named_components(study: Study, names: Sequence[str], flag: str) -> Bools:
    """Which of the links and then the nodes an option names."""
    network = study.network
    chosen, problems = np.zeros(len(network.ids), bool), []
    for name in names:
        if (found := find_component(network, name)) is None:
            hint = id_hint(name.removeprefix("node:").removeprefix("link:"), network.ids, flag)
            problems.append(f"{flag}: {network.file.name} has no link or node {name}.{hint}")
            continue
        chosen[found] = True
        if name in network.links.index and name in network.nodes.index:
            kind = network.nodes.kind[network.nodes.index[name]]
            study.notices.append(f"{flag} {name} was taken as the link. Write node:{name} for the {kind}.")
    if problems:
        raise InputError(*problems[:20])
    return chosen
