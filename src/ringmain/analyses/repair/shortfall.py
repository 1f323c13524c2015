"""What each customer goes without during a recovery, and how much the tanks have to make up."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ringmain.analyses.repair.functionality import Objective
from ringmain.analyses.repair.orders import RESTORED
from ringmain.core.arrays import Floats
from ringmain.model.physics import Physics
from ringmain.scheduling.crews import Recovery
from ringmain.study.impacts import NOISE, NOTICEABLE
from ringmain.study.intact import IntactState
from ringmain.study.snapshot import Snapshot


class NodeLosses(NamedTuple):
    """By node; NaN if it has no demand, or if a state on the way was not solved."""

    time_to_restore: Floats
    """From then on, it loses under 1 % of its demand."""

    volume_lost: Floats


class TankReliance(NamedTuple):
    """The demand that is served by tanks alone while it has no path to a source."""

    share: float
    """Of all demand, at its largest."""

    until: float
    """The time at which that ends."""

    drawn: float
    """The volume that it takes."""

    stored: float
    """The volume that all tanks hold at the snapshot, above their lowest levels."""


def node_losses(snapshot: Snapshot, objective: Objective, chosen: Recovery) -> NodeLosses | None:
    """Follow the schedule, and compare what each node gets with what it gets after all repairs.

    This looks at one state for each time at which a repair ends. Under a metric, which says nothing
    of single nodes, it returns None.
    """
    node_shares = objective.node_shares
    if node_shares is None:
        return None

    def shares_at(time: float) -> Floats:
        done = chosen.schedule.finish <= time
        return np.asarray(node_shares(done[None].astype(np.uint8))[0])

    final_shares = shares_at(np.inf)
    time_lost = np.zeros(len(snapshot.demand))  # of its full demand
    time_to_restore = np.zeros(len(snapshot.demand))
    for begin, end in pairwise(chosen.times):
        missing = final_shares - shares_at(begin)
        time_lost += np.where(missing < NOISE, 0, missing) * (end - begin)
        time_to_restore[missing > 1 - RESTORED] = end
    volume_lost = time_lost * np.where(snapshot.has_demand, snapshot.demand, np.nan)
    time_to_restore[np.isnan(volume_lost)] = np.nan
    return NodeLosses(time_to_restore, volume_lost)


def tank_reliance(
    snapshot: Snapshot, physics: Physics, state: IntactState, objective: Objective, chosen: Recovery
) -> TankReliance | None:
    """Find what is served beyond what has a path to a source; None if that is never noticeable."""
    if objective.connected is None:
        return None
    jobs_done = np.searchsorted(np.sort(chosen.schedule.finish), chosen.times, "right")
    connected = objective.connected.along(chosen.schedule.sequence, jobs_done)
    disconnected = connected[-1] - connected
    unserved = chosen.levels[-1] - chosen.levels
    from_tanks = np.nan_to_num(disconnected - unserved).clip(0)[:-1]  # by interval between times
    is_noticeable = from_tanks > NOTICEABLE
    if not is_noticeable.any():
        return None
    interval_ends = chosen.times[1:]
    return TankReliance(
        share=float(from_tanks.max()),
        until=float(interval_ends[is_noticeable][-1]),
        drawn=from_tanks @ np.diff(chosen.times) * snapshot.total_demand,
        stored=_stored_volume(physics, state),
    )


def _stored_volume(physics: Physics, state: IntactState) -> float:
    stored = 0.0
    for tank in physics.tanks:
        heads, volumes = tank.curve.T
        when_empty, now = np.interp([tank.low, state.head[tank.node]], heads, volumes)
        stored += now - when_empty
    return stored
