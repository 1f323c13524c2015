"""Builds `Costs` from the facts. Whatever the tables leave out keeps its default."""

from __future__ import annotations

from typing import Any

from ringmain.model.costs import Costs, PipeCosts
from ringmain.read.log import Log
from ringmain.read.tables.facts import Facts, FactsByField, first_fact
from ringmain.read.tables.headers import COLUMNS, PIPE_COST_FIELDS

_OPTIONAL_PIPE_COSTS = ("repair_cost_growth",)  # 0 if not given


def combine_costs(facts: Facts, log: Log) -> Costs:
    """Return the costs. A table of pipe costs replaces the default one as a whole."""
    given: dict[str, Any] = {field: fact.value for field, fact in facts.costs.of("value").items()}
    pipes = _pipe_costs(facts, log)
    if pipes:
        given["pipes"] = pipes

    in_headers = facts.costs.of("header code").get("currency")
    if in_headers is not None:
        code = str(in_headers.value)
        currency = given.setdefault("currency", code)
        if code not in currency.upper():
            log.note(
                f"{in_headers.sheet}: costs headed {code} were taken to be in {currency}, "
                "without conversion"
            )
    return Costs(**given)


def _pipe_costs(facts: Facts, log: Log) -> tuple[PipeCosts, ...]:
    """Return the rows of pipe costs, from the smallest diameter. An incomplete row is an error."""
    by_diameter: dict[float, FactsByField] = {}
    for field in PIPE_COST_FIELDS:
        for diameter, fact in facts.pipe_costs.of(field).items():
            by_diameter.setdefault(diameter, {})[field] = fact

    required = [field for field in PIPE_COST_FIELDS if field not in _OPTIONAL_PIPE_COSTS]
    rows = []
    for diameter in sorted(by_diameter):
        given = by_diameter[diameter]
        missing = [field for field in required if field not in given]
        if missing:
            header = COLUMNS[missing[0]][0]
            log.error(first_fact(given).place, f'this row of pipe costs has no "{header}". Add it.')
        values = dict.fromkeys(PIPE_COST_FIELDS, 0.0)
        values |= {field: float(fact.value) for field, fact in given.items()}
        rows.append(PipeCosts(diameter, **values))
    return tuple(rows)
