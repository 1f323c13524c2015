"""Which nodes are end users, and what each weighs."""

import pytest

import ringmain
from models import CLEAN_PATH, column


@pytest.mark.parametrize("table", ["node,weight\nJ2,1\nJ6,3", "End user;Weight\nJ2;\nJ6;3"])
def test_end_users_from_a_table(write, table):
    result = ringmain.reliability(CLEAN_PATH, write(table, "users.csv"))
    each = column(result, "nodes", "unavailability")
    assert result.summary["unavailability"] == pytest.approx(0.25 * each["J2"] + 0.75 * each["J6"])
    assert ringmain.reliability(CLEAN_PATH, "users.csv", all_nodes=True).summary["end_users"] == 5
