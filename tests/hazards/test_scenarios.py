"""Drawn scenarios against SciPy's distributions."""

import numpy as np
import pytest
from scipy import stats

from ringmain.hazards.scenarios import draw_matrix
from ringmain.runtime.draws import keys_of


@pytest.mark.parametrize(
    ("sizes", "groups", "drawn"),
    [((30, 50), (1, 8), 25), ((8, 200), (2, 9), 60), ((40, 10), (7, 3), 5)],
)
def test_group_counts_follow_scipys_wallenius_distribution(sizes, groups, drawn):
    probability, count = np.repeat([1 - group / 10 for group in groups], sizes), 20_000
    matrix = draw_matrix(
        probability, keys_of("link", map(str, range(sum(sizes)))), 0, count, np.full(count, drawn)
    )
    assert (matrix.sum(axis=1) == drawn).all()
    seen = np.bincount(matrix[:, : sizes[0]].sum(axis=1).astype(int), minlength=drawn + 1)
    expected = count * stats.nchypergeom_wallenius(
        sum(sizes), sizes[0], drawn, probability[0] / probability[-1]
    ).pmf(np.arange(drawn + 1))
    common = expected > 5
    assert (
        stats.chi2(common.sum()).sf(np.sum((seen - expected)[common] ** 2 / expected[common]))
        > 0.001
    )
