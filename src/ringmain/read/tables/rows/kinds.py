"""Reads the rows that are about a whole kind of asset, such as "All pumps"."""

from __future__ import annotations

from collections.abc import Callable

from ringmain.core.words import shorten
from ringmain.model.assets import ANY_KIND
from ringmain.read.log import Fault
from ringmain.read.tables.cells import text_of
from ringmain.read.tables.facts import Facts
from ringmain.read.tables.headers import CUSTOMER_FIELDS
from ringmain.read.tables.rows.cursor import RowCursor
from ringmain.read.tables.rows.values import read_attributes, read_failure_data
from ringmain.read.tables.table_kinds import ASSET_KINDS, LINKS, NODES
from ringmain.read.tables.vocabulary import asset_kind, compact

_ONLY_FOR_SINGLE_ASSETS = ("material", "capacity", "critical", "weight", *CUSTOMER_FIELDS)


def kind_of_row(row: RowCursor, is_id: Callable[[str], bool]) -> str | None:
    """Return the kind of asset that a row is about, or None if it is about a single asset.

    Every row of a table of kinds names one. Among links or nodes, a row such as "All pumps" or
    "Default" does, unless the model has an asset of that ID.
    """
    typed = text_of(row.key).strip()
    if row.table.kind is ASSET_KINDS:
        kind = asset_kind(typed)
        if kind is None:
            raise Fault(
                f"{shorten(typed)} is no kind of asset. "
                "Write pipe, pump, valve, tank, reservoir or all."
            )
        return kind

    if row.table.kind is not LINKS and row.table.kind is not NODES:
        return None
    if is_id(typed) or not compact(typed).startswith(("all", "default")):
        return None
    kind = asset_kind(typed)
    if kind is None:
        return None
    return _narrowed_by_kind_column(row, kind, typed)


def _narrowed_by_kind_column(row: RowCursor, kind: str, typed: str) -> str:
    """A row for "All" is about the kind in its column "Kind", if it has one."""
    cell = row.take("kind")
    if cell is None:
        return kind
    stated = asset_kind(text_of(cell))
    if stated is None or (kind != ANY_KIND and stated not in (ANY_KIND, kind)):
        raise Fault(
            f'"{shorten(text_of(cell))}" is not a kind that fits "{typed}". '
            "Correct it, or leave it empty."
        )
    return stated if kind == ANY_KIND else kind


def read_kind_row(row: RowCursor, facts: Facts, kind: str) -> None:
    """Record the failure data and the attributes of all assets of a kind."""
    name = "all assets" if kind == ANY_KIND else f"all {kind}s"
    for field in _ONLY_FOR_SINGLE_ASSETS:
        if row.take(field) is not None:
            raise Fault(
                f'"{row.header.text}" cannot be given for {name} at once. Name each of them.'
            )
    if row.take("length_rate") is not None and kind != "pipe":
        raise Fault(f'only pipes have a length. Give the rate of {name} under "Failures per year".')
    read_failure_data(row, facts.kinds, kind, name)
    read_attributes(row, facts, facts.kinds, kind, name)
