"""Reads the diagrams of `blocks`, and the failure data of their components."""

from __future__ import annotations

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from ringmain.analyses.blocks.options import BlocksOptions
from ringmain.core import words
from ringmain.core.arrays import Floats
from ringmain.core.errors import InputError
from ringmain.model.block_diagram import Structure
from ringmain.read.assets import files_beside
from ringmain.read.components import Components
from ringmain.read.diagram import read_diagram
from ringmain.study.diagram_data import read_component_data
from ringmain.study.importance import failure_rates, note_contradictions
from ringmain.study.inputs import Assets, paths_of
from ringmain.study.notes import Notes


@dataclass(frozen=True, eq=False)
class BlockInputs:
    """The system, what lies downstream of its buffer, and the components of both.

    The system's components come first, in its own order, and then any that only the downstream
    diagram has.
    """

    system: Structure
    downstream: Structure | None
    names: tuple[str, ...]
    failure: Floats
    """The probability of being out of service."""

    rates: Floats | None
    """Failures a second; None unless every component that can fail has a rate."""

    stated_downtime: Floats
    """In seconds; NaN where the data give none."""

    @property
    def of_system(self) -> slice:
        """Where the system's own components are."""
        return slice(len(self.system.components))


def load_diagrams(
    diagram: str | PathLike[str], components: Assets, options: BlocksOptions, notes: Notes
) -> BlockInputs:
    """Read the diagrams, and the tables given or else the one that has the diagram's name."""
    if not isinstance(diagram, str | PathLike):
        raise InputError(
            f"A block diagram is the path of a text file, not a {type(diagram).__name__}."
        )
    system = read_diagram(Path(diagram), options.encoding)
    structures = [system]
    downstream = None
    if options.downstream is not None:
        downstream = read_diagram(Path(options.downstream), options.encoding)
        structures.append(downstream)

    tables = files_beside(system.file) if components is None else paths_of(components)
    if not tables:
        raise InputError(
            f"{system.file.name}: its components need failure data. Give --data a table headed "
            '"Component", "Failures per year" and "Repair time (h)".'
        )
    data = read_component_data(structures, tables, options.encoding, notes)
    if components is None:
        notes.notices.append(
            f"Failure data was taken from {tables[0].name}, which has the diagram's name."
        )
    return BlockInputs(
        system=system,
        downstream=downstream,
        names=data.names,
        failure=data.failures.unavailability(),
        rates=_known_rates(data, options, notes),
        stated_downtime=data.failures.downtime,
    )


def _known_rates(data: Components, options: BlocksOptions, notes: Notes) -> Floats | None:
    """Return the rates. If some are unknown, that is a notice, or with a buffer an error."""
    failures = data.failures
    rates = failure_rates(failures.unavailability(), failures.rate, failures.downtime)
    note_contradictions(data.names, failures, notes)
    lacking = [data.names[component] for component in np.flatnonzero(np.isnan(rates))]
    if not lacking:
        return rates
    cause = (
        f"only a probability is known for {words.listing(lacking, 5)}. "
        "Give each a failure rate or a repair time."
    )
    if options.has_buffer:
        raise InputError(f"A buffer needs frequencies, but {cause}")
    notes.notices.append(f"Frequencies and durations are left out, since {cause}")
    return None
