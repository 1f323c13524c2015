"""Settles what every analysis needs first: the inputs, sources, snapshot, service pressure and probabilities."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ringmain.core import words
from ringmain.core.arrays import Bools, Floats, Words
from ringmain.core.errors import InputError, did_you_mean
from ringmain.core.units import Quantity
from ringmain.epanet.snapshot import Snapshot
from ringmain.export.result import Result
from ringmain.graph.layout import complete_geometry
from ringmain.graph.supply import SupplyGraph
from ringmain.model.assets import PLACEHOLDER_PRESSURE, PLACEHOLDERS
from ringmain.model.crs import is_in_its_area, middle, system, to_degrees
from ringmain.model.network import Links, Network, Nodes
from ringmain.results.content import Impacts, ModelCopy
from ringmain.results.presentation import Kind, Presentation, show
from ringmain.runtime.parallel import current_checkpoint
from ringmain.study.inputs import Assets, Model, load
from ringmain.study.intact import intact_snapshot, solver_for
from ringmain.study.options import FailureOptions, GraphOptions, PressureOptions, StudyOptions


class Study:
    """A network under one set of options. It gathers the notices and assumptions that its choices call for."""

    def __init__(
        self, model: Model, assets: Assets, options: StudyOptions, solver: str | None = ""
    ) -> None:
        """`solver` names a subclass's own. It is None for a study of paths alone, which needs no pressure."""
        self.options = options
        self.network, self.assets = load(model, assets, options.encoding, options.crs, options.snap)
        self.units = self.network.units.shown_as(options.units)
        self.notices = [*self.network.notices, *self.assets.notices]
        self.files = [self.network.file, *self.assets.files]
        self.settings: dict[str, Any] = {}  # options as they were understood, in SI
        self.assumptions: list[str] = []
        if options.snap is not None:
            self.settings["snap"] = self.network.units.to_si(options.snap, "length")
        if checkpoint := current_checkpoint():
            checkpoint.begin(
                self._identity(), lambda: ([file.sha256 for file in self.files], self.settings)
            )
        solver = solver_for(self.network) if solver == "" else solver
        self.at = self._snapshot_time(solver)
        if options.crs:
            where, is_likely = _on_the_globe(self.network, options.crs)
            (self.assumptions if is_likely else self.notices).append(where)
        self.demand = self.network.demand_at(self.at)
        self.usable = ~self.network.links.closed | (not getattr(options, "skip_closed", False))
        self.sources = self._sources()
        self.min_pressure = (
            self._min_pressure(options)
            if solver and isinstance(options, PressureOptions)
            else np.nan
        )
        self.node_failure = np.nan_to_num(self.assets.nodes.unavailability())
        if isinstance(options, FailureOptions):
            self.link_failure, self.failure_origin = self._link_failure()
        if not (self.demand > 0).any():
            self.notices.append(
                f"No node has a demand at {words.clock(self.at)}, so every figure that is weighted by demand is 0. "
                "Choose another time with --at."
            )

    def show(self, value: Any, kind: Kind) -> str:
        return show(value, kind, self.units)

    def seconds(self, time: Quantity) -> int:
        return round(self.network.units.to_si(time, "time"))

    def node_names(self, which: Bools) -> list[str]:
        return [self.network.nodes.ids[i] for i in np.flatnonzero(which)]

    def select(self, elements: Nodes | Links, ids: Sequence[str], flag: str) -> Bools:
        """The nodes or links that an option names."""
        noun = "node" if isinstance(elements, Nodes) else "link"
        if unknown := [name for name in ids if name not in elements.index]:
            place = f"{flag}: {self.network.file.name} has no {noun}"
            raise InputError(
                *(f"{place} {name}.{id_hint(name, elements.ids, flag)}" for name in unknown[:20])
            )
        return np.isin(np.arange(len(elements)), [elements.index[name] for name in ids])

    @cached_property
    def graph(self) -> SupplyGraph:
        """The graph of the `usable` links."""
        links, options = self.network.links, self.options
        assert isinstance(options, GraphOptions)
        directed = getattr(options, "directed", False)
        self.assumptions.append(
            "Assets fail independently. "
            + ("Pumps, check valves and control valves pass water one way. " if directed else
               "A link counts as a path in both directions. ")
            + ("Links that start closed are left out. " if options.skip_closed else "Closed links count as paths. ")
            + "A path to a source is needed for supply, but does not promise enough pressure."
        )  # fmt: skip
        return SupplyGraph(
            start=links.start[self.usable],
            end=links.end[self.usable],
            one_way=links.one_way[self.usable] & directed,
            link_failure=self.link_failure[self.usable],
            source=self.sources,
            node_failure=self.node_failure,
            demand=np.maximum(self.demand, 0),
            keys=self.network.random_keys[self.in_graph],
        )

    @property
    def in_graph(self) -> Bools:
        """Which components, the links and then the nodes, the graph has."""
        return np.append(self.usable, np.ones(len(self.sources), bool))

    @property
    def facilities(self) -> Bools:
        """The nodes that are assets: sources, tanks, reservoirs, and any that can fail."""
        return np.asarray(
            self.sources | (self.network.nodes.kind != "junction") | (self.node_failure > 0)
        )

    def of_every_link(self, values: Any) -> Any:
        """Values for the graph's links, spread over the network's."""
        spread = np.zeros(len(self.usable), values.dtype)
        spread[self.usable] = values
        return spread

    def of_every_component(self, *parts: Floats | None) -> Floats:
        """Values for the graph's links and nodes, spread over the network's. None stands for unknown ones of nodes."""
        values = np.zeros(len(self.in_graph))
        values[self.in_graph] = np.concatenate(
            [np.full(len(self.sources), np.nan) if part is None else part for part in parts]
        )
        return values

    def note_unsupplied(
        self, reached: Bools, left_out_of: str = "connectivity and of expected unserved demand"
    ) -> None:
        links = self.network.links
        linked = np.isin(np.arange(len(reached)), [links.start, links.end])
        for which, what in (
            (~linked, "unconnected, having no link"),
            (linked, "unsupplied in the intact network"),
        ):
            if names := self.node_names(which & ~reached):
                self.notices.append(
                    f"No path leads from a source to {words.count(len(names), 'node')} ({what}): "
                    f"{words.listing(names)}. Such nodes have reachability 0, and are left out of {left_out_of}."
                )

    @cached_property
    def snapshot(self) -> Snapshot | None:
        """The solution of the intact network, or None, with a notice, if it has none."""
        if snapshot := intact_snapshot(self.network, self.at, self.notices):
            self.note_dry_nodes(snapshot)
        return snapshot

    def note_dry_nodes(self, snapshot: Snapshot) -> None:
        when = words.clock(self.at)
        if names := self.node_names(snapshot.cut_off):
            self.notices.append(
                f"At {when}, no open path leads from a reservoir or a tank with water to "
                f"{words.count(len(names), 'node')}: {words.listing(names)}. Such nodes get no water and no pressure."
            )
        if names := self.node_names(
            (snapshot.head < self.network.nodes.elevation) & (self.demand > 0)
        ):
            self.notices.append(
                f"At {when}, the pressure is negative at {words.count(len(names), 'node')} with demand: "
                f"{words.listing(names)}."
            )

    @property
    def pressure(self) -> Floats:
        head = self.snapshot.head if self.snapshot else np.nan
        return np.where(
            self.network.nodes.kind == "reservoir", np.nan, head - self.network.nodes.elevation
        )

    def result(
        self, analysis: str, summary: dict[str, Any], tables: dict[str, dict[str, Any]], presentation: Presentation,
        model_copy: ModelCopy | None = None, impacts: tuple[Impacts, ...] = (),
    ) -> Result:  # fmt: skip
        """Build the result, with its summary and columns in the order in which `presentation` declares them."""
        geometry = complete_geometry(self.network.geometry)
        unplaced = np.isnan(self.network.geometry.xy[:, 0])
        if geometry.computed:
            self.notices.append(
                "The model has no usable coordinates, so maps show a computed layout."
            )
        elif names := self.node_names(unplaced):
            self.notices.append(
                f"Nodes without coordinates are drawn beside their neighbours: {words.listing(names)}."
            )
        quantities = self.settings | {"at": self.at}
        if isinstance(self.options, PressureOptions):
            quantities["min_pressure"] = _plain(self.min_pressure)
        if isinstance(duration := getattr(self.options, "duration", None), Quantity):
            quantities["duration"] = self.seconds(duration)
        options = self.options.model_dump(exclude={"workers", *quantities}, mode="json")
        return Result(
            analysis=analysis,
            inputs=tuple(self.files),
            options=options | quantities,
            summary=declared_summary(presentation, summary),
            tables=declared_tables(presentation, tables),
            notices=self.notices,
            shown_units=self.units,
            presentation=replace(
                presentation, unsupplied=tuple(self.node_names(self._unsupplied()))
            ),
            geometry=replace(geometry, crs=self.options.crs or ""),
            model_copy=model_copy,
            impacts=impacts,
        )

    def _identity(self) -> dict[str, Any]:
        options = {name: repr(value) for name, value in self.options if name != "workers"}
        return {
            "the analysis": type(self.options).__name__,
            "the model": self.network.file.sha256,
            "the asset data": [file.sha256 for file in self.assets.files],
        } | {f"--{name.replace('_', '-')}": value for name, value in options.items()}

    def _unsupplied(self) -> Bools:
        """The junctions without water: by hydraulics where those were solved, and by paths where those count."""
        snapshot, dry = vars(self).get("snapshot"), np.zeros(len(self.sources), bool)
        if "graph" in vars(self):
            dry |= ~self.network.connected_to(self.sources, self.usable)
        if snapshot:
            dry |= snapshot.cut_off & (self.demand > 0)
        return np.asarray(dry & (self.network.nodes.kind == "junction"))

    def _snapshot_time(self, solver: str | None) -> int:
        network, at = self.network, self.seconds(self.options.at)
        of_day = words.clock((network.start_clock + at) % 86400)
        self.assumptions.append(
            f"The snapshot is {words.clock(at)} into the simulation ({of_day} by the model's clock)"
            + (f", solved by {solver} with {network.headloss} head loss." if solver else ".")
        )
        if at and (network.start_clock or not self.options.at.unit):
            self.notices.append(
                f"The snapshot is {words.clock(at)} hours after the start, at {of_day} by the clock."
            )
        if at > network.duration and not getattr(self.options, "duration", None):
            self.notices.append(
                f"The model's duration is {words.clock(network.duration)}; it was run on to {words.clock(at)}."
            )
        return at

    def _sources(self) -> Bools:
        nodes, tank = self.network.nodes, self.network.nodes.kind == "tank"
        if self.options.source:
            sources, origin = self.select(nodes, self.options.source, "--source"), "as given"
        elif self.assets.sources:
            sources, origin = (
                np.isin(np.arange(len(nodes)), self.assets.sources),
                "from the asset data",
            )
        else:
            sources, origin = (nodes.kind == "reservoir") | (self.demand < 0), "from the model"
            sources |= tank & ~self.network.connected_to(sources, self.usable)
        sources |= tank & self.options.tanks_as_sources
        by_paths = isinstance(self.options, GraphOptions)  # in hydraulics, every tank supplies
        storage = (
            " Other tanks count as storage, not as sources."
            if by_paths and (tank & ~sources).any()
            else ""
        )
        self.assumptions.append(
            f"Sources, {origin}: {words.listing(self.node_names(sources), 30)}.{storage}"
        )
        return sources

    def _min_pressure(self, options: PressureOptions) -> float:
        given, network = options.min_pressure, self.network
        if given is not None:
            pressure, origin = network.units.to_si(given, "pressure"), "as given"
            if not given.unit:
                unit = network.units.label("pressure")
                self.notices.append(
                    f"The minimum pressure was read as {given.value:g} {unit}, the model's unit."
                )
        elif self.assets.min_pressure is not None:
            pressure, origin = self.assets.min_pressure, "from the asset data"
        elif network.required_pressure is not None:
            pressure, origin = network.required_pressure, "the model's required pressure"
        else:
            pressure, origin = PLACEHOLDER_PRESSURE, "a placeholder"
            also = (
                ""
                if self.units.label("pressure") == "m"
                else f" ({self.show(pressure, 'pressure')})"
            )
            self.notices.append(
                f"No minimum pressure was given, so {pressure:g} m{also} stands in. Set it with --min-pressure."
            )
        self.assumptions.append(
            f"The minimum pressure is {self.show(pressure, 'pressure')}, {origin}."
        )
        return pressure

    def _link_failure(self) -> tuple[Floats, Words]:
        data, kinds = self.assets.links, self.network.links.kind
        failure = data.unavailability()
        origin = np.where(np.isnan(data.probability), "rate and repair time", "stated")
        placeholders, parts = [], []
        if own := int(np.sum(~np.isnan(failure))):
            parts.append(f"{words.count(own, 'link')} from the asset data")
        for kind, placeholder in PLACEHOLDERS.items():
            choices = {
                "option": getattr(self.options, f"{kind}_failure"),
                "default": self.assets.default_probability.get(kind),
                "placeholder": placeholder,
            }
            name, value = next(choice for choice in choices.items() if choice[1] is not None)
            lacking = np.isnan(failure) & (kinds == kind)
            failure[lacking], origin[lacking] = value, name
            if lacking.any():
                parts.append(f"{words.count(int(lacking.sum()), kind)} at {words.number(value)}")
                placeholders += parts[-1:] if name == "placeholder" else []
        if placeholders:
            self.notices.append(
                f"Some failure probabilities are placeholders, not data: {words.listing(placeholders)}. "
                "Run `ringmain template` for a workbook to enter your own."
            )
        failing = self.node_names(self.node_failure > 0)
        nodes = (
            f"Nodes that can fail: {words.listing(failing)}."
            if failing
            else "Tanks and sources never fail."
        )
        self.assumptions.append(
            f"The probability of being out of service: {words.listing(parts)}. {nodes}"
        )
        return failure, origin


def _on_the_globe(network: Network, crs: str) -> tuple[str, bool]:
    """Where a reference system puts the network, and whether that is in its area."""
    name, xy = system(crs).name, network.geometry.xy
    if complete_geometry(network.geometry).computed:
        raise InputError(
            f"--crs: {network.file.name} has too few coordinates to be placed. Leave it out."
        )
    to_degrees(np.vstack([xy, network.geometry.vertices]), crs)
    (longitude, latitude), is_likely = middle(xy, crs), is_in_its_area(xy, crs)
    where = f"Coordinates are in {name}, which puts the network at {longitude:.4f} east, {latitude:.4f} north."
    return where + " That is outside the area of this reference system; check --crs." * (
        not is_likely
    ), is_likely


def id_hint(typed: str, ids: Sequence[str], flag: str) -> str:
    """What to do about an ID that an option names and the model lacks."""
    if "," in typed and typed.split(",")[0].strip() in ids:
        return f" Repeat {flag} for each ID."
    return did_you_mean(typed, ids)


def declared_summary(presentation: Presentation, summary: dict[str, Any]) -> dict[str, Any]:
    return {measure.name: _plain(summary[measure.name]) for measure in presentation.summary}


def declared_tables(
    presentation: Presentation, tables: dict[str, dict[str, Any]]
) -> dict[str, pd.DataFrame]:
    return {
        view.name: pd.DataFrame(
            {column.name: tables[view.name][column.name] for column in view.columns}
        )
        for view in presentation.tables
    }


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not np.isfinite(value) else value
