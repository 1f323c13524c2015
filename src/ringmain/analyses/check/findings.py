"""What was read, in sentences."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ringmain.analyses.check.agreement import Agreement
from ringmain.analyses.check.tables import count_by_kind
from ringmain.core import words
from ringmain.model.assets import AssetData
from ringmain.model.network import Network
from ringmain.read.tables.headers import PARAMETERS
from ringmain.study.inputs import Inputs
from ringmain.study.intact import IntactState
from ringmain.study.snapshot import Snapshot


def findings(
    inputs: Inputs,
    snapshot: Snapshot,
    state: IntactState | None,
    choices: Sequence[str],
    agreement: Agreement,
) -> list[str]:
    """Describe the model and the tables, the `choices` that follow from them, and the state."""
    tables_read = [f"Read {description}." for description in inputs.assets.tables]
    sentences = [
        _contents(inputs.network),
        _units_and_duration(inputs.network),
        *(tables_read or ["No asset data was read."]),
        _customers(inputs.assets),
        _zones(inputs.assets),
        _planning_figures(inputs.assets),
        *choices,
        _pressures(inputs, snapshot, state),
        *agreement.findings,
    ]
    return [sentence for sentence in sentences if sentence]


def _contents(network: Network) -> str:
    counts = [words.count(count, kind) for kind, count in count_by_kind(network).items() if count]
    return f"The model has {words.listing(counts)}."


def _units_and_duration(network: Network) -> str:
    flow_unit = network.units.label("flow")
    pressure_unit = network.units.label("pressure")
    return (
        f"Its flows are in {flow_unit} and its pressures in {pressure_unit}; "
        f"it runs for {words.clock(network.duration)} hours."
    )


def _customers(data: AssetData) -> str:
    totals = []
    if data.customers:
        totals.append(_total(data.customers, "customer", "customers"))
    if data.population:
        totals.append(_total(data.population, "person", "people"))
    return f"The data give {', and '.join(totals)}." if totals else ""


def _total(counts: dict[int, float], singular: str, plural: str) -> str:
    """Return a phrase such as "1,200 customers at 85 junctions"."""
    total = sum(counts.values())
    junctions = sum(count > 0 for count in counts.values())
    noun = singular if total == 1 else plural
    return f"{words.number(total)} {noun} at {words.count(junctions, 'junction')}"


def _zones(data: AssetData) -> str:
    if not data.zones:
        return ""
    names = sorted(set(data.zones.values()))
    nodes = words.count(len(data.zones), "node")
    return f"The data put {nodes} in {words.count(len(names), 'zone')}: {words.listing(names)}."


def _planning_figures(data: AssetData) -> str:
    if not data.planning:
        return ""
    names = [f'"{PARAMETERS[field][0]}"' for field in data.planning]
    return f"The data replace the default of {words.listing(names)}."


def _pressures(inputs: Inputs, snapshot: Snapshot, state: IntactState | None) -> str:
    if state is None:
        return f"No steady state was found up to {snapshot.clock}, so no pressures are given."
    at_customers = state.pressure[snapshot.has_demand & ~np.isnan(state.pressure)]
    if not len(at_customers):
        return ""
    lowest = inputs.show(at_customers.min(), "pressure")
    highest = inputs.show(at_customers.max(), "pressure")
    return f"At {snapshot.clock}, pressures at nodes with demand run from {lowest} to {highest}."
