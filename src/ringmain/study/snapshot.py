"""The moment of the simulation at which a network is studied."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ringmain.core import words
from ringmain.core.arrays import Bools, Floats
from ringmain.core.units import DAY, Quantity
from ringmain.model.network import Network
from ringmain.study.notes import Notes


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A time, and what every node asks for then."""

    time: int
    """Seconds from the start of the simulation."""

    demand: Floats
    """By node; negative for an inflow."""

    in_words: str
    """The assumption that says when this is."""

    @property
    def clock(self) -> str:
        """The time as h:mm."""
        return words.clock(self.time)

    @property
    def has_demand(self) -> Bools:
        """Which nodes are customers at this time."""
        return self.demand > 0

    @property
    def required(self) -> Floats:
        """The demand by node, with inflows as 0."""
        return np.maximum(self.demand, 0)

    @property
    def total_demand(self) -> float:
        """The sum of the positive demands."""
        return float(self.required.sum())


def seconds(time: Quantity, network: Network) -> int:
    """Convert an option's time to whole seconds."""
    return round(network.units.to_si(time, "time"))


def take_snapshot(
    network: Network, at: Quantity, notes: Notes, *, solver: str | None, over_time: bool
) -> Snapshot:
    """Find the demands at the time `at`.

    `solver` names what will solve the hydraulics, if anything does. An analysis that goes on
    `over_time` says itself if it outruns the model's duration.
    """
    time = seconds(at, network)
    time_of_day = words.clock((network.start_clock + time) % DAY)
    assumption = (
        f"The snapshot is {words.clock(time)} into the simulation "
        f"({time_of_day} by the model's clock)"
    )
    if solver:
        assumption += f", solved by {solver} with {network.headloss} head loss"
    snapshot = Snapshot(time, network.demand_at(time), in_words=f"{assumption}.")
    notes.assumptions.append(snapshot.in_words)
    notes.options_in_si["at"] = time

    could_be_misread = network.start_clock != 0 or not at.unit
    if time and could_be_misread:
        notes.notices.append(
            f"The snapshot is {snapshot.clock} hours after the start, "
            f"at {time_of_day} by the clock."
        )
    if time > network.duration and not over_time:
        notes.notices.append(
            f"The model's duration is {words.clock(network.duration)}; "
            f"it was run on to {snapshot.clock}."
        )
    if not snapshot.has_demand.any():
        notes.notices.append(
            f"No node has a demand at {snapshot.clock}, so every figure that is weighted by "
            "demand is 0. Choose another time with --at."
        )
    return snapshot
