"""Which assets to fail. An outage is the links that it closes; a node closes all of its own."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.analyses.outages.options import OutagesOptions
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.core.errors import InputError
from ringmain.model.network import Network
from ringmain.read.scenarios import read_scenarios
from ringmain.study.closures import closed_by
from ringmain.study.failures import FailureData
from ringmain.study.inputs import Inputs
from ringmain.study.naming import named_components
from ringmain.study.notes import Notes
from ringmain.study.sources import Sources


class Cases(NamedTuple):
    """The outages of one table, a row for each."""

    table: str
    ids: list[str]
    kinds: list[str]
    """Such as "pipe" or "segment"; "" for a combination, whose ID names its members."""

    closed_links: list[Ints]
    probability: Floats
    """NaN where it is not known."""

    chosen: Bools
    """Which rows to solve. The table of links has a row for every link, chosen or not."""

    def name(self, row: int) -> str:
        """Call an outage as a sentence would, such as "pipe P1"."""
        kind = self.kinds[row]
        return f"{kind} {self.ids[row]}" if kind else self.ids[row]


class AssetCases(NamedTuple):
    """The outages of assets. A table that would have no rows is None."""

    links: Cases
    facilities: Cases | None
    combination: Cases | None


def assets_failing_together(
    network: Network, options: OutagesOptions, notes: Notes
) -> tuple[str, ...]:
    """Name the assets of `--fail`, and those of a scenario that is replayed."""
    if options.matrix is None and options.scenario is None:
        return options.fail
    if options.matrix is None or options.scenario is None:
        raise InputError(
            "--matrix and --scenario go together, as in --matrix town-resilience --scenario 3."
        )
    scenarios, file, notices = read_scenarios(network, options.matrix, options.encoding)
    if options.scenario not in scenarios:
        raise InputError(f"--scenario: {file.name} has no scenario {options.scenario}.")
    if not scenarios[options.scenario]:
        raise InputError(f"--scenario: {file.name} has no failure in scenario {options.scenario}.")
    notes.files.append(file)
    notes.notices.extend(notices)

    names = list(options.fail)
    for component in scenarios[options.scenario]:
        element = "link" if component < len(network.links) else "node"
        names.append(f"{element}:{network.ids[component]}")
    return tuple(names)


def asset_cases(
    inputs: Inputs,
    sources: Sources,
    failures: FailureData,
    notes: Notes,
    *,
    alone: tuple[str, ...],
    together: tuple[str, ...],
    with_facilities: bool,
) -> AssetCases:
    """List the outages. Each asset that is named fails alone too; if none is, every link does."""
    network = inputs.network
    link_count = len(network.links)
    fails_alone = named_components(network, alone, "--only", notes)
    fails_together = named_components(network, together, "--fail", notes)
    chosen = fails_alone | fails_together
    if not (alone or together):
        chosen[:link_count] = True
    if with_facilities:
        chosen[link_count:] |= sources.is_source | (network.nodes.kind != "junction")

    # A node without data has no known probability, and so no risk, rather than a risk of 0.
    probability = np.append(failures.links, inputs.assets.nodes.unavailability())
    links = _each_alone("links", network, np.arange(link_count), probability, chosen)
    nodes = link_count + np.flatnonzero(chosen[link_count:])
    facilities = None
    if len(nodes):
        facilities = _each_alone("facilities", network, nodes, probability, chosen)
    combination = None
    if together:
        combination = _all_together(network, np.flatnonzero(fails_together), probability)
    return AssetCases(links, facilities, combination)


def _each_alone(
    table: str, network: Network, components: Ints, probability: Floats, chosen: Bools
) -> Cases:
    return Cases(
        table=table,
        ids=[network.ids[component] for component in components.tolist()],
        kinds=network.kinds[components].tolist(),
        closed_links=closed_by(network, components),
        probability=probability[components],
        chosen=chosen[components],
    )


def _all_together(network: Network, components: Ints, probability: Floats) -> Cases:
    closed = np.unique(np.concatenate(closed_by(network, components)))
    return Cases(
        table="combination",
        ids=[words.listing(network.names(components))],
        kinds=[""],
        closed_links=[closed],
        probability=np.array([probability[components].prod()]),
        chosen=np.ones(1, bool),
    )
