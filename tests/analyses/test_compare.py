import json
import re

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ringmain
from models import CLEAN_PATH, column, edited, refusal, run
from random_models import random_model
from ringmain.analyses.catalog import ANALYSES
from ringmain.export.report import report
from small_models import CHAIN

TOWN = ringmain.example()
RING = CHAIN.replace("[PIPES]", "[PIPES]\nc R B 9 300 99")
NEEDED = {
    "risk": {"starts": 1},
    "resilience": {"scenarios": 100},
    "quake": {"pgv": "90cm/s", "scenarios": 50},
    "repair": {"pgv": "90cm/s"},
}
RUNS = [
    *((name, NEEDED.get(name, {})) for name in ANALYSES),
    ("outages", {"fail": "BridgeMain", "duration": "6h", "facilities": True}),
    ("blocks", {"storage": "5h"}),
    ("assess", {"method": "sample", "samples": 50, "units": "us"}),
]


def verdicts(result, table="figures"):
    return column(result, table, "verdict")


def assert_survives_and_equals_itself(result, folder):
    (folder / "result.json").write_text(json.dumps(result.to_dict()))
    loaded = ringmain.load_result(folder)
    assert loaded.to_dict() == result.to_dict()
    assert (loaded.presentation, loaded.shown_units, loaded.summary) == (
        result.presentation,
        result.shown_units,
        result.summary,
    )
    for name, table in result.tables.items():
        pd.testing.assert_frame_equal(loaded.tables[name], table, check_exact=True)
    same = ringmain.compare(result, loaded)
    assert not any(value for name, value in same.summary.items() if name != "analysis")
    assert {verdict for table in same.tables.values() for verdict in table["verdict"]} == {"same"}
    assert not any(re.match("The (options|inputs) differ", notice) for notice in same.notices)
    return loaded, same


@pytest.mark.slow
@pytest.mark.parametrize(("name", "options"), RUNS)
def test_every_analysis_survives_saving_and_equals_itself(name, options, tmp_path):
    analysis = ANALYSES[name]
    result = analysis.function(
        TOWN.with_name("works.txt") if analysis.takes_diagram else TOWN, **options
    )
    loaded, same = assert_survives_and_equals_itself(result, tmp_path)
    assert report(loaded) == report(result)
    assert "Nothing differs" in report(assert_survives_and_equals_itself(same, tmp_path)[0])


@pytest.mark.slow
@settings(max_examples=20)
@given(
    st.integers(0, 10**6), st.sampled_from(["assess", "outages", "rank", "indices", "reliability"])
)
def test_results_of_random_models_survive_saving_and_equal_themselves(tmp_path_factory, seed, name):
    folder = tmp_path_factory.mktemp("random")
    (folder / "m.inp").write_text(random_model(seed))
    assert_survives_and_equals_itself(ANALYSES[name].function(folder / "m.inp"), folder)


def test_closing_a_ring_by_the_closed_forms(write):
    chain, ring, q = write(CHAIN, "chain.inp"), write(RING, "ring.inp"), 0.1
    gain, loss = (
        ringmain.compare(*pair, pipe_failure=q) for pair in ((chain, ring), (ring, chain))
    )
    change = column(gain, "figures", "change")["connectivity"]
    assert change == pytest.approx((1 - q) ** 3 + 3 * q * (1 - q) ** 2 - (1 - q) ** 2)
    in_ring = q * (1 - (1 - q) ** 2)
    expected = {"A": in_ring - q, "B": in_ring - (1 - (1 - q) ** 2), "R": 0}
    assert column(gain, "nodes", "unreachability_change") == pytest.approx(expected)
    assert verdicts(gain, "nodes") == {"A": "better", "B": "better", "R": "same"}
    assert (verdicts(gain)["connectivity"], verdicts(loss)["connectivity"]) == ("better", "worse")
    assert (verdicts(gain, "inventory"), verdicts(loss, "inventory")) == (
        {"c": "added"},
        {"c": "removed"},
    )
    assert any(
        notice.startswith("The inputs differ: chain.inp before, and ring.inp after")
        for notice in gain.notices
    )


@pytest.mark.slow
def test_removed_assets_stay_on_the_map(write, tmp_path):
    spur = edited(
        add="[JUNCTIONS]\nX 0 1\n[PIPES]\nPX J1 X 9 99 99\n[COORDINATES]\nX 7 8\n[VERTICES]\nPX 5 6"
    )
    ringmain.compare(write(spur), CLEAN_PATH).save("out")
    features = json.loads((tmp_path / "out" / "links.geojson").read_text())["features"]
    assert (features[-1]["properties"]["verdict"], features[-1]["geometry"]["coordinates"][1:]) == (
        "removed",
        [[5, 6], [7, 8]],
    )


def test_mending_the_worst_asset_does_not_make_the_register_worse(write):
    assert (
        verdicts(ringmain.compare(write(CHAIN, "a.inp"), write(RING, "b.inp"), "rank"))[
            "absolute_total"
        ]
        == "better"
    )


def test_cut_sets_match_by_members_and_components_are_inventory(write):
    data = write("Component,Probability\nx,0.1\ny,0.2\nz,0.3", "c.csv")
    pair = write("T := Series(x, y)", "a.txt"), write("T := Series(x, Parallel(y, z))", "b.txt")
    found = ringmain.compare(*pair, "blocks", assets=data)
    sets = {tuple(row.members): row.verdict for row in found.tables["cut_sets"].itertuples()}
    assert sets == {("x",): "changed", ("y",): "removed", ("y", "z"): "added"}
    assert (verdicts(found, "inventory"), verdicts(found)["unavailability"]) == (
        {"z": "added"},
        "better",
    )


def test_a_difference_within_the_errors_is_none_and_options_are_named():
    before, after = (
        ringmain.assess(CLEAN_PATH, pipe_failure=0.1, method="sample", seed=seed) for seed in (1, 2)
    )
    found = ringmain.compare(before, after)
    assert before.summary["connectivity"] != after.summary["connectivity"]
    assert (
        verdicts(found)["connectivity"],
        found.summary["rows_better"],
        found.summary["rows_worse"],
    ) == (
        "same",
        0,
        0,
    )
    assert any("seed is 1 before and 2 after" in notice for notice in found.notices)


def test_running_dry_later_or_never_is_better(write):
    tank = "[TANKS]\nT 30 5 0 5 {} 0\n[PIPES]\nt T A 9 300 99\n"
    models = [write(CHAIN + tank.format(size), f"{size}.inp") for size in (3, 30)]
    assert (
        verdicts(ringmain.compare(*models, "outages", fail="a", duration="9h"))["time_to_shortfall"]
        == "better"
    )


def test_data_of_either_model_serves_both(write):
    pair = write(RING, "a.inp"), write(CHAIN, "b.inp")
    write("Link ID,Probability\na,0.5\nc,0.25", "a.csv")
    assert column(ringmain.compare(*pair), "figures", "after")["connectivity"] == pytest.approx(
        0.5 * 0.9999
    )
    own = write("Link ID,Probability\na,0.1", "own.csv")
    assert column(ringmain.compare(*pair, after_assets=own), "figures", "after")[
        "connectivity"
    ] == pytest.approx(0.9 * 0.9999)
    assert "has no link d" in refusal(
        ringmain.compare, *pair, assets=write("Link ID,Probability\nd,0.5", "bad.csv")
    )


@pytest.mark.slow
def test_command_takes_models_with_flags_or_saved_results(write, tmp_path):
    pair = write(CHAIN, "a.inp"), write(RING, "b.inp")
    direct = run("compare", *pair, "--analysis", "reliability", "--node", "B", "--json").json
    for model in pair:
        assert run("reliability", model, "--node", "B", "--quiet").code == 0
    saved = run("compare", "a-reliability", "b-reliability/result.json", "--json").json
    assert (saved["summary"], saved["tables"]) == (direct["summary"], direct["tables"])
    assert "Added: pipe c." in run("compare", "a-reliability", "b-reliability").out
    assert (tmp_path / "b-reliability-compare" / "map-hours.png").exists()
    run("assess", pair[0], "--quiet")
    for arguments, message in (
        (["a-reliability", "a-assess"], "not those of reliability and assess"),
        (["a-assess", pair[0]], "two results, or two models"),
        (["a-assess", "a-asses"], "no such file"),
        (
            ["a-assess", "a-assess", "--min-pressure", "9m"],
            "--min-pressure: the results are already computed",
        ),
        (["a-assess", "a-assess", "--out", "a-assess"], "this input would be overwritten"),
        ([*pair, "--analysis", "outage"], "Did you mean outages?"),
        ([*pair, "--gradient", "1"], "--gradient: assess has no such option"),
    ):
        outcome = run("compare", *arguments)
        assert (outcome.code, message in outcome.err) == (2, True), outcome.err


@pytest.mark.slow
@pytest.mark.parametrize("analysis", ["assess", "outages", "reliability", "rank"])
def test_cutting_a_district_off_is_never_better(write, analysis):
    cut = write(re.sub(r"^BridgeMain.*\n", "", TOWN.read_text(), flags=re.MULTILINE), "cut.inp")
    found = ringmain.compare(TOWN, cut, analysis)
    assert (
        found.summary["better"],
        found.summary["rows_better"],
        verdicts(found)["unsupplied_nodes"],
    ) == (
        0,
        0,
        "worse",
    )
    assert "would have no water" in found.presentation.findings[0]


def test_the_worst_outages_are_not_judged_against_each_other_if_they_differ(write):
    found = ringmain.compare(
        write(CHAIN, "a.inp"),
        write(CHAIN.replace("[PIPES]", "[PIPES]\nc R A 9 300 99"), "b.inp"),
        "outages",
    )
    assert "nodes_cut_off" not in verdicts(found)
    assert verdicts(found, "links")["a"] == "better"


def test_a_new_link_may_have_the_id_of_a_node(write):
    pair = write(CHAIN, "a.inp"), write(RING.replace("c R B", "R R B"), "b.inp")
    found = ringmain.compare(*pair, "check", assets=write("Link ID,Probability\nR,0.5", "d.csv"))
    assert column(found, "nodes", "failure_probability_before")["R"] == 0
    assert column(found, "links", "failure_probability_after")["R"] == 0.5
