"""Spellings that must give the clean model, and faults that must name their place."""

import locale
import os
import shutil
import subprocess
import sys

import pytest

import plain_epanet
import ringmain
from models import (
    CLEAN,
    CLEAN_PATH,
    assert_same_state,
    column,
    edited,
    epanet_after_reading,
    refusal,
)
from ringmain.export.model_copy import write_model

CONTROLS = "LINK PU1 CLOSED AT CLOCKTIME 5:30 PM\nLINK PU1 OPEN AT CLOCKTIME 8 PM"
SAME = {
    "lower case": edited(
        "[PIPES]", "[pipes]", "Units LPS", "units lps", "HEAD", "head", " PM", " pm"
    ),
    "tabs": CLEAN.replace(" ", "\t \t"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "doubled returns": CLEAN.replace("\n", "\r\r\n"),
    "no-break spaces in settings": edited(
        "Units LPS", "Units\xa0LPS", "Pattern Timestep ", "Pattern Timestep\xa0"
    ),
    "no-break spaces throughout": CLEAN.replace(" ", "\xa0").replace(
        "J6\xa02\xa02.5\xa0", "J6\u30002\u30002.5\u3000"
    ),
    "equals signs": edited("Units LPS", "Units=LPS", "Pattern Timestep", "Pattern Timestep ="),
    "units said twice": edited("Units LPS", "FLOW_UNITS LPS\nUnits LPS"),
    "Ctrl-Z": CLEAN + "\x1a",
    "repeated section": edited("P4 J2", "[TAGS]\n[PIPES] ; more\nP4 J2"),
    "short section names": edited("[JUNCTIONS]", "[JUNC]", "[RESERVOIRS]", " [ Reservoir ]"),
    "long comment": edited("J1 10 0", "J1 10 0 ;" + "x " * 100_000),
    "long padding": edited("J1 10 0", "J1" + " " * 5000 + "10." + "0" * 3000 + " 0"),
    "units SI": edited("Units LPS", "Units SI"),
    "status without minor loss": edited("120 0 CV", "120 CV"),
    "all decimal commas": CLEAN.replace(".", ",").replace("P1 J1 J2 400", "P1 J1 J2 400,000"),
    "reservoir under tanks": edited("[RESERVOIRS]", "[TANKS]"),
    "three-point inline pump": edited("HEAD C1", "50.66692 38 25 0 50"),
    "tank without a curve": edited("15 0\n", "15 0 * NO\n"),
    "time without a space": edited(
        "5:30 PM", "5:30pm", "24:00", "24 hrs", "Timestep 0:30", "Timestep 0.5 HOURS"
    ),
    "24-hour clock": edited("5:30 PM", "17:30", "8 PM", "20:00:00"),
    "typed controls": edited("LINK PU1", "Pump PU1"),
    "disabled pressure control": edited(
        CONTROLS, f"{CONTROLS}\nLINK P3 CLOSED IF NODE J2 ABOVE 1 DISABLED"
    ),
    "disabled rule": edited(
        add="[RULES]\nRULE no way\nIF SYSTEM TIME > 1\nTHEN PIPE P3 STATUS IS CLOSED\nDISABLED"
    ),
    "vendor option": edited("Trials 40", "Trials 40\nSolver Turbo"),
    "unused faulty curve": edited("C1 25 38", "C1 25 38\nOLD 5 1\nOLD 2 x"),
    "status that changes nothing": edited(add="[STATUS]\nP4 OPEN\nV1 ACTIVE"),
    "stale rows": edited(
        add="[TAGS]\nLINK gone x\n[SOURCES]\ngone CONCEN 1\nJ1 CONCEN\n[MIXING]\ngone FIFO\n[ENERGY]\n"
        "PUMP gone PRICE 1\nPUMP PU1 EFFIC gone\n[REACTIONS]\nBULK gone 1\n[REPORT]\nNODES J1 gone\n"
        "[VERTICES]\ngone 1 2\nP1 1\n[OPTIONS]\nQuality Trace gone"
    ),
}


@pytest.mark.parametrize("name", SAME)
def test_same_as_clean_and_the_copy_too(write, name):
    path = write(SAME[name])
    clean = ringmain.check(CLEAN_PATH, at="19:00")
    assert_same_state(ringmain.check(path, at="19:00"), clean)
    if "disabled pressure" not in name:  # which plain EPANET fires
        write_model(ringmain.assess(path, sensitivity=False).model_copy, path.with_name("copy.inp"))
        heads = plain_epanet.solve(path.with_name("copy.inp"), 19 * 3600)["head"]
        assert heads == pytest.approx(column(clean, "nodes", "head"), abs=1e-4)


AS_EPANET = {
    **{kind: edited("PRV 30", f"{kind} {setting}") for kind, setting in [("PSV", 5), ("PBV", 9), ("FCV", 1), ("TCV", 50)]},
    "GPV": edited("PRV 30", "GPV G", add="[CURVES]\nG 0 0\nG 10 20"),
    "PCV": edited("PRV 30 0", "PCV 40 5 G", add="[CURVES]\nG 0 0 VALVE\nG 50 20\nG 100 100"),
    "D-W": edited("H-W", "D-W", " 120 0", " 0.1 2", "Trials 40", "Viscosity 1.3"),
    "C-M": edited("H-W", "C-M", " 120 0", " 0.011 0"),
    **{unit: edited("Trials 40", f"Pressure {unit}\nSpecific Gravity 1.1") for unit in ("KPA", "BAR", "FEET", "PSI")},
    "emitters": edited(add="[EMITTERS]\nJ3 0.5\n[LEAKAGE]\nP2 2 0.1\n[OPTIONS]\nEmitter Exponent 0.7\nBackflow Allowed NO"),
    "demands": edited(add="[DEMANDS]\nJ2 1 DAY ;homes\nJ2 2\n[OPTIONS]\nDemand Multiplier 1.2\n[TIMES]\nPattern Start 7:15"),
    "default pattern": edited("J1 10 0", "J1 10 2", "Trials 40", "Pattern DAY", add="[PATTERNS]\n1 5"),
    "pattern 1 not default": edited("J1 10 0", "J1 10 2", "Trials 40", "Pattern none", add="[PATTERNS]\n1 5"),
    "speed and head patterns": edited("HEAD C1", "HEAD C1 SPEED 1.1 PATTERN S", "R1 20", "R1 20 S", add="[PATTERNS]\nS 1 1.1"),
    "volume curve": edited("15 0\n", "15 0 V YES\n", add="[CURVES]\nV 0 0\nV 4 300\nV 8 2000"),
    "status range": edited("P3 J3", "13 J3", "P5 J5", "25 J5", add="[STATUS]\n10 20 CLOSED\nPU1 0.9\nV1 25"),
    "rules": edited(
        add="[RULES]\nRULE 1\nIF TANK T1 LEVEL ABOVE 4\nOR SYSTEM CLOCKTIME >= 3 PM\nAND LINK P1 STATUS IS OPEN\n"
        "THEN VALVE V1 SETTING = 12\nAND PUMP PU1 SETTING IS 0.9\nELSE VALVE V1 SETTING IS 28\nPRIORITY 2"
    ),
    "level controls": edited(CONTROLS, "LINK PU1 0.8 IF NODE T1 ABOVE 3.5\nLINK V1 10 AT TIME 90 MIN"),
}  # fmt: skip


@pytest.mark.parametrize("name", AS_EPANET)
def test_means_what_it_means_to_epanet(write, name):
    path = write(AS_EPANET[name])
    ours, theirs = ringmain.check(path, at="19:00"), plain_epanet.solve(path, 19 * 3600)
    as_read = epanet_after_reading(path, 19 * 3600)
    assert as_read["head"] == pytest.approx(theirs["head"], abs=1e-7)
    assert as_read["flow"] == pytest.approx(theirs["flow"], abs=1e-9)
    assert column(ours, "nodes", "demand")["J2"] == pytest.approx(theirs["demand"]["J2"])
    assert theirs["head"] != pytest.approx(
        plain_epanet.solve(CLEAN_PATH, 19 * 3600)["head"], abs=1e-3
    )


FAULTS = [
    (("P5 J5 J4", "P5 J5 J44"), "line 24: in [PIPES], pipe P5 ends at node J44, which is not defined. Did you mean J4?"),
    (("P5 J5 J4", "P5 J5 J5"), "line 24: in [PIPES], pipe P5 starts and ends"),
    (("350 100 120 0 Open", "350"), "line 24: in [PIPES], the row of P5 lacks its diameter and roughness"),
    (("350 100", "350 0"), "line 24: in [PIPES], the diameter of P5 is 0. It must be more than 0"),
    (("350 100", "1,350 100"), "line 24: in [PIPES], the length of P5 is 1,350, which may have a decimal comma"),
    (("350 100", "nan 100"), "line 24: in [PIPES], the length of P5 is nan, which is not a number"),
    (("350 100", "1e999 100"), "too large"),
    (("4 DAY", "4 Day"), "line 7: in [JUNCTIONS], junction J2 follows pattern Day, which is not defined. Did you mean DAY?"),
    (("T1 50 3", "T1 50 9"), "line 17: in [TANKS], tank T1 starts at level 9"),
    (("V1 J5", "V1 T1"), "line 31: in [VALVES], EPANET cannot join the PRV V1 to tank T1"),
    (("PRV 30 0", "PRV 30 0\nV2 J2 J3 99 TCV 1\nV3 J4 J6 99 PRV 9"), "line 33: in [VALVES], the PRV V3 meets another"),
    (("C1 25 38", "C1 25 38\nC1 30 40"), "line 28: in [PUMPS], the head of curve C1 of pump PU1 does not fall"),
    (("C1 25 38", "C1 25 38\nC1 20 30"), "line 43: in [CURVES], the x values of curve C1 must rise"),
    (("C1 25 38", "C1 25 38 40 10"), "several points on a line"),
    (("PRV 30", "GPV C1"), "which has one point"),
    (("HEAD C1", "SPEED 1"), "neither a head curve nor a power"),
    (("LINK PU1 OPEN", "LINK P4 OPEN"), "line 46: in [CONTROLS], pipe P4 has a check valve"),
    (("8 PM", "1:2:3:4:5"), "line 46: in [CONTROLS], 1:2:3:4:5 is not a time"),
    (("Units LPS", "Untis LPS"), "line 56: in [OPTIONS], Untis is not a setting. Did you mean Units?"),
    (("[VALVES]", "[VAVLES]"), "line 30: there is no section [VAVLES]. Did you mean [VALVES]?"),
    (("Required Pressure 20", "Required Pressure 0"), "line 62: in [OPTIONS], Required Pressure must exceed"),
    (("[END]", "[DEMANDS]\nJ9 1"), "a demand is at node J9, which is not defined"),
    (("[END]", "[DEMANDS]\nMULTIPLY 2\n[OPTIONS]\nDemand Multiplier 1"), "MULTIPLY 2 contradicts"),
    (("[END]", "[RULES]\nRULE 1\nIF SYSTEM TIME > 1\n[END]"), "has no THEN clause"),
    (("[END]", "[RULES]\nTHEN PIPE P1 STATUS IS OPEN\n[END]"), "THEN is out of place"),
    (("[END]", "[RULES]\nRULE 1\nIF SYSTEM TIME > 1\nTHEN PIPE P1 STATUS IS OPEN\nPRIORITY\n[END]"), "lacks its value"),
]  # fmt: skip


@pytest.mark.parametrize(("change", "message"), FAULTS)
def test_fault_is_named(write, change, message):
    found = refusal(ringmain.read_network, write(edited(*change)))
    assert found.startswith("model.inp, line")
    assert message in found


def test_all_errors_come_at_once_in_order_of_line(write):
    path = write(edited("J3 15", "J3 x", "P5 J5", "P5 J9", "H-W", "?", "8 PM", "late"))
    lines = [problem.split(":")[0] for problem in refusal(ringmain.read_network, path).split("\n")]
    assert lines == [f"model.inp, line {n}" for n in (8, 24, 46, 57)]


@pytest.mark.parametrize(
    "name", ["a\xa0b", "Rue d'Été", "a;b", "[red]", "x" * 300, "*", "007", "Ａ１", "=1+1", 'a"b']
)
def test_any_id_comes_back_as_typed(write, name):
    typed = f'"{name}"' if " " in name or ";" in name else name
    result = ringmain.assess(
        write(edited("J3", typed, "P2", typed, "DAY", typed, "C1", typed)), sensitivity=False
    )
    assert result.tables["nodes"]["id"][2] == result.tables["links"]["id"][1] == name
    write_model(result.model_copy, copy := write("", "copy.inp"))
    heads = plain_epanet.solve(copy)["head"].values()
    assert list(heads) == pytest.approx(list(plain_epanet.solve(CLEAN_PATH)["head"].values()))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Straße", "cp1252"), ("Depósito", "cp1252"), ("Conceição", "cp1252"), ("Nœud_é", "cp1252"),
        ("Ålesund", "cp1252"), ("Łódź", "cp1250"), ("Nádrž_Třebíč", "cp1250"), ("Узел3", "cp1251"),
        ("Насосная", "cp1251"), ("Κόμβος3", "cp1253"), ("Çeşme_Ağı", "cp1254"), ("צומת3", "cp1255"),
        ("خزان_المياه", "cp1256"), ("泵站", "gbk"), ("人民路", "gbk"), ("配水池", "cp932"), ("ポンプ場", "cp932"),
        ("節點三", "cp950"), ("배수지", "cp949"), ("สถานีสูบน้ำ", "cp874"),
    ],
)  # fmt: skip
def test_code_page_is_found_from_one_id(write, name, encoding):
    network = ringmain.read_network(write(edited("J3", name), encoding=encoding))
    assert network.nodes.ids[2] == name
    assert "--encoding" in network.notices[0]


def test_stated_encoding_wins_and_a_wrong_one_is_refused(write):
    path = write(edited("J3", "Château"), encoding="cp850")
    assert ringmain.read_network(path, encoding="cp850").nodes.ids[2] == "Château"
    assert "line 8: this is not utf-8" in refusal(ringmain.read_network, path, encoding="UTF8")
    assert "no text encoding called hex" in refusal(ringmain.read_network, path, encoding="hex")


def test_stray_byte_in_a_comment_leaves_utf8_ids_whole(write):
    text = edited("J3", "Château").encode().replace(b";ID", b";\xb0ID")
    assert ringmain.read_network(write(text)).nodes.ids[2] == "Château"


def test_short_time_steps_do_not_crash_epanet(write):
    rule = "[RULES]\nRULE 1\nIF SYSTEM TIME > 9\nTHEN PIPE P1 STATUS IS OPEN"
    path = write(edited("Hydraulic Timestep 0:30", "Hydraulic Timestep 5 SEC", add=rule))
    assert ringmain.check(path, at="1min").summary["solved"]


def test_paths_in_a_model_are_neither_read_nor_written(write, tmp_path):
    kept = write("mine", "kept.txt")
    named = f"[FILES]\nSAVE HYDRAULICS {kept}\n[REPORT]\nFILE {kept}\n[BACKDROP]\nFILE {kept}\n"
    path = write(
        edited(
            add=f"{named}[OPTIONS]\nHYDRAULICS SAVE new.hyd\nHYDRAULICS USE absent.hyd\nMAP {kept}"
        )
    )
    result = ringmain.assess(path)
    assert result.summary["todini"] == ringmain.assess(CLEAN_PATH).summary["todini"]
    assert any("ignored the files" in notice for notice in result.notices)
    assert (kept.read_text(), sorted(os.listdir(tmp_path))) == ("mine", ["kept.txt", "model.inp"])
    assert "kept" not in result.model_copy.text.portable


@pytest.mark.slow
def test_locale_and_awkward_paths_change_nothing(tmp_path):
    if (
        not shutil.which("localedef")
        or subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", "./de"]).returncode
    ):
        pytest.skip("needs localedef and the sources of the German locale")
    folder = tmp_path / "Wasser werk 水"
    folder.mkdir()
    model = shutil.copy(CLEAN_PATH, folder / "süd 1.inp")
    script = (
        "import locale, sys, ringmain; locale.setlocale(locale.LC_ALL, sys.argv[2]);"
        "todini = ringmain.assess(sys.argv[1]).summary['todini'];"
        "print(repr(todini), locale.localeconv()['decimal_point'])"
    )
    environment = os.environ | {"LOCPATH": str(tmp_path), "LC_ALL": "de", "TMPDIR": str(folder)}
    todini = repr(ringmain.assess(CLEAN_PATH).summary["todini"])
    for chosen, point in (("", ","), ("C", ".")):  # and the locale is left as the program set it
        printed = subprocess.check_output(
            [sys.executable, "-c", script, model, chosen], env=environment, text=True
        )
        assert printed.split() == [todini, point]
    assert locale.localeconv()["decimal_point"] == "."


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("Units LPS\nDemand Factor 2", "EPANET would take it for Demand Multiplier"),
        ("Units LPS\nSpecific Weight 1.1", "EPANET would take it for Specific Gravity"),
        ("Units LPS\nDemand Multiplier:2", "lacks a value"),
        ("Flow Units LPS", "Write Units LPS"),
    ],
)
def test_setting_that_would_be_lost_is_refused(write, setting, message):
    assert message in refusal(ringmain.read_network, write(edited("Units LPS", setting)))


def test_point_among_decimal_commas_may_separate_thousands(write):
    text = edited("J2 400", "J2 1.400")
    assert column(ringmain.check(write(text)), "links", "length")["P1"] == pytest.approx(1.4)
    text = edited("J2 400", "J2 1.400", text=CLEAN.replace(".", ","))
    assert "Write 1400 or 1.4000" in refusal(ringmain.read_network, write(text))
