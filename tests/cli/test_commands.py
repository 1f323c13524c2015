import os
import subprocess
import sys

import pytest

import ringmain
from models import CLEAN_PATH, run


def test_summary_names_findings_rankings_and_files():
    code, out, _ = run("assess", "--example")
    assert code == 0
    assert all(
        text in out for text in ("cuts off 20 % of demand", "Least reachable nodes", "report.html")
    )
    assert os.listdir() == ["town-assess"]


def test_json_and_check_write_no_file_and_equal_python():
    printed = run(
        "assess", CLEAN_PATH, "--json", "--min-pressure", "25m", "--source", "R1", "--source", "T1"
    ).json
    assert (
        printed
        == ringmain.assess(CLEAN_PATH, min_pressure="25m", source=["R1", "T1"], workers=1).to_dict()
    )
    assert (
        "6 junctions, 1 reservoir, 1 tank, 6 pipes, 1 pump and 1 valve"
        in run("check", CLEAN_PATH).out
    )
    assert run("check", CLEAN_PATH, "--quiet") == (0, "", "")
    assert os.listdir() == []


@pytest.mark.slow
def test_example_and_template_are_written_once():
    assert [run("example", "here").code for _ in range(2)] == [0, 2]
    assert [run("template", "here/town.inp").code for _ in range(2)] == [0, 2]
    inputs = run("check", "here/town.inp", "--data", "town-template/town.xlsx", "--json").json[
        "inputs"
    ]
    assert [file["name"] for file in inputs] == ["town.inp", "town.xlsx"]
    assert len(run("check", "here/town.inp", "--no-data", "--json").json["inputs"]) == 1


def test_flag_beats_command_table_beats_top_of_config(write):
    config = write(
        'format = 1\nmin-pressure = "11m"\nat = "2:00"\nseed = 4\n[assess]\nmin_pressure = "12m"',
        "c.toml",
    )
    options = run("assess", CLEAN_PATH, "--config", config, "--at", "3h", "--json").json["options"]
    assert (options["min_pressure"], options["at"], options["seed"]) == (12, 10800, 4)
    assert (
        run("check", CLEAN_PATH, "--config", config, "--json").json["options"]["min_pressure"] == 11
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (
            ["--min-pressure", "30kg"],
            "--min-pressure: 30kg is not a pressure. Write it like 30m or 40psi.",
        ),
        (["--min-pressure=-3m"], "--min-pressure: -3m is out of range"),
        (["--at", "1e9"], "--at: 1e9 is out of range"),
        (["--pipe-failure", "2"], "--pipe-failure: 2 is not allowed"),
        (["--pipe-failure", "nan"], "--pipe-failure: nan is not allowed"),
        (["--method", "guess"], "'auto', 'exact' or 'sample'"),
        (["--sourse", "R1"], "--source"),
        (["--source", "[1]"], "has no node [1]"),
        (["--data", "clean.xlsx"], "clean.xlsx: there is no such file"),
        (["--example"], "but not both"),
    ],
)
def test_bad_flag_is_exit_2(arguments, message):
    code, out, err = run("assess", CLEAN_PATH, *arguments)
    assert (code, out, os.listdir()) == (2, "", [])
    assert message in err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sed = 1", "key sed: there is no such option. Did you mean seed?"),
        ("at = 18:00", "line 1"),
        ("format = 2", "format 1"),
    ],
)
def test_bad_config_is_exit_2(write, text, message):
    code, _, err = run("assess", CLEAN_PATH, "--config", write(text, "c.toml"))
    assert (code, "c.toml" in err, message in err) == (2, True, True)


@pytest.mark.slow
@pytest.mark.parametrize("command", [[], ["assess"], ["template"]])
def test_help_imports_nothing_heavy(command):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "ringmain", *command, "--help"],
        capture_output=True,
        text=True,
    )
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "Usage: ringmain" in done.stdout
    assert "cyclopts" in imported
    assert not imported & {
        "numpy",
        "pandas",
        "scipy",
        "numba",
        "matplotlib",
        "plotly",
        "epanet",
        "openpyxl",
    }
