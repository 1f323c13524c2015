"""Distributions of a time, as options give them."""

import math

import numpy as np
import pytest
from scipy import stats

from block_diagrams import solve
from models import refusal
from ringmain.model.distributions import parse_distribution


@pytest.mark.parametrize(
    "storage",
    [
        "-1h",
        "uniform(5h, 1h)",
        "normal(5h, 1h)",
        "discrete(1h = 0.5)",
        "triangular(1h, 2h)",
        "soon",
    ],
)
def test_bad_storage(storage):
    assert refusal(solve, "TOP := A", storage=storage).startswith(f"storage: {storage} ")


@pytest.mark.parametrize(
    ("text", "oracle"),
    [("exponential(2s)", stats.expon(scale=2)), ("uniform(1s, 4s)", stats.uniform(1, 3)),
     ("triangular(1s, 2s, 5s)", stats.triang(0.25, 1, 4)), ("triangular(1s, 1s, 5s)", stats.triang(0, 1, 4)),
     ("lognormal(2s, 2s)", stats.lognorm(math.sqrt(math.log(2)), scale=math.sqrt(2)))],
)  # fmt: skip
def test_downtime_distributions_match_scipy(text, oracle):
    found, times = parse_distribution(text), np.linspace(0, 6, 25)
    assert found.mean == pytest.approx(oracle.mean())
    assert found.with_mean(3 * found.mean).below(3 * times) == pytest.approx(oracle.cdf(times))
