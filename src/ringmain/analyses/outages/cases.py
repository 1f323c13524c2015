"""Which outages to try. Each is the set of links that it closes; a node fails by closing all of its links."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ringmain.analyses.outages.options import OutagesOptions
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.core.errors import InputError
from ringmain.graph.segments import Segments, find_segments
from ringmain.read.scenarios import read_scenarios
from ringmain.study.hydraulics import HydraulicStudy
from ringmain.study.impacts import grouped, links_at
from ringmain.study.naming import named_components


class Cases(NamedTuple):
    """The rows of one table of outages."""

    table: str
    names: list[str]  # as a sentence would call them
    links: list[Ints]
    probability: Floats
    chosen: Bools


def replayed(study: HydraulicStudy, options: OutagesOptions) -> OutagesOptions:
    """The options, with the assets of any scenario added to `fail`."""
    if options.matrix is None and options.scenario is None:
        return options
    if options.matrix is None or options.scenario is None:
        raise InputError(
            "--matrix and --scenario go together, as in --matrix town-resilience --scenario 3."
        )
    failed, file, notices = read_scenarios(study.network, options.matrix, options.encoding)
    if not failed.get(options.scenario):
        fault = "has no failure in" if options.scenario in failed else "has no"
        raise InputError(f"--scenario: {file.name} {fault} scenario {options.scenario}.")
    study.files.append(file)
    study.notices += notices
    size, ids = len(study.network.links), study.network.ids
    names = [f"{'link' if k < size else 'node'}:{ids[k]}" for k in failed[options.scenario]]
    return options.model_copy(update={"fail": (*options.fail, *names)})


def asset_cases(study: HydraulicStudy, options: OutagesOptions) -> tuple[Cases, Cases, Ints, Cases]:
    """Links alone; nodes alone, and which they are; and the assets of `--fail` together."""
    links, nodes = study.network.links, study.network.nodes
    only_links, only_nodes = np.split(named_components(study, options.only, "--only"), [len(links)])
    joint_links, joint_nodes = np.split(
        named_components(study, options.fail, "--fail"), [len(links)]
    )
    link_names = study.network.names(np.arange(len(links)))
    every_link = list(np.arange(len(links))[:, None])
    chosen = only_links | joint_links | (not (options.only or options.fail))
    link_cases = Cases("links", link_names, every_link, study.link_failure, chosen)

    failing = np.flatnonzero(
        only_nodes
        | joint_nodes
        | (options.facilities & (study.sources | (nodes.kind != "junction")))
    )
    attached = links_at(study.network) if len(failing) else []
    node_names = study.network.names(len(links) + failing)
    probability = study.assets.nodes.unavailability()[failing]
    node_cases = Cases(
        "facilities",
        node_names,
        [attached[n] for n in failing],
        probability,
        np.ones(len(failing), bool),
    )

    parts = [
        (link_cases, np.flatnonzero(joint_links)),
        (node_cases, np.flatnonzero(joint_nodes[failing])),
    ]
    members = [
        (cases.names[row], cases.links[row], cases.probability[row])
        for cases, rows in parts
        for row in rows
    ]
    joint = Cases("combination", [], [], np.zeros(0), np.zeros(0, bool))
    if members:
        names, closed, chances = zip(*members, strict=True)
        joint = Cases(
            joint.table, [words.listing(names)], [np.unique(np.concatenate(closed))], np.prod([chances], axis=1),
            np.ones(1, bool),
        )  # fmt: skip
    return link_cases, node_cases, failing, joint


def isolation_valves(study: HydraulicStudy) -> tuple[Ints, list[str]]:
    """The link and node of each, and its name: from the valve table, or else the model's own."""
    links, nodes = study.network.links, study.network.nodes
    if study.assets.valves:
        labels = [
            name or f"{links.ids[k]} at {nodes.ids[node]}"
            for (k, node), name in study.assets.valves.items()
        ]
        return np.array(list(study.assets.valves)), labels
    own = np.flatnonzero(links.kind == "valve")
    return np.column_stack([own, links.start[own]]), [links.ids[link] for link in own]


def segment_cases(study: HydraulicStudy) -> tuple[Cases, Segments, dict[str, Any]]:
    """The segments, and the columns that describe them."""
    links, nodes = study.network.links, study.network.nodes
    valves, labels = isolation_valves(study)
    if not labels:
        raise InputError(
            f"--segments: {study.network.file.name} has no valves, and the data list none. Give a table headed "
            "link,node with --data."
        )
    count = words.count(len(labels), "valve")
    whose = f"the {count} of the valve table" if study.assets.valves else f"the model's own {count}"
    study.assumptions.append(f"Segments lie between {whose}.")
    found = find_segments(len(nodes), links.start, links.end, valves)

    sides = np.column_stack([found.of_link[valves[:, 0]], found.of_node[valves[:, 1]]])
    bounding = np.flatnonzero(sides[:, 0] != sides[:, 1])
    to_close = grouped(sides[bounding].ravel(), np.repeat(bounding, 2), found.size)
    own_links = grouped(found.of_link, np.arange(len(links)), found.size)
    own_nodes = grouped(found.of_node, np.arange(len(nodes)), found.size)
    ids = [f"S{number + 1}" for number in range(found.size)]
    with np.errstate(divide="ignore"):
        working = np.bincount(found.of_link, np.log1p(-study.link_failure), found.size)
        working += np.bincount(found.of_node, np.log1p(-study.node_failure), found.size)
    closed = [
        np.union1d(inner, valves[rim, 0]) for inner, rim in zip(own_links, to_close, strict=True)
    ]
    cases = Cases(
        "segments",
        [f"segment {name}" for name in ids],
        closed,
        0 - np.expm1(working),
        np.ones(found.size, bool),
    )
    columns = {
        "id": ids,
        "links": [[links.ids[link] for link in members] for members in own_links],
        "nodes": [[nodes.ids[node] for node in members] for members in own_nodes],
        "valves": [len(rim) for rim in to_close],
        "valves_to_close": [[labels[valve] for valve in rim] for rim in to_close],
    }
    return cases, found, columns
