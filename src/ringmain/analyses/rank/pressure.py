"""Compares damaged states with intact ones, by the pressure and the water that customers lose."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ringmain.core.arrays import Floats, Ints
from ringmain.runtime.kernels import Records, kernel, record_type

CUSTOMER = record_type(
    node="u4", weight="f8", elevation="f8", critical="i4"
)  # its place among the critical, or -1
PRESSURE_LOST, WEIGHTED_UNSERVED, UNSERVED, FIRST_CRITICAL = range(4)
_NOISE_OF_HEAD = 1e-3  # m


class Reference(NamedTuple):
    """The intact network, by time step and customer."""

    times: Ints
    demand: Floats
    pressure: Floats  # 0 where it is negative or there is none
    delivered: Floats


@kernel
def losses(
    customers: Records, intact: Reference, steps: Ints, rows: Ints, head: Floats, outflow: Floats, lost: Floats,
    noise: float, noticeable: float
) -> None:  # fmt: skip
    """Row i of `lost` compares state `rows[i]` with step `steps[i]`. Each figure is a share, and gains count as 0."""
    for i in range(len(rows)):
        row, step = rows[i], steps[i]
        fall = held = weighted = weights = short = total = 0.0
        for k in range(len(customers)):
            customer, demand = customers[k], intact.demand[step, k]
            before, pressure = (
                intact.pressure[step, k],
                head[row, customer.node] - customer.elevation,
            )
            drop = before if np.isnan(pressure) else before - max(pressure, 0.0)
            missing = intact.delivered[step, k] - outflow[row, customer.node]
            held += customer.weight * demand * before
            weights += customer.weight * demand
            total += demand
            if drop > _NOISE_OF_HEAD:
                fall += customer.weight * demand * drop
            if demand > 0 and missing > noise * demand:
                weighted += customer.weight * missing
                short += missing
            if customer.critical >= 0:
                cut_off = np.isnan(pressure) and before > 0
                lost[i, FIRST_CRITICAL + customer.critical] = (
                    cut_off or missing > noticeable * demand > 0
                )
        lost[i, PRESSURE_LOST] = fall / held if held else 0.0
        lost[i, WEIGHTED_UNSERVED] = weighted / weights if weights else 0.0
        lost[i, UNSERVED] = short / total if total else 0.0
