"""Years of failures whose answers are known without the product."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

import risk_years
from ringmain.analyses.risk.bad_year import exceeded_total
from risk_models import LINE, RING, TWO_PUMPS, all_text, by_id, tank_town, year_of

HOURS = 365 * 24
LINE_CUSTOMERS = {"A": 10, "B": 20, "C": 30, "D": 40}


def test_dead_ends(write):
    failing = {"RA": (0.1, 8), "AB": (0.5, 2), "AD": (1, 3)}
    result = year_of(write, LINE, failing, LINE_CUSTOMERS, pairs=False)
    minutes = {"RA": 0.1 * 480 * 100, "AB": 0.5 * 120 * 50, "BC": 0, "AD": 180 * 40}
    assert by_id(result, "assets", "customer_minutes_per_year") == pytest.approx(minutes)
    volumes = {"RA": 0.1 * 8 * 36, "AB": 0.5 * 2 * 18, "BC": 0, "AD": 3 * 14.4}
    assert by_id(result, "assets", "volume_lost_per_year") == pytest.approx(volumes)
    summary = result.summary
    assert summary["minutes_per_customer"] == pytest.approx(150)
    assert summary["long_minutes_per_customer"] == pytest.approx(
        48 + 72
    )  # three hours count, two do not
    assert summary["interruptions_per_customer"] == pytest.approx(0.1 + 0.25 + 0.4)
    assert summary["interruption_cost_per_year"] == pytest.approx(15_000 / 1440 * 2.5 * 150)
    assert summary["repair_cost_per_year"] == pytest.approx(16_000)
    assert by_id(result, "nodes", "minutes_per_customer")["C"] == pytest.approx(48 + 60)


@pytest.mark.parametrize(("repair", "hours_lost"), [(3, 0), (8, 4), (10.5, 6.5)])
def test_tank_that_covers_part_of_a_repair(write, repair, hours_lost):
    result = year_of(write, tank_town(), {"Feed": (2, repair)}, {"Town": 500})
    assert result.summary["minutes_per_customer"] == pytest.approx(2 * 60 * hours_lost, abs=0.1)
    assert result.summary["volume_lost_per_year"] == pytest.approx(2 * 36 * hours_lost, abs=0.05)
    assert by_id(result, "tanks", "storage_time")["T"] == pytest.approx(4 * 3600, rel=1e-4)


def test_sentence_gives_the_hours_of_storage(write):
    result = year_of(write, tank_town(), {"Feed": (0.1, 8)}, {"Town": 500})
    (sentence,) = result.tables["mains"]["description"]
    assert "about once in 10 years" in sentence
    assert (
        "(tank T) runs out after about 4 h in every failure, leaving up to 500 customers"
        in sentence
    )


@pytest.mark.parametrize(
    ("distribution", "hours_lost"),
    [
        ("exponential(8h)", 8 * math.exp(-0.5)),
        ("uniform(2h, 12h)", 8**2 / 2 / 10),
        ("discrete(2h = 0.5, 14h = 0.5)", 5),
    ],
)
def test_random_repair_times(write, distribution, hours_lost):
    failing = dict.fromkeys(["Inlet", "Outlet", "V"], (0, None)) | {"Feed": (1, None)}
    result = year_of(write, tank_town(), failing, repair_time=distribution, starts=1)
    # The slices of a distribution keep its mean, but round off the corner at four hours.
    assert result.summary["minutes_per_customer"] == pytest.approx(60 * hours_lost, rel=3e-3)


def test_loss_that_comes_only_after_the_repair(write):
    # Four hours without inflow cost the tank 144 m³. It had 108 to spare at the end of the day.
    model = tank_town(hours_of_storage=3, pattern="day", step="0:00:10")
    late = year_of(write, model, {"Feed": (1, 4)}, starts=1, recovery="20h").summary
    assert late["volume_lost_per_year"] == pytest.approx(36, abs=0.2)
    assert late["minutes_per_customer"] == pytest.approx(36 / 54 * 60, abs=0.2)
    early = year_of(write, model, {"Feed": (1, 4)}, starts=1, recovery="12h").summary
    assert early["volume_lost_per_year"] == 0


def test_start_times_weigh_the_pattern(write):
    model = tank_town(hours_of_storage=3, pattern="day")
    at_midnight = year_of(write, model, {"Outlet": (1, 6)}, starts=1).summary
    assert at_midnight["volume_lost_per_year"] == pytest.approx(6 * 18)
    all_day = year_of(write, model, {"Outlet": (1, 6)}, starts=4).summary
    assert all_day["volume_lost_per_year"] == pytest.approx(6 * 36)


STANDBY_BY_RULE = """
[STATUS]
Standby Closed
[RULES]
RULE 1
IF PUMP Duty STATUS IS CLOSED
THEN PUMP Standby STATUS IS OPEN
ELSE PUMP Standby STATUS IS CLOSED
[TIMES]
Rule Timestep 0:05
"""


def test_standby_pump(write):
    result = year_of(write, TWO_PUMPS, {"Duty": (2, 24), "Standby": (3, 48)})
    overlaps = 2 * 3 * (24 + 48) / HOURS
    (pair,) = result.tables["pairs"].to_dict("records")
    assert pair["overlaps_per_year"] == pytest.approx(overlaps)
    assert pair["overlap_time"] == pytest.approx(16 * 3600, abs=1)
    assert result.summary["minutes_per_customer"] == pytest.approx(overlaps * 16 * 60, rel=1e-4)
    assert result.summary["volume_lost_per_year"] == pytest.approx(overlaps * 16 * 36, rel=1e-4)
    assert not result.tables["assets"]["customer_minutes_per_year"].any()
    assert "all of it comes from failures that overlap" in all_text(result)


def test_standby_pump_that_a_rule_starts(write):
    result = year_of(write, TWO_PUMPS + STANDBY_BY_RULE, {"Duty": (2, 24)})
    assert result.summary["minutes_per_customer"] == pytest.approx(2 * 5)  # until the rule looks
    assert result.summary["long_minutes_per_customer"] == 0


@pytest.mark.parametrize(
    "order",
    [
        "[CONTROLS]\nLINK Duty OPEN AT TIME 2.5",
        "[RULES]\nRULE 1\nIF SYSTEM TIME = 2:30\nTHEN PUMP Duty STATUS IS OPEN",
    ],
)
def test_mended_link_follows_the_order_that_it_missed(write, order):
    model = tank_town(hours_of_storage=8).replace("Feed R In 100 300 120", "")
    model += f"[PUMPS]\nDuty R In HEAD c\n[CURVES]\nc 20 5\n[STATUS]\nDuty Closed\n{order}\n"
    result = year_of(write, model, {"Duty": (1, 4)}, starts=1)
    assert result.summary["minutes_per_customer"] == 0  # left shut, it would be 20 hours


def test_ring_needs_two_failures(write):
    failing = dict.fromkeys(["RA", "AB", "BC", "CR"], (2, 10))
    customers = {"A": 10, "B": 20, "C": 30}
    cut_off = 10 + 30 + 60 + 20 + 50 + 30  # by each pair of pipes
    both_out = (2 * 10 / HOURS) ** 2
    summary = year_of(write, RING, failing, customers).summary
    assert summary["minutes_per_customer"] == pytest.approx(both_out * HOURS * cut_off, rel=1e-4)


def test_segment(write):
    valves = "link,node\nAB,A\nBC,C\nRA,R\nRA,A\nCR,C"
    failing = {"AB": (1, 5), "BC": (2, 4), "RA": (1, 5)}
    result = year_of(write, RING, failing, {"A": 10, "B": 20, "C": 30}, [valves], pairs=False)
    assert result.summary["isolation"] == "valves"
    minutes = {"RA": 0, "AB": 300 * 20, "BC": 2 * 240 * 20, "CR": 0}
    assert by_id(result, "assets", "customer_minutes_per_year") == pytest.approx(minutes)
    assert sorted(by_id(result, "links", "valves")["AB"]) == ["AB at A", "BC at C"]


def test_valves_that_fail_to_close(write):
    """Against every state of the valves of a ring, in which each pipe is a segment with a node."""
    valves = "link,node\nRA,R\nAB,A\nBC,B\nCR,C\nCR,R"
    customers = {"A": 10, "B": 20, "C": 30}
    result = year_of(write, RING, {"AB": (1, 1)}, customers, [valves], stuck_valves=0.2)
    expected = 0.0
    for states in itertools.product([False, True], repeat=5):
        ra_r, ab_a, bc_b, cr_c, cr_r = states
        reservoir_is_shut = (ab_a and ra_r) or (bc_b and cr_c and cr_r)
        without_water = 60 if reservoir_is_shut else 20 + 10 * ab_a + 30 * bc_b
        expected += math.prod(0.2 if stuck else 0.8 for stuck in states) * without_water
    assert by_id(result, "assets", "customer_minutes_per_year")["AB"] == pytest.approx(
        60 * expected
    )


def test_low_pressure_and_thresholds(write):
    # Without the short pipe, the long one leaves about 10 m at the town.
    model = (
        "[JUNCTIONS]\nTown 0 10\n[RESERVOIRS]\nR 30\n[PIPES]\nShort R Town 10 300 120\n"
        "Long R Town 1900 100 120\n[OPTIONS]\nUnits LPS\n"
    )
    summary = year_of(write, model, {"Short": (1, 5)}).summary
    assert summary["minutes_per_customer"] == 0
    assert summary["low_pressure_minutes_per_customer"] == pytest.approx(300)
    flows = np.linspace(0, 0.01, 100_001)
    pressure = 30 - 10.667 * 1900 * flows**1.852 / 120**1.852 / 0.1**4.871
    flow = flows[np.abs(pressure - 20 * (flows / 0.01) ** 2).argmin()]
    assert summary["volume_lost_per_year"] == pytest.approx((0.01 - flow) * 5 * 3600, rel=2e-3)
    strict = year_of(write, model, {"Short": (1, 5)}, no_water_pressure="15m").summary
    assert strict["minutes_per_customer"] == pytest.approx(300)
    assert strict["low_pressure_minutes_per_customer"] == 0


def test_what_the_intact_network_lacks_is_not_counted(write):
    model = LINE.replace("C 0 3", "C 59 3")
    result = year_of(write, model, {"AB": (1, 2)}, LINE_CUSTOMERS)
    assert by_id(result, "assets", "customer_minutes_per_year")["AB"] == pytest.approx(120 * 20)
    assert "30 customers are without water at some time" in all_text(result)


def test_tank_that_drains_with_nothing_failed(write):
    model = tank_town(inflow=4)
    result = year_of(write, model, {"Outlet": (1, 8), "Feed": (1, 8)}, pairs=False)
    assert by_id(result, "tanks", "top_up")["T"] == pytest.approx(0.006, rel=1e-3)
    assert by_id(result, "assets", "minutes_per_customer")["Outlet"] == pytest.approx(480)
    assert by_id(result, "assets", "minutes_per_customer")["Feed"] == 0  # 4 L/s for 8 h are stored
    assert "an assumed supply to tanks that run dry" in result.presentation.findings[0]
    as_it_is = year_of(write, model, {"Outlet": (1, 8)}, top_up=False)
    assert as_it_is.summary["minutes_per_customer"] < 400
    assert "tank T runs dry after 6.7 h" in all_text(as_it_is)


@pytest.mark.parametrize("level", [3.9, 4.1])
def test_top_up_does_not_replace_a_feed_that_starts_off(write, level):
    model = tank_town(hours_of_storage=level, inflow=8)
    model += "[STATUS]\nFeed Closed\n[CONTROLS]\nLINK Feed OPEN IF NODE T BELOW 4\n"
    result = year_of(write, model, {"Feed": (1, 24)})
    assert by_id(result, "tanks", "top_up")["T"] == pytest.approx(0.002, rel=1e-3)


def test_start_between_time_steps_moves_no_shortage(write):
    model = tank_town(inflow=4) + "[JUNCTIONS]\nEnd 0 0\n[PIPES]\nStub Town End 10 100 120\n"
    result = year_of(write, model, {"Stub": (1, 24)}, starts=7, top_up=False, recovery=0)
    assert result.summary["minutes_per_customer"] == pytest.approx(0, abs=1e-6)


def test_tanks_and_sources_with_data(write):
    nodes = "Node ID,Failures per year,Repair time (h)\nR,0.5,6\nT,0.1,10"
    result = year_of(write, tank_town(), {}, more=[nodes], pairs=False)
    minutes = by_id(result, "assets", "minutes_per_customer")
    assert (minutes["R"], minutes["T"]) == pytest.approx((0.5 * 120, 0.1 * 600), abs=0.02)
    assert by_id(result, "causes", "share")["Tanks"] == pytest.approx(0.5, abs=1e-3)


@pytest.mark.parametrize("rate", [0.04, 0.06, 1, 7, 500])
def test_bad_year_of_one_kind_of_failure(write, rate):
    summary = year_of(write, LINE, {"RA": (rate, 2)}).summary
    expected = 120 * stats.poisson.ppf(0.95, rate)
    assert summary["bad_year_minutes_per_customer"] == pytest.approx(expected, rel=1e-3)


def test_bad_year_of_several_kinds():
    sizes = np.array([1.0, 7.0, 300.0, 1e7])
    rates = np.array([40, 3, 0.03, 1e-4])
    counts = np.random.default_rng(0).poisson(rates, (400_000, 4))
    expected = np.quantile(counts @ sizes, 0.95)
    assert exceeded_total(sizes, rates, 0.05) == pytest.approx(
        expected, abs=1.01
    )  # totals are whole


@pytest.mark.slow
def test_many_years_in_epanet(tmp_path):
    ours = risk_years.computed(tmp_path)
    minutes, volumes = risk_years.simulated(tmp_path, 60).T
    for name, values in (("minutes_per_customer", minutes), ("volume_lost_per_year", volumes)):
        mean, reach = risk_years.interval(values)
        assert ours[name] == pytest.approx(mean, abs=reach)
