"""The sheets of sources, customers and isolation valves."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ringmain.analyses.template.formats import PLAIN, TEXT, allow_range
from ringmain.export.xlsx import add_sheet
from ringmain.model.assets import AssetData
from ringmain.model.network import Network


def add_sources_and_customers(book: Any, network: Network, data: AssetData) -> None:
    """Add the three sheets."""
    _add_sources(book, network, data)
    _add_customers(book, network, data)
    _add_valves(book, network, data)


def _add_sources(book: Any, network: Network, data: AssetData) -> None:
    rows = [[network.nodes.ids[node]] for node in data.sources]
    add_sheet(book, "Sources", ["Sources ID"], rows, widths=[24], formats=[TEXT])


def _add_customers(book: Any, network: Network, data: AssetData) -> None:
    """List every junction, and each other node that has a value in any column."""
    importance = data.attribute("importance", network.kinds, of_kind=False)[len(network.links) :]
    values_by_node: dict[str, Mapping[int, Any]] = {
        "Critical": dict.fromkeys(data.critical, "yes"),
        "Weight": data.weights,
        "Importance factor": {
            node: importance[node] for node in np.flatnonzero(importance > 0).tolist()
        },
        "Name": data.customer_names,
        "Customers": data.customers,
        "Population": data.population,
        "Zone": data.zones,
    }
    listed = set(np.flatnonzero(network.nodes.kind == "junction").tolist())
    listed.update(*values_by_node.values())
    rows = [
        [network.nodes.ids[node], *(values.get(node) for values in values_by_node.values())]
        for node in sorted(listed)
    ]
    headers = ["Node ID", *values_by_node]
    formats = [TEXT if header in ("Node ID", "Name", "Zone") else PLAIN for header in headers]
    widths = [20, 12, 12, 20, 28, 13, 13, 20]
    sheet = add_sheet(book, "Customers", headers, rows, widths=widths, formats=formats)
    for header in ("Customers", "Population"):
        fault = "Write a number, 0 or more. Leave the cell empty if you do not know."
        column = headers.index(header)
        allow_range(sheet, column=column, rows=len(rows), least=0, most=1e9, fault=fault)


def _add_valves(book: Any, network: Network, data: AssetData) -> None:
    rows = [
        [network.links.ids[link], network.nodes.ids[node], name]
        for (link, node), name in data.valves.items()
    ]
    headers = ["Link ID", "Node ID", "Valve ID"]
    add_sheet(book, "Isolation valves", headers, rows, widths=[20] * 3, formats=[TEXT] * 3)
