"""Reads scenarios of failed assets: as a matrix of 0 and 1, as a list in each row, or as one asset to a row."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ringmain.core.errors import InputError
from ringmain.core.words import shorten
from ringmain.model.network import InputFile, Network
from ringmain.read.files import read_file
from ringmain.read.limits import MAX_TITLE_ROWS
from ringmain.read.log import Fault, Log
from ringmain.read.tables.attributes import kind_of
from ringmain.read.tables.cells import ANSWERS, text_of
from ringmain.read.tables.headers import COLUMN_NAMES, compact
from ringmain.read.tables.ids import Ids
from ringmain.read.tables.opening import sheets_of
from ringmain.read.tables.sheet import Cell, Sheet

_NUMBERING = ("scenario", "scenarios", "scenarioid", "scenarionumber", "failuremode")
_LISTS = ("failed", "failedassets", "assets")
_NAMING_ONE = ("link", "id", "node")
_FORMS = 'Head it "Scenario" and "Failed assets"; or "Scenario" and "Asset ID"; or "Scenario" and the ID of each asset.'


class Listed(NamedTuple):
    failed: dict[str, list[int]]  # components, by the scenario's name
    file: InputFile
    notices: tuple[str, ...]


def read_scenarios(network: Network, path: Path, encoding: str | None) -> Listed:
    """The folder of a result stands for its scenarios."""
    data, file = read_file(path / "scenarios.csv" if path.is_dir() else path)
    log = Log()
    sheets = sheets_of(data, file.name, network.ids, encoding, log)
    sheets = [
        sheet for sheet in sheets if compact(sheet.name).startswith(("scenario", "matrix"))
    ] or sheets
    if len(sheets) != 1:
        raise InputError(
            f'{file.name}: it has {len(sheets)} sheets with content. Name the one to read "Scenarios".'
        )
    failed = _Reader(network, sheets[0], log).read()
    if not (failed or log.failed):
        log.error(file.name, f"it has no scenario. {_FORMS}")
    log.raise_errors()
    return Listed(failed, file, log.notices())


class _Reader:
    def __init__(self, network: Network, sheet: Sheet, log: Log) -> None:
        self._network, self._sheet, self._log, self._column = network, sheet, log, 0
        self._ids = Ids(
            "link or node",
            {name: k for k, name in enumerate(network.labels)},
            network.text.encoding,
            log,
        )
        self._links = Ids("link", network.links.index, network.text.encoding, log)
        self._nodes = Ids("node", network.nodes.index, network.text.encoding, log)

    def read(self) -> dict[str, list[int]]:
        start, header = self._header()
        roles = {
            column: compact(str(cell)) for column, cell in header.items() if self._is_word(cell)
        }
        self._width = max(header) + 1
        naming = next(
            (c for names in (_NUMBERING, ("id",)) for c, word in roles.items() if word in names),
            None,
        )
        listing = next((column for column, word in roles.items() if word in _LISTS), None)
        fields = {
            found.field: c
            for c in reversed(roles)
            if c != naming and (found := COLUMN_NAMES.read(str(header[c])))
        }
        is_long = naming is not None and listing is None and bool(fields.keys() & set(_NAMING_ONE))
        assets = {} if listing is not None or is_long else self._heads(start, header, naming)
        used = {
            naming,
            listing,
            *assets,
            *(fields.get(field) for field in (*_NAMING_ONE, "kind") if is_long),
        }
        for column in (
            sorted(header.keys() - used) if "isresilient" not in roles.values() else ()
        ):  # not a result's
            self._log.note(
                f"{self._sheet}: columns that were not used", shorten(str(header[column]))
            )
        failed: dict[str, list[int]] = {}
        for number, cells in self._sheet.rows if not self._log.failed else ():
            if number <= start:
                continue
            try:
                self._column = min(cells) if naming is None else naming
                if naming is not None and naming not in cells:
                    raise Fault("the row names no scenario. Fill in this cell.")
                name = str(len(failed) + 1) if naming is None else text_of(cells[naming]).strip()
                if not assets and max(cells) >= self._width:
                    self._column = max(cells)
                    raise Fault(
                        "the row has more values than the header has columns. Put a list in quotes."
                    )
                if is_long:
                    failed.setdefault(name, []).extend(self._of_row(cells, fields))
                elif name in failed:
                    raise Fault(f"scenario {shorten(name)} is there twice. Rename or remove one.")
                else:
                    failed[name] = (
                        self._flagged(cells, assets, naming)
                        if listing is None
                        else self._list(cells, listing)
                    )
            except Fault as fault:
                self._log.error(self._sheet.place(number, self._column), str(fault))
        for name in (name for name, components in failed.items() if not components):
            self._log.note(f"{self._sheet}: scenarios in which nothing fails", shorten(name))
        return failed

    def _is_word(self, cell: Cell) -> bool:
        return isinstance(cell, str) and self._network.find(cell) is None

    def _header(self) -> tuple[int, dict[int, Cell]]:
        """A row with a known word goes before one without, and then a row of several cells before a title."""
        top = self._sheet.rows[:MAX_TITLE_ROWS]
        known = [
            row
            for row in top
            if any(
                self._is_word(c) and compact(str(c)) in _NUMBERING + _LISTS for c in row[1].values()
            )
        ]
        return next(
            (row for row in known or top if len(row[1]) > 1), (known or top)[-1 if known else 0]
        )

    def _of_row(self, cells: dict[int, Cell], fields: dict[str, int]) -> Iterator[int]:
        self._column = fields.get("kind", -1)
        typed = text_of(cells.get(self._column, "")).strip()
        kind = {"link": "link", "node": "node"}.get(compact(typed)) or kind_of(typed)
        if typed and kind is None:
            raise Fault(
                f"{shorten(typed)} is no kind of asset. Write pipe, pump, valve, tank, reservoir or junction."
            )
        for field in (field for field in _NAMING_ONE if fields.get(field) in cells):
            self._column, place = fields[field], str(self._sheet)
            if field == "node" or kind in ("node", "tank", "reservoir", "junction"):
                found = len(self._network.links) + self._nodes.find(cells[self._column], place)
            else:
                found = (
                    self._links.find(cells[self._column], place)
                    if kind
                    else self._one(cells[self._column])
                )
            if kind and kind not in ("link", "node", self._network.kinds[found]):
                raise Fault(
                    f"{self._network.kinds[found]} {self._network.ids[found]} is no {kind}. Correct one."
                )
            yield found

    def _heads(self, number: int, header: dict[int, Cell], naming: int | None) -> dict[int, int]:
        assets: dict[int, int] = {}
        seen = set[int]()
        for column, cell in header.items():
            try:
                if column != naming and assets.setdefault(column, self._one(cell)) in seen:
                    raise Fault(
                        f"{shorten(text_of(cell))} heads two columns. For a node, write node:ID."
                    )
                seen.add(assets.get(column, -1))
            except Fault as fault:
                self._log.error(
                    self._sheet.place(number, column),
                    f"{fault} {_FORMS}" if not assets else str(fault),
                )
        if not (assets or self._log.failed):
            self._log.error(
                self._sheet.place(number, min(header)), f"the header names no asset. {_FORMS}"
            )
        return assets

    def _one(self, cell: Cell) -> int:
        found = self._network.find(text_of(cell).strip())
        return self._ids.find(cell, str(self._sheet)) if found is None else found

    def _flagged(
        self, cells: dict[int, Cell], assets: dict[int, int], naming: int | None
    ) -> list[int]:
        failed = []
        for self._column, cell in cells.items():
            if self._column == naming or (
                self._column not in assets and self._column < min(assets, default=0)
            ):
                continue
            flag = ANSWERS.get(re.sub(r"[.,]0*$", "", text_of(cell).strip().lower()))
            if flag is None or self._column not in assets:
                raise Fault(
                    f"{shorten(text_of(cell))} is not a 0 or 1 under an asset's ID. Correct it."
                )
            failed += [assets[self._column]] * flag
        return failed

    def _list(self, cells: dict[int, Cell], column: int) -> list[int]:
        """IDs between commas, semicolons or spaces. The longest run of words that is an ID wins."""
        self._column, failed = column, []
        parts, at = (
            re.split(r"([,;\s]+)", text_of(cells.get(column, "")).strip().removeprefix("'")),
            0,
        )
        while at < len(parts):
            ends = range(min(at + 15, len(parts)), at + 1, -2)
            end = next(
                (end for end in ends if self._network.find("".join(parts[at:end])) is not None),
                at + 1,
            )
            failed += [self._one("".join(parts[at:end]))] if parts[at] else []
            at = end + 1
        return failed
