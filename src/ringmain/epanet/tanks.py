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
        """After a time step, put each tank that has come to a limit exactly there.

        A tank with under a second's water left is empty.
        """
        for tank in self._tanks:
            level = self._level(tank)
            if self._seconds_left(tank) < 1:
                level = tank.lowest
            self._settle_at_limit(tank, level)

    def empty_those_running_dry(self) -> bool:
        """Empty the tanks that a solved state drains within a second; return whether there are any.

        EPANET would let such a tank supply for a whole step. A step of one second is no cure, as
        it can pass the water to another empty tank, which would then need such a step too.
        """
        has_emptied = False
        for tank in self._tanks:
            if self._seconds_left(tank) < 1 and self._level(tank) > tank.lowest + self._margin:
                self._settle_at_limit(tank, tank.lowest)
                has_emptied = True
        return has_emptied

    def _level(self, tank: _Levels) -> float:
        return self._value(tank.number, NodeValue.HEAD) - tank.floor

    def _seconds_left(self, tank: _Levels) -> float:
        outflow = -self._value(tank.number, NodeValue.DEMAND) * self._volume_in_a_second
        if outflow <= 0:
            return math.inf
        volume = self._value(tank.number, NodeValue.VOLUME)
        return (volume - self._value(tank.number, NodeValue.MIN_VOLUME)) / outflow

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
