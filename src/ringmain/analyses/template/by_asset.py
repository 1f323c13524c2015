"""The sheets that hold values for all assets, for each kind, and for single assets."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ringmain.analyses.template.formats import INFO, KINDS, TEXT, allow_range
from ringmain.core.arrays import Floats
from ringmain.export.xlsx import add_sheet
from ringmain.model.assets import AssetData
from ringmain.model.attack_scores import SCORES
from ringmain.model.network import Network
from ringmain.read.tables.headers import COLUMNS

_ALL_KINDS = ""
_HAZARDS = (
    "group",
    "condition",
    "age",
    "installed",
    "k1",
    "pgv",
    "median_pgv",
    "beta",
    "importance",
)


class Column(NamedTuple):
    """The column of one attribute of the asset data."""

    attribute: str
    header: str
    unit_size: float = 1.0
    """The column's unit, in SI."""

    defaults: Mapping[str, float] = {}
    """By kind: what is shown unless the data have a value for that kind, or for all."""


def column_of(attribute: str, unit: str = "", unit_size: float = 1.0) -> Column:
    """Make an attribute's column, under the header that the reader knows it by."""
    header = COLUMNS[attribute][0]
    return Column(attribute, f"{header} ({unit})" if unit else header, unit_size)


def add_hazards(book: Any, network: Network, data: AssetData) -> None:
    """Add the sheet of groups, ages and fragilities."""
    velocity = network.units.label("velocity"), network.units.size("velocity")
    units = {"age": ("years", 1.0), "pgv": velocity, "median_pgv": velocity}
    columns = [column_of(name, *units.get(name, ("", 1.0))) for name in _HAZARDS]
    assets = np.flatnonzero(network.kinds != "junction").tolist()
    sheet, rows = add_by_asset(book, "Hazards", network, data, columns, assets)
    allow_range(sheet, column=2, rows=rows, least=0, most=10, fault="A group runs from 0 to 10.")
    allow_range(sheet, column=3, rows=rows, least=1, most=5, fault="A condition runs from 1 to 5.")


def add_scores(
    book: Any, network: Network, data: AssetData, contributions: Mapping[int, float]
) -> None:
    """Add the sheet of attack scores, with the assets in the order of `contributions`."""
    columns = [Column(name, f"{name.upper()} {score.title}") for name, score in SCORES.items()]
    sheet, rows = add_by_asset(
        book, "Scores", network, data, columns, list(contributions), contributions
    )
    for place, column in enumerate(columns, start=3):
        is_frequency = column.attribute == "s0"
        allow_range(
            sheet,
            column=place,
            rows=rows,
            least=0,
            most=10**6 if is_frequency else 1,
            fault="A frequency is 0 or more." if is_frequency else "A score lies from 0 to 1.",
            input_title=column.header,
            input_message=SCORES[column.attribute].question,
        )


def add_by_asset(
    book: Any,
    name: str,
    network: Network,
    data: AssetData,
    columns: Sequence[Column],
    listed: Sequence[int],
    contributions: Mapping[int, float] | None = None,
) -> tuple[Any, int]:
    """Add a sheet, and return it with its number of rows.

    It has rows for all assets, for each kind, for the `listed` components, and for any other that
    has a value. `contributions` are shown beside the assets, if they are given.
    """
    notes = ["Kind"] if contributions is None else ["Kind", "Model: contribution"]
    rows: list[list[Any]] = []
    for kind in _kinds(data, columns):
        cells = [_value_of_kind(data, column, kind) for column in columns]
        rows.append([f"All {kind or 'asset'}s", *[None] * len(notes), *cells])

    own_values = np.column_stack([_own_values(network, data, column) for column in columns])
    with_a_value = np.flatnonzero(~np.isnan(own_values).all(axis=1)).tolist()
    for component in dict.fromkeys([*listed, *with_a_value]):  # each once, in that order
        row: list[Any] = [network.ids[component], str(network.kinds[component])]
        if contributions is not None:
            row.append(round(contributions.get(component, np.nan), 4))
        rows.append(row + own_values[component].tolist())

    headers = ["Asset ID", *notes, *(column.header for column in columns)]
    formats = [TEXT, *[INFO] * len(notes)]
    sheet = add_sheet(book, name, headers, rows, widths=[20], formats=formats)
    sheet.freeze_panes(1, 1)
    return sheet, len(rows)


def _by_kind(data: AssetData, column: Column) -> Mapping[str, float]:
    attribute = data.attributes.get(column.attribute)
    return attribute.by_kind if attribute else {}


def _kinds(data: AssetData, columns: Sequence[Column]) -> list[str]:
    """List the usual kinds, and any other that has a default or a value, each once."""
    kinds = [_ALL_KINDS, *KINDS]
    for column in columns:
        kinds += column.defaults
    for column in columns:
        kinds += _by_kind(data, column)
    return list(dict.fromkeys(kinds))


def _value_of_kind(data: AssetData, column: Column, kind: str) -> float:
    given = _by_kind(data, column)
    if kind in given:
        return given[kind] / column.unit_size
    if _ALL_KINDS in given:
        return np.nan  # a default here would override the user's row for all assets
    return column.defaults.get(kind, np.nan) / column.unit_size


def _own_values(network: Network, data: AssetData, column: Column) -> Floats:
    """Return what the data say of each single component, without what it takes from its class."""
    if column.attribute in data.stated.own:
        values = data.stated.own[column.attribute] / column.unit_size
    elif column.attribute in data.attributes:
        values = data.attributes[column.attribute].own / column.unit_size
    else:
        values = np.full(len(network.ids), np.nan)
    if column.attribute == "importance":
        values[len(network.links) :] = np.nan  # that of a node stands with the customers
    return values
