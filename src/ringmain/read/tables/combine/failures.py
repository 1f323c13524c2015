"""Chooses the failure data of each asset: its own, else its class's, else its kind's.

How often an asset fails (a probability or a rate) is taken whole from the most particular row that
says so. Its repair time is chosen apart from that, and can also come from the defaults. The cost
is linear in the number of assets.
"""

from __future__ import annotations

import numpy as np

from ringmain.core import words
from ringmain.model.assets import ANY_KIND, Failures
from ringmain.model.network import Links, Network, Nodes
from ringmain.read.log import Log
from ringmain.read.tables.combine.classes import class_facts_by_link
from ringmain.read.tables.facts import Fact, FactGroup, Facts, FactsByField, Subject

_FREQUENCY_FIELDS = ("probability", "rate", "length_rate")
RECORDED_FAILURE_FIELDS = (*_FREQUENCY_FIELDS, "downtime")


def link_failures(
    network: Network, facts: Facts, log: Log, *, repair_times_optional: bool
) -> Failures:
    """Return the failure data of the links, and log what is wrong with it or goes unused."""
    links = network.links
    own = _failure_facts(facts.links)
    of_classes = class_facts_by_link(network, facts, log, RECORDED_FAILURE_FIELDS, "probability")
    of_kinds = _facts_by_kind(facts)

    chosen = []
    for link, kind in enumerate(links.kind.tolist()):
        given = _override(of_classes[link], _about(link, own))
        given = _override(of_kinds[kind], given)
        per_metre = given.get("length_rate")
        if per_metre is not None:
            given["rate"] = per_metre._replace(value=float(per_metre.value) * links.length[link])
        chosen.append(given)
    _note_unused_kinds(links, chosen, facts, log)
    return _to_failures(links, chosen, facts, log, repair_times_optional)


def node_failures(
    network: Network, facts: Facts, log: Log, *, repair_times_optional: bool
) -> Failures:
    """Return the failure data of the nodes, and log what is wrong with it."""
    own = _failure_facts(facts.nodes)
    of_kinds = _facts_by_kind(facts)
    chosen = [
        _override(of_kinds[kind], _about(node, own))
        for node, kind in enumerate(network.nodes.kind.tolist())
    ]
    return _to_failures(network.nodes, chosen, facts, log, repair_times_optional)


def _failure_facts(group: FactGroup[Subject]) -> dict[str, dict[Subject, Fact]]:
    """Return a group's failure data, by field and then by subject."""
    return {field: group.of(field) for field in RECORDED_FAILURE_FIELDS}


def _about(subject: Subject, by_field: dict[str, dict[Subject, Fact]]) -> FactsByField:
    return {field: given[subject] for field, given in by_field.items() if subject in given}


def _override(general: FactsByField, particular: FactsByField) -> FactsByField:
    """Merge two levels. A probability or rate hides the more general ones, but not their time."""
    says_how_often = particular.keys() - {"downtime"}
    if says_how_often:
        general = {"downtime": general["downtime"]} if "downtime" in general else {}
    return general | particular


def _facts_by_kind(facts: Facts) -> dict[str, FactsByField]:
    """Return what holds for each kind: its own row, over the row for all assets."""
    given = _failure_facts(facts.kinds)
    of_all_assets = _about(ANY_KIND, given)
    by_kind = {
        kind: _override(of_all_assets, _about(kind, given))
        for kind in ("pipe", "pump", "valve", "tank", "reservoir")
    }
    by_kind["junction"] = _about("junction", given)  # a junction is no asset
    return by_kind


def _note_unused_kinds(links: Links, chosen: list[FactsByField], facts: Facts, log: Log) -> None:
    """Give a notice of each row for a kind of link from which no link took anything."""
    kinds_present = set(links.kind.tolist())
    used_rows = {(id(fact.sheet), fact.row) for given in chosen for fact in given.values()}
    for field in _FREQUENCY_FIELDS:
        for kind, fact in facts.kinds.of(field).items():
            if kind in kinds_present and (id(fact.sheet), fact.row) not in used_rows:
                log.note(
                    f"{fact.sheet}: kinds whose failure data was not used, "
                    "since each has its own or its class's",
                    kind,
                )


def _to_failures(
    elements: Links | Nodes,
    chosen: list[FactsByField],
    facts: Facts,
    log: Log,
    repair_times_optional: bool,
) -> Failures:
    """Put the chosen facts into arrays, and check each rate that stands for a probability."""
    probabilities = np.full(len(elements), np.nan)
    rates = np.full(len(elements), np.nan)
    downtimes = np.full(len(elements), np.nan)
    defaults = facts.defaults.of("value")
    reported_cells = set()  # the cell of a class gets one error, and not one for each pipe
    for index, given in enumerate(chosen):
        if not given:
            continue
        kind = elements.kind[index]
        probability = given.get("probability")
        rate = given.get("rate")
        downtime = given.get("downtime")
        if downtime is None:
            downtime = defaults.get(f"{kind} downtime") or defaults.get("downtime")

        if probability is not None:
            probabilities[index] = probability.value
        if rate is not None:
            rates[index] = rate.value
        if downtime is not None:
            downtimes[index] = downtime.value

        if downtime is None and repair_times_optional:
            continue
        if rate is not None and probability is None:
            problem = _problem_with_rate(rate, downtime, kind, elements.ids[index])
            if problem and rate.place not in reported_cells:
                reported_cells.add(rate.place)
                log.error(rate.place, problem)
    return Failures(probabilities, rates, downtimes)


def _problem_with_rate(rate: Fact, downtime: Fact | None, kind: str, asset_id: str) -> str | None:
    """Return why a rate gives no probability, or None if it gives one."""
    if downtime is None:
        return (
            f"{kind} {words.shorten(asset_id)} has a failure rate but no repair time. "
            'Add a column "Repair time (h)", or a row "Repair time" to the defaults.'
        )
    unavailability = float(rate.value) * float(downtime.value)
    if unavailability > 1:
        return (
            f"at this rate and repair time, {kind} {words.shorten(asset_id)} would be out for "
            f"{words.percent(unavailability)} of the time. Check the units in the headers."
        )
    return None
