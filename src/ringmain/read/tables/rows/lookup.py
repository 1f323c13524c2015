"""Finds the link or node that a row names.

EPANET lets a link and a node have the same ID, and a column such as "Asset ID" can hold both
links and tanks. The kind of the table decides, or a column "Kind", and else the link wins.
"""

from __future__ import annotations

from typing import NamedTuple

from ringmain.core.words import shorten
from ringmain.model.network import Network
from ringmain.read.log import Fault, Log
from ringmain.read.tables.cells import text_of
from ringmain.read.tables.ids import IdMatcher
from ringmain.read.tables.rows.cursor import RowCursor
from ringmain.read.tables.table_kinds import DAMAGE, LINKS, VALVED_PIPES, VALVES
from ringmain.read.tables.vocabulary import asset_kind, compact

NODE_KINDS = ("tank", "reservoir", "junction")


class Asset(NamedTuple):
    """A link or node of the network."""

    is_link: bool
    position: int  # its index among the links, or among the nodes


def stated_kind(row: RowCursor) -> str | None:
    """Return the kind of asset in the row's column "Kind", or None if it names none."""
    if "kind" not in row.table.columns:
        return None
    return asset_kind(row.peek("kind"))


class AssetLookup:
    """Matches the keys of rows to the links and nodes of one network."""

    def __init__(self, network: Network, log: Log) -> None:
        self._network = network
        self.links = IdMatcher("link", network.links.index, network.text.encoding, log)
        self.nodes = IdMatcher("node", network.nodes.index, network.text.encoding, log)

    def is_id(self, text: str) -> bool:
        """Say whether this is exactly the ID of a link or a node."""
        return text in self._network.links.index or text in self._network.nodes.index

    def find(self, row: RowCursor, kind: str | None) -> Asset:
        """Return the asset that a row names, or raise `Fault`. `kind` is its `stated_kind`."""
        table = row.table
        if table.kind is VALVES or table.kind is VALVED_PIPES:
            return Asset(True, self.links.find(row.key, row.sheet_name))
        lists_damaged_links = table.kind is DAMAGE and table.key.header.field != "node"
        lists_links = table.kind is LINKS or lists_damaged_links
        if not lists_links or kind in NODE_KINDS:
            return Asset(False, self.nodes.find(row.key, row.sheet_name))

        link = self.links.look_up(row.key, row.sheet_name)
        if link is None:
            return Asset(False, self._find_tank_or_reservoir(row))
        if not kind:
            self._note_if_also_a_tank(row, link)
        return Asset(True, link)

    def _find_tank_or_reservoir(self, row: RowCursor) -> int:
        """Tanks and reservoirs are assets too, and so can stand in a table of links."""
        typed = text_of(row.key)
        node = self._network.nodes.index.get(typed.strip())
        if node is None:
            raise self.links.unknown_id_fault(row.key)
        if self._network.nodes.kind[node] == "junction":
            raise Fault(
                f'{shorten(typed)} is a junction, not a link. List it in a table headed "Node ID".'
            )
        row.note("IDs that are not links were taken as tanks or reservoirs", typed)
        return node

    def _note_if_also_a_tank(self, row: RowCursor, link: int) -> None:
        """Give a notice if the row could as well be about a tank or reservoir of the same ID."""
        node = self._network.nodes.index.get(self._network.links.ids[link])
        if node is None or self._network.nodes.kind[node] == "junction":
            return
        suits_nodes = bool(row.attribute_fields) or row.table.kind is DAMAGE
        header_says_link = compact(row.table.key.header.text).startswith(("link", "pipe"))
        if suits_nodes and not header_says_link:
            row.note(
                "IDs of both a link and a tank or reservoir were taken as the link, "
                'for want of a column "Kind"',
                text_of(row.key),
            )
