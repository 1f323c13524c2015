"""Gives each node its customers, population, zone, and the names of its critical customers.

Meters are summed by node. A node's own row wins over that sum.
"""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np

from ringmain.model.network import Nodes
from ringmain.read.log import Log
from ringmain.read.tables.facts import NAME_SEPARATOR, Facts, first_fact


def count_customers(nodes: Nodes, facts: Facts, log: Log) -> dict[int, float]:
    """Return the customers by node. If there are meters, a junction without any has 0."""
    meters = facts.meters.of("node")
    metered: dict[int, float] = {}
    if meters:
        metered = dict.fromkeys(np.flatnonzero(nodes.kind == "junction").tolist(), 0.0)
    stated = facts.meters.numbers("customers")
    for meter, node in meters.items():
        metered[int(node.value)] += stated.get(meter, 1.0)
    return _with_own_rows("customers", metered, nodes, facts, log)


def count_population(nodes: Nodes, facts: Facts, log: Log) -> dict[int, float]:
    """Return the population of each node that has one, or that has a meter with one."""
    meters = facts.meters.of("node")
    stated = facts.meters.numbers("population")
    metered: dict[int, float] = defaultdict(float)
    for meter, people in stated.items():
        metered[int(meters[meter].value)] += people
    for meter, node in meters.items():
        if meter not in stated and int(node.value) in metered:
            log.note(
                f"{node.sheet}: meters without a population added no people to that of their node",
                nodes.ids[int(node.value)],
            )
    return _with_own_rows("population", metered, nodes, facts, log)


def _with_own_rows(
    field: str, metered: dict[int, float], nodes: Nodes, facts: Facts, log: Log
) -> dict[int, float]:
    counts = dict(metered)
    for node, fact in facts.nodes.of(field).items():
        counts[node] = float(fact.value)
        if node in metered and not math.isclose(metered[node], counts[node]):
            log.note(
                f"{fact.sheet}: nodes whose own row replaced the {field} of their meters",
                nodes.ids[node],
            )
    return dict(sorted(counts.items()))


def name_zones(facts: Facts, log: Log) -> dict[int, str]:
    """Return the zones by node. Names that differ only in case are one zone."""
    spellings: dict[str, str] = {}
    respelled = set()
    zones = {}
    for node, fact in facts.nodes.of("zone").items():
        typed = str(fact.value)
        zone = spellings.setdefault(typed.casefold(), typed)
        if zone != typed and typed not in respelled:
            respelled.add(typed)
            log.note(f"{fact.sheet}: zones that differ only in case", f"{typed} read as {zone}")
        zones[node] = zone
    return dict(sorted(zones.items()))


def name_customers(critical: tuple[int, ...], facts: Facts, log: Log) -> dict[int, str]:
    """Return by node the names of its critical customers, joined in the order of their rows."""
    is_critical = set(critical)
    joined = {}
    for node, names in sorted(facts.customer_names.items()):
        if node in is_critical and names:
            joined[node] = NAME_SEPARATOR.join(names)
        elif names:
            fact = first_fact(names)
            what = "names that were not used, since their node is not critical"
            log.note(f"{fact.sheet}: {what}", str(fact.value))
    return joined
