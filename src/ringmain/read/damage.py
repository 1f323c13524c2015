"""Reads a list of damaged assets, each with its breaks, repair time and importance if known."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ringmain.model.network import InputFile, Network
from ringmain.read.files import read_file
from ringmain.read.log import Fault, Log
from ringmain.read.tables.cells import text_of
from ringmain.read.tables.facts import Facts
from ringmain.read.tables.formats.detect import read_sheets
from ringmain.read.tables.layout import Table, find_table
from ringmain.read.tables.rows.cursor import RowCursor
from ringmain.read.tables.rows.lookup import Asset, AssetLookup, stated_kind
from ringmain.read.tables.rows.values import read_attributes
from ringmain.read.tables.sheet import Sheet
from ringmain.read.tables.vocabulary import asset_kind, compact, count_fields

_MAX_BREAKS = 10_000  # of one asset
_ROWS_TO_SEARCH_FOR_HEADER = 5


class DamagedAsset(NamedTuple):
    """One row of a list of damage. A value that it does not give is None."""

    component: int  # counting the links and then the nodes
    breaks: int | None
    time: float | None  # to repair it, in seconds
    importance: float | None


class DamageList(NamedTuple):
    """The rows of a list of damage, in the order of its file."""

    reports: list[DamagedAsset]
    file: InputFile
    notices: tuple[str, ...]


def read_damage(network: Network, path: Path, encoding: str | None) -> DamageList:
    """Read a list of damage from a file's only sheet, or from its sheet named "Damage".

    Raises `InputError` with every fault, and if the list is empty.
    """
    data, file = read_file(path)
    log = Log()
    sheets = read_sheets(data, file.name, network.ids, encoding, log)
    named = [sheet for sheet in sheets if compact(sheet.name).startswith("damage")]
    candidates = named or sheets

    reader = _DamageReader(network, log)
    if len(candidates) > 1:
        log.error(file.name, 'it has several sheets. Name the one that lists the damage "Damage".')
    elif candidates:
        sheet = _with_header(candidates[0], network)
        table = find_table(sheet, log, expected=True, is_damage_list=True)
        if table:
            reader.read(table)
    if not reader.reports and not log.failed:
        log.error(file.name, 'it lists no asset. Give one to a row, under the header "Asset ID".')
    log.raise_errors()
    return DamageList(reader.reports, file, log.notices())


def _with_header(sheet: Sheet, network: Network) -> Sheet:
    """Return the sheet with the header "Asset ID" in a row 0, if it is a bare column of IDs."""
    _, first_cells = sheet.rows[0]
    column = min(first_cells)
    if any(cells.keys() != {column} for _, cells in sheet.rows):
        return sheet
    starts_with_id = first_cells[column] in network.ids
    top = sheet.rows[:_ROWS_TO_SEARCH_FOR_HEADER]
    if not starts_with_id and any(count_fields(cells.values()) for _, cells in top):
        return sheet
    return replace(sheet, rows=[(0, {column: "Asset ID"}), *sheet.rows])


class _DamageReader:
    """Gathers the `reports` of a table of damage."""

    def __init__(self, network: Network, log: Log) -> None:
        self.reports: list[DamagedAsset] = []
        self._network = network
        self._log = log
        self._lookup = AssetLookup(network, log)
        self._facts = Facts()  # the importance factors, in which two rows of one asset must agree

    def read(self, table: Table) -> None:
        cursor = RowCursor(table, self._network.units, self._log)
        cursor.read_rows(self._read_row, self._lookup.is_id)

    def _read_row(self, row: RowCursor) -> None:
        typed = text_of(row.key).strip()
        stated = stated_kind(row)
        asset = self._find_asset(row, typed, stated)
        component = asset.position
        if not asset.is_link:
            component += len(self._network.links)
        kind = self._network.kinds[component]
        name = f"{kind} {self._network.ids[component]}"
        _check_kind(row, stated, kind, name)

        breaks = _read_breaks(row, name)
        time = _read_repair_time(row, name)
        importance = self._read_importance(row, asset, name)
        self.reports.append(DamagedAsset(component, breaks, time, importance))

    def _find_asset(self, row: RowCursor, typed: str, stated: str | None) -> Asset:
        """Any node can be damaged, so an ID that only a node has needs no kind."""
        nodes = self._network.nodes
        if not stated and typed not in self._network.links.index and typed in nodes.index:
            return Asset(is_link=False, position=nodes.index[typed])
        return self._lookup.find(row, stated)

    def _read_importance(self, row: RowCursor, asset: Asset, name: str) -> float | None:
        """Return the factor that this row gives the asset, or that an earlier row gave it."""
        group = self._facts.links if asset.is_link else self._facts.nodes
        read_attributes(row, self._facts, group, asset.position, name)
        fact = group.of("importance").get(asset.position)
        return None if fact is None else float(fact.value)


def _check_kind(row: RowCursor, stated: str | None, kind: str, name: str) -> None:
    """Raise `Fault` if the row, or else a header such as "Pump ID", names another kind."""
    first_word_of_header = row.table.key.header.text.split()[0]
    expected = stated or asset_kind(first_word_of_header)
    if expected == "pipe" and "kind" not in row.table.columns:
        return  # "Pipe ID" often heads links of every kind
    if expected and expected != kind:
        raise Fault(f"{name} is no {expected}. Correct the ID or the kind.")


def _read_breaks(row: RowCursor, name: str) -> int | None:
    cell = row.take("breaks")
    if cell is None:
        return None
    breaks = row.numbers.plain(cell, f"the number of breaks of {name}")
    if not breaks.is_integer() or breaks > _MAX_BREAKS:
        raise Fault(f"{name} has {text_of(cell)} breaks. Write a whole number.")
    if breaks == 0:
        row.note("assets that are listed with no break were given one repair", name)
        return 1
    return int(breaks)


def _read_repair_time(row: RowCursor, name: str) -> float | None:
    cell = row.take("downtime")
    if cell is None:
        return None
    return row.numbers.quantity(cell, row.header, "time", f"the repair time of {name}")
