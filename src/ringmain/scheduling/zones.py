"""The functionality as the weight of the zones that repairs connect to a root.

Zones are the vertices of a graph, and each job opens some of its edges. Several measures have this
form:

- Connected demand has a zone for each part of the network that the damage leaves.
- In a sum over pipes, each pipe connects a zone of its own.
- In a sum over cut sets, any member of a set connects the zone of that set.

Connections are followed in a disjoint-set forest (union-find) of two arrays. `parent` leads from
each zone to the representative of its connected group, which is the group's lowest zone. So the
root always represents its own. `group_weight` holds each group's weight at its representative.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.kernels import kernel, step
from ringmain.scheduling.job_sets import Flags, as_flags

ROOT = 0


class Zones(NamedTuple):
    """A graph of zones, as a `Functionality`. Zone 0 is the root. `make_zones` builds one."""

    weight: Floats  # by zone
    ends: Ints  # by edge: the two zones that it connects
    first_edge: Ints  # job j opens the edges from `first_edge[j]` up to `first_edge[j + 1]`

    @property
    def job_count(self) -> int:
        """The number of jobs, with those that open no edge."""
        return len(self.first_edge) - 1

    @property
    def job_of_edge(self) -> Ints:
        """The job that opens each edge."""
        return np.repeat(np.arange(self.job_count), np.diff(self.first_edge))

    def of(self, sets: list[int]) -> Floats:
        """Return the weight that is connected to the root with each set of jobs done."""
        return _levels_of_sets(self, as_flags(sets, self.job_count))

    def along(self, sequence: Ints, counts: Ints) -> Floats:
        """Return the same with the jobs `sequence[:count]` done, for each count."""
        return _levels_along(self, sequence)[counts]


def make_zones(weight: Floats, ends: Ints, job: Ints, jobs: int) -> Zones:
    """Build the graph from the weight of each zone, and the two ends and the job of each edge.

    `jobs` is the number of jobs. An edge from a zone to itself is left out.
    """
    edges = np.flatnonzero(ends[:, 0] != ends[:, 1])
    edges = edges[np.argsort(job[edges], kind="stable")]
    first_edge = np.searchsorted(job[edges], np.arange(jobs + 1))
    return Zones(
        weight=weight.astype(np.float64),
        ends=np.ascontiguousarray(ends[edges], np.int64),
        first_edge=first_edge.astype(np.int64),
    )


@kernel
def _levels_along(zones: Zones, sequence: Ints) -> Floats:
    """Return the root's connected weight at first, and after each job of the sequence.

    The cost is close to linear in the zones and edges.
    """
    parent = np.empty(len(zones.weight), np.int64)
    group_weight = zones.weight.copy()
    disconnect_all(zones, parent, group_weight)

    levels = np.empty(len(sequence) + 1)
    levels[0] = group_weight[ROOT]
    for done in range(len(sequence)):
        gain = open_edges(zones, sequence[done], parent, group_weight)
        levels[done + 1] = levels[done] + gain
    return levels


@kernel
def _levels_of_sets(zones: Zones, is_done: Flags) -> Floats:
    """Return the root's connected weight for each row of flags.

    The cost of a row is close to linear in the zones, jobs and edges.
    """
    parent = np.empty(len(zones.weight), np.int64)
    group_weight = zones.weight.copy()
    levels = np.empty(len(is_done))
    for row in range(len(is_done)):
        disconnect_all(zones, parent, group_weight)
        for job in range(is_done.shape[1]):
            if is_done[row, job]:
                open_edges(zones, job, parent, group_weight)
        levels[row] = group_weight[ROOT]
    return levels


@step
def disconnect_all(zones: Zones, parent: Ints, group_weight: Floats) -> None:
    """Reset the forest to the state before any repair, in which each zone is a group by itself."""
    for zone in range(len(parent)):
        parent[zone] = zone
        group_weight[zone] = zones.weight[zone]


@step
def open_edges(zones: Zones, job: int, parent: Ints, group_weight: Floats) -> float:
    """Unite the groups that the job's edges connect, and return the weight that the root gains."""
    gain = 0.0
    for edge in range(zones.first_edge[job], zones.first_edge[job + 1]):
        one = _representative(parent, zones.ends[edge, 0])
        other = _representative(parent, zones.ends[edge, 1])
        if one == other:
            continue
        kept = min(one, other)
        absorbed = max(one, other)
        parent[absorbed] = kept
        group_weight[kept] += group_weight[absorbed]
        gain += group_weight[absorbed] if kept == ROOT else 0.0
    return gain


@step
def _representative(parent: Ints, zone: int) -> int:
    """Return the representative of a zone's group, and halve the path to it on the way."""
    while parent[zone] != zone:
        parent[zone] = parent[parent[zone]]
        zone = parent[zone]
    return zone
