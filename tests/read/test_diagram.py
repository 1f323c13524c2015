"""Ways to write a block diagram, and faults that must name their line."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from block_diagrams import chain, solve
from models import CLEAN, DATA, refusal, run


@pytest.mark.parametrize(
    "diagram",
    [
        "TOP:=series(A,PARALLEL(B,C))",
        "\ufeff# a remark\r\nTOP := Series( A , Twins ) ;  // another\r\n\r\nTwins := 1oo2(B; C)\r\n",
        'TOP :=\n  Series(A,\n    Both pumps)\nBoth pumps := 1-out-of-N("B", Spare)\nSpare := C',
    ],
)
def test_ways_to_write_one_diagram(diagram):
    a, b, c = np.array([20, 100, 30]) / 8760
    assert solve(diagram).summary["unavailability"] == pytest.approx(1 - (1 - a) * (1 - b * c))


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
def test_bad_diagram(diagram, message):
    assert message in refusal(solve, diagram)


@pytest.mark.slow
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
