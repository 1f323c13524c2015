"""The intact run, and the means to start an event at any of its moments."""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.core.units import DAY, HOUR
from ringmain.hydraulics.run import Run, SolvedMoment
from ringmain.study.events.exposure import find_margins
from ringmain.study.events.intact_run import IntactRun, Schedule, start_run
from ringmain.study.events.losses import Weights
from ringmain.study.events.scoring import IntactService, Standards
from ringmain.study.events.storage import Storage
from ringmain.study.hydraulics import Hydraulics

LONGEST_SUMMED = 2 * DAY
"""An outage that lasts longer goes beyond the kept moments."""

_MOST_STEPS_AN_HOUR = 1.5  # up to which every time step is a kept moment
_LEAST_CRITICAL_STAKE = 0.05
_BYTES_OF_WAYPOINTS = 300e6
_BYTES_OF_MOMENTS = 400e6


class Timeline:
    """All that the methods share. Threads may use it at once.

    A *kept moment* is an intact time step at which outages are solved as snapshots. It stands for
    the steps around it.

    Attributes:
        kept_steps: The time step of each kept moment.
        moment_of_step: By time step: the kept moment that stands for it, or else the last.
        keeps_every_step: Whether each kept moment stands for its own step alone.
        demand_by_moment: The whole demand at each kept moment.
        largest_flow: By link, in the whole run.
    """

    travels_once = True

    def __init__(
        self,
        hydraulics: Hydraulics,
        schedule: Schedule,
        intact: IntactRun,
        standards: Standards,
        weights: Weights,
        is_critical: Bools,
    ) -> None:
        assert hydraulics.demand_law is not None
        self.network = hydraulics.network
        self.physics = hydraulics.physics
        self.workers = hydraulics.workers
        self.schedule = schedule
        self.intact = intact
        self.service = IntactService(
            intact.times, intact.required, intact.delivered, intact.pressure
        )
        self.standards = standards
        self.weights = weights

        kept_until = schedule.starts[-1] + min(schedule.longest_repair, int(LONGEST_SUMMED))
        self.kept_steps, self.moment_of_step = _keep_moments(intact, int(kept_until))
        self.keeps_every_step = bool(np.all(np.diff(self.kept_steps) == 1))
        self.demand_by_moment = intact.required[self.kept_steps].sum(axis=1)
        self.largest_flow = np.abs(intact.flow).max(axis=0)
        self.margins = find_margins(
            intact, self.kept_steps, standards, hydraulics.demand_law, _stakes(weights, is_critical)
        )
        self.storage = Storage(self.network, self.physics, intact, standards.nodes, self.margins)
        self._waypoints = self._lay_waypoints(start_run(hydraulics, schedule))
        self._moments: dict[int, SolvedMoment] = {}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_moments": {}}

    def run_at(self, time: int) -> Run:
        """Return the intact run at a time, as a copy to fail links in."""
        earlier = [run for run in self._waypoints if run.now <= time]
        run = earlier[-1].branch()
        run.skip_to(time)
        return run

    def moment(self, index: int) -> SolvedMoment:
        """Return a kept moment, solved. As many as fit in memory are solved only once."""
        moment = self._moments.get(index)
        if moment is None:
            run = self.run_at(int(self.intact.times[self.kept_steps[index]]))
            moment = run.solved()
            if len(self._moments) * run.size < _BYTES_OF_MOMENTS:
                self._moments[index] = moment
        return moment

    def moments_within(self, duration: int) -> int:
        """Count the kept moments that the events of this duration pass through."""
        last_step = self.intact.step_at(self.schedule.starts[-1:] + max(duration - 1, 0))[0]
        return int(self.moment_of_step[last_step]) + 1

    def pressure_at_points(self, head: Floats) -> Floats:
        """Convert rows of heads by node to pressures by demand point; -inf where cut off."""
        pressure = head.take(self.standards.nodes, axis=1)
        pressure -= self.standards.elevation
        pressure[np.isnan(pressure)] = -np.inf
        return pressure

    def grade(self, pressure: Floats, points: Ints) -> Ints:
        """Grade rows of pressures at some points: 0 is without water, 1 is low, and 2 is enough."""
        has_water = pressure >= self.standards.no_water_pressure
        return np.asarray(has_water * (1 + (pressure >= self.standards.service_pressure[points])))

    def _lay_waypoints(self, run: Run) -> list[Run]:
        """Keep copies of the intact run, at times where it has a step in any case."""
        steps = np.union1d(self.intact.step_at(self.schedule.starts), self.kept_steps[::3])
        stride = int(len(steps) * run.size // _BYTES_OF_WAYPOINTS) + 1
        waypoints = []
        for time in self.intact.times[steps[::stride]].tolist():
            run.skip_to(time)
            waypoints.append(run.branch())
        return waypoints


def _stakes(weights: Weights, is_critical: Bools) -> Floats:
    """Return what each point counts for in a doubt: a critical one as much of the town."""
    share = max(1 / max(int(is_critical.sum()), 1), _LEAST_CRITICAL_STAKE)
    least = np.where(is_critical, share * weights.customers.sum(), 0.0)
    return np.asarray(np.maximum(weights.customers, least))


def _keep_moments(intact: IntactRun, until: int) -> tuple[Ints, Ints]:
    """Keep every time step if they are few, and else the one in the middle of each hour."""
    times = intact.times
    all_steps = np.arange(len(times) - 1)
    steps = max(int(np.searchsorted(times, until)), 1)
    hours = max(int(np.ceil((until - times[0]) / HOUR)), 1)
    if steps <= _MOST_STEPS_AN_HOUR * hours:
        return all_steps[:steps], np.minimum(all_steps, steps - 1)

    middles = times[0] + ((np.arange(hours) + 0.5) * HOUR).astype(np.int64)
    kept_steps, moment_of_hour = np.unique(intact.step_at(middles), return_inverse=True)
    hour_of_step = ((times[:-1] - times[0]) // HOUR).astype(np.int64)
    return kept_steps, moment_of_hour[np.minimum(hour_of_step, hours - 1)]
