"""The order of repair by the index of Li, Mazumder and Li (2022), and the best to be found.

`optimise` chooses among the methods of this package, and says how good its result is.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.scheduling import exact
from ringmain.scheduling.crews import (
    MIN_TIME,
    Functionality,
    Recovery,
    Work,
    least_loss,
    recovery,
    start_times,
)
from ringmain.scheduling.hydraulic_bound import hydraulic_bound
from ringmain.scheduling.job_sets import NO_JOBS, with_job
from ringmain.scheduling.local_search import (
    CachedFunctionality,
    anneal,
    backward_greedy_order,
    best_order_through_known_sets,
)
from ringmain.scheduling.trees import least_possible_loss, tree_orders
from ringmain.scheduling.zone_search import improve_order
from ringmain.scheduling.zones import Zones

# The steps of the search by zones, for each hydraulic solution of the budget
_ZONE_STEPS = 100_000
_ZONE_STEPS_BEFORE_HYDRAULICS = 25_000  # fewer, where it only finds a start for other searches

_MAX_JOBS_ALWAYS_EXACT = 8  # by hydraulics, however small the budget
_MAX_JOBS_TO_RECOMBINE = 100
_OPTIMALITY_GAP = 1e-9  # an order is optimal if the bound is within this share of its loss


class RepairIndex(NamedTuple):
    """The repair index of each job, and the order that it gives."""

    enhancement: Floats  # by job: the functionality that it adds by itself (Eq. 11)
    rate: Floats  # by job: the index, which is enhancement times importance a second (Eq. 12)
    order: Ints


class Plan(NamedTuple):
    """The best recovery that was found, and how good it is."""

    best: Recovery
    is_exact: bool  # whether it is proven to be the best
    bound: float  # no order loses less


def repair_index(
    functionality: Functionality, time: Floats, importance: Floats, noise: float = 1e-14
) -> RepairIndex:
    """Rank the jobs by what each would add by itself in the damaged state (Eq. 11 and 12).

    An enhancement of at most `noise` counts as 0. Of jobs whose indices agree to nine digits, the
    more important goes first, and then the shorter.
    """
    single_jobs = [with_job(NO_JOBS, job) for job in range(len(time))]
    levels = functionality.of([NO_JOBS, *single_jobs])
    enhancement = levels[1:] - levels[0]
    enhancement[np.abs(enhancement) <= noise] = 0.0
    rate = enhancement * importance / np.maximum(time, MIN_TIME)

    rounded_rate = np.array([float(f"{value:.9g}") for value in np.nan_to_num(rate).tolist()])
    order = np.lexsort((time, -importance, -rounded_rate))  # the last key sorts first
    return RepairIndex(enhancement, rate, order)


def optimise(
    functionality: Functionality,
    zones: Zones,
    work: Work,
    rivals: list[Ints],
    budget: int,
    seed: int,
    second: Zones | None = None,
) -> Plan:
    """Find the order of jobs with the least loss, exactly if they are few and else by searches.

    - `zones` is the functionality itself, or for hydraulics one that is never below it.
    - `rivals` holds at least one order. The result is never worse than any, and the first breaks
      ties.
    - `budget` is the number of hydraulic solutions that annealing may spend. It also sets the
      length of the search by zones.
    - `second` is a further measure, which orders the jobs that begin after all service is back.
    """
    rival_recoveries = [recovery(functionality, work, order) for order in rivals]

    if _can_solve_exactly(functionality, work, budget):
        order = exact.best_order(functionality, work, preferred=rivals[0])
        best = least_loss([*rival_recoveries, recovery(functionality, work, order)])
        return Plan(_reorder_late_jobs(functionality, work, best, second), True, best.loss)

    by_hydraulics = isinstance(functionality, CachedFunctionality)
    steps_per_solution = _ZONE_STEPS_BEFORE_HYDRAULICS if by_hydraulics else _ZONE_STEPS
    zone_order = _search_by_zones(zones, work, rivals, budget * steps_per_solution, seed)
    best = least_loss([*rival_recoveries, recovery(functionality, work, zone_order)])
    bound = least_possible_loss(zones, work)

    if isinstance(functionality, CachedFunctionality):
        best = _search_by_hydraulics(functionality, work, best, zone_order, budget, seed)
        bound = hydraulic_bound(functionality, zones, work, bound)

    best = _reorder_late_jobs(functionality, work, best, second)
    # The hydraulic bound rests on an assumption, so to meet it proves nothing.
    is_exact = not by_hydraulics and bound >= best.loss * (1 - _OPTIMALITY_GAP)
    return Plan(best, is_exact, min(bound, best.loss))


def _can_solve_exactly(functionality: Functionality, work: Work, budget: int) -> bool:
    """Return whether the jobs are few enough, and any hydraulic solutions within the budget."""
    if not exact.is_small(work):
        return False
    job_count = len(work.time)
    needs_solutions = isinstance(functionality, CachedFunctionality) and job_count > work.crews
    if not needs_solutions:
        return True
    set_count: int = 2**job_count
    return job_count <= _MAX_JOBS_ALWAYS_EXACT or set_count <= budget


def _search_by_zones(zones: Zones, work: Work, rivals: list[Ints], steps: int, seed: int) -> Ints:
    """Return a good order for the zones: the best of the rivals and the tree orders, improved."""
    orders = [*rivals, *tree_orders(zones, work, fallback=rivals[0])]
    start = least_loss([recovery(zones, work, order) for order in orders])
    return improve_order(zones, work, start.order, steps, seed)


def _search_by_hydraulics(
    functionality: CachedFunctionality,
    work: Work,
    best: Recovery,
    zone_order: Ints,
    budget: int,
    seed: int,
) -> Recovery:
    """Return a recovery that is at least as good as `best`, from the searches by hydraulics."""
    greedy_order = backward_greedy_order(functionality, work, preferred=zone_order)
    best = least_loss([best, recovery(functionality, work, greedy_order)])
    best = anneal(functionality, work, best, budget, seed)

    # Only one crew, with no job that takes no time, has solved every set along each order.
    has_whole_paths = work.crews == 1 and work.time.min() > 0
    if has_whole_paths and len(work.time) <= _MAX_JOBS_TO_RECOMBINE:
        recombined_order = best_order_through_known_sets(functionality, work)
        best = least_loss([best, recovery(functionality, work, recombined_order)])
    return best


def _reorder_late_jobs(
    functionality: Functionality, work: Work, best: Recovery, second: Zones | None
) -> Recovery:
    """Put in a useful order the jobs that begin once the functionality is at its final level.

    They go by the `second` measure if there is one. After that, several crews take the longest
    first, so that they end sooner. The old order is kept if the new one would lose more.
    """
    is_unrestored = best.levels[:-1] != best.levels[-1]
    restored_at = best.times[1:][is_unrestored].max(initial=0)
    is_late = start_times(work, best) >= restored_at

    preferred = best.order
    if work.crews > 1:
        longest_first = np.argsort(-work.time[preferred], kind="stable")
        preferred = preferred[longest_first]
    if second is not None and len(preferred) > 0:
        preferred, _by_shortest_paths = tree_orders(second, work, fallback=preferred)

    early_jobs = best.order[~is_late]
    late_jobs = preferred[np.isin(preferred, best.order[is_late])]
    reordered = recovery(functionality, work, np.append(early_jobs, late_jobs))
    return least_loss([reordered, best])
