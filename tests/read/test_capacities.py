"""Tables of the capacities of links."""

import pytest

import ringmain
from models import refusal
from small_models import twins


@pytest.mark.parametrize(
    "table",
    ["link,capacity (m3/d)\nThin,864", "link,capacity_lps\nThin,10", "Link ID;Capacity (m³/h)\nThin;36,0", "link,capacity\nThin,10", "link,capacity\nThin,0.01 m3/s", "link,capacity,unit\nThin,600,L/min"],
)  # fmt: skip
def test_a_capacity_that_just_meets_the_demand(write, table):
    result = ringmain.supply(twins(write), write(table, "capacities.csv"), pipe_failure=0.1)
    assert result.summary["sufficient_supply"] == pytest.approx(0.99)
    assert ringmain.supply(
        "model.inp", "capacities.csv", pipe_failure=0.1, capacity_factor=0.99
    ).summary["sufficient_supply"] == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("table", "message"),
    [("link,capacity\nThin,-1", "cell B2"), ("link,capacity\nThin,3 m", "not a flow"), ("link,capacity (furlongs)\nThin,3", "cell"), ("link,capacty\nThin,3", "Did you mean Capacity?")],
)  # fmt: skip
def test_bad_capacity(write, table, message):
    assert message in refusal(ringmain.supply, twins(write), write(table, "capacities.csv"))
