"""How `check` compares its state with EPANET's."""

import pytest

import plain_epanet
import ringmain
from models import CLEAN_PATH, DATA, column, edited, packaged
from ringmain.analyses.check import agreement
from ringmain.epanet import project
from small_models import LINE

FAULTS = DATA / "faults"


def findings(result):
    return " ".join(result.presentation.findings)


def test_sound_model_agrees_by_the_difference_from_plain_epanet():
    result = ringmain.check(CLEAN_PATH, at="5h")
    theirs = plain_epanet.solve(CLEAN_PATH, 5 * 3600)
    for table, figure in (("nodes", "head"), ("links", "flow")):
        ours = column(result, table, figure)
        largest = max(abs(ours[name] - theirs[figure][name]) for name in ours)
        assert result.summary[f"epanet_{figure}_difference"] == pytest.approx(largest, abs=1e-9)
    assert result.summary["epanet_agrees"]
    assert "EPANET 2.3 agrees" in findings(result)


def test_valve_whose_flows_do_not_balance_is_named():
    text = findings(ringmain.check(FAULTS / "psv_cannot_hold.inp"))
    assert "with the same pressure-driven demand" in text
    assert "the flows into and out of valve V do not balance" in text


def test_flow_control_valve_that_is_overrun_is_named(write):
    text = edited("PSV 69.5", "FCV 40", text=(FAULTS / "psv_cannot_hold.inp").read_text())
    result = ringmain.check(write(text))
    assert column(result, "links", "flow")["V"] * 3600 == pytest.approx(40)
    assert "valve V" in findings(result)


def test_full_tank_that_epanet_fills_is_named():
    result = ringmain.check(FAULTS / "full_tank.inp", at="6:00")
    assert result.summary["epanet_agrees"] is False
    assert result.summary["epanet_head_difference"] == pytest.approx(69.82 - 44.10, abs=0.01)
    assert "goes on filling a tank that is full: T1" in findings(result)


def test_pump_against_a_closed_end_is_named():
    result = ringmain.check(FAULTS / "power_pump_dead_end.inp")
    assert "pump U runs against a closed end" in findings(result)


def test_loose_accuracy_is_named(write):
    text = edited(add="[OPTIONS]\nAccuracy 0.1", text=packaged("Net3").read_text())
    assert "loose accuracy of 0.1" in findings(ringmain.check(write(text)))


def test_cut_off_demand_is_left_out_of_both(write):
    result = ringmain.check(write(edited("500 150 120\n", "500 150 120 0 Closed\n", text=LINE)))
    assert result.summary["epanet_agrees"]
    assert "cut off (B) was left out" in findings(result)


def test_epanet_is_skipped_where_it_would_be_slow(monkeypatch):
    monkeypatch.setattr(agreement, "_MOST_LOOPS", -2)
    monkeypatch.setattr(project, "_UNSAFE", {"openH", "runH"})
    result = ringmain.check(CLEAN_PATH)
    assert result.summary["solved"]
    assert result.summary["epanet_solved"] is None
    assert "not compared with EPANET" in findings(result)


def test_stalled_pump_is_named():
    result = ringmain.check(packaged("ky10"))
    assert "In EPANET, pump ~@Pump-11 has stalled" in findings(result)


def test_customers_zones_and_planning_figures_are_reported(write):
    tables = [
        write("Node,Customers,People,Zone\nJ2,1000,1,West\nJ3,200,,East\nJ4,0,,East", "n.csv"),
        write("Parameter,Value\nPeople per customer,2", "d.csv"),
    ]
    findings = ringmain.check(CLEAN_PATH, tables).presentation.findings
    assert "The data give 1,200 customers at 2 junctions, and 1 person at 1 junction." in findings
    assert "The data put 3 nodes in 2 zones: East and West." in findings
    assert 'The data replace the default of "People per customer".' in findings
