"""States that can be worked out on paper."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

import epanet_loop
import ringmain
from models import DATA, column, edited

STREET = """[JUNCTIONS]\nA 0 0\nB 10 {demand}\n[RESERVOIRS]\nR 40\n[TANKS]\n{tank}\n[PIPES]
Main R A 100 300 100\nWide A B 1000 200 100\nThin A B 1000 80 100\n{more}\n[OPTIONS]\nUnits LPS\n[END]"""


def street(write, demand=20, tank="", more="", **options):
    return ringmain.outages(
        write(STREET.format(demand=demand, tank=tank, more=more)), min_pressure="20m", **options
    )


def hazen_williams(length, diameter, flow):
    return 10.6668 * length * (flow / 100) ** 1.852 / diameter**4.871


def test_delivery_follows_the_root_of_the_pressure(write):
    def pressure(flow):
        return 30 - hazen_williams(100, 0.3, flow) - hazen_williams(1000, 0.08, flow)

    flow = brentq(lambda q: pressure(q) - 20 * (q / 0.02) ** 2, 0, 0.02)
    row = street(write).tables["links"].set_index("id").loc["Wide"]
    assert (row.served_fraction, row.shortfall) == pytest.approx(
        (flow / 0.02, 0.02 - flow), rel=1e-4
    )
    assert row.lowest_pressure == pytest.approx(pressure(flow), abs=1e-3)
    assert (row.nodes_cut_off, row.nodes_low_pressure, row.lowest_pressure_node) == (0, 1, "B")


@pytest.mark.parametrize("engine", ["ringmain", "epanet"])
@pytest.mark.parametrize("more", ["", "[EMITTERS]\nA 5", "[LEAKAGE]\nMain 9 1\nWide 9 1"])
def test_a_cut_off_zone_makes_no_water_and_has_no_pressure(write, more, engine):
    result = street(write, more=more, fail="Main", engine=engine)
    assert (result.summary["served_fraction"], result.summary["nodes_cut_off"]) == (0, 2)
    assert result.summary["lowest_pressure"] is None
    assert result.tables["nodes"]["outage_pressure"].isna().all()
    assert result.tables["links"]["outage_flow"].eq(0).all()


def test_an_inflow_is_not_counted_as_demand(write):
    result = street(write, more="[DEMANDS]\nA -5", only="Thin")
    assert (result.summary["total_demand"], result.summary["served_fraction"]) == pytest.approx(
        (0.02, 1)
    )


@pytest.mark.parametrize("engine", ["ringmain", "epanet"])
def test_storage_lasts_its_volume_over_the_demand(write, engine):
    result = street(
        write,
        tank="T 36 4 1 4 10",
        more="Riser T B 10 400 140 0 CV",
        fail="Main",
        duration="6h",
        engine=engine,
    )
    lasts = math.pi / 4 * 10**2 * 3 / 0.02
    assert result.summary["time_to_shortfall"] == pytest.approx(lasts, abs=0.005 * lasts)
    assert result.summary["volume_lost"] == pytest.approx(
        0.02 * (6 * 3600 - result.summary["time_to_shortfall"]), rel=1e-4
    )
    assert column(result, "tanks", "time_to_empty") == {"T": result.summary["time_to_shortfall"]}
    assert result.tables["timeline"]["served_fraction"].iloc[[0, -1]].tolist() == pytest.approx(
        [1, 0]
    )


@pytest.mark.parametrize(("level", "expected"), [(1, 0), (1.1, 1), (4, 1)])
def test_only_a_tank_that_holds_water_supplies(write, level, expected):
    result = street(write, tank=f"T 36 {level} 1 4 10", more="Riser T B 10 400 140", fail="Main")
    assert result.summary["served_fraction"] == pytest.approx(expected)


@pytest.mark.parametrize("engine", ["ringmain", "epanet"])
@pytest.mark.parametrize(
    ("model", "link"),
    [
        ((DATA / "quirks" / "hyd_pressure_control_reopens.inp").read_text(), "P3"),
        (edited(add="[CONTROLS]\nLINK P3 OPEN AT TIME 0\nLINK P3 OPEN AT TIME 1"), "P3"),
        (edited(add="[RULES]\nRULE 1\nIF SYSTEM TIME >= 0\nTHEN PIPE P3 STATUS IS OPEN"), "P3"),
        (edited("HEAD C1", "HEAD C1 PATTERN DAY", "C1 25 38", "C1 40 100"), "PU1"),
        (edited(add="[CONTROLS]\nLINK V1 25 AT TIME 1"), "V1"),
        (edited(), "P4"),
    ],
    ids=["pressure control", "timer", "rule", "speed pattern", "valve setting", "check valve"],
)
def test_nothing_reopens_a_failed_link(write, model, link, engine):
    result = ringmain.outages(write(model), fail=link, duration="4h", engine=engine)
    assert column(result, "links", "flow")[link] != pytest.approx(0, abs=1e-4)
    assert column(result, "links", "outage_flow")[link] == pytest.approx(0, abs=1e-7)
    last = epanet_loop.history("model.inp", [link], 4 * 3600)[4 * 3600]
    assert result.tables["tank_levels"]["level"].iloc[-1] == pytest.approx(
        last["head"]["T1"] - 50, abs=1e-3
    )


@pytest.mark.parametrize("engine", ["ringmain", "epanet"])
def test_a_pressure_control_answers_the_outage(write, engine):
    standby = "Spare R B 100 300 100 0 Closed\n[CONTROLS]\nLINK Spare OPEN IF NODE B BELOW 15"
    result = street(write, more=standby, engine=engine)
    assert column(result, "links", "flow")["Spare"] == pytest.approx(0, abs=1e-7)
    assert result.tables["links"]["served_fraction"].tolist() == pytest.approx([1, 1, 1, 1])


@pytest.mark.slow
def test_controls_that_undo_each_other_are_counted_and_never_scored(write):
    controls = "LINK Spare OPEN IF NODE B BELOW 15\nLINK Spare CLOSED IF NODE B ABOVE 22"
    result = street(write, more=f"Spare R B 100 300 100 0 Closed\n[CONTROLS]\n{controls}")
    assert column(result, "links", "status") == {
        "Main": "unsolved",
        "Wide": "unsolved",
        "Thin": "solved",
        "Spare": "solved",
    }
    assert result.summary["unsolved"] == 2
    assert (
        result.tables["links"]
        .loc[:1, ["served_fraction", "shortfall", "risk", "nodes_cut_off"]]
        .isna()
        .all(axis=None)
    )
    assert any("pipe Main and pipe Wide" in notice for notice in result.notices)
    assert result.save("out")


def test_metric_constant_power_pump_gives_its_power():
    result = ringmain.outages(DATA / "quirks" / "hyd_pump_power_kw.inp", only="P5")
    assert column(result, "links", "flow")["PU1"] == pytest.approx(0.02635, abs=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("analysis", [ringmain.outages, ringmain.indices])
@pytest.mark.parametrize(
    "model",
    [
        STREET.format(demand=0, tank="", more=""),
        "[RESERVOIRS]\nR 40\n[TANKS]\nT 20 2 1 4 10\n[PIPES]\nP R T 100 200 100\n[OPTIONS]\nUnits LPS",
        STREET.format(
            demand=1, tank="", more="Apart X Y 1 100 100\n[JUNCTIONS]\nX 0 0\nY 0 0\nAlone 0 0"
        ),
    ],
    ids=["no demand", "no junction", "island"],
)
def test_degenerate_model(write, analysis, model):
    result = analysis(write(model))
    assert (result.summary["unsolved"], np.nanmax(result.tables["links"]["served_fraction"])) == (
        0,
        1,
    )
    assert result.save("out")
