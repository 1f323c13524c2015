"""How many customers and people each node serves: from the data, or else from its demand."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.core.errors import InputError
from ringmain.core.units import DAY
from ringmain.model.network import Network
from ringmain.study.inputs import Inputs
from ringmain.study.notes import Notes
from ringmain.study.planning import Planning

# The data's own ratio of customers to demand serves for the other nodes, if this many have one.
_LEAST_COVER = 0.5
_LEAST_NODES = 3


class Customers(NamedTuple):
    """Each array is by node."""

    number: Floats
    population: Floats
    mean_demand: Floats
    is_critical: Bools
    estimated_share: float  # of all customers

    @property
    def total(self) -> float:
        """The number of all customers."""
        return float(self.number.sum())

    @property
    def points(self) -> Ints:
        """The demand points: the nodes at which anybody can lose anything."""
        has_use = (self.mean_demand > 0) | (self.number > 0) | (self.population > 0)
        return np.flatnonzero(has_use | self.is_critical)


def mean_demand(network: Network) -> Floats:
    """Return what each node draws on average over its patterns. An inflow counts as nothing."""
    demands = network.demands
    forwards = np.array([pattern.clip(0).mean() for pattern in demands.patterns])
    backwards = np.array([pattern.clip(max=0).mean() for pattern in demands.patterns])
    factor = np.where(demands.base > 0, forwards[demands.pattern], backwards[demands.pattern])
    by_node = np.bincount(demands.node, demands.base * factor, len(network.nodes))
    return by_node.astype(np.float64)


def count_customers(
    inputs: Inputs, is_critical: Bools, planning: Planning, notes: Notes
) -> Customers:
    """Take the customers and the population of the data, and estimate those that they lack."""
    network = inputs.network
    figures = planning.figures
    demand = mean_demand(network)
    count = _by_node(inputs.assets.customers, len(demand))
    population = _by_node(inputs.assets.population, len(demand))
    has_count = ~np.isnan(count)
    has_population = ~np.isnan(population)

    count = np.where(has_count, count, population / figures.people_per_customer)
    is_known = has_count | has_population
    has_ratio = is_known & (demand > 0) & (count > 0)
    uses_own_ratio = has_ratio.sum() >= max(_LEAST_COVER * np.count_nonzero(demand), _LEAST_NODES)
    if uses_own_ratio:
        # A median, which no factory can move
        per_flow = float(np.median(count[has_ratio] / demand[has_ratio]))
    else:
        per_flow = 1 / (figures.demand_per_person * figures.people_per_customer)
    count = np.where(is_known, count, demand * per_flow)
    population = np.where(has_population, population, count * figures.people_per_customer)
    if not count.any():
        raise InputError(
            f"{network.file.name} has no customers: no node has a demand, or the data give 0 for "
            "all. Give a table headed Node ID and Customers with --data."
        )

    estimated_share = float(count[~has_count].sum() / count.sum())
    from_demand = int(np.count_nonzero(~is_known & (demand > 0)))
    if is_known.any():
        notes.assumptions.append(
            f"The asset data give the customers or population of "
            f"{words.count(int(is_known.sum()), 'node')}."
        )
    if from_demand:
        _note_estimate(inputs, planning, from_demand, notes, uses_own_ratio=uses_own_ratio)
    if np.any((count > 0) & ~(has_count & has_population)):
        notes.assumptions.append(
            f"Where only one of the two is known, a customer is {figures.people_per_customer:g} "
            f"people{planning.label('people_per_customer')}."
        )
    return Customers(count, population, demand, is_critical, estimated_share)


def _by_node(given: dict[int, float], nodes: int) -> Floats:
    values = np.full(nodes, np.nan)
    values[list(given)] = list(given.values())
    return values


def _note_estimate(
    inputs: Inputs, planning: Planning, nodes: int, notes: Notes, *, uses_own_ratio: bool
) -> None:
    if uses_own_ratio:
        ratio = "in the median ratio of the nodes that have data"
    else:
        daily = planning.figures.demand_per_person * DAY
        volume = (
            f"{daily * 1000:.4g} L" if inputs.shown_units.metric else inputs.show(daily, "volume")
        )
        ratio = f"at {volume} a person a day{planning.label('demand_per_person')}"
    notes.notices.append(
        f"The customers of {words.count(nodes, 'node')} are estimated from mean demand, {ratio}. "
        "So a large user counts as many customers. Give a column Customers, with 0 for a node "
        "that has none."
    )
