import csv
import errno
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from matplotlib.colors import to_rgb

import plain_epanet
import ringmain
from models import CLEAN, CLEAN_PATH, column, edited, packaged, refusal, run
from ringmain.export import figures
from ringmain.export.display.colour_scales import colour_scale

HOSTILE = {
    "P1": "=1+1",
    "P2": "<script>alert(1)</script>",
    "J6": "$x$\\frac",
    "PU1": "[red]",
    "V1": "<r>x</r>",
    "P6": "@a",
}


def contents(path):
    return {file.name: file.read_bytes() for file in Path(path).iterdir()}


def test_every_file_holds_the_result():
    result = ringmain.assess(packaged("Net1"))
    names = [path.name for path in result.save("out")]
    assert sorted(names) == sorted(os.listdir("out"))
    assert {
        "report.html",
        "results.xlsx",
        "map-unreachability.png",
        "map-unreachability.svg",
    } <= set(names)

    saved = json.loads(Path("out/result.json").read_text(), parse_constant=pytest.fail)
    assert saved == result.to_dict()
    assert (saved["format"], saved["analysis"], len(saved["inputs"][0]["sha256"])) == (
        1,
        "assess",
        64,
    )
    assert saved["units"]["tables"]["links"]["demand_cut_off"] == "m3/s"
    pump = next(row for row in saved["tables"]["links"] if row["id"] == "9")
    assert (pump["length"], pump["demand_cut_off"]) == (None, pytest.approx(1100 * 6.30901964e-5))

    with open("out/links.csv", newline="") as table:
        assert [
            row["demand_cut_off (gpm)"] for row in csv.DictReader(table) if row["id"] == "9"
        ] == ["1100.0"]
    header, *rows = openpyxl.load_workbook("out/results.xlsx")["Nodes"].values
    reachability = column(result, "nodes", "reachability")
    assert {row[0]: row[header.index("Reachability")] for row in rows} == pytest.approx(
        reachability, abs=1e-15
    )
    assert plain_epanet.solve("out/Net1-reachability.inp")["quality"] == pytest.approx(
        reachability, abs=1e-12
    )
    first = json.loads(Path("out/links.geojson").read_text())["features"][0]
    assert (first["properties"]["id"], first["geometry"]["coordinates"]) == (
        "10",
        [[20, 70], [30, 70]],
    )


def test_units_for_people_leave_json_in_si():
    us, si = (ringmain.assess(packaged("Net1"), units=units) for units in ("model", "si"))
    assert us.summary == si.summary
    assert "1,100 gpm" in repr(us)
    assert "69.4 L/s" in repr(si)


@pytest.mark.slow
def test_users_text_stays_text(write):
    changes = [text for old, new in HOSTILE.items() for text in (f"{old} ", f"{new} ")]
    model = write(edited("Small test network", "=SUM(1) <b>$x$ [red]\x1b[31m", *changes))
    printed = run("assess", model, "--out", "out").out
    assert all(text in printed for text in ("[red]", "=1+1", "$x$\\frac"))
    assert "\x1b" not in printed

    book = openpyxl.load_workbook("out/results.xlsx")
    cells = [cell for sheet in book for row in sheet.rows for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert set(HOSTILE.values()) <= {cell.value for cell in cells}
    with open("out/links.csv", newline="") as table:
        assert {"'=1+1", "'@a", "[red]"} <= {row["id"] for row in csv.DictReader(table)}
    assert not re.search("<script>alert|<b>\\$x", Path("out/report.html").read_text("utf-8"))
    labels = [
        text
        for element in ElementTree.parse("out/map-unreachability.svg").iter()
        if (text := element.text)
    ]
    assert "$x$\\frac" in labels
    assert any("<b>$x$ [red]" in label for label in labels)
    assert "=1+1" in [
        cell.value
        for cell in openpyxl.load_workbook(ringmain.template(model, "t")).worksheets[1]["A"]
    ]


def test_worse_is_darker_on_a_log_scale():
    result = ringmain.assess(ringmain.example())
    colours = colour_scale(result, result.presentation.maps[0])
    lightness = [np.dot(to_rgb(colour), [0.2126, 0.7152, 0.0722]) for colour in colours.colours]
    assert lightness == sorted(lightness, reverse=True)
    assert np.all(np.diff(colours.classes[np.argsort(colours.values)]) >= 0)
    assert np.corrcoef(colours.classes, np.log(colours.values))[0, 1] > 0.99


def test_figures_and_notebook_view():
    result = ringmain.assess(
        CLEAN_PATH, pipe_failure=0, pump_failure=0, valve_failure=0, min_pressure="900m"
    )
    for name in (None, "risk", "failure_sensitivity", "pressure_sensitivity"):
        assert result.plot(name)._repr_png_().startswith(b"\x89PNG")
    assert "Did you mean risk?" in refusal(result.plot, "risks")
    assert result.presentation.findings[0] in result._repr_html_()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("interruption", "code"),
    [(OSError(errno.ENOSPC, "No space left on device"), 1), (KeyboardInterrupt(), 130)],
)
def test_interrupted_writing_leaves_earlier_results_whole(monkeypatch, interruption, code):
    run("check", CLEAN_PATH, "--out", "out")
    before = contents("out")

    def fail(*arguments):
        raise interruption

    monkeypatch.setattr(figures, "write_figure", fail)
    assert run("check", CLEAN_PATH, "--out", "out", "--pipe-failure", "0.5").code == code
    assert contents("out") == before


def test_inputs_are_never_overwritten(write):
    write(CLEAN)
    data = write("Link ID,Probability\nP1,0.5", "links.csv")
    before = contents(".")
    outcome = run("check", "model.inp", "--data", data, "--out", ".")
    assert (outcome.code, "would be overwritten" in outcome.err) == (2, True)
    assert contents(".") == before
    assert run("check", shutil.copy("model.inp", "a.inp"), "--out", "a.inp").code == 2


@pytest.mark.slow
def test_to_dict_does_not_import_matplotlib():
    script = (
        "import sys, ringmain; ringmain.check(sys.argv[1]).to_dict(); "
        "sys.exit('matplotlib' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script, CLEAN_PATH]).returncode == 0
