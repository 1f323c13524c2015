"""The sheets of failure data, sources, customers and valves."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.analyses.template.guide import INFO, KINDS, TEXT, allow
from ringmain.core.arrays import Floats
from ringmain.core.units import HOUR, MILE, YEAR
from ringmain.export.xlsx import add_sheet
from ringmain.model.assets import PLACEHOLDER_PRESSURE, PLACEHOLDERS, WORKBOOK_FORMAT, AssetData
from ringmain.model.network import Network

_FAILURE = ["Probability", "Failures per year", "Repair time (h)"]
_FACTORS = {"probability": 1.0, "rate": YEAR, "downtime": 1 / HOUR}


def add_failures(book: Any, network: Network, data: AssetData) -> None:
    _defaults(book, network, data)
    _links(book, network, data)
    _classes(book, network, data)
    _nodes(book, network, data)
    kinds = dict.fromkeys([*KINDS, *data.stated.kinds])
    rows = [
        [kind or "all", *_general_values(network, data.stated.kinds.get(kind, {}))]
        for kind in kinds
    ]
    add_sheet(book, "Kinds", ["Kind", _break_rate(network), *_FAILURE], rows)
    sources = [[network.nodes.ids[node]] for node in data.sources]
    add_sheet(book, "Sources", ["Sources ID"], sources, widths=[24], formats=[TEXT])
    _customers_and_valves(book, network, data)


def _defaults(book: Any, network: Network, data: AssetData) -> None:
    units = network.units
    pressure = None if data.min_pressure is None else data.min_pressure / units.size("pressure")
    fallback = (network.required_pressure or PLACEHOLDER_PRESSURE) / units.size("pressure")
    rows: list[list[Any]] = [
        *(
            [
                f"{kind.title()} failure probability",
                data.default_probability.get(kind),
                f"If empty: {value:g}",
            ]
            for kind, value in PLACEHOLDERS.items()
        ),
        [
            f"Minimum pressure for Todini ({units.label('pressure')})",
            pressure,
            f"If empty: {fallback:.3g}",
        ],
        [
            "Repair time (h)",
            data.default_downtime.get("", np.nan) / HOUR,
            "For an asset that has none of its own",
        ],
        *(
            [f"{kind.title()} repair time (h)", time / HOUR]
            for kind, time in data.default_downtime.items()
            if kind
        ),
        ["Format version", WORKBOOK_FORMAT, "Leave as it is"],
    ]
    sheet = add_sheet(
        book,
        "Defaults",
        ["Parameter", "Value", "Note"],
        rows,
        widths=[36, 12, 44],
        formats=[{}, {}, INFO],
    )
    _allow_probabilities(sheet, len(PLACEHOLDERS))


def _links(book: Any, network: Network, data: AssetData) -> None:
    links, units, nodes = network.links, network.units, network.nodes.ids
    facts = {
        "Model: kind": links.kind.tolist(),
        "Model: from": [nodes[i] for i in links.start],
        "Model: to": [nodes[i] for i in links.end],
        f"Model: length ({units.label('length')})": (links.length / units.size("length"))
        .round(2)
        .tolist(),
        f"Model: diameter ({units.label('diameter')})": (links.diameter / units.size("diameter"))
        .round(2)
        .tolist(),
    }
    empty = [None] * len(links)
    headers = [
        "Link ID",
        *_FAILURE,
        _break_rate(network),
        "Material",
        f"Capacity ({units.label('flow')})",
        *facts,
    ]
    capacities = [
        data.capacities.get(link, np.nan) / units.size("flow") for link in range(len(links))
    ]
    given = *_failure_columns(data, slice(len(links))), empty, data.materials or empty, capacities
    rows = zip(links.ids, *given, *facts.values(), strict=True)
    formats = [TEXT, {}, {}, {}, {}, TEXT, {}, *[INFO] * len(facts)]
    sheet = add_sheet(book, "Elements probabilities", headers, rows, widths=[20], formats=formats)
    _allow_probabilities(sheet, len(links))


def _classes(book: Any, network: Network, data: AssetData) -> None:
    unit, size, rows = network.units.label("diameter"), network.units.size("diameter"), []
    for (material, *ends), stated in data.stated.classes.items():
        by_length, probability, rate, hours = _general_values(network, stated)
        diameters = (float(f"{end / size:.12g}") or None for end in ends)
        rows.append(
            [
                material or "any",
                *diameters,
                by_length,
                hours,
                *map(stated.get, ("k1", "group")),
                probability,
                rate,
            ]
        )
    headers = [
        "Material",
        f"Min diameter ({unit})",
        f"Max diameter ({unit})",
        _break_rate(network),
        _FAILURE[2],
        "K1",
    ]
    add_sheet(
        book, "Pipe classes", [*headers, "Group", *_FAILURE[:2]], rows, widths=[20], formats=[TEXT]
    )


def _nodes(book: Any, network: Network, data: AssetData) -> None:
    nodes, given = network.nodes, _failure_columns(data, slice(len(network.links), None))
    listed = (nodes.kind != "junction") | ~np.isnan(given).all(axis=0)
    every = zip(nodes.ids, *given, nodes.kind.tolist(), strict=True)
    rows = [row for row, wanted in zip(every, listed, strict=True) if wanted]
    headers, formats = ["Node ID", *_FAILURE, "Model: kind"], [TEXT, {}, {}, {}, INFO]
    sheet = add_sheet(book, "Tanks and reservoirs", headers, rows, widths=[20], formats=formats)
    _allow_probabilities(sheet, len(rows))


def _customers_and_valves(book: Any, network: Network, data: AssetData) -> None:
    nodes, links, critical = network.nodes.ids, network.links.ids, set(data.critical)
    given = data.attributes.get("importance")
    factors = given.own[len(links) :] if given else np.full(len(nodes), np.nan)
    listed = sorted({*critical, *data.weights, *np.flatnonzero(factors > 0).tolist()})
    rows = [
        [nodes[n], "yes" if n in critical else None, data.weights.get(n), factors[n]]
        for n in listed
    ]
    add_sheet(
        book,
        "Customers",
        ["Node ID", "Critical", "Weight", "Importance factor"],
        rows,
        widths=[20],
        formats=[TEXT],
    )
    valves = [[links[link], nodes[node], name] for (link, node), name in data.valves.items()]
    add_sheet(
        book,
        "Isolation valves",
        ["Link ID", "Node ID", "Valve ID"],
        valves,
        widths=[20] * 3,
        formats=[TEXT] * 3,
    )


def _break_rate(network: Network) -> str:
    return f"Breaks per {'km' if network.units.metric else 'mile'} per year"


def _failure_columns(data: AssetData, rows: slice) -> list[Floats]:
    none = np.full(len(data.link_ids) + len(data.node_ids), np.nan)
    return [data.stated.own.get(field, none)[rows] * factor for field, factor in _FACTORS.items()]


def _general_values(network: Network, stated: dict[str, float]) -> list[float]:
    """A rate by length, and then the columns of `_FAILURE`."""
    factors = {"length_rate": YEAR * (1000 if network.units.metric else MILE)} | _FACTORS
    return [
        float(f"{stated.get(field, np.nan) * factor:.15g}") for field, factor in factors.items()
    ]


def _allow_probabilities(sheet: Any, rows: int) -> None:
    allow(sheet, 1, rows, 0, 1, "A probability lies from 0 to 1.")
