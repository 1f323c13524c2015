"""The moment at which a network is studied."""

import pytest

import ringmain
from models import CLEAN_PATH, column, edited
from ringmain.core.units import Quantity
from ringmain.study.notes import Notes
from ringmain.study.snapshot import take_snapshot
from steps import by_id, inputs_of

# Base demands in L/s. Their pattern has a factor for each half hour, and repeats daily.
BASE_DEMANDS = {"J1": 0, "J2": 4, "J3": 6, "J4": 5, "J5": 3, "J6": 2.5, "R1": 0, "T1": 0}


@pytest.mark.parametrize(
    ("hours", "factor"), [(0, 0.61), (4, 0.72), (4.25, 0.72), (12.5, 1.4), (28, 0.72)]
)
def test_demand_is_the_base_demand_times_its_pattern(hours, factor):
    network, notes = inputs_of().network, Notes()
    snapshot = take_snapshot(network, Quantity(hours, "h"), notes, solver=None, over_time=False)
    assert snapshot.time == notes.options_in_si["at"] == hours * 3600
    assert by_id(network.nodes, snapshot.demand) == pytest.approx(
        {node: base * factor / 1000 for node, base in BASE_DEMANDS.items()}
    )
    assert snapshot.total_demand == pytest.approx(0.0205 * factor)


def test_an_inflow_is_no_demand():
    network = inputs_of(model=edited("J1 10 0", "J1 10 -3")).network
    snapshot = take_snapshot(network, Quantity(0), Notes(), solver=None, over_time=False)
    assert (snapshot.demand[0], snapshot.required[0]) == pytest.approx((-0.003, 0))
    assert snapshot.total_demand == pytest.approx(0.0205 * 0.61)


@pytest.mark.parametrize(
    ("over_time", "notices"),
    [(False, ["The model's duration is 24:00; it was run on to 28:00."]), (True, [])],
)
def test_a_time_past_the_duration_is_noted_for_a_snapshot_only(over_time, notices):
    notes = Notes()
    take_snapshot(inputs_of().network, Quantity(28, "h"), notes, solver=None, over_time=over_time)
    assert notes.notices == notices
    assert notes.assumptions == [
        "The snapshot is 28:00 into the simulation (4:00 by the model's clock)."
    ]


def test_snapshot_falls_between_time_steps_and_past_the_duration():
    level = [
        column(ringmain.check(CLEAN_PATH, at=at), "nodes", "head")["T1"]
        for at in ("1:00", "1:10", "1:30")
    ]
    assert level[1] == pytest.approx((2 * level[0] + level[2]) / 3)
    late = ringmain.check(CLEAN_PATH, at="36h")
    assert column(late, "nodes", "demand")["J2"] == pytest.approx(0.004 * 1.39)
    assert any("run on to 36:00" in notice for notice in late.notices)
