"""Editors and type checkers know the options of the public functions."""

import inspect
import runpy
import subprocess
import sys

import pytest

import ringmain
from models import ROOT

ACCEPTED = [
    'ringmain.assess("a.inp", min_pressure="30m")',
    'ringmain.assess(Path("a.inp"), ["a.csv"], min_pressure=30, source=["R1", 2], at=None)',
    'ringmain.outages("a.inp", fail="P1", pipe_failure="1%", scheduler="tcp://host:8786")',
    'ringmain.quake("a.inp", magnitude=6, epicentre=(10.0, 20.0), damage="leaks")',
    'ringmain.blocks("a.txt", storage="25h", downstream=Path("b.txt"))',
    'ringmain.compare("a.inp", "b.inp", "rank", timing="mean")',
]
REFUSED = {
    'ringmain.assess("a.inp", min_presure="30m")': 'did you mean "min_pressure"?',
    'ringmain.assess("a.inp", duration="2h")': 'Unexpected keyword argument "duration"',
    'ringmain.quake("a.inp", damage="leaky")': 'Argument "damage"',
    'ringmain.outages("a.inp", facilities="yes")': 'Argument "facilities"',
    'ringmain.compare("a.inp", "b.inp", timming="mean")': 'did you mean "timing"?',
    'ringmain.asses("a.inp")': 'Module has no attribute "asses"',
}


@pytest.mark.slow
def test_mypy_accepts_right_keywords_and_refuses_wrong_ones(write):
    lines = ["from pathlib import Path", "import ringmain", *ACCEPTED, *REFUSED]
    script = write("\n".join(lines), "study.py")
    checked = subprocess.run(
        [sys.executable, "-m", "mypy", "--follow-imports=silent", script.name],
        capture_output=True,
        text=True,
    )
    errors = {}
    for line in checked.stdout.splitlines():
        if line.startswith("study.py:") and ": error: " in line:
            errors[lines[int(line.split(":")[1]) - 1]] = line
    assert list(errors) == list(REFUSED), checked.stdout + checked.stderr
    for call, message in REFUSED.items():
        assert message in errors[call]


def test_the_keyword_types_are_current():
    tool = runpy.run_path(str(ROOT / "tools" / "make_keywords.py"))
    assert tool["MODULE"].read_text("utf-8") == tool["source"](), (
        "run python tools/make_keywords.py"
    )


def test_the_signature_shows_each_option_with_its_type():
    parameter = inspect.signature(ringmain.assess).parameters["min_pressure"]
    assert parameter.kind is parameter.KEYWORD_ONLY
    assert parameter.annotation == "str | float | None"
