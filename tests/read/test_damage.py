"""Lists of damaged assets."""

import pytest

import ringmain
from models import column, packaged, refusal
from small_models import SERIES

HOUR = 3600


@pytest.mark.parametrize(
    ("text", "hours"),
    [("m\nk\n", {"m": 17, "k": 3}), ("Damage at 06:00\n\nPipe ID\nm\nm\n", {"m": 34}),
     ("Reported;Pipe;Breaks;Repair time (min);Street\n6:10;k;2;;High St\n6:30;h;3;90;Quay", {"k": 6, "h": 1.5}),
     ("Asset ID,Kind\nR,reservoir\nM,junction", {"R": 120, "M": 8}), ("Node ID,Link ID\nM,d", {"d": 8})],
)  # fmt: skip
def test_lists_as_a_control_room_keeps_them(write, text, hours):
    result = ringmain.repair(
        write(SERIES),
        write("Link ID,Repair time (h)\nk,3", "t.csv"),
        damage_list=write(text, "d.csv"),
    )
    assert {
        name: time / HOUR for name, time in column(result, "repairs", "repair_time").items()
    } == hours


def test_a_kind_that_the_model_contradicts_is_refused(write):
    for text in ("Asset ID,Type\n10,tank", "Pump\n10"):
        assert "10 is no " in refusal(
            ringmain.repair, packaged("Net1"), damage_list=write(text, "d.csv")
        )
