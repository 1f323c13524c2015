"""Matrices of scenarios."""

import pytest

from models import column
from slope import slope


@pytest.mark.parametrize(
    "text",
    ["a;b;c\n1;0;1\n0;1,0;0", "Drill\nScenario,c,b,a\n1,x,,1\n2,0,1,0", "Scenario,Pipe\n1,a\n2,b\n1,c",
     'scenario,failed\n1,"a, c"\n2,link:b', "Failed assets\na c\nb", "Drill,May\nScenario,Failed\n1,a\u00a0c\n2,b",
     "Scenario,Asset ID,Kind\n1,a,pipe\n1,c,link\n2,b,"],
)  # fmt: skip
def test_forms_of_a_matrix(text):
    assert column(slope(matrix=text), "scenarios", "failed") == {"1": ["a", "c"], "2": ["b"]}


def test_a_matrix_loses_nothing_silently():
    result = slope(
        matrix="Scenario,Link ID,Node ID,Probability\n1,a,B,0.1\n2,,,0.9", critical_time="1d"
    )
    assert column(result, "scenarios", "failed") == {"1": ["a", "B"], "2": []}
    for words in ("not used: Probability", "nothing fails: 2", "no critical customer"):
        assert words in " ".join(result.notices)
