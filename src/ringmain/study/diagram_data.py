"""Reads the failure data of block diagrams, for the analyses that take such diagrams."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from ringmain.model.block_diagram import Structure
from ringmain.read.components import Components, read_components
from ringmain.study.notes import Notes


def read_component_data(
    structures: Sequence[Structure],
    tables: Sequence[Path],
    encoding: str | None,
    notes: Notes,
    *,
    known: Mapping[str, tuple[float, float, float]] | None = None,
) -> Components:
    """Read the tables, and note the files and the notices of the diagrams and the tables alike.

    `known` holds a probability, a rate and a downtime for components that the tables may leave out.
    """
    data = read_components(structures, tables, encoding, known)
    for structure in structures:
        notes.notices += structure.notices
        notes.files.append(structure.file)
    notes.notices += data.notices
    notes.files += data.files
    return data
