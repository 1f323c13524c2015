import datetime
import io

import openpyxl
import pytest
import xlwt
from odf import opendocument, table

import ringmain
from models import CLEAN, CLEAN_PATH, DATA, column, edited, refusal
from ringmain.read.tables.attributes import ATTRIBUTES
from ringmain.read.tables.vocabulary import COLUMN_NAMES
from spreadsheets import WRITERS, Percent, xlsx

LOOKALIKES = DATA / "quirks" / "id_numeric_lookalikes.inp"
AVAT = {
    "Defaults": [
        ["Parameter", "Value"],
        ["Pipe failure probability", 2e-4],
        ["Pump failure probability", 0.002],
        ["Valve failure probability", 0.003],
        ["Minimum pressure for Todini", 30],
    ],
    "Elements probabilities": [["Link ID", "Probability"], ["P1", 0.01], ["P2", 0.025]],
    "Sources": [["Sources ID"], ["T1"]],
}


def probabilities(data, model=CLEAN_PATH, **options):
    return column(ringmain.check(model, data, **options), "links", "failure_probability")


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize("untidy", [False, True])
def test_avat_workbook_is_found_by_name(write, kind, untidy):
    sheets = AVAT
    if untidy:
        sheets = {
            f" {name.upper()}": [
                [name],
                [],
                [None, None, *(f" {cell.lower()} " for cell in rows[0])],
                [],
            ]
            + [[None, i, *row] for i, row in enumerate(rows[1:])]
            for name, rows in AVAT.items()
        } | {"Costs": [["Item", "Price"], ["Digging", 5]]}
    write(WRITERS[kind](sheets), f"MODEL.{kind.upper()}")
    result = ringmain.check(write(CLEAN))
    expected = dict.fromkeys(["P3", "P4", "P5", "P6"], 2e-4) | {
        "P1": 0.01,
        "P2": 0.025,
        "PU1": 0.002,
        "V1": 0.003,
    }
    assert column(result, "links", "failure_probability") == expected
    assert (result.summary["sources"], result.summary["min_pressure"]) == (["T1"], 30)
    assert not any("placeholder" in notice for notice in result.notices)
    assert any("Costs" in notice for notice in result.notices) == untidy


def test_own_row_beats_rate_beats_flag_beats_defaults(write):
    rates = write("Pipe,Failures per year,Downtime (days)\nP1,1,1\nP3,2,3.65\n", "rates.csv")
    found = probabilities([write(xlsx(AVAT), "avat.xlsx"), rates], pipe_failure="5%")
    assert [found[link] for link in ("P1", "P3", "P4", "PU1")] == pytest.approx(
        [0.01, 0.02, 0.05, 0.002]
    )


TEXTS = {
    "plain": "Link ID,Probability\nP1,0.01\nP2,0.025\n",
    "semicolons": "Link ID;Probability\r\nP1;0,01\r\nP2;2,5E-2",
    "tabs": "link\tPROBABILITY\nP1\t0,01\nP2\t0,025\n",
    "quoted commas": '"Link ID","Probability"\n"P1","0,01"\n"P2","0,025"\n',
    "declared": "sep=;\nLink ID;Probability\nP1;0.01\nP2;0.025\n",
    "percent signs": "Link_ID, Probability\nP1, 1%\nP2, 2.5 %\n",
    "percent header": "LinkID;Failure probability (%)\nP1;1\nP2;2,5\n",
    "availability": "link,availability\nP1,0.99\nP2,97.5%\n",
    "title and gaps": "Breaks, 2019; draft\n\n,,\n,Link ID,,Probability,\n\n,P1,,0.01,\n,,,,\n,P2,,0.025,\n",
    "index column": ",Link ID,Probability\n0,P1,0.01\n1,P2,0.025\n",
    "agreeing duplicates": "Link ID,Probability\nP1,0.01\nP2,0.025\nLink ID,Probability\nP1,1e-2\nP3,\n",
    "wrapped note": 'Probability,Link ID,Remark\n0.01,P1,"old,\nreplace"\n0.025, P2\xa0,\n# checked\n',
    "row of units": "Link ID,Probability\n-,[%]\nP1,1\nP2,2.5\n",
    "column of units": "Link ID,Probability,Unit\nP1,1,%\nP2,0.025,-\n",
    "end nodes": "Link ID,Node1,Node2,Probability\nP1,J1,J2,0.01\nP2,J2,J3,0.025\n",
    "other names first": "Pipe name,Asset ID,Link ID,Probability\nHigh St,P3,P1,0.01\nLow St,P1,P2,0.025\n",
    "guarded text": 'Link ID,Probability\n\'P1,0.01\n="P2",0.025\n',
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("name", TEXTS)
def test_text_table(write, name, encoding):
    found = probabilities(write(TEXTS[name], "data.csv", encoding))
    assert [found[link] for link in ("P1", "P2", "P3")] == [0.01, 0.025, 1e-4]


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize("header", ["Probability", "Probability (%)"])
def test_cell_formatted_as_a_percentage_is_scaled_once(write, kind, header):
    data = write(WRITERS[kind]({"A": [["Link ID", header], ["P1", Percent(0.01)]]}), "data.bin")
    assert probabilities(data)["P1"] == 0.01


def test_formula_gives_its_cached_value(write):
    rows = [
        ["Link ID", "Probability", "Other"],
        [('="P"&1', "P1"), ("=1/100", 0.01), ("=1/0", "#DIV/0!")],
    ]
    assert probabilities(write(xlsx({"A": rows}), "data.xlsx"))["P1"] == 0.01


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["P1", ("=1/0", "#DIV/0!")], "cell B2: the cell holds the spreadsheet error #DIV/0!"),
        (["P1", ("=1/100", 0)], "cell B2: the cell holds a formula that was never calculated"),
        (["P1", 1.5], "cell B2: the probability of pipe P1 is 1.5. It must lie from 0 to 1"),
        (["P11", 0.1], "cell A2: the model has no link P11. Did you mean P1?"),
        ([datetime.date(2020, 1, 2), 0.1], "cell A2: the cell holds a date"),
    ],
)
def test_faulty_cell_is_named(write, row, message):
    data = write(xlsx({"Elements probabilities": [["Link ID", "Probability"], row]}), "data.xlsx")
    assert f'data.xlsx, sheet "Elements probabilities", {message}' in refusal(
        ringmain.assess, CLEAN_PATH, data
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Link ID,Probability\nP1,-0.1", "line 2, cell B2: the probability of pipe P1 is -0.1"),
        ("Link ID,Probability\nP1,low", "line 2, cell B2: the probability of pipe P1 is low, which is not a number"),
        ("Link ID,Probability\nP1,nan", "which is not a number"),
        ("Link ID,Probability\nP1,0,001", "line 2, cell C2: the row has more values than the header"),
        ("Link ID,Probability\nP1,0.1\nP1,0.2", "cell B3: the probability of pipe P1 conflicts with its duplicate in data.csv, line 2"),
        ("Link ID,Probability,Note\nP1,0,001,old", "the row has more values than the header"),
        ("Link ID,Probability,Note\nP1,0,001", "cell B2: 0,001 may be one number or two cells"),
        ("Link ID,Probability (‰)\nP1,0.5", "is not known. Did you mean Probability?"),
        ("Link ID,Failures per year,MTTR\nP1,1,1.5:30", "which is not a time"),
        ("Link ID,Failures per year,MTTR,Unit\nP1,1,2,shifts", 'cell D2: shifts is no unit of "MTTR"'),
        ("Parameter,Value,Unit\nMinimum pressure (psi),30,m", "cell C2: m is no unit of"),
        ("Parameter,Value\nRepair time,8\n\nLink ID,Probability\nP1,0.5", "cell A4: a second table starts here"),
        ("Link ID,Probability\n,0.1", "cell A2: the row has values but no name"),
        ("Link ID,Probability\np1,0.1", "Did you mean P1?"),
        ("Link ID,Probability\nJ1,0.1", "J1 is a junction, not a link"),
        ("Link ID,Probabilty\nP1,0.1", 'cell B1: the header "Probabilty" is not known. Did you mean Probability?'),
        ("Lnik ID,Probability\nP1,0.1", "Did you mean Link ID?"),
        ("Link ID,Probability,Repiar time (h)\nP1,0.1,4", "Did you mean Repair time?"),
        ("Link ID,Probability,Prob\nP1,0.1,0.2", "repeats the column"),
        ("P1,0.1\nP2,0.2", "no header row was recognised"),
        ('Link ID,Probability,Note\nP1,0.1,"6 in\nP2,0.2,\n', "line 2: this row cannot be read"),
        ("Link ID,Break rate,Repair time\nP1,1,8", "does not say what the rate is counted over"),
        ("Link ID,Failures per year\nP1,1", "cell B2: pipe P1 has a failure rate but no repair time"),
        ("Link ID,Failures per day,MTTR (days)\nP1,1,2", "would be out for 200 % of the time"),
        ("Link ID,Breaks/km/yr,MTTR (h)\nPU1,1,2", "pump PU1 has no length"),
        ("Link ID;Failures per year;MTTR (min)\nP1;1;1,200", "decimal mark or a thousands separator"),
        ("Parameter,Value\nPipe failure probabilty,0.1", "Did you mean Pipe failure probability?"),
        ("Parameter,Value\nFormat version,2", "newer than this Ringmain"),
        ("Sources ID\nR2", "cell A2: the model has no node R2. Did you mean R1?"),
        ("Material,Breaks/km/yr,MTTR (h)\nPVC,1,2", "no pipe has one"),
        ("Diameter (mm),Breaks/km/yr,MTTR (h)\n100-150,1,2\n150-200,2,2", "fits both this class and that of"),
    ],
)  # fmt: skip
def test_faulty_text_table(write, text, message):
    found = refusal(ringmain.assess, CLEAN_PATH, write(text, "data.csv"))
    assert found.startswith("data.csv, line")
    assert message in found


def test_errors_of_all_files_come_at_once(write):
    files = [
        write("Link ID,Probability\nX,0.1\nP1,7", "a.csv"),
        "absent.csv",
        write(b"PK\x03\x04 cut", "c.xlsx"),
    ]
    assert len(refusal(ringmain.assess, CLEAN_PATH, files).split("\n")) == 4


def test_id_that_became_a_number(write):
    def table(*ids):
        return write(
            xlsx({"A": [["Link ID", "Probability"], *([i, 0.5] for i in ids)]}), "data.xlsx"
        )

    assert (
        probabilities(table(1000, "01"), LOOKALIKES).items()
        >= {"1E3": 0.5, "01": 0.5, "1": 1e-4}.items()
    )
    assert "1 is ambiguous: the model has links 1 and 01" in refusal(
        probabilities, table(1), LOOKALIKES
    )
    assert "1.10 and 1.1" in refusal(probabilities, table(1.1), LOOKALIKES)
    numbered = write(edited("P1 ", "12 ", "P2 ", "007 ", "P3 ", "123457000000 "))
    found = probabilities(write("Link ID;Probability\n12.0;0,5\n7;0,25", "data.csv"), numbered)
    assert (found["12"], found["007"]) == (0.5, 0.25)
    assert "cut a long ID short" in refusal(
        probabilities, write("Link,Prob\n1.23457E+11,0.5", "data.csv"), numbered
    )


@pytest.mark.parametrize(
    ("name", "encoding"), [("Tuyau_é", "cp1252"), ("č1", "cp1250"), ("ж", "cp1251"), ("鑫", "gbk")]
)
def test_table_is_read_in_the_encoding_that_spells_the_models_ids(write, name, encoding):
    data = write(f"Link ID,Probability\n{name},0.5", "data.csv", encoding)
    assert probabilities(data, write(edited("P1 ", f"{name} ")))[name] == 0.5


@pytest.mark.parametrize(
    ("header", "rate"),
    [
        ("Breaks per km per year", 0.5), ("break_rate (1/km/yr)", 0.5), ("Breaks/mile/year", 0.5 * 1.609344),
        ("Break rate (breaks per 100 miles per year)", 50 * 1.609344), ("Failure rate [per year per km]", 0.5),
        ("Failure rate (km⁻¹ yr⁻¹)", 0.5), ("Failures per year", 0.2), ("bursts/1000 ft/yr", 0.5 * 0.3048),
        ("Annual breaks per km", 0.5), ("Annual failure rate", 0.2), ("Annual break rate (1/km/yr)", 0.5),
    ],
)  # fmt: skip
def test_break_rate_in_any_unit(write, header, rate):
    data = write(f"Pipe ID,{header},Repair time\nP1,{rate},2 days", "data.csv")
    assert probabilities(data)["P1"] == pytest.approx(0.5 * 0.4 * 48 / 8760)


def test_rates_by_material_and_diameter(write):
    sheets = {
        "Classes": [
            ["Material", "Diameter class (mm)", "Breaks per km per year", "Repair time (h)"],
            ["Cast iron", "<200", 0.8, 10],
            ["Cast iron", ">=200", 0.4, 20],
            ["PVC", None, 0.1],
            [None, "100-150", 0.3, 5],
        ],
        "Pipes": [
            ["Link ID", "Material", "Repair time (h)"],
            ["P1", "cast  IRON"],
            ["P2", "Cast iron", 40],
        ],
        "Defaults": [
            ["Parameter", "Value", "Unit"],
            ["Pipe repair time", 0.25, "days"],
            ["Min pressure", 2, "bar"],
        ],
    }
    result = ringmain.check(
        write(edited(add="[TAGS]\nLINK P3 PVC")), write(xlsx(sheets), "data.xlsx")
    )
    hours_out = {
        "P1": 0.4 * 0.4 * 20,
        "P2": 0.8 * 0.5 * 40,
        "P3": 0.1 * 0.45 * 6,
        "P4": 0.3 * 0.6 * 5,
    }
    found = column(result, "links", "failure_probability")
    assert {link: found[link] * 8760 for link in hours_out} == pytest.approx(hours_out)
    assert found["P6"] == 1e-4
    assert any("fit no class" in notice and "P6" in notice for notice in result.notices)
    assert result.summary["min_pressure"] == pytest.approx(20.4, abs=0.01)


def test_unused_columns_and_unrelated_files_get_a_notice(write):
    model = write(CLEAN)
    write("Year,Rainfall\n2001,700", "model.csv")
    assert any(
        "model.csv has the model's name but" in notice for notice in ringmain.check(model).notices
    )
    write("Link ID,Probability,Street\nP1,0.5,High St", "model.csv")
    assert any("not used: Street" in notice for notice in ringmain.check(model).notices)
    assert (probabilities(None, model)["P1"], probabilities([], model)["P1"]) == (0.5, 1e-4)


def merged_workbook(kind, rows):
    """Cells A2 and A3 are merged."""
    stream = io.BytesIO()
    if kind == "xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("A", cell_overwrite_ok=True)
        sheet.merge(1, 2, 0, 0)
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                sheet.write(r, c, value)
    elif kind == "xlsx":
        book = openpyxl.load_workbook(io.BytesIO(xlsx({"A": rows})))
        book["A"].merge_cells("A2:A3")
    else:
        book = opendocument.load(io.BytesIO(WRITERS[kind]({"A": rows})))
        book.getElementsByType(table.TableRow)[1].firstChild.setAttribute("numberrowsspanned", 2)
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize("kind", WRITERS)
def test_merged_cell_counts_in_each_of_its_rows(write, kind):
    rows = [
        ["Material", "DN", "Probability"],
        ["CI", "up to 150", 0.1],
        [None, "DN175-DN300", 0.2],
        [None, 100, 0.3],
    ]
    model = write(edited(add="[TAGS]\nLINK P1 CI\nLINK P2 CI"))
    result = ringmain.check(model, write(merged_workbook(kind, rows), "data.bin"))
    found = column(result, "links", "failure_probability")
    assert [found[link] for link in ("P1", "P2", "P5", "P6")] == [0.2, 0.1, 0.3, 1e-4]
    assert any(
        "applied to any material" in notice and notice.endswith(": row 4.")
        for notice in result.notices
    )


@pytest.mark.parametrize(
    "text",
    [
        "Link ID,Break rate,Repair time\n,1/km/yr,days\nP1,0.5,2",
        "Link ID,Breaks/km/yr,Repair time (d)\n,1/km/yr,days\nP1,0.5,2",
        "Link ID,Breaks/km/yr,Average repair time,Unit\nP1,0.5,2,days",
        "Link ID,Breaks/km/yr,Repair time (h)\nP1\u200b,\uff10\uff0e\uff15,\uff14\uff18",
        "Size,Breaks/km/yr,Mean time to repair\nmm,,d\n200,0.5,2",
    ],
)
def test_rate_and_repair_time_as_people_lay_them_out(write, text):
    assert probabilities(write(text, "data.csv"))["P1"] == pytest.approx(0.5 * 0.4 * 48 / 8760)


def test_rates_by_material_combine_with_repair_times_by_diameter(write):
    rates = write(
        "Material,Breaks/km/yr,Repair time (h)\nCI,0.5,\nPVC,0.1,4\nPCV,0.2,4", "rates.csv"
    )
    times = write(
        "Material,Diameter (mm),Repair time (h)\n,<200,8\n,>=200,20\nCI,100,30", "times.csv"
    )
    model = write(edited(add="[TAGS]\nLINK P1 CI\nLINK P2 CI\nLINK P3 PVC\nLINK P5 CI"))
    result = ringmain.check(model, [rates, times])
    hours_out = {
        "P1": 0.5 * 0.4 * 20,
        "P2": 0.5 * 0.5 * 8,
        "P3": 0.1 * 0.45 * 4,
        "P5": 0.5 * 0.35 * 30,
    }
    found = column(result, "links", "failure_probability")
    assert {link: found[link] * 8760 for link in hours_out} == pytest.approx(hours_out)
    assert any("whose material no pipe has: pcv (row 4)" in notice for notice in result.notices)
    assert any("fit no class" in notice and "P4" in notice for notice in result.notices)


@pytest.mark.parametrize("field", ATTRIBUTES)
def test_no_other_field_takes_the_headers_of_an_attribute(field):
    for text in ATTRIBUTES[field].headers or [field.upper()]:
        assert COLUMN_NAMES.read(text).field == field


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("link,node\nP4,J3", "line 2"),
        ("link,node\nP44,J2", "Did you mean P4?"),
        ("link,node\nP4,", "line 2"),
    ],
)
def test_bad_valve_table(write, table, message):
    assert message in refusal(ringmain.outages, CLEAN_PATH, write(table, "valves.csv"))


@pytest.mark.parametrize(
    "table",
    ["Critical customers\nJ6", "Node ID,Critical\nJ6,yes\nJ5,no", "node;critical;weight\nJ6;1;2,5"],
)
def test_critical_customers_from_the_data(write, table):
    result = ringmain.outages(CLEAN_PATH, write(table, "customers.csv"))
    assert {
        link: names
        for link, names in column(result, "links", "critical_customers").items()
        if names
    } == {"V1": ["J6"]}
