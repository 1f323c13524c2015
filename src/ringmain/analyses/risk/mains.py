"""Joins pipes in series that have the same consequence into mains.

A main grows from its riskiest pipe, at both ends, for as long as the next pipe costs the same
customers about as much. Any other asset is a main by itself.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ringmain.analyses.risk.setting import Setting
from ringmain.core.arrays import Floats, Ints
from ringmain.study.closures import links_at
from ringmain.study.events.scoring import VOLUME, WITHOUT_WATER
from ringmain.study.year.losses import Year

TOP = 10
"""How many mains the report describes."""

_LEAST_LIKENESS = 0.85


class Main(NamedTuple):
    """Assets in series, or one asset."""

    name: str
    components: Ints  # in their order along it
    lead: int  # the component with most risk
    ends: tuple[int, ...]  # two nodes; none for a tank or source


def find_mains(setting: Setting, year: Year) -> list[Main]:
    """List the mains that cost anything: by minutes without water, and then by volume."""
    losses = np.nan_to_num(year.per_year[:, [WITHOUT_WATER, VOLUME]])
    harmful = np.flatnonzero(losses.any(axis=1))
    worst_first = harmful[np.lexsort((-losses[harmful, 1], -losses[harmful, 0]))]
    builder = _MainBuilder(setting, year)
    mains = [builder.grow(asset) for asset in worst_first.tolist() if not builder.is_taken[asset]]

    totals = np.reshape([losses[main.components].sum(axis=0) for main in mains], (-1, 2))
    ids = setting.inputs.network.ids
    uses = Counter(main.name for main in mains)
    return [
        main._replace(name=f"{main.name} ({ids[main.lead]})") if uses[main.name] > 1 else main
        for main in (mains[index] for index in np.lexsort((-totals[:, 1], -totals[:, 0])))
    ]


def main_numbers(mains: Sequence[Main], components: int) -> Ints:
    """Return the main of each component. The harmless ones get a number after the last."""
    main_of = np.full(components, len(mains))
    for index, main in enumerate(mains):
        main_of[main.components] = index
    return main_of


def worst_mains_of(setting: Setting, year: Year, mains: Sequence[Main], nodes: Ints) -> list[str]:
    """Name for each of some nodes the main that leaves it longest without water; "" if none."""
    all_points = setting.timeline.standards.nodes
    place_of_point = np.full(len(all_points), -1)
    place_of_point[np.searchsorted(all_points, nodes)] = np.arange(len(nodes))
    outages = year.singles.outages
    per_second_out = np.zeros((len(outages), len(nodes)))
    for row, outage, loss in zip(per_second_out, outages, year.single_losses, strict=True):
        places = place_of_point[loss.points]
        row[places[places >= 0]] = loss.by_point[places >= 0, WITHOUT_WATER]
        row /= outage.seconds_per_year or 1.0

    courses = year.singles.courses
    per_year = setting.rates.per_year
    downtime = per_year[courses.component] * courses.chance * courses.durations(outages)
    main_of = main_numbers(mains, len(per_year))[courses.component]
    by_outage = csr_array((downtime, (main_of, courses.outage)), (len(mains) + 1, len(outages)))
    by_main = np.asarray(by_outage @ per_second_out)[:-1]
    return [mains[column.argmax()].name if column.any() else "" for column in by_main.T]


class _MainBuilder:
    def __init__(self, setting: Setting, year: Year) -> None:
        network = setting.inputs.network
        self.is_taken = np.zeros(len(network.ids), bool)
        self._network = network
        self._year = year
        self._customers = setting.timeline.weights.customers
        self._mean_flow = setting.timeline.intact.mean(setting.timeline.intact.flow)
        self._mean_repair = setting.rates.mean_repair
        self._links_at = links_at(network)
        self._is_valve = setting.isolation.is_isolation_valve
        self._is_pipe = network.links.kind == "pipe"

    def grow(self, lead: int) -> Main:
        """Return the main of an asset, and take its members."""
        network = self._network
        self.is_taken[lead] = True
        if lead >= len(network.links):
            return Main(self._own_name(lead), np.array([lead]), lead, ())
        start, end = int(network.links.start[lead]), int(network.links.end[lead])
        if not self._is_pipe[lead]:
            return Main(self._own_name(lead), np.array([lead]), lead, (start, end))

        if self._mean_flow[lead] < 0:
            start, end = end, start
        upstream, start = self._follow(lead, start)
        downstream, end = self._follow(lead, end)
        name = f"{network.nodes.ids[start]} to {network.nodes.ids[end]}"
        if start == end:
            name += f" ({network.links.ids[lead]})"
        return Main(name, np.array([*reversed(upstream), lead, *downstream]), lead, (start, end))

    def _own_name(self, component: int) -> str:
        return f"{self._network.kinds[component].title()} {self._network.ids[component]}"

    def _follow(self, lead: int, node: int) -> tuple[list[int], int]:
        """Take links from a node on, and return them and the node at which they end.

        An isolation valve costs what both of its sides cost, so it is passed through, and joins
        the main if a pipe beyond it does.
        """
        members: list[int] = []
        while self._network.nodes.kind[node] == "junction":
            ways = [[link] for link in self._free_links(node) if self._is_pipe[link]]
            for valve in filter(self._is_valve.__getitem__, self._free_links(node)):
                beyond = self._free_links(self._far_end(valve, node))
                ways += [[valve, link] for link in beyond if self._is_pipe[link]]
            likeness = [self._likeness(lead, way[-1]) for way in ways]
            if max(likeness, default=0.0) < _LEAST_LIKENESS:
                break
            for link in ways[int(np.argmax(likeness))]:
                self.is_taken[link] = True
                members.append(link)
                node = self._far_end(link, node)
        return members, node

    def _free_links(self, node: int) -> list[int]:
        return [link for link in self._links_at[node].tolist() if not self.is_taken[link]]

    def _far_end(self, link: int, node: int) -> int:
        links = self._network.links
        return int(links.start[link] + links.end[link] - node)

    def _likeness(self, lead: int, other: int) -> float:
        """Return the loss that two failures have in common, as a share of the larger."""
        column = WITHOUT_WATER if self._year.per_year[lead, WITHOUT_WATER] > 0 else VOLUME
        points, losses = self._loss_of_one_failure(lead, column)
        other_points, other_losses = self._loss_of_one_failure(other, column)
        larger = max(losses.sum(), other_losses.sum())
        _, here, there = np.intersect1d(points, other_points, True, return_indices=True)
        return (
            float(np.minimum(losses[here], other_losses[there]).sum() / larger) if larger else 0.0
        )

    def _loss_of_one_failure(self, link: int, column: int) -> tuple[Ints, Floats]:
        """Return the points of a link's outage, and about what each loses in one repair."""
        outage = self._year.singles.usual_outage[link]
        loss = self._year.single_losses[outage]
        downtime = self._year.singles.outages[outage].seconds_per_year
        amounts = loss.by_point[:, column] * self._mean_repair[link] / (downtime or 1.0)
        if column == WITHOUT_WATER:
            amounts = amounts * self._customers[loss.points]
        return loss.points, amounts
