"""Draws patterns of damage, and solves the network with each: a Monte Carlo simulation.

An asset's random number in a scenario depends only on the seed and on its ID. So all strengths of
shaking share their numbers, and a stronger one only adds damage.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ringmain.analyses.quake.leaks import Leaks
from ringmain.analyses.quake.options import QuakeOptions
from ringmain.core import words
from ringmain.core.arrays import Floats, Ints
from ringmain.hazards.fragility import Damage, Fragility, draw_damage
from ringmain.model.states import States
from ringmain.runtime.draws import uniforms
from ringmain.study.closures import Closures
from ringmain.study.earthquake.shaking import Shaking
from ringmain.study.hydraulics import Hydraulics
from ringmain.study.notes import Notes
from ringmain.study.served_demand import Service, solve_scenarios
from ringmain.study.snapshot import Snapshot


class DamageTotals(NamedTuple):
    """The damage of each scenario."""

    damaged: Ints
    """The number of assets with any damage."""

    closed: Ints
    """The number of those that pass no water."""

    leaks: Ints
    """The number of leaks in the other pipes."""

    discharge: Floats | None
    """The flow out of leaks and breaks; None if damaged pipes are closed."""


class SolvedScenarios(NamedTuple):
    """The damage that was drawn, and what the customers get with it."""

    damage: DamageTotals
    service: Service

    def unsolved_names(self) -> list[str]:
        """Name the scenarios that have no solution. They are numbered from 1."""
        rows = np.flatnonzero(np.isnan(self.service.delivered))
        return [f"scenario {row + 1}" for row in rows]


class ScenarioSolver:
    """Draws and solves scenarios, for any strength of shaking."""

    def __init__(
        self,
        hydraulics: Hydraulics,
        snapshot: Snapshot,
        fragility: Fragility,
        options: QuakeOptions,
        notes: Notes,
    ) -> None:
        self._hydraulics = hydraulics
        self._snapshot = snapshot
        self._seed = options.seed
        self._closures = Closures(hydraulics.network)
        self._leaks: Leaks | None
        if options.damage == "leaks":
            self._leaks = Leaks(hydraulics, fragility, options.leak_area)
            self._break_share = options.break_share
            notes.assumptions.append(
                f"{words.percent(options.break_share)} of repairs are breaks, which part a pipe "
                "and discharge from both ends. The others are leaks, of "
                f"{words.percent(options.leak_area)} of its bore. Nothing is isolated yet."
            )
        else:
            self._leaks = None
            self._break_share = 1.0
            notes.assumptions.append("A damaged pipe is closed at both ends, and loses no water.")

    def solve(self, shaking: Shaking, count: int, label: str) -> SolvedScenarios:
        """Draw and solve the first `count` scenarios. The progress bar shows `label`."""
        failure = shaking.failure_probability()
        fragile = np.flatnonzero(failure > 0)
        keys = self._hydraulics.network.random_keys[fragile]
        probability = failure[fragile]
        expected_repairs = shaking.expected_repairs()[fragile]

        def draw_and_solve(numbers: Sequence[int]) -> tuple[States, DamageTotals]:
            draws = uniforms(keys, self._seed, numbers[0], len(numbers))
            damage = draw_damage(draws, probability, expected_repairs, self._break_share)
            damage = damage._replace(component=fragile[damage.component])
            return self._solve_batch(damage, len(numbers))

        service, batches = solve_scenarios(
            self._hydraulics, self._snapshot, count, draw_and_solve, label
        )
        return SolvedScenarios(_joined(batches), service)

    def _solve_batch(self, damage: Damage, size: int) -> tuple[States, DamageTotals]:
        """Solve `size` scenarios, which `damage` numbers from 0."""
        engine = self._hydraulics.engine
        is_broken = damage.breaks > 0
        closed = self._closures.of(damage.scenario[is_broken], damage.component[is_broken], size)
        outages = self._hydraulics.after_damage(closed)
        if self._leaks is None:
            states = engine.snapshots(outages)
            discharge = None
        else:
            openings = self._leaks.openings(damage, size)
            states = engine.snapshots(outages, openings=openings)
            discharge = self._leaks.discharge(damage, openings, states)
        return states, DamageTotals(
            damaged=np.bincount(damage.scenario, minlength=size),
            closed=np.bincount(damage.scenario[is_broken], minlength=size),
            leaks=np.bincount(damage.scenario, damage.leaks, size).astype(np.int64),
            discharge=discharge,
        )


def _joined(batches: list[DamageTotals]) -> DamageTotals:
    discharges = [batch.discharge for batch in batches if batch.discharge is not None]
    return DamageTotals(
        damaged=np.concatenate([batch.damaged for batch in batches]),
        closed=np.concatenate([batch.closed for batch in batches]),
        leaks=np.concatenate([batch.leaks for batch in batches]),
        discharge=np.concatenate(discharges) if discharges else None,
    )
