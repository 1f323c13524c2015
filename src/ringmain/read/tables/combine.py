"""Combines facts into failure data: an asset's own row first, then its class, then its kind, then the defaults."""

from __future__ import annotations

import math

import numpy as np

from ringmain.core import words
from ringmain.model.assets import PLACEHOLDERS, Failures
from ringmain.model.network import Links, Network, Nodes
from ringmain.read.log import Log
from ringmain.read.tables.facts import Fact, Facts, PipeClass, Subject
from ringmain.read.tables.headers import compact

_CLASS_FIELDS = ("probability", "rate", "length_rate", "downtime")


def link_failures(network: Network, facts: Facts, log: Log) -> Failures:
    links = network.links
    own = {field: facts.of("links", field) for field in _CLASS_FIELDS}
    classes = class_facts(network, facts, log, _CLASS_FIELDS, "probability")
    chosen: list[dict[str, Fact]] = []
    kinds = _kinds(facts)
    for link, (of_class, kind) in enumerate(zip(classes, links.kind.tolist(), strict=True)):
        mine = _over(_over(_about(link, own), of_class), kinds[kind])
        if per_metre := mine.get("length_rate"):
            mine["rate"] = per_metre._replace(value=float(per_metre.value) * links.length[link])
        chosen.append(mine)
    used = {(id(fact.sheet), fact.row) for mine in chosen for fact in mine.values()}
    for field in ("probability", "rate", "length_rate"):
        for subject, fact in facts.of("kinds", field).items():
            if subject in set(links.kind.tolist()) and (id(fact.sheet), fact.row) not in used:
                log.note(
                    f"{fact.sheet}: kinds whose failure data was not used, since each has its own or its class's",
                    str(subject),
                )
    return _failures(links, chosen, facts, log)


def node_failures(network: Network, facts: Facts, log: Log) -> Failures:
    own = {field: facts.of("nodes", field) for field in _CLASS_FIELDS}
    kinds = _kinds(facts)
    chosen = [
        _over(_about(node, own), kinds[kind])
        for node, kind in enumerate(network.nodes.kind.tolist())
    ]
    return _failures(network.nodes, chosen, facts, log)


def _about(subject: Subject, by_field: dict[str, dict[Subject, Fact]]) -> dict[str, Fact]:
    return {field: found[subject] for field, found in by_field.items() if subject in found}


def _over(mine: dict[str, Fact], general: dict[str, Fact]) -> dict[str, Fact]:
    """A probability or rate hides the more general ones, but not their repair time."""
    if mine.keys() - {"downtime"}:
        general = {field: fact for field, fact in general.items() if field == "downtime"}
    return general | mine


def _kinds(facts: Facts) -> dict[str, dict[str, Fact]]:
    """A junction is no asset, so a row for all assets leaves it out."""
    given = {field: facts.of("kinds", field) for field in _CLASS_FIELDS}
    found = {
        kind: _over(_about(kind, given), _about("", given))
        for kind in (*PLACEHOLDERS, "tank", "reservoir")
    }
    return found | {"junction": _about("junction", given)}


def _failures(
    elements: Links | Nodes, chosen: list[dict[str, Fact]], facts: Facts, log: Log
) -> Failures:
    values = {
        field: np.full(len(elements), np.nan) for field in ("probability", "rate", "downtime")
    }
    defaults, reported = facts.of("defaults", "value"), set()
    for i, mine in enumerate(chosen):
        if not mine:
            continue
        kind, rate = elements.kind[i], mine.get("rate")
        if (
            downtime := mine.get("downtime")
            or defaults.get(f"{kind} downtime")
            or defaults.get("downtime")
        ):
            mine["downtime"] = downtime
        for field in values.keys() & mine.keys():
            values[field][i] = mine[field].value
        if not rate or "probability" in mine or rate.place in reported:
            continue
        name, share = (
            f"{kind} {words.shorten(elements.ids[i])}",
            values["rate"][i] * values["downtime"][i],
        )
        if not downtime:
            reported.add(rate.place)
            log.error(
                rate.place,
                f'{name} has a failure rate but no repair time. Add a column "Repair time (h)", or a row '
                '"Repair time" to the defaults.',
            )
        elif share > 1:
            reported.add(rate.place)
            log.error(
                rate.place,
                f"at this rate and repair time, {name} would be out for {words.percent(share)} of the time. "
                "Check the units in the headers.",
            )
    return Failures(**values)


def class_facts(
    network: Network, facts: Facts, log: Log, fields: tuple[str, ...], noun: str
) -> list[dict[str, Fact]]:
    """For each link, the facts of its class. One that names a material, then a diameter, beats one that does not."""
    links = network.links
    by_class: dict[PipeClass, dict[str, Fact]] = {}
    for field in fields:
        for subject, fact in facts.of("classes", field).items():
            assert isinstance(subject, PipeClass)
            by_class.setdefault(subject, {})[field] = fact
    found: list[dict[str, Fact]] = [{}] * len(links)
    if not by_class:
        return found

    stated = facts.of("links", "material")
    pipes = np.flatnonzero(links.kind == "pipe").tolist()
    materials = {i: compact(str(stated[i].value) if i in stated else links.tag[i]) for i in pipes}
    first = next(iter(next(iter(by_class.values())).values()))
    if any(c.material for c in by_class) and not any(materials.values()):
        message = 'the classes name materials, but no pipe has one. Add a table headed "Link ID" and "Material".'
        log.error(first.place, message)
    held = set(materials.values())
    for c, of_class in by_class.items():
        if c.material and c.material not in held:
            fact = next(iter(of_class.values()))
            log.note(
                f"{fact.sheet}: classes whose material no pipe has",
                f"{c.material} (row {fact.row})",
            )
    known: dict[tuple[str, float], dict[str, Fact]] = {}
    for i in pipes:
        key = materials[i], float(links.diameter[i])
        if key not in known:
            known[key] = _class_facts(by_class, *key, words.shorten(links.ids[i]), log)
        found[i] = known[key]
        if found[i].keys() <= {"downtime"} and not any(
            i in facts.of("links", field) for field in fields if field != "downtime"
        ):
            example = f"{words.shorten(links.ids[i])} ({materials[i] or 'no material'})"
            log.note(f"{first.sheet}: pipes that fit no class keep the default {noun}", example)
    return found


def _class_facts(
    by_class: dict[PipeClass, dict[str, Fact]], material: str, diameter: float, pipe: str, log: Log
) -> dict[str, Fact]:
    """A class that gives only a repair time adds it to the pipe's rate, and does not hide that rate."""
    fitting = [c for c in by_class if c.material in ("", material) and c.low <= diameter <= c.high]
    timed = [c for c in fitting if by_class[c].keys() == {"downtime"}]
    rated = _best_class(by_class, [c for c in fitting if c not in timed], pipe, log)
    repaired = _best_class(by_class, timed, pipe, log)
    ranked = sorted((c for c in (repaired, rated) if c is not None), key=_precision)
    return {field: fact for c in ranked for field, fact in by_class[c].items()}


def _precision(c: PipeClass) -> tuple[bool, bool]:
    return bool(c.material), c.low > 0 or c.high < math.inf


def _best_class(
    by_class: dict[PipeClass, dict[str, Fact]], fitting: list[PipeClass], pipe: str, log: Log
) -> PipeClass | None:
    if not fitting:
        return None
    best = max(fitting, key=_precision)
    values = {field: fact.value for field, fact in by_class[best].items()}
    for rival in fitting:
        if (
            _precision(rival) == _precision(best)
            and {k: f.value for k, f in by_class[rival].items()} != values
        ):
            one, other = (next(iter(by_class[c].values())) for c in (best, rival))
            message = f"pipe {pipe} fits both this class and that of {one.place}. Make their diameters not overlap."
            log.error(other.place, message)
    return best
