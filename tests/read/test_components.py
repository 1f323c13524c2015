"""Tables of the components of a block diagram."""

import pytest

from block_diagrams import TABLE, solve
from models import column, refusal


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
def test_bad_table(table, message):
    assert message in refusal(solve, "TOP := Series(A, B)", table)


def test_the_papers_own_table_by_length():
    table = "Component name\tLength (m)\tType\tλ (/km/yr)\tMDT (hr)\nTunnel\t5000\tRep. Pipe\t0.001\t168\nTreatment\t\trep. Object\t0.0001\t2\n"
    assert column(
        solve("TOP := Series(Tunnel, Treatment)", table), "components", "failures_per_year"
    ) == (pytest.approx({"Tunnel": 0.005, "Treatment": 0.0001}))
