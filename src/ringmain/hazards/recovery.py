"""The time and cost of restoring an asset, and the shapes that a recovery can take (Gay, Eq. 12 to 17)."""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.model.costs import Costs

_SLACK = 1 + 1e-3  # a diameter that was converted from other units is still in its class
_DECAY = np.log(200)  # so that an exponential recovery has 0.5 % of the loss left at its end


def pipe_estimates(length: Floats, diameter: Floats, costs: Costs) -> tuple[Floats, Floats]:
    """The costs and the times, each of repairing a pipe and of replacing it. NaN for one wider than the table."""
    table = np.vstack([costs.pipes, np.full(6, np.nan)])
    row = np.searchsorted(table[:-1, 0] * _SLACK, diameter)
    _, repair_cost, growth, repair_speed, replacement_cost, replacement_speed = table[row].T
    repairs = np.ceil(np.round(length / costs.repair_spacing, 6))
    times = np.array([repairs / repair_speed, length / replacement_speed])
    each = repair_cost + growth * (diameter - np.append(0, table[:-1, 0])[row])
    repairing = (
        repairs * each
        + costs.excavated_length * costs.excavation_cost
        + times[0] * costs.repair_crew_cost
    )
    replacing = (
        length * (replacement_cost + costs.excavation_cost) + times[1] * costs.replacement_crew_cost
    )
    return np.array([repairing, replacing]), times


def expectation(estimates: Floats) -> Floats:
    """The thesis's mean of the least, likeliest and largest values."""
    return np.asarray((estimates[0] + 4 * estimates[1] + estimates[2]) / 6)


def triangular(estimates: Floats, share: Floats) -> Floats:
    """Quantiles of Eq. 12."""
    least, likeliest, most = estimates
    span = most - least
    rising = least + np.sqrt(share * span * (likeliest - least))
    return np.asarray(
        np.where(
            share * span < likeliest - least,
            rising,
            most - np.sqrt((1 - share) * span * (most - likeliest)),
        )
    )


def shapes(robustness: float, elapsed: Floats) -> dict[str, Floats]:
    """Functionality after these shares of the recovery time (Eq. 15 to 17, with the exponential restored)."""
    left = {
        "linear": 1 - elapsed,
        "trigonometric": (1 + np.cos(np.pi * elapsed)) / 2,
        "exponential": np.exp(-_DECAY * elapsed) * (elapsed < 1),
    }
    return {name: 1 - (1 - robustness) * share for name, share in left.items()}
