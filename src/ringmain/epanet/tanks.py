"""Keeps EPANET's tanks within their limits.

EPANET shuts a tank only if its head is at a limit to the last digit, and rounding can leave it just
short. A full tank then goes on filling, and an empty one supplies water that it does not have. So
a tank that is as good as full or empty is put exactly there.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ringmain.epanet.passages import AT_LIMIT
from ringmain.epanet.project import EpanetError, NodeValue, Project
from ringmain.model.network import Network
from ringmain.model.physics import Physics

_SHORTEST_STEP = 5  # s; in shorter ones, rounding to whole seconds can keep tanks taking turns
_ROUNDING_STEPS = 4  # last digits by which a level that EPANET reports can be off


class _Levels(NamedTuple):
    """The levels of one tank, in the model's units."""

    number: int
    floor: float  # its elevation
    start: float
    lowest: float
    highest: float


class TankKeeper:
    """Sets the levels of the tanks in a project that has not yet run."""

    def __init__(self, project: Project, network: Network, physics: Physics) -> None:
        units = network.units
        self._project = project
        self._margin = AT_LIMIT / units.size("length")
        self._volume_in_a_second = units.size("flow") / units.size("length") ** 3  # at unit flow
        properties = (
            NodeValue.ELEVATION,
            NodeValue.LEVEL,
            NodeValue.MIN_LEVEL,
            NodeValue.MAX_LEVEL,
        )
        numbers = [tank.node + 1 for tank in physics.tanks]
        self._tanks = [
            _Levels(number, *(self._value(number, what) for what in properties))
            for number in numbers
        ]

    def reset(self) -> None:
        """Give each tank its level at the start. Setting any other level overwrites that one."""
        for tank in self._tanks:
            if not self._settle_at_limit(tank, tank.start):
                self._project.call("setnodevalue", tank.number, NodeValue.LEVEL, tank.start)

    def settle(self) -> None:
        """After a time step, put each tank that has come to a limit exactly there."""
        for tank in self._tanks:
            self._settle_at_limit(tank, self._limit_within(tank, seconds=1))

    def skip_to_limits(self, skipped: set[int]) -> bool:
        """Fill or empty each tank that a solved state is about to; return whether there are any.

        EPANET would take a very short step, or under half a second let the tank go on for a whole
        step. In short steps two tanks can take turns at their limits for hours. The tanks are
        added to `skipped`, and those already there are left alone.
        """
        has_skipped = False
        for tank in self._tanks:
            level = self._limit_within(tank, _SHORTEST_STEP)
            if tank.number not in skipped and abs(level - self._level(tank)) > self._margin:
                self._settle_at_limit(tank, level)
                skipped.add(tank.number)
                has_skipped = True
        return has_skipped

    def _level(self, tank: _Levels) -> float:
        return self._value(tank.number, NodeValue.HEAD) - tank.floor

    def _limit_within(self, tank: _Levels, seconds: int) -> float:
        """Return the limit that a tank reaches within this time, or else its present level."""
        inflow = self._value(tank.number, NodeValue.DEMAND) * self._volume_in_a_second
        volume = self._value(tank.number, NodeValue.VOLUME) + inflow * seconds
        if inflow < 0 and volume < self._value(tank.number, NodeValue.MIN_VOLUME):
            return tank.lowest
        if inflow > 0 and volume > self._value(tank.number, NodeValue.MAX_VOLUME):
            return tank.highest
        return self._level(tank)

    def _settle_at_limit(self, tank: _Levels, level: float) -> bool:
        """Make a tank full or empty if this level is at a limit, and return whether it is."""
        if level <= tank.lowest + self._margin:
            self._set_furthest_level(tank, tank.lowest, outwards=-1)
        elif level >= tank.highest - self._margin:
            self._set_furthest_level(tank, tank.highest, outwards=1)
        else:
            return False
        return True

    def _set_furthest_level(self, tank: _Levels, limit: float, outwards: int) -> None:
        """Set the level that lies furthest out of those near a limit that EPANET accepts."""
        for steps in range(_ROUNDING_STEPS, -_ROUNDING_STEPS - 1, -1):
            level = limit + outwards * steps * math.ulp(limit)
            try:
                self._project.call("setnodevalue", tank.number, NodeValue.LEVEL, level)
            except EpanetError:  # it is beyond the limit
                continue
            return

    def _value(self, number: int, what: NodeValue) -> float:
        return float(self._project.call("getnodevalue", number, what))
