"""The paper's order of repair, and the best that can be found."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.scheduling import exact
from ringmain.scheduling import local_search as costly
from ringmain.scheduling.crews import Functionality, Recovery, Work, least_loss, recovery
from ringmain.scheduling.trees import least_possible_loss, tree_orders
from ringmain.scheduling.zones import Zones, improve

_STEPS = 100_000  # of the search by zones, for each hydraulic solution of the budget
_ALWAYS_EXACT, _MOST_LENGTHS, _MOST_RECOMBINED = 8, 40, 100


class Index(NamedTuple):
    enhancement: Floats
    rate: Floats  # the index, a second
    order: Ints


class Plan(NamedTuple):
    best: Recovery
    is_exact: bool
    bound: float  # no order loses less


def repair_index(
    functionality: Functionality, time: Floats, importance: Floats, noise: float = 1e-14
) -> Index:
    """Li's Eq. 11 and 12: each job by itself, in the damaged state. Ties go by importance, then to the shorter job."""
    level, *repaired = functionality.of([0, *(1 << job for job in range(len(time)))])
    gain = np.array(repaired) - level
    gain[np.abs(gain) <= noise] = 0.0
    index = gain * importance / np.maximum(time, 1e-9)
    rounded = np.array([float(f"{value:.9g}") for value in np.nan_to_num(index).tolist()])
    return Index(gain, index, np.lexsort((time, -importance, -rounded)))


def optimise(
    functionality: Functionality,
    zones: Zones,
    work: Work,
    rivals: list[Ints],
    budget: int,
    seed: int,
    second: Zones | None = None,
) -> Plan:
    """The result is never worse than a rival. `zones` are the functionality, or else never fall short of it."""
    size, tried = len(work.time), [recovery(functionality, work, order) for order in rivals]
    is_costly = isinstance(functionality, costly.Remembered)
    if exact.is_small(work) and (
        not is_costly or work.crews >= size or 2**size <= max(budget, 2**_ALWAYS_EXACT)
    ):
        best = least_loss(
            [
                *tried,
                recovery(functionality, work, exact.best_order(functionality, work, rivals[0])),
            ]
        )
        return Plan(_tidy(functionality, work, best, second), True, best.loss)

    start = least_loss(
        [recovery(zones, work, order) for order in [*rivals, *tree_orders(zones, work, rivals[0])]]
    )
    by_zones = improve(zones, work, start.order, budget * _STEPS // (1 + 3 * is_costly), seed)
    best, bound = (
        least_loss([*tried, recovery(functionality, work, by_zones)]),
        least_possible_loss(zones, work),
    )
    if isinstance(functionality, costly.Remembered):
        best = least_loss(
            [
                best,
                recovery(functionality, work, costly.from_the_end(functionality, work, by_zones)),
            ]
        )
        best = costly.polish(functionality, work, best, budget, seed)
        if work.crews == 1 and size <= _MOST_RECOMBINED and work.time.min() > 0:
            best = least_loss(
                [best, recovery(functionality, work, costly.through_known(functionality, work))]
            )
        bound = _hydraulic_bound(functionality, zones, work, bound)
    best = _tidy(functionality, work, best, second)
    return Plan(best, bound >= best.loss * (1 - 1e-9) and not is_costly, min(bound, best.loss))


def _tidy(
    functionality: Functionality, work: Work, best: Recovery, second: Zones | None
) -> Recovery:
    """Jobs that begin once all is restored go by the `second` measure, then longest first, so that crews end sooner."""
    restored = best.times[1:][best.levels[:-1] != best.levels[-1]].max(initial=0)
    late = (best.schedule.finish - work.time)[best.order] >= restored
    wanted = best.order[np.argsort(-work.time[best.order] * (work.crews > 1), kind="stable")]
    wanted = tree_orders(second, work, wanted)[0] if second and len(wanted) else wanted
    order = np.append(best.order[~late], wanted[np.isin(wanted, best.order[late])])
    return least_loss([recovery(functionality, work, order), best])


def _hydraulic_bound(
    functionality: Functionality, zones: Zones, work: Work, by_zones: float
) -> float:
    """The zones' bound, raised by two floors under the deficit which take it that a repair never lowers the service.

    The deficit is at least that of any one job left, and that with all jobs done which are short enough to be.
    """
    size, everything = len(work.time), (1 << len(work.time)) - 1
    whole, *without = functionality.of(
        [everything, *(everything ^ 1 << job for job in range(size))]
    )
    alone = np.nan_to_num(whole - np.array(without))
    worst, by_time = np.argsort(-alone), np.argsort(work.time)
    # Before `until[k]` the deficit is at least `floor[k]`.
    counts = np.unique(work.time[by_time], return_index=True)[1]
    counts = counts[:: len(counts) // _MOST_LENGTHS + 1]
    floor = np.append(
        alone[worst], np.nan_to_num(whole - functionality.along(by_time, counts))
    ).clip(0)
    done = np.maximum(
        np.cumsum(work.time[worst]) / work.crews, np.maximum.accumulate(work.time[worst])
    )
    until = np.append(done, work.time[by_time][counts])
    floor, until = floor[np.argsort(until)], np.sort(until)
    floor, spans = np.maximum.accumulate(floor[::-1])[::-1], np.diff(until, prepend=0)

    at_first, at_last = zones.of([0, everything])
    latest = (work.time.sum() + (work.crews - 1) * work.time.max()) / work.crews
    by_zones += (
        spans @ (floor - max(whole - at_first, 0)).clip(0) - max(at_last - whole, 0) * latest
    )
    return float(max(by_zones, spans @ floor))
