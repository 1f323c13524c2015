"""A water network: arrays in SI units, with the user's IDs as text."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Floats, Ints, ReadOnlyArrays, Words
from ringmain.core.units import Units


class InputFile(NamedTuple):
    """A file that a result was made from. `path` is absolute, and empty for an object in memory."""

    name: str
    sha256: str
    path: str = ""


@dataclass(frozen=True, eq=False)
class Nodes(ReadOnlyArrays):
    ids: tuple[str, ...]
    kind: Words  # junction, reservoir or tank
    elevation: Floats

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.ids)}

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True, eq=False)
class Links(ReadOnlyArrays):
    ids: tuple[str, ...]
    kind: Words  # pipe, pump or valve
    start: Ints
    end: Ints
    length: Floats  # NaN but for pipes
    diameter: Floats  # NaN for pumps
    one_way: Bools  # pumps, check valves, and reducing, sustaining and flow-control valves
    closed: Bools  # as the model starts, before any control acts
    tag: tuple[str, ...]

    def length_over(self, drawn: Floats) -> float:
        """The median of the pipes' lengths over their lengths as drawn; 1 if no pipe has both."""
        known = (drawn > 0) & (self.length > 0)
        return float(np.median(self.length[known] / drawn[known])) if known.any() else 1.0

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.ids)}

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True, eq=False)
class Demands(ReadOnlyArrays):
    """One entry for each demand category, with the multiplier and the default pattern applied."""

    node: Ints
    base: Floats
    pattern: Ints  # index into `patterns`; the first of them is constant
    patterns: tuple[Floats, ...]
    pattern_start: int
    pattern_step: int


@dataclass(frozen=True, eq=False)
class Geometry(ReadOnlyArrays):
    """Where things are drawn. Link i bends at `vertices[first_vertex[i]:first_vertex[i + 1]]`."""

    xy: Floats  # one row for each node; NaN where the model gives none
    start: Ints
    end: Ints
    first_vertex: Ints
    vertices: Floats
    computed: bool = False
    crs: str = ""

    def polyline(self) -> tuple[Floats, Ints]:
        """The points of every link from its start to its end, each link followed by NaN, and whose they are."""
        bounds = self.first_vertex + 3 * np.arange(len(self.first_vertex))
        points = np.full((bounds[-1], 2), np.nan)
        inner = np.ones(len(points), dtype=bool)
        inner[bounds[:-1]] = inner[bounds[1:] - 2] = inner[bounds[1:] - 1] = False
        points[inner] = self.vertices
        points[bounds[:-1]] = self.xy[self.start]
        points[bounds[1:] - 2] = self.xy[self.end]
        return points, np.repeat(np.arange(len(self.start)), np.diff(bounds))


class ModelText(NamedTuple):
    """The tidied model as EPANET input, in two forms."""

    engine: str  # hydraulic sections only; node i is called Ni and link i is called Li
    pump_power: dict[int, float]  # of constant-power pumps, by link, as the file gives it
    portable: (
        str  # for the user: every section but [QUALITY] and [END], IDs kept where EPANET takes them
    )
    portable_nodes: tuple[str, ...]
    encoding: str


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """An EPANET model as `read_network` returns it.

    `title`, `notices`, `nodes.ids` and `links.ids` are public; the other attributes may change.
    """

    travels_once: ClassVar[bool] = True

    file: InputFile
    title: str
    units: Units
    nodes: Nodes
    links: Links
    demands: Demands
    geometry: Geometry
    headloss: str
    duration: int
    start_clock: int
    pressure_driven: bool
    required_pressure: float | None  # None unless the model is pressure-driven and states one
    text: ModelText
    notices: tuple[str, ...]

    @cached_property
    def kinds(self) -> Words:
        """Of the components: the links, and then the nodes."""
        return np.append(self.links.kind, self.nodes.kind)

    @cached_property
    def ids(self) -> tuple[str, ...]:
        return self.links.ids + self.nodes.ids

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The names that `find` takes."""
        return self.links.ids + tuple(
            f"node:{name}" if name in self.links.index else name for name in self.nodes.ids
        )

    def names(self, components: Ints) -> list[str]:
        """Such as "pipe P1"."""
        return [
            f"{kind} {self.ids[k]}"
            for kind, k in zip(self.kinds[components].tolist(), components, strict=True)
        ]

    def find(self, name: str) -> int | None:
        """The component of an ID. A link wins, unless the name is `node:ID`."""
        links, nodes, (prefix, _, rest) = self.links.index, self.nodes.index, name.partition(":")
        for index, key in (
            (links, name),
            (nodes, name),
            ({"node": nodes, "link": links}.get(prefix, {}), rest),
        ):
            if key in index:
                return index[key] + len(links) * (index is nodes)
        return None

    @cached_property
    def random_keys(self) -> Ints:
        from ringmain.runtime.draws import keys_of

        return np.append(keys_of("link", self.links.ids), keys_of("node", self.nodes.ids))

    def demand_at(self, seconds: int) -> Floats:
        """The demand required at every node at a time of the simulation; negative for an inflow."""
        demands = self.demands
        period = (seconds + demands.pattern_start) // demands.pattern_step
        factors = np.array([pattern[period % len(pattern)] for pattern in demands.patterns])
        flows = demands.base * factors[demands.pattern]
        return np.bincount(demands.node, flows, len(self.nodes)).astype(np.float64)

    def parts(self, usable: Bools | None = None) -> Ints:
        """Label every node with its connected part, through all links or the `usable` ones."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        start, end = self.links.start, self.links.end
        if usable is not None:
            start, end = start[usable], end[usable]
        graph = coo_array((np.ones(len(start)), (start, end)), shape=(len(self.nodes),) * 2)
        return connected_components(graph, directed=False)[1].astype(np.int64)

    def connected_to(self, roots: Bools, usable: Bools | None = None) -> Bools:
        """Which nodes have a path to one of `roots`."""
        parts = self.parts(usable)
        return np.isin(parts, parts[roots])

    def __repr__(self) -> str:
        return f"<Network {self.file.name}: {len(self.nodes):,} nodes, {len(self.links):,} links>"
