"""The errors of EPANET's own solutions."""

import dataclasses

import numpy as np
import pytest

import ringmain
from models import DATA
from random_models import random_model
from ringmain.epanet.physics import read_physics
from ringmain.epanet.project import NodeValue, Option
from ringmain.epanet.residuals import present_residuals
from ringmain.epanet.running import open_hydraulics
from small_models import LINE

FAULTS = DATA / "faults"


def residuals_of(path, *, at=0, judged_by=None, before=None, after=None):
    """Run plain EPANET, and judge its state by the model's physics or by changed ones."""
    network = ringmain.read_network(path)
    physics = read_physics(network)
    with open_hydraulics(network, at) as project:
        if before:
            before(project)
        project.call("initH", 0)
        while project.call("runH") < at:
            project.call("nextH")
        if after:
            after(project)
        physics = judged_by(physics) if judged_by else physics
        return network, present_residuals(project, network, physics)


def test_valve_that_makes_water_is_an_imbalance():
    network, found = residuals_of(FAULTS / "psv_cannot_hold.inp")
    assert not found.is_sound
    assert network.nodes.ids[found.imbalance_node] in ("J2", "J3")
    assert found.imbalance * 3600 == pytest.approx(100 - 43, abs=0.5)


def test_full_tank_that_still_fills_is_named():
    network, found = residuals_of(FAULTS / "full_tank.inp", at=6 * 3600)
    assert not found.is_sound
    assert found.overfilled_tanks.tolist() == [network.nodes.index["T1"]]


def test_empty_tank_that_still_drains_is_named(write):
    text = "[JUNCTIONS]\nA 0 5\n[TANKS]\nT 40 1.0000001 1 6 10 0\n[PIPES]\nP T A 100 200 110\n"
    network, found = residuals_of(write(text + "[OPTIONS]\nUnits LPS\n"))
    assert not found.is_sound
    assert found.overdrawn_tanks.tolist() == [network.nodes.index["T"]]


def test_link_that_misses_its_law_is_named(write):
    def with_minor_loss(physics):
        return dataclasses.replace(physics, minor_loss=np.array([0.0, 100.0, 0.0]))

    network, found = residuals_of(write(LINE), judged_by=with_minor_loss)
    velocity = 0.006 / (np.pi / 4 * 0.15**2)
    assert not found.is_sound
    assert network.links.ids[found.head_error_link] == "P2"
    assert found.head_error == pytest.approx(100 * velocity**2 / (2 * 9.81), abs=0.01)


def test_delivery_that_the_pressure_does_not_give_is_named(write):
    def ask_for_more_pressure(project):
        project.call("setdemandmodel", 1, 0.0, 1000.0, 1.0)
        pressures.extend(project.node_values(NodeValue.HEAD)[:2] - (10, 5))

    pressures = []
    network, found = residuals_of(write(LINE), after=ask_for_more_pressure)
    assert not found.is_sound
    assert network.nodes.ids[found.outflow_error_node] == "B"
    assert found.outflow_error == pytest.approx(0.006 * (1 - pressures[1] / 1000), rel=1e-3)


def test_constant_power_pump_may_rest_against_a_closed_end():
    _, found = residuals_of(FAULTS / "power_pump_dead_end.inp")
    assert not len(found.stalled_pumps)


def test_constant_power_pump_at_rest_with_a_way_out_has_stalled(write):
    # EPANET takes a pump with so steep a law for a closed link.
    text = (
        "[JUNCTIONS]\nA 0 5\n[RESERVOIRS]\nLow 10\nHigh 50\n[PIPES]\nP High A 100 200 110\n"
        "[PUMPS]\nU Low A POWER 500\n[STATUS]\nU Closed\n[CONTROLS]\nLINK U 5000 AT TIME 0\n"
        "[OPTIONS]\nUnits LPS\n"
    )
    network, found = residuals_of(write(text))
    assert not found.is_sound
    assert found.stalled_pumps.tolist() == [network.links.index["U"]]


@pytest.mark.parametrize("seed", range(30))
def test_converged_states_meet_every_kind_of_law(write, seed):
    def converge_tightly(project):
        project.call("setdemandmodel", 1, 0.0, 20.0, 0.5)
        project.call("setoption", Option.ACCURACY, 1e-6)

    _, found = residuals_of(write(random_model(seed)), before=converge_tightly)
    assert found.is_sound, found
