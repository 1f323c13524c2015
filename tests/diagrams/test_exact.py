"""Block diagrams against every state enumerated, and against closed forms."""

import math
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import brute
from block_diagrams import TABLE, chain, solve


@st.composite
def diagrams(draw):
    """Each block is the number of its parts that must work, and those parts. Components and blocks recur."""
    blocks = {}
    for number in range(draw(st.integers(1, 5))):
        parts = draw(
            st.lists(st.sampled_from([*"abcdefg", *blocks, *blocks]), min_size=1, max_size=5)
        )
        blocks[f"B{number}"] = draw(st.integers(1, len(parts))), parts
    return dict(reversed(blocks.items()))


@settings(max_examples=80)
@given(diagrams(), st.lists(st.sampled_from([0, 1e-5, 0.01, 0.3, 0.6, 1]), min_size=7, max_size=7))
def test_against_every_state(blocks, chances):
    kinds = {
        name: "Series" if k == len(parts) else "Parallel" if k == 1 else f"{k}ooN"
        for name, (k, parts) in blocks.items()
    }
    result = solve(
        "".join(f"{name} := {kinds[name]}({', '.join(parts)})\n" for name, (_, parts) in blocks.items()),
        "component,probability,failures per year\n" + "".join(f"{c},{q},{k + 1}\n" for k, (c, q) in enumerate(zip("abcdefg", chances, strict=True))),
    )  # fmt: skip
    table = result.tables["components"]
    names, failure, rates = (
        table.id.tolist(),
        table.failure_probability.to_numpy(),
        table.failures_per_year.to_numpy(),
    )

    def works(name, failed):
        return (
            sum(works(part, failed) for part in blocks[name][1]) >= blocks[name][0]
            if name in blocks
            else names.index(name) not in failed
        )

    down, free = (
        cache(lambda failed: 1.0 - works(next(iter(blocks)), failed)),
        list(range(len(names))),
    )
    exact = brute.mean_and_frequency(down, failure, rates, free)
    assert (
        result.summary["unavailability"],
        result.summary["exact_failures_per_year"],
    ) == pytest.approx(exact, abs=1e-12)
    expected = np.array([brute.importances(down, failure, rates, free, k) for k in free])
    assert table[["birnbaum", "birnbaum_frequency"]].to_numpy() == pytest.approx(
        expected, abs=1e-12
    )

    cuts = [frozenset(s) for k in free for s in combinations(free, k + 1) if down(frozenset(s))]
    minimal = [s for s in cuts if not any(down(s - {k}) for k in s)]
    assert sorted(map(sorted, result.tables["cut_sets"].members)) == sorted(
        sorted(names[k] for k in s) for s in minimal
    )
    assert result.tables["cut_sets"].probability.is_monotonic_decreasing

    def bound(held):
        return 1 - math.prod(1 - math.prod(held.get(k, failure[k]) for k in s) for s in minimal)

    assert result.summary["unavailability_bound"] == pytest.approx(bound({}), abs=1e-12)
    assert table.birnbaum_of_bound.tolist() == pytest.approx(
        [bound({k: 1}) - bound({k: 0}) for k in free], abs=1e-12
    )


@pytest.mark.slow
def test_large_diagrams():
    names = [f"c{k}" for k in range(3000)]
    table, chance = TABLE + "".join(f"{name},1,8.76\n" for name in names), 1e-3
    assert solve(f"TOP := Series({','.join(names)})", table).summary[
        "unavailability"
    ] == pytest.approx(1 - (1 - chance) ** 3000)
    voting = solve(f"TOP := 52ooN({','.join(names[:60])})", table, cut_sets=5)
    assert voting.summary["unavailability"] == pytest.approx(stats.binom.sf(8, 60, chance))
    assert (voting.summary["cut_sets"], voting.summary["unavailability_bound"]) == (
        math.comb(60, 9),
        None,
    )
    doubling = (
        "".join(f"B{k} := Parallel(Series(B{k + 1}, c{k}), B{k + 1})\n" for k in range(45))
        + "B45 := c99"
    )
    assert "too large to draw whole" in " ".join(solve(doubling, table).notices)
    assert solve(chain(100)).save("out")
