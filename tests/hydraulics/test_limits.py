"""No water or energy comes from nowhere in a damaged state."""

import re

import numpy as np
import pytest

import epanet_loop
import ringmain
from models import DATA, column, edited, packaged
from random_models import random_model
from ringmain.epanet.physics import read_physics
from ringmain.hydraulics.solver import Solver
from ringmain.model.physics import DemandLaw

FAULTS = DATA / "faults"
SIPHON = (FAULTS / "siphon.inp").read_text()
WELL = (FAULTS / "well_inflow.inp").read_text()


def pressure_in_outage(result):
    return column(result, "nodes", "outage_pressure")


def hazen_williams_flow(loss, length, diameter, roughness):
    return roughness * (loss * diameter**4.871 / (10.667 * length)) ** (1 / 1.852)


def test_an_emitter_draws_no_water_in(write):
    model = FAULTS / "emitter_feeds_town.inp"
    without_backflow = write(
        edited("Units LPS", "Units LPS\nBackflow Allowed No", text=model.read_text())
    )
    served = ringmain.outages(model, fail="P1").summary["served_fraction"]
    assert served == pytest.approx(epanet_loop.outage(without_backflow, ["P1"])["served"], abs=1e-3)
    assert 1 - served == pytest.approx(0.91, abs=0.005)


def test_a_breaker_valve_does_not_lift_water():
    result = ringmain.outages(FAULTS / "pbv_reversed_pumps.inp", fail="Main")
    assert column(result, "nodes", "outage_loss")["High"] == 1
    assert result.summary["shortfall"] >= 0.005 - 1e-9


@pytest.mark.parametrize("epanet_physics", [False, True])
def test_backflow_through_a_breaker_valve_loses_its_minor_loss(epanet_physics):
    result = ringmain.outages(
        FAULTS / "pbv_reverse.inp", fail="Main", epanet_physics=epanet_physics
    )
    assert pressure_in_outage(result)["J1"] == pytest.approx(15.01, abs=0.01)
    assert result.summary["served_fraction"] == pytest.approx(0.866, abs=1e-3)


def test_a_breaker_valve_adds_no_head_to_a_dead_end(write):
    model = edited("High 45 5", "High 0 0", text=(FAULTS / "pbv_reversed_pumps.inp").read_text())
    pressure = pressure_in_outage(ringmain.outages(write(model), fail="Main"))
    assert pressure["High"] <= pressure["B"] + 1e-3


def test_no_water_passes_a_ridge_that_is_out_of_reach():
    result = ringmain.outages(FAULTS / "siphon.inp", fail="Main")
    assert result.summary["served_fraction"] == pytest.approx(0, abs=1e-5)
    assert result.summary["nodes_cut_off"] == 2
    assert np.isnan([pressure_in_outage(result)[node] for node in ("Ridge", "Town")]).all()


@pytest.mark.parametrize("up", ["Up Low Ridge 500 200 110 0 CV", "Up Ridge Low 500 200 110"])
@pytest.mark.parametrize("duration", [None, "3h"])
def test_a_crest_passes_what_the_fall_to_its_vapour_pressure_drives(write, up, duration):
    model = edited("Ridge 70", "Ridge 59.9", "Up Low Ridge 500 200 110 0 CV", up, text=SIPHON)
    result = ringmain.outages(write(model), fail="Main", duration=duration)
    flow = hazen_williams_flow(50 - 49.9, 500, 0.2, 110)
    assert result.summary["served_fraction"] == pytest.approx(flow / 0.010, rel=2e-3)
    assert pressure_in_outage(result)["Ridge"] == pytest.approx(-10)
    assert pressure_in_outage(result)["Town"] == pytest.approx(20 * (flow / 0.010) ** 2, rel=4e-3)


def test_a_siphon_within_reach_runs_full(write):
    result = ringmain.outages(write(edited("Ridge 70", "Ridge 57", text=SIPHON)), fail="Main")
    assert result.summary["shortfall"] == 0
    assert -10 < pressure_in_outage(result)["Ridge"] < -7


def test_a_pump_takes_no_more_than_reaches_its_inlet(write):
    model = """[JUNCTIONS]\nInlet 0 0\nTown 0 30\n[RESERVOIRS]\nR 10
        [PIPES]\nMain R Inlet 100 300 110\nSmall R Inlet 1000 100 110
        [PUMPS]\nU Inlet Town HEAD C\n[CURVES]\nC 30 150\n[OPTIONS]\nUnits LPS"""
    result = ringmain.outages(write(model), fail="Main")
    flow = hazen_williams_flow(10 + 10, 1000, 0.1, 110)
    assert result.summary["served_fraction"] == pytest.approx(flow / 0.030, rel=1e-3)


@pytest.mark.parametrize(
    ("model", "link"),
    [("siphon", "Main"), ("emitter_feeds_town", "P1"), ("pbv_reversed_pumps", "Main")],
)
def test_one_option_restores_epanet(model, link):
    path = FAULTS / f"{model}.inp"
    ours = ringmain.outages(path, fail=link, epanet_physics=True).summary["served_fraction"]
    assert ours == pytest.approx(epanet_loop.outage(path, [link])["served"], abs=1e-3)
    assert ours > ringmain.outages(path, fail=link).summary["served_fraction"] + 0.1


@pytest.mark.parametrize("duration", [None, "30h"])
def test_a_siphon_of_the_intact_model_is_left_be(write, duration):
    model = edited(
        "Main High Town 500 200 110",
        "Spur Town End 10 100 110",
        "High 100",
        "",
        "Town 0 10",
        "Town 0 10\nEnd 0 0",
        text=SIPHON,
    )
    result = ringmain.outages(write(model), fail="Spur", duration=duration)
    assert result.summary["served_fraction"] == 1
    assert pressure_in_outage(result)["Ridge"] < -20


def test_water_behind_a_check_valve_stands_no_higher_than_its_feed(write):
    model = """[JUNCTIONS]\nA 0 5\nB 0 0\n[RESERVOIRS]\nHigh 90\nLow 30
        [PIPES]\nMain High B 100 200 110\nP Low A 100 200 110\nCheck A B 100 200 110 0 CV
        [OPTIONS]\nUnits LPS"""
    pressure = pressure_in_outage(ringmain.outages(write(model), fail="Main"))
    assert pressure["B"] == pytest.approx(pressure["A"], abs=2e-3)


@pytest.mark.parametrize(("rate", "served"), [(10, 1), (25, 1), (4, 0.4)])
@pytest.mark.parametrize("duration", [None, "2h"])
def test_a_well_supplies_its_zone_alone(write, rate, served, duration):
    model = write(edited("Well 0 -10", f"Well 0 -{rate}", text=WELL))
    result = ringmain.outages(model, fail="Riser", duration=duration)
    assert result.summary["served_fraction"] == pytest.approx(served, abs=1e-4)
    assert 0 < pressure_in_outage(result)["Town"] < 50  # the tank's top is at 46 m


@pytest.mark.parametrize(
    "model", [FAULTS / "well_inflow.inp", packaged("Net2")], ids=["well", "Net2"]
)
def test_a_well_supplies_when_the_tanks_are_empty(model):
    result = ringmain.quake(
        model, [], pgv="1e-6cm/s", empty_tanks=True, scenarios=5, sensitivity=False
    )
    assert result.summary["served_fraction"] == pytest.approx(1, abs=1e-3)


def test_the_models_minimum_pressure_counts():
    result = ringmain.outages(FAULTS / "pda_own_curve.inp", fail="Main")
    assert result.summary["shortfall"] == pytest.approx(0.00489, abs=1e-5)
    assert (result.options["zero_pressure"], result.options["pressure_exponent"]) == (14, 0.5)


@pytest.mark.parametrize("exponent", [0.1, 0.3, 0.5, 1, 2, 5])
@pytest.mark.parametrize("from_flags", [False, True])
def test_delivery_follows_any_minimum_pressure_and_exponent(write, exponent, from_flags):
    text = (FAULTS / "pda_own_curve.inp").read_text()
    options = {"zero_pressure": "8m", "pressure_exponent": exponent}
    if not from_flags:
        text = edited(
            "Minimum Pressure 14",
            "Minimum Pressure 8",
            "Exponent 0.5",
            f"Exponent {exponent}",
            text=text,
        )
        options = {}
    result = ringmain.outages(write(text), fail="Main", **options)
    share = ((pressure_in_outage(result)["B"] - 8) / (20 - 8)) ** exponent
    assert 0.3 < share < 0.9
    assert result.summary["served_fraction"] == pytest.approx(share, abs=2e-3)


def test_a_required_pressure_of_a_tenth_was_never_set():
    result = ringmain.outages(FAULTS / "pda_default_required.inp", fail="Main")
    assert result.summary["min_pressure"] == 20
    assert result.summary["shortfall"] == pytest.approx(0.00329, abs=1e-5)


def test_a_zero_pressure_over_the_service_pressure():
    model = FAULTS / "pda_own_curve.inp"
    with pytest.raises(ringmain.InputError, match="--zero-pressure: 25 m is not under"):
        ringmain.outages(model, zero_pressure="25m")
    result = ringmain.outages(model, min_pressure="10m")
    assert result.options["zero_pressure"] == 0
    assert any("delivers nothing under 14 m" in notice for notice in result.notices)


def damaged_states(write, seed):
    """A random model on hilly ground, and 40 random sets of failed links."""
    random = np.random.default_rng(seed)
    text = re.sub(
        r"^(J\d+) [\d.]+ (?=\S+ DAY)",
        lambda row: f"{row[1]} {random.uniform(0, 50):.1f} ",
        random_model(seed),
        flags=re.MULTILINE,
    )
    network = ringmain.read_network(write(text))
    solver = Solver(
        network, read_physics(network), DemandLaw.uniform(len(network.nodes), 20), 0, 1e-4
    )
    pump = network.links.index["U"]
    outages = [
        random.choice(len(network.links), random.integers(1, 7), replace=False) for _ in range(40)
    ]
    outages[::2] = [np.union1d(outage, [pump]) for outage in outages[::2]]
    states = solver.snapshots(outages, flows=True)
    assert states.solved.all()
    return network, solver.breaches(), outages, states


@pytest.mark.parametrize("seed", range(60))
def test_random_damage_makes_neither_water_nor_energy(write, seed):
    network, exempt, outages, states = damaged_states(write, seed)
    nodes, links = network.nodes, network.links
    is_junction = nodes.kind == "junction"
    demand = network.demand_at(0)
    for outage, head, outflow, flow in zip(
        outages, states.head, states.outflow, states.flow, strict=True
    ):
        # What leaves the pipes at a junction is no less than its customers get.
        inflow = np.bincount(links.end, flow, len(nodes)) - np.bincount(
            links.start, flow, len(nodes)
        )
        assert set(np.flatnonzero(is_junction & (inflow < outflow - 1e-6))) <= set(exempt.emitters)
        assert (outflow >= np.minimum(demand, 0) - 1e-7)[is_junction].all()
        assert (outflow[is_junction & np.isnan(head)] < 1e-6).all()
        if not len(exempt.emitters):
            given = -outflow[~is_junction].sum() - outflow[demand < 0].sum()
            assert outflow[demand > 0].sum() <= given + 1e-5

        assert set(np.flatnonzero(head - nodes.elevation < -10 - 1e-9)) <= set(exempt.suction)

        works = ~np.isin(np.arange(len(links)), outage)
        adds_head = demand < 0
        adds_head[links.end[works & (links.kind == "pump")]] = True
        adds_head[links.start[exempt.breakers]] = True
        adds_head[exempt.emitters] = True
        by_gravity = ~network.connected_to(adds_head, works)
        assert not (head[by_gravity] > head[~is_junction].max() + 1e-2).any()


def model_of(write, **sections):
    text = "".join(
        f"[{name.upper()}]\n{rows.replace('; ', chr(10))}\n" for name, rows in sections.items()
    )
    return write(f"{text}[OPTIONS]\nUnits LPS")


def test_a_standby_well_gives_its_rate_once_the_main_fails(write):
    model = model_of(
        write,
        junctions="Well 0 -9.9; A 0 0; B 0 0; Town 50 10",
        reservoirs="R 90",
        pipes="P Well A 100 200 110; Q B Town 100 200 110; Main R Town 100 200 110",
        valves="V A B 200 PRV 80",
    )
    assert ringmain.outages(model, fail="Main").summary["served_fraction"] == pytest.approx(
        0.99, abs=1e-4
    )


@pytest.mark.parametrize("rate", [9.9, 10.1, 30])
def test_a_well_with_water_to_spare_overcomes_the_friction_to_its_customers(write, rate):
    model = model_of(
        write,
        junctions=f"Well 0 -{rate}; Town 0 10; X 0 0",
        reservoirs="R 30",
        pipes="P Well Town 2500 100 110; Z R X 10 100 110",
    )
    result = ringmain.outages(model, fail="Z")
    assert result.summary["served_fraction"] == pytest.approx(min(rate / 10, 1), abs=1e-4)
    assert pressure_in_outage(result)["Town"] < 45


def test_a_well_does_not_force_its_surplus_through_a_leak(write):
    model = write(edited("Well 0 -10", "Well 0 -25", add="[EMITTERS]\nTown 1", text=WELL))
    result = ringmain.outages(model, fail="Riser")
    assert result.summary["served_fraction"] == 1
    assert pressure_in_outage(result)["Town"] < 50


def test_a_state_that_a_pressure_control_leaves_at_once_exempts_no_crest(write):
    model = model_of(
        write,
        junctions="A 0 0; Ridge 70 0; Town 0 10",
        reservoirs="High 90; Low 40",
        pipes="Main High A 10 300 110 0 Closed; B Low A 10 300 110 0 CV; Up A Ridge 10 300 110; Down Ridge Town 500 200 110",
        controls="LINK Main OPEN IF NODE Town BELOW 60",
    )
    assert ringmain.outages(model, fail="Main").summary["served_fraction"] == pytest.approx(
        0, abs=1e-5
    )


def test_a_pressure_control_takes_a_dry_junction_as_cut_off(write):
    model = model_of(
        write,
        junctions="Ridge 70 0; Town 0 0; C 0 10",
        reservoirs="High 100; Low 50",
        pipes="Main High Town 500 200 110; Up Low Ridge 500 200 110 0 CV; Down Ridge Town 500 200 110; M2 High C 10 200 110",
        controls="LINK M2 CLOSED IF NODE Town BELOW 20",
    )
    assert ringmain.outages(model, fail="Main").summary["served_fraction"] == 0


@pytest.mark.parametrize("seed", range(10))
def test_a_network_that_is_repaired_in_sequence_ends_as_it_began(write, seed):
    network, _, outages, _ = damaged_states(write, seed)
    solver = Solver(
        network, read_physics(network), DemandLaw.uniform(len(network.nodes), 20), 0, 1e-4
    )
    intact = np.zeros(0, np.int64)
    walked = solver.walker()([*outages, intact])
    assert walked.outflow[-1] == pytest.approx(solver.snapshots([intact]).outflow[0], abs=2e-5)


def test_a_crest_holds_until_the_intact_model_first_breaks_its_limit(write):
    """The high source falls after 12 hours, and from then on the intact model siphons too."""
    model = model_of(
        write,
        junctions="A 0 0; Ridge 70 0; Town 0 10",
        reservoirs="High 90 FALL; Low 40",
        pipes="Main High A 10 300 110; B Low A 10 300 110 0 CV; Up A Ridge 10 300 110; Down Ridge Town 500 200 110",
        patterns="FALL 1 0.5",
        times="Pattern Timestep 12:00",
    )
    for hours in (6, 12, 20):
        lost = ringmain.outages(model, fail="Main", duration=hours).summary["volume_lost"]
        assert lost == pytest.approx(0.010 * 3600 * min(hours, 12), rel=1e-3)
