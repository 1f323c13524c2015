"""Solves a block diagram."""

from __future__ import annotations

import math
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ringmain.analyses.blocks.buffer import Buffer
from ringmain.analyses.blocks.findings import findings
from ringmain.analyses.blocks.options import BlocksOptions
from ringmain.analyses.blocks.view import BUFFER, present
from ringmain.core import words
from ringmain.core.arrays import Floats
from ringmain.core.errors import InputError
from ringmain.core.units import HOUR, YEAR, Units
from ringmain.diagrams.bound import CutSetBound
from ringmain.diagrams.decisions import Decisions
from ringmain.diagrams.drawing import draw
from ringmain.export.result import Result
from ringmain.model.block_diagram import Structure
from ringmain.read.assets import files_beside
from ringmain.read.components import Components, read_components
from ringmain.read.diagram import read_diagram
from ringmain.study.importance import contradictions, failure_rates, importances
from ringmain.study.inputs import Assets, paths_of
from ringmain.study.study import declared_summary, declared_tables

_MOST_CUT_SETS = 200_000  # that the paper's formulas are given
_MOST_PAIRS = 200_000_000  # of a cut set and a downstream one, for Eq. 20


def run(diagram: str | PathLike[str], components: Assets, options: BlocksOptions) -> Result:
    structures, data, notices = _read(diagram, components, options)
    structure, failure, size = (
        structures[0],
        data.failures.unavailability(),
        len(structures[0].components),
    )
    rates, decisions = _rates(data, options, notices), Decisions(structure)
    solved = decisions.solve(failure[:size], np.zeros(size) if rates is None else rates[:size])
    exact, frequency = solved.unavailability, None if rates is None else solved.frequency
    table: dict[str, Any] = {"id": structure.components, "failure_probability": failure[:size]}
    table |= importances(
        failure[:size],
        exact,
        solved.birnbaum,
        None if rates is None else rates[:size],
        solved.birnbaum_of_frequency,
    )

    count = decisions.count_cut_sets()
    sets = list(islice(decisions.cut_sets(failure[:size]), max(_MOST_CUT_SETS, options.cut_sets)))
    bound = CutSetBound(sets) if len(sets) == count else None
    summary: dict[str, Any] = dict.fromkeys(("unavailability_bound", *BUFFER)) | {
        "unavailability": exact,
        "hours_per_year": exact * YEAR / HOUR,
        "failures_per_year": frequency and frequency * YEAR,
        "exact_failures_per_year": frequency and frequency * YEAR,
        "mean_duration": exact / frequency if frequency else None,
        "components": size,
        "cut_sets": count if count < 2**53 else None,
    }
    if bound:
        summary["unavailability_bound"], birnbaum = bound.unavailability(failure)
        table["birnbaum_of_bound"] = birnbaum[:size]
        summary["failures_per_year"] = (
            None if rates is None else bound.frequency(failure, rates) * YEAR
        )
    else:
        notices.append(
            f"The paper's formulas need every cut set, and there are over {len(sets):,}. The bound is left out, "
            "failures_per_year is the exact figure, and only the most probable sets were looked at."
        )
    tables = {
        "components": table,
        "cut_sets": _cut_sets(structure, sets, failure, exact, options, notices),
    }
    if rates is not None and (options.storage or options.downstream):
        buffer = _buffer(structures, data, decisions, sets if bound else None, rates, notices)
        summary |= buffer.figures(options.storage)
        tables["buffer"] = buffer.curve(options.storage)

    drawing, whole = draw(structure)
    if not whole:
        notices.append(
            "The diagram is too large to draw whole, so its inner blocks are shown as plain boxes."
        )
    presentation = present(
        structure, drawing, summary, tables, findings(summary, table, sets, options), options
    )
    return Result(
        "blocks", (*(each.file for each in structures), *data.files),
        options.model_dump(exclude={"workers"}, mode="json"), declared_summary(presentation, summary),
        declared_tables(presentation, tables), notices, Units(), presentation,
    )  # fmt: skip


def _read(
    diagram: str | PathLike[str], components: Assets, options: BlocksOptions
) -> tuple[list[Structure], Components, list[str]]:
    if not isinstance(diagram, str | PathLike):
        raise InputError(
            f"A block diagram is the path of a text file, not a {type(diagram).__name__}."
        )
    structures = [
        read_diagram(Path(path), options.encoding)
        for path in (diagram, options.downstream)
        if path is not None
    ]
    paths = files_beside(structures[0].file) if components is None else paths_of(components)
    if not paths:
        raise InputError(
            f'{structures[0].file.name}: its components need failure data. Give --data a table headed "Component", '
            '"Failures per year" and "Repair time (h)".'
        )
    data = read_components(structures, paths, options.encoding)
    notices = [notice for source in (*structures, data) for notice in source.notices]  # type: ignore[attr-defined]
    if components is None:
        notices.append(
            f"Failure data was taken from {paths[0].name}, which has the diagram's name."
        )
    return structures, data, notices


def _rates(data: Components, options: BlocksOptions, notices: list[str]) -> Floats | None:
    rates = failure_rates(
        data.failures.unavailability(), data.failures.rate, data.failures.downtime
    )
    notices += contradictions(data.names, data.failures)
    if not (lacking := [data.names[k] for k in np.flatnonzero(np.isnan(rates))]):
        return rates
    cause = f"only a probability is known for {words.listing(lacking, 5)}. Give each a failure rate or a repair time."
    if options.storage or options.downstream:
        raise InputError(f"A buffer needs frequencies, but {cause}")
    notices.append(f"Frequencies and durations are left out, since {cause}")
    return None


def _cut_sets(
    structure: Structure, sets: list[tuple[int, ...]], failure: Floats, exact: float, options: BlocksOptions,
    notices: list[str],
) -> dict[str, Any]:  # fmt: skip
    wanted = [members for members in sets if len(members) <= (options.order or len(members))]
    if len(wanted) > options.cut_sets:
        notices.append(f"The list of cut sets ends after the {options.cut_sets:,} most probable.")
    chances = failure.tolist()
    ranked = sorted(
        ((math.prod(sorted(chances[k] for k in s)), s) for s in wanted[: options.cut_sets]),
        key=lambda row: -row[0],
    )
    probability = np.array([chance for chance, _ in ranked])
    return {
        "id": [f"C{number + 1}" for number in range(len(ranked))],
        "members": [[structure.components[k] for k in members] for _, members in ranked],
        "order": np.array([len(members) for _, members in ranked], np.int64),
        "probability": probability,
        "share": np.minimum(probability / (exact or 1), 1),
    }


def _buffer(
    structures: list[Structure], data: Components, main: Decisions, sets: list[tuple[int, ...]] | None, rates: Floats,
    notices: list[str],
) -> Buffer:  # fmt: skip
    failure, downstream, covered = data.failures.unavailability(), [], sets or []
    for structure in structures[1:]:
        after, index = (
            Decisions(structure),
            [data.names.index(name) for name in structure.components],
        )
        place = {component: k for k, component in enumerate(index)}
        downstream = [
            [index[k] for k in s]
            for s in islice(after.cut_sets(failure[index]), _MOST_CUT_SETS + 1)
        ]
        covered = [s for s in covered if not after.is_down({place.get(k, -1) for k in s})]
    if sets is None or len(downstream) * (len(sets) + 1000) > _MOST_PAIRS:
        raise InputError(
            f"{structures[0].file.name}: a buffer's formulas cannot take so many cut sets. Simplify it."
        )
    uncovered = [members for members in downstream if main.is_down(members)]
    if harmless := len(downstream) - len(uncovered):
        notices.append(
            f"Of the downstream diagram's cut sets, the main one survives {harmless:,}. Those count as no loss."
        )
    implied = np.divide(failure, rates, out=np.zeros(len(rates)), where=rates > 0)
    downtime = np.where(np.isnan(data.failures.downtime), implied, data.failures.downtime)
    return Buffer(
        failure,
        rates,
        downtime,
        cut_sets=sets,
        downstream=downstream,
        covered=covered,
        uncovered=uncovered,
    )
