"""A closer look at the worst event of a main: which tanks it empties, and what would help."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from ringmain.analyses.risk.mains import TOP, Main
from ringmain.analyses.risk.setting import Setting
from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.runtime.parallel import parallel_map
from ringmain.study.diagnosis.tanks import is_empty
from ringmain.study.events.losses import Outage
from ringmain.study.events.scoring import VOLUME, WITHOUT_WATER
from ringmain.study.events.simulation import simulate_start
from ringmain.study.events.timeline import Timeline
from ringmain.study.hydraulics import INTACT
from ringmain.study.year.losses import Year

NO_LINK = -1

_MOST_LINKS_TRIED = 6
_WORTH_OPENING = 0.05  # of the loss


class Rescue(NamedTuple):
    """What the closer look finds."""

    emptied_tanks: Ints  # their nodes, the first to run dry first
    link_to_open: int
    restored: float  # the share of the loss that opening it saves


class _WorstEvent(NamedTuple):
    outage: Outage  # with one duration
    start: int
    points: Ints  # those that lose most in the outage


def look_closer(setting: Setting, year: Year, mains: Sequence[Main]) -> list[Rescue]:
    """Simulate the worst event of each of the top mains, also with closed links opened."""
    timeline = setting.timeline
    events = [_worst_event(setting, year, main.lead) for main in mains[:TOP]]
    work = partial(_rescue, timeline)
    return parallel_map(work, events, workers=timeline.workers, label="Studying the worst mains")


def closed_links(timeline: Timeline) -> Bools:
    """Mark the links that start closed, and stay so throughout the intact run."""
    stays_closed = timeline.network.links.closed & (timeline.largest_flow == 0)
    return np.asarray(timeline.physics.always_closed | stays_closed)


def _worst_event(setting: Setting, year: Year, component: int) -> _WorstEvent:
    """Find the event that adds most to the yearly loss of an asset."""
    events = year.events_of(component)
    column = WITHOUT_WATER if events.totals[:, WITHOUT_WATER].any() else VOLUME
    worst = np.argmax(events.chance * events.totals[:, column])
    number = events.outage[worst]
    links = year.singles.outages[number].links
    if number == year.singles.usual_outage[component]:
        links = setting.isolation.links_closed_by(component)  # and not their stand-ins
    loss = year.single_losses[number]
    by_point = loss.by_point[:, column]
    return _WorstEvent(
        Outage(links, events.duration[[worst]], np.ones(1)),
        int(setting.timeline.schedule.starts[events.start[worst]]),
        loss.points[by_point >= by_point.max(initial=0.0) / 10],
    )


def _rescue(timeline: Timeline, event: _WorstEvent) -> Rescue:
    best = Rescue(_tanks_emptied(timeline, event), NO_LINK, 0.0)
    candidates = _closed_links_near(timeline, event)
    if not len(candidates):
        return best

    def loss_with(opened: Ints) -> Floats:
        events = simulate_start(timeline, event.outage, event.start, in_full=False, opened=opened)
        if events is None:
            return np.full(2, np.nan)
        return timeline.weights.totals(events[0].tally)[[WITHOUT_WATER, VOLUME]]

    as_it_is = loss_with(INTACT)
    measure = 0 if as_it_is[0] > 0 else 1
    if not as_it_is[measure] > 0:
        return best
    for link in candidates.tolist():
        restored = 1 - loss_with(np.array([link]))[measure] / as_it_is[measure]
        if restored > max(best.restored, _WORTH_OPENING):
            best = best._replace(link_to_open=link, restored=float(restored))
    return best


def _tanks_emptied(timeline: Timeline, event: _WorstEvent) -> Ints:
    """List the tanks that the outage empties while the intact run does not."""
    storage = timeline.storage
    if not len(storage.nodes):
        return storage.nodes
    in_order: dict[int, None] = {}
    end = event.start + int(event.outage.durations[0])
    for states in timeline.run_at(event.start).advance(end, failing=event.outage.links):
        intact_has_water = storage.usable[timeline.intact.step_at(states.time)] > 0
        emptied = is_empty(timeline.physics, states.head) & intact_has_water
        _, tanks = np.nonzero(emptied[states.solved])
        in_order |= dict.fromkeys(tanks.tolist())
    return storage.nodes[list(in_order)]


def _closed_links_near(timeline: Timeline, event: _WorstEvent) -> Ints:
    """List the closed links that touch the part which suffers: ties to other parts first."""
    links = timeline.network.links
    is_closed = closed_links(timeline)
    is_open = ~is_closed
    is_open[event.outage.links] = False
    is_closed[event.outage.links] = False
    if not (is_closed.any() and len(event.points)):
        return INTACT

    size = len(timeline.network.nodes)
    ends = links.start[is_open], links.end[is_open]
    graph = coo_array((np.ones(is_open.sum()), ends), (size, size)).tocsr()
    sufferers = timeline.standards.nodes[event.points]
    steps = dijkstra(graph, directed=False, indices=sufferers, unweighted=True, min_only=True)
    closed = np.flatnonzero(is_closed)
    near, far = np.sort([steps[links.start[closed]], steps[links.end[closed]]], axis=0)
    in_order = np.lexsort((near, np.isfinite(far)))
    touching = in_order[np.isfinite(near[in_order])]
    return np.asarray(closed[touching[:_MOST_LINKS_TRIED]])
