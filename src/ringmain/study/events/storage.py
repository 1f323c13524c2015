"""How much each tank has to spare in the intact run, and what a deficit in it could do.

A tank's *deficit* is the volume by which it is below its intact course.
"""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.model.network import Network
from ringmain.model.physics import Physics
from ringmain.study.events.exposure import REALISED, Margins, exposure
from ringmain.study.events.intact_run import IntactRun
from ringmain.study.zones import pressure_zones

_SAFE_SHARE = 0.5  # of a tank's least reserve, which a deficit may take
_RECOVERED = 1e-3  # of a tank's working volume
_DEFICIT_SHARES = np.array([0, 0.003, 0.01, 0.03, 0.1, 0.2, 0.4, 0.7, 1])


class Storage:
    """The tanks of a network in its intact run.

    Attributes:
        nodes: The node of each tank.
        capacity: By tank: the volume between its lowest and highest level.
        usable: By time step and tank: the volume above its lowest level as the step begins.
    """

    def __init__(
        self, network: Network, physics: Physics, intact: IntactRun, points: Ints, margins: Margins
    ) -> None:
        tanks = physics.tanks
        self.nodes = np.array([tank.node for tank in tanks], np.int64)
        self._rows = self.nodes - np.count_nonzero(network.nodes.kind == "junction")
        self._dead = np.array([np.interp(tank.low, *tank.curve.T) for tank in tanks])
        full = np.array([np.interp(tank.high, *tank.curve.T) for tank in tanks])
        self.capacity = np.maximum(full - self._dead, 1e-9)

        self._times = intact.times[:-1]
        self.usable = np.empty(intact.tank_head.shape)
        for index, tank in enumerate(tanks):
            volume = np.interp(intact.tank_head[:, index], *tank.curve.T)
            self.usable[:, index] = volume - self._dead[index]
        self._spare = _SAFE_SHARE * self.usable.min(axis=0).clip(0)

        # An empty tank costs customers in the town's proportion to volume, or in its zone's.
        demand = intact.mean(intact.required)
        self._loss_per_volume = np.tile([0.0, 1.0, 0.0], (len(tanks), 1))
        zone = pressure_zones(network, physics)
        self._shares_zone = zone[self.nodes, np.newaxis] == zone[self.nodes]
        self._usual = intact.mean(self.usable)
        self._exposure = np.zeros((len(tanks), len(_DEFICIT_SHARES), 3))
        for index, tank in enumerate(tanks):
            floats_on_it = zone[points] == zone[tank.node]
            for served in (floats_on_it, slice(None)):
                if demand[served].any():
                    ratio = margins.stakes[served].sum() / demand[served].sum()
                    self._loss_per_volume[index, 0] = max(self._loss_per_volume[index, 0], ratio)
            falls = np.outer(_DEFICIT_SHARES * (tank.high - tank.low), floats_on_it)
            self._exposure[index] = exposure(margins, falls)

    def deficits(self, volumes: Floats, time: int) -> Floats:
        """Compare the `volumes` of a `Run` with those of the intact run at the same time."""
        after = min(int(np.searchsorted(self._times, time)), len(self._times) - 1)
        intact = self.usable[after]
        if self._times[after] > time:
            share = (self._times[after] - time) / (self._times[after] - self._times[after - 1])
            intact = intact + share * (self.usable[after - 1] - intact)
        return np.asarray(intact - (volumes[self._rows] - self._dead))

    def emptied(self, volumes: Floats, time: int) -> int:
        """Count the tanks of a `Run` that are empty while those of the intact run are not."""
        is_empty = volumes[self._rows] <= self._dead
        if not is_empty.any():
            return 0
        return int(np.sum(is_empty & (self.deficits(volumes, time) > _RECOVERED * self.capacity)))

    def has_recovered(self, deficits: Floats) -> bool:
        """Return whether every tank holds as much as in the intact run."""
        return bool(np.all(deficits <= _RECOVERED * self.capacity))

    def is_safe(self, deficits: Floats) -> bool:
        """Return whether no tank would come near to empty, even if its deficit stayed."""
        return bool(np.all(deficits <= np.maximum(self._spare, _RECOVERED * self.capacity)))

    def drift(self, deficits: Floats) -> float:
        """Return the largest share of its capacity by which a tank is off its course."""
        return float(np.max(np.abs(deficits) / self.capacity, initial=0.0))

    def doubt(self, deficits: Floats, seconds: float) -> Floats:
        """Return the doubt from deficits if they last so long: by low levels, or by none."""
        missing = (deficits - self._spare).clip(0)
        # What goes beyond the storage of the whole zone is no worst case, but close to certain.
        beyond_zone = (self._shares_zone @ (deficits - self._usual)).clip(0)
        certain = beyond_zone / self._shares_zone.sum(axis=1)
        shares = (deficits / self.capacity).clip(0, 1)
        upper = np.searchsorted(_DEFICIT_SHARES, shares).clip(1)
        lower = upper - 1
        between = (shares - _DEFICIT_SHARES[lower]) / np.diff(_DEFICIT_SHARES)[lower]
        tanks = np.arange(len(shares))
        by_level = (1 - between) @ self._exposure[tanks, lower]
        by_level += between @ self._exposure[tanks, upper]
        worst_case = missing @ self._loss_per_volume + seconds * by_level
        return np.asarray(REALISED * worst_case + certain @ self._loss_per_volume)
