"""Reads scenarios, each a set of assets that fail together.

A table of scenarios has one of three forms, which its header decides:

    matrix  Scenario, P1, P2, ...      a row for each scenario, with 0 or 1 under each asset
    list    Scenario, Failed assets    a row for each scenario, with its IDs in one cell
    long    Scenario, Asset ID, Kind   a row for each asset of each scenario

In the first two, the column "Scenario" can be left out, and the rows are then numbered. Assets are
returned as components, which count the links and then the nodes.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from pathlib import Path
from typing import Literal, NamedTuple

from ringmain.core.errors import InputError
from ringmain.core.words import shorten
from ringmain.model.network import InputFile, Network
from ringmain.read.files import read_file
from ringmain.read.limits import MAX_TITLE_ROWS
from ringmain.read.log import Fault, Log
from ringmain.read.tables.cells import YES_OR_NO, text_of
from ringmain.read.tables.formats.detect import read_sheets
from ringmain.read.tables.ids import IdMatcher
from ringmain.read.tables.rows.lookup import NODE_KINDS
from ringmain.read.tables.sheet import Cell, Row, Sheet
from ringmain.read.tables.vocabulary import COLUMN_NAMES, asset_kind, compact

# Compact headers
_NAME_HEADERS = ("scenario", "scenarios", "scenarioid", "scenarionumber", "failuremode")
_LIST_HEADERS = ("failed", "failedassets", "assets")
_HEADER_OF_OUR_RESULT = "isresilient"

_ASSET_FIELDS = ("link", "id", "node")
_ADVICE = (
    'Head it "Scenario" and "Failed assets"; or "Scenario" and "Asset ID"; '
    'or "Scenario" and the ID of each asset.'
)
_ZERO_DECIMALS = re.compile(r"[.,]0*$")
_SEPARATORS = re.compile(r"([,;\s]+)")
_MAX_WORDS_IN_ID = 8


class Scenarios(NamedTuple):
    """The scenarios of a file, in its order."""

    failed: dict[str, list[int]]  # components, by the scenario's name
    file: InputFile
    notices: tuple[str, ...]


def read_scenarios(network: Network, path: Path, encoding: str | None) -> Scenarios:
    """Read a table of scenarios. The folder of a result stands for its `scenarios.csv`.

    Raises `InputError` with every fault, and if there is no scenario.
    """
    data, file = read_file(path / "scenarios.csv" if path.is_dir() else path)
    log = Log()
    sheets = read_sheets(data, file.name, network.ids, encoding, log)
    named = [sheet for sheet in sheets if compact(sheet.name).startswith(("scenario", "matrix"))]
    candidates = named or sheets
    if len(candidates) != 1:
        raise InputError(
            f"{file.name}: it has {len(candidates)} sheets with content. "
            'Name the one to read "Scenarios".'
        )

    failed = _ScenarioReader(network, candidates[0], log).read()
    if not failed and not log.failed:
        log.error(file.name, f"it has no scenario. {_ADVICE}")
    log.raise_errors()
    return Scenarios(failed, file, log.notices())


class _Layout(NamedTuple):
    """What the header says. Columns are counted from 0."""

    form: Literal["matrix", "list", "long"]
    header_row: int
    width: int
    name_column: int | None
    # In a matrix, the component that heads each column.
    components: dict[int, int]
    # The column of "list" in a list; those of the `_ASSET_FIELDS` and "kind" in the long form.
    columns: dict[str, int]


class _ScenarioReader:
    """Reads one sheet. `_column` follows the cell that is being read, to place a `Fault`."""

    def __init__(self, network: Network, sheet: Sheet, log: Log) -> None:
        self._network = network
        self._sheet = sheet
        self._log = log
        self._column = 0
        encoding = network.text.encoding
        components = {label: component for component, label in enumerate(network.labels)}
        self._components = IdMatcher("link or node", components, encoding, log)
        self._links = IdMatcher("link", network.links.index, encoding, log)
        self._nodes = IdMatcher("node", network.nodes.index, encoding, log)

    def read(self) -> dict[str, list[int]]:
        """Return the components that fail in each scenario, and log the faults."""
        layout = self._read_header()
        failed: dict[str, list[int]] = {}
        if self._log.failed:
            return failed
        for number, cells in self._sheet.rows:
            if number <= layout.header_row:
                continue
            try:
                self._read_row(cells, layout, failed)
            except Fault as fault:
                self._log.error(self._sheet.place(number, self._column), str(fault))
        for name, components in failed.items():
            if not components:
                self._log.note(f"{self._sheet}: scenarios in which nothing fails", shorten(name))
        return failed

    # The header

    def _read_header(self) -> _Layout:
        number, header = self._find_header_row()
        words = self._words_of(header)
        name_column = _first_column(words, _NAME_HEADERS)
        if name_column is None:
            name_column = _first_column(words, ("id",))
        list_column = _first_column(words, _LIST_HEADERS)
        fields = _long_form_columns({c: str(header[c]) for c in words if c != name_column})

        width = max(header) + 1
        if list_column is not None:
            layout = _Layout("list", number, width, name_column, {}, {"list": list_column})
        elif name_column is not None and any(field in fields for field in _ASSET_FIELDS):
            layout = _Layout("long", number, width, name_column, {}, fields)
        else:
            components = self._read_matrix_header(number, header, name_column)
            layout = _Layout("matrix", number, width, name_column, components, {})

        if _HEADER_OF_OUR_RESULT not in words.values():  # that has many further columns
            used = {name_column, *layout.components, *layout.columns.values()}
            for column in sorted(header.keys() - used):
                text = shorten(str(header[column]))
                self._log.note(f"{self._sheet}: columns that were not used", text)
        return layout

    def _find_header_row(self) -> Row:
        """Prefer a row with a known header, and then one of several cells, which is no title."""
        top = self._sheet.rows[:MAX_TITLE_ROWS]
        with_known_header = [
            (number, cells)
            for number, cells in top
            if _first_column(self._words_of(cells), _NAME_HEADERS + _LIST_HEADERS) is not None
        ]
        for number, cells in with_known_header or top:
            if len(cells) > 1:
                return number, cells
        return with_known_header[-1] if with_known_header else top[0]

    def _words_of(self, cells: dict[int, Cell]) -> dict[int, str]:
        """Return the compact text of the cells that are neither numbers nor IDs, by column."""
        return {
            column: compact(cell)
            for column, cell in cells.items()
            if isinstance(cell, str) and self._network.find(cell) is None
        }

    def _read_matrix_header(
        self, number: int, header: dict[int, Cell], name_column: int | None
    ) -> dict[int, int]:
        """Return the component that heads each column, and log those that name none."""
        components: dict[int, int] = {}
        seen = set()
        for column, cell in header.items():
            if column == name_column:
                continue
            try:
                components[column] = self._find_component(cell)
                if components[column] in seen:
                    typed = shorten(text_of(cell))
                    raise Fault(f"{typed} heads two columns. For a node, write node:ID.")
                seen.add(components[column])
            except Fault as fault:
                # Until a header has named an asset, this may not be meant as a matrix at all.
                message = str(fault) if components else f"{fault} {_ADVICE}"
                self._log.error(self._sheet.place(number, column), message)
        if not components and not self._log.failed:
            place = self._sheet.place(number, min(header))
            self._log.error(place, f"the header names no asset. {_ADVICE}")
        return components

    # The rows

    def _read_row(
        self, cells: dict[int, Cell], layout: _Layout, failed: dict[str, list[int]]
    ) -> None:
        """Add a row to the scenarios in `failed`."""
        if layout.name_column is None:
            self._column = min(cells)
            name = str(len(failed) + 1)
        else:
            self._column = layout.name_column
            if layout.name_column not in cells:
                raise Fault("the row names no scenario. Fill in this cell.")
            name = text_of(cells[layout.name_column]).strip()

        if layout.form != "matrix" and max(cells) >= layout.width:
            self._column = max(cells)
            raise Fault(
                "the row has more values than the header has columns. Put a list in quotes."
            )

        if layout.form == "long":
            failed.setdefault(name, []).extend(self._read_long_row(cells, layout.columns))
        elif name in failed:
            raise Fault(f"scenario {shorten(name)} is there twice. Rename or remove one.")
        elif layout.form == "list":
            failed[name] = self._read_list(cells, layout.columns["list"])
        else:
            failed[name] = self._read_matrix_row(cells, layout)

    def _read_long_row(self, cells: dict[int, Cell], columns: dict[str, int]) -> list[int]:
        kind = self._read_kind(cells, columns["kind"]) if "kind" in columns else None
        components = []
        for field in _ASSET_FIELDS:
            if columns.get(field) not in cells:
                continue
            self._column = columns[field]
            cell = cells[self._column]
            if field == "node" or kind == "node" or kind in NODE_KINDS:
                component = len(self._network.links) + self._nodes.find(cell, str(self._sheet))
            elif kind:
                component = self._links.find(cell, str(self._sheet))
            else:
                component = self._find_component(cell)

            if kind and kind not in ("link", "node", self._network.kinds[component]):
                name = f"{self._network.kinds[component]} {self._network.ids[component]}"
                raise Fault(f"{name} is no {kind}. Correct one.")
            components.append(component)
        return components

    def _read_kind(self, cells: dict[int, Cell], column: int) -> str | None:
        """Return a kind of asset, or "link" or "node", or None for an empty cell."""
        self._column = column
        typed = text_of(cells.get(column, "")).strip()
        if compact(typed) in ("link", "node"):
            return compact(typed)
        kind = asset_kind(typed)
        if typed and kind is None:
            raise Fault(
                f"{shorten(typed)} is no kind of asset. "
                "Write pipe, pump, valve, tank, reservoir or junction."
            )
        return kind

    def _read_matrix_row(self, cells: dict[int, Cell], layout: _Layout) -> list[int]:
        first_asset_column = min(layout.components)
        components = []
        for column, cell in cells.items():
            if column == layout.name_column or column < first_asset_column:
                continue
            self._column = column
            typed = text_of(cell)
            has_failed = YES_OR_NO.get(_ZERO_DECIMALS.sub("", typed.strip().lower()))
            if has_failed is None or column not in layout.components:
                raise Fault(f"{shorten(typed)} is not a 0 or 1 under an asset's ID. Correct it.")
            if has_failed:
                components.append(layout.components[column])
        return components

    def _read_list(self, cells: dict[int, Cell], column: int) -> list[int]:
        """Read IDs between commas, semicolons or spaces, though an ID may hold those itself."""
        self._column = column
        text = text_of(cells.get(column, "")).strip().removeprefix("'")
        parts = _SEPARATORS.split(text)  # words, with the separator between each two
        components = []
        start = 0
        while start < len(parts):
            stop = self._end_of_id(parts, start)
            if parts[start]:
                components.append(self._find_component("".join(parts[start:stop])))
            start = stop + 1
        return components

    def _end_of_id(self, parts: list[str], start: int) -> int:
        """Return where the longest run of words that is an ID stops, or else the first word."""
        longest = min(start + 2 * _MAX_WORDS_IN_ID - 1, len(parts))
        for stop in range(longest, start + 1, -2):
            if self._network.find("".join(parts[start:stop])) is not None:
                return stop
        return start + 1

    def _find_component(self, cell: Cell) -> int:
        component = self._network.find(text_of(cell).strip())
        if component is None:
            return self._components.find(cell, str(self._sheet))
        return component


def _first_column(words: dict[int, str], wanted: Collection[str]) -> int | None:
    return next((column for column, word in words.items() if word in wanted), None)


def _long_form_columns(texts: dict[int, str]) -> dict[str, int]:
    """Return the first column of each field that the long form can have."""
    columns: dict[str, int] = {}
    for column, text in texts.items():
        header = COLUMN_NAMES.read(text)
        if header and header.field in (*_ASSET_FIELDS, "kind"):
            columns.setdefault(header.field, column)
    return columns
