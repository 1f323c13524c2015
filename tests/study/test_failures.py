"""The probability that each asset is out of service."""

import pytest

import ringmain
from models import CLEAN_PATH, column
from ringmain.study.failures import failure_data
from ringmain.study.notes import Notes
from ringmain.study.options.groups import FailureOptions
from steps import by_id, inputs_of


def test_without_data_links_get_placeholders_and_nodes_never_fail():
    notes = Notes()
    failures = failure_data(inputs_of(), FailureOptions(), notes)
    # Six pipes, a pump and a valve, and then eight nodes
    assert failures.components.tolist() == [1e-4] * 6 + [1e-3] * 2 + [0] * 8
    assert set(failures.link_origin) == {"placeholder"}
    assert "placeholders, not data: 6 pipes" in notes.notices[0]
    assert "Tanks and sources never fail." in notes.assumptions[0]


def test_a_links_own_data_beat_the_option_which_beats_the_default():
    inputs = inputs_of(
        "Link ID,Probability,Failures per year,Repair time (h)\nP1,0.1,,\nP2,,2,43.8",
        "Parameter,Value\nPipe failure probability,0.3\nPump failure probability,0.4",
        "Node ID,Probability\nT1,0.05",
    )
    links, nodes, notes = inputs.network.links, inputs.network.nodes, Notes()
    failures = failure_data(inputs, FailureOptions(pipe_failure=0.2), notes)
    probability, origin = by_id(links, failures.links), by_id(links, failures.link_origin)
    assert {
        link: (probability[link], origin[link]) for link in ("P1", "P2", "P3", "PU1", "V1")
    } == {
        "P1": (0.1, "stated"),
        "P2": (pytest.approx(2 * 43.8 / 8760), "rate and repair time"),
        "P3": (0.2, "option"),
        "PU1": (0.4, "default"),
        "V1": (1e-3, "placeholder"),
    }
    assert by_id(nodes, failures.nodes) == dict.fromkeys(nodes.ids, 0) | {"T1": 0.05}
    assert "placeholders, not data: 1 valve at" in notes.notices[0]


@pytest.mark.parametrize(
    "table", ["Node ID,Probability\nR1,0.1\nT1,0.2", "Link ID,Probability\nR1,0.1\nT1,0.2"]
)
def test_tanks_and_sources_can_fail(write, table):
    never = {"pipe_failure": 0, "pump_failure": 0, "valve_failure": 0}
    both = ringmain.assess(CLEAN_PATH, write(table, "data.csv"), tanks_as_sources=True, **never)
    assert (
        column(both, "nodes", "reachability")["J4"],
        both.summary["connectivity"],
    ) == pytest.approx((0.98, 0.98))
    one = ringmain.assess(CLEAN_PATH, write(table, "data.csv"), **never)
    assert (
        column(one, "nodes", "reachability")["J4"],
        one.summary["connectivity"],
    ) == pytest.approx((0.9, 0.72))
