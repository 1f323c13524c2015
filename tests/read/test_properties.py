"""A rewritten model gives the same result; a damaged file gives a result or our own error."""

import contextlib
import io
import re
import tempfile
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ringmain
from models import CLEAN_PATH, assert_same_state, edited
from plain_epanet import FLOWS
from spreadsheets import WRITERS

pytestmark = pytest.mark.slow

UNITS = ["CFS", "GPM", "MGD", "IMGD", "AFD", "LPS", "LPM", "MLD", "CMH", "CMD", "CMS"]
PER_METRE = {"METERS": 1, "FEET": 1 / 0.3048, "PSI": 1.42159, "KPA": 9.80185, "BAR": 0.0980156}
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


def in_units(flow_unit, pressure_unit):
    """One model, as sections, written in any units."""
    metric = UNITS.index(flow_unit) >= 5
    q, p = 1e-3 / FLOWS[UNITS.index(flow_unit)], PER_METRE[pressure_unit]
    m, mm, kw = (1, 1, 1) if metric else (1 / 0.3048, 1 / 25.4, 1 / 0.7457)
    return [
        f"[JUNCTIONS]\nA {10 * m} 0\nCôté {12 * m} {9 * q} D\nC {15 * m} {6 * q}\nE {2 * m} {2 * q} D",
        f"[RESERVOIRS]\nR {20 * m}",
        f"[TANKS]\nT {50 * m} {3 * m} 0 {8 * m} {15 * m} 0",
        f"[PIPES]\n1 A Côté {400 * m} {200 * mm} 120\n2 Côté C {500 * m} {150 * mm} 110 2\n3 C T {300 * m} {200 * mm} 120",
        f"[PUMPS]\nU R A HEAD H\nW R A POWER {3 * kw}",
        f"[VALVES]\nV C E {100 * mm} PRV {17 * p}",
        f"[CURVES]\nH {15 * q} {38 * m}",
        "[PATTERNS]\nD 0.5 1 1.5",
        f"[CONTROLS]\nLINK U CLOSED IF NODE T ABOVE {3.1 * m}",
        "[TIMES]\nDuration 6\nPattern Start 1:00",
        f"[OPTIONS]\nUnits {flow_unit}\nPressure {pressure_unit}\nDemand Model PDA\nRequired Pressure {20 * p}\nAccuracy 1e-5",
    ]  # fmt: skip


@contextlib.contextmanager
def file_of(content, name):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_bytes(content)
        yield Path(folder, name)


@settings(max_examples=120)
@given(
    st.sampled_from(UNITS), st.sampled_from(list(PER_METRE)), st.sampled_from(ENCODINGS),
    st.permutations(range(11)), st.sampled_from(["\n", "\r\n", "\r"]), st.sampled_from([" ", "\t", "   "]),
)  # fmt: skip
def test_any_unit_encoding_and_order_gives_the_same_result(
    flow, pressure, encoding, order, line_end, gap
):
    sections = in_units(flow, pressure)
    rewritten = (
        "\n".join(sections[i] for i in order)
        .replace("\n", line_end)
        .replace(" ", gap)
        .encode(encoding)
    )
    with (
        file_of(rewritten, "a.inp") as a,
        file_of("\n".join(in_units("LPS", "METERS")).encode(), "b.inp") as b,
    ):
        found, expected = ringmain.read_network(a), ringmain.read_network(b)
    assert found.nodes.ids == ("A", "Côté", "C", "E", "R", "T")
    # EPANET's own conversion factors have four or five digits.
    assert_same_state(ringmain.check(found, [], at=3), ringmain.check(expected, [], at=3), rel=3e-4)
    ours, theirs = (
        ringmain.assess(network, [], sensitivity=False).summary for network in (found, expected)
    )
    assert ours == {
        k: pytest.approx(v, rel=3e-4) if isinstance(v, float) else v for k, v in theirs.items()
    }


RICH = edited(
    add="[RULES]\nRULE 1\nIF TANK T1 LEVEL ABOVE 4\nAND SYSTEM CLOCKTIME < 3 PM\nTHEN VALVE V1 SETTING IS 12\n"
    "ELSE PUMP PU1 STATUS IS OPEN\nPRIORITY 1\n[DEMANDS]\nJ2 1 DAY\n[STATUS]\nP3 OPEN\n[EMITTERS]\nJ3 0.1\n"
    "[LEAKAGE]\nP1 1 1\n[VALVES]\nV2 J2 J4 90 GPV G\nV3 J3 J5 90 PCV 50 1 G\n[CURVES]\nG 0 0\nG 9 9\n"
    "[TANKS]\nT2 40 1 0 9 5 0 G YES\n[PIPES]\nP7 T2 J4 90 90 90\n[VERTICES]\nP1 5 5\n[ENERGY]\nPUMP PU1 EFFIC G"
)
ODD = ["", "0", "-1", "1e30", "1e-300", "nan", "1,5", "::", '"', ";", "[", "[END]", "\x00", "é", "\n", "J1", "T1",
       "P4", "C1", "G", "DAY", "OPEN", "CV", "PRV", "*", "9" * 400, "RULE", "IF", "1:1:1:1", "\xa0", "%", "1e9"]  # fmt: skip


@st.composite
def mutations(draw, text):
    parts = re.split(r"([\s,;<>\"]+)", text)
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(parts) - 1))
        parts[at : at + draw(st.sampled_from([0, 1, 1, 1, 2, 9]))] = [
            draw(st.sampled_from(ODD) | st.sampled_from(parts))
        ]
    return "".join(parts)


def assert_result_or_our_error(model, data):
    try:
        result = ringmain.assess(model, data, at="1:00", sensitivity=False)
    except ringmain.InputError as error:
        problems = error.problems
    else:
        problems = ()
        assert 0 <= result.summary["connectivity"] <= 1
        assert result.to_dict()["format"] == 1
    assert all(re.match(r"(model|data)\.\w+[,:]|[\d,]+ further", problem) for problem in problems)


@settings(max_examples=600)
@given(mutations(RICH))
def test_mutated_model(text):
    with file_of(text.encode(), "model.inp") as path:
        assert_result_or_our_error(path, [])


TABLE = [
    ["Link ID", "Probability", "Breaks per km per year", "Repair time (h)"],
    ["P1", 0.01],
    ["P2", None, 0.5, 8],
]
WORKBOOKS = {kind: writer({"Links": TABLE}) for kind, writer in WRITERS.items()}


@settings(max_examples=300)
@given(
    mutations("Link ID;Probability;Breaks per km per year;Repair time (h)\nP1;0,01\nP2;;0,5;8 h\n")
)
def test_mutated_text_table(text):
    with file_of(text.encode(), "data.csv") as path:
        assert_result_or_our_error(CLEAN_PATH, path)


@settings(max_examples=150)
@given(st.sampled_from(["xlsx", "ods", "xls"]), st.data())
def test_mutated_workbook(kind, data):
    whole = WORKBOOKS[kind]
    if kind == "xls":
        at = data.draw(st.integers(0, len(whole) - 1))
        damaged = whole[:at] + data.draw(st.binary(min_size=1, max_size=1)) + whole[at + 1 :]
    else:
        repacked = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(whole)) as old, zipfile.ZipFile(repacked, "w") as new:
            for name in old.namelist():
                holds_cells = name in ("content.xml", "xl/worksheets/sheet1.xml")
                new.writestr(
                    name,
                    data.draw(mutations(old.read(name).decode()))
                    if holds_cells
                    else old.read(name),
                )
        damaged = repacked.getvalue()
    with file_of(damaged, f"data.{kind}") as path:
        assert_result_or_our_error(CLEAN_PATH, path)
