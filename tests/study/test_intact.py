"""The intact state that `check` and `assess` publish."""

import pytest
from scipy.optimize import brentq

import ringmain
from models import DATA, column, edited
from ringmain.epanet import project
from ringmain.hydraulics import sparsity

FAULTS = DATA / "faults"
THIN_PIPE = """
[JUNCTIONS]
A 0 20
[RESERVOIRS]
R 30
[PIPES]
P R A 1000 100 100
[OPTIONS]
Units LPS
[END]
"""
OWN_LAW = "[OPTIONS]\nDemand Model PDA\nMinimum Pressure 2\nRequired Pressure 10"


def thin_pipe_pressure(zero, full):
    """Where Hazen-Williams and the law of demand give the same flow."""

    def excess(pressure):
        flow = 0.020 * ((pressure - zero) / (full - zero)) ** 0.5
        return 30 - 10.667 * 1000 * flow**1.852 / 100**1.852 / 0.1**4.871 - pressure

    return brentq(excess, zero, full)


def test_valve_that_cannot_hold_gives_a_state_that_balances():
    model = FAULTS / "psv_cannot_hold.inp"
    result = ringmain.assess(model)
    assert column(result, "nodes", "pressure")["J4"] == pytest.approx(3.7, abs=0.05)
    notice = next(notice for notice in result.notices if "cannot be met" in notice)
    assert "the demand cannot be met at 1 node: J4" in notice
    assert "pressure-driven state" in notice
    flows = ringmain.check(model).tables["links"]["flow"] * 3600
    assert flows.tolist() == pytest.approx([43] * 4, abs=0.5)


def test_full_tank_takes_no_more():
    result = ringmain.assess(FAULTS / "full_tank.inp", at="6:00")
    assert column(result, "nodes", "pressure")["J1"] == pytest.approx(69.82, abs=0.005)
    assert result.summary["todini"] == pytest.approx(1, abs=5e-4)
    assert "100 % reaches customers" in " ".join(result.presentation.findings)


@pytest.mark.parametrize(
    ("add", "options", "zero", "full"),
    [
        ("", {}, 0, 20),
        ("", {"min_pressure": "15m"}, 0, 15),
        (OWN_LAW, {}, 2, 10),
        (OWN_LAW, {"min_pressure": "15m"}, 2, 15),
        ("[OPTIONS]\nDemand Model PDA", {}, 0, 20),
    ],
)
def test_unmet_demand_gives_the_state_at_the_service_pressure(write, add, options, zero, full):
    result = ringmain.check(write(edited(add=add, text=THIN_PIPE)), **options)
    expected = thin_pipe_pressure(zero, full)
    assert column(result, "nodes", "pressure")["A"] == pytest.approx(expected, abs=1e-3)
    assert "cannot be met at 1 node: A" in " ".join(result.notices)
    assert result.summary["epanet_agrees"]


def test_low_pressure_alone_keeps_the_whole_demand(write):
    result = ringmain.check(write(edited("A 0 20", "A 0 8", text=THIN_PIPE)))
    assert 0 < column(result, "nodes", "pressure")["A"] < 20
    assert column(result, "links", "flow")["P"] == pytest.approx(0.008)
    assert "cannot be met" not in " ".join(result.notices)


def test_model_without_a_steady_state_publishes_none(write):
    controls = (
        "[PIPES]\nQ R A 100 300 100\n"
        "[CONTROLS]\nLINK Q CLOSED IF NODE A ABOVE 25\nLINK Q OPEN IF NODE A BELOW 24"
    )
    model = write(edited(add=controls, text=THIN_PIPE))
    result = ringmain.check(model)
    assert result.summary["solved"] is False
    assert result.tables["nodes"]["head"].isna().all()
    assert result.tables["links"]["flow"].isna().all()
    assert "pressure controls that undo each other" in " ".join(result.notices)
    assert ringmain.assess(model).summary["todini"] is None


def test_assess_never_runs_epanets_solver(monkeypatch):
    monkeypatch.setattr(project, "_UNSAFE", {"openH", "runH"})
    assert ringmain.assess(ringmain.example(), at="3h").summary["todini"] is not None


def test_state_in_the_order_for_large_models_equals_epanets(city, monkeypatch):
    monkeypatch.setattr(sparsity, "_MOST_LOOPS", 0)
    result = ringmain.check(city, at="7h")
    assert "Ringmain's solver" in " ".join(result.presentation.assumptions)
    assert result.summary["epanet_agrees"]
