"""What happens when a main fails: who loses water, when, and which closed link would help."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from ringmain.analyses.risk.mains import TOP, Main
from ringmain.analyses.risk.setting import Setting
from ringmain.core import words
from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.runtime.parallel import parallel_map
from ringmain.study.diagnosis.tanks import is_empty
from ringmain.study.events.losses import Loss, Outage
from ringmain.study.events.scoring import AT_ONCE, DELAY, INTERRUPTED, VOLUME, WITHOUT_WATER
from ringmain.study.events.simulation import simulate_start
from ringmain.study.events.timeline import Timeline
from ringmain.study.hydraulics import INTACT
from ringmain.study.year.losses import Year

_MOST_LINKS_TRIED = 6
_WORTH_OPENING = 0.05  # of the loss
_WORTH_TELLING = 0.05  # of the customers who lose water
_MOST_VALVES_NAMED = 6


class Course(NamedTuple):
    """How the customers of a main lose water, over all of its events."""

    at_once: float  # customers, on average
    later: float  # the most who lose it later in any event
    delay: float  # seconds until they do, on average; NaN if none do
    chance_of_later: float  # that a failure reaches half of them


class Rescue(NamedTuple):
    """What a closer look at a main's worst event finds."""

    emptied_tank: int  # the node of the first tank to run dry; -1 for none
    link_to_open: int  # -1 for none
    restored: float  # the share of the loss that opening it saves


class _WorstEvent(NamedTuple):
    outage: Outage  # with one duration
    start: int
    points: Ints  # those that lose most in the outage


def course_of(year: Year, main: Main) -> Course:
    """Sum up the events of a main's riskiest asset."""
    outage, loss = _outage_of(year, main)
    totals = np.nan_to_num(loss.totals)
    how_often = outage.per_year if outage.per_year.any() else np.ones(len(outage.per_year))
    chance = np.outer(~np.isnan(loss.totals[:, 0, 0]), how_often)
    chance /= chance.sum()
    later = totals[..., INTERRUPTED] - totals[..., AT_ONCE]
    at_once = float(np.sum(chance * totals[..., AT_ONCE]))
    if later.max() <= _WORTH_TELLING * at_once:
        return Course(at_once, 0.0, np.nan, 0.0)
    return Course(
        at_once=at_once,
        later=float(later.max()),
        delay=float(np.sum(chance * totals[..., DELAY]) / np.sum(chance * later)),
        chance_of_later=float(chance[later >= later.max() / 2].sum()),
    )


def look_closer(setting: Setting, year: Year, mains: Sequence[Main]) -> list[Rescue]:
    """Simulate the worst event of each of the top mains, also with closed links opened."""
    timeline = setting.timeline
    events = []
    for main in mains[:TOP]:
        outage, loss = _outage_of(year, main)
        shut = setting.isolation.links_closed_by(main.lead)
        events.append(_worst_event(timeline, outage._replace(links=shut), loss))
    work = partial(_rescue, timeline)
    return parallel_map(work, events, workers=timeline.workers, label="Studying the worst mains")


def story(setting: Setting, year: Year, main: Main, course: Course, rescue: Rescue) -> str:
    """Tell in a few sentences what the failure of a main means."""
    failures = float(setting.rates.per_year[main.components].sum())
    repair = words.hours(setting.rates.repair[main.lead].mean)
    sentences = [
        f"It fails {how_often(failures)}, and a repair takes about {repair}.",
        *_who_loses_water(setting, year, main, course, rescue),
        _what_to_close(setting, main),
    ]
    if _closed_links(setting.timeline).any():
        sentences.append(_what_to_open(setting, rescue))
    return " ".join(sentences)


def how_often(per_year: float) -> str:
    """Say a rate as "about once in 12 years" or "about 3 times a year"."""
    if per_year >= 1.5:
        return f"about {words.number(per_year, 2)} times a year"
    if per_year > 1 / 1.5:
        return "about once a year"
    return f"about once in {words.number(1 / per_year, 2)} years"


def customers_in_words(count: float) -> str:
    """Round a number of customers, which may be an estimate or a mean."""
    return words.count(max(round(count), 1), "customer")


def _outage_of(year: Year, main: Main) -> tuple[Outage, Loss]:
    number = year.singles.usual_outage[main.lead]
    return year.singles.outages[number], year.single_losses[number]


def _worst_event(timeline: Timeline, outage: Outage, loss: Loss) -> _WorstEvent:
    """Find the start and the duration that add most to the yearly loss."""
    totals = np.nan_to_num(loss.totals)
    column = WITHOUT_WATER if totals[..., WITHOUT_WATER].any() else VOLUME
    yearly = totals[..., column] * outage.per_year
    start, duration = np.unravel_index(yearly.argmax(), yearly.shape)
    by_point = loss.by_point[:, column]
    return _WorstEvent(
        Outage(outage.links, outage.durations[[duration]], np.ones(1)),
        int(timeline.schedule.starts[start]),
        loss.points[by_point >= by_point.max(initial=0.0) / 10],
    )


def _rescue(timeline: Timeline, event: _WorstEvent) -> Rescue:
    best = Rescue(_first_tank_emptied(timeline, event), -1, 0.0)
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


def _first_tank_emptied(timeline: Timeline, event: _WorstEvent) -> int:
    """Return the first tank that the outage empties while the intact run does not."""
    tanks = timeline.storage.nodes
    if not len(tanks):
        return -1
    end = event.start + int(event.outage.durations[0])
    for states in timeline.run_at(event.start).advance(end, failing=event.outage.links):
        intact_has_water = timeline.storage.usable[timeline.intact.step_at(states.time)] > 0
        emptied = is_empty(timeline.physics, states.head) & intact_has_water
        _, tank = np.nonzero(emptied[states.solved])
        if len(tank):
            return int(tanks[tank[0]])
    return -1


def _closed_links(timeline: Timeline) -> Bools:
    """Mark the links that start closed, and stay so throughout the intact run."""
    stays_closed = timeline.network.links.closed & (timeline.largest_flow == 0)
    return np.asarray(timeline.physics.always_closed | stays_closed)


def _closed_links_near(timeline: Timeline, event: _WorstEvent) -> Ints:
    """List the closed links that touch the part which suffers: ties to other parts first."""
    links = timeline.network.links
    is_closed = _closed_links(timeline)
    is_open = ~is_closed
    is_open[event.outage.links] = False
    is_closed[event.outage.links] = False
    if not (is_closed.any() and len(event.points)):
        return INTACT

    size = len(timeline.network.nodes)
    graph = coo_array(
        (np.ones(is_open.sum()), (links.start[is_open], links.end[is_open])), (size, size)
    )
    sufferers = timeline.standards.nodes[event.points]
    steps = dijkstra(graph.tocsr(), False, sufferers, unweighted=True, min_only=True)
    closed = np.flatnonzero(is_closed)
    near, far = np.sort([steps[links.start[closed]], steps[links.end[closed]]], axis=0)
    in_order = np.lexsort((near, np.isfinite(far)))
    touching = in_order[np.isfinite(near[in_order])]
    return np.asarray(closed[touching[:_MOST_LINKS_TRIED]])


def _who_loses_water(
    setting: Setting, year: Year, main: Main, course: Course, rescue: Rescue
) -> list[str]:
    if not (course.at_once or course.later):
        volume = setting.inputs.show(year.per_failure[main.lead, VOLUME], "volume")
        return [f"No customer is left without water, but low pressure costs {volume} each time."]

    sentences = []
    if course.at_once:
        verb = "loses" if round(course.at_once) <= 1 else "lose"
        sentences.append(f"About {customers_in_words(course.at_once)} {verb} water at once.")
    if not course.later:
        return [*sentences, "No storage covers them."]

    who = f"up to {customers_in_words(course.later)}"
    if course.at_once:
        who = f"up to {max(round(course.later), 1):,} more"
    delay = words.hours(course.delay)
    share = f"in {words.percent(course.chance_of_later)} of failures"
    if course.chance_of_later > 0.995:
        share = "in every failure"
    if rescue.emptied_tank >= 0:
        tank = setting.inputs.network.nodes.ids[rescue.emptied_tank]
        sentences.append(
            f"Storage (tank {tank}) carries {who} for about {delay}; it runs out {share}."
        )
    else:
        sentences.append(f"After about {delay}, pressure fails for {who}, {share}.")
    return sentences


def _what_to_close(setting: Setting, main: Main) -> str:
    isolation = setting.isolation
    network = setting.inputs.network
    if not isolation.segments_of(main.lead):
        return "Nothing else needs shutting."
    valves = isolation.valves_to_close(main.lead)
    if not valves:
        return "No valve isolates it, so its whole part of the network is shut."
    noun = "valve" if len(valves) == 1 else "valves"
    if isolation.rule == "assumed":
        noun = f"the assumed {noun} on"
    closing = f"close {noun} {words.listing(valves, _MOST_VALVES_NAMED)}."
    if len({isolation.segments_of(link) for link in main.components.tolist()}) > 1:
        return f"For its riskiest pipe, {network.ids[main.lead]}, {closing}"
    return closing[0].upper() + closing[1:]


def _what_to_open(setting: Setting, rescue: Rescue) -> str:
    if rescue.link_to_open < 0:
        return "No closed link nearby would help."
    (link,) = setting.inputs.network.names(np.array([rescue.link_to_open]))
    return f"Opening {link} at once would save {words.percent(rescue.restored)} of the loss."
