"""The outages of assets that fail alone. Assets that close the same links share one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.study.events.losses import Loss, Outage
from ringmain.study.events.timeline import Timeline
from ringmain.study.isolation import Isolation
from ringmain.study.year.rates import Rates
from ringmain.study.year.series import stand_ins
from ringmain.study.year.stuck_valves import shut_offs

_Links = tuple[int, ...]


class Courses(NamedTuple):
    """The ways in which failures can go, in the order of the assets: an outage and a duration."""

    component: Ints
    outage: Ints
    column: Ints  # of the outage's durations
    chance: Floats  # given that the asset fails

    def durations(self, outages: Sequence[Outage]) -> Ints:
        """Return the seconds for which each lasts."""
        first_row = np.cumsum([0, *(len(outage.durations) for outage in outages)])
        every_duration = np.concatenate([outage.durations for outage in outages])
        return np.asarray(every_duration[first_row[self.outage] + self.column])

    def totals(self, losses: Sequence[Loss]) -> Floats:
        """Return the mean totals of one failure that goes each way."""
        per_failure = [loss.per_failure for loss in losses]
        first_row = np.cumsum([0, *map(len, per_failure)])
        return np.asarray(np.concatenate(per_failure)[first_row[self.outage] + self.column])


class Singles(NamedTuple):
    """The outages of single failures."""

    outages: list[Outage]
    courses: Courses
    usual_outage: Ints  # by component: its outage if every valve closes; -1 if it never fails


def single_failures(
    timeline: Timeline, rates: Rates, isolation: Isolation, valve_failure: float, seed: int
) -> Singles:
    """List the outages. `valve_failure` is the chance that an isolation valve fails to close."""
    stand_in = stand_ins(timeline.network, timeline.physics, timeline.standards.nodes)
    closures = _Closures(isolation, stand_in, valve_failure, seed)
    numbers: dict[_Links, int] = {}
    per_year: list[dict[int, float]] = []  # by outage and duration
    rows = []
    usual_outage = np.full(len(rates.per_year), -1)
    for component in rates.assets.tolist():
        repair = rates.repair[component]
        times = list(zip(repair.durations.tolist(), repair.chances.tolist(), strict=True))
        for links, probability in closures.of(component):
            outage = numbers.setdefault(links, len(numbers))
            if outage == len(per_year):
                per_year.append(defaultdict(float))
            if usual_outage[component] < 0:
                usual_outage[component] = outage
            for duration, chance in times:
                per_year[outage][duration] += rates.per_year[component] * probability * chance
                rows.append((component, outage, duration, probability * chance))

    durations = [sorted(by_duration) for by_duration in per_year]
    outages = [
        Outage(
            links=np.array(links, np.int64),
            durations=np.array(durations[outage], np.int64),
            per_year=np.array([per_year[outage][duration] for duration in durations[outage]]),
        )
        for links, outage in numbers.items()
    ]
    courses = Courses(
        component=np.array([component for component, _, _, _ in rows]),
        outage=np.array([outage for _, outage, _, _ in rows]),
        column=np.array([durations[outage].index(duration) for _, outage, duration, _ in rows]),
        chance=np.array([chance for _, _, _, chance in rows]),
    )
    return Singles(_with_emphasis(outages, usual_outage), courses, usual_outage)


def _with_emphasis(outages: list[Outage], usual_outage: Ints) -> list[Outage]:
    """Doubt a rare outage as if it were a typical one, so that its own consequence is right too."""
    downtime = np.array([outage.seconds_per_year for outage in outages])
    usual = np.unique(usual_outage[usual_outage >= 0])
    usual = usual[downtime[usual] > 0]
    emphasis = np.ones(len(outages))
    if len(usual):
        emphasis[usual] = np.maximum(np.median(downtime[usual]) / downtime[usual], 1.0)
    return [
        outage._replace(emphasis=factor)
        for outage, factor in zip(outages, emphasis.tolist(), strict=True)
    ]


class _Closures:
    """The sets of links that a failure can close, worked out once for each segment."""

    def __init__(
        self, isolation: Isolation, stand_in: Ints, valve_failure: float, seed: int
    ) -> None:
        self._stand_in = stand_in
        self._isolation = isolation
        self._valve_failure = valve_failure
        self._random = np.random.default_rng(seed)
        self._known: dict[frozenset[int], list[tuple[_Links, float]]] = {}

    def of(self, component: int) -> list[tuple[_Links, float]]:
        """Return each set with its probability. The first is that in which every valve closes."""
        isolation = self._isolation
        needed = isolation.segments_of(component)
        if not needed:
            return [(self._key(isolation.links_closed_by(component)), 1.0)]
        if needed not in self._known:
            possible = {needed: 1.0}
            if self._valve_failure:
                possible = {needed: 0.0}
                possible |= shut_offs(isolation, needed, self._valve_failure, self._random)
            self._known[needed] = [
                (self._key(isolation.links_closed_for(segments)), probability)
                for segments, probability in possible.items()
            ]
        return self._known[needed]

    def _key(self, links: Ints) -> _Links:
        return tuple(sorted(set(self._stand_in[links].tolist())))
