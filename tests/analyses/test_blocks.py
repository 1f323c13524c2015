import math
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import brute
import ringmain
from models import CLEAN, DATA, column, refusal, run

TABLE = "Component,Failures per year,Repair time (h)\n"
ABC = TABLE + "A,1,20\nB,2,50\nC,3,10\n"


@pytest.fixture
def solve(write):
    return lambda diagram, table=ABC, **options: ringmain.blocks(
        write(diagram, "d.txt"), write(table, "c.csv"), **options
    )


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
def test_against_every_state(solve, blocks, chances):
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


@pytest.mark.parametrize(
    "diagram",
    [
        "TOP:=series(A,PARALLEL(B,C))",
        "\ufeff# a remark\r\nTOP := Series( A , Twins ) ;  // another\r\n\r\nTwins := 1oo2(B; C)\r\n",
        'TOP :=\n  Series(A,\n    Both pumps)\nBoth pumps := 1-out-of-N("B", Spare)\nSpare := C',
    ],
)
def test_ways_to_write_one_diagram(solve, diagram):
    a, b, c = np.array([20, 100, 30]) / 8760
    assert solve(diagram).summary["unavailability"] == pytest.approx(1 - (1 - a) * (1 - b * c))


def chain(depth):
    return (
        "".join(f"B{k} := Series(A, B{k + 1})\n" for k in range(depth - 1))
        + f"B{depth - 1} := Parallel(B, C)"
    )


@pytest.mark.parametrize(
    ("diagram", "message"),
    [
        (
            "TOP := Series(A, X)\nX := Parallel(B, Y)\nY := Series(C, X)",
            "d.txt, line 3: the blocks form a cycle: X > Y > X.",
        ),
        ("TOP := Series(A, TOP)", "line 1: the blocks form a cycle"),
        (
            "TOP := Series(A,\n  Twin)\nTwins := Parallel(B, C)",
            "line 2: Twin is undefined: it is no block, and the data give it no probability or rate. Did you mean Twins?",
        ),
        ("TOP := Series(A, b)", "Did you mean B?"),
        (
            "TOP := Series(A, X)\nX := Paralel(B, C)",
            "line 2: Paralel is not a kind of block. Did you mean Parallel?",
        ),
        ("TOP := 3ooN(A, B)", "3ooN does not fit its 2 parts"),
        ("TOP := 2oo4(A, B, C)", "2oo4 does not fit its 3 parts"),
        ("TOP := KooN(A, B, C)", "KooN is not a kind of block"),
        (
            "TOP := Series(A, X\nX := Parallel(B, C)",
            "line 1: Series( lacks a comma or its closing bracket",
        ),
        ("TOP := Series(A, B))", "stands after the end"),
        ("TOP := Series()", "a name is missing"),
        ("TOP := Series(A,,B)", "a name is missing"),
        ("TOP = Series(A, B)", "line 1: this is not a definition"),
        ("TOP := Series(A, B)\nTOP := Series(A, C)", "line 2: TOP is already defined in line 1"),
        ("# nothing", "it defines no block"),
        (chain(101), "line 101: blocks are nested more than the limit of 100 deep"),
        (
            "TOP := " + "Series(" * 5000 + "A" + ")" * 5000,
            "line 1: blocks are nested more than the limit",
        ),
        (CLEAN, "this is an EPANET model"),
    ],
    ids=lambda text: text[:30],
)
def test_bad_diagram(solve, diagram, message):
    assert message in refusal(solve, diagram)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (TABLE + "A,1,\nB,1,1", "line 2, cell B2: A has a failure rate but no repair time"),
        (TABLE + "A,1000,20\nB,1,1", "out for 228 % of the time"),
        (TABLE + "A,1,2\nB,1,1\nA,2,2", "conflicts with its duplicate"),
        ("name,colour\nA,red", "no table headed"),
        ("component,breaks per km per year,mttr\nA,1,1", 'Add a column "Length (m)"'),
    ],
)
def test_bad_table(solve, table, message):
    assert message in refusal(solve, "TOP := Series(A, B)", table)


def test_the_papers_own_table_by_length(solve):
    table = "Component name\tLength (m)\tType\tλ (/km/yr)\tMDT (hr)\nTunnel\t5000\tRep. Pipe\t0.001\t168\nTreatment\t\trep. Object\t0.0001\t2\n"
    assert column(
        solve("TOP := Series(Tunnel, Treatment)", table), "components", "failures_per_year"
    ) == (pytest.approx({"Tunnel": 0.005, "Treatment": 0.0001}))


def test_probabilities_alone_give_no_frequencies(solve):
    result = solve("TOP := Parallel(A, B)", "component,availability\nA,0.9\nB,0.8")
    assert (result.summary["unavailability"], result.summary["failures_per_year"]) == (
        pytest.approx(0.02),
        None,
    )
    assert result.save("out")
    assert "A buffer needs frequencies" in refusal(ringmain.blocks, "d.txt", "c.csv", storage="5h")


@pytest.mark.parametrize(
    ("storage", "hours"),
    [
        ("uniform(10h, 2d)", stats.uniform(10, 38)),
        ("triangular(0, 25, 200)", stats.triang(0.125, 0, 200)),
        ("exponential(30h)", stats.expon(scale=30)),
        ("lognormal(25h, 25h)", stats.lognorm(math.sqrt(math.log(2)), scale=25 / math.sqrt(2))),
        ("discrete(0h = 0.1, 25:00 = 0.9)", stats.rv_discrete(values=([0, 25], [0.1, 0.9]))),
    ],
)
def test_a_storage_time_that_is_random(solve, storage, hours):
    summary, outlasts = (
        solve("TOP := A", storage=storage).summary,
        hours.expect(lambda time: np.exp(-time / 20)),
    )
    assert summary["empty_probability"] == pytest.approx(outlasts, rel=1e-7)
    assert [summary["buffered_per_year"], summary["losses_per_year"]] == pytest.approx(
        [(1 - 20 / 8760) * outlasts] * 2
    )


def test_no_buffer_covers_a_failure_downstream(solve, write):
    result = solve("TOP := Series(A, B)", storage="100d", downstream=write("TOP := B", "down.txt"))
    assert result.summary["losses_per_year"] == pytest.approx(
        2 * (1 - 100 / 8760) * (1 - 20 / 8760)
    )
    assert "Eq. 22 says" in repr(result)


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
def test_bad_storage(solve, storage):
    assert refusal(solve, "TOP := A", storage=storage).startswith(f"storage: {storage} ")


def test_large_diagrams(solve):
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


@settings(max_examples=150)
@given(st.data())
def test_a_mutated_diagram_gives_a_result_or_our_own_error(write, data):
    text = (DATA / "papers" / "stopit_rbd_downstream.txt").read_text()
    at = data.draw(st.integers(0, len(text)))
    text = (
        text[:at]
        + data.draw(st.text('(),;:="# \n\x00é0p', max_size=3))
        + text[at + data.draw(st.integers(0, 12)) :]
    )
    outcome = run(
        "blocks",
        write(text, "d.txt"),
        "--data",
        DATA / "papers" / "stopit_components.csv",
        "--json",
    )
    assert outcome.code == 0 or (outcome.code == 2 and "d.txt" in outcome.err)


def test_storage_covers_a_power_cut_that_stops_only_the_part_before_it(solve, write):
    table = TABLE + "Borehole,0.15,120\nPower,1.5,3\nGenerator,0.5,150"
    after = write("TOP := Parallel(Power, Generator)", "down.txt")
    result = solve(
        "TOP := Series(Borehole, Power, Parallel(Power, Generator))",
        table,
        storage="24h",
        downstream=after,
    )
    both_out = 1.5 * 0.5 * 153 / 8760
    assert result.summary["losses_per_year"] == pytest.approx(
        0.15 * math.exp(-0.2) + 1.5 * math.exp(-8) + both_out, rel=0.01
    )


def test_an_outage_of_twins_ends_with_the_first_repair(solve):
    summary = solve("TOP := Parallel(A, B)", TABLE + "A,1,10\nB,1,10", storage="24h").summary
    assert summary["losses_per_year"] == pytest.approx(
        summary["failures_per_year"] * math.exp(-24 / 5)
    )


def test_findings_do_not_depend_on_what_is_listed(solve):
    assert repr(solve("TOP := Series(A, Parallel(B, C))", cut_sets=1, order=1)) == repr(
        solve("TOP := Series(A, Parallel(B, C))")
    )


def test_contradictory_data_get_a_notice(solve):
    result = solve("TOP := A", "component,probability,failures per year,mttr (h)\nA,0.1,1,10")
    assert "The probability of A is not the failure rate times the repair time" in " ".join(
        result.notices
    )
