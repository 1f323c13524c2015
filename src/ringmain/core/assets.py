"""What the utility knows of its assets, beyond the model."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ringmain.core.arrays import Floats, ReadOnlyArrays
from ringmain.core.network import InputFile, Network

WORKBOOK_FORMAT = 1
PLACEHOLDERS = {"pipe": 1e-4, "pump": 1e-3, "valve": 1e-3}
PLACEHOLDER_PRESSURE = 20.0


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


@dataclass(frozen=True, eq=False, repr=False)
class AssetData:
    """Asset data as `read_assets` returns it, matched to one network. `notices` is public."""

    node_ids: tuple[str, ...]
    link_ids: tuple[str, ...]
    links: Failures
    nodes: Failures
    materials: tuple[str, ...] = ()  # by link, as typed
    sources: tuple[int, ...] = ()
    critical: tuple[int, ...] = ()  # nodes
    weights: dict[int, float] = field(default_factory=dict)  # by node
    valves: dict[tuple[int, int], str] = field(default_factory=dict)  # names, by link and the node that they sit at
    default_probability: dict[str, float] = field(default_factory=dict)  # by kind of link
    default_downtime: dict[str, float] = field(default_factory=dict)  # by kind of link, and under "" for any asset
    capacities: dict[int, float] = field(default_factory=dict)  # by link
    min_pressure: float | None = None
    files: tuple[InputFile, ...] = ()
    tables: tuple[str, ...] = ()  # a line on each table that was read
    notices: tuple[str, ...] = ()

    @classmethod
    def empty(cls, network: Network) -> AssetData:
        nodes, links = network.nodes, network.links
        return cls(nodes.ids, links.ids, Failures.unknown(len(links)), Failures.unknown(len(nodes)))

    def __repr__(self) -> str:
        return f"<AssetData from {', '.join(file.name for file in self.files) or 'no file'}>"
