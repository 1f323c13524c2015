"""The time and cost of restoring an asset, and the shapes that a recovery can take.

The source is the thesis of Gay (2013), Eq. 12 to 17. A three-point estimate is an array of three
rows: the least, the likeliest and the largest value of each asset.
"""

from __future__ import annotations

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.model.costs import Costs

_DIAMETER_SLACK = 1 + 1e-3  # a diameter that was converted from other units stays in its class
_DECAY_RATE = np.log(200)  # so that an exponential recovery has 0.5 % of the loss left at its end


def pipe_estimates(length: Floats, diameter: Floats, costs: Costs) -> tuple[Floats, Floats]:
    """Return the costs and the times of restoring each pipe.

    Each of the two arrays has one row for repairing the pipe all along, and one for replacing it.
    A pipe that is wider than every class in the table of costs gets NaN.
    """
    classes = costs.pipes
    upper_diameters = np.array([row.diameter for row in classes], np.float64)
    class_of_pipe = np.searchsorted(upper_diameters * _DIAMETER_SLACK, diameter)

    def by_pipe(by_class: list[float]) -> Floats:
        return np.append(by_class, np.nan)[class_of_pipe]

    base_repair_cost = by_pipe([row.repair_cost for row in classes])
    repair_cost_growth = by_pipe([row.repair_cost_growth for row in classes])
    repair_speed = by_pipe([row.repair_speed for row in classes])
    cost_of_new_metre = by_pipe([row.replacement_cost for row in classes])
    replacement_speed = by_pipe([row.replacement_speed for row in classes])
    lower_diameter = np.append(0, upper_diameters)[class_of_pipe]

    # Rounded first, so that the error of a conversion of units adds no repair.
    repairs = np.ceil(np.round(length / costs.repair_spacing, 6))
    cost_of_one_repair = base_repair_cost + repair_cost_growth * (diameter - lower_diameter)
    repair_time = repairs / repair_speed
    repair_cost = (
        repairs * cost_of_one_repair
        + costs.excavated_length * costs.excavation_cost
        + repair_time * costs.repair_crew_cost
    )

    replacement_time = length / replacement_speed
    replacement_cost = (
        length * (cost_of_new_metre + costs.excavation_cost)
        + replacement_time * costs.replacement_crew_cost
    )
    return np.array([repair_cost, replacement_cost]), np.array([repair_time, replacement_time])


def expectation(estimates: Floats) -> Floats:
    """Return the thesis's mean of a three-point estimate, which counts the likeliest four times."""
    least, likeliest, most = estimates
    return np.asarray((least + 4 * likeliest + most) / 6)


def triangular(estimates: Floats, share: Floats) -> Floats:
    """Return the `share` quantile of the triangular distribution of each estimate (Eq. 12)."""
    least, likeliest, most = estimates
    width = most - least
    left_width = likeliest - least
    right_width = most - likeliest
    on_left = least + np.sqrt(share * width * left_width)
    on_right = most - np.sqrt((1 - share) * width * right_width)
    return np.asarray(np.where(share * width < left_width, on_left, on_right))


def shapes(robustness: float, elapsed: Floats) -> dict[str, Floats]:
    """Return three curves of functionality, by name, which each rise from `robustness` to 1.

    `elapsed` holds shares of the recovery time. The curves are those of Eq. 15 to 17, with the
    exponential function restored in the exponential one.
    """
    share_of_loss_left = {
        "linear": 1 - elapsed,
        "trigonometric": (1 + np.cos(np.pi * elapsed)) / 2,
        "exponential": np.where(elapsed >= 1, 0.0, np.exp(-_DECAY_RATE * elapsed)),
    }
    initial_loss = 1 - robustness
    return {name: 1 - initial_loss * share for name, share in share_of_loss_left.items()}
