"""The sheets of failure data."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ringmain.analyses.template.formats import INFO, KINDS, PLAIN, TEXT, allow_range, rounded
from ringmain.analyses.template.planning import planning_rows
from ringmain.core.arrays import Floats
from ringmain.core.units import HOUR, MILE, YEAR
from ringmain.export.xlsx import add_sheet
from ringmain.model.assets import (
    PLACEHOLDER_PRESSURE,
    PLACEHOLDER_PROBABILITIES,
    WORKBOOK_FORMAT,
    AssetData,
)
from ringmain.model.network import Network

_PROBABILITY = "Probability"
_RATE = "Failures per year"
_REPAIR_TIME = "Repair time (h)"


class _General(NamedTuple):
    """The failure data of a class or a kind, in the units of their columns; NaN if not given."""

    break_rate: float
    probability: float
    rate: float
    repair_time: float


def add_failures(book: Any, network: Network, data: AssetData) -> None:
    """Add these sheets, in the order in which a user fills them in."""
    _add_defaults(book, network, data)
    _add_links(book, network, data)
    _add_classes(book, network, data)
    _add_nodes(book, network, data)
    _add_kinds(book, network, data)


def _add_defaults(book: Any, network: Network, data: AssetData) -> None:
    rows: list[list[Any]] = []
    for kind, placeholder in PLACEHOLDER_PROBABILITIES.items():
        probability = data.default_probability.get(kind)
        note = f"If empty: {placeholder:g}"
        rows.append([f"{kind.title()} failure probability", probability, note])

    unit = network.units.label("pressure")
    unit_size = network.units.size("pressure")
    pressure = None if data.min_pressure is None else data.min_pressure / unit_size
    fallback = (network.required_pressure or PLACEHOLDER_PRESSURE) / unit_size
    rows.append([f"Minimum pressure for Todini ({unit})", pressure, f"If empty: {fallback:.3g}"])

    of_any_kind = data.default_downtime.get("", np.nan)
    rows.append([_REPAIR_TIME, of_any_kind / HOUR, "For an asset that has none of its own"])
    for kind, downtime in data.default_downtime.items():
        if kind:
            rows.append([f"{kind.title()} repair time (h)", downtime / HOUR])
    rows += planning_rows(network.units, data)
    rows.append(["Format version", WORKBOOK_FORMAT, "Leave as it is"])

    headers = ["Parameter", "Value", "Note"]
    formats = [PLAIN, PLAIN, INFO]
    sheet = add_sheet(book, "Defaults", headers, rows, widths=[40, 12, 90], formats=formats)
    _allow_probabilities(sheet, len(PLACEHOLDER_PROBABILITIES))


def _add_links(book: Any, network: Network, data: AssetData) -> None:
    links = network.links
    units = network.units
    empty = [None] * len(links)
    capacities = [data.capacities.get(link, np.nan) for link in range(len(links))]
    own = _own_failure_data(data)
    to_fill: dict[str, Sequence[Any] | Floats] = {
        "Link ID": links.ids,
        **{header: values[: len(links)] for header, values in own.items()},
        _break_rate_header(network): empty,
        "Material": data.materials or empty,
        f"Capacity ({units.label('flow')})": np.array(capacities) / units.size("flow"),
    }
    lengths = (links.length / units.size("length")).round(2)
    diameters = (links.diameter / units.size("diameter")).round(2)
    from_the_model = {
        "Model: kind": links.kind.tolist(),
        "Model: from": [network.nodes.ids[node] for node in links.start],
        "Model: to": [network.nodes.ids[node] for node in links.end],
        f"Model: length ({units.label('length')})": lengths.tolist(),
        f"Model: diameter ({units.label('diameter')})": diameters.tolist(),
    }
    headers = [*to_fill, *from_the_model]
    rows = zip(*to_fill.values(), *from_the_model.values(), strict=True)
    formats = [TEXT if header in ("Link ID", "Material") else PLAIN for header in to_fill]
    formats += [INFO] * len(from_the_model)
    sheet = add_sheet(book, "Elements probabilities", headers, rows, widths=[20], formats=formats)
    _allow_probabilities(sheet, len(links))


def _add_classes(book: Any, network: Network, data: AssetData) -> None:
    unit = network.units.label("diameter")
    unit_size = network.units.size("diameter")
    headers = [
        "Material",
        f"Min diameter ({unit})",
        f"Max diameter ({unit})",
        _break_rate_header(network),
        _REPAIR_TIME,
        "K1",
        "Group",
        _PROBABILITY,
        _RATE,
    ]
    rows = []
    for (material, smallest, largest), stated in data.stated.classes.items():
        general = _general_failure_data(network, stated)
        rows.append(
            [
                material or "any",
                rounded(smallest / unit_size, 12) or None,
                rounded(largest / unit_size, 12) or None,
                general.break_rate,
                general.repair_time,
                stated.get("k1"),
                stated.get("group"),
                general.probability,
                general.rate,
            ]
        )
    add_sheet(book, "Pipe classes", headers, rows, widths=[20], formats=[TEXT])


def _add_nodes(book: Any, network: Network, data: AssetData) -> None:
    """List the tanks and reservoirs, and any junction that has failure data."""
    nodes = network.nodes
    own = _own_failure_data(data)
    values = np.column_stack(list(own.values()))[len(network.links) :]
    is_listed = (nodes.kind != "junction") | ~np.isnan(values).all(axis=1)
    rows = [
        [nodes.ids[node], *values[node], str(nodes.kind[node])]
        for node in np.flatnonzero(is_listed)
    ]
    headers = ["Node ID", *own, "Model: kind"]
    formats = [TEXT, PLAIN, PLAIN, PLAIN, INFO]
    sheet = add_sheet(book, "Tanks and reservoirs", headers, rows, widths=[20], formats=formats)
    _allow_probabilities(sheet, len(rows))


def _add_kinds(book: Any, network: Network, data: AssetData) -> None:
    other_kinds = [kind for kind in data.stated.kinds if kind not in KINDS]
    rows = [
        [kind or "all", *_general_failure_data(network, data.stated.kinds.get(kind, {}))]
        for kind in (*KINDS, *other_kinds)
    ]
    headers = ["Kind", _break_rate_header(network), _PROBABILITY, _RATE, _REPAIR_TIME]
    add_sheet(book, "Kinds", headers, rows)


def _break_rate_header(network: Network) -> str:
    return "Breaks per km per year" if network.units.metric else "Breaks per mile per year"


def _own_failure_data(data: AssetData) -> dict[str, Floats]:
    """Return, by header, what the data say of each single component."""
    own = data.stated.own
    unknown = np.full(len(data.link_ids) + len(data.node_ids), np.nan)
    return {
        _PROBABILITY: own.get("probability", unknown),
        _RATE: own.get("rate", unknown) * YEAR,
        _REPAIR_TIME: own.get("downtime", unknown) * (1 / HOUR),
    }


def _general_failure_data(network: Network, stated: Mapping[str, float]) -> _General:
    def converted(field: str, factor: float) -> float:
        return rounded(stated.get(field, np.nan) * factor, 15)

    metres = 1000 if network.units.metric else MILE
    return _General(
        break_rate=converted("length_rate", YEAR * metres),
        probability=converted("probability", 1),
        rate=converted("rate", YEAR),
        repair_time=converted("downtime", 1 / HOUR),
    )


def _allow_probabilities(sheet: Any, rows: int) -> None:
    fault = "A probability lies from 0 to 1."
    allow_range(sheet, column=1, rows=rows, least=0, most=1, fault=fault)
