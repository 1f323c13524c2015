"""How connectivity changes when the failure probabilities are multiplied by a factor."""

from __future__ import annotations

import numpy as np

from ringmain.analyses.assess.options import AssessOptions
from ringmain.core.arrays import Bools
from ringmain.graph.reachability import Effort, ReachabilitySolver
from ringmain.graph.supply_graph import Reachability
from ringmain.runtime.parallel import parallel_map
from ringmain.study.paths import Paths
from ringmain.study.reachability import effort_of

_FACTORS = (0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0)
_PRECISION = 1e-3  # as a share of the chance of disconnection
_LOOSEST_TOLERANCE = 1e-4
_BUDGET_DIVISOR = 20
_MOST_SAMPLES = 2000


def solve_failure_curve(
    solver: ReachabilitySolver,
    paths: Paths,
    varied: Bools,
    unchanged: Reachability,
    options: AssessOptions,
) -> dict[float, Reachability]:
    """Solve again for each factor on the `varied` links. `unchanged` is the answer at factor 1."""
    effort = _effort_for_a_point(effort_of(options), unchanged)
    failure = paths.graph.link_failure
    is_varied = varied[paths.usable]

    def solve_point(factor: float) -> Reachability:
        if factor == 1:
            return unchanged
        scaled = np.minimum(failure * np.where(is_varied, factor, 1), 1)
        tolerance = min(effort.tolerance * factor, _LOOSEST_TOLERANCE)
        return solver.solve(effort._replace(tolerance=tolerance), scaled, totals_only=True)

    factors = _FACTORS if options.sensitivity else (1.0,)
    label = "Varying the probabilities"
    points = parallel_map(solve_point, factors, workers=options.workers, label=label)
    return dict(zip(factors, points, strict=True))


def _effort_for_a_point(full: Effort, unchanged: Reachability) -> Effort:
    """A curve needs few digits, so a point gets a looser tolerance and a share of the work."""
    was_sampled = unchanged.method == "sampled"
    return full._replace(
        tolerance=max(full.tolerance, _PRECISION * min(unchanged.disconnection, 1e-3)),
        budget=0 if was_sampled else full.budget // _BUDGET_DIVISOR,
        samples=min(full.samples, _MOST_SAMPLES),
        workers=1,  # the points run side by side
    )
