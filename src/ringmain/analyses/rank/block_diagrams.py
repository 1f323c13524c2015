"""The probabilistic index from the user's block diagrams, in place of the network's paths.

Each diagram stands for one end user. It is solved exactly, as a binary decision diagram, and an
asset's importance is the weighted mean over the diagrams.
"""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ringmain.analyses.rank.options import RankOptions
from ringmain.analyses.rank.probabilistic import Probabilistic, probabilistic_index
from ringmain.analyses.rank.register import Register
from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.core.errors import InputError
from ringmain.diagrams.exact import ExactSolver
from ringmain.model.block_diagram import Structure
from ringmain.model.network import Network
from ringmain.read.assets import files_beside
from ringmain.read.components import Components
from ringmain.read.diagram import read_diagram
from ringmain.study.diagram_data import read_component_data
from ringmain.study.importance import Birnbaum
from ringmain.study.inputs import Inputs
from ringmain.study.notes import Notes


class EndUserDiagram(NamedTuple):
    """The block diagram of one end user's supply."""

    structure: Structure
    rows: Ints
    """The register's row for each of its components."""


def read_diagrams(
    network: Network, register: Register, options: RankOptions, notes: Notes
) -> tuple[list[EndUserDiagram], Register]:
    """Read the diagrams, and return them with a register that has their components and data."""
    if options.node or options.all_nodes:
        raise InputError("--diagram describes the end users. Leave out --node and --all-nodes.")
    structures = [read_diagram(path, options.encoding) for path in options.diagram]
    row_of_asset = _match_assets(structures, network, register)
    data = _read_failure_data(structures, register, row_of_asset, options, notes)

    outside_model = [name for name in data.names if name not in row_of_asset]
    if outside_model:
        notes.notices.append(
            "Components of the diagrams that are no asset of the model are ranked by their paths "
            f"alone: {words.listing(outside_model)}."
        )
    _note_replaced_data(data, register, row_of_asset, notes)

    added_rows = {name: row for row, name in enumerate(outside_model, start=len(register))}
    row_of = row_of_asset | added_rows

    def rows_of(names: Sequence[str]) -> Ints:
        return np.array([row_of[name] for name in names])

    diagrams = [EndUserDiagram(each, rows_of(each.components)) for each in structures]
    register = register.with_components(outside_model)
    register = register.with_failure_data(rows_of(data.names), data.failures)
    return diagrams, register


def importance_in_diagrams(
    inputs: Inputs,
    diagrams: Sequence[EndUserDiagram],
    register: Register,
    options: RankOptions,
    notes: Notes,
) -> Probabilistic:
    """Find how much each asset matters in the diagrams. One that is in none of them gets NaN."""
    weights = _end_user_weights(inputs, diagrams, notes)
    zero_if_in_a_diagram = np.full(len(register), np.nan)
    for diagram in diagrams:
        zero_if_in_a_diagram[diagram.rows] = 0

    of_unavailability = zero_if_in_a_diagram.copy()
    of_frequency = zero_if_in_a_diagram.copy()
    for diagram, weight in zip(diagrams, weights, strict=True):
        rows = diagram.rows
        decisions = ExactSolver(diagram.structure)
        solution = decisions.solve(register.failure[rows], register.outage_rate[rows])
        # Two names, such as P1 and link:P1, can share a row.
        np.add.at(of_unavailability, rows, weight * solution.birnbaum)
        np.add.at(of_frequency, rows, weight * solution.birnbaum_of_frequency)

    birnbaum = Birnbaum(
        of_unavailability,
        unavailability_error=zero_if_in_a_diagram,
        of_frequency=of_frequency if options.importance == "frequency" else None,
    )
    return probabilistic_index(birnbaum, register.downtime, method="exact")


def _match_assets(
    structures: Sequence[Structure], network: Network, register: Register
) -> dict[str, int]:
    """Find the register's row for each component that is named after an asset of the model."""
    row_of_component = {
        component: row for row, component in enumerate(register.components.tolist())
    }
    row_of_asset = {}
    for structure in structures:
        for name in structure.components:
            component = network.find(name)
            if component in row_of_component:
                row_of_asset[name] = row_of_component[component]
    return row_of_asset


def _read_failure_data(
    structures: Sequence[Structure],
    register: Register,
    row_of_asset: dict[str, int],
    options: RankOptions,
    notes: Notes,
) -> Components:
    """Read the components' tables. An asset of the model that they leave out keeps its data."""
    tables = list(options.components)
    if not tables:
        for structure in structures:
            tables += files_beside(structure.file)
    of_assets = {
        name: (register.failure[row], register.rate[row], register.downtime[row])
        for name, row in row_of_asset.items()
    }
    return read_component_data(structures, tables, options.encoding, notes, known=of_assets)


def _note_replaced_data(
    data: Components, register: Register, row_of_asset: dict[str, int], notes: Notes
) -> None:
    replaced = [
        name
        for name, failure in zip(data.names, data.failures.unavailability(), strict=True)
        if name in row_of_asset and failure != register.failure[row_of_asset[name]]
    ]
    if replaced:
        notes.notices.append(
            f"The diagram's table replaces the failure data of {words.listing(replaced, 5)}."
        )


def _end_user_weights(inputs: Inputs, diagrams: Sequence[EndUserDiagram], notes: Notes) -> Floats:
    """Weigh each diagram like the node that its file is named after, else by 1; then normalise."""
    node_index = inputs.network.nodes.index
    node_weights = inputs.assets.node_weights()
    weights = np.ones(len(diagrams))
    described = []
    for number, diagram in enumerate(diagrams):
        file_name = diagram.structure.file.name
        node = node_index.get(Path(file_name).stem)
        if node is not None:
            weights[number] = node_weights[node]
        described.append(f"{file_name} (weight {weights[number]:g})")
    if not weights.any():
        raise InputError(
            "Every diagram's end user has the weight 0 in the asset data. Give one a weight."
        )
    notes.assumptions.append(
        f"Paths are those of {words.listing(described)}, solved exactly. "
        "Other assets are ranked by hydraulics alone."
    )
    return weights / float(weights.sum())
