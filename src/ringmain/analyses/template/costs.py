"""The sheets of costs, filled with the present values in the model's units."""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.analyses.template.by_asset import add_by_asset, column_of
from ringmain.analyses.template.formats import INFO, PLAIN, rounded
from ringmain.core.units import DAY, SPELLINGS, Units
from ringmain.export.xlsx import add_sheet
from ringmain.model.assets import AssetData
from ringmain.model.costs import CURRENCY, ESTIMATES, FACILITY_COSTS, Costs
from ringmain.model.network import Network
from ringmain.read.tables.headers import PARAMETERS

_DIGITS = 14
_MONEY = {"num_format": "#,##0.00"}


def add_costs(book: Any, network: Network, data: AssetData) -> None:
    """Add the sheets of general costs, of pipe costs and of other assets' costs."""
    _add_general_costs(book, network.units, data.costs)
    _add_pipe_costs(book, network.units, data.costs)
    _add_asset_costs(book, network, data)


def _add_general_costs(book: Any, units: Units, costs: Costs) -> None:
    length = units.label("length")
    metres = units.size("length")
    volume = "m3" if units.metric else "kgal"

    def row(parameter: str, ending: str, value: float) -> list[Any]:
        return [PARAMETERS[parameter][0] + ending, rounded(value, _DIGITS)]

    note = f"The defaults on the three sheets of costs are in {CURRENCY}"
    rows = [
        ["Currency", costs.currency, note],
        row("price_index", "", costs.price_index),
        row("repair_spacing", f" ({length})", costs.repair_spacing / metres),
        row("excavation_cost", f" {length}", costs.excavation_cost * metres),
        row("excavated_length", f" ({length})", costs.excavated_length / metres),
        row("repair_crew_cost", " day", costs.repair_crew_cost * DAY),
        row("replacement_crew_cost", " day", costs.replacement_crew_cost * DAY),
        row("lost_revenue", f" {volume}", costs.lost_revenue * SPELLINGS["volume"][volume]),
    ]
    headers = ["Parameter", "Value", "Note"]
    add_sheet(book, "Costs", headers, rows, widths=[36, 18, 64], formats=[PLAIN, PLAIN, INFO])


def _add_pipe_costs(book: Any, units: Units, costs: Costs) -> None:
    length = units.label("length")
    diameter = units.label("diameter")
    length_size = units.size("length")
    diameter_size = units.size("diameter")
    headers = [
        f"Max diameter ({diameter})",
        "Cost per repair",
        f"Extra cost per {diameter}",
        "Repairs per day",
        f"Replacement cost per {length}",
        f"Replaced per day ({length})",
    ]
    rows = []
    for pipes in costs.pipes:
        values = [
            pipes.diameter / diameter_size,
            pipes.repair_cost,
            pipes.repair_cost_growth * diameter_size,
            pipes.repair_speed * DAY,
            pipes.replacement_cost * length_size,
            pipes.replacement_speed * DAY / length_size,
        ]
        rows.append([rounded(value, _DIGITS) for value in values])
    add_sheet(book, "Pipe costs", headers, rows, formats=[PLAIN, *[_MONEY] * 5])


def _add_asset_costs(book: Any, network: Network, data: AssetData) -> None:
    columns = []
    for place, name in enumerate(ESTIMATES):
        column = column_of(name, "days", DAY) if name.endswith("time") else column_of(name)
        defaults = {kind: estimates[place] for kind, estimates in FACILITY_COSTS.items()}
        columns.append(column._replace(defaults=defaults))
    facilities = np.flatnonzero(~np.isin(network.kinds, ("pipe", "junction"))).tolist()
    add_by_asset(book, "Asset costs", network, data, columns, facilities)
