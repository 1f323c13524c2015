"""The curves of service and of the metrics against the strength of the earthquake.

They vary the magnitude if there is one, and else scale the PGV of all assets alike.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ringmain.analyses.quake.effects import Effects, measure_effects
from ringmain.analyses.quake.metrics import Metrics
from ringmain.analyses.quake.options import QuakeOptions
from ringmain.analyses.quake.scenarios import ScenarioSolver
from ringmain.core import words
from ringmain.core.errors import InputError
from ringmain.core.units import Units, parse_quantity
from ringmain.graph.reachability import Effort, ReachabilitySolver
from ringmain.hazards.ground_motion import yu_and_jin
from ringmain.study.earthquake.shaking import Shaking
from ringmain.study.paths import Paths
from ringmain.study.reachability import effort_of
from ringmain.study.snapshot import Snapshot

_FACTORS_ON_PGV = (0.0, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0)
_STEPS_OF_MAGNITUDE = (-1.5, -1.0, -0.5, -0.25, 0.0, 0.25, 0.5, 1.0)
_LARGEST_MAGNITUDE = 10
_LARGEST_PGV = 20  # m/s

# A curve needs few digits, so each point gets less work than the given earthquake.
_MOST_SCENARIOS = 200
_MOST_SAMPLES = 2000
_TIGHTEST_TOLERANCE = 1e-6
_BUDGET_DIVISOR = 20


def curve_levels(shaking: Shaking, units: Units, options: QuakeOptions) -> list[Shaking]:
    """Return the shaking at each point of the curves, the weakest first; none if they are off."""
    if not options.sensitivity:
        return []
    if shaking.magnitude is None or shaking.distance is None:
        return _scaled(shaking, units, options.level)
    levels = []
    for magnitude in _magnitudes(shaking.magnitude, options.level):
        pgv = yu_and_jin(magnitude, shaking.distance, options.ground)
        levels.append(replace(shaking, pgv=pgv, magnitude=magnitude))
    return levels


def solve_curves(
    snapshot: Snapshot,
    paths: Paths,
    metrics: Metrics,
    scenario_solver: ScenarioSolver | None,
    given: Effects,
    levels: Sequence[Shaking],
    options: QuakeOptions,
) -> list[Effects]:
    """Find the effects at each level. One that is the `given` earthquake reuses its solutions."""
    if not levels:
        return []
    first_node = len(paths.usable)
    is_fragile_node = ~np.isnan(given.shaking.fragility.median[first_node:])
    path_solver = ReachabilitySolver(paths.graph, paths.reached, is_fragile_node)
    effort = _effort_for_a_point(options)
    count = min(options.scenarios, _MOST_SCENARIOS)

    points = []
    for number, level in enumerate(levels, start=1):
        if np.array_equal(level.pgv, given.shaking.pgv, equal_nan=True):
            reachability = given.reachability
            delivered = given.delivered[:count]
        else:
            link_failure, node_failure = np.split(level.failure_probability(), [first_node])
            reachability = path_solver.solve(
                effort, link_failure[paths.usable], node_failure, totals_only=True
            )
            delivered = np.zeros(0)
            if scenario_solver is not None:
                label = f"Curve, point {number} of {len(levels)}"
                delivered = scenario_solver.solve(level, count, label).service.delivered
        points.append(measure_effects(snapshot, paths, metrics, level, reachability, delivered))
    return points


def _effort_for_a_point(options: QuakeOptions) -> Effort:
    effort = effort_of(options)
    return effort._replace(
        tolerance=max(effort.tolerance, _TIGHTEST_TOLERANCE),
        budget=effort.budget // _BUDGET_DIVISOR,
        samples=min(effort.samples, _MOST_SAMPLES),
    )


def _magnitudes(given: float, levels: Sequence[str]) -> list[float]:
    """Return the magnitudes of `--level`, or else some around the given one, in order."""
    if not levels:
        around = {round(given + step, 9) for step in _STEPS_OF_MAGNITUDE}
        return sorted(magnitude for magnitude in around if 0 <= magnitude <= _LARGEST_MAGNITUDE)
    refusal = _refusal(levels, "a magnitude from 0 to 10")
    try:
        magnitudes = {float(level) for level in levels}
    except ValueError:
        raise refusal from None
    if not all(0 <= magnitude <= _LARGEST_MAGNITUDE for magnitude in magnitudes):
        raise refusal
    return sorted(magnitudes)


def _scaled(shaking: Shaking, units: Units, levels: Sequence[str]) -> list[Shaking]:
    """Scale the shaking to each mean PGV of `--level`, or else by some factors."""
    mean = shaking.mean_pgv()
    if not levels:
        factors = _FACTORS_ON_PGV if mean else (1.0,)
        return [replace(shaking, pgv=shaking.pgv * factor) for factor in factors]
    pattern = shaking.pgv / mean if mean else np.ones(len(shaking.pgv))
    return [replace(shaking, pgv=pattern * velocity) for velocity in _velocities(units, levels)]


def _velocities(units: Units, levels: Sequence[str]) -> list[float]:
    refusal = _refusal(levels, "a velocity such as 23cm/s")
    try:
        quantities = [parse_quantity(level, "velocity") for level in levels]
        velocities = {units.to_si(quantity, "velocity") for quantity in quantities}
    except ValueError:
        raise refusal from None
    if not all(0 <= velocity <= _LARGEST_PGV for velocity in velocities):
        raise refusal
    return sorted(velocities)


def _refusal(levels: Sequence[str], wanted: str) -> InputError:
    return InputError(f"--level: each of {words.listing(levels)} must be {wanted}.")
