"""A WNTR model gives WNTRSimulator's result, or is refused by name."""

import copy
import pickle
import random

import numpy as np
import pytest
import wntr
from wntr.network import LinkStatus
from wntr.network.controls import (
    AndCondition,
    Control,
    ControlAction,
    FunctionCondition,
    OrCondition,
    RelativeCondition,
    Rule,
    SimTimeCondition,
    TimeOfDayCondition,
    ValueCondition,
)

import ringmain
from models import packaged
from ringmain.epanet.physics import read_physics

HOUR = 3600
JUNCTIONS = ["A", "B", "C"]
FLOW_UNITS = ["CFS", "GPM", "MGD", "IMGD", "AFD", "LPS", "LPM", "MLD", "CMH", "CMD"]


def town(units="LPS"):
    """A reservoir feeds A by two pipes. A feeds B, and C through a valve. Tank T is shut off."""
    model = wntr.network.WaterNetworkModel()
    model.options.hydraulic.inpfile_units = units
    model.options.hydraulic.demand_model = "PDD"
    model.options.hydraulic.required_pressure = 20
    model.add_reservoir("R", base_head=50)
    model.add_tank("T", elevation=30, init_level=3, max_level=9, diameter=12)
    for name in JUNCTIONS:
        model.add_junction(name, base_demand=0.005, elevation=10)
    model.add_pipe("Main", "R", "A", length=1000, diameter=0.2)
    model.add_pipe("Spare", "R", "A", length=1000, diameter=0.125)
    model.add_pipe("AB", "A", "B", length=500, diameter=0.125)
    model.add_pipe("Riser", "A", "T", length=500, diameter=0.1, initial_status="CLOSED")
    model.add_valve("V", "A", "C", diameter=0.1, valve_type="PRV", initial_setting=22)
    return model


def simulated(model, hour=0, failed=None):
    """The pressures and deliveries of WNTRSimulator."""
    model = copy.deepcopy(model)
    model.options.time.duration = hour * HOUR
    if failed:
        model.get_link(failed).initial_status = LinkStatus.Closed
    node = wntr.sim.WNTRSimulator(model).run_sim(convergence_error=True).node
    return node["pressure"].loc[hour * HOUR], node["demand"].loc[hour * HOUR]


def nodes_of(result):
    return result.tables["nodes"].set_index("id")


def assert_as_simulated(model, hours=(0,)):
    for hour in hours:
        expected, _ = simulated(model, hour)
        pressure = nodes_of(ringmain.outages(model, only="AB", at=hour))["pressure"]
        names = [*JUNCTIONS, "T"]
        assert pressure[names].tolist() == pytest.approx(expected[names].tolist(), abs=0.02), hour


def closing(model, link="Main"):
    return ControlAction(model.get_link(link), "status", LinkStatus.Closed)


def opening(model, link="Main"):
    return ControlAction(model.get_link(link), "status", LinkStatus.Open)


def level(model, relation, metres):
    return ValueCondition(model.get_node("T"), "level", relation, metres)


def refusals(model):
    with pytest.raises(ringmain.InputError) as error:
        ringmain.read_network(model)
    return error.value.problems


@pytest.mark.parametrize("analysis", [ringmain.check, ringmain.assess, ringmain.outages])
@pytest.mark.parametrize("demand_model", ["DD", "PDD"])
def test_a_leak_lowers_the_pressure_as_in_wntr(analysis, demand_model):
    model = town()
    model.options.hydraulic.demand_model = demand_model
    model.get_node("B").add_leak(model, area=0.0005, start_time=0)
    expected, _ = simulated(model)
    assert expected["B"] < simulated(town())[0]["B"] - 5
    result = analysis(model)
    assert nodes_of(result)["pressure"]["B"] == pytest.approx(expected["B"], abs=0.02)
    assert any("leaks" in notice and "B from 0:00" in notice for notice in result.notices)


def test_a_leak_starts_and_ends_between_time_steps():
    model = town()
    model.get_link("Riser").initial_status = LinkStatus.Open
    model.get_node("B").add_leak(model, area=0.003, start_time=1000, end_time=2 * HOUR + 500)
    assert_as_simulated(model, hours=(0, 1, 2, 3))


def test_a_leak_without_a_start_stays_shut():
    model = town()
    model.get_node("B").add_leak(model, area=0.003)
    assert_as_simulated(model)
    assert any("no start_time" in notice for notice in ringmain.read_network(model).notices)


def test_a_leak_keeps_its_root_beside_a_linear_emitter_and_draws_nothing_in():
    model = town()
    model.options.hydraulic.emitter_exponent = 1.0
    model.get_node("B").emitter_coefficient = 1e-4
    model.get_node("B").add_leak(model, area=0.0002, discharge_coeff=0.6, start_time=0)
    model.add_junction("Hill", elevation=52)
    model.add_pipe("Up", "A", "Hill")
    model.get_node("Hill").add_leak(model, area=0.01, start_time=0)
    result = ringmain.check(model)
    pressure = nodes_of(result)["pressure"]["B"]
    flow = result.tables["links"].set_index("id")["flow"]
    leak = 0.6 * 0.0002 * np.sqrt(2 * 9.81 * pressure)
    assert flow["AB"] == pytest.approx(0.005 + 1e-4 * pressure + leak, abs=1e-6)
    assert flow["Up"] == pytest.approx(0, abs=1e-6)


def with_own_pressures():
    model = town()
    model.get_node("A").required_pressure = 5
    junction = model.get_node("B")
    junction.required_pressure = 45
    junction.minimum_pressure = 8
    junction.pressure_exponent = 0.8
    return model


def test_junctions_deliver_by_their_own_law():
    model = with_own_pressures()
    assert_as_simulated(model)
    intact, delivered = simulated(model)
    damaged, left = simulated(model, failed="Main")
    result = ringmain.outages(model, fail="Main")
    assumptions = result.presentation.assumptions
    nodes = nodes_of(result)
    assert nodes["outage_pressure"]["B"] == pytest.approx(damaged["B"], abs=0.02)
    assert nodes["outage_shortfall"]["B"] == pytest.approx(delivered["B"] - left["B"], abs=1e-5)
    assert any("At A and B" in text and "--min-pressure" in text for text in assumptions)

    assessed = ringmain.assess(model)
    findings = assessed.presentation.findings
    assert nodes_of(assessed)["pressure"]["B"] == pytest.approx(intact["B"], abs=0.02)
    assert any("own required pressure) at 1 of 3 nodes" in text for text in findings)


@pytest.mark.parametrize(("own", "common", "low"), [(35, "5m", 1), (5, "35m", 1), (None, "35m", 2)])
def test_low_pressure_is_judged_by_each_junctions_own(own, common, low):
    model = town()
    model.get_node("C").required_pressure = 5
    model.get_node("B").required_pressure = own
    links = ringmain.outages(model, min_pressure=common).tables["links"].set_index("id")
    assert links["nodes_low_pressure"]["Main"] == low


def test_an_own_minimum_over_the_service_pressure_is_refused():
    model = town()
    model.get_node("B").minimum_pressure = 15
    with pytest.raises(ringmain.InputError, match="Junction B: delivery would begin at 15 m"):
        ringmain.outages(model, min_pressure="10m")


def test_an_own_minimum_counts_where_no_required_pressure_is_set():
    model = town()
    model.options.hydraulic.required_pressure = 0.07
    model.get_node("B").minimum_pressure = 15
    pressure = nodes_of(ringmain.check(model))["pressure"]
    assert pressure["B"] == pytest.approx(simulated(town())[0]["B"], abs=0.02)


def test_epanet_is_not_given_what_it_cannot_hold():
    model = with_own_pressures()
    model.get_node("C").add_leak(model, area=0.001, start_time=HOUR)
    with pytest.raises(ringmain.InputError, match=r"(?s)add_leak.* at C.*required_pressure.* B"):
        ringmain.outages(model, engine="epanet")
    findings = ringmain.check(model).presentation.findings
    assert any("not compared with EPANET" in text for text in findings)


@pytest.mark.parametrize("units", FLOW_UNITS)
def test_the_required_pressure_is_exact_or_not_set(units):
    model = town(units)
    for never_set in (wntr.network.WaterNetworkModel().options.hydraulic.required_pressure, 0.1):
        model.options.hydraulic.required_pressure = never_set
        assert ringmain.read_network(model).required_pressure is None
    model.options.hydraulic.required_pressure = 21.0987
    model.options.hydraulic.minimum_pressure = 3.5162
    network = ringmain.read_network(model)
    assert network.required_pressure == pytest.approx(21.0987, abs=1e-6)
    assert network.zero_pressure == pytest.approx(3.5162, abs=1e-6)


def test_a_rule_a_and_b_or_c():
    model = town()
    never = AndCondition(level(model, ">", 8), level(model, ">", 1))
    condition = OrCondition(never, SimTimeCondition(model, ">=", HOUR))
    model.add_control("night", Rule(condition, [closing(model)]))
    assert simulated(model, 2)[0]["A"] < simulated(model, 0)[0]["A"] - 5
    assert_as_simulated(model, hours=(0, 2))


@pytest.mark.parametrize("seed", range(8))
def test_random_nested_rules(seed):
    model = town("GPM")
    choose = random.Random(seed)

    def condition(depth):
        if depth:
            join = choose.choice([AndCondition, OrCondition])
            return join(condition(depth - 1), condition(choose.randrange(depth)))
        relation = choose.choice(["<", "<=", ">", ">="])
        kind = choose.choice([SimTimeCondition, TimeOfDayCondition, None])
        if kind is None:
            return level(model, relation, choose.choice([2, 3, 4]))
        return kind(model, relation, choose.choice([1800, 5400]))

    for name in ("first", "second"):
        actions = [[closing(model)], [opening(model)] * choose.randrange(2)]
        model.add_control(name, Rule(condition(3), *actions, priority=choose.choice([2, 3])))
    assert_as_simulated(model, hours=(0, 1, 2))


def on_a_tanks_head(model):
    condition = ValueCondition(model.get_node("T"), "head", "<", 32)
    model.add_control("head", Control(condition, closing(model)))


def on_a_junctions_head(model):
    condition = ValueCondition(model.get_node("A"), "head", ">", 45)
    model.add_control("head", Control(condition, closing(model)))


def by_priority(model):
    model.add_control("high", Control(level(model, ">", 1), closing(model), priority=5))
    model.add_control("low", Control(level(model, ">", 1), opening(model), priority=1))


def once_by_the_clock(model):
    model.options.time.start_clocktime = 23 * HOUR
    condition = TimeOfDayCondition(model, "=", 1001, repeat=False)
    model.add_control("once", Control(condition, closing(model)))


def active_again(model):
    valve = model.get_link("V")
    valve.initial_status = LinkStatus.Open
    action = ControlAction(valve, "status", LinkStatus.Active)
    model.add_control("active", Control(SimTimeCondition(model, "=", HOUR), action))


def fire_flow(model):
    model.options.time.duration = 2 * HOUR
    model.get_node("B").add_fire_fighting_demand(model, 0.01, 0, HOUR)


def constant_beside_a_default_pattern(model):
    model.add_pattern("1", [2.0, 0.5])
    model.get_node("B").demand_timeseries_list[0].pattern_name = None


def small_factors(model):
    model.add_pattern("flows", [1.4e-6, 0.6e-6])
    model.get_node("B").add_demand(5000, "flows")


def heavy_water(model):
    model.options.hydraulic.inpfile_units = "GPM"
    model.options.hydraulic.specific_gravity = 1.2


@pytest.mark.parametrize(
    "change",
    [
        on_a_tanks_head,
        on_a_junctions_head,
        by_priority,
        once_by_the_clock,
        active_again,
        fire_flow,
        constant_beside_a_default_pattern,
        small_factors,
        heavy_water,
    ],
)
def test_what_the_writer_would_alter_is_carried_over(change):
    model = town()
    change(model)
    assert_as_simulated(model, hours=(0, 2))


def test_times_are_kept_to_the_second():
    model = town()
    times = list(range(1, 400_000, 997))
    for time in times:
        model.add_control(str(time), Control(SimTimeCondition(model, "=", time), closing(model)))
    controls = read_physics(ringmain.read_network(model)).controls
    assert [control.threshold for control in controls] == times


def test_every_refusal_comes_at_once_with_its_name():
    model = town()
    tank = model.get_node("T")
    junction = model.get_node("A")
    main = model.get_link("Main")
    close = closing(model)
    flow = ValueCondition(main, "flow", ">", 0.01)
    relative = RelativeCondition(tank, "head", "<", junction, "head")
    soon = SimTimeCondition(model, "=", HOUR)
    controls = {
        "relative": (Control(relative, close), "RelativeCondition"),
        "relative_rule": (Rule(AndCondition(soon, relative), [close]), "RelativeCondition"),
        "function": (Control(FunctionCondition(lambda: True), close), "FunctionCondition"),
        "flow": (Control(flow, close), "flow of Main"),
        "signed_flow": (Rule(flow, [close]), "sign"),
        "joined": (Control(AndCondition(soon, soon), close), "AND or OR"),
        "after": (Control(SimTimeCondition(model, ">", HOUR), close), "before or after"),
        "daily": (Control(SimTimeCondition(model, "=", HOUR, repeat=True), close), "repeat"),
        "later": (Control(TimeOfDayCondition(model, "=", 0, first_day=2), close), "first_day"),
        "rough": (Control(soon, ControlAction(main, "roughness", 50)), "roughness of Main"),
        "burst": (Rule(soon, [ControlAction(junction, "leak_status", True)]), "leak at A"),
        "bypass": (Rule(soon, [opening(model, "V")]), "opens valve V"),
    }
    for name, (control, _) in controls.items():
        model.add_control(name, control)
    tank.add_leak(model, area=0.01, start_time=0)
    junction.pressure_exponent = 0
    model.add_pattern("day", [1, 2])
    model.options.time.pattern_interpolation = True
    model.options.hydraulic.inpfile_pressure_units = "KPA"
    model.add_pipe("Shut", "A", "B", initial_status="CLOSED", check_valve=True)
    model.add_curve("cone", "VOLUME", [(0, 0), (10, 500)])
    model.add_tank("Cone", diameter=0, vol_curve="cone")
    model.add_curve("lift", None, [(0.01, 30)])
    model.add_pump("U", "R", "B", "HEAD", "lift")

    expected = {name: feature for name, (_, feature) in controls.items()} | {
        "tank T": "add_leak",
        "tank Cone": "diameter of 0",
        "junction A": "pressure_exponent",
        "pattern day": "pattern_interpolation",
        "options.hydraulic": "KPA",
        "pipe Shut": "check valve",
        "pump U": "curve lift",
    }
    problems = refusals(model)
    assert len(problems) == len(expected)
    for place, feature in expected.items():
        assert any(f" {place}: " in text and feature in text for text in problems), place


def test_the_model_is_not_changed_and_the_checksum_covers_all():
    model = with_own_pressures()
    model.options.hydraulic.specific_gravity = 1.1
    model.add_control("unnamed", Rule(level(model, ">", 1), [closing(model)]))
    constant_beside_a_default_pattern(model)
    before = pickle.dumps(model)
    checksums = [ringmain.read_network(model).file.sha256]
    assert pickle.dumps(model) == before
    assert ringmain.read_network(model).file.sha256 == checksums[0]

    model.get_node("B").pressure_exponent = 0.7
    checksums.append(ringmain.read_network(model).file.sha256)
    for start in (0, HOUR):
        model.get_node("B").remove_leak(model)
        model.get_node("B").add_leak(model, area=0.001, start_time=start)
        checksums.append(ringmain.read_network(model).file.sha256)
    assert len(set(checksums)) == 4


def test_a_simulated_model_is_read_from_time_zero():
    model = town()
    model.options.time.duration = 2 * HOUR
    model.get_node("B").add_leak(model, area=0.001, start_time=HOUR)
    before = ringmain.read_network(model)
    wntr.sim.WNTRSimulator(model).run_sim()
    after = ringmain.read_network(model)
    assert after.file.sha256 == before.file.sha256
    assert any("has been simulated" in notice for notice in after.notices)


@pytest.mark.parametrize("name", ["Net1", "Net3", "ky10"])
def test_a_model_from_a_file_keeps_its_controls_and_demands(name):
    from_file = ringmain.read_network(packaged(name))
    from_wntr = ringmain.read_network(wntr.network.WaterNetworkModel(str(packaged(name))))
    assert from_wntr.demand_at(5 * HOUR) == pytest.approx(from_file.demand_at(5 * HOUR))
    ours, expected = (np.array(read_physics(one).controls) for one in (from_wntr, from_file))
    assert ours == pytest.approx(expected, nan_ok=True)
