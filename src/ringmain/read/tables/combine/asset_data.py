"""Builds `AssetData` from the facts of all tables."""

from __future__ import annotations

from ringmain.model.assets import ANY_KIND, PLACEHOLDER_PROBABILITIES, AssetData
from ringmain.model.network import Links, Network
from ringmain.model.planning import PlanningFigures
from ringmain.read.log import Log
from ringmain.read.tables.combine.attributes import as_stated, combine_attributes
from ringmain.read.tables.combine.costs import combine_costs
from ringmain.read.tables.combine.customers import (
    count_customers,
    count_population,
    name_customers,
    name_zones,
)
from ringmain.read.tables.combine.failures import link_failures, node_failures
from ringmain.read.tables.facts import Facts


def combine_facts(
    network: Network, facts: Facts, log: Log, *, repair_times_optional: bool = False
) -> AssetData:
    """Return the asset data that the facts give, without its files, tables and notices.

    Raises `InputError` for facts that are each right but do not fit together. A rate without a
    repair time is such a fault, unless `repair_times_optional`.
    """
    links = link_failures(network, facts, log, repair_times_optional=repair_times_optional)
    nodes = node_failures(network, facts, log, repair_times_optional=repair_times_optional)
    attributes = combine_attributes(network, facts, log)
    costs = combine_costs(facts, log)
    log.raise_errors()

    defaults = facts.defaults.numbers("value")
    price_currency = facts.costs.of("header code").get("prices")
    critical = tuple(node for node, fact in facts.nodes.of("critical").items() if fact.value)
    return AssetData(
        node_ids=network.nodes.ids,
        link_ids=network.links.ids,
        links=links,
        nodes=nodes,
        materials=_materials(network.links, facts),
        sources=tuple(facts.nodes.of("source")),
        critical=critical,
        weights=facts.nodes.numbers("weight"),
        customers=count_customers(network.nodes, facts, log),
        population=count_population(network.nodes, facts, log),
        zones=name_zones(facts, log),
        customer_names=name_customers(critical, facts, log),
        valves=_isolation_valves(network.links, facts),
        default_probability=_default_probabilities(defaults),
        default_downtime=_default_downtimes(defaults),
        capacities=facts.links.numbers("capacity"),
        attributes=attributes,
        stated=as_stated(network, facts),
        costs=costs,
        min_pressure=defaults.get("pressure"),
        price_currency=str(price_currency.value) if price_currency else "",
        planning={name: defaults[name] for name in PlanningFigures._fields if name in defaults},
    )


def _materials(links: Links, facts: Facts) -> tuple[str, ...]:
    materials = [""] * len(links)
    for link, fact in facts.links.of("material").items():
        materials[link] = str(fact.value)
    return tuple(materials)


def _isolation_valves(links: Links, facts: Facts) -> dict[tuple[int, int], str]:
    """Return the valves' names by link and node, in that order."""
    valves = {}
    for field, nodes in (("valve_at_start", links.start), ("valve_at_end", links.end)):
        for link, has_valve in facts.links.numbers(field).items():
            if has_valve:
                valves[link, int(nodes[link])] = ""
    for field, nodes in (("valve name at start", links.start), ("valve name at end", links.end)):
        for link, fact in facts.links.of(field).items():
            valves[link, int(nodes[link])] = str(fact.value)
    return dict(sorted(valves.items()))


def _default_probabilities(defaults: dict[str, float]) -> dict[str, float]:
    return {
        kind: defaults[f"{kind} probability"]
        for kind in PLACEHOLDER_PROBABILITIES
        if f"{kind} probability" in defaults
    }


def _default_downtimes(defaults: dict[str, float]) -> dict[str, float]:
    kinds = {f"{kind} downtime": kind for kind in PLACEHOLDER_PROBABILITIES} | {
        "downtime": ANY_KIND
    }
    return {kinds[parameter]: value for parameter, value in defaults.items() if parameter in kinds}
