"""Outages solved by EPANET: every state is sound or unsolved, and every run ends."""

import numpy as np
import pytest

import ringmain
from models import DATA, column, edited, packaged, refusal
from ringmain.epanet import simulation
from ringmain.epanet.engine import EpanetEngine
from ringmain.epanet.physics import read_physics
from ringmain.model.physics import DemandLaw
from small_models import LINE

FAULTS = DATA / "faults"
INTACT = np.zeros(0, np.int64)
DAY = 86_400
# A trickle passes through two tanks in a row, which the customer soon empties.
TWO_DRY_TANKS = """[JUNCTIONS]
A 0 30
[RESERVOIRS]
R 60
[TANKS]
Upper 40 0.2 0 5 8 0
Lower 30 0 0 5 8 0
[PIPES]
Trickle R Upper 1000 50 100
Down Upper Lower 100 200 100
Out Lower A 100 200 100
[OPTIONS]
Units LPS
"""


def engine_for(path, *, at=0, demand_driven=False):
    network = ringmain.read_network(path)
    law = None if demand_driven else DemandLaw.uniform(len(network.nodes), 20.0)
    return network, EpanetEngine(network, read_physics(network), law, at)


def outages(path, **options):
    return ringmain.outages(path, engine="epanet", **options)


def test_full_tank_takes_no_more():
    result = outages(FAULTS / "full_tank.inp", at="6:00")
    assert column(result, "nodes", "pressure")["J1"] == pytest.approx(69.82, abs=0.006)


@pytest.mark.parametrize("seed", range(25))
def test_tank_of_any_size_stops_at_its_top(write, seed):
    floor, top, diameter = np.random.default_rng(seed).uniform((0, 4, 3), (40, 7, 8)).round(2)
    text = (FAULTS / "full_tank.inp").read_text()
    text = edited("T1 40 3 1 6 12", f"T1 {floor} 3 1 {top} {diameter}", text=text)
    network, engine = engine_for(write(text))
    states = list(engine.history(INTACT, 8 * 3600))
    tank = network.nodes.index["T1"]
    at_top = [state for state in states if state.head[0, tank] > floor + top - 1e-6]
    assert all(state.solved[0] for state in states)
    assert at_top
    for state in at_top:  # the pump then serves the junction alone, on its curve
        assert state.outflow[0, tank] == 0
        assert state.head[0, 0] == pytest.approx(10 + 50 * (4 - (10 / 30) ** 2) / 3, abs=0.01)


def test_outage_does_not_depend_on_the_one_before():
    _, engine = engine_for(FAULTS / "full_tank.inp", at=6 * 3600)
    states = engine.snapshots([INTACT, np.array([0]), np.array([1]), INTACT])
    assert states.solved.all()
    assert states.head[0].tolist() == states.head[3].tolist()


def test_sustaining_valve_limits_the_delivery():
    result = outages(FAULTS / "psv_cannot_hold.inp")
    assert column(result, "nodes", "pressure")["J4"] == pytest.approx(3.7, abs=0.05)
    assert result.summary["intact_served_fraction"] == pytest.approx(0.43, abs=0.005)


def test_state_that_does_not_balance_is_unsolved():
    _, engine = engine_for(FAULTS / "psv_cannot_hold.inp", demand_driven=True)
    assert not engine.snapshots([INTACT]).solved[0]


def test_state_that_epanet_ends_too_soon_is_retried(monkeypatch):
    assert engine_for(packaged("Net6"))[1].snapshots([INTACT]).solved[0]
    monkeypatch.setattr(simulation, "_RETRIES", ())
    assert not engine_for(packaged("Net6"))[1].snapshots([INTACT]).solved[0]


def test_pump_that_a_reducing_valve_holds_at_rest_is_sound():
    assert engine_for(packaged("ky11"))[1].snapshots([INTACT]).solved[0]


@pytest.mark.parametrize(("rate", "served"), [(10, 1.0), (6, 0.6)])
def test_well_supplies_its_zone_alone(write, rate, served):
    text = (FAULTS / "well_inflow.inp").read_text().replace("Well 0 -10", f"Well 0 -{rate}")
    result = outages(write(text), fail=["Riser"])
    assert result.summary["served_fraction"] == pytest.approx(served, abs=1e-4)
    assert result.summary["nodes_cut_off"] == 0


def test_well_with_water_to_spare_is_unsolved_and_never_scored(write):
    text = (FAULTS / "well_inflow.inp").read_text().replace("Well 0 -10", "Well 0 -15")
    result = outages(write(text), only=["Riser", "P1"])
    assert result.summary["unsolved"] == 1
    assert any("Riser" in notice and "no sound state" in notice for notice in result.notices)


def test_delivery_follows_the_zero_pressure():
    result = outages(FAULTS / "pda_own_curve.inp", fail=["Main"])
    assert result.summary["shortfall"] == pytest.approx(4.89e-3, abs=1e-5)


def test_delivery_follows_the_exponent():
    result = outages(FAULTS / "pda_own_curve.inp", fail=["Main"], pressure_exponent=1.5)
    share = ((result.summary["lowest_pressure"] - 14) / (20 - 14)) ** 1.5
    assert result.summary["served_fraction"] == pytest.approx(share, abs=1e-3)


@pytest.mark.parametrize("field", DemandLaw._fields)
def test_law_that_differs_between_customers_is_refused(write, field):
    network = ringmain.read_network(write(LINE))
    law = DemandLaw.uniform(3, 20.0)
    getattr(law, field)[network.nodes.index["R"]] += 1
    EpanetEngine(network, read_physics(network), law, 0)
    getattr(law, field)[network.nodes.index["B"]] += 1
    message = refusal(EpanetEngine, network, read_physics(network), law, 0)
    assert "junctions A and B" in message
    assert "one law" in message


def test_tanks_that_run_dry_take_few_steps_and_make_no_water(write):
    network, engine = engine_for(write(TWO_DRY_TANKS))
    states = list(engine.history(INTACT, DAY))
    assert all(state.solved[0] for state in states)
    assert len(states) < 200

    lengths = np.diff([state.time[0] for state in states])
    volumes = lengths @ np.array([state.outflow[0] for state in states[:-1]])
    stored = 0.2 * np.pi / 4 * 8**2
    given = stored - volumes[network.nodes.index["R"]]
    assert volumes[network.nodes.index["A"]] <= given * 1.01


@pytest.mark.slow
def test_tanks_that_take_turns_at_their_tops_need_few_steps():
    network, engine = engine_for(packaged("ky11"))
    states = list(engine.history(np.array([network.links.index["~@Pump-10"]]), DAY))
    assert states[-1].solved[0]
    assert len(states) < 300


def test_history_that_needs_too_many_steps_ends_unsolved(write, monkeypatch):
    monkeypatch.setattr(simulation, "_BASE_EFFORT", 20)
    rules = (
        "[RULES]\nRULE 1\nIF LINK P3 STATUS IS OPEN\nTHEN LINK P3 STATUS IS CLOSED\n"
        "ELSE LINK P3 STATUS IS OPEN\n[TIMES]\nDuration 24\nRule Timestep 0:00:01\n"
    )
    _, engine = engine_for(write(rules + LINE))
    states = list(engine.history(INTACT, 3600))
    assert not states[-1].solved[0]
    assert len(states) <= 20 + 30 + 1
