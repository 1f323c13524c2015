import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ringmain
from models import column, packaged, refusal, run, shared
from ringmain.analyses.resilience import blame
from slope import SLOPE, slope

TOWN, DAY = ringmain.example(), 86400


def test_group_0_always_fails_group_10_never_and_the_size_is_capped():
    result = slope(
        "Asset ID,Group,Kind\na,0\nb,10\nc,9\nA,3,junction",
        matrix=None,
        scenarios=50,
        max_failures=9,
    )
    failed = result.tables["scenarios"]["failed"]
    assert failed[0] == ["a", "c", "A"]
    assert all(len(row) == 2 and row[0] == "a" and "b" not in row for row in failed[1:])
    assert any("--max-failures 9 was capped at 2" in notice for notice in result.notices)


def test_independent_failures_against_the_closed_form():
    summary = slope(
        "Asset ID,Group\na,2\nb,5\nc,9",
        matrix=None,
        sampling="independent",
        scenarios=5000,
        min_performance=0.85,
    ).summary
    assert (
        abs(summary["robustness"] - (0.1 * 0.2 + 0.3 * 0.5 + 0.6 * 0.9))
        < summary["robustness_error"]
        < 0.01
    )
    assert abs(summary["resilience"] - 0.5 * 0.9) < summary["resilience_error"] < 0.015


def test_times_costs_limits_and_blame_by_hand():
    costs = "Parameter,Value\nCurrency,euros\nPrice index,2\nLost revenue per m3,0.001"
    result = slope(costs, min_performance=0.5, max_time="6d", max_cost=2100)
    table = result.tables["scenarios"]
    days, performance = np.array([0, 2, 6, 5, 11]), np.array([1, 0.9, 0.6, 0.4, 0])
    assert table["performance"].tolist() == pytest.approx(performance)
    assert (table["recovery_time"] / DAY).tolist() == pytest.approx(days)
    revenue = (1 - performance) * 0.1 * days * DAY / 2 * 0.001
    assert table["recovery_cost"].tolist() == pytest.approx(
        2 * np.array([0, 30, 230, 1000, 1230]) + revenue
    )
    assert (table["is_resilient"].tolist(), result.summary["resilience"]) == (
        [True, True, True, False, False],
        0.6,
    )
    weights = 0.5 ** table["failures"]
    assert result.summary["weighted_robustness"] == pytest.approx(
        np.average(performance, weights=weights)
    )
    of_all = {
        "a": 0.1 + 2 / 11 + 30 / 1230,
        "b": 0.3 + 4 / 11 + 200 / 1230,
        "c": 0.6 + 5 / 11 + 1000 / 1230,
    }
    assert column(result, "drivers", "blame") == pytest.approx(
        {k: (part / 3 + (k == "c")) / 5 for k, part in of_all.items()}
    )
    assert (slope(crews=2).tables["scenarios"]["recovery_time"] / DAY).tolist() == pytest.approx(
        [0, 2, 4, 5, 6]
    )


def test_the_curves_of_one_scenario():
    curve = slope(show="all").tables["schedule"].set_index("time")
    assert curve.loc[[0, 5 * DAY, 9 * DAY, 11 * DAY], "schedule"].tolist() == pytest.approx(
        [0, 0.6, 0.9, 1]
    )
    early = curve.loc[11 * DAY / 4]
    assert early[:3].tolist() == pytest.approx(
        [0.25, (1 - math.cos(math.pi / 4)) / 2, 1 - 200**-0.25]
    )


def test_critical_customers_have_their_own_limits():
    result = slope(
        "Node ID,Critical\nA,yes",
        critical="C",
        critical_performance=0,
        critical_time="5d",
        min_performance=0.5,
    )
    assert column(result, "critical", "resilience") == {"A": 0.6, "C": 0.8}
    assert (result.summary["critical_resilience"], result.summary["joint_resilience"]) == (0.6, 0.4)
    assert slope(critical="C").summary["critical_resilience"] == 0.6


@pytest.mark.slow
def test_no_failure_is_free_and_losing_every_source_leaves_nothing(write):
    matrix = write("Scenario,Failed assets\n1,\n2,River Borehole TownTank HillTank\n", "m.csv")
    for options in ({}, {"remove_negative": True}, {"engine": "epanet"}):
        table = ringmain.resilience(TOWN, matrix=matrix, **options).tables["scenarios"]
        assert table["performance"].tolist() == [1, 0]
        assert table.loc[0, ["recovery_time", "recovery_cost"]].tolist() == [0, 0]
    summary = ringmain.resilience(TOWN, max_failures=0, scenarios=9).summary
    assert (summary["robustness"], summary["recovery_cost"], summary["resilience"]) == (1, 0, 1)


@pytest.mark.slow
@settings(max_examples=8)
@given(st.floats(0, 1), st.floats(0, 40), st.floats(0, 3e5), st.floats(1, 3))
def test_wider_limits_never_lower_the_probability(performance, days, cost, factor):
    def result(least, time, most):
        return ringmain.resilience(
            packaged("Net1"),
            scenarios=60,
            min_performance=least,
            max_time=f"{time:f}d",
            max_cost=most,
        )

    narrow = result(performance, days, cost)
    assert (
        result(performance / factor, days * factor, cost * factor).summary["resilience"]
        >= narrow.summary["resilience"]
    )
    surface = (
        narrow.tables["surface"]
        .pivot(index="max_time", columns="max_cost", values="resilience")
        .to_numpy()
    )
    assert min(np.diff(surface, axis=0).min(), np.diff(surface, axis=1).min()) >= 0
    assert narrow.tables["performance_limits"]["resilience"].is_monotonic_decreasing


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["ky4", "ky9", "Net6", "reference/ctown.inp", "networks/etown_BIWS.inp"]
)
def test_a_large_flood_leaves_none_unsolved(name):
    model = shared(name) if "/" in name else packaged(name)
    document = run(
        "resilience",
        model,
        "--hazard",
        "flood",
        "--scenarios",
        1500,
        "--max-failures",
        700,
        "--json",
    ).json
    assert (document["summary"]["unsolved"], len(document["tables"]["scenarios"])) == (0, 1500)


def test_hundreds_of_failures_do_not_underflow():
    result = ringmain.resilience(
        packaged("ky4"), hazard="flood", sampling="independent", scenarios=5, max_cost=0
    )
    table = result.tables["scenarios"]
    assert table["log_probability"].max() < -200
    weights = np.exp(table["log_probability"] - table["log_probability"].max())
    assert result.summary["weighted_robustness"] == pytest.approx(
        np.average(table["performance"], weights=weights)
    )


@pytest.mark.slow
def test_the_seed_alone_decides():
    one, two, other = (
        ringmain.resilience(TOWN, hazard="attack", workers=w, seed=s, draw_estimates=True)
        for w, s in ((1, 3), (2, 3), (2, 4))
    )
    assert one.to_dict() == two.to_dict()
    assert one.summary["robustness"] != other.summary["robustness"]
    assert column(one, "links", "group")["P347"] == 1


@pytest.mark.slow
@pytest.mark.parametrize("source", ["out", "out/matrix.csv", "out/results.xlsx"])
def test_exported_scenarios_are_read_back_and_replayed(source):
    model = packaged("Net1")
    drawn = ringmain.resilience(model, scenarios=12, fail_junctions=True, max_failures=9)
    drawn.save("out")
    again = ringmain.resilience(model, matrix=source, fail_junctions=True)
    pd.testing.assert_frame_equal(again.tables["scenarios"], drawn.tables["scenarios"])
    assert any(name.startswith("node:") for name in drawn.tables["scenarios"]["failed"][0])
    replay = run("outages", model, "--matrix", source, "--scenario", 2, "--json").json["summary"]
    assert replay["served_fraction"] == pytest.approx(
        drawn.tables["scenarios"]["performance"][1], abs=1e-6
    )


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [("", {"matrix": "a,b\n1,2"}, "cell B2: 2 is not a 0 or 1"), ("", {"matrix": "1,0\n0,1"}, "cell A1"),
     ("", {"matrix": "Scenario,Failed\n1,a d"}, "no link or node d"), ("", {"matrix": "Scenario,Failed\n1,a,b"}, "in quotes"),
     ("", {"matrix": "Scenario;Failed\n1;a;b"}, "in quotes"), ("", {"matrix": "Scenario\n1\n2"}, "names no asset"),
     ("", {"matrix": "Scenario,Asset ID,Kind\n1,a,pump"}, "pipe a is no pump"), ("", {"matrix": "Scenario,Asset ID,Kind\n1,a,node"}, "no node a"),
     ("", {"matrix": "Scenario,Asset ID,Kind\n1,R,reservior"}, "no kind of asset"), ("Pipe,Min cost (mln)\na,5", {}, "Min cost"),
     ("Node ID,Min cost (GBP)\nR,5", {}, "currency"),
     ("", {"matrix": "Scenario,Failed\n1,a\n1,b"}, "twice"), ("", {"scenarios": 9}, "Leave out --scenarios"),
     ("Pipe,Group\na,11", {}, "whole number from 0 to 10"), ("", {"hazard": "ageing"}, "needs a column"),
     ("", {"flood_level": "3m"}, "needs --hazard flood"), ("Node ID,Min time (days)\nR,40", {"matrix": "Failed\nR"}, "not in that order"),
     ("Parameter,Value\nExcavation cost per,3", {}, "what the price is for"), ("", {"show": "9"}, "no scenario 9"),
     ("Max diameter (mm),Cost per repair\n200,5", {}, 'has no "Repairs per day"'), ("Pipe,Min cost (k$)\na,5", {}, "Did you mean Min cost")],
)  # fmt: skip
def test_bad_input(table, options, message):
    assert message in refusal(slope, *filter(None, [table]), **options)


def test_money_keeps_its_currency():
    result = slope("Node ID,Min cost,Max cost\nA,€1 500,1500 €", matrix="Failed\nA")
    assert (result.summary["currency"], result.summary["recovery_cost"]) == (
        "EUR",
        pytest.approx(1500),
    )


def test_a_stronger_earthquake_is_worse():
    weak, strong = (
        ringmain.resilience(packaged("Net3"), hazard="quake", pgv=pgv, scenarios=200).summary
        for pgv in ("1cm/s", "100cm/s")
    )
    assert weak["resilience"] > 0.7 > 0.1 > strong["resilience"]
    assert "how many" in " ".join(
        ringmain.resilience(TOWN, hazard="quake", pgv="1cm/s", max_failures=3, scenarios=5).notices
    )


def test_loss_from_empty_tanks_alone_is_stated(write):
    model = write(SLOPE.replace("c R C", "c T C") + "[TANKS]\nT 50 5 0 10 10\n")
    result = ringmain.resilience(model, empty_tanks=True, max_failures=0, scenarios=1)
    assert "Empty tanks alone lower the performance to 40 %" in " ".join(result.notices)


def test_blame_from_a_part_of_the_assets_says_so_and_adds_up(monkeypatch):
    monkeypatch.setattr(blame, "_MOST_ALONE", 20)
    result = ringmain.resilience(ringmain.example(), hazard="flood", scenarios=200)
    assert "only the 20 with" in " ".join(result.notices)
    assert result.tables["drivers"]["blame"].sum() == pytest.approx(
        1 - result.summary["resilience"]
    )
