"""Turns the facts of the attributes into arrays, and keeps the tables as they were stated."""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.model.assets import Attribute, UncombinedTables
from ringmain.model.network import Network
from ringmain.read.log import Log
from ringmain.read.tables.attributes import ATTRIBUTES, CLASS_ATTRIBUTES
from ringmain.read.tables.combine.classes import class_facts_by_link
from ringmain.read.tables.combine.failures import RECORDED_FAILURE_FIELDS
from ringmain.read.tables.facts import DIAMETER_TOLERANCE, Facts, PipeClass


def combine_attributes(network: Network, facts: Facts, log: Log) -> dict[str, Attribute]:
    """Return each attribute that any table gives, by field.

    The value of a pipe's class counts as its own, unless it has one. Values by kind are kept
    apart, and `AssetData.attribute` applies them.
    """
    attributes = {}
    for field, column in ATTRIBUTES.items():
        own = _own_values(network, facts, field)
        if facts.classes.of(field):
            of_classes = class_facts_by_link(network, facts, log, (field,), column.noun)
            for link, given in enumerate(of_classes):
                if given and np.isnan(own[link]):
                    own[link] = given[field].value
        by_kind = facts.kinds.numbers(field)
        if by_kind or not np.isnan(own).all():
            attributes[field] = Attribute(own, by_kind)
    return attributes


def as_stated(network: Network, facts: Facts) -> UncombinedTables:
    """Return the values that classes can give, with assets, classes and kinds kept apart."""
    stated = UncombinedTables(own={}, classes={}, kinds={})
    for field in (*RECORDED_FAILURE_FIELDS, *CLASS_ATTRIBUTES):
        stated.own[field] = _own_values(network, facts, field)
        for kind, value in facts.kinds.numbers(field).items():
            stated.kinds.setdefault(kind, {})[field] = value
        for pipe_class, value in facts.classes.numbers(field).items():
            stated.classes.setdefault(_as_typed(pipe_class, facts), {})[field] = value
    return stated


def _as_typed(pipe_class: PipeClass, facts: Facts) -> tuple[str, float, float]:
    """Return a class's material as it was typed, and its diameters without the tolerance."""
    material = facts.classes.of("material").get(pipe_class)
    return (
        "" if material is None else str(material.value),
        pipe_class.min_diameter / (1 - DIAMETER_TOLERANCE),
        pipe_class.max_diameter / (1 + DIAMETER_TOLERANCE),
    )


def _own_values(network: Network, facts: Facts, field: str) -> Floats:
    """Return what the assets' own rows give, for the links and then the nodes; else NaN."""
    values = np.full(len(network.ids), np.nan)
    for link, fact in facts.links.of(field).items():
        values[link] = fact.value
    first_node = len(network.links)
    for node, fact in facts.nodes.of(field).items():
        values[first_node + node] = fact.value
    return values
