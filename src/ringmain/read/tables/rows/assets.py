"""Reads the rows that are about one asset: links, nodes, sources, customers, isolation valves."""

from __future__ import annotations

from typing import NamedTuple

from ringmain.core.words import shorten
from ringmain.model.network import Network
from ringmain.read.log import Fault
from ringmain.read.tables.cells import YES_OR_NO, text_of
from ringmain.read.tables.facts import Facts
from ringmain.read.tables.headers import VALVE_END_FIELDS
from ringmain.read.tables.rows.cursor import RowCursor
from ringmain.read.tables.rows.customers import (
    read_counts,
    read_customer_names,
    read_meter,
    read_zone,
)
from ringmain.read.tables.rows.lookup import NODE_KINDS, AssetLookup, stated_kind
from ringmain.read.tables.rows.values import read_attributes, read_failure_data
from ringmain.read.tables.table_kinds import (
    CRITICAL_CUSTOMERS,
    LINKS,
    METERS,
    SOURCES,
    VALVED_PIPES,
    VALVES,
)
from ringmain.read.tables.vocabulary import compact


class OtherModelIds(NamedTuple):
    """The IDs that only another model has, when two models that are compared share their tables.

    Rows that name them are skipped.
    """

    links: set[str]
    nodes: set[str]


class AssetRowReader:
    """Reads the rows that name a link or a node of one network."""

    def __init__(
        self, network: Network, lookup: AssetLookup, facts: Facts, foreign: OtherModelIds | None
    ) -> None:
        self._network = network
        self._lookup = lookup
        self._facts = facts
        self._foreign = foreign

    def read_row(self, row: RowCursor) -> None:
        """Record all that a row says about its asset."""
        stated = stated_kind(row)
        if self._foreign is not None and self._is_foreign(row, stated, self._foreign):
            row.note("rows that name what only the other model has", text_of(row.key).strip())
            return

        is_link, index = self._lookup.find(row, stated)
        elements = self._network.links if is_link else self._network.nodes
        kind = elements.kind[index]
        name = f"{kind} {shorten(elements.ids[index])}"
        if stated and stated != kind and row.attribute_fields:
            raise Fault(f"{name} is no {stated}. Correct the ID or the kind.")
        if row.table.kind is VALVES:
            self._read_isolation_valve(row, index, name)
            return
        if row.table.kind is VALVED_PIPES:
            self._read_valves_at_ends(row, index, name)
            return
        if row.table.kind is METERS:
            read_meter(row, self._facts, index, name, is_junction=kind == "junction")
            return

        if is_link:
            self._read_link_columns(row, index, name)
        else:
            self._read_node_columns(row, index, name)
        if row.take("length_rate") is not None and kind != "pipe":
            raise Fault(f'{name} has no length. Give its rate in a table with "Failures per year".')

        group = self._facts.links if is_link else self._facts.nodes
        lengths = self._network.links.length
        read_failure_data(row, group, index, name, length=lambda: float(lengths[index]))
        read_attributes(row, self._facts, group, index, name)

    def _is_foreign(self, row: RowCursor, stated: str | None, foreign: OtherModelIds) -> bool:
        typed = text_of(row.key).strip()
        if row.table.kind is VALVES:
            node = row.peek("node").strip()
            return typed in foreign.links or node in foreign.nodes
        if row.table.kind is VALVED_PIPES:
            return typed in foreign.links
        if row.table.kind is LINKS and stated not in NODE_KINDS:
            if typed in foreign.links:
                return True
            if typed in self._network.links.index:
                return False
        return typed in foreign.nodes

    def _read_link_columns(self, row: RowCursor, link: int, name: str) -> None:
        """Read the columns that only a link can have."""
        cell = row.take("material")
        if cell is not None:
            material = text_of(cell).strip()
            row.record(self._facts.links, "material", link, material, f"the material of {name}")

        cell = row.take("capacity")
        if cell is not None:
            what = f"the capacity of {name}"
            capacity = row.numbers.quantity(cell, row.header, "flow", what)
            row.record(self._facts.links, "capacity", link, capacity, what)

    def _read_node_columns(self, row: RowCursor, node: int, name: str) -> None:
        """Read the columns that only a node can have, and what it means to be in this table."""
        self._read_critical(row, node, name)

        cell = row.take("weight")
        if cell is not None:
            what = f"the weight of {name}"
            row.record(self._facts.nodes, "weight", node, row.numbers.plain(cell, what), what)

        is_junction = self._network.nodes.kind[node] == "junction"
        read_counts(row, self._facts, node, name, is_junction=is_junction)
        read_zone(row, self._facts, node, name)
        read_customer_names(row, self._facts, node)

        if row.table.kind is SOURCES:
            row.record(self._facts.nodes, "source", node, 1.0, name)
        if row.take("capacity") is not None:
            raise Fault(f"{name} has no capacity. Give it to the links that leave it.")

    def _read_critical(self, row: RowCursor, node: int, name: str) -> None:
        cell = "yes" if row.table.kind is CRITICAL_CUSTOMERS else row.take("critical")
        if cell is None:
            return
        answer = text_of(cell)
        is_critical = YES_OR_NO.get(compact(answer))
        if is_critical is None:
            raise Fault(
                f"{shorten(answer)} does not say whether {name} is critical. Write yes or no."
            )
        if is_critical and self._network.nodes.kind[node] != "junction":
            raise Fault(
                f"{name} cannot be a critical customer. Name the junction that serves the customer."
            )
        what = f"whether {name} is critical"
        row.record(self._facts.nodes, "critical", node, float(is_critical), what)

    def _read_valves_at_ends(self, row: RowCursor, link: int, name: str) -> None:
        """Record whether the link has a valve at its first node, and at its second."""
        for field in VALVE_END_FIELDS:
            cell = row.take(field)
            if cell is None:
                continue
            answer = text_of(cell).strip()
            what = f"whether {name} has a valve at its {field.removeprefix('valve_at_')}"
            if answer[0].isalpha():
                value = YES_OR_NO.get(compact(answer))
            else:
                value = {0.0: False, 1.0: True}.get(row.numbers.plain(cell, what))
            if value is None:
                raise Fault(f"{shorten(answer)} does not say {what}. Write 1 or 0, or yes or no.")
            row.record(self._facts.links, field, link, float(value), what)

    def _read_isolation_valve(self, row: RowCursor, link: int, name: str) -> None:
        """Record the valve's name, which may be empty, under the end of the link that it is at."""
        start = int(self._network.links.start[link])
        end = int(self._network.links.end[link])
        cell = row.take("node")
        node = None if cell is None else self._lookup.nodes.find(cell, row.sheet_name)
        if node not in (start, end):
            models_differ = self._foreign and (self._foreign.links or self._foreign.nodes)
            if models_differ:
                row.note("valves at a node where their link does not end in this model", name)
                return
            ids = self._network.nodes.ids
            raise Fault(
                f"a valve on {name} must sit at one of its ends. "
                f"Name {shorten(ids[start])} or {shorten(ids[end])}."
            )

        cell = row.take("name")
        valve_name = text_of(cell).strip() if cell else ""
        field = "valve name at start" if node == start else "valve name at end"
        row.record(self._facts.links, field, link, valve_name, f"the valve on {name}")
