"""Compares damaged states with the intact one, node by node."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Bools, Floats, Ints
from ringmain.runtime.kernels import Records, kernel, record_type

NOTICEABLE = 0.01  # the share of its demand that a node must lose to count as affected
NOISE = 1e-4  # a smaller share is within the solver's tolerance
LOW, HALVED, CUT_OFF = range(3)

JUNCTION = record_type(
    node="u4", critical="?", elevation="f8", required="f8", pressure="f8", delivered="f8"
)
TOTALS = record_type(
    delivered="f8", shortfall="f8", cut_off="i8", low="i8", lowest="f8", lowest_at="i8"
)


class Tally(NamedTuple):
    totals: Records  # by outage
    runs: Ints  # rows of outage, first position, length and grade
    losses: Floats  # rows of outage, node and flow lost
    critical: Ints  # rows of outage and node


@kernel
def tally(
    junctions: Records, service: float, solved: Bools, head: Floats, outflow: Floats, found: Tally
) -> tuple[int, int, int]:
    """Fill `found`, and return the number of rows in each of its lists. `junctions` describe the intact state."""
    runs = losses = critical = 0
    for row in range(len(solved)):
        if not solved[row]:
            continue
        delivered = shortfall = 0.0
        cut_off, low, lowest, lowest_at, before = 0, 0, np.inf, -1, -1
        for position in range(len(junctions)):
            junction = junctions[position]
            pressure, grade, lost = head[row, junction.node] - junction.elevation, -1, 0.0
            if junction.required > 0:
                delivered += outflow[row, junction.node]
                lost = junction.delivered - outflow[row, junction.node]
                if pressure < lowest:
                    lowest, lowest_at = pressure, junction.node
                if lost > NOISE * junction.required:
                    shortfall += lost
                    found.losses[losses, 0], found.losses[losses, 1], found.losses[losses, 2] = (
                        row,
                        junction.node,
                        lost,
                    )
                    losses += 1
            if np.isnan(pressure):
                if not np.isnan(junction.pressure) or lost > NOTICEABLE * junction.required:
                    grade, cut_off = CUT_OFF, cut_off + 1
            elif pressure < service and (junction.required > 0 or junction.critical):
                fell = junction.pressure >= service and pressure < service - 0.01
                if fell or lost > NOTICEABLE * junction.required:
                    grade, low = HALVED if lost > 0.5 * junction.required else LOW, low + 1
            if grade >= 0:
                if grade != before:
                    found.runs[runs, 0], found.runs[runs, 1], found.runs[runs, 2] = row, position, 0
                    found.runs[runs, 3] = grade
                    runs += 1
                found.runs[runs - 1, 2] += 1
                if junction.critical:
                    found.critical[critical, 0], found.critical[critical, 1] = row, junction.node
                    critical += 1
            before = grade
        totals = found.totals[row]
        totals.delivered, totals.shortfall, totals.cut_off, totals.low = (
            delivered,
            shortfall,
            cut_off,
            low,
        )
        totals.lowest, totals.lowest_at = lowest, lowest_at
    return runs, losses, critical
