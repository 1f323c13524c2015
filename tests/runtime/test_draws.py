"""Random numbers that belong to an asset's ID."""

import numpy as np
from scipy import stats

import ringmain
from ringmain.runtime.draws import keys_of, uniforms
from small_models import CHAIN


def test_an_asset_fails_in_the_same_samples_wherever_it_stands_in_the_file(write):
    spur = CHAIN.replace("[JUNCTIONS]", "[JUNCTIONS]\nX 0 0").replace(
        "[PIPES]", "[PIPES]\nx R X 9 300 99"
    )
    found = ringmain.compare(
        write(CHAIN, "a.inp"), write(spur, "b.inp"), pipe_failure=0.2, method="sample", samples=999
    )
    nodes = found.tables["nodes"].set_index("id").loc[["A", "B"]]
    assert nodes["unreachability_before"].equals(nodes["unreachability_after"])


def test_draws_are_uniform_and_independent():
    keys = keys_of("link", ["1", "2"])
    drawn = np.hstack(
        [uniforms(keys, seed, 0, 50_000, purpose) for seed, purpose in ((0, ""), (1, ""), (0, "x"))]
    )
    assert min(stats.kstest(values, "uniform").pvalue for values in drawn.T) > 1e-3
    assert (
        np.abs(np.corrcoef(np.hstack([drawn[1:], drawn[:-1]]).T) - np.eye(12)).max()
        < 4 / 50_000**0.5
    )
    assert np.array_equal(uniforms(keys[1:], 0, 7, 3), drawn[7:10, 1:2])
