"""Reads the failure data of the components of block diagrams."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ringmain.core import words
from ringmain.core.units import Units
from ringmain.model.assets import Failures
from ringmain.model.block_diagram import Structure
from ringmain.model.network import InputFile
from ringmain.read.files import read_file
from ringmain.read.log import Fault, Log
from ringmain.read.tables.cells import text_of
from ringmain.read.tables.facts import Facts
from ringmain.read.tables.headers import rate_length
from ringmain.read.tables.ids import Ids
from ringmain.read.tables.layout import find_table
from ringmain.read.tables.opening import sheets_of
from ringmain.read.tables.reader import TableReader
from ringmain.read.tables.sheet import Cell

_FIELDS = ("probability", "rate", "downtime")


class Components(NamedTuple):
    names: tuple[str, ...]  # those of the first diagram, then the further ones of the next
    failures: Failures
    files: tuple[InputFile, ...]
    notices: tuple[str, ...]


class _Reader(TableReader):
    def __init__(self, index: dict[str, int], facts: Facts, log: Log) -> None:
        super().__init__(Units(), facts, log)
        self._index, self._ids = index, Ids("component", index, "utf-8", log)
        self.unused: list[str] = []

    def _is_name(self, text: str) -> bool:
        return text in self._index

    def _read_row(self, cells: dict[int, Cell]) -> None:
        name, index = (
            text_of(cells[self._table.key]),
            self._ids.look_up(cells[self._table.key], str(self._table.sheet)),
        )
        if index is None:
            self.unused.append(name.strip())
            self._log.note(
                f"{self._table.sheet}: rows that name no component of the diagram",
                words.shorten(name),
            )
        else:
            self._read_failure("components", index, words.shorten(name), cells)

    def _length(self, subject: int, name: str, cells: dict[int, Cell]) -> float:
        column, cell = self._column, self._cell(cells, "length")
        if cell is None and "length" not in self._table.columns:
            raise Fault(
                f'the rate of {name} is by length. Add a column "Length (m)", or use "Failures per year".'
            )
        if cell is None:  # as in the paper's Table 7
            self._column = column
            self._log.note(
                f"{self._table.sheet}: components without a length, whose rate was taken as their own",
                name,
            )
            return rate_length(self._table.columns["length_rate"][1])
        return self._values.quantity(cell, self._header, "length", f"the length of {name}")


def read_components(
    structures: Sequence[Structure],
    paths: Sequence[Path],
    encoding: str | None,
    known: Mapping[str, tuple[float, float, float]] | None = None,
) -> Components:
    """`known` holds a probability, rate and downtime for components that the tables may leave out."""
    names = tuple(dict.fromkeys(name for structure in structures for name in structure.components))
    log, facts, files = Log(), Facts(), []
    reader = _Reader({name: k for k, name in enumerate(names)}, facts, log)
    for path in paths:
        data, file = read_file(path)
        sheets = sheets_of(data, file.name, names, encoding, log)
        tables = [find_table(sheet, log, expected=False, also=("length",)) for sheet in sheets]
        if not (tables := [table for table in tables if table and table.kind == "links"]):
            log.error(
                file.name,
                'it has no table headed "Component", "Failures per year" and "Repair time (h)".',
            )
        for table in filter(None, tables):
            reader.read(table)
        files.append(file)
    log.raise_errors()
    values = {field: np.full(len(names), np.nan) for field in _FIELDS}
    for field in _FIELDS:
        for index, fact in facts.of("components", field).items():
            values[field][index] = fact.value  # type: ignore[index]
    for index, name in enumerate(names):
        if (
            known
            and name in known
            and np.isnan([values[field][index] for field in _FIELDS[:2]]).all()
        ):
            for field, value in zip(_FIELDS, known[name], strict=True):
                values[field][index] = value
    failures = Failures(**values)
    _check(structures, names, failures, facts, reader.unused, log)
    return Components(names, failures, tuple(files), log.notices())


def _check(
    structures: Sequence[Structure],
    names: tuple[str, ...],
    failures: Failures,
    facts: Facts,
    unused: list[str],
    log: Log,
) -> None:
    chance, rates = failures.unavailability(), facts.of("components", "rate")
    for index in np.flatnonzero(~(chance <= 1)).tolist():
        name = words.shorten(names[index])
        if chance[index] > 1:
            message = f"at this rate and repair time, {name} would be out for {words.percent(chance[index])} of the time."
            log.error(rates[index].place, f"{message} Check the units in the headers.")
        elif index in rates:
            log.error(
                rates[index].place,
                f'{name} has a failure rate but no repair time. Add "Repair time (h)".',
            )
        else:
            owner = next(
                structure for structure in structures if names[index] in structure.components
            )
            hint = (
                log.hint(names[index], [*unused, *owner.unused]) or " Define it, or give its data."
            )
            log.error(
                f"{owner.file.name}, line {owner.lines[owner.components.index(names[index])]}",
                f"{name} is undefined: it is no block, and the data give it no probability or rate.{hint}",
            )
    log.raise_errors()
