"""The files of data/quirks, each of which differs from clean.inp in one way."""

import pytest

import ringmain
from models import CLEAN_PATH, DATA, assert_same_state, column, run

QUIRKS = DATA / "quirks"
# File -> what a notice must say
TWINS = {
    "enc_cp1252": "cp1252", "enc_gbk": "GBK", "enc_utf8_bom": None, "id_quoted_space": None, "id_too_long": None,
    "id_numeric_lookalikes": None, "decimal_comma": "decimal comma as a point in [OPTIONS]: 0,5 (line 63)",
    "units_missing": "GPM was assumed", "pressure_psi_with_lps": "EPANET 2.2", "v23_empty_leakage": None,
    "demands_override": None, "demands_multiply_legacy": "MULTIPLY", "pattern_implicit_1": None,
    "pattern_default_undefined": "weekday is not defined", "pattern_one_long_line": "values 40-48",
    "times_with_units": None, "section_unknown": "[ZONES]", "stale_nonhydraulic_rows": "J99",
    "legacy_pump_points": "EPANET 1",
}  # fmt: skip
REFUSED = {
    "bad_duplicate_id": ("P2", "line 21", "line 24"),
    "bad_headloss_mixed": ("line 57", "Headloss MIXED"),
    "bad_truncated": ("curve C1", "truncated"),
    "bad_html_page": ("not an EPANET input file", "HTML"),
}
OTHERS = {
    "clean",
    "v23_pcv",
    "bad_orphan_node",
    "bad_island",
    "hyd_pump_power_kw",
    "hyd_pressure_control_reopens",
}


def test_every_file_is_accounted_for():
    assert {path.stem for path in QUIRKS.glob("*.inp")} == {*TWINS, *REFUSED, *OTHERS}


@pytest.mark.slow
@pytest.mark.parametrize("at", ["0:00", "22:00"])
@pytest.mark.parametrize(("name", "notice"), TWINS.items())
def test_twin_equals_clean(name, notice, at):
    rel = (
        1e-4 if name == "units_missing" else 1e-6
    )  # whose numbers were rounded when they were converted
    twin, clean = (ringmain.check(path, at=at) for path in (QUIRKS / f"{name}.inp", CLEAN_PATH))
    assert_same_state(twin, clean, rel=rel)
    twin, clean = (
        ringmain.assess(path, at=at, sensitivity=False)
        for path in (QUIRKS / f"{name}.inp", CLEAN_PATH)
    )
    assert twin.summary["todini_with_tanks"] == pytest.approx(
        clean.summary["todini_with_tanks"], rel=10 * rel
    )
    assert twin.summary["connectivity"] == pytest.approx(clean.summary["connectivity"], abs=1e-14)
    repairs = ringmain.read_network(QUIRKS / f"{name}.inp").notices
    assert [notice in repair for repair in repairs] == ([True] if notice else [])
    assert set(repairs) <= set(twin.notices)


@pytest.mark.parametrize(("name", "parts"), REFUSED.items())
def test_broken_file_is_refused_with_its_cause(name, parts):
    code, out, err = run("assess", QUIRKS / f"{name}.inp")
    assert (code, out) == (2, "")
    assert all(part in err for part in (f"{name}.inp", *parts))


@pytest.mark.parametrize(
    ("name", "header", "ids"),
    [
        ("enc_cp1252", "Node ID", ["Château"]),
        ("enc_gbk", "Node ID", ["节点三"]),
        ("id_quoted_space", "Link ID", ["Main St"]),
        ("id_too_long", "Link ID", ["00000000-1111-2222-3333-444444444444"]),
        ("id_numeric_lookalikes", "Link ID", ["1", "01", "1.10", "1.1", "1E3", "NA"]),
    ],
)
def test_ids_match_a_table_and_come_back_as_typed(write, name, header, ids):
    given = {text: (i + 1) / 100 for i, text in enumerate(ids)}
    data = write(
        f"{header},Probability\n" + "".join(f"{k},{v}\n" for k, v in given.items()), "data.csv"
    )
    table = "nodes" if header == "Node ID" else "links"
    assert (
        column(ringmain.check(QUIRKS / f"{name}.inp", data), table, "failure_probability").items()
        >= given.items()
    )


@pytest.mark.parametrize(
    ("name", "extra", "notice"),
    [
        ("v23_pcv", [], None),
        ("bad_orphan_node", ["J7"], "unconnected"),
        ("bad_island", ["J7", "J8"], "unsupplied"),
    ],
)
def test_original_nodes_are_as_in_clean(name, extra, notice):
    heads, clean = (
        column(ringmain.check(path), "nodes", "head")
        for path in (QUIRKS / f"{name}.inp", CLEAN_PATH)
    )
    assert {node: heads[node] for node in clean} == pytest.approx(clean, abs=1e-4)
    if notice:
        found, clean = ringmain.assess(QUIRKS / f"{name}.inp"), ringmain.assess(CLEAN_PATH)
        assert any(notice in text and all(node in text for node in extra) for text in found.notices)
        expected = column(clean, "nodes", "reachability") | dict.fromkeys(extra, 0)
        assert column(found, "nodes", "reachability") == pytest.approx(expected, abs=1e-14)
        for figure in ("connectivity", "todini", "expected_unserved_demand"):
            assert found.summary[figure] == pytest.approx(clean.summary[figure], rel=1e-5)


def test_metric_pump_gives_the_power_that_the_file_states():
    result = ringmain.check(QUIRKS / "hyd_pump_power_kw.inp")
    flow, head = column(result, "links", "flow")["PU1"], column(result, "nodes", "head")
    assert flow == pytest.approx(0.02635, abs=5e-6)
    assert 9.81 * flow * (head["J1"] - head["R1"]) == pytest.approx(10, rel=2e-3)
