"""What paths say of each asset (STOP-IT Eq. 10 and 11), in the network or in the user's block diagrams."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ringmain.analyses.rank.options import RankOptions
from ringmain.analyses.rank.register import Register
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats
from ringmain.core.errors import InputError
from ringmain.core.units import YEAR
from ringmain.diagrams.decisions import Decisions
from ringmain.graph.reachability import ReachabilitySolver
from ringmain.graph.supply import Reachability
from ringmain.read.assets import files_beside
from ringmain.read.components import read_components
from ringmain.read.diagram import read_diagram
from ringmain.study.end_users import end_users
from ringmain.study.importance import failure_rates
from ringmain.study.reachability import effort_of, solve
from ringmain.study.study import Study


class Importances(NamedTuple):
    """By row of the register; NaN where there is none."""

    birnbaum: Floats
    error: Floats
    of_frequency: Floats | None  # interruptions a second
    error_of_frequency: Floats | float
    method: str

    def columns(self, downtime: Floats) -> dict[str, Floats]:
        """Eq. 11 is negative for a sole path, whose users cannot be interrupted again while it is out.

        So the index counts the interruptions that one failure adds: its own, and Eq. 11 through its downtime.
        """
        if self.of_frequency is None:
            return {
                "birnbaum": self.birnbaum,
                "probabilistic_index": self.birnbaum,
                "probabilistic_error": self.error,
            }
        return {
            "birnbaum": self.birnbaum,
            "birnbaum_frequency": self.of_frequency * YEAR,
            "probabilistic_index": np.maximum(self.birnbaum + downtime * self.of_frequency, 0),
            "probabilistic_error": self.error + downtime * self.error_of_frequency,
        }


def from_network(study: Study, options: RankOptions, register: Register) -> Importances:
    network, by_frequency = study.network, options.importance == "frequency"
    reached, rates = network.connected_to(study.sources, study.usable), np.zeros(len(network.ids))
    weights, _ = end_users(study, options, reached)
    rates[register.components] = register.rate * (register.failure > 0)
    watched = np.isin(np.arange(len(network.nodes)), register.components - len(network.links))
    solver = ReachabilitySolver(study.graph._replace(demand=weights), reached, watched)
    found = solve(study, options, solver, rates[study.in_graph] if by_frequency else None)
    if found.method == "sampled" and by_frequency:
        raise InputError(
            "--importance frequency: sampling gives no frequencies. Raise --budget, or leave this out."
        )
    if found.method == "sampled":
        found = _with_nodes(study, options, solver, found, watched)

    def by_row(*parts: Floats | None) -> Floats:
        return study.of_every_component(*parts)[register.components]

    often = found.frequencies
    return Importances(
        by_row(found.importance, found.node_importance), by_row(found.importance_error, found.node_importance_error),
        by_row(often.importance) if often else None, by_row(often.importance_error) if often else 0.0, found.method,
    )  # fmt: skip


def _with_nodes(
    study: Study,
    options: RankOptions,
    solver: ReachabilitySolver,
    found: Reachability,
    watched: Bools,
) -> Reachability:
    """Sampling gives no importance of nodes, so each is held failed in turn."""
    effort = effort_of(options)._replace(budget=0, samples=min(options.samples, 2000))
    usual, (value, error) = solver.solve(effort, totals_only=True), np.zeros((2, len(watched)))
    for node in np.flatnonzero(watched & (study.node_failure < 1)).tolist():
        failure = np.where(np.arange(len(watched)) == node, 1.0, study.node_failure)
        without, works = (
            solver.solve(effort, None, failure, totals_only=True),
            1 - study.node_failure[node],
        )
        value[node] = min((without.unserved - usual.unserved) / works, 1)
        error[node] = (without.unserved_error + usual.unserved_error) / works
    return found._replace(node_importance=value, node_importance_error=error)


def from_diagrams(
    study: Study, options: RankOptions, register: Register
) -> tuple[Importances, Register]:
    """Also returns the register with the diagrams' own components, and their failure data."""
    if options.node or options.all_nodes:
        raise InputError("--diagram describes the end users. Leave out --node and --all-nodes.")
    structures = [read_diagram(path, options.encoding) for path in options.diagram]
    names = list(dict.fromkeys(name for structure in structures for name in structure.components))
    row_of = {component: row for row, component in enumerate(register.components.tolist())}
    rows = {name: row_of.get(study.network.find(name)) for name in names}
    known = {name: register.failure_data(row) for name, row in rows.items() if row is not None}
    paths = list(options.components) or [
        path for each in structures for path in files_beside(each.file)
    ]
    data = read_components(structures, paths, options.encoding, known)
    study.notices += [
        notice for notices in (*(s.notices for s in structures), data.notices) for notice in notices
    ]
    study.files += [*(structure.file for structure in structures), *data.files]
    if strangers := [name for name in names if name not in known]:
        study.notices.append(
            f"Components of the diagrams that are no asset of the model are ranked by their paths alone: "
            f"{words.listing(strangers)}."
        )
    rows |= {name: len(register.ids) + k for k, name in enumerate(strangers)}
    failure, place = data.failures.unavailability(), np.array([rows[name] for name in names])
    if twice := [n for k, n in enumerate(names) if n in known and failure[k] != known[n][0]]:
        study.notices.append(
            f"The diagram's table replaces the failure data of {words.listing(twice, 5)}."
        )
    rates = failure_rates(failure, data.failures.rate, data.failures.downtime)
    register = register.with_components(strangers, place, failure, rates, data.failures.downtime)

    weights = np.array([_weight(study, structure.file.name) for structure in structures])
    if not weights.any():
        raise InputError(
            "Every diagram's end user has the weight 0 in the asset data. Give one a weight."
        )
    birnbaum, of_frequency = np.full((2, len(register.ids)), np.nan)
    birnbaum[place] = of_frequency[place] = 0
    for structure, weight in zip(structures, weights / weights.sum(), strict=True):
        own = np.array([rows[name] for name in structure.components])
        solved = Decisions(structure).solve(
            register.failure[own], register.rate[own] * (register.failure[own] > 0)
        )
        np.add.at(birnbaum, own, weight * solved.birnbaum)
        np.add.at(of_frequency, own, weight * solved.birnbaum_of_frequency)
    users = words.listing(
        [f"{s.file.name} (weight {w:g})" for s, w in zip(structures, weights, strict=True)]
    )
    study.assumptions.append(
        f"Paths are those of {users}, solved exactly. Other assets are ranked by hydraulics alone."
    )
    by_frequency = options.importance == "frequency"
    return Importances(
        birnbaum, 0 * birnbaum, of_frequency if by_frequency else None, 0.0, "exact"
    ), register


def _weight(study: Study, file: str) -> float:
    return study.assets.weights.get(study.network.nodes.index.get(Path(file).stem, -1), 1.0)
