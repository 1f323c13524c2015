"""Reads the failure data of the components of block diagrams.

The tables are those of links in `ringmain.read.tables`. There is no network to take a length from,
so a rate by length needs a column "Length".
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Floats
from ringmain.core.units import Units
from ringmain.model.assets import Failures
from ringmain.model.block_diagram import Structure
from ringmain.model.network import InputFile
from ringmain.read.files import read_file
from ringmain.read.log import Fault, Log
from ringmain.read.tables.cells import text_of
from ringmain.read.tables.facts import FactGroup
from ringmain.read.tables.formats.detect import read_sheets
from ringmain.read.tables.ids import IdMatcher
from ringmain.read.tables.layout import Table, find_table
from ringmain.read.tables.rows.cursor import RowCursor
from ringmain.read.tables.rows.values import read_failure_data
from ringmain.read.tables.sheet import Sheet
from ringmain.read.tables.table_kinds import LINKS


class Components(NamedTuple):
    """The components of one or more diagrams, with the failure data of each."""

    names: tuple[str, ...]  # those of the first diagram, then the further ones of the next
    failures: Failures
    files: tuple[InputFile, ...]
    notices: tuple[str, ...]


def read_components(
    structures: Sequence[Structure],
    paths: Sequence[Path],
    encoding: str | None,
    known: Mapping[str, tuple[float, float, float]] | None = None,
) -> Components:
    """Read the failure data of every component of these diagrams.

    `known` holds a probability, rate and downtime for components that the tables may leave out.
    Raises `InputError` for faults in the tables, and for components that are left without data.
    """
    all_names = [name for structure in structures for name in structure.components]
    names = tuple(dict.fromkeys(all_names))  # each once, in order
    log = Log()
    reader = _ComponentReader(names, log)
    files = []
    for path in paths:
        data, file = read_file(path)
        sheets = read_sheets(data, file.name, names, encoding, log)
        for table in _find_tables(sheets, file, log):
            reader.read(table)
        files.append(file)
    log.raise_errors()

    failures = _to_failures(names, reader.facts, known or {})
    _check_failures(structures, names, failures, reader, log)
    log.raise_errors()
    return Components(names, failures, tuple(files), log.notices())


def _find_tables(sheets: list[Sheet], file: InputFile, log: Log) -> list[Table]:
    tables = []
    for sheet in sheets:
        table = find_table(sheet, log, expected=False, extra_fields=("length",))
        if table and table.kind is LINKS:
            tables.append(table)
    if not tables:
        log.error(
            file.name,
            'it has no table headed "Component", "Failures per year" and "Repair time (h)".',
        )
    return tables


class _ComponentReader:
    """Gathers the `facts` about components by their index, and the names that match none."""

    def __init__(self, names: tuple[str, ...], log: Log) -> None:
        self.facts = FactGroup[int]()
        self.unused_names: list[str] = []
        self._index = {name: index for index, name in enumerate(names)}
        self._ids = IdMatcher("component", self._index, "utf-8", log)
        self._log = log

    def read(self, table: Table) -> None:
        cursor = RowCursor(table, Units(), self._log)
        cursor.read_rows(self._read_row, is_id=lambda text: text in self._index)

    def _read_row(self, row: RowCursor) -> None:
        typed = text_of(row.key)
        name = words.shorten(typed)
        index = self._ids.look_up(row.key, row.sheet_name)
        if index is None:
            self.unused_names.append(typed.strip())
            row.note("rows that name no component of the diagram", name)
        else:
            read_failure_data(row, self.facts, index, name, length=lambda: _read_length(row, name))


def _read_length(row: RowCursor, name: str) -> float:
    """Return the metres by which to multiply the rate by length that the cursor is at."""
    if "length" not in row.table.columns:
        raise Fault(
            f"the rate of {name} is by length. "
            'Add a column "Length (m)", or use "Failures per year".'
        )
    rate_column = row.column
    cell = row.take("length")
    if cell is not None:
        return row.numbers.quantity(cell, row.header, "length", f"the length of {name}")

    # The paper's Table 7 lists such components among its pipes.
    row.column = rate_column
    row.note("components without a length, whose rate was taken as their own", name)
    return row.rate_units["length_rate"].metres


def _to_failures(
    names: tuple[str, ...], facts: FactGroup[int], known: Mapping[str, tuple[float, float, float]]
) -> Failures:
    """Take the data from the tables, or from `known` where they give no probability or rate."""

    def from_tables(field: str) -> Floats:
        values = np.full(len(names), np.nan)
        for index, value in facts.numbers(field).items():
            values[index] = value
        return values

    probability = from_tables("probability")
    rate = from_tables("rate")
    downtime = from_tables("downtime")
    for index, name in enumerate(names):
        if name in known and np.isnan(probability[index]) and np.isnan(rate[index]):
            probability[index], rate[index], downtime[index] = known[name]
    return Failures(probability, rate, downtime)


def _check_failures(
    structures: Sequence[Structure],
    names: tuple[str, ...],
    failures: Failures,
    reader: _ComponentReader,
    log: Log,
) -> None:
    """Log an error for each component whose unavailability is unknown, or over 1."""
    unavailability = failures.unavailability()
    rates = reader.facts.of("rate")
    is_wrong = np.isnan(unavailability) | (unavailability > 1)
    for index in np.flatnonzero(is_wrong).tolist():
        name = words.shorten(names[index])
        if unavailability[index] > 1:
            log.error(
                rates[index].place,
                f"at this rate and repair time, {name} would be out for "
                f"{words.percent(unavailability[index])} of the time. "
                "Check the units in the headers.",
            )
        elif index in rates:
            log.error(
                rates[index].place,
                f'{name} has a failure rate but no repair time. Add "Repair time (h)".',
            )
        else:
            _report_undefined(structures, names[index], reader.unused_names, log)


def _report_undefined(
    structures: Sequence[Structure], name: str, unused_names: list[str], log: Log
) -> None:
    """Log an error at the line of the first diagram that uses the name."""
    structure = next(each for each in structures if name in each.components)
    line = structure.lines[structure.components.index(name)]
    hint = log.hint(name, [*unused_names, *structure.unused]) or " Define it, or give its data."
    log.error(
        f"{structure.file.name}, line {line}",
        f"{words.shorten(name)} is undefined: it is no block, "
        f"and the data give it no probability or rate.{hint}",
    )
