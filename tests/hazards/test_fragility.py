"""The damage that shaking does to pipes."""

import math

import numpy as np
import pytest
from scipy import stats

from ringmain.hazards.fragility import draw_damage
from ringmain.runtime.draws import keys_of, uniforms


def test_breaks_and_leaks_are_poisson():
    luck = uniforms(keys_of("link", ["a"]), 0, 0, 100_000)
    damage = draw_damage(luck, -np.expm1([-2.0]), np.array([2.0]), 0.2)
    for counts, chances in (
        (damage.breaks, stats.poisson(0.4).pmf([1, 2, 3])),
        (damage.leaks, math.exp(-0.4) * stats.poisson(1.6).pmf([1, 2, 3])),
    ):
        assert np.bincount(counts)[1:4] / len(luck) == pytest.approx(chances, abs=0.004)
