"""Simulates events in time steps, through the repair and on while storage recovers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.core.units import HOUR
from ringmain.hydraulics.run import Run
from ringmain.study.events.losses import (
    SIMULATED_IN_FULL,
    SIMULATED_UNTIL_SAFE,
    Loss,
    Outage,
    losing_points,
)
from ringmain.study.events.scoring import TALLY_COLUMNS, score_steps, settle
from ringmain.study.events.timeline import Timeline
from ringmain.study.hydraulics import INTACT

_BETWEEN_LOOKS = int(3 * HOUR)  # at the tanks, after the repair


class Event(NamedTuple):
    """One simulated event."""

    tally: Floats
    deficits: Floats  # by tank, when it was stopped before storage had recovered; else zero
    seconds_left: int  # of the recovery, at that time


class _UnsolvedError(Exception):
    """A time step of an event has no solution."""


def simulate(timeline: Timeline, outages: Sequence[Outage], *, in_full: bool) -> list[Loss]:
    """Simulate every event of some outages: in full, or only until storage is safe."""
    return [_simulate_outage(timeline, outage, in_full) for outage in outages]


def simulate_start(
    timeline: Timeline, outage: Outage, start: int, *, in_full: bool, opened: Ints = INTACT
) -> list[Event] | None:
    """Simulate the events of one start, or return None if one of them cannot be solved.

    They share one run for as long as the links are closed. The `opened` links are opened with the
    failure, and stay so.
    """
    run = timeline.run_at(start)
    if len(opened):
        run.open(opened)
    tally = np.zeros((len(timeline.standards.nodes), TALLY_COLUMNS))
    events = []
    try:
        for duration in outage.durations.tolist():
            _advance(timeline, run, start, start + duration, tally, failing=outage.links)
            is_last = duration == outage.durations[-1]
            mended = run if is_last else run.branch()
            mended.mend(outage.links)
            event = _recover(timeline, mended, start, tally.copy(), in_full)
            settle(event.tally)
            events.append(event)
    except _UnsolvedError:
        return None
    return events


def _simulate_outage(timeline: Timeline, outage: Outage, in_full: bool) -> Loss:
    starts = timeline.schedule.starts
    points = np.arange(len(timeline.standards.nodes))
    totals = np.full((len(starts), len(outage.durations), TALLY_COLUMNS), np.nan)
    by_point = np.zeros((len(points), TALLY_COLUMNS))
    doubt = np.zeros(3)
    drift = 0.0
    solved_starts = 0
    is_whole = True
    for row, start in enumerate(starts.tolist()):
        events = simulate_start(timeline, outage, start, in_full=in_full)
        if events is None:
            continue
        solved_starts += 1
        for column, event in enumerate(events):
            per_year = outage.per_year[column]
            totals[row, column] = timeline.weights.totals(event.tally)
            by_point += per_year * event.tally
            if event.seconds_left:
                is_whole = False
                doubt += per_year * timeline.storage.doubt(event.deficits, event.seconds_left / 2)
                drift = max(drift, timeline.storage.drift(event.deficits))

    share = 1 / max(solved_starts, 1)
    method = SIMULATED_IN_FULL if is_whole else SIMULATED_UNTIL_SAFE
    return Loss(method, totals, *losing_points(points, share * by_point), share * doubt, drift)


def _recover(timeline: Timeline, run: Run, start: int, tally: Floats, in_full: bool) -> Event:
    """Follow a mended network until storage has recovered, or is safe, or time is up."""
    storage = timeline.storage
    end = run.now + timeline.schedule.recovery
    # An empty tank passes nothing on for a whole time step. So that step is cut to a second.
    empty_before = len(storage.nodes) + 1
    while run.now < end and 0 < storage.emptied(run.volumes, run.now) < empty_before:
        empty_before = storage.emptied(run.volumes, run.now)
        _advance(timeline, run, start, run.now + 1, tally)

    for look in _times_to_look(timeline, run.now, end):
        _advance(timeline, run, start, look, tally)
        deficits = storage.deficits(run.volumes, look)
        if storage.has_recovered(deficits):
            break
        if not in_full and storage.is_safe(deficits):
            return Event(tally, deficits, end - look)
    return Event(tally, np.zeros(len(storage.nodes)), 0)


def _times_to_look(timeline: Timeline, repaired: int, end: int) -> Iterator[int]:
    """Yield the time of the repair, some changes of pattern after it, and the end.

    A run has a time step at each of those in any case, so that looking does not change it.
    """
    demands = timeline.network.demands
    look = repaired
    while look < end:
        yield look
        look += _BETWEEN_LOOKS
        look += -(look + demands.pattern_start) % demands.pattern_step
    yield end


def _advance(
    timeline: Timeline, run: Run, start: int, end: int, tally: Floats, failing: Ints = INTACT
) -> None:
    for states in run.advance(end, failing=failing):
        if not states.solved[-1]:
            raise _UnsolvedError
        times = np.append(states.time, run.now)
        score_steps(
            timeline.standards, timeline.service, start, times, states.head, states.outflow, tally
        )
