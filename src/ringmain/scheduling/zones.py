"""Functionality as the weight of the zones that repairs join to a root, and a search for the best order by it.

Connected demand has this form, with a zone for each part that the damage leaves. So has a sum over pipes, in which each
joins a zone of its own, and a sum over cut sets, in which any member joins the zone of its set.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.kernels import kernel, step
from ringmain.runtime.progress import reporter
from ringmain.scheduling.crews import Schedule, Work, assign

_SLICES, _LONGEST_RUN = 20, 5


class Zones(NamedTuple):
    """A `Functionality`. Zone 0 is the root. Job j opens the edges from `first[j]` up to `first[j + 1]`."""

    weight: Floats
    ends: Ints
    first: Ints

    @property
    def job(self) -> Ints:
        return np.repeat(np.arange(len(self.first) - 1), np.diff(self.first))

    def of(self, sets: list[int]) -> Floats:
        return _of_sets(self, members(sets, len(self.first) - 1))

    def along(self, sequence: Ints, counts: Ints) -> Floats:
        return _along(self, sequence)[counts]


def make_zones(weight: Floats, ends: Ints, job: Ints, jobs: int) -> Zones:
    useful = np.flatnonzero(ends[:, 0] != ends[:, 1])
    useful = useful[np.argsort(job[useful], kind="stable")]
    first = np.searchsorted(job[useful], np.arange(jobs + 1))
    return Zones(
        weight.astype(np.float64),
        np.ascontiguousarray(ends[useful], np.int64),
        first.astype(np.int64),
    )


def members(sets: list[int], jobs: int) -> np.typing.NDArray[np.uint8]:
    """A row of flags for each set."""
    size = jobs // 8 + 1
    packed = np.frombuffer(
        b"".join(bits.to_bytes(size, "little") for bits in sets), np.uint8
    ).reshape(-1, size)
    return np.unpackbits(packed, axis=1, count=jobs, bitorder="little")


def improve(zones: Zones, work: Work, order: Ints, steps: int, seed: int) -> Ints:
    """Move a run of jobs elsewhere, or swap two, and keep what loses less. A run keeps jobs that pay only together."""
    order, random = order.copy(), np.random.default_rng(seed)
    moves = min(
        steps // (len(order) * work.crews + len(zones.ends) + len(zones.weight)),
        30 * len(order) ** 2,
    )
    with reporter().task("Improving the order") as advance:
        for done in range(_SLICES):
            _improve(
                zones, work, order, random.random((moves // _SLICES + 1, 3)), Schedule.empty(work)
            )
            advance((done + 1) / _SLICES)
    return order


@kernel
def _improve(zones: Zones, work: Work, order: Ints, luck: Floats, schedule: Schedule) -> None:
    above, held, tried, size = (
        np.empty(len(zones.weight), np.int64),
        zones.weight.copy(),
        order.copy(),
        len(order),
    )
    least = _loss(zones, work, order, schedule, above, held)
    for move in range(len(luck)):
        run = min(int(luck[move, 0] ** 2 * (_LONGEST_RUN + 1)), size - 1)
        places = size - max(run, 1) + 1
        here, there = (
            int(luck[move, 1] ** 2 * places),
            int(luck[move, 2] ** 2 * places),
        )  # early jobs matter most
        for k in range(size):
            rest = k if k < there else k - run
            tried[k] = (
                order[here + k - there]
                if 0 <= k - there < run
                else order[rest if rest < here else rest + run]
            )
        if run == 0:
            tried[here], tried[there] = tried[there], tried[here]
        loss = _loss(zones, work, tried, schedule, above, held)
        if loss < least - 1e-12 * abs(least):
            least = loss
            for k in range(size):
                order[k] = tried[k]


@step
def _loss(
    zones: Zones, work: Work, order: Ints, schedule: Schedule, above: Ints, held: Floats
) -> float:
    assign(work, order, schedule)
    _part(zones, above, held)
    loss = 0.0
    for job in schedule.sequence:
        loss += _open(zones, job, above, held) * schedule.finish[job]
    return loss


@kernel
def _along(zones: Zones, sequence: Ints) -> Floats:
    above, held, levels = (
        np.empty(len(zones.weight), np.int64),
        zones.weight.copy(),
        np.empty(len(sequence) + 1),
    )
    _part(zones, above, held)
    levels[0] = held[0]
    for k in range(len(sequence)):
        levels[k + 1] = levels[k] + _open(zones, sequence[k], above, held)
    return levels


@kernel
def _of_sets(zones: Zones, done: np.typing.NDArray[np.uint8]) -> Floats:
    above, held, levels = (
        np.empty(len(zones.weight), np.int64),
        zones.weight.copy(),
        np.empty(len(done)),
    )
    for row in range(len(done)):
        _part(zones, above, held)
        for job in range(done.shape[1]):
            if done[row, job]:
                _open(zones, job, above, held)
        levels[row] = held[0]
    return levels


@step
def _part(zones: Zones, above: Ints, held: Floats) -> None:
    for zone in range(len(above)):
        above[zone], held[zone] = zone, zones.weight[zone]


@step
def _open(zones: Zones, job: int, above: Ints, held: Floats) -> float:
    """Unite what the job's edges join, and return the weight that the root gains."""
    gain = 0.0
    for edge in range(zones.first[job], zones.first[job + 1]):
        one, other = _top(above, zones.ends[edge, 0]), _top(above, zones.ends[edge, 1])
        if one != other:
            one, other = min(one, other), max(one, other)
            above[other] = one
            held[one] += held[other]
            gain += held[other] if one == 0 else 0.0
    return gain


@step
def _top(above: Ints, zone: int) -> int:
    while above[zone] != zone:
        above[zone] = above[above[zone]]
        zone = above[zone]
    return zone
