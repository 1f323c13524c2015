"""The shortcuts against full simulation, and that against another route through the solver."""

import numpy as np
import pandas as pd
import pytest

import ringmain
import risk_accuracy
from models import packaged, shared
from ringmain.study.events import evaluation
from ringmain.study.events.losses import Outage
from ringmain.study.year.pairs import overlaps
from risk_models import LINE, by_id, year_of

LOSSES = ["customer_minutes_per_year", "volume_lost_per_year"]


@pytest.fixture
def with_shortcuts(monkeypatch):
    monkeypatch.setattr(evaluation, "_WORK_TO_SIMULATE_ALL", 0)


def assert_close_to_full(model, **options):
    quick = ringmain.risk(model, [], **options)
    full = ringmain.risk(model, [], max_error=0, **options)
    assert quick.summary["events_simulated"] < quick.summary["events"] / 2
    assert full.summary["events_simulated"] == full.summary["events"]
    ours, exact = quick.tables["assets"][LOSSES], full.tables["assets"][LOSSES]
    assert ((ours - exact).abs().sum() < 0.01 * exact.sum()).all()
    by_node = quick.tables["nodes"][LOSSES].sum()
    assert by_node[LOSSES[1]] == pytest.approx(quick.summary[LOSSES[1]], rel=1e-3)


@pytest.mark.usefixtures("with_shortcuts")
@pytest.mark.parametrize("isolation", ["links", "assumed"])
def test_net3(isolation):
    assert_close_to_full(packaged("Net3"), isolation=isolation, starts=3, pairs=False)


@pytest.mark.slow
@pytest.mark.usefixtures("with_shortcuts")
@pytest.mark.parametrize("name", ["modena", "WA1", "d-town"])
def test_other_models(name):
    assert_close_to_full(shared(f"networks/{name}.inp"), starts=2, repair_time="12h", pairs=False)


@pytest.mark.slow
def test_ctown_and_its_only_feed():
    summary, figures = risk_accuracy.compare(shared("reference/ctown.inp"))
    assert summary["unsolved"] == 0
    for error, _, same_in_top_twenty in figures:
        assert error < 0.01
        assert same_in_top_twenty == 20


def test_volume_during_the_repair_is_that_of_outages():
    model = packaged("Net3")
    year = ringmain.risk(
        model,
        [],
        isolation="links",
        starts=1,
        repair_time="12h",
        recovery=0,
        max_error=0,
        pairs=False,
    ).tables["assets"]
    expected = ringmain.outages(model, [], duration="12h").tables["links"]["volume_lost"]
    per_failure = year["volume_lost_per_year"] / year["failures_per_year"]
    assert per_failure.to_numpy() == pytest.approx(expected.to_numpy(), rel=1e-4, abs=1e-2)


@pytest.mark.usefixtures("with_shortcuts")
def test_workers_change_nothing():
    one, two = (
        ringmain.risk(packaged("Net3"), [], starts=2, repair_time="6h", workers=workers)
        for workers in (1, 2)
    )
    assert one.summary == two.summary
    for name, table in one.tables.items():
        pd.testing.assert_frame_equal(table, two.tables[name], check_exact=True)


def test_overlaps_against_random_failures():
    first = Outage(np.array([0]), np.array([3600, 36_000]), np.array([3.0, 1.0]))
    second = Outage(np.array([1]), np.array([18_000]), np.array([2.0]))
    durations, per_year = overlaps(first, second, threshold=10_800)

    random = np.random.default_rng(0)
    lengths = random.choice(first.durations, 2_000_000, p=[0.75, 0.25])
    second_starts = random.uniform(-18_000, 36_000, len(lengths))
    shared = np.minimum(lengths, second_starts + 18_000) - np.maximum(0, second_starts)
    draws_a_year = 4 * 2 * 54_000 / (365 * 86_400)
    for least in (0, 10_800):
        counts = shared > least
        assert per_year @ (durations > least) == pytest.approx(
            draws_a_year * counts.mean(), rel=0.01
        )
        assert per_year @ (durations * (durations > least)) == pytest.approx(
            draws_a_year * (shared * counts).mean(), rel=0.01
        )


def test_comparison_with_a_tie(write):
    before = year_of(write, LINE, {"AB": (1, 2)})
    after = year_of(write, LINE + "[PIPES]\nTie D C 100 200 120\n", {"AB": (1, 2)})
    verdicts = by_id(ringmain.compare(before, after), "figures", "verdict")
    assert verdicts["minutes_per_customer"] == "better"


def test_comparing_models_whose_rates_have_no_repair_time(write):
    data = write("Link ID,Failures per year\nAB,1", "rates.csv")
    models = write(LINE, "a.inp"), write(LINE + "[PIPES]\nTie D C 100 200 120\n", "b.inp")
    result = ringmain.compare(*models, "risk", assets=data)
    assert by_id(result, "figures", "verdict")["minutes_per_customer"] == "better"


@pytest.mark.parametrize("failing", [{}, {"AB": (1, 2)}])
def test_result_is_saved_and_read_back(write, tmp_path, failing):
    result = year_of(write, LINE, failing)
    result.save(tmp_path / "out")
    assert ringmain.load_result(tmp_path / "out").summary == result.summary


@pytest.mark.usefixtures("with_shortcuts")
def test_shortcuts_keep_the_loss_of_a_critical_customer(write):
    # Without the short main, the clinic on the hill falls under 3 m. Nobody else notices.
    model = (
        "[JUNCTIONS]\nTown 0 30\nClinic 55 0.001\nFar 0 30\n[RESERVOIRS]\nR 62\n[PIPES]\n"
        "Short R Town 10 300 120\nLong R Town 2000 200 120\nUp Town Clinic 10 100 120\n"
        "Only R Far 10 300 120\n[OPTIONS]\nUnits LPS\n"
    )
    customers = {"Town": 5000, "Clinic": 1, "Far": 5000}
    failing = {"Short": (0.1, 8), "Only": (1, 8)}
    result = year_of(write, model, failing, customers, critical="Clinic", pairs=False)
    assert by_id(result, "critical", "minutes_per_customer")["Clinic"] == pytest.approx(48)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "failing"), [("ctown", ["P297", "P298", "P484"]), ("ky15", ["P-619"])]
)
def test_town_that_drains_over_its_high_points_is_solved(write, name, failing):
    model = shared("reference/ctown.inp") if name == "ctown" else packaged(name)
    links = ringmain.read_network(model).links.ids
    rows = ["Link ID,Failures per year", *(f"{link},{int(link in failing)}" for link in links)]
    result = ringmain.risk(model, write("\n".join(rows), "rates.csv"), max_error=0)
    assert result.summary["unsolved"] == 0
