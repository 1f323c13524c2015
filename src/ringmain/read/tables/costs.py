"""Reads the prices and speeds of recovery."""

from __future__ import annotations

from ringmain.core.units import DAY, SPELLINGS
from ringmain.model.costs import Costs, PipeCosts
from ringmain.read.log import Fault, Log
from ringmain.read.tables.cells import Values, bare_sum, text_of
from ringmain.read.tables.facts import Facts
from ringmain.read.tables.headers import COLUMNS, PRICED_BY, Header
from ringmain.read.tables.sheet import Cell


def read_price(values: Values, cell: Cell, header: Header) -> float | str:
    """A value of `Costs` or `PipeCosts`, in SI."""
    field, what = header.field, f'"{header.text}"'
    if field == "currency":
        return text_of(cell).strip()
    if field in PRICED_BY:
        if not header.unit:
            raise Fault(
                f"{what} does not say what the price is for. End it with a unit, such as m, day or m3."
            )
        return values.rate(bare_sum(cell), what) / SPELLINGS[PRICED_BY[field]][header.unit]
    is_length = field in ("repair_spacing", "excavated_length", "replacement_speed")
    value = (
        values.quantity(cell, header, "length", what)
        if is_length
        else values.rate(bare_sum(cell), what)
    )
    if value == 0 and field not in ("repair_cost", "excavated_length"):
        raise Fault(f"{what} is 0. It must be more than that.")
    return value / DAY if field.endswith("speed") else value


def gather_costs(facts: Facts, log: Log) -> Costs:
    given = {field: facts.of("pipe costs", field) for field in PipeCosts._fields[1:]}
    rows = []
    for diameter in sorted({float(str(subject)) for found in given.values() for subject in found}):
        row = {field: found[diameter] for field, found in given.items() if diameter in found}
        if lacking := [field for field in given if field not in {*row, "repair_cost_growth"}]:
            log.error(
                next(iter(row.values())).place,
                f'this row of pipe costs has no "{COLUMNS[lacking[0]][0]}". Add it.',
            )
        rows.append(
            PipeCosts(
                diameter, *(float(row[field].value) if field in row else 0.0 for field in given)
            )
        )
    stated = {str(name): fact.value for name, fact in facts.of("costs", "value").items()}
    if code := facts.of("costs", "code").get(""):
        named = str(stated.setdefault("currency", code.value))
        if str(code.value) not in named.upper():
            log.note(
                f"{code.sheet}: costs headed {code.value} were taken to be in {named}, without conversion"
            )
    return Costs(**stated | ({"pipes": tuple(rows)} if rows else {}))  # type: ignore[arg-type]
