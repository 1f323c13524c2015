"""Writes a workbook for asset data, filled with the model's IDs."""

from __future__ import annotations

from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ringmain.analyses.inputs import Assets, Model, load
from ringmain.analyses.screening import screened
from ringmain.core.arrays import Floats
from ringmain.core.assets import PLACEHOLDER_PRESSURE, PLACEHOLDERS, WORKBOOK_FORMAT, AssetData, Attribute
from ringmain.core.errors import InputError
from ringmain.core.files import staged
from ringmain.core.network import Network
from ringmain.core.scores import SCORES
from ringmain.core.units import HOUR, MILE, YEAR
from ringmain.core.workbook import add_sheet, new_workbook
from ringmain.read.tables.headers import ATTRIBUTES, COLUMNS

_TEXT = {"num_format": "@"}  # keeps Excel from turning an ID into a number or a date
_INFO = {"font_color": "#66727C"}
_FAILURE = ["Probability", "Failures per year", "Repair time (h)"]
_FACTORS = {"probability": 1.0, "rate": YEAR, "downtime": 1 / HOUR}
_KINDS = ("pipe", "pump", "valve", "tank", "reservoir")
_GUIDE = (
    ("Every sheet", "Fill in what you know and leave the rest empty. Columns headed Model or Note are not read."),
    ("Defaults", "Values for links that have no data of their own, and the pressure that service requires."),
    ("Elements probabilities", "For a link, give its probability of being out of service, or a rate and a repair "
     "time. A probability wins over a rate. Give a material to use the pipe classes. A capacity counts in `supply`."),
    ("Pipe classes", "Break rates by material and diameter, for pipes without data of their own. An empty material "
     "or diameter fits any pipe. Both ends of a range count."),
    ("Tanks and reservoirs", "They never fail unless you give them a probability, or a rate and a repair time."),
    ("Sources", "The nodes that supply water. If empty: reservoirs, junctions with net inflow, and tanks in parts "
     "that have no other source."),
    ("Customers", "Write yes under Critical for hospitals and the like, and outages will name them. A weight, 1 if "
     "empty, counts in the weighted Todini index. `reliability` takes the nodes listed here as its end users."),
    ("Isolation valves", "One row for each valve: the link that it is on, the node at that end, and any name."),
    ("Earthquakes", "K1 scales a pipe's repair rate, and is 1 if empty. PGV is the shaking at the asset, if you have "
        "it. "
     "Median PGV and Beta give a pump, valve or tank a lognormal fragility curve. An importance factor is 1 for "
     "homes, 1.5 "
     "for essential and 2 for critical customers."),
    ("Kinds", "Values for all assets of a kind that have none of their own and no class."),
    ("Scores", "For `rank`: how open each asset is to attack. Scores run from 0 to 1, the worst, and are multiplied. "
        "An "
     "empty cell takes the value of the asset's kind, else of all assets, else 1. Give S0 to S4 once, in the first "
     "row. The assets whose failure matters most come first, so start there."),
    *((f"{name.upper()} {score.title}", score.question) for name, score in SCORES.items()),
)  # fmt: skip


def template(
    network: Model,
    path: str | PathLike[str],
    assets: Assets = None,
    *,
    encoding: str | None = None,
    screen: bool = True,
) -> Path:
    """Write a workbook to fill in with failure data, and return its path.

    `path` is an .xlsx file, or a folder in which the workbook gets the model's name. An existing file is never
    replaced. The values of `assets`, as `assess` would find them, are carried over. To `screen` is to put the assets
    with the largest contribution first on the scoring sheet.
    """
    model, data = load(network, assets, encoding)
    target = Path(path)
    if target.suffix.lower() != ".xlsx":
        target /= f"{Path(model.file.name).stem}.xlsx"
    if target.exists():
        raise InputError(f"{target}: this file exists, and may hold your data. Move it, or choose another --out.")
    order = screened(model, data, screen)
    with staged(target.parent) as stage, new_workbook(stage / target.name) as book:
        _defaults(book, model, data)
        _links(book, model, data)
        _classes(book, model, data)
        _nodes(book, model, data)
        sources = [[model.nodes.ids[node]] for node in data.sources]
        add_sheet(book, "Sources", ["Sources ID"], sources, widths=[24], formats=[_TEXT])
        _customers_and_valves(book, model, data)
        _kinds(book, model, data)
        _scores(book, model, data, order)
        add_sheet(book, "Guide", ["Sheet", "How to fill it in"], _GUIDE, widths=[24, 100],
                  formats=[{"valign": "top"}, {"text_wrap": True}])  # fmt: skip
    return target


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
        [f"Minimum pressure for Todini ({units.label('pressure')})", pressure, f"If empty: {fallback:.3g}"],
        ["Repair time (h)", data.default_downtime.get("", np.nan) / HOUR, "For an asset that has none of its own"],
        *([f"{kind.title()} repair time (h)", time / HOUR] for kind, time in data.default_downtime.items() if kind),
        ["Format version", WORKBOOK_FORMAT, "Leave as it is"],
    ]
    sheet = add_sheet(
        book, "Defaults", ["Parameter", "Value", "Note"], rows, widths=[36, 12, 44], formats=[{}, {}, _INFO]
    )
    _allow_probabilities(sheet, len(PLACEHOLDERS))


def _links(book: Any, network: Network, data: AssetData) -> None:
    links, units, nodes = network.links, network.units, network.nodes.ids
    facts = {
        "Model: kind": links.kind.tolist(),
        "Model: from": [nodes[i] for i in links.start],
        "Model: to": [nodes[i] for i in links.end],
        f"Model: length ({units.label('length')})": (links.length / units.size("length")).round(2).tolist(),
        f"Model: diameter ({units.label('diameter')})": (links.diameter / units.size("diameter")).round(2).tolist(),
    }
    empty, extra = [None] * len(links), _attributes(network, data, ("k1", "pgv", "median_pgv", "beta", "importance"))
    headers = [
        "Link ID",
        *_FAILURE,
        _break_rate(network),
        "Material",
        f"Capacity ({units.label('flow')})",
        *extra,
        *facts,
    ]
    capacities = [data.capacities.get(link, np.nan) / units.size("flow") for link in range(len(links))]
    given = (
        *_failure_columns(data, slice(len(links))),
        empty,
        data.materials or empty,
        capacities,
        *(values[: len(links)] for values in extra.values()),
    )
    rows = zip(links.ids, *given, *facts.values(), strict=True)
    formats = [_TEXT, {}, {}, {}, {}, _TEXT, *[{}] * (1 + len(extra)), *[_INFO] * len(facts)]
    _allow_probabilities(
        add_sheet(book, "Elements probabilities", headers, rows, widths=[20], formats=formats), len(links)
    )


def _classes(book: Any, network: Network, data: AssetData) -> None:
    unit, size, rows = network.units.label("diameter"), network.units.size("diameter"), []
    for (material, *ends), stated in data.stated.classes.items():
        by_length, probability, rate, hours = _general_values(network, stated)
        diameters = (float(f"{end / size:.12g}") or None for end in ends)
        rows.append([material or "any", *diameters, by_length, hours, stated.get("k1"), probability, rate])
    headers = ["Material", f"Min diameter ({unit})", f"Max diameter ({unit})", _break_rate(network), _FAILURE[2], "K1"]
    add_sheet(book, "Pipe classes", [*headers, *_FAILURE[:2]], rows, widths=[20], formats=[_TEXT])


def _nodes(book: Any, network: Network, data: AssetData) -> None:
    nodes = network.nodes
    listed = (nodes.kind != "junction") | ~np.isnan(data.nodes.unavailability())
    extra = {
        name: values[len(network.links) :]
        for name, values in _attributes(network, data, ("pgv", "median_pgv", "beta")).items()
    }
    listed |= ~np.isnan(list(extra.values())).all(axis=0)
    every = zip(
        nodes.ids,
        *_failure_columns(data, slice(len(network.links), None)),
        *extra.values(),
        nodes.kind.tolist(),
        strict=True,
    )
    rows = [row for row, wanted in zip(every, listed, strict=True) if wanted]
    headers, formats = ["Node ID", *_FAILURE, *extra, "Model: kind"], [_TEXT, *[{}] * (3 + len(extra)), _INFO]
    _allow_probabilities(
        add_sheet(book, "Tanks and reservoirs", headers, rows, widths=[20], formats=formats), len(rows)
    )


def _customers_and_valves(book: Any, network: Network, data: AssetData) -> None:
    nodes, links, critical = network.nodes.ids, network.links.ids, set(data.critical)
    ((header, factors),) = _attributes(network, data, ("importance",)).items()
    factors = factors[len(links) :]
    listed = sorted({*critical, *data.weights, *np.flatnonzero(factors > 0).tolist()})
    rows = [[nodes[n], "yes" if n in critical else None, data.weights.get(n), factors[n]] for n in listed]
    add_sheet(book, "Customers", ["Node ID", "Critical", "Weight", header], rows, widths=[20], formats=[_TEXT])
    valves = [[links[link], nodes[node], name] for (link, node), name in data.valves.items()]
    add_sheet(
        book, "Isolation valves", ["Link ID", "Node ID", "Valve ID"], valves, widths=[20] * 3, formats=[_TEXT] * 3
    )


def _heading(network: Network, name: str) -> tuple[str, float]:
    """The header of an attribute, and the size of its unit."""
    if name.endswith("pgv"):
        return f"{COLUMNS[name][0]} ({network.units.label('velocity')})", network.units.size("velocity")
    return COLUMNS[name][0], 1.0


def _attributes(network: Network, data: AssetData, names: tuple[str, ...]) -> dict[str, Floats]:
    """By header, the values that links and then nodes have of their own."""
    own = {name: attribute.own for name, attribute in data.attributes.items()} | data.stated.own
    return {
        header: own.get(name, np.full(len(network.ids), np.nan)) / size
        for name in names
        for header, size in [_heading(network, name)]
    }


def _kinds(book: Any, network: Network, data: AssetData) -> None:
    names = [name for name in ATTRIBUTES if name not in SCORES]
    headers, sizes = zip(*(_heading(network, name) for name in names), strict=True)
    given = [data.attributes[name].by_kind if name in data.attributes else {} for name in names]
    kinds = dict.fromkeys([*_KINDS, "", *(kind for values in given for kind in values), *data.stated.kinds])
    rows = [
        [
            kind or "all",
            *_general_values(network, data.stated.kinds.get(kind, {})),
            *(values.get(kind, np.nan) / size for values, size in zip(given, sizes, strict=True)),
        ]
        for kind in kinds
    ]
    add_sheet(book, "Kinds", ["Kind", _break_rate(network), *_FAILURE, *headers], rows)


def _scores(book: Any, network: Network, data: AssetData, order: list[tuple[str, str, float]]) -> None:
    given = [data.attributes.get(name, Attribute(np.full(len(network.ids), np.nan), {})) for name in SCORES]
    own, place = (
        np.column_stack([score.own for score in given]),
        {asset: k for k, asset in enumerate(zip(network.ids, network.kinds.tolist(), strict=True))},
    )
    rows: list[list[Any]] = [
        [f"All {kind or 'asset'}s", None, None, *(score.by_kind.get(kind) for score in given)] for kind in ("", *_KINDS)
    ]
    rows += [[name, kind, round(share, 4), *own[place[name, kind]].tolist()] for name, kind, share in order]
    headers = [
        "Asset ID",
        "Kind",
        "Model: contribution",
        *(f"{n.upper()} {score.title}" for n, score in SCORES.items()),
    ]
    sheet = add_sheet(book, "Scores", headers, rows, widths=[20], formats=[_TEXT, _INFO, _INFO])
    sheet.freeze_panes(1, 1)
    for column, (name, score) in enumerate(SCORES.items(), start=3):
        rule = {"criteria": ">=", "value": 0} if name == "s0" else {"criteria": "between", "minimum": 0, "maximum": 1}
        texts = {"input_title": headers[column], "input_message": score.question}
        texts["error_message"] = "A frequency is 0 or more." if name == "s0" else "A score lies from 0 to 1."
        sheet.data_validation(1, column, len(rows), column, {"validate": "decimal"} | rule | texts)


def _break_rate(network: Network) -> str:
    return f"Breaks per {'km' if network.units.metric else 'mile'} per year"


def _failure_columns(data: AssetData, rows: slice) -> list[Floats]:
    none = np.full(len(data.link_ids) + len(data.node_ids), np.nan)
    return [data.stated.own.get(field, none)[rows] * factor for field, factor in _FACTORS.items()]


def _general_values(network: Network, stated: dict[str, float]) -> list[float]:
    """A rate by length, and then the columns of `_FAILURE`."""
    factors = {"length_rate": YEAR * (1000 if network.units.metric else MILE)} | _FACTORS
    return [float(f"{stated.get(field, np.nan) * factor:.15g}") for field, factor in factors.items()]


def _allow_probabilities(sheet: Any, rows: int) -> None:
    rule = {"validate": "decimal", "criteria": "between", "minimum": 0, "maximum": 1}
    sheet.data_validation(1, 1, rows, 1, rule | {"error_message": "A probability lies from 0 to 1."})
