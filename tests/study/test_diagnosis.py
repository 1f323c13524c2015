"""Faults of a model are named, and are not taken for pressures or for the effects of an outage."""

import math

import pytest

import ringmain
from models import CLEAN_PATH, DATA, column, edited, packaged

FAULTS = DATA / "faults"
DEAD_END = (FAULTS / "power_pump_dead_end.inp").read_text()
DRY_TANK = (FAULTS / "tank_runs_dry_intact.inp").read_text()
ALL_CUT_OFF = (FAULTS / "all_cut_off.inp").read_text()
SIPHON = (FAULTS / "siphon.inp").read_text()
CURVE_PUMP = edited("POWER 50", "HEAD H", add="[CURVES]\nH 10 30", text=DEAD_END)
INTACT_ANALYSES = [ringmain.outages, ringmain.indices, ringmain.assess, ringmain.check]


def findings(result):
    return " ".join(result.presentation.findings)


def said(result):
    return " ".join([*result.presentation.findings, *result.notices])


@pytest.mark.parametrize("analysis", INTACT_ANALYSES)
def test_dead_headed_power_pump_is_named_and_gives_no_pressure(analysis):
    result = analysis(FAULTS / "power_pump_dead_end.inp")
    assert "pump U runs against a closed end" in said(result)
    assert "no open path" not in said(result).lower()
    pressure = column(result, "nodes", "pressure")
    assert math.isnan(pressure["A"])
    assert math.isnan(pressure["B"])
    assert pressure["C"] == pytest.approx(40, abs=0.01)


@pytest.mark.parametrize(
    "options", [{}, {"duration": "2h"}, {"epanet_physics": True}, {"engine": "epanet"}]
)
def test_nodes_behind_it_are_neither_cut_off_nor_low(options):
    result = ringmain.outages(FAULTS / "power_pump_dead_end.inp", fail="P2", **options)
    assert result.summary["nodes_cut_off"] == 1  # C
    assert result.summary["nodes_low_pressure"] == 0
    assert math.isnan(column(result, "nodes", "outage_pressure")["B"])
    assert said(result).count("pump U runs against a closed end") == 1


@pytest.mark.parametrize(
    ("closed_end", "time"),
    [
        ("[TANKS]\nT 50 1 0 2 5 0\n[PIPES]\nFill B T 100 200 120", "3h"),
        ("[PIPES]\nOut B C 100 200 120\n[CONTROLS]\nLINK Out CLOSED AT TIME 1", "2h"),
        ("[JUNCTIONS]\nD 0 0\n[VALVES]\nV B D 100 PRV 30", "0h"),
        ("[PUMPS]\nTwin R1 A POWER 20", "0h"),
        ("[JUNCTIONS]\nD 0 0\n[PUMPS]\nBooster B D POWER 20", "0h"),
    ],
    ids=["full tank", "control", "reducing valve", "in parallel", "in series"],
)
def test_other_closed_ends(write, closed_end, time):
    result = ringmain.check(write(edited(add=closed_end, text=DEAD_END)), at=time)
    assert any(" U " in text and "against a closed end" in text for text in result.notices)
    assert "no open path" not in said(result).lower()
    assert result.tables["nodes"]["pressure"].max() < 50


def test_outage_that_dead_heads_a_pump(write):
    model = write(edited("B 0 0", "B 0 100", text=DEAD_END))
    result = ringmain.outages(model, fail="P1")
    assert "In the outage shown, pump U runs against a closed end" in said(result)
    assert result.summary["nodes_cut_off"] == 1  # B
    assert math.isnan(column(result, "nodes", "outage_pressure")["A"])
    # 50 kW lift 100 L/s by 51 m.
    assert column(result, "nodes", "pressure")["A"] == pytest.approx(5 + 51, abs=0.1)


def test_power_pump_that_delivers_at_the_ceiling(write):
    result = ringmain.outages(write(edited("B 0 0", "B 0 1", text=DEAD_END)), fail="P2")
    assert "pump U runs at constant power" in said(result)
    assert "not to be trusted" in said(result)
    assert "closed end" not in said(result)


@pytest.mark.parametrize("analysis", INTACT_ANALYSES)
def test_power_pump_may_pass_the_ceiling_where_friction_takes_its_head(write, analysis):
    model = write(
        "[JUNCTIONS]\nA 0 0\nB 0 30\n[RESERVOIRS]\nR 10\n[PIPES]\nP A B 11000 150 110\n"
        "[PUMPS]\nU R A POWER 100\n[OPTIONS]\nUnits LPS\n"
    )
    result = analysis(model)
    on_intact = [text for text in result.notices if not text.startswith("In the outage shown")]
    assert "pump U runs" not in " ".join([*result.presentation.findings, *on_intact])
    # 100 kW lift 30 L/s by 340 m.
    assert column(result, "nodes", "pressure")["A"] == pytest.approx(10 + 340, abs=0.3)


def test_well_that_cannot_give_its_rate_is_named(write):
    model = "[JUNCTIONS]\nW 0 -10\nA 0 4\n[RESERVOIRS]\nR 5\n[PIPES]\nP W A 100 150 110\nQ R A 9 99 99 0 CV\n[OPTIONS]\nUnits LPS\n"
    assert "the well at W gives less than its rate" in said(ringmain.outages(write(model)))
    assert "gives less than" not in said(ringmain.outages(write(model.replace("A 0 4", "A 0 10"))))


def test_curve_pump_keeps_its_shut_off_head(write):
    result = ringmain.outages(write(CURVE_PUMP), fail="P2")
    assert "pump U runs against a closed end" in said(result)
    assert column(result, "nodes", "pressure")["B"] == pytest.approx(5 + 30 * 4 / 3, abs=0.01)


def test_pump_that_is_switched_off_is_not_named(write):
    standby = "[PUMPS]\nSpare R1 A HEAD H\n[STATUS]\nSpare CLOSED"
    result = ringmain.outages(write(edited(add=standby, text=CURVE_PUMP)), fail="P2")
    assert "pump U runs against" in said(result)
    assert "Spare" not in " ".join(result.notices)

    held_by_a_valve = "[VALVES]\nV C B 100 PRV 20\n[STATUS]\nU CLOSED"
    result = ringmain.outages(write(edited(add=held_by_a_valve, text=CURVE_PUMP)), fail="P1")
    assert "closed end" not in said(result)


# T1 holds 78.5 m³, and gives 10 L/s for 2.18 h.
@pytest.mark.parametrize("engine", ["ringmain", "epanet"])
def test_tank_that_runs_dry_with_nothing_failed(write, engine):
    result = ringmain.outages(write(DRY_TANK), fail="P1", duration="24h", engine=engine)
    assert result.summary["nodes_cut_off"] == 3
    assert "With nothing failed, tank T1 runs dry after 2.2 h" in findings(result)
    assert "short only while tank T1 is empty" in findings(result)
    assert "empties no tank" not in findings(result)
    assert "minimum pressure" not in findings(result)


@pytest.mark.parametrize("analysis", [ringmain.outages, ringmain.assess, ringmain.check])
def test_tank_that_ran_dry_before_the_snapshot(write, analysis):
    assert "tank T1 runs dry after 2.2 h" in findings(analysis(write(DRY_TANK), at="5h"))
    assert "runs dry" not in findings(analysis(write(DRY_TANK), at="2h"))


def test_outage_is_not_blamed_for_the_dry_tank(write):
    model = write(edited(add="[PIPES]\nTwin B C 100 200 120", text=DRY_TANK))
    result = ringmain.outages(model, fail="Twin", duration="24h")
    assert (result.summary["nodes_cut_off"], result.summary["shortfall"]) == (0, 0)


def test_tank_that_starts_empty_and_fills_has_not_run_dry(write):
    feed = "[RESERVOIRS]\nR 60\n[PIPES]\nFeed R A 100 200 120"
    model = write(edited("T1 40 1", "T1 40 0", add=feed, text=DRY_TANK))
    result = ringmain.outages(model, fail="P3", duration="3h")
    assert "T1" not in findings(result)


@pytest.mark.parametrize("engine", ["ringmain", "epanet"])
def test_to_lose_all_is_100_percent(engine):
    result = ringmain.outages(FAULTS / "all_cut_off.inp", fail="P1", duration="24h", engine=engine)
    assert "customers lose 100 % of demand" in findings(result)
    assert column(result, "nodes", "outage_loss")["B"] == 1


def test_wide_placeholders():
    notices = " ".join(ringmain.outages(packaged("Net3"), fail="20").notices)
    assert "3 links have a placeholder diameter (99 in): 20, 40 and 50" in notices


def test_real_tunnels_are_no_placeholders():
    assert "placeholder diameter" not in said(ringmain.outages(packaged("nytun"), fail="1"))


@pytest.mark.parametrize("analysis", [ringmain.outages, ringmain.assess, ringmain.check])
def test_narrow_placeholders_explain_the_shortfall(analysis):
    result = analysis(packaged("hanoi-exeter"))
    assert "34 links have a placeholder diameter (0.0001 mm)" in said(result)
    assert "Placeholder diameters leave 31 nodes with 100 % of demand short" in findings(result)
    assert "at this minimum pressure" not in findings(result)


def test_placeholder_that_explains_nothing_is_not_blamed():
    result = ringmain.outages(packaged("Richmond_standard"), fail="1281")
    assert "1 link has a placeholder diameter (1 mm): dummy1" in said(result)
    assert "diameter" not in findings(result)


def test_outage_that_leaves_only_a_placeholder(write):
    model = write(edited(add="[PIPES]\nPlanned R1 B 100 0.0001 120", text=ALL_CUT_OFF))
    assert "every path left to B has a pipe with a placeholder" in findings(
        ringmain.outages(model, fail="P2")
    )


@pytest.mark.parametrize(
    ("addition", "notice"),
    [
        ("[JUNCTIONS]\nTop 300 0\n[PIPES]\nP3 B Top 100 12 120", "(-14 psi) at 1 node: Top"),
        (
            "[JUNCTIONS]\nTop 210 0\n[PIPES]\nP3 B Top 100 12 120\n[EMITTERS]\nTop 1",
            "emitters draw water in at 1 node: Top",
        ),
        ("[JUNCTIONS]\nC 0 5\n[VALVES]\nV C B 12 PBV 10", "1 pressure-breaker valve: V"),
    ],
    ids=["suction", "emitter", "breaker"],
)
@pytest.mark.parametrize("analysis", [ringmain.outages, ringmain.check])
def test_breaches_are_named_and_left(write, analysis, addition, notice):
    result = analysis(write(edited(add=addition, text=ALL_CUT_OFF)))
    assert any(notice in text and "left as modelled" in text for text in result.notices)


@pytest.mark.parametrize("options", [{}, {"duration": "2h"}])
def test_crest_that_leaves_nodes_dry(options):
    result = ringmain.outages(FAULTS / "siphon.inp", fail="Main", **options)
    assert "cannot rise to the high point Ridge" in findings(result)
    assert "leaves 2 nodes dry" in findings(result)


def test_crest_that_throttles(write):
    """10 L/s would lose 0.4 m on the way up, and suction has 0.1 m to spare."""
    result = ringmain.outages(write(edited("Ridge 70", "Ridge 59.9", text=SIPHON)), fail="Main")
    assert "throttled at the high point Ridge" in findings(result)
    assert "As in EPANET" not in " ".join(result.notices)


def test_epanets_physics_is_said_to_flatter():
    siphon = ringmain.outages(FAULTS / "siphon.inp", fail="Main", epanet_physics=True)
    assert "can act as siphons" in said(siphon)
    assert "high point" not in findings(siphon)
    leak = FAULTS / "emitter_feeds_town.inp"
    assert "draw water in at B" in said(ringmain.outages(leak, fail="P1", epanet_physics=True))
    assert "draw water in" not in said(ringmain.outages(leak, fail="P1"))


def test_sound_model_has_no_diagnosis():
    text = said(ringmain.outages(CLEAN_PATH, fail="P5", duration="2h"))
    for phrase in ("closed end", "nothing failed", "placeholder diameter", "high point"):
        assert phrase not in text
