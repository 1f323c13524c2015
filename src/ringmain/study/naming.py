"""Finds the assets and customers that options name. A node and a link may share an ID."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ringmain.core.arrays import Bools
from ringmain.core.errors import InputError
from ringmain.study.study import Study, id_hint


def named_components(study: Study, names: Sequence[str], flag: str) -> Bools:
    """Which of the links and then the nodes an option names."""
    network = study.network
    chosen, problems = np.zeros(len(network.ids), bool), []
    for name in names:
        if (found := network.find(name)) is None:
            hint = id_hint(name.removeprefix("node:").removeprefix("link:"), network.ids, flag)
            problems.append(f"{flag}: {network.file.name} has no link or node {name}.{hint}")
            continue
        chosen[found] = True
        if name in network.links.index and name in network.nodes.index:
            kind = network.nodes.kind[network.nodes.index[name]]
            study.notices.append(
                f"{flag} {name} was taken as the link. Write node:{name} for the {kind}."
            )
    if problems:
        raise InputError(*problems[:20])
    return chosen


def critical_customers(study: Study, ids: Sequence[str]) -> Bools:
    nodes = study.network.nodes
    critical = study.select(nodes, ids, "--critical")
    if names := study.node_names(critical & (nodes.kind != "junction")):
        raise InputError(
            f"--critical: {names[0]} is a tank or reservoir. Name the junction that serves the customer."
        )
    critical[list(study.assets.critical)] = True
    return critical
