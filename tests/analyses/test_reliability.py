import numpy as np
import pytest

import ringmain
from models import CLEAN_PATH, DATA, column, edited, packaged, refusal

RATES = "link,failures per year,repair time (h)\n" + "".join(
    f"{link},{rate},{hours}\n"
    for link, rate, hours in [
        ("PU1", 2, 24),
        ("V1", 0.5, 12),
        *((f"P{k}", 0.1 * k, 10) for k in range(1, 7)),
    ]
)


def chance(rate, hours):
    return rate * hours / 8760


def test_a_user_at_the_end_of_a_line(write):
    result = ringmain.reliability(CLEAN_PATH, write(RATES, "rates.csv"), node="J2")
    pump, pipe = chance(2, 24), chance(0.1, 10)
    unavailability, frequency = pump + pipe - pump * pipe, (1 - pump) * (1 - pipe) * 2.1
    assert [result.summary[name] for name in ("unavailability", "failures_per_year", "hours_per_year", "mean_duration")] == (
        pytest.approx([unavailability, frequency, unavailability * 8760, unavailability / frequency * 8760 * 3600])
    )  # fmt: skip
    assert result.tables["cut_sets"].members.tolist() == [["PU1"], ["P1"]]
    assert result.tables["cut_sets"].share.tolist() == pytest.approx(
        [pump / unavailability, pipe / unavailability]
    )
    row = result.tables["links"].set_index("id").loc["PU1"]
    assert (row.birnbaum, row.criticality) == pytest.approx((1 - pipe, 1 - pipe / unavailability))
    assert row.gain_hours_per_year == pytest.approx((unavailability - pipe) * 8760)
    assert row.gain_per_year == pytest.approx(frequency - (1 - pipe) * 0.1)
    assert row.birnbaum_frequency == pytest.approx(0 - (1 - pipe) * 0.1)
    assert column(result, "facilities", "birnbaum") == pytest.approx(
        {"R1": 1 - unavailability, "T1": 0}
    )


def test_higher_orders_explain_more(write):
    data = write(RATES, "rates.csv")
    first, second = (
        ringmain.reliability(CLEAN_PATH, data, node="J4", order=order) for order in (1, 2)
    )
    loop = [{a, b} for a in ("P2", "P3") for b in ("P4", "P5")]
    assert sorted(map(sorted, second.tables["cut_sets"].members[2:])) == sorted(map(sorted, loop))
    in_line = 1 - (1 - chance(2, 24)) * (1 - chance(0.1, 10))
    assert first.summary["explained_share"] == pytest.approx(
        in_line / first.summary["unavailability"]
    )
    assert first.summary["explained_share"] < second.summary["explained_share"] == pytest.approx(1)


def test_all_nodes_are_weighted_by_demand():
    result, assessed = (
        ringmain.reliability(packaged("Net3")),
        ringmain.assess(packaged("Net3")).summary,
    )
    assert result.summary["unavailability"] == pytest.approx(
        assessed["expected_unserved_demand"] / assessed["total_demand"]
    )
    assert result.summary["failures_per_year"] is None
    assert "Frequencies and durations are left out" in " ".join(result.notices)
    assert "birnbaum_frequency" not in result.tables["links"]


def test_a_default_repair_time_turns_probabilities_into_rates(write):
    defaults = write("parameter,value\nRepair time (h),10\nPump repair time (h),50", "defaults.csv")
    result = ringmain.reliability(CLEAN_PATH, defaults, node="J1")
    assert result.summary["failures_per_year"] == pytest.approx(0.999 * 0.001 * 8760 / 50)


def test_node_pair_reliability():
    papers = DATA / "papers"
    result = ringmain.reliability(
        papers / "triangle.inp", papers / "triangle_links.csv", source=["R", "B"], node="A"
    )
    pairs = dict(
        zip(result.tables["pairs"].source, result.tables["pairs"].reliability, strict=True)
    )
    assert pairs == pytest.approx({"R": 1 - 0.1 * (1 - 0.8 * 0.7), "B": 1 - 0.2 * (1 - 0.9 * 0.7)})
    assert result.summary["reliability"] == pytest.approx(1 - 0.1 * 0.2)


def test_closed_links_can_be_left_out(write):
    model = write(edited("500 150 120 0 Open", "500 150 120 0 Closed"))
    result = ringmain.reliability(model, write(RATES, "rates.csv"), node="J3", skip_closed=True)
    assert {members[0] for members in result.tables["cut_sets"].members} == {
        "PU1",
        "P1",
        "P4",
        "P5",
        "P3",
    }
    assert column(result, "links", "birnbaum")["P2"] == 0


def test_sampling_gives_an_interval_around_the_exact_value():
    exact, sampled = (
        ringmain.reliability(CLEAN_PATH, pipe_failure=0.1, method=method)
        for method in ("exact", "sample")
    )
    assert (
        abs(sampled.summary["unavailability"] - exact.summary["unavailability"])
        < sampled.summary["unavailability_error"]
    )
    assert np.isnan(sampled.tables["facilities"].birnbaum).all()
    assert sampled.save("out")


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {"order": 0},
        {"pipe_failure": 0, "pump_failure": 0, "valve_failure": 0},
        {"node": "R1"},
        {"pipe_failure": 1},
    ],
)
def test_nothing_to_list_still_saves(options):
    assert ringmain.reliability(CLEAN_PATH, **options).save("out")


@pytest.mark.parametrize(
    ("options", "message"),
    [({"node": "J44"}, "Did you mean J4?"), ({"node": "X"}, "No path leads from a source to the end user X"), ({"node": "J2", "all_nodes": True}, "contradict")],
)  # fmt: skip
def test_bad_end_user(write, options, message):
    assert message in refusal(
        ringmain.reliability, write(edited(add="[JUNCTIONS]\nX 0 1")), **options
    )


@pytest.mark.slow
def test_too_few_samples_give_no_shares():
    result = ringmain.reliability(ringmain.example(), method="sample", samples=500)
    assert result.summary["explained_share"] is None
    assert result.tables["links"].criticality.isna().all()
    assert "%" not in repr(result)
    assert result.save("out")
