"""Values that can be given for one asset, for a kind of asset, or for all: reading them, and combining them."""

from __future__ import annotations

import re

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.core.words import shorten
from ringmain.model.assets import IMPORTANCE, Attribute, Stated
from ringmain.model.attack_scores import SCORES
from ringmain.model.costs import ESTIMATES
from ringmain.model.network import Network
from ringmain.read.log import Fault, Log
from ringmain.read.tables.cells import Values, bare_sum, text_of
from ringmain.read.tables.combine import class_facts
from ringmain.read.tables.facts import SLACK, Facts, PipeClass
from ringmain.read.tables.headers import ATTRIBUTES, OF_CLASSES, Header, compact
from ringmain.read.tables.sheet import Cell

_KINDS = {kind: kind for kind in ("pipe", "pump", "valve", "tank", "reservoir", "junction")}
_KINDS |= {"source": "reservoir", "pumpingstation": "pump"} | dict.fromkeys(
    ("all", "any", "default", "asset"), ""
)
_NOUNS = {
    "k1": "K1",
    "pgv": "PGV",
    "median_pgv": "median PGV",
    "beta": "beta",
    "importance": "importance factor",
}
_NOUNS |= {"installed": "year of installation"} | {
    name: name.replace("_", " ") for name in ("group", "condition", "age", *ESTIMATES)
}
_WORDS: dict[str, dict[str, float]] = {
    "importance": IMPORTANCE,
    "condition": {"verygood": 1, "excellent": 1, "good": 2, "fair": 3, "poor": 4, "verypoor": 5},
}
_RANGES = {"group": (0, 10), "condition": (1, 5), "age": (0, 500), "installed": (1500, 2500)}


def kind_of(text: str) -> str | None:
    """The kind that `pump` or `All pumps` names; empty for all assets."""
    short = compact(text).removesuffix("s")
    return _KINDS.get(short, _KINDS.get(short.removeprefix("all")))


def read_attribute(values: Values, cell: Cell, header: Header, name: str) -> tuple[float, str]:
    """The value, and what to call it in a message."""
    field, typed = header.field, shorten(text_of(cell))
    what = (
        f"score {field.upper()} of {name}" if field in SCORES else f"the {_NOUNS[field]} of {name}"
    )
    if field == "s0" and re.search(
        r"(?:per|/| a )\s*(?:month|week|day|decade|quarter)", header.text, re.IGNORECASE
    ):
        raise Fault(
            f'"{header.text}" must count attacks a year. Convert the values, and correct the header.'
        )
    if field in SCORES and field != "s0":
        if not 0 <= (value := values.share(cell, header, what)) <= 1:
            raise Fault(f"{what} is {typed}. A score lies from 0 to 1, and 1 is the worst.")
    elif field.endswith("pgv"):
        if (value := values.quantity(cell, header, "velocity", what)) > 20:
            raise Fault(f"{what} is over 20 m/s. Check the unit in the header.")
    elif field in ESTIMATES[3:]:
        value = values.quantity(cell, header, "time", what)
    elif field in _WORDS and typed.strip()[:1].isalpha():
        if not (value := _WORDS[field].get(compact(typed), 0)):
            choices = (
                "residential, essential or critical"
                if field == "importance"
                else "very good, good, fair, poor or very poor"
            )
            raise Fault(f"{what} is {typed}. Write a number, or {choices}.")
    else:
        value = values.rate(bare_sum(cell) if field in ESTIMATES else cell, what)
    least, most = _RANGES.get(field, (0, np.inf))
    if not least <= value <= most or (field == "group" and value % 1):
        raise Fault(
            f"{what} is {typed}. It must be a {'whole ' * (field == 'group')}number from {least} to {most}."
        )
    if value == 0 and field in ("median_pgv", "beta", "importance"):
        raise Fault(f"{what} is 0. It must be more than that; leave it empty if there is none.")
    return value, what


def gather_attributes(network: Network, facts: Facts, log: Log) -> dict[str, Attribute]:
    found = {}
    for field in ATTRIBUTES:
        own = _own(network, facts, field)
        if facts.of("classes", field):
            for link, of_class in enumerate(
                class_facts(network, facts, log, (field,), _NOUNS[field])
            ):
                own[link] = of_class[field].value if of_class and np.isnan(own[link]) else own[link]
        by_kind = {str(kind): float(fact.value) for kind, fact in facts.of("kinds", field).items()}
        if by_kind or not np.isnan(own).all():
            found[field] = Attribute(own, by_kind)
    return found


def as_stated(network: Network, facts: Facts) -> Stated:
    fields = ("probability", "rate", "length_rate", "downtime", *OF_CLASSES)
    stated = Stated({field: _own(network, facts, field) for field in fields}, {}, {})
    for field in fields:
        for kind, fact in facts.of("kinds", field).items():
            stated.kinds.setdefault(str(kind), {})[field] = float(fact.value)
        for subject, fact in facts.of("classes", field).items():
            assert isinstance(subject, PipeClass)
            typed = facts.of("classes", "material").get(subject)
            key = (
                str(typed.value) if typed else "",
                subject.low / (1 - SLACK),
                subject.high / (1 + SLACK),
            )
            stated.classes.setdefault(key, {})[field] = float(fact.value)
    return stated


def _own(network: Network, facts: Facts, field: str) -> Floats:
    own = np.full(len(network.ids), np.nan)
    for group, first in (("links", 0), ("nodes", len(network.links))):
        for index, fact in facts.of(group, field).items():
            own[first + int(str(index))] = fact.value
    return own
