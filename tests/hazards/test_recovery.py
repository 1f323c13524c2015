"""Estimates of the cost and time of repair."""

import numpy as np
import pytest
from scipy import stats

from ringmain.hazards.recovery import triangular
from slope import slope


def test_drawn_estimates_are_triangular():
    shares, oracle = np.linspace(0, 1, 11), stats.triang(1 / 8, 10, 80)
    assert triangular(np.array([[10.0], [20], [90]]), shares) == pytest.approx(oracle.ppf(shares))
    table = slope("Asset ID,Group\na,0", matrix=None, scenarios=2000, draw_estimates=True).tables[
        "scenarios"
    ]
    assert stats.kstest(table["recovery_cost"], oracle.cdf).pvalue > 0.001
