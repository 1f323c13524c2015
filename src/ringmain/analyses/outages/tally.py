"""The kernel that compares damaged states with the intact one, junction by junction."""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Bools, Floats
from ringmain.runtime.kernels import Record, Records, kernel, record_type, step

# How badly a junction is affected. From 0 on, these are places in `results.content.GRADES`.
UNAFFECTED = -1
LOW_PRESSURE = 0
LOSES_OVER_HALF = 1
CUT_OFF = 2

_PRESSURE_MARGIN = 0.01  # m by which a pressure must fall under the service pressure to count

JUNCTION = record_type(
    node="u4",
    critical="?",
    elevation="f8",
    service_pressure="f8",
    required="f8",
    pressure="f8",
    delivered="f8",
)
"""A junction in the intact network."""

TOTALS = record_type(
    delivered="f8",
    shortfall="f8",
    cut_off="i8",
    low_pressure="i8",
    lowest_pressure="f8",
    lowest_at="i8",
)
"""One outage, summed over the junctions. `lowest_at` is a node, or -1 if no customer has water."""

RUN = record_type(outage="i8", first="i8", length="i8", grade="i8")
"""Junctions that follow each other in the list and have one grade: a run-length encoding."""

LOSS = record_type(outage="i8", node="i8", flow="f8")
"""What one customer loses in one outage."""

AFFECTED = record_type(outage="i8", node="i8")
"""A critical customer that an outage affects."""


@kernel
def tally(
    junctions: Records,
    noise: float,
    noticeable: float,
    solved: Bools,
    head: Floats,
    outflow: Floats,
    totals: Records,
    runs: Records,
    losses: Records,
    critical: Records,
) -> tuple[int, int, int]:
    """Score each solved outage, and return how many `runs`, `losses` and `critical` were written.

    `head` and `outflow` have a row for each outage. A loss counts from the share `noise` of a
    junction's demand, and affects it from the share `noticeable`. The three lists need room for
    every junction in every outage, and are filled in the order of the outages. The cost is one
    pass over the junctions for each outage.
    """
    run_count = 0
    loss_count = 0
    critical_count = 0
    for outage in range(len(solved)):
        if not solved[outage]:
            continue
        delivered = 0.0
        shortfall = 0.0
        cut_off = 0
        low_pressure = 0
        lowest_pressure = np.inf
        lowest_at = -1
        previous_grade = UNAFFECTED
        for position in range(len(junctions)):
            junction = junctions[position]
            pressure = head[outage, junction.node] - junction.elevation
            lost = 0.0
            if junction.required > 0:
                delivered += outflow[outage, junction.node]
                lost = junction.delivered - outflow[outage, junction.node]
                if pressure < lowest_pressure:
                    lowest_pressure = pressure
                    lowest_at = junction.node
                if lost > noise * junction.required:
                    shortfall += lost
                    losses[loss_count].outage = outage
                    losses[loss_count].node = junction.node
                    losses[loss_count].flow = lost
                    loss_count += 1

            grade = _grade(junction, pressure, lost, noticeable)
            if grade != UNAFFECTED:
                if grade == CUT_OFF:
                    cut_off += 1
                else:
                    low_pressure += 1
                if grade != previous_grade:
                    runs[run_count].outage = outage
                    runs[run_count].first = position
                    runs[run_count].length = 0
                    runs[run_count].grade = grade
                    run_count += 1
                runs[run_count - 1].length += 1
                if junction.critical:
                    critical[critical_count].outage = outage
                    critical[critical_count].node = junction.node
                    critical_count += 1
            previous_grade = grade

        total = totals[outage]
        total.delivered = delivered
        total.shortfall = shortfall
        total.cut_off = cut_off
        total.low_pressure = low_pressure
        total.lowest_pressure = lowest_pressure
        total.lowest_at = lowest_at
    return run_count, loss_count, critical_count


@step
def _grade(junction: Record, pressure: float, lost: float, noticeable: float) -> int:
    """Judge one junction. What was already wrong when intact counts only if water is lost too."""
    service_pressure = junction.service_pressure
    if pressure >= service_pressure:
        return UNAFFECTED
    loses_water = lost > noticeable * junction.required
    if np.isnan(pressure):
        had_a_path = not np.isnan(junction.pressure)
        return CUT_OFF if had_a_path or loses_water else UNAFFECTED
    if not (junction.required > 0 or junction.critical):
        return UNAFFECTED
    had_enough = junction.pressure >= service_pressure
    fell = had_enough and pressure < service_pressure - _PRESSURE_MARGIN
    if not (fell or loses_water):
        return UNAFFECTED
    return LOSES_OVER_HALF if lost > 0.5 * junction.required else LOW_PRESSURE
