"""The sheets that hold values by kind and by asset: hazards, costs and scores."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ringmain.analyses.template.guide import INFO, KINDS, TEXT, allow
from ringmain.core.units import DAY, SPELLINGS
from ringmain.export.xlsx import add_sheet
from ringmain.model.assets import AssetData
from ringmain.model.attack_scores import SCORES
from ringmain.model.costs import CURRENCY, ESTIMATES, FACILITY_COSTS
from ringmain.model.network import Network
from ringmain.read.tables.headers import COLUMNS, PARAMETERS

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


def _rows(
    network: Network,
    data: AssetData,
    sizes: dict[str, float],
    listed: Sequence[int],
    defaults: dict[str, Any] | None = None,
) -> list[list[Any]]:
    """Rows for all assets, for each kind, for the listed components, and for any other that has a value."""
    own = {name: attribute.own for name, attribute in data.attributes.items()} | data.stated.own
    values = np.array(
        [own.get(name, np.full(len(network.ids), np.nan)) / size for name, size in sizes.items()]
    ).T
    if "importance" in sizes:  # that of nodes stands with the customers
        values[len(network.links) :, list(sizes).index("importance")] = np.nan
    given = [data.attributes[name].by_kind if name in data.attributes else {} for name in sizes]
    rows = []
    for kind in dict.fromkeys(
        ["", *KINDS, *(defaults or ()), *(kind for by_kind in given for kind in by_kind)]
    ):
        usual = (defaults or {}).get(kind, [np.nan] * len(sizes))
        cells = (
            g.get(kind, np.nan if "" in g else u) / size
            for g, u, size in zip(given, usual, sizes.values(), strict=True)
        )
        rows.append([f"All {kind or 'asset'}s", None, *cells])
    components = dict.fromkeys([*listed, *np.flatnonzero(~np.isnan(values).all(axis=1)).tolist()])
    return rows + [[network.ids[k], str(network.kinds[k]), *values[k].tolist()] for k in components]


def _sheet(book: Any, name: str, headers: list[str], rows: list[list[Any]], notes: int = 1) -> Any:
    sheet = add_sheet(
        book,
        name,
        ["Asset ID", "Kind", *headers],
        rows,
        widths=[20],
        formats=[TEXT, *[INFO] * notes],
    )
    sheet.freeze_panes(1, 1)
    return sheet


def add_hazards(book: Any, network: Network, data: AssetData) -> None:
    sizes = {
        name: network.units.size("velocity") if name.endswith("pgv") else 1.0 for name in _HAZARDS
    }
    units = {"age": " (years)"} | dict.fromkeys(
        ("pgv", "median_pgv"), f" ({network.units.label('velocity')})"
    )
    rows = _rows(network, data, sizes, np.flatnonzero(network.kinds != "junction").tolist())
    sheet = _sheet(
        book, "Hazards", [COLUMNS[name][0] + units.get(name, "") for name in _HAZARDS], rows
    )
    allow(sheet, 2, len(rows), 0, 10, "A group runs from 0 to 10.")
    allow(sheet, 3, len(rows), 1, 5, "A condition runs from 1 to 5.")


def add_scores(book: Any, network: Network, data: AssetData, screened: dict[int, float]) -> None:
    rows = _rows(network, data, dict.fromkeys(SCORES, 1.0), list(screened))
    shares = iter(screened.values())
    for row in rows:
        row.insert(2, round(next(shares, np.nan), 4) if row[1] else None)
    titles = [f"{name.upper()} {score.title}" for name, score in SCORES.items()]
    sheet = _sheet(book, "Scores", ["Model: contribution", *titles], rows, notes=2)
    for k, score in enumerate(SCORES.values()):
        most, fault = (
            (1, "A score lies from 0 to 1.") if k else (10**6, "A frequency is 0 or more.")
        )
        allow(
            sheet,
            3 + k,
            len(rows),
            0,
            most,
            fault,
            input_title=titles[k],
            input_message=score.question,
        )


def add_costs(book: Any, network: Network, data: AssetData) -> None:
    costs, length, across = (
        data.costs,
        network.units.label("length"),
        network.units.label("diameter"),
    )
    volume = "m3" if network.units.metric else "kgal"
    way, width = network.units.size("length"), network.units.size("diameter")
    endings = {
        "price_index": ("", 1),
        "repair_spacing": (f" ({length})", 1 / way),
        "excavation_cost": (f" {length}", way),
        "excavated_length": (f" ({length})", 1 / way),
        "repair_crew_cost": (" day", DAY),
        "replacement_crew_cost": (" day", DAY),
        "lost_revenue": (f" {volume}", SPELLINGS["volume"][volume]),
    }
    rows: list[list[Any]] = [
        ["Currency", costs.currency, f"The defaults on the three sheets of costs are in {CURRENCY}"]
    ]
    rows += [
        [PARAMETERS[name][0] + ending, _round(getattr(costs, name) * factor)]
        for name, (ending, factor) in endings.items()
    ]
    add_sheet(
        book,
        "Costs",
        ["Parameter", "Value", "Note"],
        rows,
        widths=[36, 18, 64],
        formats=[{}, {}, INFO],
    )

    headers = [
        f"Max diameter ({across})",
        "Cost per repair",
        f"Extra cost per {across}",
        "Repairs per day",
    ]
    headers += [f"Replacement cost per {length}", f"Replaced per day ({length})"]
    factors = 1 / width, 1, width, DAY, way, DAY / way
    pipes = [
        [_round(value * factor) for value, factor in zip(row, factors, strict=True)]
        for row in costs.pipes
    ]
    add_sheet(book, "Pipe costs", headers, pipes, formats=[{}, *[{"num_format": "#,##0.00"}] * 5])

    sizes = {name: DAY if name.endswith("time") else 1.0 for name in ESTIMATES}
    facilities = np.flatnonzero(~np.isin(network.kinds, ("pipe", "junction"))).tolist()
    headers = [COLUMNS[name][0] + " (days)" * name.endswith("time") for name in ESTIMATES]
    _sheet(book, "Asset costs", headers, _rows(network, data, sizes, facilities, FACILITY_COSTS))


def _round(value: float) -> float:
    return float(f"{value:.14g}")
