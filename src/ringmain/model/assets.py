"""Asset data: what the utility knows of its assets, beyond the EPANET model.

`ringmain.read.tables` fills these records, and its docstring says how to add a column to them.
Values are in SI units. An array "by component" holds the links and then the nodes.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, ReadOnlyArrays, Strings
from ringmain.model.costs import Costs
from ringmain.model.network import InputFile, Network

# The version that the template states, and the newest that can be read.
WORKBOOK_FORMAT = 1

# What stands in where the user gives no failure probability, or no service pressure (m).
PLACEHOLDER_PROBABILITIES = {"pipe": 1e-4, "pump": 1e-3, "valve": 1e-3}
PLACEHOLDER_PRESSURE = 20.0

# Li, Mazumder and Li's importance factors.
IMPORTANCE_FACTORS = {"residential": 1.0, "essential": 1.5, "critical": 2.0}

# In a mapping by kind of asset, the key of the value for every kind.
ANY_KIND = ""


@dataclass(frozen=True, eq=False)
class Failures(ReadOnlyArrays):
    """Failure data of all links or of all nodes; NaN where the user gave none."""

    probability: Floats
    rate: Floats  # failures a second
    downtime: Floats  # seconds

    @classmethod
    def unknown(cls, size: int) -> Failures:
        """Return the failure data of `size` assets of which nothing is known."""
        return cls(
            probability=np.full(size, np.nan),
            rate=np.full(size, np.nan),
            downtime=np.full(size, np.nan),
        )

    def unavailability(self) -> Floats:
        """Return the stated probability, else rate times downtime, else NaN."""
        return np.where(np.isnan(self.probability), self.rate * self.downtime, self.probability)


class UncombinedTables(NamedTuple):
    """The tables before they are combined, from which the template writes them out again.

    The fields are `probability`, `rate`, `length_rate`, `downtime`, `k1` and `group`.
    """

    # By field, an array by component.
    own: dict[str, Floats]
    # By pipe class (material, smallest diameter, largest diameter), and then by field.
    classes: dict[tuple[str, float, float], dict[str, float]]
    # By kind of asset, and then by field.
    kinds: dict[str, dict[str, float]]


class Attribute(NamedTuple):
    """The values of one numeric column, such as age, for single assets and for whole kinds."""

    own: Floats  # by component; NaN where the user gave none
    by_kind: dict[str, float]  # may include ANY_KIND


@dataclass(frozen=True, eq=False, repr=False)
class AssetData:
    """Asset data as `read_assets` returns it, matched to one network. `notices` is public."""

    travels_once: ClassVar[bool] = True

    node_ids: tuple[str, ...]
    link_ids: tuple[str, ...]
    links: Failures
    nodes: Failures
    # By link, as typed.
    materials: tuple[str, ...] = ()
    # The nodes that supply water, and those of the critical customers.
    sources: tuple[int, ...] = ()
    critical: tuple[int, ...] = ()
    # By node. A node whose value is not known is absent. Only junctions have customers or people.
    weights: dict[int, float] = field(default_factory=dict)
    customers: dict[int, float] = field(default_factory=dict)
    population: dict[int, float] = field(default_factory=dict)
    zones: dict[int, str] = field(default_factory=dict)
    # By node, for critical customers. Several names are joined by semicolons.
    customer_names: dict[int, str] = field(default_factory=dict)
    # The names of the isolation valves, by their link and the node that they sit at.
    valves: dict[tuple[int, int], str] = field(default_factory=dict)
    # By kind of link. The downtimes may include ANY_KIND.
    default_probability: dict[str, float] = field(default_factory=dict)
    default_downtime: dict[str, float] = field(default_factory=dict)
    # By link.
    capacities: dict[int, float] = field(default_factory=dict)
    # By field, for those that have any value: `read.tables.attributes.ATTRIBUTES`, `flood_depth`.
    attributes: dict[str, Attribute] = field(default_factory=dict)
    stated: UncombinedTables = field(default_factory=lambda: UncombinedTables({}, {}, {}))
    costs: Costs = field(default_factory=Costs)
    min_pressure: float | None = None
    # Those that the user gave, by the fields of `PlanningFigures`.
    planning: dict[str, float] = field(default_factory=dict)
    # The code of the currency that the names of its prices give, if they do.
    price_currency: str = ""
    files: tuple[InputFile, ...] = ()
    # A line on each table that was read.
    tables: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()

    @classmethod
    def empty(cls, network: Network) -> AssetData:
        """Return the asset data of a network that has no tables."""
        return cls(
            node_ids=network.nodes.ids,
            link_ids=network.links.ids,
            links=Failures.unknown(len(network.links)),
            nodes=Failures.unknown(len(network.nodes)),
        )

    def attribute(self, name: str, kinds: Strings, *, of_kind: bool = True) -> Floats:
        """Return an attribute by component: the asset's own value, else its kind's, else NaN.

        `kinds` is `network.kinds`. With `of_kind=False`, only the assets' own values count.
        A junction is no asset, so it does not take the value for all assets.
        """
        if name not in self.attributes:
            return np.full(len(kinds), np.nan)
        given = self.attributes[name]
        if not of_kind:
            return given.own
        by_kind = {"junction": np.nan} | given.by_kind
        return _fill_by_kind(given.own, by_kind, kinds)

    def node_weights(self) -> Floats:
        """Return the weight of every node, which is 1 unless a table gives another."""
        weights = np.ones(len(self.node_ids))
        weights[list(self.weights)] = list(self.weights.values())
        return weights

    def downtimes(self, kinds: Strings) -> Floats:
        """Return the repair time by component: its own, else the default, else NaN."""
        own = np.append(self.links.downtime, self.nodes.downtime)
        return _fill_by_kind(own, self.default_downtime, kinds)

    def __repr__(self) -> str:
        names = ", ".join(file.name for file in self.files)
        return f"<AssetData from {names or 'no file'}>"


def _fill_by_kind(own: Floats, by_kind: dict[str, float], kinds: Strings) -> Floats:
    """Replace each NaN with the value of the asset's kind, or else that of any kind."""
    defaults = np.full(len(kinds), by_kind.get(ANY_KIND, np.nan))
    for kind, value in by_kind.items():
        defaults[kinds == kind] = value
    return np.where(np.isnan(own), defaults, own)
