"""From the IDs that options name to nodes and links, and back."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import numpy as np

from ringmain.core.arrays import Bools
from ringmain.core.errors import InputError, did_you_mean
from ringmain.model.network import Network
from ringmain.study.inputs import Inputs
from ringmain.study.notes import Notes

_MOST_PROBLEMS = 20  # that one error lists


def node_ids(network: Network, which: Bools) -> list[str]:
    """List the IDs of the nodes that `which` marks."""
    return [network.nodes.ids[node] for node in np.flatnonzero(which)]


def select(
    network: Network, element: Literal["node", "link"], ids: Sequence[str], flag: str
) -> Bools:
    """Mark the nodes or the links that the option `flag` names. An unknown ID is an error."""
    elements = network.nodes if element == "node" else network.links
    unknown = [name for name in ids if name not in elements.index]
    if unknown:
        problems = [
            f"{flag}: {network.file.name} has no {element} {name}."
            + _hint(name, elements.ids, flag)
            for name in unknown[:_MOST_PROBLEMS]
        ]
        raise InputError(*problems)
    chosen = np.zeros(len(elements), bool)
    chosen[[elements.index[name] for name in ids]] = True
    return chosen


def named_components(network: Network, names: Sequence[str], flag: str, notes: Notes) -> Bools:
    """Mark the components, the links and then the nodes, that the option `flag` names."""
    chosen = np.zeros(len(network.ids), bool)
    problems = []
    for name in names:
        component = network.find(name)
        if component is None:
            bare_id = name.removeprefix("node:").removeprefix("link:")
            hint = _hint(bare_id, network.ids, flag)
            problems.append(f"{flag}: {network.file.name} has no link or node {name}.{hint}")
            continue
        chosen[component] = True
        if name in network.links.index and name in network.nodes.index:
            kind = network.nodes.kind[network.nodes.index[name]]
            notes.notices.append(
                f"{flag} {name} was taken as the link. Write node:{name} for the {kind}."
            )
    if problems:
        raise InputError(*problems[:_MOST_PROBLEMS])
    return chosen


def critical_customers(inputs: Inputs, ids: Sequence[str]) -> Bools:
    """Mark the nodes that `--critical` names, and those that the asset data call critical."""
    network = inputs.network
    critical = select(network, "node", ids, "--critical")
    not_junctions = node_ids(network, critical & (network.nodes.kind != "junction"))
    if not_junctions:
        raise InputError(
            f"--critical: {not_junctions[0]} is a tank or reservoir. "
            "Name the junction that serves the customer."
        )
    critical[list(inputs.assets.critical)] = True
    return critical


def _hint(typed: str, ids: Sequence[str], flag: str) -> str:
    """Say what to do about an ID that the model lacks."""
    is_a_list = "," in typed and typed.split(",")[0].strip() in ids
    if is_a_list:
        return f" Repeat {flag} for each ID."
    return did_you_mean(typed, ids)
