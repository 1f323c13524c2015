"""What a year of failures rests on: customers, zones, rates and valves."""

import pytest

import ringmain
from models import shared
from ringmain.model.planning import published_material
from ringmain.read.tables.headers import PARAMETERS
from risk_models import LINE, RING, TWO_PUMPS, all_text, by_id, tank_town, year_of

MILES_IN_A_KM = 1 / 1.609344
PRICES = {"water_value": 40, "failure_cost": 3000}


def test_customers_are_estimated_from_mean_demand(write):
    result = year_of(write, tank_town(pattern="day"), {"Outlet": (1, 1)})
    assert by_id(result, "nodes", "population")["Town"] == pytest.approx(10 * 86400 / 250)
    assert by_id(result, "nodes", "customers")["Town"] == pytest.approx(10 * 86400 / 625)
    assert "customers estimated from demand" in result.presentation.findings[0]


def test_nodes_that_the_table_leaves_out(write):
    result = year_of(write, LINE, {"AB": (1, 1)}, {"B": 20, "C": 33, "D": 1})
    expected = {"A": 10, "B": 20, "C": 33, "D": 1, "R": 0}
    assert by_id(result, "nodes", "customers") == pytest.approx(expected)
    assert "1 node are estimated" in all_text(result)


def test_customers_at_a_node_without_demand(write):
    result = year_of(write, LINE.replace("C 0 3", "C 0 0"), {"BC": (1, 1)}, {"C": 7})
    assert by_id(result, "assets", "customer_minutes_per_year")["BC"] == pytest.approx(420)


def test_no_customers_at_all(write):
    with pytest.raises(ringmain.InputError, match="has no customers"):
        ringmain.risk(write(TWO_PUMPS.replace("Town 0 10", "Town 0 0")))


def test_zones_and_critical_customers(write):
    table = (
        "Node ID,Customers,Zone,Critical,Name\n"
        "A,10,West,,\nB,20,East,,\nC,30,East,yes,Clinic\nD,40,West,,"
    )
    result = year_of(write, LINE, {"BC": (1, 2), "AB": (1, 1)}, more=[table], pairs=False)
    expected = {"East": (20 * 60 + 30 * 180) / 50, "West": 0}
    assert by_id(result, "zones", "minutes_per_customer") == pytest.approx(expected)
    (clinic,) = result.tables["critical"].to_dict("records")
    assert (clinic["name"], clinic["worst_main"]) == ("Clinic", "B to C")
    assert clinic["minutes_per_customer"] == pytest.approx(180)


def test_pressure_zones(write):
    model = LINE.replace("AB A B 500 200 120", "") + "[VALVES]\nV A B 200 PRV 30\n"
    zones = by_id(year_of(write, model, {"V": (1, 1)}), "zones", "customers")
    assert zones == dict.fromkeys(["Reservoir R", "After valve V"], round(5 * 86400 / 625))


def test_published_rates_by_length_and_material(write):
    materials = write("Link ID,Material\nRA,CI\nAB,pvc\nBC,Bamboo", "materials.csv")
    result = ringmain.risk(write(LINE), materials)
    per_100_miles = {"RA": 28.6 * 1.0, "AB": 2.9 * 0.5, "BC": 11.1 * 0.25, "AD": 11.1 * 0.1}
    expected = {link: rate * MILES_IN_A_KM / 100 for link, rate in per_100_miles.items()}
    assert by_id(result, "assets", "failures_per_year") == pytest.approx(expected)
    hours = {link: time / 3600 for link, time in by_id(result, "assets", "repair_time").items()}
    assert hours == pytest.approx({"RA": 10, "AB": 6, "BC": 6, "AD": 6})
    assert "default failure rates, default repair times" in result.presentation.findings[0]
    assert "Bamboo" in all_text(result)


def test_rate_from_a_probability(write):
    data = write("Link ID,Probability,Repair time (h)\nRA,0.001,12\nAB,0.002,", "data.csv")
    rates = by_id(ringmain.risk(write(LINE), data, repair_time="4h"), "assets", "failures_per_year")
    assert (rates["RA"], rates["AB"]) == pytest.approx((8.76 / 12, 2 * 8.76 / 4))


def test_one_probability_is_shared_out_by_length(write):
    data = write("Parameter,Value\nPipe failure probability,0.001", "defaults.csv")
    rates = by_id(ringmain.risk(write(LINE), data, repair_time="4h"), "assets", "failures_per_year")
    assert sum(rates.values()) == pytest.approx(4 * 8.76 / 4)
    assert rates["RA"] == pytest.approx(10 * rates["AD"])


def test_rate_without_a_repair_time_takes_the_default(write):
    data = write("Link ID,Failures per year\nAD,2", "data.csv")
    minutes = by_id(
        ringmain.risk(write(LINE), data, isolation="links"), "assets", "minutes_per_customer"
    )
    assert minutes["AD"] == pytest.approx(2 * 360 * 0.4)


@pytest.mark.parametrize(
    ("row", "options", "message"),
    [
        ("AD,3000", {}, "pipe AD would be out of service for more than all"),
        ("AD,0.001", {"repair_time": "exponential(100d)"}, "more than a year"),
    ],
)
def test_impossible_failure_data(write, row, options, message):
    with pytest.raises(ringmain.InputError, match=message):
        ringmain.risk(write(LINE), write(f"Link ID,Failures per year\n{row}", "d.csv"), **options)


def test_assumed_valves(write):
    # A goes with its largest pipe. B has 750 m of pipe round it, so it goes with the nearer one.
    result = year_of(write, LINE, {"AB": (1, 1)}, isolation="assumed")
    assert by_id(result, "links", "valves") == {
        "RA": ["RA at R", "AB at A", "AD at A"],
        "AB": ["AB at A", "BC at B"],
        "BC": ["BC at B"],
        "AD": ["AD at A"],
    }
    short = year_of(
        write,
        LINE.replace("500 200", "100 200").replace("250 200", "100 200"),
        {},
        isolation="assumed",
    )
    assert by_id(short, "links", "valves")["BC"] == ["AB at A"]


@pytest.mark.parametrize(
    ("valve", "rule"), [("TCV 0", "valves"), ("PRV 30", "assumed"), ("FCV 99", "assumed")]
)
def test_regulators_are_no_isolation_valves(write, valve, rule):
    model = write(LINE.replace("AB A B 500 200 120", "") + f"[VALVES]\nV A B 200 {valve}\n")
    assert ringmain.risk(model).summary["isolation"] == rule
    if rule == "assumed":
        with pytest.raises(ringmain.InputError, match="regulators do not count"):
            ringmain.risk(model, isolation="valves")


def test_isolation_valve_that_fails_shuts_both_sides(write):
    model = RING.replace("AB A B 500 200 120", "").replace("CR C R 500 200 120", "")
    model += "[VALVES]\nV A B 200 TCV 0\nW C R 200 TCV 0\n"
    customers = {"A": 1, "B": 2, "C": 4}
    result = year_of(write, model, {"V": (1, 1), "BC": (1, 1)}, customers, isolation="valves")
    assert by_id(result, "assets", "customers_per_failure")["BC"] == 6
    assert by_id(result, "assets", "customers_per_failure")["V"] == 7


def test_pipes_in_series_are_one_main(write):
    model = LINE.replace("B 0 2", "B 0 0")
    result = year_of(write, model, dict.fromkeys(["RA", "AB", "BC", "AD"], (1, 2)))
    mains = result.tables["mains"].set_index("id")
    assert mains["members"].to_dict() == {
        "R to A": ["RA"],
        "A to C": ["AB", "BC"],
        "A to D": ["AD"],
    }
    assert (mains["length"]["A to C"], mains["failures_per_year"]["A to C"]) == (750, 2)


def test_equal_branches_are_two_mains(write):
    model = LINE.replace("D 0 4", "D 0 3").replace("B 0 2", "B 0 0")
    result = year_of(write, model, dict.fromkeys(["AB", "AD"], (1, 2)))
    assert sorted(result.tables["mains"]["id"]) == ["A to B", "A to D"]


def test_closed_link_that_restores_most(write):
    model = LINE + "[PIPES]\nThin D B 5000 25 120 0 Closed\nTie D C 100 200 120 0 Closed\n"
    (main,) = year_of(write, model, {"AB": (1, 2)}).tables["mains"].to_dict("records")
    assert main["link_to_open"] == "Tie"
    assert "Opening pipe Tie at once would save 100 % of the loss" in main["description"]


def test_own_data_are_not_varied(write):
    summary = year_of(write, LINE, {"AB": (1, 2), "AD": (3, 1)}).summary
    for name in ("least_minutes_per_customer", "most_minutes_per_customer"):
        assert summary[name] == pytest.approx(summary["minutes_per_customer"])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ky22_v", "ky24_v"])
def test_real_valves(name):
    summary = ringmain.risk(shared(f"networks/{name}.inp"), [], starts=2, repair_time="8h").summary
    assert (summary["isolation"], summary["unsolved"]) == ("valves", 0)


@pytest.mark.parametrize("count", [0, 1])
def test_one_large_user_does_not_set_the_ratio(write, count):
    result = year_of(write, LINE.replace("D 0 4", "D 0 40"), {"AB": (1, 1)}, {"D": count})
    assert by_id(result, "nodes", "customers")["A"] == pytest.approx(86400 / 625)


@pytest.mark.parametrize(
    ("typed", "material"),
    [
        ("Unlined CI", "cast iron"),
        ("C.I.", "cast iron"),
        ("Grey iron", "cast iron"),
        ("Ductile cast iron", "ductile iron"),
        ("PVC-U", "PVC"),
        ("Cast in place concrete", None),
        ("HDPE", None),
    ],
)
def test_materials(typed, material):
    assert published_material(typed) == material


def test_own_prices_keep_their_currency_beside_the_sheet_of_costs(write):
    rows = [f"{PARAMETERS[name][0]} (EUR),{price}" for name, price in PRICES.items()]
    prices = "\n".join(["Parameter,Value", "Currency,2012 US dollars", *rows])
    result = year_of(write, LINE, {"RA": (1, 24)}, {"A": 2, "B": 0, "C": 0, "D": 0}, [prices])
    assert result.summary["currency"] == "EUR"
    assert result.summary["cost_per_year"] == pytest.approx(5 * 40 + 3000)


def test_headline_counts_the_defaults_of_pairs(write):
    model = TWO_PUMPS + "[JUNCTIONS]\nX 0 0.001\n[PIPES]\nP Town X 10 100 120\n"
    data = write("Link ID,Failures per year,Repair time (h)\nP,0.001,1", "data.csv")
    result = ringmain.risk(write(model), data, isolation="links")
    assert "default failure rates" in result.presentation.findings[0]
    summary = result.summary
    assert summary["most_minutes_per_customer"] > 10 * summary["least_minutes_per_customer"]


def test_headline_names_a_standby_that_nothing_starts(write):
    model = TWO_PUMPS + "[STATUS]\nStandby Closed\n"
    headline = year_of(write, model, {"Duty": (1, 10)}).presentation.findings[0]
    assert "600 minutes a year" in headline
    assert "no control starts (Standby), it is about 0 minutes" in headline


def test_critical_customer_that_never_has_water(write):
    result = year_of(write, LINE.replace("C 0 3", "C 59 3"), {"AB": (1, 1)}, critical="C")
    assert "Even with nothing failed, the model leaves C without water" in all_text(result)
    assert "C for 0 minutes" not in all_text(result)


def test_story_covers_the_valves_that_stick(write):
    valves = "link,node\nRA,R\nRA,A\nAB,A\nAB,B\nBC,C\nCR,R"
    customers = {"A": 1000, "B": 0, "C": 0}
    result = year_of(
        write, RING, {"AB": (1, 1)}, customers, [valves], stuck_valves=0.1, critical="A"
    )
    (sentence,) = result.tables["mains"]["description"]
    # A loses water if its own valve sticks, or the three that lead round to the reservoir.
    assert "About 101 customers lose water at once" in sentence
    assert by_id(result, "critical", "worst_main") == {"A": "A to B"}


def test_pipe_that_never_fails_adds_nothing_to_the_story(write):
    valves = "link,node\nAB,A"
    result = year_of(write, LINE, {"AB": (1, 2), "BC": (0, 50)}, more=[valves])
    assert "no storage covers them" in result.tables["mains"]["description"][0]


def test_time_step_of_the_user(write):
    model = tank_town(inflow=4, hours_of_storage=1.8)
    result = year_of(
        write, model, {"Outlet": (1, 24)}, starts=1, top_up=False, time_step="10s", recovery=0
    )
    # What the intact network gives in the day: the 1.8 hours in the tank, and 4 L/s
    assert result.summary["volume_lost_per_year"] == pytest.approx(1.8 * 36 + 24 * 14.4, abs=0.2)
    assert "The time step is 10 seconds" in all_text(result)
    with pytest.raises(ringmain.InputError, match="--time-step"):
        year_of(write, model, {}, time_step=0)
