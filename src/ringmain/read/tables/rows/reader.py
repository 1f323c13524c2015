"""Reads any table about a network into facts, by handing its rows to the reader for its kind."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from ringmain.model.network import Network
from ringmain.read.log import Log
from ringmain.read.tables.facts import Facts
from ringmain.read.tables.layout import Table
from ringmain.read.tables.rows.assets import AssetRowReader, OtherModelIds
from ringmain.read.tables.rows.classes import ClassRowReader
from ringmain.read.tables.rows.costs import read_pipe_cost_row
from ringmain.read.tables.rows.cursor import RowCursor
from ringmain.read.tables.rows.defaults import read_default_row
from ringmain.read.tables.rows.kinds import kind_of_row, read_kind_row
from ringmain.read.tables.rows.lookup import AssetLookup
from ringmain.read.tables.table_kinds import DEFAULTS, PIPE_CLASSES, PIPE_COSTS, TableKind


class NetworkTableReader:
    """Gathers the `facts` of all tables about one network."""

    def __init__(self, network: Network, log: Log, foreign: OtherModelIds | None = None) -> None:
        self.facts = Facts()
        self._units = network.units
        self._log = log
        self._lookup = AssetLookup(network, log)
        self._assets = AssetRowReader(network, self._lookup, self.facts, foreign)

    def read(self, table: Table) -> int:
        """Add a table's facts, log its faults, and return the number of its rows."""
        cursor = RowCursor(table, self._units, self._log)
        return cursor.read_rows(self._row_reader(table.kind), self._lookup.is_id)

    def _row_reader(self, kind: TableKind) -> Callable[[RowCursor], None]:
        if kind is DEFAULTS:
            return partial(read_default_row, facts=self.facts)
        if kind is PIPE_COSTS:
            return partial(read_pipe_cost_row, facts=self.facts)
        if kind is PIPE_CLASSES:
            return ClassRowReader(self.facts).read_row
        return self._read_asset_or_kind

    def _read_asset_or_kind(self, row: RowCursor) -> None:
        kind = kind_of_row(row, self._lookup.is_id)
        if kind is None:
            self._assets.read_row(row)
        else:
            read_kind_row(row, self.facts, kind)
