"""The first estimate of each outage: those whom it cuts off, and a doubt about everybody else.

A dead end needs no solution. Any other outage is solved at the peak of demand, and when its links
carry most water in each direction. The doubt is what the largest of those falls in pressure, and
the largest drain on each tank, would cost if they held throughout.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Floats
from ringmain.study.events.exposure import REALISED, exposure
from ringmain.study.events.layout import Layout
from ringmain.study.events.losses import SCREENED, Loss, Outage
from ringmain.study.events.moving_sums import sum_cut_off
from ringmain.study.events.scoring import VOLUME
from ringmain.study.events.timeline import Timeline

_ALLOWANCE = 1.25  # on a fall in pressure, since another moment may be worse
_NO_FLOW = 1e-7  # m³/s


class _Strain(NamedTuple):
    """The worst that some snapshots of each outage do."""

    falls: Floats  # by outage and demand point, in metres
    drains: Floats  # by outage and tank: the most by which its inflow falls
    swings: Floats  # the same, in either direction
    is_solved: Bools


def telling_moments(timeline: Timeline, outage: Outage) -> tuple[int, ...]:
    """Choose the kept moments at which to solve an outage; none if its links never carry water."""
    if timeline.largest_flow[outage.links].max(initial=0.0) <= _NO_FLOW:
        return ()
    steps = timeline.kept_steps[: timeline.moments_within(outage.durations[-1])]
    flows = timeline.intact.flow[steps[:, np.newaxis], outage.links]
    busiest = flows[:, np.abs(flows).sum(axis=0).argmax()]
    carried = np.abs(flows).sum(axis=1)
    moments = {int(timeline.demand_by_moment[: len(steps)].argmax()), int(carried.argmax())}
    if busiest.min() < -_NO_FLOW and busiest.max() > _NO_FLOW:
        the_other_way = busiest * busiest[carried.argmax()] < 0
        moments.add(int((carried * the_other_way).argmax()))
    return tuple(sorted(moments))


def screen(timeline: Timeline, layout: Layout, outages: Sequence[Outage]) -> list[Loss]:
    """Give some outages their first estimate. It is quickest if they share their moments."""
    effects = [layout.effect_of(outage.links) for outage in outages]
    moments = [
        () if effect.is_dead_end else telling_moments(timeline, outage)
        for outage, effect in zip(outages, effects, strict=True)
    ]
    strain = _solve(timeline, outages, moments)
    for row, effect in enumerate(effects):
        if moments[row]:
            strain.falls[row, layout.left_on_switched_links(outages[row].links)] = np.inf
        strain.falls[row, effect.cut_off] = 0.0
    exposed = exposure(timeline.margins, _ALLOWANCE * strain.falls)

    losses = []
    storage = timeline.storage
    for row, outage in enumerate(outages):
        certain = sum_cut_off(timeline, outage, effects[row].cut_off)
        doubt = REALISED * outage.seconds_per_year * exposed[row]
        if moments[row]:
            doubt += _doubt_of_storage(timeline, outage, strain.drains[row])
            drift = storage.drift(strain.swings[row] * outage.durations[-1])
        else:
            drift = certain.totals[:, -1, VOLUME].max() / max(storage.capacity.sum(), 1.0)
        if effects[row].is_watched or not strain.is_solved[row]:
            doubt = np.full(3, np.inf)
        losses.append(Loss(SCREENED, *certain, doubt, float(drift)))
    return losses


def _solve(
    timeline: Timeline, outages: Sequence[Outage], moments: Sequence[tuple[int, ...]]
) -> _Strain:
    tanks = timeline.storage.nodes
    strain = _Strain(
        falls=np.zeros((len(outages), len(timeline.standards.nodes))),
        drains=np.zeros((len(outages), len(tanks))),
        swings=np.zeros((len(outages), len(tanks))),
        is_solved=np.ones(len(outages), bool),
    )
    for moment in sorted(set().union(*moments)):
        rows = np.flatnonzero([moment in own for own in moments])
        states = timeline.moment(moment).snapshots([outages[row].links for row in rows.tolist()])
        step = timeline.kept_steps[moment]
        with np.errstate(invalid="ignore"):  # a point may be cut off in both
            falls = timeline.intact.pressure[step] - timeline.pressure_at_points(states.head)
        drains = timeline.intact.tank_inflow[step] - states.outflow[:, tanks]
        strain.falls[rows] = np.fmax(strain.falls[rows], falls)
        strain.drains[rows] = np.fmax(strain.drains[rows], drains)
        strain.swings[rows] = np.fmax(strain.swings[rows], np.abs(drains))
        strain.is_solved[rows] &= states.solved
    return strain


def _doubt_of_storage(timeline: Timeline, outage: Outage, drains: Floats) -> Floats:
    doubt = np.zeros(3)
    if drains.any():
        for duration, per_year in zip(outage.durations.tolist(), outage.per_year, strict=True):
            seconds = (duration + timeline.schedule.recovery) / 2
            doubt += per_year * timeline.storage.doubt(drains * duration, seconds)
    return doubt
