"""Files that a release wrote, or that users wrote for it, still open whole. The samples are never written again."""

import json
import tomllib

import openpyxl
import pytest

import ringmain
from models import CLEAN_PATH, DATA, column, run

FORMAT_1 = DATA / "released" / "format-1"
RESULTS = sorted((FORMAT_1 / "results").glob("*.json"))
CONFIG = FORMAT_1 / "config.toml"
COMMANDS = [
    name for name, value in tomllib.loads(CONFIG.read_text()).items() if isinstance(value, dict)
]


def assert_holds(whole, part, place="result"):
    """Everything in `part` is in `whole`, which may have more keys."""
    if isinstance(part, dict):
        for key, value in part.items():
            assert key in whole, f"{place}.{key}"
            assert_holds(whole[key], value, f"{place}.{key}")
    elif isinstance(part, list):
        assert len(whole) == len(part), place
        for row, value in enumerate(part):
            assert_holds(whole[row], value, f"{place}[{row}]")
    else:
        assert whole == part, place


def test_there_is_a_sample_of_every_released_analysis():
    assert len(RESULTS) == 12
    assert {*COMMANDS, "compare"} == {path.stem for path in RESULTS}


@pytest.mark.parametrize("path", RESULTS, ids=lambda path: path.stem)
def test_a_result_opens_whole(path):
    stored = json.loads(path.read_text())
    del stored["format"]
    loaded = ringmain.load_result(path)
    assert_holds(json.loads(json.dumps(loaded.to_dict())), stored)
    assert "<table" in loaded._repr_html_()


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS)
def test_the_config_file_sets_what_it_did_and_the_result_compares_with_the_stored_one(command):
    inputs = (
        ["--example"] if command == "blocks" else [CLEAN_PATH, "--data", FORMAT_1 / "workbook.xlsx"]
    )
    outcome = run(command, *inputs, "--config", CONFIG, "--json")
    stored = FORMAT_1 / "results" / f"{command}.json"
    config = tomllib.loads(CONFIG.read_text())
    set_in_the_file = {key.replace("-", "_") for key in (*config, *config[command])}
    for name, value in json.loads(stored.read_text())["options"].items():
        if name in set_in_the_file:
            assert outcome.json["options"][name] == value, name
    with open("today.json", "w") as today:
        today.write(outcome.out)
    assert len(ringmain.compare(stored, "today.json").tables["figures"]) > 0


def test_the_filled_workbook_is_read():
    """The expected values are those that were typed into the template."""
    result = ringmain.check(CLEAN_PATH, FORMAT_1 / "workbook.xlsx")
    probability = column(result, "links", "failure_probability")
    assert probability["P1"] == 0.002
    assert probability["PU1"] == pytest.approx(4 * 12 / 8760)
    assert result.summary["min_pressure"] == 25
    assert probability["P2"] == pytest.approx(0.5 * 0.5 * 6 / 8760)  # by its class: 500 m of PVC
    assert probability["V1"] == 0.004
    assert column(result, "nodes", "failure_probability")["T1"] == 0.0003
    assert result.summary["sources"] == ["R1", "T1"]


def test_the_rest_of_the_filled_workbook_reaches_a_new_template():
    written = ringmain.template(CLEAN_PATH, "new.xlsx", FORMAT_1 / "workbook.xlsx", screen=False)
    book = openpyxl.load_workbook(written)
    rows = [{*row} for sheet in book for row in sheet.iter_rows(values_only=True)]
    for typed in (
        {"P3", 40},
        {"J3", 2},
        {"P2", "J2", "IV1"},
        {"P1", 0.5},
        {"Currency", "EUR"},
        {"All assets", 0.25},
    ):
        assert any(typed <= row for row in rows), typed


def test_the_empty_template_is_read_and_adds_no_failure_data():
    result = ringmain.check(CLEAN_PATH, FORMAT_1 / "template.xlsx")
    assert set(result.tables["links"]["probability_origin"]) == {"placeholder"}


@pytest.mark.slow
def test_a_stored_result_of_format_1_opens_whole():
    stored = json.loads((DATA / "released" / "format-1" / "result.json").read_text())
    loaded = ringmain.load_result(DATA / "released" / "format-1" / "result.json")
    assert all(
        loaded.to_dict()[key] == stored[key]
        for key in ("summary", "tables", "options", "notices", "version")
    )
    assert len(loaded.save("again")) > 10
