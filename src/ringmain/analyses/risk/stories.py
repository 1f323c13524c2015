"""What happens when a main fails, in a few sentences."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.analyses.risk import phrases
from ringmain.analyses.risk.mains import Main
from ringmain.analyses.risk.setting import Setting
from ringmain.analyses.risk.worst_events import NO_LINK, Rescue, closed_links
from ringmain.core import words
from ringmain.study.events.scoring import AT_ONCE, DELAY, INTERRUPTED, VOLUME, WITHOUT_WATER
from ringmain.study.year.losses import Year

_WORTH_TELLING = 0.05  # of the customers who lose water at once
_WHOLE_REPAIR = 0.9
_MOST_VALVES_NAMED = 8


class Course(NamedTuple):
    """How the customers of a main lose water, over all events of its riskiest asset."""

    at_once: float  # customers, on average
    most: float  # in any one event
    time_without_water: float  # seconds, on average over those who lose it
    delay: float  # seconds for which the others keep it, on average; NaN if none lose it later
    chance_of_later: float  # that a failure reaches half as many of those as the worst does


def course_of(year: Year, main: Main) -> Course:
    """Sum up the events of a main's riskiest asset."""
    events = year.events_of(main.lead)
    mean = events.chance @ events.totals
    if not mean[INTERRUPTED]:
        return Course(0.0, 0.0, 0.0, np.nan, 0.0)
    course = Course(
        at_once=float(mean[AT_ONCE]),
        most=float(events.totals[:, INTERRUPTED].max()),
        time_without_water=float(mean[WITHOUT_WATER] / mean[INTERRUPTED]),
        delay=np.nan,
        chance_of_later=0.0,
    )
    later = events.totals[:, INTERRUPTED] - events.totals[:, AT_ONCE]
    if later.max() <= _WORTH_TELLING * course.at_once:
        return course
    return course._replace(
        delay=float(mean[DELAY] / (events.chance @ later)),
        chance_of_later=float(events.chance[later >= later.max() / 2].sum()),
    )


def story(setting: Setting, year: Year, main: Main, course: Course, rescue: Rescue) -> str:
    """Tell what the failure of a main means."""
    failures = float(setting.rates.per_year[main.components].sum())
    repair = words.hours(setting.rates.repair[main.lead].mean)
    sentences = [
        f"{_subject(setting, main)} fails {phrases.how_often(failures)}, and a repair takes about "
        f"{repair}.",
        *_who_loses_water(setting, year, main, course, rescue),
        _what_to_close(setting, main),
    ]
    if closed_links(setting.timeline).any():
        sentences.append(_what_to_open(setting, rescue))
    return " ".join(sentences)


def _subject(setting: Setting, main: Main) -> str:
    network = setting.inputs.network
    if network.kinds[main.lead] != "pipe":
        return "It"
    pipes = main.components[network.links.kind[main.components] == "pipe"]
    size = setting.inputs.show(round(network.links.diameter[main.lead], 4), "diameter")
    names = [network.ids[pipe] for pipe in pipes.tolist()]
    if len(names) == 1:
        return f"Pipe {names[0]} ({size})"
    if len(names) <= 3:
        return f"The main of pipes {words.listing(names)} ({size})"
    return f"The main of {len(names)} pipes, from {names[0]} to {names[-1]} ({size}),"


def _who_loses_water(
    setting: Setting, year: Year, main: Main, course: Course, rescue: Rescue
) -> list[str]:
    if not course.most:
        lost = year.per_failure[main.lead, VOLUME]
        volume = phrases.quantity(lost, "volume", setting.inputs.shown_units)
        return [f"No customer is counted without water, but about {volume} are not delivered."]

    at_once = f"About {phrases.customers(course.at_once)} "
    at_once += "loses water at once" if round(course.at_once) <= 1 else "lose water at once"
    for_how_long = f"for about {words.hours(course.time_without_water)}"
    if np.isnan(course.delay):
        repair = setting.rates.repair[main.lead].mean
        if course.time_without_water >= _WHOLE_REPAIR * repair:
            return [f"{at_once}, and no storage covers them."]
        return [f"{at_once}, {for_how_long}."]

    sentences = [f"{at_once}."] if course.at_once else []
    delay = words.hours(course.delay)
    when = f"in {phrases.share(course.chance_of_later)} of failures"
    if course.chance_of_later > 0.995:
        when = "in every failure"
    outcome = f"leaving up to {phrases.customers(course.most)} without water {for_how_long}"
    tanks = [setting.inputs.network.nodes.ids[node] for node in rescue.emptied_tanks.tolist()]
    if not tanks:
        return [*sentences, f"Pressure fails after about {delay} {when}, {outcome}."]
    noun = "tank" if len(tanks) == 1 else "tanks"
    storage = f"Storage ({noun} {words.listing(tanks, 3)})"
    return [*sentences, f"{storage} runs out after about {delay} {when}, {outcome}."]


def _what_to_close(setting: Setting, main: Main) -> str:
    isolation = setting.isolation
    network = setting.inputs.network
    if not isolation.segments_of(main.lead):
        return "Nothing else needs shutting."
    valves = isolation.boundary_of(main.lead)
    if not valves:
        return "No valve isolates it, so its whole part of the network is shut."

    names = [isolation.valves.names[valve] for valve in valves]
    which = "valve" if len(valves) == 1 else "valves"
    if isolation.rule == "assumed":
        names = list(dict.fromkeys(network.ids[link] for link in isolation.valves.link[valves]))
        which = f"the assumed {which} on " + ("link" if len(names) == 1 else "links")
    closing = f"{which} {words.listing(names, _MOST_VALVES_NAMED)}."
    if len({isolation.segments_of(link) for link in main.components.tolist()}) > 1:
        return f"For its riskiest pipe, {network.ids[main.lead]}, close {closing}"
    return f"Close {closing}"


def _what_to_open(setting: Setting, rescue: Rescue) -> str:
    if rescue.link_to_open == NO_LINK:
        return "No closed link nearby would help."
    (link,) = setting.inputs.network.names(np.array([rescue.link_to_open]))
    verb = "Starting" if link.startswith("pump") else "Opening"
    return f"{verb} {link} at once would save {phrases.share(rescue.restored)} of the loss."
