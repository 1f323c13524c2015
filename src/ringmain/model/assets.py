"""What the utility knows of its assets, beyond the model."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, ReadOnlyArrays, Words
from ringmain.model.costs import Costs
from ringmain.model.network import InputFile, Network

WORKBOOK_FORMAT = 1
PLACEHOLDERS = {"pipe": 1e-4, "pump": 1e-3, "valve": 1e-3}
PLACEHOLDER_PRESSURE = 20.0
IMPORTANCE = {
    "residential": 1.0,
    "essential": 1.5,
    "critical": 2.0,
}  # Li, Mazumder and Li's factors


@dataclass(frozen=True, eq=False)
class Failures(ReadOnlyArrays):
    """Failure data of all links or of all nodes; NaN where the user gave none."""

    probability: Floats
    rate: Floats  # failures a second
    downtime: Floats  # seconds

    @classmethod
    def unknown(cls, size: int) -> Failures:
        return cls(np.full(size, np.nan), np.full(size, np.nan), np.full(size, np.nan))

    def unavailability(self) -> Floats:
        """The stated probability, else rate times downtime, else NaN."""
        return np.where(np.isnan(self.probability), self.rate * self.downtime, self.probability)


class Stated(NamedTuple):
    """The tables before they are combined, by `probability`, `rate`, `length_rate`, `downtime`, `k1` or `group`."""

    own: dict[str, Floats]  # of the links and then the nodes
    classes: dict[
        tuple[str, float, float], dict[str, float]
    ]  # by material, and least and largest diameter
    kinds: dict[str, dict[str, float]]


class Attribute(NamedTuple):
    own: Floats  # of the links and then the nodes; NaN where the user gave none
    by_kind: dict[str, float]  # and under "" for any asset


@dataclass(frozen=True, eq=False, repr=False)
class AssetData:
    """Asset data as `read_assets` returns it, matched to one network. `notices` is public."""

    travels_once: ClassVar[bool] = True

    node_ids: tuple[str, ...]
    link_ids: tuple[str, ...]
    links: Failures
    nodes: Failures
    materials: tuple[str, ...] = ()  # by link, as typed
    sources: tuple[int, ...] = ()
    critical: tuple[int, ...] = ()  # nodes
    weights: dict[int, float] = field(default_factory=dict)  # by node
    valves: dict[tuple[int, int], str] = field(
        default_factory=dict
    )  # names, by link and the node that they sit at
    default_probability: dict[str, float] = field(default_factory=dict)  # by kind of link
    default_downtime: dict[str, float] = field(
        default_factory=dict
    )  # by kind of link, and under "" for any asset
    capacities: dict[int, float] = field(default_factory=dict)  # by link
    attributes: dict[str, Attribute] = field(default_factory=dict)
    stated: Stated = field(default_factory=lambda: Stated({}, {}, {}))
    costs: Costs = field(default_factory=Costs)
    min_pressure: float | None = None
    files: tuple[InputFile, ...] = ()
    tables: tuple[str, ...] = ()  # a line on each table that was read
    notices: tuple[str, ...] = ()

    @classmethod
    def empty(cls, network: Network) -> AssetData:
        nodes, links = network.nodes, network.links
        return cls(nodes.ids, links.ids, Failures.unknown(len(links)), Failures.unknown(len(nodes)))

    def attribute(self, name: str, kinds: Words, *, of_kind: bool = True) -> Floats:
        """For the links and then the nodes, of these kinds: the asset's own value, else its kind's, else NaN."""
        own, by_kind = self.attributes.get(name, (np.full(len(kinds), np.nan), {}))
        return _or_of_kind(own, {"junction": np.nan} | by_kind, kinds) if of_kind else own

    def node_weights(self) -> Floats:
        weights = np.ones(len(self.node_ids))
        weights[list(self.weights)] = list(self.weights.values())
        return weights

    def downtimes(self, kinds: Words) -> Floats:
        return _or_of_kind(
            np.append(self.links.downtime, self.nodes.downtime), self.default_downtime, kinds
        )

    def __repr__(self) -> str:
        return f"<AssetData from {', '.join(file.name for file in self.files) or 'no file'}>"


def _or_of_kind(own: Floats, by_kind: dict[str, float], kinds: Words) -> Floats:
    usual = np.full(len(kinds), by_kind.get("", np.nan))
    for kind, value in by_kind.items():
        usual[kinds == kind] = value
    return np.where(np.isnan(own), usual, own)
