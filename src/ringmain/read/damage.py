"""Reads a list of damaged assets."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ringmain.model.network import InputFile, Network
from ringmain.read.files import read_file
from ringmain.read.log import Fault, Log
from ringmain.read.tables.attributes import kind_of
from ringmain.read.tables.cells import text_of
from ringmain.read.tables.facts import Facts
from ringmain.read.tables.headers import compact
from ringmain.read.tables.layout import DAMAGE, find_table, header_score
from ringmain.read.tables.opening import sheets_of
from ringmain.read.tables.rows import RowReader
from ringmain.read.tables.sheet import Cell, Sheet


class Report(NamedTuple):
    """One row. A value that it does not give is None."""

    component: int
    breaks: int | None
    time: float | None
    importance: float | None


class DamageList(NamedTuple):
    reports: list[Report]
    file: InputFile
    notices: tuple[str, ...]


class _Reader(RowReader):
    def __init__(self, network: Network, log: Log) -> None:
        super().__init__(network, Facts(), log)
        self.reports: list[Report] = []

    def _read_row(self, cells: dict[int, Cell]) -> None:
        typed, stated = text_of(cells[self._table.key]).strip(), self._stated_kind(cells)
        if (
            not stated
            and typed not in self._network.links.index
            and typed in self._network.nodes.index
        ):
            group, index = "nodes", self._network.nodes.index[typed]
        else:
            group, index = self._subject(cells[self._table.key], cells)
        component = index + len(self._network.links) * (group == "nodes")
        name, breaks, time = (
            f"{self._network.kinds[component]} {self._network.ids[component]}",
            None,
            None,
        )
        stated = stated or kind_of(self._table.key_header.text.split()[0])
        if (
            stated
            and stated != self._network.kinds[component]
            and (stated != "pipe" or "kind" in self._table.columns)
        ):
            raise Fault(f"{name} is no {stated}. Correct the ID or the kind.")
        if (cell := self._cell(cells, "breaks")) is not None:
            breaks = self._values.rate(cell, f"the number of breaks of {name}")
            if breaks % 1 or breaks > 10_000:
                raise Fault(f"{name} has {text_of(cell)} breaks. Write a whole number.")
            if not breaks:
                self._log.note(
                    f"{self._table.sheet}: assets that are listed with no break were given one repair",
                    name,
                )
                breaks = 1
        if (cell := self._cell(cells, "downtime")) is not None:
            time = self._values.quantity(cell, self._header, "time", f"the repair time of {name}")
        self._read_attributes(group, index, name, cells)
        factor = self._facts.of(group, "importance").get(index)
        self.reports.append(
            Report(
                component,
                None if breaks is None else int(breaks),
                time,
                factor and float(factor.value),
            )
        )


def read_damage(network: Network, path: Path, encoding: str | None) -> DamageList:
    data, file = read_file(path)
    log = Log()
    sheets = sheets_of(data, file.name, network.ids, encoding, log)
    sheets = [sheet for sheet in sheets if compact(sheet.name).startswith("damage")] or sheets
    reader = _Reader(network, log)
    if len(sheets) > 1:
        log.error(file.name, 'it has several sheets. Name the one that lists the damage "Damage".')
    elif sheets and (
        table := find_table(_headed(sheets[0], network), log, expected=True, kind=DAMAGE)
    ):
        reader.read(table)
    if not (reader.reports or log.failed):
        log.error(file.name, 'it lists no asset. Give one to a row, under the header "Asset ID".')
    log.raise_errors()
    return DamageList(reader.reports, file, log.notices())


def _headed(sheet: Sheet, network: Network) -> Sheet:
    """A bare column of IDs needs no header."""
    first = sheet.rows[0][1]
    if all(cells.keys() == first.keys() and len(cells) == 1 for _, cells in sheet.rows):
        cell = next(iter(first.values()))
        if cell in network.ids or not any(
            header_score(cells.values()) for _, cells in sheet.rows[:5]
        ):
            return replace(sheet, rows=[(0, dict.fromkeys(first, "Asset ID")), *sheet.rows])
    return sheet
